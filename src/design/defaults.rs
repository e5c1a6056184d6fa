//! Widths, scale and Z that suit a code's degrees and rate. docs/designs.md has the rules and their measured losses.

use super::check_rule::three_digits;
use super::{Design, Escape, Settings, Stages};
use crate::arith::Width;
use crate::channel::{BitMap, Channel, normal_quantile, normal_tail};
use crate::code::Code;

/// The offset that suits min-sum on codes with weakly protected bits, as an LLR.
pub(super) const WEAK_OFFSET: f64 = 0.55;

pub(super) struct Defaults {
    z: f64,
    /// Whether some bits are punctured, or in fewer than three checks.
    is_weak: bool,
    /// The input width that the scale is tuned at.
    usual_bits: u32,
    /// Bits that messages need above the inputs, and sums above the messages.
    headroom: [u32; 2],
    /// The scale at the usual input width.
    scale: f64,
    /// The LLR of a received +1 at the nominal Eb/N0.
    pub unit_llr: f64,
    /// Rescue's factor, and the offset in LLRs that is to replace it where that is better.
    rescue_factor: f64,
    rescue_offset: Option<f64>,
    /// The second phase gets one iteration in so many, if it gets any.
    rescue_part: Option<u32>,
    /// Such codes converge slowly, and have little floor to lose.
    pub is_slow: bool,
    /// Inputs are faint, and most checks are short.
    pub has_low_rate: bool,
}

/// What the rules go by.
#[derive(Clone, Copy)]
struct Traits {
    channel: Channel,
    n: usize,
    rate: f64,
    is_punctured: bool,
    /// The fewest and the most checks of a bit.
    least: usize,
    most: usize,
    /// The LLR of a received +1 at the nominal Eb/N0 of Gaussian noise, whatever the channel is.
    awgn_llr: f64,
}

impl Defaults {
    pub fn new(code: &Code, map: &BitMap, channel: Channel, stages: &Stages) -> Self {
        let rate = map.combined_rate();
        let degrees = || code.graph().bit_degrees().filter(|&degree| degree > 0);
        let traits = Traits {
            channel,
            n: code.n(),
            rate,
            is_punctured: !map.unsent().is_empty(),
            least: degrees().min().unwrap_or(0),
            most: degrees().max().unwrap_or(0),
            awgn_llr: 4.0 * rate.max(0.01) * libm::exp10(nominal_ebn0(map, Channel::Awgn) / 10.0),
        };
        let defaults = Self::for_dmbp(traits, if channel == Channel::Bsc { bsc_llr(map) } else { traits.awgn_llr });
        if stages.0.iter().any(|stage| stage.is_rescue()) { defaults.for_rescue(traits) } else { defaults }
    }

    /// Min-sum has these too.
    fn for_dmbp(Traits { channel, rate, is_punctured, least, most, awgn_llr, .. }: Traits, unit_llr: f64) -> Self {
        let (hard, sigma) = (channel.is_hard(), (2.0 / awgn_llr).sqrt());
        // Weakly protected bits need Z near 1/2, and replies that can outvote a full-scale input.
        let weak = least < 3 || is_punctured;
        let z = match (weak, hard, least) {
            (true, ..) => 31.0 / 64.0,
            (false, false, _) => 7.0 / 16.0,
            (false, true, 3) => 3.0 / 8.0,
            (false, true, _) => 13.0 / 32.0,
        };
        let compact = (rate >= 0.8 && !is_punctured) || (hard && !weak);
        let scale = match channel {
            // In heavy noise, range is worth more than resolution.
            Channel::Awgn | Channel::Rayleigh => {
                (2.0 * (7.0 / sigma).min(6.0 / (sigma * sigma)).round()).clamp(4.0, 32.0)
            }
            Channel::Bsc | Channel::Flash if least >= 4 && !weak => 16.0,
            Channel::Bsc | Channel::Flash => 12.0,
        };
        Self {
            z,
            is_weak: weak,
            usual_bits: 6,
            headroom: [u32::from(!compact), if most > 6 { 3 } else { 2 }],
            scale,
            unit_llr,
            rescue_factor: (16 - least.clamp(3, 8)) as f64 / 16.0,
            rescue_offset: None,
            rescue_part: Some(3),
            is_slow: weak && (rate < 0.7 || least < 2 || is_punctured),
            has_low_rate: rate < 0.3,
        }
    }

    fn for_rescue(self, Traits { channel, n, rate, is_punctured, least, awgn_llr, .. }: Traits) -> Self {
        let rescue = Self { z: if least == 3 { 5.0 / 16.0 } else { 3.0 / 8.0 }, ..self };
        let in_llrs = |steps: f64, scale: f64| steps * self.unit_llr / scale;
        if channel.is_hard() {
            // At a low rate the factor loses over 1 dB: on DVB's codes, and on those of 5G once they are long.
            let steps = match is_punctured {
                false if rate < 0.26 => Some(0.0),
                false if rate < 0.41 => Some(1.0),
                true if rate < 0.34 && n as f64 >= 15_000.0 * rate => Some(3.0),
                _ => None,
            };
            let rescue_offset =
                steps.filter(|_| self.is_weak && channel == Channel::Bsc).map(|steps| in_llrs(steps, 8.0));
            let scale = if least >= 4 { 12.0 } else { 8.0 };
            Self { scale, usual_bits: 5, headroom: [1, 2], rescue_offset, ..rescue }
        } else if self.is_slow {
            // A reply must be able to outvote a full-scale input. The offset is two steps, or in heavy noise three.
            let steps = if awgn_llr < 2.0 { 3.0 } else { 2.0 };
            let scale = (steps * awgn_llr / WEAK_OFFSET).round().max(2.0);
            let short_and_mild = Self { z: 15.0 / 32.0, rescue_part: Some(6), ..rescue };
            // The short checks of DVB's lowest rates would lose most of their replies to that.
            let is_faint = !is_punctured && rate < 0.26 && channel == Channel::Awgn;
            let offset = if is_faint { in_llrs(1.0, scale) } else { WEAK_OFFSET };
            Self { scale, headroom: [1, 2], rescue_offset: Some(offset), ..short_and_mild }
        } else {
            // The smaller the factor, the finer the steps that its replies need.
            let steps_for_an_llr = 2.5 + 0.5 * (least.clamp(4, 6) - 4) as f64;
            Self { scale: (steps_for_an_llr * awgn_llr).round().clamp(4.0, 28.0), headroom: [0, 2], ..rescue }
        }
    }

    /// The same for the phi rule. Its messages are true LLRs, so its widths do not depend on the code. A slow
    /// code gains more from further iterations of that rule than from a second phase. On other codes the rule is
    /// trapped as often as sum-product, so with soft inputs the second phase needs longer to reach rescue's floor.
    pub fn for_phi(self, channel: Channel) -> Self {
        let part = if channel.is_hard() { 3 } else { 2 };
        Self { usual_bits: 6, headroom: [1, 2], rescue_part: (!self.is_slow).then_some(part), ..self }
    }

    pub fn z(&self, escape: Escape) -> f64 {
        if escape == Escape::Bias && !self.is_weak { 5.0 / 16.0 } else { self.z }
    }

    /// Rescue's factor and offset, where neither is given. `steps` gives an LLR in the unit of the offset, if the decoder
    /// can have such an offset.
    pub fn rescue_correction(&self, steps: impl Fn(f64) -> Option<f64>) -> (f64, f64) {
        match self.rescue_offset.and_then(steps) {
            Some(offset) => (1.0, offset),
            None => (self.rescue_factor, 0.0),
        }
    }

    /// The second phase gains nothing in a few iterations, so below a limit of 20 min-sum gets them all.
    pub fn rescue_after(&self, max_iter: u32) -> u32 {
        let part = self.rescue_part.filter(|_| max_iter >= 20);
        max_iter - part.map_or(0, |part| (max_iter / part).min(100))
    }

    pub fn llr_bits(&self, given: &Settings) -> u32 {
        let above = self.headroom[0].saturating_add(given.input_shift.unwrap_or(0));
        let usual = given.msg_bits.map_or(self.usual_bits, |msg| msg.saturating_sub(above));
        // The levels of a flash read must fit.
        let top = given.link.levels.iter().flatten().map(|level| level.unsigned_abs()).max().unwrap_or(0);
        usual
            .clamp(Width::MIN_BITS, self.usual_bits)
            .max(top.checked_ilog2().map_or(0, |log| log + 2))
            .min(Width::MAX_BITS)
    }

    /// `loaded` is the width of an input after its shift.
    pub fn msg_bits(&self, loaded: u32) -> u32 {
        (loaded + self.headroom[0]).clamp(Width::MIN_BITS, Width::MAX_BITS)
    }

    pub fn sum_bits(&self, loaded: u32, msg: Width) -> u32 {
        (loaded.max(msg.bits()) + self.headroom[1]).min(Width::MAX_BITS)
    }

    /// The bits that the tightest of the three widths has beyond the usual.
    fn spare_bits(&self, llr: Width, shift: u32, msg: Width, sum: Width) -> i32 {
        let [llr, shift, msg, sum, headroom] =
            [llr.bits(), shift, msg.bits(), sum.bits(), self.headroom[0]].map(u32::cast_signed);
        llr.min(msg - headroom - shift).min(sum - headroom - 2 - shift) - self.usual_bits.cast_signed()
    }

    /// Spare bits go half to resolution, half to range.
    pub fn scale(&self, llr: Width, shift: u32, msg: Width, sum: Width) -> f64 {
        let spare = self.spare_bits(llr, shift, msg, sum);
        (self.scale * 2f64.powi(if spare > 0 { spare / 2 } else { spare })).max(1.0)
    }

    /// The phi rule's input steps for an LLR of 1.
    pub fn phi_steps(&self, design: &Design) -> f64 {
        let usual = match self.spare_bits(design.llr, design.input_shift, design.msg, design.sum) {
            spare @ 0.. => 2f64.powi(spare / 2) * if self.has_low_rate { 5.0 } else { 4.0 },
            -1 => 3.0,
            spare => 1.5 * 2f64.powi(spare + 2),
        };
        let usual = usual.min(16.0 / f64::from(1 << design.input_shift));
        if design.channel.is_hard() {
            return usual;
        }
        // Where the typical input saturates, a wrong one counts as much as any right one, which makes a floor.
        let unsaturated = 0.55 * f64::from(design.llr.max()) / self.unit_llr;
        ((2.0 * unsaturated).round() / 2.0).clamp(usual / 2.0, usual)
    }

    pub fn llr_scale(&self, scale: f64) -> f64 {
        three_digits(scale / self.unit_llr)
    }
}

/// The LLR of a received bit on the BSC at its nominal Eb/N0.
fn bsc_llr(map: &BitMap) -> f64 {
    let snr = 2.0 * map.combined_rate().max(0.01) * libm::exp10(nominal_ebn0(map, Channel::Bsc) / 10.0);
    let crossover = normal_tail(snr.sqrt());
    libm::log((1.0 - crossover) / crossover)
}

/// The capacity limit for the code's rate, plus a gap that shrinks with its length.
pub(super) fn nominal_ebn0(map: &BitMap, channel: Channel) -> f64 {
    let rate = map.combined_rate().clamp(0.01, 0.99);
    // The crossover probability at which the BSC's capacity equals the rate, by bisection.
    let (mut low, mut high) = (0.0f64, 0.5);
    for _ in 0..40 {
        let p = (low + high) / 2.0;
        let capacity = 1.0 + p * libm::log2(p) + (1.0 - p) * libm::log2(1.0 - p);
        if capacity > rate { low = p } else { high = p }
    }
    let hard_limit = 10.0 * libm::log10(normal_quantile(low).powi(2) / (2.0 * rate));
    // What soft decisions gain falls from 1.96 dB at rate 0 to about 1.2 dB at high rates.
    let soft_gain = if channel == Channel::Awgn { 1.96 - 0.8 * rate } else { 0.0 };
    let gap = 0.4 + 32.0 / (map.information().len().max(64) as f64).sqrt();
    ((hard_limit - soft_gain + gap) * 10.0).round() / 10.0
}
