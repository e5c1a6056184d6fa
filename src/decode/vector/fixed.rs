//! One layered pass of the fixed-point core, in integer lanes.

use super::integer::{Constant, Gain, Integer, Mask};
use super::lanes::{Kernel, Pass};
use super::runs::{self, Run};
use crate::arith::Rounding;
use crate::code::Code;
use crate::decode::batch::Clips;
use crate::decode::datapath::{Datapath, Rule};
use fearless_simd::prelude::*;

/// A check's state, with its parity and any min-sum scaling already applied to the replies.
#[derive(Clone, Copy)]
struct Check<V> {
    min1: V,
    /// The reply to a positive message that is not the smallest.
    reply1: V,
    /// The reply to a positive message that is the smallest.
    reply2: V,
}

pub(super) struct FixedKernel<S: Simd, T: Integer<S>> {
    simd: S,
    code: Code,
    path: Datapath,
    runs: Vec<Run>,
    /// What each edge keeps between passes: `q` for DMBP, and `r` for min-sum.
    kept: Vec<T::Vector>,
    /// The other of the two, for the edges of the current run: DMBP's old `r`, or min-sum's new `q`.
    scratch: Vec<T::Vector>,
    checks: Vec<Check<T::Vector>>,
}

/// The datapath in lanes.
struct Unit<S: Simd, T: Integer<S>, const DMBP: bool> {
    /// Z, or min-sum's factor.
    constant: Constant<S, T>,
    offset: T::Vector,
    /// The lanes in rescue's second phase, if there are any, and their gain.
    second: Option<(Mask<S, T>, Gain)>,
    zero: T::Vector,
    msg_max: T::Vector,
    sum_max: T::Vector,
    rounding: Rounding,
    fresh: Mask<S, T>,
    /// The other lanes. With this mask, a subtraction of the old reply takes one instruction.
    stale: Mask<S, T>,
    /// Whether a lane can hold more than the largest sum.
    has_headroom: bool,
    /// The lanes whose saturations are counted.
    counted: u64,
    clips: Clips,
}

impl<S: Simd, T: Integer<S>, const DMBP: bool> Unit<S, T, DMBP> {
    #[inline(always)]
    fn reply(&self, check: Check<T::Vector>, q: T::Vector) -> T::Vector {
        let reply = q.abs().simd_eq(check.min1).select(check.reply2, check.reply1);
        q.simd_lt(self.zero).select(self.zero - reply, reply)
    }

    #[inline(always)]
    fn count(&self, saturated: Mask<S, T>) -> u64 {
        (saturated.to_bitmask() & self.counted).count_ones().into()
    }

    /// The first half of an edge's update. Returns the new `q` and its magnitude.
    #[inline(always)]
    fn message(
        &mut self,
        old: Check<T::Vector>,
        s: T::Vector,
        l: T::Vector,
        kept: &mut T::Vector,
        scratch: &mut T::Vector,
    ) -> [T::Vector; 2] {
        let Self { zero, msg_max, .. } = *self;
        if DMBP {
            let q = self.fresh.select(l, *kept);
            let r = self.reply(old, q);
            let (negative, raw) = self.constant.round(self.rounding, s, q - r);
            self.clips.message += self.count(raw.simd_gt(msg_max));
            let magnitude = raw.min(msg_max);
            let q = negative.select(zero - magnitude, magnitude);
            (*kept, *scratch) = (q, r);
            [q, magnitude]
        } else {
            let s = match self.second {
                Some((lanes, gain)) => {
                    let scaled = T::amplify(s.abs(), gain);
                    lanes.select(s.simd_lt(zero).select(zero - scaled, scaled), s)
                }
                None => s,
            };
            // The minima start at the message limit, so they saturate `q` for free.
            let q = self.stale.select(s.saturating_sub(*kept), s);
            self.clips.message += self.count(q.simd_gt(msg_max) | q.simd_lt(zero - msg_max));
            *scratch = q;
            [q, q.abs()]
        }
    }

    /// The second half.
    #[inline(always)]
    fn sum(&mut self, check: Check<T::Vector>, s: &mut T::Vector, kept: &mut T::Vector, scratch: T::Vector) {
        let (old, difference) = if DMBP {
            (*s, self.reply(check, *kept) - scratch)
        } else {
            let r = self.reply(check, scratch);
            let difference = self.stale.select(r - *kept, r);
            *kept = r;
            (*s, difference)
        };
        let mut new = old.saturating_add(difference).max(self.zero - self.sum_max);
        if self.has_headroom {
            new = new.min(self.sum_max);
        }
        self.clips.sum += self.count(new.simd_ne(old + difference));
        *s = new;
    }

    /// The reply of a given magnitude, whose sign is that of `signs`.
    #[inline(always)]
    fn signed_reply(&self, magnitude: T::Vector, signs: T::Vector) -> T::Vector {
        let zero = self.zero;
        let reply = if DMBP {
            magnitude
        } else {
            let corrected = (self.constant.round(self.rounding, magnitude, zero).1 - self.offset).max(zero);
            match self.second {
                Some((lanes, _)) => lanes.select(magnitude, corrected),
                None => corrected,
            }
        };
        signs.simd_lt(zero).select(zero - reply, reply)
    }
}

impl<S: Simd, T: Integer<S>> FixedKernel<S, T> {
    pub fn new(simd: S, code: &Code, path: Datapath, held: &[u32]) -> Self {
        let zero = T::splat(simd, 0);
        let runs = runs::layered(code, held);
        let longest = runs::longest(code, &runs);
        Self {
            simd,
            code: code.clone(),
            path,
            runs,
            kept: vec![zero; code.edges()],
            scratch: vec![zero; longest],
            checks: vec![Check { min1: zero, reply1: zero, reply2: zero }; code.m()],
        }
    }

    /// With `USUAL`, the rounding is half away from zero and Z is below 1/2. `counted` and `second` are apart from the
    /// rest of the pass so that a caller can make them constants.
    #[inline(always)]
    fn update<const DMBP: bool, const USUAL: bool>(
        &mut self,
        pass: Pass<'_, T::Vector>,
        counted: u64,
        second: Option<(u64, Gain)>,
    ) -> Clips {
        let (simd, graph, Pass { s, l, fresh, .. }) = (self.simd, self.code.graph(), pass);
        let l = &l[..s.len()];
        let (constant, offset) = match self.path.rule {
            Rule::Dmbp { z } => (z, 0),
            Rule::MinSum(correction) | Rule::Rescue { correction, .. } => (correction.factor, correction.offset),
        };
        let (zero, msg_max) = (T::splat(simd, 0), T::splat(simd, self.path.msg.max()));
        let mut unit = Unit::<S, T, DMBP> {
            constant: Constant::new(simd, constant, USUAL),
            offset: T::splat(simd, offset.into()),
            second: second.map(
                #[inline(always)]
                |(lanes, gain)| (Mask::<S, T>::from_bitmask(simd, lanes), gain),
            ),
            zero,
            msg_max,
            sum_max: T::splat(simd, self.path.sum.max()),
            rounding: if USUAL { Rounding::HalfAway } else { self.path.rounding },
            fresh: Mask::<S, T>::from_bitmask(simd, fresh),
            stale: Mask::<S, T>::from_bitmask(simd, std::hint::black_box(!fresh)),
            has_headroom: self.path.sum.bits() < 8 * size_of::<T>() as u32,
            counted,
            clips: Clips::default(),
        };

        for Run { checks: run, held } in &self.runs {
            let all = graph.edges_of_all(run);
            let bits = &graph.edge_bits()[all.clone()];
            let kept = &mut self.kept[all.clone()];
            let scratch = &mut self.scratch[..all.len()];
            let checks = &mut self.checks[run.clone()];
            let degree = graph.edges_of(run.start).len();
            for (i, check) in checks.iter_mut().enumerate() {
                let edges = i * degree..(i + 1) * degree;
                let reply1 = unit.fresh.select(zero, check.reply1);
                let reply2 = unit.fresh.select(zero, check.reply2);
                let old = Check { min1: check.min1, reply1, reply2 };
                // Magnitudes are unsigned, since that of the lane's most negative value has the top bit set.
                let mut min1 = msg_max.cast_unsigned();
                let mut min2 = msg_max.cast_unsigned();
                let mut signs = zero;
                for ((&bit, kept), scratch) in
                    bits[edges.clone()].iter().zip(&mut kept[edges.clone()]).zip(&mut scratch[edges])
                {
                    let [q, magnitude] = unit.message(old, s[bit as usize], l[bit as usize], kept, scratch);
                    min2 = min2.min(min1.max(magnitude.cast_unsigned()));
                    min1 = min1.min(magnitude.cast_unsigned());
                    signs ^= q;
                }
                let (min1, min2) = (min1.bitcast(), min2.bitcast());
                *check = Check { min1, reply1: unit.signed_reply(min1, signs), reply2: unit.signed_reply(min2, signs) };
            }
            if let [check] = *checks {
                for ((&bit, kept), &scratch) in bits.iter().zip(kept).zip(&*scratch) {
                    unit.sum(check, &mut s[bit as usize], kept, scratch);
                }
            } else {
                for circulant in 0..degree {
                    for (i, &check) in checks.iter().enumerate() {
                        let edge = i * degree + circulant;
                        unit.sum(check, &mut s[bits[edge] as usize], &mut kept[edge], scratch[edge]);
                    }
                }
            }
            for &bit in held {
                s[bit as usize] = unit.sum_max;
            }
        }
        unit.clips
    }
}

impl<S: Simd, T: Integer<S>> Kernel<S> for FixedKernel<S, T> {
    type Sample = T;
    type Vector = T::Vector;
    const COIN_TIES: bool = false;

    #[inline(always)]
    fn starter(&self) -> impl Fn(T::Vector) -> (T::Vector, T::Vector) {
        let sum = T::splat(self.simd, self.path.sum.max());
        let msg = T::splat(self.simd, self.path.msg.max());
        let (zero, shift) = (T::splat(self.simd, 0), self.path.input_shift);
        let fits = shift == 0 && self.path.llr.max() <= self.path.sum.max().min(self.path.msg.max());
        #[inline(always)]
        move |input| {
            if fits {
                return (input, input);
            }
            let l = input << shift;
            (l.min(sum).max(zero - sum), l.min(msg).max(zero - msg))
        }
    }

    #[inline(always)]
    fn reads_first_messages(&self) -> bool {
        matches!(self.path.rule, Rule::Dmbp { .. })
    }

    fn is_symmetric(&self) -> bool {
        self.path.is_symmetric()
    }

    fn pass(&mut self, pass: Pass<'_, T::Vector>) -> Clips {
        let (simd, counted) = (self.simd, pass.counted);
        macro_rules! update {
            ($dmbp:literal, $usual:literal, $counted:expr, $second:expr) => {
                simd.vectorize(
                    #[inline(always)]
                    || self.update::<$dmbp, $usual>(pass, $counted, $second),
                )
            };
        }
        if let Rule::Rescue { z, after, .. } = self.path.rule {
            let second = (pass.lanes_after(after), Gain::new(z, self.path.rounding));
            match (second.0, counted) {
                (0, _) => {}
                (_, 0) => return update!(false, false, 0, Some(second)),
                _ => return update!(false, false, counted, Some(second)),
            }
        }
        // The common cases get loops of their own, with no branch and no counting in them.
        match (self.path.rule, self.path.rounding, counted) {
            (Rule::Dmbp { z }, Rounding::HalfAway, 0) if z.value() < 0.5 => update!(true, true, 0, None),
            (Rule::Dmbp { .. }, _, 0) => update!(true, false, 0, None),
            (Rule::Dmbp { .. }, ..) => update!(true, false, counted, None),
            (Rule::MinSum(_) | Rule::Rescue { .. }, _, 0) => update!(false, false, 0, None),
            (Rule::MinSum(_) | Rule::Rescue { .. }, ..) => update!(false, false, counted, None),
        }
    }
}
