//! The datapath's rounding rules.

use serde::{Deserialize, Serialize};
use std::fmt;

/// How a value with fraction bits becomes an integer.
///
/// ```
/// # use dmbp::{Code, Design, Rounding};
/// let design = Design::builder(&Code::load("array:7:3")?).rounding(Rounding::HalfEven).build()?;
/// assert_eq!(design.rounding().to_string(), "half-even");
/// # Ok::<(), dmbp::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rounding {
    /// To the nearest, halves away from zero.
    HalfAway,
    /// To the nearest, halves to the even neighbour.
    HalfEven,
    /// Towards zero, as dropping the fraction of a magnitude does.
    TowardZero,
    /// To the nearest, halves upwards. Not sign-symmetric.
    HalfUp,
    /// Downwards, as an arithmetic shift does. Not sign-symmetric.
    Floor,
}

impl Rounding {
    pub(crate) const ALL: [Self; 5] = [Self::HalfAway, Self::HalfEven, Self::TowardZero, Self::HalfUp, Self::Floor];

    /// Rounds `value / 2^shift`, for a `shift` of at least 1.
    pub(crate) fn shift_right(self, value: i32, shift: u32) -> i32 {
        let half = 1 << (shift - 1);
        let negative = i32::from(value < 0);
        let bias = match self {
            Self::HalfAway => half - negative,
            Self::HalfEven => half - 1 + ((value >> shift) & 1),
            Self::TowardZero => negative * (2 * half - 1),
            Self::HalfUp => half,
            Self::Floor => 0,
        };
        (value + bias) >> shift
    }

    /// Whether negating the value negates the result.
    pub(crate) fn is_symmetric(self) -> bool {
        !matches!(self, Self::HalfUp | Self::Floor)
    }
}

impl fmt::Display for Rounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use fixed::types::I32F32;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(4000))]

        #[test]
        fn rounds_like_fixed(value in -(1i32 << 29)..1 << 29, down in 0u32..28, shift in 1u32..=12) {
            let value = value >> down;
            let exact = I32F32::from_num(value) >> shift;
            for rounding in Rounding::ALL {
                let expected = match rounding {
                    Rounding::HalfAway => exact.round(),
                    Rounding::HalfEven => exact.round_ties_even(),
                    Rounding::TowardZero => exact.round_to_zero(),
                    Rounding::HalfUp => (exact + I32F32::from_num(0.5)).floor(),
                    Rounding::Floor => exact.floor(),
                };
                prop_assert_eq!(rounding.shift_right(value, shift), expected.to_num::<i32>(), "{}", rounding);
            }
        }
    }

    #[test]
    fn symmetry_is_claimed_exactly_where_it_holds() {
        for rounding in Rounding::ALL {
            let holds = (0..64).all(|v| rounding.shift_right(-v, 3) == -rounding.shift_right(v, 3));
            assert_eq!(holds, rounding.is_symmetric(), "{rounding}");
        }
    }
}
