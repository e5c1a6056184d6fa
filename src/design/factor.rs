//! Min-sum's factor where none is given, and as fixed point holds it.

use super::{Design, FactorRounding, Stage, Stages};
use crate::arith::{Rounding, ShiftAdd};
use crate::error::{Error, Result, ensure};

/// The factor of a stage that was given none.
pub(super) fn default_factor(stage: Stage, offset: f64) -> f64 {
    if stage.is_fixed_point() && offset == 0.0 { 0.75 } else { 1.0 }
}

/// The one factor that all of a chain's stages have by default. A fixed-point and a floating-point stage may differ.
pub(super) fn common_default_factor(stages: &Stages, offset: f64) -> Option<f64> {
    let mut factors = stages.0.iter().filter(|stage| stage.uses_factor()).map(|&stage| default_factor(stage, offset));
    let first = factors.next()?;
    factors.all(|factor| factor == first).then_some(first)
}

/// The nearest multiple of 1/64.
pub(super) fn fixed_point_factor(factor: f64) -> ShiftAdd {
    ShiftAdd::nearest((factor * 64.0).round().max(1.0) / 64.0, ShiftAdd::MAX_TERMS)
}

impl Design {
    /// Whether a constant gives every magnitude the product that the factor itself would.
    fn is_as_factor(&self, constant: ShiftAdd) -> bool {
        let factor = self.factor.unwrap_or(1.0);
        // A product such as 5 times 0.8 is whole, whatever floating point makes of it.
        let rounded = |product: f64| match ((product * 1e9).round() / 1e9, self.rounding) {
            (product, Rounding::Floor | Rounding::TowardZero) => product.floor(),
            (product, Rounding::HalfEven) => product.round_ties_even(),
            (product, _) => product.round(),
        };
        let by_constant = |m: i32| self.rounding.shift_right(constant.numerator() * m, constant.fraction_bits());
        (0..=self.q_width().max()).all(|m| f64::from(by_constant(m)) == rounded(factor * f64::from(m)))
    }

    /// The shortest constant that does.
    pub(super) fn exact_constant(&self) -> Result<ShiftAdd> {
        let factor = self.factor.filter(|_| self.any_fixed(Stage::uses_factor) && self.phi.is_none());
        let factor =
            factor.ok_or_else(|| Error::new("`exact-factor` needs a `factor` of min-sum or rescue in fixed point"))?;
        ensure!(
            self.dialect.factor_rounding == FactorRounding::AsDesign,
            "`exact-factor` goes by `rounding`, so the dialect can have no factor-rounding"
        );
        let beside = |steps: f64| [(factor * steps).floor() / steps, (factor * steps).ceil() / steps];
        let mut constants = (1..=12).flat_map(|bits| beside(f64::from(1 << bits))).filter_map(ShiftAdd::exact);
        constants.find(|&constant| self.is_as_factor(constant)).ok_or_else(|| {
            Error::new(format!(
                "no constant of 12 fraction bits gives the replies of {factor}; leave out `exact-factor`"
            ))
        })
    }

    /// A note if the factor that was given has become one with other replies.
    pub(super) fn inexact_factor(&self) -> Option<String> {
        let (factor, constant) = (self.factor?, self.fixed_factor());
        (self.exact_constant().is_ok() && !self.is_as_factor(constant)).then(|| {
            format!(
                "note: `factor` {factor} becomes {constant}, which changes some replies; `exact-factor` keeps them all"
            )
        })
    }
}
