//! The record of one Eb/N0 of a floor estimate.

use crate::channel::OperatingPoint;
use crate::design::{Design, DesignId};
use crate::error::Result;
use crate::study::Estimate;
use serde::{Deserialize, Serialize};

/// Two values of Eb/N0 at which a floor is likely to show.
pub(crate) fn past_waterfall(design: &Design) -> [f64; 2] {
    [2.0, 3.0].map(|past| design.nominal_ebn0() + past)
}

/// How a word error rate was estimated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    /// Failing BSC patterns by weight.
    Census,
    /// Importance sampling around absorbing sets, codewords and the sets that failures end in.
    ImportanceSampling,
}

/// What the points of one curve have in common.
pub(crate) struct FloorRun<'a> {
    pub design: &'a Design,
    pub method: Method,
    pub seed: u64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct FloorPoint {
    pub ebn0_db: f64,
    pub wer: f64,
    pub wer_low: f64,
    pub wer_high: f64,
    /// False if `wer` is rough, and then its upper limit may be too low.
    pub trusted: bool,
    /// The rate that the low-weight codewords that were found force on any decoder. `wer` is never below it.
    #[serde(default)]
    pub codeword_bound: Option<f64>,
    #[serde(flatten)]
    pub operating: Option<OperatingPoint>,
    pub method: Method,
    pub seed: u64,
    pub design: DesignId,
}

impl FloorPoint {
    /// An estimate that falls short of the bound is raised to it, and is not trusted if its whole interval does.
    pub fn new(
        run: &FloorRun<'_>,
        ebn0_db: f64,
        wer: Estimate,
        trusted: bool,
        codeword_bound: Option<f64>,
    ) -> Result<Self> {
        let (wer, contradicted) = wer.at_least(codeword_bound.unwrap_or(0.0));
        Ok(Self {
            ebn0_db,
            operating: Some(run.design.link(ebn0_db)?.operating_point()),
            wer: wer.value,
            wer_low: wer.low,
            wer_high: wer.high,
            trusted: trusted && !contradicted,
            codeword_bound,
            method: run.method,
            seed: run.seed,
            design: DesignId::new(run.design),
        })
    }

    pub fn estimate(&self) -> Estimate {
        Estimate { value: self.wer, low: self.wer_low, high: self.wer_high }
    }
}
