//! The records of `rtl_model/dmbp_ops.sv`, which explains their fields.

use crate::decode::Phase;

/// `dmbp_shape_t`, with counts where that has last numbers.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Shape {
    pub known: bool,
    pub size: usize,
    pub layers: usize,
    pub parts: usize,
    pub first_in: usize,
    pub last_in: usize,
    pub words_out: usize,
    pub first_step: usize,
    pub first_shift: usize,
}

impl Shape {
    /// The beats of a frame on the input stream.
    pub fn beats_in(&self) -> usize {
        self.parts * (self.last_in + 1 - self.first_in)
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
    pub unwritten: bool,
    pub erased: bool,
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
    pub column: usize,
    pub shift: usize,
    pub place: usize,
    pub position: usize,
    pub again: bool,
    pub settles: bool,
    pub closes: bool,
    pub ends_pass: bool,
}

/// `dmbp_step_t`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Step {
    pub circulant: usize,
    pub column: usize,
    pub position: usize,
    pub unwritten: bool,
    pub erased: bool,
    pub again: bool,
    pub settles: bool,
    pub closes_reads: bool,
    pub closes_writes: bool,
}
