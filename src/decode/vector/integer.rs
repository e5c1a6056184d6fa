//! The datapath's exact multiplication and rounding, in lanes no wider than its words.

use super::avx512;
use crate::arith::{Rounding, ShiftAdd};
use crate::channel::Sample;
use crate::decode::datapath::{Datapath, Rule};
use fearless_simd::prelude::*;

/// The narrowest lanes in which the kernel equals the core, saturation counts included.
pub(super) fn lane_bits(path: &Datapath) -> u32 {
    let fits = |bits: u32| {
        let loaded = path.llr.bits().max(2) + path.input_shift;
        let words = loaded <= bits && path.sum.bits() <= bits && path.msg.bits() < bits;
        let is_exact = |constant: ShiftAdd| constant.fraction_bits() <= bits + 1;
        let z = match path.rule {
            Rule::Dmbp { z } => z,
            Rule::MinSum(correction) => return words && is_exact(correction.factor),
            Rule::Rescue { correction, z, .. } => {
                return words && is_exact(correction.factor) && is_exact(z) && z.value() <= 0.5;
            }
        };
        let product = is_exact(z) && 2.0 * z.value() * f64::from(path.sum.max()) <= f64::from((1 << (bits - 1)) - 1);
        // Twice the message saturates at the lane's limit. That hides no overflow if it rounds to the nearest, or
        // if there is a bit to spare.
        let directed = matches!(path.rounding, Rounding::Floor | Rounding::TowardZero);
        words && product && !(directed && path.msg.bits() == bits - 1)
    };
    [8, 16].into_iter().find(|&bits| fits(bits)).unwrap_or(32)
}

pub(super) type Mask<S, T> = <<T as Integer<S>>::Vector as SimdBase<S>>::Mask;

/// A lane's integer type.
pub(super) trait Integer<S: Simd>: Sample + SimdIntElement + Send + Into<f64> + 'static {
    type Vector: SimdInt<S, Element = Self, ByteVector = S::u8s>;

    fn splat(simd: S, value: i32) -> Self::Vector;

    /// `floor(2 * constant * v)`, for a constant given as [`Constant::scaled`] and [`Constant::below_half`].
    fn floor_twice(v: Self::Vector, scaled: i32, below_half: bool) -> Self::Vector;

    /// The product of a magnitude and a gain, rounded.
    fn amplify(magnitude: Self::Vector, gain: Gain) -> Self::Vector;

    /// Half of an unsigned value, rounded up.
    #[inline(always)]
    fn halve_up(v: Self::Vector) -> Self::Vector {
        v - (v.cast_unsigned() >> 1u32).bitcast::<Self::Vector>()
    }
}

/// The narrow types multiply their even and odd lanes at twice the width, and keep the products' upper halves.
impl<S: Simd> Integer<S> for i8 {
    type Vector = S::i8s;

    #[inline(always)]
    fn splat(simd: S, value: i32) -> Self::Vector {
        S::i8s::splat(simd, value as i8)
    }

    #[inline(always)]
    fn floor_twice(v: Self::Vector, scaled: i32, below_half: bool) -> Self::Vector {
        let (pairs, factor) = (v.bitcast::<S::i16s>(), (scaled >> (FRACTION - 8)) as i16);
        let direct = if below_half { avx512::products::<S>(v, factor as u8) } else { None };
        let [even, odd] = direct.unwrap_or([((pairs << 8u32) >> 8u32) * factor, (pairs >> 8u32) * factor]);
        (odd & -256 | (even.cast_unsigned() >> 8u32).cast_signed()).bitcast()
    }

    #[inline(always)]
    fn amplify(magnitude: Self::Vector, gain: Gain) -> Self::Vector {
        let (pairs, (factor, bias)) = (magnitude.bitcast::<S::i16s>(), gain.with_fraction(8));
        let (low, high) = ((pairs & 255) * factor as i16, (pairs >> 8u32) * factor as i16);
        let low = low + bias as i16 + ((low >> 8u32) & gain.to_even as i16);
        let high = high + bias as i16 + ((high >> 8u32) & gain.to_even as i16);
        (high & -256 | low >> 8u32).bitcast()
    }

    #[inline(always)]
    fn halve_up(v: Self::Vector) -> Self::Vector {
        avx512::halve_up::<S>(v).unwrap_or(v - (v.cast_unsigned() >> 1u32).cast_signed())
    }
}

impl<S: Simd> Integer<S> for i16 {
    type Vector = S::i16s;

    #[inline(always)]
    fn splat(simd: S, value: i32) -> Self::Vector {
        S::i16s::splat(simd, value as i16)
    }

    #[inline(always)]
    fn floor_twice(v: Self::Vector, scaled: i32, _below_half: bool) -> Self::Vector {
        let (pairs, factor) = (v.bitcast::<S::i32s>(), scaled << (16 - FRACTION));
        let [even, odd] = [((pairs << 16u32) >> 16u32) * factor, (pairs >> 16u32) * factor];
        (odd & -65536 | (even.cast_unsigned() >> 16u32).cast_signed()).bitcast()
    }

    #[inline(always)]
    fn amplify(magnitude: Self::Vector, gain: Gain) -> Self::Vector {
        let (pairs, (factor, bias)) = (magnitude.bitcast::<S::i32s>(), gain.with_fraction(16));
        let (low, high) = ((pairs & 65535) * factor, (pairs >> 16u32) * factor);
        let low = low + bias + ((low >> 16u32) & gain.to_even);
        let high = high + bias + ((high >> 16u32) & gain.to_even);
        (high & -65536 | low >> 16u32).bitcast()
    }
}

impl<S: Simd> Integer<S> for i32 {
    type Vector = S::i32s;

    #[inline(always)]
    fn splat(simd: S, value: i32) -> Self::Vector {
        S::i32s::splat(simd, value)
    }

    #[inline(always)]
    fn floor_twice(v: Self::Vector, scaled: i32, _below_half: bool) -> Self::Vector {
        (v * scaled) >> FRACTION
    }

    #[inline(always)]
    fn amplify(magnitude: Self::Vector, gain: Gain) -> Self::Vector {
        let (factor, bias) = gain.with_fraction(FRACTION);
        let product = magnitude * factor;
        (product + bias + ((product >> FRACTION) & gain.to_even)) >> FRACTION
    }
}

/// Rescue's 2Z, with the way in which its products round.
#[derive(Clone, Copy)]
pub(super) struct Gain {
    /// With [`FRACTION`] fraction bits.
    scaled: i32,
    nearest: bool,
    /// 1 if halves go to the even neighbour, else 0.
    to_even: i32,
}

impl Gain {
    pub fn new(z: ShiftAdd, rounding: Rounding) -> Self {
        Self {
            scaled: z.numerator() << (FRACTION + 1 - z.fraction_bits()),
            nearest: !matches!(rounding, Rounding::Floor | Rounding::TowardZero),
            to_even: i32::from(rounding == Rounding::HalfEven),
        }
    }

    /// The gain with so many fraction bits, and what to add to a product before those bits are dropped.
    #[inline(always)]
    fn with_fraction(self, bits: u32) -> (i32, i32) {
        let bias = if self.nearest { (1 << (bits - 1)) - self.to_even } else { 0 };
        ((self.scaled << bits) >> FRACTION, bias)
    }
}

/// The fraction bits of twice a shift-add constant.
const FRACTION: u32 = 11;

/// A shift-add constant, ready for lanes.
pub(super) struct Constant<S: Simd, T: Integer<S>> {
    /// Twice the constant, with [`FRACTION`] fraction bits.
    scaled: i32,
    /// Whether the constant is known to be below 1/2, which allows a shorter multiplication.
    below_half: bool,
    /// The bits of a factor that make its product with twice the constant inexact.
    inexact: T::Vector,
    zero: T::Vector,
    one: T::Vector,
}

impl<S: Simd, T: Integer<S>> Constant<S, T> {
    #[inline(always)]
    pub fn new(simd: S, constant: ShiftAdd, below_half: bool) -> Self {
        let fraction = constant.fraction_bits() - 1;
        Self {
            scaled: constant.numerator() << (FRACTION - fraction),
            below_half,
            inexact: T::splat(simd, (1 << fraction) - 1),
            zero: T::splat(simd, 0),
            // Hidden from the optimizer, which would turn one masked subtraction into three instructions.
            one: T::splat(simd, std::hint::black_box(1)),
        }
    }

    /// `round(constant * v + halves / 2)` as a sign and a magnitude. The floor of twice that value, and whether the
    /// floor dropped anything, decide every rounding.
    #[inline(always)]
    pub fn round(&self, rounding: Rounding, v: T::Vector, halves: T::Vector) -> (Mask<S, T>, T::Vector) {
        let Self { zero, one, .. } = *self;
        let twice = T::floor_twice(v, self.scaled, self.below_half).saturating_add(halves);
        let (negative, inexact) = (twice.simd_lt(zero), (v & self.inexact).simd_ne(zero));
        // The magnitude of twice the value, rounded down. It is unsigned: the top bit may be set.
        let whole = (negative & inexact).select(twice.abs() - one, twice.abs());
        let biased = match rounding {
            Rounding::HalfAway => whole,
            Rounding::HalfEven => (inexact | (whole & (one + one)).simd_ne(zero)).select(whole, whole & !one),
            Rounding::TowardZero => whole & !one,
            Rounding::HalfUp => (negative & !inexact).select(whole & !one, whole),
            Rounding::Floor => negative.select(twice.abs(), whole & !one),
        };
        (negative, T::halve_up(biased))
    }
}
