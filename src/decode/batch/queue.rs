//! Frames of a stream that wait to be decoded together.

use super::{Batch, Decoded};
use crate::arith::Quantizer;
use crate::channel::GROUP;
use crate::compute::Compute;
use crate::design::Design;
use crate::error::Result;

/// The values that a queue holds, unless its frames are very long. That bounds the memory of a stream of any length.
const CAPACITY: usize = 1 << 22;

pub(crate) struct Queue {
    batch: Batch,
    n: usize,
    seed: u64,
    quantizer: Quantizer,
    /// The number of the first frame that waits.
    pub first: u64,
    /// Frames wait in the first if the decoder is one fixed-point stage, and otherwise in the second.
    inputs: Vec<i16>,
    llr: Vec<f64>,
}

/// Consecutive frames that have been decoded.
pub(crate) struct Served<'a> {
    pub first: u64,
    /// The first has the frames if the decoder is one fixed-point stage, and otherwise the second.
    pub inputs: &'a [i16],
    pub llr: &'a [f64],
    pub seed: u64,
    pub decoded: Decoded,
}

impl Queue {
    pub fn new(design: &Design, compute: &Compute, seed: u64, keeps_sums: bool) -> Self {
        let mut batch = Batch::new(design, compute);
        batch.keeps_sums = keeps_sums;
        Self {
            batch,
            n: design.code.n(),
            seed,
            quantizer: design.llr_quantizer(),
            first: 0,
            inputs: Vec::new(),
            llr: Vec::new(),
        }
    }

    /// The frames that it holds. Those for a slower decoder are few, so that its results keep coming.
    pub fn capacity(&self) -> usize {
        let frames = (CAPACITY / self.n).max(1);
        if self.batch.has_core() { frames } else { frames.min(GROUP) }
    }

    pub fn is_full(&self) -> bool {
        (self.inputs.len() + self.llr.len()) / self.n >= self.capacity()
    }

    /// Adds a frame of `n` real LLRs, none of which is NaN.
    pub fn push(&mut self, llr: &[f64]) {
        if self.batch.has_core() {
            let start = self.inputs.len();
            self.inputs.resize(start + self.n, 0);
            self.quantizer.quantize_all(llr, &mut self.inputs[start..]);
        } else {
            self.llr.extend(llr);
        }
    }

    /// Decodes the frames that wait, and gives them to `take`.
    pub fn flush(&mut self, take: impl FnOnce(Served<'_>) -> Result<()>) -> Result<()> {
        let decoded = if self.batch.has_core() {
            self.batch.decode_values(&self.inputs)?
        } else {
            self.batch.decode_from(&self.llr, self.seed, self.first)?
        };
        let count = decoded.outcomes.len() as u64;
        take(Served { first: self.first, inputs: &self.inputs, llr: &self.llr, seed: self.seed, decoded })?;
        self.first += count;
        self.inputs.clear();
        self.llr.clear();
        Ok(())
    }
}
