//! Widths, scale and Z that suit a code's degrees and rate.

use super::{Settings, Stages};
use crate::arith::Width;
use crate::channel::{Channel, normal_quantile};
use crate::code::Code;

pub(super) struct Defaults {
    pub z: f64,
    /// The LLR of a received +1 at the nominal Eb/N0.
    unit_llr: f64,
    channel: Channel,
}

impl Defaults {
    pub fn new(code: &Code, channel: Channel, _stages: &Stages) -> Self {
        let unit_llr = 4.0 * code.rate().max(0.01) * libm::exp10(nominal_ebn0(code, Channel::Awgn) / 10.0);
        Self { z: 7.0 / 16.0, unit_llr, channel }
    }

    pub fn llr_bits(&self, _given: &Settings) -> u32 {
        6
    }

    pub fn msg_bits(&self, llr: Width) -> u32 {
        llr.bits()
    }

    pub fn sum_bits(&self, llr: Width, msg: Width) -> u32 {
        (llr.bits().max(msg.bits()) + 2).min(Width::MAX_BITS)
    }

    pub fn scale(&self, llr: Width, _msg: Width, _sum: Width) -> f64 {
        f64::from(llr.max() + 1) * if self.channel == Channel::Awgn { 1.0 } else { 0.375 }
    }

    pub fn llr_scale(&self, scale: f64) -> f64 {
        // Three significant digits, so that the figure shown is the figure used.
        format!("{:.2e}", scale / self.unit_llr).parse().unwrap_or(scale)
    }
}

/// The capacity limit for the code's rate, plus a gap that shrinks with its length.
pub(super) fn nominal_ebn0(code: &Code, channel: Channel) -> f64 {
    let rate = code.rate().clamp(0.01, 0.99);
    // The crossover probability at which the BSC's capacity equals the rate, by bisection.
    let (mut low, mut high) = (0.0f64, 0.5);
    for _ in 0..40 {
        let p = (low + high) / 2.0;
        let capacity = 1.0 + p * libm::log2(p) + (1.0 - p) * libm::log2(1.0 - p);
        if capacity > rate { low = p } else { high = p }
    }
    let hard_limit = 10.0 * libm::log10(normal_quantile(low).powi(2) / (2.0 * rate));
    let soft_gain = if channel == Channel::Awgn { 1.96 - 0.8 * rate } else { 0.0 };
    let gap = 0.5 + 36.0 / (code.k().max(64) as f64).sqrt();
    ((hard_limit - soft_gain + gap) * 10.0).round() / 10.0
}
