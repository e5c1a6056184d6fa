//! What sets the fixed-point decoders apart, in lanes: how a message and a reply are made, and what an edge keeps.

use super::integer::{Constant, Gain, Integer, Mask};
use super::table::Table;
use crate::arith::{self, Rounding, ShiftAdd};
use crate::decode::datapath::{Correction, Datapath, Phase};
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

/// What a check has found among the magnitudes of its messages.
#[derive(Clone, Copy)]
pub(super) struct Found<V> {
    pub min1: V,
    pub min2: V,
    /// The phi rule's sum.
    pub rest: V,
    /// Negative where an odd number of the messages are.
    pub signs: V,
}

/// What every rule needs in a pass.
pub(super) struct Common<S: Simd, T: Integer<S>> {
    pub zero: T::Vector,
    pub msg_max: T::Vector,
    /// The lanes in their first iteration.
    pub fresh: Mask<S, T>,
    /// All ones in the other lanes.
    pub stale: T::Vector,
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
    /// Whether a read needs the check of the pass before. If not, checks are not stored.
    const READS_OLD_CHECK: bool = false;

    /// The read of an edge, whose bit has the sum `s` and the first message `l`.
    fn read(
        &self,
        common: &Common<S, T>,
        old: Check<T::Vector>,
        s: T::Vector,
        l: T::Vector,
        edge: Edge<'_, T::Vector>,
    ) -> Message<S, T>;

    /// [`Found::rest`] with one more edge, which is not the weakest.
    #[inline(always)]
    fn add_to_rest(&self, rest: T::Vector, _magnitude: T::Vector) -> T::Vector {
        rest
    }

    /// The magnitudes of the replies to the other edges, and to the weakest.
    fn magnitudes(&self, common: &Common<S, T>, found: Found<T::Vector>) -> [T::Vector; 2];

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
    const READS_OLD_CHECK: bool = true;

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
    fn magnitudes(&self, _: &Common<S, T>, found: Found<T::Vector>) -> [T::Vector; 2] {
        [found.min1, found.min2]
    }

    #[inline(always)]
    fn write(&self, common: &Common<S, T>, check: Check<T::Vector>, edge: Edge<'_, T::Vector>) -> T::Vector {
        common.reply(check, *edge.kept) - *edge.scratch
    }
}

/// How min-sum and the first phase of rescue make their magnitudes.
pub(super) enum Replies<S: Simd, T: Integer<S>> {
    /// A factor of 1, and this offset.
    Offset(T::Vector),
    /// The correction of each minimum.
    Tabled(Table<S, T>),
    Multiplied(Constant<S, T>, Rounding, T::Vector),
    /// `P` and `Q`.
    Phi(Table<S, T>, Table<S, T>),
}

impl<S: Simd, T: Integer<S>> Replies<S, T> {
    /// A table of more pieces is slower than the multiplication.
    const MOST_PIECES: usize = 3;

    pub fn new(simd: S, path: &Datapath, correction: Correction) -> Self {
        let table =
            |last: i32, entry: &dyn Fn(i16) -> u8| Table::new(simd, &Vec::from_iter((0..=last as i16).map(entry)));
        let (offset, largest) = (T::splat(simd, correction.offset.into()), path.msg.max().min(255));
        if let Some(phi) = &path.phi {
            let limit = |sum: i16| phi.limit(largest as i16, sum as u8) as u8;
            return Self::Phi(table(largest, &|m| phi.term(m)), table(arith::Phi::LARGEST_SUM.into(), &limit));
        }
        let corrections = table(largest, &|minimum| path.corrected(Phase::First, minimum) as u8);
        if correction.factor.value() == 1.0 {
            Self::Offset(offset)
        } else if largest == path.msg.max() && corrections.pieces() <= Self::MOST_PIECES {
            Self::Tabled(corrections)
        } else {
            Self::Multiplied(Constant::new(simd, correction.factor, false), path.rounding, offset)
        }
    }

    #[inline(always)]
    fn magnitudes(&self, zero: T::Vector, Found { min1, min2, rest, .. }: Found<T::Vector>) -> [T::Vector; 2] {
        match self {
            Self::Offset(offset) => [less::<S, T>(min1, *offset), less::<S, T>(min2, *offset)],
            Self::Tabled(table) => [table.get(min1), table.get(min2)],
            Self::Multiplied(factor, rounding, offset) => [
                less::<S, T>(factor.round(*rounding, min1, zero).1, *offset),
                less::<S, T>(factor.round(*rounding, min2, zero).1, *offset),
            ],
            Self::Phi(terms, limits) => {
                let all = min1.simd_eq(min2).select(rest, plus::<S, T>(rest, terms.get(min1)));
                let [others, weakest] = [min1.min(limits.get(all)), min2.min(limits.get(rest))];
                if size_of::<T>() == 1 {
                    return [others, weakest];
                }
                // A sum of 0 sets no limit, but a wide minimum can be above every byte.
                [all.simd_eq(zero).select(min1, others), rest.simd_eq(zero).select(min2, weakest)]
            }
        }
    }
}

/// The difference of two unsigned values, or 0.
#[inline(always)]
fn less<S: Simd, T: Integer<S>>(a: T::Vector, b: T::Vector) -> T::Vector {
    a.cast_unsigned().saturating_sub(b.cast_unsigned()).bitcast()
}

/// The sum of two unsigned values, saturated.
#[inline(always)]
fn plus<S: Simd, T: Integer<S>>(a: T::Vector, b: T::Vector) -> T::Vector {
    a.cast_unsigned().saturating_add(b.cast_unsigned()).bitcast()
}

/// Rescue's second phase, in the lanes that have reached it.
#[derive(Clone, Copy)]
pub(super) struct SecondPhase<M> {
    pub lanes: M,
    pub gain: Gain,
    pub has_bias: bool,
}

/// Min-sum and rescue. An edge keeps `r`, and its scratch word is the new `q`.
pub(super) struct MinSum<'a, S: Simd, T: Integer<S>> {
    pub replies: &'a Replies<S, T>,
    /// `P`, with the phi rule.
    pub terms: Option<&'a Table<S, T>>,
    pub second: Option<SecondPhase<Mask<S, T>>>,
}

impl<S: Simd, T: Integer<S>> Rule<S, T> for MinSum<'_, S, T> {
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
            Some(SecondPhase { lanes, gain, .. }) => lanes.select(common.signed(T::amplify(s.abs(), gain), s), s),
            None => s,
        };
        // The minima start at the message limit, so they saturate `q` for free.
        let q = s.saturating_sub(*edge.kept & common.stale);
        *edge.scratch = q;
        let saturated = q.simd_gt(common.msg_max) | q.simd_lt(common.zero - common.msg_max);
        Message { q, magnitude: q.abs(), saturated }
    }

    #[inline(always)]
    fn add_to_rest(&self, rest: T::Vector, magnitude: T::Vector) -> T::Vector {
        match self.terms {
            Some(terms) => plus::<S, T>(rest, terms.get(magnitude)),
            None => rest,
        }
    }

    #[inline(always)]
    fn magnitudes(&self, common: &Common<S, T>, found: Found<T::Vector>) -> [T::Vector; 2] {
        let [others, weakest] = self.replies.magnitudes(common.zero, found);
        let Some(SecondPhase { lanes, has_bias, .. }) = self.second else { return [others, weakest] };
        let Found { mut min1, mut min2, signs, .. } = found;
        if has_bias {
            let holds = signs.simd_ge(common.zero) & min1.simd_gt(common.zero);
            (min1, min2) = (holds.select(min1 >> 1u32, min1), holds.select(min2 >> 1u32, min2));
        }
        [lanes.select(min1, others), lanes.select(min2, weakest)]
    }

    #[inline(always)]
    fn write(&self, common: &Common<S, T>, check: Check<T::Vector>, edge: Edge<'_, T::Vector>) -> T::Vector {
        let r = common.reply(check, *edge.scratch);
        r - (std::mem::replace(edge.kept, r) & common.stale)
    }
}
