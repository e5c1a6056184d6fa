//! Engines that decode one frame at a time.

use super::{Clips, Engine, Finished, Job, Memory, Slice};
use crate::channel::lanes_of;
use crate::decode::chain::stage_decoder;
use crate::decode::{Core, Datapath, Decoder};
use crate::design::{Design, Stage};
use crate::error::Result;

pub(super) enum Scalar {
    Fixed(Box<Core>),
    Float(Box<dyn Decoder>),
}

impl Scalar {
    pub fn new(design: &Design, stage: Stage) -> Self {
        match Datapath::new(design, stage) {
            Some(path) => Self::Fixed(Box::new(Core::with_path(design, path))),
            None => Self::Float(stage_decoder(design, stage)),
        }
    }
}

impl Engine for Scalar {
    fn run(&mut self, job: &Job<'_>, slices: &[Slice], report: &mut dyn FnMut(&Finished<'_>)) -> Result<Clips> {
        let mut clips = Clips::default();
        for slice in slices {
            for (lane, frame) in lanes_of(slice.lanes).zip(job.source.frames(slice.group, slice.lanes)) {
                job.check()?;
                let (outcome, bits) = match self {
                    Self::Fixed(core) => {
                        let outcome = core.decode_within(&frame.input, job.limits)?;
                        clips += Clips { message: core.saturations().message, sum: core.saturations().sum, updates: 0 };
                        (outcome, core.bits())
                    }
                    Self::Float(decoder) => {
                        (decoder.decode(&frame.llr, job.frame_seed(slice.frame(lane)))?, decoder.bits())
                    }
                };
                let wrong_bits: Vec<usize> = (0..bits.len()).filter(|&bit| bits[bit] != frame.sent[bit]).collect();
                report(&Finished {
                    frame: slice.frame(lane),
                    success: outcome.success,
                    iterations: outcome.iterations,
                    stage: 0,
                    wrong_bits: &wrong_bits,
                    memory: self,
                });
            }
        }
        Ok(if job.count_clips { clips } else { Clips::default() })
    }
}

impl Memory for Scalar {
    fn copy_bits(&self, bits: &mut [bool]) {
        bits.copy_from_slice(match self {
            Self::Fixed(core) => core.bits(),
            Self::Float(decoder) => decoder.bits(),
        });
    }

    fn copy_sums(&self, sums: &mut [i16]) {
        if let Self::Fixed(core) = self {
            sums.copy_from_slice(core.sums());
        }
    }

    #[cfg(test)]
    fn sums(&self) -> Vec<f64> {
        match self {
            Self::Fixed(core) => core.sums().iter().map(|&s| s.into()).collect(),
            Self::Float(_) => Vec::new(),
        }
    }
}
