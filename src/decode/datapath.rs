//! The fixed-point arithmetic of one edge and one check. docs/datapath.md is its description.

use crate::arith::{InputTable, Phi, Rounding, ShiftAdd, Width};
use crate::design::{Design, Dialect, Escape, Stage};
use crate::error::{Error, Result};

/// What a check keeps of its messages `q`: enough to rebuild every reply `r`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Check {
    /// The smallest `|q|`.
    pub min1: i16,
    /// The second smallest `|q|`, equal to `min1` on a tie.
    pub min2: i16,
    /// Whether an odd number of the `q` are negative.
    pub parity: bool,
    /// With the phi rule, the sum of `P[|q|]` over all edges but a weakest one.
    pub rest: u8,
}

impl Check {
    /// A check that has seen no message yet.
    pub fn empty(msg: Width) -> Self {
        Self { min1: msg.max() as i16, min2: msg.max() as i16, ..Self::default() }
    }

    pub fn absorb(&mut self, q: i16) {
        self.min2 = self.min2.min(self.min1.max(q.abs()));
        self.min1 = self.min1.min(q.abs());
        self.parity ^= q < 0;
    }

    /// Whether the messages' signs satisfy the check. A zero has no sign, and any codeword must decode as the others.
    pub fn holds(self) -> bool {
        !self.parity && self.min1 > 0
    }

    /// The min-sum reply to the edge that sent `q`.
    pub fn reply(self, q: i16) -> i16 {
        let magnitude = if q.abs() == self.min1 { self.min2 } else { self.min1 };
        if self.parity ^ (q < 0) { -magnitude } else { magnitude }
    }
}

/// Min-sum's correction of a reply's magnitude.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Correction {
    pub factor: ShiftAdd,
    pub offset: i16,
}

/// Which fixed-point algorithm runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rule {
    Dmbp {
        z: ShiftAdd,
    },
    MinSum(Correction),
    /// Min-sum for `after` iterations, and then the second phase.
    Rescue {
        correction: Correction,
        z: ShiftAdd,
        after: u32,
        escape: Escape,
    },
}

/// Only rescue has a second phase.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Phase {
    #[default]
    First,
    Second,
}

/// The part of a design that the fixed-point arithmetic depends on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Datapath {
    pub llr: Width,
    pub input_table: Option<InputTable>,
    pub input_shift: u32,
    pub msg: Width,
    pub sum: Width,
    pub rounding: Rounding,
    pub rule: Rule,
    /// The tables that take the place of the correction, if the check rule is phi.
    pub phi: Option<Phi>,
    /// Unless this is ours, `dialect.rs` takes the place of [`Self::message`] and [`Self::reply`].
    pub dialect: Dialect,
}

impl Datapath {
    /// The datapath of a design whose decoder is one fixed-point stage.
    pub fn of(design: &Design) -> Result<Self> {
        Self::new(design, design.fixed_stage()?).ok_or_else(|| Error::new("the decoder is not fixed-point"))
    }

    /// The datapath of a stage, if that is fixed-point.
    pub fn new(design: &Design, stage: Stage) -> Option<Self> {
        let Design { llr, input_table, input_shift, msg, sum, rounding, z, .. } = *design;
        let correction = Correction { factor: design.fixed_factor(), offset: design.offset as i16 };
        let rule = match stage {
            Stage::Dmbp => Rule::Dmbp { z },
            Stage::MinSum => Rule::MinSum(correction),
            Stage::Rescue => Rule::Rescue { correction, z, after: design.rescue_after, escape: design.escape },
            _ => return None,
        };
        let dialect = if stage == Stage::MinSum { design.dialect } else { Dialect::default() };
        let phi = design.phi.filter(|_| stage.uses_factor());
        Some(Self { llr, input_table, input_shift, msg, sum, rounding, rule, phi, dialect })
    }

    /// `l`: an input as it loads, before it is cut to the width of a sum or a message. It fits 16 bits.
    pub fn load(&self, input: i32) -> i16 {
        if let Some(table) = &self.input_table {
            return table.nearest(input.into()) << self.input_shift;
        }
        let lowest = self.dialect.lowest(self.llr);
        let l = if input <= lowest { lowest as i16 } else { self.llr.saturate(input) };
        l << self.input_shift
    }

    /// The width of an input at the port.
    pub fn word_bits(&self) -> u32 {
        self.input_table.map_or(self.llr.bits(), |table| table.word_bits())
    }

    /// The phase of an iteration, counted from 1.
    pub fn phase(&self, iteration: u32) -> Phase {
        match self.rule {
            Rule::Rescue { after, .. } if iteration > after => Phase::Second,
            _ => Phase::First,
        }
    }

    /// The next `q`, before saturation.
    pub fn message(&self, phase: Phase, s: i16, q: i16, r: i16) -> i32 {
        let s = i32::from(s);
        let q = i32::from(q);
        let r = i32::from(r);
        match (self.rule, phase) {
            // Z s - (r - q) / 2, exact in Z's fraction bits (at most 29 bits in all), and rounded once.
            (Rule::Dmbp { z }, _) => {
                let fraction = z.fraction_bits();
                self.rounding.shift_right(z.numerator() * s - ((r - q) << (fraction - 1)), fraction)
            }
            (Rule::Rescue { z, .. }, Phase::Second) => s.signum() * self.scale(z, 2 * s.abs()) - r,
            (Rule::MinSum(_) | Rule::Rescue { .. }, _) => s - r,
        }
    }

    /// Takes a message into a check.
    pub fn absorb(&self, check: &mut Check, q: i16) {
        // Of this edge and the weakest so far, one stays out of the sum. The first edge adds `P` of the limit, or 0.
        if let Some(phi) = &self.phi {
            check.rest = check.rest.saturating_add(phi.term(q.abs().max(check.min1)));
        }
        check.absorb(q);
    }

    /// A minimum after min-sum's correction, in the phases that have one.
    pub fn corrected(&self, phase: Phase, minimum: i16) -> i16 {
        match (self.rule, phase) {
            (Rule::Dmbp { .. }, _) | (Rule::Rescue { .. }, Phase::Second) => minimum,
            (Rule::MinSum(correction) | Rule::Rescue { correction, .. }, _) => {
                (self.scale(correction.factor, minimum.into()) as i16 - correction.offset).max(0)
            }
        }
    }

    /// The magnitude of a check's reply to its weakest edge, or else to the others.
    pub fn magnitude(&self, phase: Phase, check: Check, is_weakest: bool) -> i16 {
        let Check { min1, min2, rest, .. } = check;
        match &self.phi {
            Some(phi) if phase == Phase::First && (is_weakest || min1 == min2) => phi.limit(min2, rest),
            Some(phi) if phase == Phase::First => phi.limit(min1, rest.saturating_add(phi.term(min1))),
            _ => self.corrected(phase, if is_weakest { min2 } else { min1 }),
        }
    }

    pub fn has_bias(&self) -> bool {
        matches!(self.rule, Rule::Rescue { escape: Escape::Bias, .. })
    }

    /// That magnitude as the check keeps it and replies with it.
    pub fn biased(&self, phase: Phase, check: Check, is_weakest: bool) -> i16 {
        let is_halved = phase == Phase::Second && self.has_bias() && check.holds();
        self.magnitude(phase, check, is_weakest) >> u32::from(is_halved)
    }

    /// The reply `r` of `check` to the edge that sent `q`, in the phase in which the check took its messages.
    pub fn reply(&self, phase: Phase, check: Check, q: i16) -> i16 {
        let magnitude = self.biased(phase, check, q.abs() == check.min1);
        if check.parity ^ (q < 0) { -magnitude } else { magnitude }
    }

    /// Min-sum and rescue round only magnitudes, so they are sign-symmetric under every rounding.
    fn scale(&self, constant: ShiftAdd, magnitude: i32) -> i32 {
        self.rounding.shift_right(constant.numerator() * magnitude, constant.fraction_bits())
    }

    /// Whether decoding commutes with adding a codeword, so that one codeword speaks for all.
    pub fn is_symmetric(&self) -> bool {
        self.dialect.is_symmetric() && (!matches!(self.rule, Rule::Dmbp { .. }) || self.rounding.is_symmetric())
    }
}
