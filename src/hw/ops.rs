//! The records of `rtl_model/dmbp_ops.sv`, which explains their fields.

use crate::decode::Phase;

/// `dmbp_shape_t`, with counts where that has last numbers.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Shape {
    pub known: bool,
    /// The code's number, which the RTL has no need to keep.
    pub code: usize,
    pub size: usize,
    pub turns: usize,
    pub layers: usize,
    pub parts: usize,
    pub first_in: usize,
    pub last_in: usize,
    pub columns_out: usize,
    pub first_interleaved: usize,
    pub first_step: usize,
    pub first_shift: usize,
    /// The bits of a frame's fillers. Both are 0 in a core that takes none.
    pub first_filler: usize,
    pub fillers_end: usize,
}

impl Shape {
    /// The beats of a frame on the input stream.
    pub fn beats_in(&self) -> usize {
        self.parts * (self.last_in + 1 - self.first_in)
    }

    /// The values of a block column of the streams.
    pub fn column_size(&self) -> usize {
        self.size * self.turns
    }

    /// The first place of a word of sums that holds a filler, or its size if none does.
    pub fn filled(&self, word: usize) -> usize {
        let first_bit = word / self.turns * self.column_size() + word % self.turns;
        let before = self.first_filler.saturating_sub(first_bit).div_ceil(self.turns);
        if first_bit < self.fillers_end { before.min(self.size) } else { self.size }
    }

    pub fn words_out(&self) -> usize {
        self.columns_out * self.turns
    }
}

/// `dmbp_read_t`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Read {
    pub copy: bool,
    pub frame: usize,
    pub bank: usize,
    pub first: bool,
    pub phase: Phase,
    pub size: usize,
    pub circulant: usize,
    pub layer: usize,
    pub column: usize,
    pub shift: usize,
    pub place: usize,
    pub position: usize,
    /// How many of the word's last places hold fillers.
    pub fillers: usize,
    pub unwritten: bool,
    pub erased: bool,
    pub gap: bool,
    pub opens: bool,
    pub closes: bool,
    pub ends_pass: bool,
}

/// `dmbp_write_t`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Write {
    pub frame: usize,
    pub bank: usize,
    pub circulant: usize,
    pub block: usize,
    pub column: usize,
    pub shift: usize,
    pub place: usize,
    pub position: usize,
    pub fillers: usize,
    pub gap: bool,
    pub again: bool,
    pub settles: bool,
    pub closes: bool,
    pub ends_pass: bool,
}

/// `dmbp_step_t`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Step {
    pub rank: usize,
    pub column: usize,
    pub position: usize,
    pub meets: usize,
    pub unwritten: bool,
    pub erased: bool,
    pub gap: bool,
    pub again: bool,
    pub settles: bool,
    pub closes_reads: bool,
    pub closes_writes: bool,
}
