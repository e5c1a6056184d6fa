//! `dmbp_unloader`.

use super::loader::Tag;
use super::pipeline::Word;
use crate::hw::fold::unfold_values;
use crate::hw::hardware::Hardware;
use crate::hw::tuser::{ITERATIONS, MISFRAMED, SUCCESS, UNKNOWN};

/// A finished frame.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::hw) struct Report {
    pub(super) tag: Tag,
    pub success: bool,
    pub iterations: u32,
}

impl Report {
    /// `m_axis_tuser`.
    pub fn status(&self) -> u64 {
        let flags = UNKNOWN.put(!self.tag.shape.known) | MISFRAMED.put(self.tag.misframed) | SUCCESS.put(self.success);
        flags | ITERATIONS.put(self.iterations)
    }
}

/// Sums, and whether they are the frame's last.
type Sums = (Word, bool);

#[derive(Default)]
pub(super) struct Unloader {
    /// The frame that is leaving.
    pub report: Option<Report>,
    addressed: Option<usize>,
    fetched: Option<Sums>,
    /// The words of a folded block column that have been fetched.
    words: Vec<Sums>,
    part: usize,
    pub output: Option<Sums>,
}

impl Unloader {
    /// One clock edge. `memory` gives a word of the finished frame's sums.
    pub fn clock(&mut self, hardware: &Hardware, ready: bool, start: Option<Report>, memory: impl Fn(usize) -> Word) {
        if let Some(report) = self.report {
            self.advance(hardware, ready, &report.tag, memory);
        }
        if start.is_some() {
            self.report = start;
            self.addressed = Some(0);
            self.part = 0;
        }
    }

    fn advance(&mut self, hardware: &Hardware, ready: bool, tag: &Tag, memory: impl Fn(usize) -> Word) {
        let shape = tag.shape;
        let fold = hardware.fold;
        let column = if fold == 1 {
            self.fetched.clone()
        } else {
            self.words.get(fold - 1).map(|last| {
                let folded: Word = self.words.iter().flat_map(|word| word.0.iter().copied()).collect();
                let sums =
                    if tag.is_rejected() { Word::new() } else { unfold_values(&folded, shape.size * fold, shape.size) };
                (sums, last.1)
            })
        };

        let mut column_taken = false;
        if ready || self.output.is_none() {
            if let Some((_, is_last)) = self.output.take()
                && is_last
            {
                self.report = None;
            }
            if let Some((sums, last)) = column {
                column_taken = self.part + 1 == shape.parts;
                let beat = sums.iter().skip(self.part * hardware.beat).take(hardware.beat).copied();
                let beat = if tag.is_rejected() { Word::new() } else { beat.collect() };
                self.output = Some((beat, last && column_taken));
                self.part = if column_taken { 0 } else { self.part + 1 };
            }
        }

        if column_taken && fold == 1 {
            self.fetched = None;
        } else if column_taken {
            self.words.clear();
        }
        if fold > 1
            && self.words.len() < fold
            && let Some(word) = self.fetched.take()
        {
            self.words.push(word);
        }
        if self.fetched.is_none() {
            self.fetched = self.addressed.map(|word| (memory(word), word + 1 == shape.words_out));
            self.addressed = self.addressed.map(|word| word + 1).filter(|&word| word < shape.words_out);
        }
    }
}
