//! What sets the fixed-point decoders apart, in lanes: how a message and a reply are made, and what an edge keeps.

use super::integer::{Constant, Gain, Integer, Mask};
use crate::arith::{Rounding, ShiftAdd};
use crate::decode::datapath::Correction;
use fearless_simd::prelude::*;

/// A check's state, with its parity and any correction already applied to the replies.
#[derive(Clone, Copy)]
pub(super) struct Check<V> {
    pub min1: V,
    /// The reply to a positive message that is not the smallest.
    pub reply1: V,
    /// The reply to a positive message that is the smallest.
    pub reply2: V,
}

/// What every rule needs in a pass.
pub(super) struct Common<S: Simd, T: Integer<S>> {
    pub zero: T::Vector,
    pub msg_max: T::Vector,
    /// The lanes in their first iteration.
    pub fresh: Mask<S, T>,
    /// The other lanes. With this mask, a subtraction of the old reply takes one instruction.
    pub stale: Mask<S, T>,
}

impl<S: Simd, T: Integer<S>> Common<S, T> {
    /// `value`, negated where `signs` is negative.
    #[inline(always)]
    pub fn signed(&self, value: T::Vector, signs: T::Vector) -> T::Vector {
        signs.simd_lt(self.zero).select(self.zero - value, value)
    }

    #[inline(always)]
    fn reply(&self, check: Check<T::Vector>, q: T::Vector) -> T::Vector {
        self.signed(q.abs().simd_eq(check.min1).select(check.reply2, check.reply1), q)
    }
}

/// An edge's two words: one that lasts from pass to pass, and one that lasts from a layer's read to its write.
pub(super) struct Edge<'a, V> {
    pub kept: &'a mut V,
    pub scratch: &'a mut V,
}

/// A new `q`, its magnitude, and the lanes in which it saturated.
pub(super) struct Message<S: Simd, T: Integer<S>> {
    pub q: T::Vector,
    pub magnitude: T::Vector,
    pub saturated: Mask<S, T>,
}

pub(super) trait Rule<S: Simd, T: Integer<S>> {
    /// The read of an edge, whose bit has the sum `s` and the first message `l`.
    fn read(
        &self,
        common: &Common<S, T>,
        old: Check<T::Vector>,
        s: T::Vector,
        l: T::Vector,
        edge: Edge<'_, T::Vector>,
    ) -> Message<S, T>;

    /// The magnitude of the reply that a minimum gives.
    fn magnitude(&self, common: &Common<S, T>, minimum: T::Vector) -> T::Vector;

    /// The write of an edge. Returns `r_new - r`.
    fn write(&self, common: &Common<S, T>, check: Check<T::Vector>, edge: Edge<'_, T::Vector>) -> T::Vector;
}

/// An edge keeps `q`, and its scratch word is the old `r`.
pub(super) struct Dmbp<S: Simd, T: Integer<S>> {
    z: Constant<S, T>,
    rounding: Rounding,
}

impl<S: Simd, T: Integer<S>> Dmbp<S, T> {
    #[inline(always)]
    pub fn new(simd: S, z: ShiftAdd, rounding: Rounding) -> Self {
        Self { z: Constant::new(simd, z, false), rounding }
    }

    /// For Z below 1/2 and halves away from zero, which need fewer instructions and no branch.
    #[inline(always)]
    pub fn usual(simd: S, z: ShiftAdd) -> Self {
        Self { z: Constant::new(simd, z, true), rounding: Rounding::HalfAway }
    }
}

impl<S: Simd, T: Integer<S>> Rule<S, T> for Dmbp<S, T> {
    #[inline(always)]
    fn read(
        &self,
        common: &Common<S, T>,
        old: Check<T::Vector>,
        s: T::Vector,
        l: T::Vector,
        edge: Edge<'_, T::Vector>,
    ) -> Message<S, T> {
        let q = common.fresh.select(l, *edge.kept);
        let r = common.reply(old, q);
        let (negative, raw) = self.z.round(self.rounding, s, q - r);
        let magnitude = raw.min(common.msg_max);
        let q = negative.select(common.zero - magnitude, magnitude);
        (*edge.kept, *edge.scratch) = (q, r);
        Message { q, magnitude, saturated: raw.simd_gt(common.msg_max) }
    }

    #[inline(always)]
    fn magnitude(&self, _: &Common<S, T>, minimum: T::Vector) -> T::Vector {
        minimum
    }

    #[inline(always)]
    fn write(&self, common: &Common<S, T>, check: Check<T::Vector>, edge: Edge<'_, T::Vector>) -> T::Vector {
        common.reply(check, *edge.kept) - *edge.scratch
    }
}

/// Min-sum and rescue. An edge keeps `r`, and its scratch word is the new `q`.
pub(super) struct MinSum<S: Simd, T: Integer<S>> {
    factor: Constant<S, T>,
    offset: T::Vector,
    rounding: Rounding,
    /// The lanes in rescue's second phase, if there are any, and their gain.
    second: Option<(Mask<S, T>, Gain)>,
}

impl<S: Simd, T: Integer<S>> MinSum<S, T> {
    #[inline(always)]
    pub fn new(simd: S, correction: Correction, rounding: Rounding) -> Self {
        let (factor, offset) = (Constant::new(simd, correction.factor, false), correction.offset.into());
        Self { factor, offset: T::splat(simd, offset), rounding, second: None }
    }

    #[inline(always)]
    pub fn with_second_phase(self, simd: S, lanes: u64, z: ShiftAdd) -> Self {
        Self { second: Some((Mask::<S, T>::from_bitmask(simd, lanes), Gain::new(z, self.rounding))), ..self }
    }
}

impl<S: Simd, T: Integer<S>> Rule<S, T> for MinSum<S, T> {
    #[inline(always)]
    fn read(
        &self,
        common: &Common<S, T>,
        _: Check<T::Vector>,
        s: T::Vector,
        _: T::Vector,
        edge: Edge<'_, T::Vector>,
    ) -> Message<S, T> {
        let s = match self.second {
            Some((lanes, gain)) => lanes.select(common.signed(T::amplify(s.abs(), gain), s), s),
            None => s,
        };
        // The minima start at the message limit, so they saturate `q` for free.
        let q = common.stale.select(s.saturating_sub(*edge.kept), s);
        *edge.scratch = q;
        let saturated = q.simd_gt(common.msg_max) | q.simd_lt(common.zero - common.msg_max);
        Message { q, magnitude: q.abs(), saturated }
    }

    #[inline(always)]
    fn magnitude(&self, common: &Common<S, T>, minimum: T::Vector) -> T::Vector {
        let corrected = (self.factor.round(self.rounding, minimum, common.zero).1 - self.offset).max(common.zero);
        match self.second {
            Some((lanes, _)) => lanes.select(minimum, corrected),
            None => corrected,
        }
    }

    #[inline(always)]
    fn write(&self, common: &Common<S, T>, check: Check<T::Vector>, edge: Edge<'_, T::Vector>) -> T::Vector {
        let r = common.reply(check, *edge.scratch);
        let delta = common.stale.select(r - *edge.kept, r);
        *edge.kept = r;
        delta
    }
}
