//! The record of one Eb/N0 of a floor estimate.

use crate::design::{Design, DesignId};
use crate::study::Estimate;
use serde::{Deserialize, Serialize};

/// Two values of Eb/N0 at which a floor is likely to show.
pub(crate) fn past_waterfall(design: &Design) -> [f64; 2] {
    [2.0, 3.0].map(|past| design.nominal_ebn0() + past)
}

/// How a word error rate was estimated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    /// Failing BSC patterns by weight
    Census,
    /// Importance sampling around small absorbing sets
    ImportanceSampling,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct FloorPoint {
    pub ebn0_db: f64,
    pub wer: f64,
    pub wer_low: f64,
    pub wer_high: f64,
    /// False if too few weights were counted or too few failures seen for `wer` to mean much.
    pub trusted: bool,
    pub method: Method,
    pub seed: u64,
    pub design: DesignId,
}

impl FloorPoint {
    pub fn new(design: &Design, method: Method, seed: u64, ebn0_db: f64, wer: Estimate, trusted: bool) -> Self {
        Self {
            ebn0_db,
            wer: wer.value,
            wer_low: wer.low,
            wer_high: wer.high,
            trusted,
            method,
            seed,
            design: DesignId::new(design),
        }
    }

    pub fn estimate(&self) -> Estimate {
        Estimate { value: self.wer, low: self.wer_low, high: self.wer_high }
    }
}
