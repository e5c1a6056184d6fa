//! The trait behind which all decoders stand, and chains of them.

use super::divide_concur::DivideConcur;
use super::linear::Linear;
use super::reference::Rules;
use super::{Core, Reference};
use crate::channel::Stream;
use crate::design::{Design, Stage};
use crate::error::{Error, Result, ensure};

/// How a frame ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether every check holds.
    pub success: bool,
    /// Full passes made, over all stages. At least 1.
    pub iterations: u32,
}

/// Keeps [`Decoder`] to this crate's types, so that it can gain methods.
pub trait Sealed {}

impl Sealed for Core {}
impl Sealed for Reference {}
impl Sealed for DivideConcur {}
impl Sealed for Linear {}
impl Sealed for Chain {}

/// Decodes one frame at a time. Get one from [`Design::decoder`]. It cannot be implemented outside this crate.
pub trait Decoder: Send + Sealed {
    /// Decodes `n` real LLRs, positive for bit 0. Floating-point decoders break ties with coins drawn from `seed`.
    ///
    /// # Errors
    /// If the length is wrong or an LLR is NaN. A frame that does not decode is an [`Outcome`], not an error.
    fn decode(&mut self, llr: &[f64], seed: u64) -> Result<Outcome>;

    /// The decisions on the last frame.
    fn bits(&self) -> &[bool];
}

/// The refusals that [`Decoder::decode`] promises.
pub(super) fn check_frame(llr: &[f64], n: usize) -> Result<()> {
    ensure!(llr.len() == n, "the frame has {} LLRs, but the code has {n} bits", llr.len());
    llr.iter().position(|l| l.is_nan()).map_or(Ok(()), |bit| Err(Error::new(format!("the LLR of bit {bit} is NaN"))))
}

impl Design {
    /// The design's decoder, or its chain of decoders.
    pub fn decoder(&self) -> Box<dyn Decoder> {
        Box::new(Chain { stages: self.stages.0.iter().map(|&stage| stage_decoder(self, stage)).collect(), last: 0 })
    }
}

pub(super) fn stage_decoder(design: &Design, stage: Stage) -> Box<dyn Decoder> {
    match (Rules::new(design, stage), stage) {
        (Some(rules), _) => Box::new(Reference::new(design, rules)),
        (_, Stage::Dc) => Box::new(DivideConcur::new(design)),
        (_, Stage::Lp) => Box::new(Linear::new(&design.code, 0)),
        (_, Stage::Milp) => Box::new(Linear::new(&design.code, design.max_binaries)),
        _ => Box::new(Core::for_stage(design, stage)),
    }
}

/// The seeds that a run's frames are decoded with, by frame number.
pub(crate) fn frame_seeds(seed: u64) -> Stream {
    Stream::new(seed, "frames")
}

/// The tie-breaking coins of the frame with this seed.
pub(super) fn coins(seed: u64) -> Stream {
    Stream::new(seed, "ties")
}

/// Runs each stage afresh on the channel's input until one succeeds.
struct Chain {
    stages: Vec<Box<dyn Decoder>>,
    last: usize,
}

impl Decoder for Chain {
    fn decode(&mut self, llr: &[f64], seed: u64) -> Result<Outcome> {
        let mut total = Outcome { success: false, iterations: 0 };
        for (index, stage) in self.stages.iter_mut().enumerate() {
            let outcome = stage.decode(llr, seed)?;
            total = Outcome { success: outcome.success, iterations: total.iterations + outcome.iterations };
            self.last = index;
            if total.success {
                break;
            }
        }
        Ok(total)
    }

    fn bits(&self) -> &[bool] {
        self.stages[self.last].bits()
    }
}
