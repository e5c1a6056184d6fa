//! Decoding many frames: those of a [`Source`], whose codewords are known, or those that a user gives.

mod given;
mod pipeline;
mod queue;
mod rows;
mod scalar;

pub use given::{Batch, Decoded};
pub(crate) use pipeline::Pipeline;
pub(crate) use queue::{Queue, Served};

use super::Limits;
use crate::channel::{GROUP, Source, Stream};
use crate::compute::Compute;
use crate::error::Result;
use serde::{Deserialize, Serialize};
use std::ops::{AddAssign, Range};

/// Some frames of one group.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Slice {
    pub group: u64,
    pub lanes: u64,
}

impl Slice {
    /// The slices that make up a range of frames.
    pub fn covering(frames: Range<u64>) -> impl Iterator<Item = Self> {
        const SIZE: u64 = GROUP as u64;
        let below = |count: u64| if count >= SIZE { u64::MAX } else { (1 << count) - 1 };
        (frames.start / SIZE..frames.end.div_ceil(SIZE)).map(move |group| Self {
            group,
            lanes: below(frames.end - group * SIZE) & !below(frames.start.saturating_sub(group * SIZE)),
        })
    }

    /// The slices that make up an ascending list of frames.
    pub fn holding(frames: impl IntoIterator<Item = u64>) -> Vec<Self> {
        let mut slices: Vec<Self> = Vec::new();
        for frame in frames {
            let (group, lane) = (frame / GROUP as u64, 1 << (frame % GROUP as u64));
            match slices.last_mut() {
                Some(last) if last.group == group => last.lanes |= lane,
                _ => slices.push(Self { group, lanes: lane }),
            }
        }
        slices
    }

    pub fn frame(self, lane: usize) -> u64 {
        self.group * GROUP as u64 + lane as u64
    }
}

/// Saturations of message updates and of sum updates, and how many edge updates they are out of.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Clips {
    pub message: u64,
    pub sum: u64,
    pub updates: u64,
}

impl AddAssign for Clips {
    fn add_assign(&mut self, other: Self) {
        self.message += other.message;
        self.sum += other.sum;
        self.updates += other.updates;
    }
}

/// One finished frame.
#[derive(Clone, Copy)]
pub(crate) struct Finished<'a> {
    pub frame: u64,
    pub success: bool,
    pub iterations: u32,
    /// The last stage of the chain that ran.
    pub stage: usize,
    /// Where the decisions differ from the codeword that was sent, if the job asks for that.
    pub wrong_bits: &'a [usize],
    pub memory: &'a dyn Memory,
}

/// What a decoder holds of a finished frame. If the source can be taken apart, that may be relative to the codeword.
pub(crate) trait Memory {
    fn copy_bits(&self, bits: &mut [bool]);

    /// For the fixed-point decoders.
    fn copy_sums(&self, sums: &mut [i16]);

    #[cfg(test)]
    fn sums(&self) -> Vec<f64>;
}

impl Finished<'_> {
    /// A word error: the decoder gave up, or found another codeword.
    pub fn is_error(&self) -> bool {
        !self.success || !self.wrong_bits.is_empty()
    }
}

/// Where frames come from and how they end.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub source: &'a dyn Source,
    pub limits: Limits,
    pub seeds: Stream,
    pub count_clips: bool,
    pub lists_wrong_bits: bool,
    /// If that is stopped, the run fails after the pass or the frame in hand.
    pub compute: Option<&'a Compute>,
}

impl Job<'_> {
    pub fn check(&self) -> Result<()> {
        self.compute.map_or(Ok(()), Compute::check)
    }

    /// The seed of a frame's tie-breaking coins.
    pub fn frame_seed(&self, frame: u64) -> u64 {
        self.seeds.at(frame)
    }
}

/// One stage, decoding in any order.
pub(super) trait Engine: Send {
    fn run(&mut self, job: &Job<'_>, slices: &[Slice], report: &mut dyn FnMut(&Finished<'_>)) -> Result<Clips>;
}
