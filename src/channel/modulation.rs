//! The constellations of TS 38.211, 5.1.
//!
//! A symbol's even bits choose its real part and its odd bits its imaginary part. Each part, an *axis*, takes the
//! levels ±1, ±3 and so on in a Gray code.

use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Modulation {
    Bpsk,
    Qpsk,
    Qam16,
    Qam64,
    Qam256,
}

/// How a received symbol becomes an LLR for each of its bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Demapper {
    /// From the likelihoods of all points.
    Exact,
    /// From the nearest point with the bit at 0, and the nearest with it at 1.
    MaxLog,
}

/// The level of an axis with `bits` bits, whose first is the highest bit of `label`.
pub(super) const fn level(label: usize, bits: usize) -> i32 {
    if bits == 0 {
        return 0;
    }
    let magnitude = (1 << (bits - 1)) - level(label, bits - 1);
    if label >> (bits - 1) & 1 == 0 { magnitude } else { -magnitude }
}

impl Modulation {
    /// Bits in a symbol.
    pub fn bits(self) -> usize {
        match self {
            Self::Bpsk => 1,
            Self::Qpsk => 2,
            Self::Qam16 => 4,
            Self::Qam64 => 6,
            Self::Qam256 => 8,
        }
    }

    pub fn axes(self) -> usize {
        self.bits().min(2)
    }

    pub fn axis_bits(self) -> usize {
        self.bits() / self.axes()
    }

    /// The amplitude of level 1, on an axis whose mean energy is 1.
    pub(super) fn unit(self) -> f64 {
        (3.0 / f64::from((1 << (2 * self.axis_bits())) - 1)).sqrt()
    }

    /// The bit error rate of deciding for the nearest point, where `tail(x)` is the probability that the noise carries
    /// an axis further than the amplitude `x` in one direction.
    pub(super) fn bit_error_rate(self, tail: impl Fn(f64) -> f64) -> f64 {
        let bits = self.axis_bits();
        let points = 1 << bits;
        let beyond = |distance: i32| tail(f64::from(distance) * self.unit());
        let mut wrong_bits = 0.0;
        for (sent, decided) in (0..points).flat_map(|a| (0..points).map(move |b| (a, b))).filter(|(a, b)| a != b) {
            let distance = (level(sent, bits) - level(decided, bits)).abs();
            let is_outermost = level(decided, bits).abs() == points as i32 - 1;
            let overshoot = if is_outermost { 0.0 } else { beyond(distance + 1) };
            let probability = beyond(distance - 1) - overshoot;
            wrong_bits += probability * f64::from((sent ^ decided).count_ones());
        }
        wrong_bits / (points * bits) as f64
    }
}

impl fmt::Display for Modulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl fmt::Display for Demapper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
