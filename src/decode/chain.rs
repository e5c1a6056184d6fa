//! From a design's stages to its decoders.

use super::decoder::{Decoder, Outcome, Sealed};
use super::divide_concur::DivideConcur;
use super::linear::Linear;
use super::reference::{Reference, Rules};
use super::{Core, Datapath};
use crate::design::{Design, Stage};
use crate::error::Result;
use std::sync::Arc;

impl Design {
    /// The design's decoder, or its chain of decoders.
    pub fn decoder(&self) -> Box<dyn Decoder> {
        if let Ok(stage) = self.fixed_stage() {
            return stage_decoder(self, stage);
        }
        let stages = self.stages.0.iter().map(|&stage| stage_decoder(self, stage)).collect();
        Box::new(Chain { stages, known: self.known.clone(), bits: vec![false; self.code.n()] })
    }
}

pub(super) fn stage_decoder(design: &Design, stage: Stage) -> Box<dyn Decoder> {
    match stage {
        Stage::Dmbp | Stage::MinSum | Stage::Rescue => {
            let path = Datapath::new(design, stage).expect("these stages are fixed-point");
            Box::new(Core::with_path(design, path))
        }
        Stage::DmbpFloat
        | Stage::MinSumFloat
        | Stage::RescueFloat
        | Stage::SumProduct
        | Stage::DmbpSumProduct
        | Stage::AlgorithmE => {
            let rules = Rules::new(design, stage).expect("these stages pass floating-point messages");
            Box::new(Reference::new(design, rules))
        }
        Stage::Dc => Box::new(DivideConcur::new(design)),
        Stage::Lp => Box::new(Linear::new(&design.code, 0)),
        Stage::Milp => Box::new(Linear::new(&design.code, design.max_binaries)),
    }
}

/// Runs each stage afresh on the channel's input until one succeeds. Unlike a core, which gives just what its
/// hardware would, it then holds the result against the known bits.
struct Chain {
    stages: Vec<Box<dyn Decoder>>,
    known: Arc<[u32]>,
    bits: Vec<bool>,
}

impl Sealed for Chain {}

impl Decoder for Chain {
    fn decode(&mut self, llr: &[f64], seed: u64) -> Result<Outcome> {
        let mut total = Outcome { success: false, iterations: 0 };
        for stage in &mut self.stages {
            let outcome = stage.decode(llr, seed)?;
            total = Outcome { success: outcome.success, iterations: total.iterations + outcome.iterations };
            self.bits.copy_from_slice(stage.bits());
            if total.success {
                break;
            }
        }
        // A codeword in which a known bit is 1 is not one that can have been sent.
        for &bit in self.known.iter() {
            total.success &= !std::mem::take(&mut self.bits[bit as usize]);
        }
        Ok(total)
    }

    fn bits(&self) -> &[bool] {
        &self.bits
    }
}
