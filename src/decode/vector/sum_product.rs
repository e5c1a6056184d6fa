//! The sum-product check rule in `f32` lanes, accurate at any LLR.
//!
//! A message of magnitude `x` is the odds `e^-x : 1` of being wrong. Odds combine by sums of products alone, so nothing
//! cancels. Large magnitudes are lowered by a common amount first, which the rule commutes with, so nothing underflows.

use fearless_simd::prelude::*;
use std::f32::consts::{LN_2, LOG2_E};

/// The odds that the sum of some bits is wrong.
#[derive(Clone, Copy)]
struct Odds<S: Simd> {
    wrong: S::f32s,
    right: S::f32s,
}

impl<S: Simd> Odds<S> {
    /// Adds the `count`th bit. Each can double the terms, so they are scaled back now and then.
    #[inline(always)]
    fn with(self, wrong: S::f32s, count: usize) -> Self {
        let (wrong, right) = (self.wrong + self.right * wrong, self.right + self.wrong * wrong);
        if count % 32 == 31 {
            Self { wrong: wrong / right, right: S::f32s::splat(right.token(), 1.0) }
        } else {
            Self { wrong, right }
        }
    }
}

/// An edge's own odds, and those of the edges before it.
#[derive(Clone, Copy)]
pub(super) struct Partial<S: Simd> {
    own: S::f32s,
    before: Odds<S>,
}

impl<S: Simd> Partial<S> {
    #[inline(always)]
    pub fn empty(simd: S) -> Self {
        let zero = S::f32s::splat(simd, 0.0);
        Self { own: zero, before: Odds { wrong: zero, right: zero + 1.0 } }
    }
}

/// Writes the magnitude of each edge's reply. `min1` and `min2` are the two smallest `|q|`.
#[inline(always)]
pub(super) fn magnitudes<S: Simd>(
    simd: S,
    q: &[S::f32s],
    (min1, min2): (S::f32s, S::f32s),
    partials: &mut [Partial<S>],
    out: &mut [S::f32s],
) {
    // The smallest message is lowered to at most 20 and the second to at most 60. Where the two are lowered by
    // different amounts they stay 40 apart, and e^-40 is lost in rounding either way.
    let low1 = min1.min(20.0);
    let gap = min2 - min1;
    let low2 = (low1 + gap).min(60.0);
    let mut before = Partial::empty(simd).before;
    for (i, (&q, partial)) in q.iter().zip(&mut *partials).enumerate() {
        let lowered = q.abs().simd_eq(min1).select(low1, (q.abs() - min2 + low2).min(80.0));
        *partial = Partial { own: exp_of_negative::<S>(lowered), before };
        before = before.with(partial.own, i);
    }
    let mut after = Partial::empty(simd).before;
    for (i, ((&q, partial), out)) in q.iter().zip(&*partials).zip(out).rev().enumerate() {
        let wrong = partial.before.wrong * after.right + partial.before.right * after.wrong;
        let right = partial.before.right * after.right + partial.before.wrong * after.wrong;
        let lowered_by = q.abs().simd_eq(min1).select(min2 - low2, min1 - low1);
        *out = ln::<S>((right / wrong).max(1.0)) + lowered_by;
        after = after.with(partial.own, i);
    }
}

/// `e^-x` for `x` from 0 to 80: a power of two times a Taylor polynomial.
#[inline(always)]
pub(super) fn exp_of_negative<S: Simd>(x: S::f32s) -> S::f32s {
    // Adding this leaves the nearest integer in the low bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    let rounded = x * -LOG2_E + ROUNDER;
    let t = (rounded - ROUNDER) * -LN_2 - x;
    let series =
        (((((t * (1.0 / 720.0) + 1.0 / 120.0) * t + 1.0 / 24.0) * t + 1.0 / 6.0) * t + 0.5) * t + 1.0) * t + 1.0;
    S::f32s::from_bits(series.to_bits() + (rounded.to_bits() << 23u32))
}

/// `ln x` for `x` of at least 1: the exponent, and the series of `2 atanh` for a mantissa around 1.
#[inline(always)]
fn ln<S: Simd>(x: S::f32s) -> S::f32s {
    let exponent = (x.to_bits() - std::f32::consts::FRAC_1_SQRT_2.to_bits()) >> 23u32;
    let mantissa = S::f32s::from_bits(x.to_bits() - (exponent << 23u32));
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let square = t * t;
    exponent.cast_signed().to_float::<S::f32s>() * LN_2
        + t * (((square * (2.0 / 7.0) + 0.4) * square + 2.0 / 3.0) * square + 2.0)
}
