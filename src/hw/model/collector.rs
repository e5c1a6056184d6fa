//! `dmbp_splitter` and `dmbp_collector`, one of which gives the unloader its beats.

use super::pipeline::{Pipeline, Word};
use crate::code::Code;
use crate::hw::hardware::Hardware;
use crate::hw::ops::Shape;
use crate::hw::stages::transposer;

/// Sums, and whether they are the frame's last.
pub(super) type Sums = (Word, bool);

/// The sums of some words from the word `first` on, in the order of their bits. A run without values has none.
fn in_order(code: &Code, first: usize, words: &[Word]) -> Word {
    let size = code.circulant_size();
    let sum = |bit: usize| words.get(code.column_of(bit).checked_sub(first)?)?.get(code.place_of(bit) % size).copied();
    (first * size..(first + words.len()) * size).map_while(sum).collect()
}

fn part_of(sums: &[i16], part: usize, beat: usize) -> Word {
    sums[(part * beat).min(sums.len())..((part + 1) * beat).min(sums.len())].to_vec()
}

#[derive(Default)]
pub(super) struct Splitter {
    /// The next word to fetch, and the one that has been fetched.
    addressed: usize,
    fetched: Option<Word>,
    /// The words of a folded block column that have been taken from there.
    words: Vec<Word>,
    column: usize,
    part: usize,
}

impl Splitter {
    /// One clock edge. Returns the beat that is taken, if the unloader is `ready`.
    pub fn clock(&mut self, hardware: &Hardware, shape: &Shape, ready: bool, pipeline: &Pipeline) -> Option<Sums> {
        let words = if shape.turns == 1 { self.fetched.as_slice() } else { &self.words };
        let mut taken = None;
        if ready && words.len() == shape.turns {
            let sums = in_order(&hardware.codes[shape.code], self.column * shape.turns, words);
            let ends_column = self.part + 1 == shape.parts;
            let is_last = ends_column && self.column + 1 == shape.columns_out;
            taken = Some((part_of(&sums, self.part, hardware.beat), is_last));
            self.part += 1;
            if ends_column {
                (self.column, self.part) = (self.column + 1, 0);
                if shape.turns == 1 { self.fetched = None } else { self.words.clear() }
            }
        }
        if shape.turns > 1 && self.words.len() < shape.turns {
            self.words.extend(self.fetched.take());
        }
        if self.fetched.is_none() && self.addressed < shape.words_out() {
            self.fetched = Some(pipeline.finished_sums(self.addressed));
            self.addressed += 1;
        }
        taken
    }
}

#[derive(Default)]
enum Phase {
    /// A group waits to be stored.
    #[default]
    Waiting,
    /// It is stored in this many more cycles.
    Storing(usize),
    /// The next of its beats to fetch.
    Fetching(usize),
    Done,
}

#[derive(Default)]
pub(super) struct Collector {
    phase: Phase,
    /// The group's first block column, and its sums.
    column: usize,
    sums: Word,
    offered: Option<Sums>,
}

impl Collector {
    /// As [`Splitter::clock`].
    pub fn clock(&mut self, hardware: &Hardware, shape: &Shape, ready: bool, pipeline: &Pipeline) -> Option<Sums> {
        let taken = self.offered.take_if(|_| ready);
        let end = if self.column < shape.first_interleaved { self.column + 1 } else { shape.columns_out };
        let words = self.column * shape.turns..end * shape.turns;
        match self.phase {
            Phase::Waiting if pipeline.is_copying() => {}
            Phase::Waiting => {
                self.phase = Phase::Storing(words.len() * shape.size.div_ceil(hardware.beat) + transposer::ADDRESS);
            }
            Phase::Storing(1) => {
                let fetched: Vec<Word> = words.clone().map(|word| pipeline.finished_sums(word)).collect();
                self.sums = in_order(&hardware.codes[shape.code], words.start, &fetched);
                self.phase = Phase::Fetching(0);
            }
            Phase::Storing(cycles) => self.phase = Phase::Storing(cycles - 1),
            Phase::Fetching(beat) if self.offered.is_none() => {
                let ends_group = beat + 1 == (end - self.column) * shape.parts;
                let is_last = ends_group && end == shape.columns_out;
                self.offered = Some((part_of(&self.sums, beat, hardware.beat), is_last));
                self.phase = Phase::Fetching(beat + 1);
                if ends_group {
                    (self.column, self.phase) = (end, if is_last { Phase::Done } else { Phase::Waiting });
                }
            }
            Phase::Fetching(_) | Phase::Done => {}
        }
        taken
    }
}
