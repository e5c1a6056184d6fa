//! `dmbp_loader`, with its gatherer or its dealer.

use super::pipeline::Word;
use crate::design::Choice;
use crate::hw::hardware::Hardware;
use crate::hw::ops::Shape;
use crate::hw::stages::transposer;
use crate::hw::vectors::Control;
use std::collections::VecDeque;

/// `s_axis_tid` and `s_axis_tuser`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sideband {
    pub id: u8,
    pub soft: bool,
    pub control: Control,
    pub choice: Choice,
}

/// A beat of the input stream. It has no data if only the timing matters.
#[derive(Debug, Clone)]
pub(super) struct Beat {
    pub data: Word,
    pub last: bool,
    pub sideband: Sideband,
}

/// `dmbp_tag_t`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tag {
    pub id: u8,
    pub soft: bool,
    pub full_run: bool,
    pub limit: u32,
    pub misframed: bool,
    pub shape: Shape,
}

impl Tag {
    /// Whether the frame leaves without being decoded.
    pub fn is_rejected(&self) -> bool {
        self.misframed || !self.shape.known
    }
}

#[derive(Default)]
pub(super) struct Loader {
    started: bool,
    column: usize,
    part: usize,
    overrun: bool,
    full: bool,
    tag: Tag,
    /// The inputs so far of a block column, or of the interleaved ones.
    gathered: Word,
    /// Their words that are still to be stored, each with its address. A dealer takes `dealing` more cycles first.
    storing: VecDeque<(usize, Word)>,
    dealing: usize,
    /// The cycles until the frame's first filler is found.
    dividing: usize,
}

impl Loader {
    pub fn is_ready(&self, hardware: &Hardware) -> bool {
        !self.full && self.storing.len() <= usize::from(!hardware.is_banked)
    }

    /// The frame that has been stored.
    pub fn loaded(&self) -> Option<Tag> {
        (self.full && self.storing.is_empty() && self.dividing == 0).then_some(self.tag)
    }

    /// One clock edge, at which `taken` is taken. Returns the word that is stored, with its address.
    pub fn clock(&mut self, hardware: &Hardware, taken: Option<&Beat>, free: bool) -> Option<(usize, Word)> {
        let mut stored = self.storing.pop_front_if(|_| self.dealing == 0);
        self.dealing = self.dealing.saturating_sub(1);
        self.dividing = self.dividing.saturating_sub(1);
        if let Some(beat) = taken {
            self.take(hardware, beat);
        }
        if !hardware.gathers() {
            stored = self.storing.pop_front();
        }
        self.full &= !free;
        stored
    }

    fn take(&mut self, hardware: &Hardware, beat: &Beat) {
        if !self.started {
            let Sideband { id, soft, control, choice } = beat.sideband;
            let limit = control.limits(hardware.design().max_iter).max_iter;
            let shape = hardware.shape(choice);
            self.tag = Tag { id, soft, full_run: control.full_run, limit, misframed: false, shape };
            self.column = shape.first_in;
            if hardware.options.frame_fillers {
                self.dividing = if hardware.fold > 1 { 2 } else { 1 } * hardware.data_bits() + 1;
            }
        }
        let shape = self.tag.shape;
        let ends_column = self.part + 1 == shape.parts;
        let ends_frame = ends_column && self.column == shape.last_in;

        self.gathered.extend(&beat.data);
        let ends_group = ends_frame || (ends_column && self.column < shape.first_interleaved);
        if ends_group && !(hardware.is_banked && self.overrun) {
            self.store(hardware, &shape);
        }
        if ends_group || beat.last {
            self.gathered.clear();
        }

        self.tag.misframed = shape.known && (self.overrun || !ends_frame);
        self.started = !beat.last;
        self.part = if beat.last || ends_column { 0 } else { self.part + 1 };
        self.column += usize::from(ends_column && !ends_frame);
        self.overrun = !beat.last && (self.overrun || ends_frame);
        self.full = beat.last;
    }

    fn store(&mut self, hardware: &Hardware, shape: &Shape) {
        let (code, first) = (&hardware.codes[shape.code], self.column.min(shape.first_interleaved));
        let input = |bit: usize| self.gathered.get(bit.checked_sub(first * shape.column_size())?).copied();
        let words = first * shape.turns..(self.column + 1) * shape.turns;
        self.storing.extend(words.map(|word| (word, code.bits_in(word).map_while(input).collect())));
        if hardware.is_banked {
            self.dealing = self.storing.len() * (shape.size.div_ceil(hardware.beat) - 1) + transposer::DEALING;
        }
    }
}
