//! The datapath's exact multiplication and rounding, in lanes no wider than its words.

use crate::arith::{Rounding, ShiftAdd};
use crate::channel::Sample;
use crate::decode::datapath::{Datapath, Rule};
use fearless_simd::prelude::*;

/// The narrowest lanes in which the kernel equals the core, saturation counts included.
pub(super) fn lane_bits(path: &Datapath) -> u32 {
    let fits = |bits: u32| {
        let words = path.llr.bits() <= bits && path.sum.bits() <= bits && path.msg.bits() < bits;
        let Rule::Dmbp { z } = path.rule else { return words };
        let product = z.fraction_bits() <= bits + 1
            && 2.0 * z.value() * f64::from(path.sum.max()) <= f64::from((1 << (bits - 1)) - 1);
        // Twice the message saturates at the lane's limit. That hides no overflow if it rounds to the nearest, or
        // if there is a bit to spare.
        let directed = matches!(path.rounding, Rounding::Floor | Rounding::TowardZero);
        words && product && !(directed && path.msg.bits() == bits - 1)
    };
    [8, 16].into_iter().find(|&bits| fits(bits)).unwrap_or(32)
}

pub(super) type Mask<S, T> = <<T as Integer<S>>::Vector as SimdBase<S>>::Mask;

/// A lane's integer type.
pub(super) trait Integer<S: Simd>: Sample + SimdIntElement + Send + Into<f64> {
    type Vector: SimdInt<S, Element = Self, ByteVector = S::u8s>;

    fn splat(simd: S, value: i32) -> Self::Vector;

    /// `floor(2 * constant * v)`, for a constant given as [`Constant::scaled`].
    fn floor_twice(v: Self::Vector, scaled: i32) -> Self::Vector;
}

/// Multiplies the even and the odd lanes in lanes of twice the width, and keeps the upper halves of the products.
macro_rules! narrow_integer {
    ($type:ty, $vector:ident, $wide:ty, $wide_vector:ident) => {
        impl<S: Simd> Integer<S> for $type {
            type Vector = S::$vector;

            #[inline(always)]
            fn splat(simd: S, value: i32) -> Self::Vector {
                S::$vector::splat(simd, value as $type)
            }

            #[inline(always)]
            fn floor_twice(v: Self::Vector, scaled: i32) -> Self::Vector {
                const BITS: u32 = <$type>::BITS;
                let factor = (scaled << BITS >> FRACTION) as $wide;
                let pairs: S::$wide_vector = v.bitcast();
                let even = (((pairs << BITS) >> BITS) * factor).cast_unsigned() >> BITS;
                let odd = ((pairs >> BITS) * factor) & ((-1 as $wide) << BITS);
                (odd | even.cast_signed()).bitcast()
            }
        }
    };
}
narrow_integer!(i8, i8s, i16, i16s);
narrow_integer!(i16, i16s, i32, i32s);

impl<S: Simd> Integer<S> for i32 {
    type Vector = S::i32s;

    #[inline(always)]
    fn splat(simd: S, value: i32) -> Self::Vector {
        S::i32s::splat(simd, value)
    }

    #[inline(always)]
    fn floor_twice(v: Self::Vector, scaled: i32) -> Self::Vector {
        (v * scaled) >> FRACTION
    }
}

/// The fraction bits of twice a shift-add constant.
const FRACTION: u32 = 11;

/// A shift-add constant, ready for lanes.
pub(super) struct Constant<S: Simd, T: Integer<S>> {
    /// Twice the constant, with [`FRACTION`] fraction bits.
    scaled: i32,
    /// The bits of a factor that make its product with twice the constant inexact.
    inexact: T::Vector,
    zero: T::Vector,
    one: T::Vector,
}

impl<S: Simd, T: Integer<S>> Constant<S, T> {
    #[inline(always)]
    pub fn new(simd: S, constant: ShiftAdd) -> Self {
        let fraction = constant.fraction_bits() - 1;
        Self {
            scaled: constant.numerator() << (FRACTION - fraction),
            inexact: T::splat(simd, (1 << fraction) - 1),
            zero: T::splat(simd, 0),
            one: T::splat(simd, 1),
        }
    }

    /// `round(constant * v + halves / 2)` as a sign and a magnitude. The floor of twice that value, and whether the
    /// floor dropped anything, decide every rounding.
    #[inline(always)]
    pub fn round(&self, rounding: Rounding, v: T::Vector, halves: T::Vector) -> (Mask<S, T>, T::Vector) {
        let Self { zero, one, .. } = *self;
        let twice = T::floor_twice(v, self.scaled).saturating_add(halves);
        let (negative, inexact) = (twice.simd_lt(zero), (v & self.inexact).simd_ne(zero));
        // Twice the magnitude, rounded down, and one more than that. They are unsigned: the top bit may be set.
        let (magnitude, reduced) = (twice.abs(), negative & inexact);
        let (down, up) = (reduced.select(magnitude - one, magnitude), reduced.select(magnitude, magnitude + one));
        let biased = match rounding {
            Rounding::HalfAway => up,
            Rounding::HalfEven => (inexact | (down & (one + one)).simd_ne(zero)).select(up, down),
            Rounding::TowardZero => down,
            Rounding::HalfUp => negative.select(magnitude, up),
            Rounding::Floor => negative.select(magnitude + one, magnitude),
        };
        (negative, (biased.cast_unsigned() >> 1u32).bitcast())
    }
}
