//! The fixed-point arithmetic of one edge and one check. docs/datapath.md is its description.

use crate::arith::{Rounding, ShiftAdd, Width};
use crate::design::{Design, Stage};

/// What a check keeps of its messages `q`: enough to rebuild every reply `r`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Check {
    /// The smallest `|q|`.
    pub min1: i16,
    /// The second smallest `|q|`, equal to `min1` on a tie.
    pub min2: i16,
    /// Whether an odd number of the `q` are negative.
    pub parity: bool,
}

impl Check {
    /// A check that has seen no message yet.
    pub fn empty(msg: Width) -> Self {
        Self { min1: msg.max() as i16, min2: msg.max() as i16, parity: false }
    }

    pub fn absorb(&mut self, q: i16) {
        self.min2 = self.min2.min(self.min1.max(q.abs()));
        self.min1 = self.min1.min(q.abs());
        self.parity ^= q < 0;
    }

    /// The min-sum reply to the edge that sent `q`.
    pub fn reply(self, q: i16) -> i16 {
        let magnitude = if q.abs() == self.min1 { self.min2 } else { self.min1 };
        if self.parity ^ (q < 0) { -magnitude } else { magnitude }
    }
}

/// Which fixed-point algorithm runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rule {
    Dmbp { z: ShiftAdd },
    MinSum { factor: ShiftAdd, offset: i16 },
}

/// The part of a design that the fixed-point arithmetic depends on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Datapath {
    pub llr: Width,
    pub msg: Width,
    pub sum: Width,
    pub rounding: Rounding,
    pub rule: Rule,
}

impl Datapath {
    /// Min-sum for [`Stage::MinSum`], and DMBP for any other stage.
    pub fn new(design: &Design, stage: Stage) -> Self {
        let rule = match stage {
            Stage::MinSum => Rule::MinSum { factor: design.fixed_factor(), offset: design.offset as i16 },
            _ => Rule::Dmbp { z: design.z },
        };
        Self { llr: design.llr, msg: design.msg, sum: design.sum, rounding: design.rounding, rule }
    }

    /// The next `q`, before saturation.
    pub fn message(&self, s: i16, q: i16, r: i16) -> i32 {
        let (s, q, r) = (i32::from(s), i32::from(q), i32::from(r));
        match self.rule {
            // Z s - (r - q) / 2, exact in Z's fraction bits (at most 29 bits in all), and rounded once.
            Rule::Dmbp { z } => {
                let fraction = z.fraction_bits();
                self.rounding.shift_right(z.numerator() * s - ((r - q) << (fraction - 1)), fraction)
            }
            Rule::MinSum { .. } => s - r,
        }
    }

    /// The reply `r` of `check` to the edge that sent `q`.
    pub fn reply(&self, check: Check, q: i16) -> i16 {
        let r = check.reply(q);
        match self.rule {
            Rule::Dmbp { .. } => r,
            // The magnitude is what is rounded, so min-sum is sign-symmetric under every rounding.
            Rule::MinSum { factor, offset } => {
                let scaled = self.rounding.shift_right(factor.numerator() * i32::from(r.abs()), factor.fraction_bits());
                r.signum() * (scaled as i16 - offset).max(0)
            }
        }
    }

    /// Whether decoding commutes with adding a codeword, so that one codeword speaks for all.
    pub fn is_symmetric(&self) -> bool {
        matches!(self.rule, Rule::MinSum { .. }) || self.rounding.is_symmetric()
    }
}
