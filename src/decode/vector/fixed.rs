//! One layered pass of the fixed-point core, in integer lanes.

use super::integer::{Constant, Integer, Mask, Tally};
use super::lanes::{Kernel, Pass};
use crate::arith::Rounding;
use crate::code::Code;
use crate::decode::batch::Clips;
use crate::decode::datapath::{Datapath, Rule};
use fearless_simd::prelude::*;
use std::ops::Range;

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
    runs: Vec<Range<usize>>,
    q: Vec<T::Vector>,
    checks: Vec<Check<T::Vector>>,
    /// The previous replies of the checks in the current run.
    r: Vec<T::Vector>,
}

/// The datapath in lanes. It counts the saturations of the lanes that hold a frame.
struct Unit<S: Simd, T: Integer<S>, const DMBP: bool> {
    /// Z, or min-sum's factor.
    constant: Constant<S, T>,
    offset: T::Vector,
    zero: T::Vector,
    msg_max: T::Vector,
    sum_max: T::Vector,
    rounding: Rounding,
    message_clips: Tally<S, T>,
    sum_clips: Tally<S, T>,
}

impl<S: Simd, T: Integer<S>, const DMBP: bool> Unit<S, T, DMBP> {
    #[inline(always)]
    fn reply(&self, check: Check<T::Vector>, q: T::Vector) -> T::Vector {
        let reply = q.abs().simd_eq(check.min1).select(check.reply2, check.reply1);
        q.simd_lt(self.zero).select(self.zero - reply, reply)
    }

    /// The new message and its magnitude.
    #[inline(always)]
    fn message(&mut self, s: T::Vector, q: T::Vector, r: T::Vector) -> (T::Vector, T::Vector) {
        if DMBP {
            let (negative, raw) = self.constant.round(self.rounding, s, q - r);
            self.message_clips.count(raw.simd_gt(self.msg_max));
            let magnitude = raw.min(self.msg_max);
            (negative.select(self.zero - magnitude, magnitude), magnitude)
        } else {
            let raw = s.saturating_sub(r);
            let q = raw.min(self.msg_max).max(self.zero - self.msg_max);
            self.message_clips.count(q.simd_ne(raw));
            (q, q.abs())
        }
    }

    #[inline(always)]
    fn sum(&mut self, s: T::Vector, difference: T::Vector) -> T::Vector {
        let new = s.saturating_add(difference).min(self.sum_max).max(self.zero - self.sum_max);
        self.sum_clips.count(new.simd_ne(s + difference));
        new
    }

    /// The reply of a given magnitude, whose sign is that of `signs`.
    #[inline(always)]
    fn signed_reply(&self, magnitude: T::Vector, signs: T::Vector) -> T::Vector {
        let zero = self.zero;
        let reply = if DMBP {
            magnitude
        } else {
            (self.constant.round(self.rounding, magnitude, zero).1 - self.offset).max(zero)
        };
        signs.simd_lt(zero).select(zero - reply, reply)
    }
}

impl<S: Simd, T: Integer<S>> FixedKernel<S, T> {
    pub fn new(simd: S, code: &Code, path: Datapath) -> Self {
        let zero = T::splat(simd, 0);
        let runs = super::check_runs(code);
        let longest = runs.iter().map(|run| code.graph().edges_of_all(run).len()).max().unwrap_or(0);
        Self {
            simd,
            code: code.clone(),
            path,
            runs,
            q: vec![zero; code.edges()],
            checks: vec![Check { min1: zero, reply1: zero, reply2: zero }; code.m()],
            r: vec![zero; longest],
        }
    }

    #[inline(always)]
    fn update<const DMBP: bool>(&mut self, pass: Pass<'_, T::Vector>, rounding: Rounding) -> Clips {
        let (simd, graph, Pass { s, l, fresh, active }) = (self.simd, self.code.graph(), pass);
        let l = &l[..s.len()];
        let (constant, offset) = match self.path.rule {
            Rule::Dmbp { z } => (z, 0),
            Rule::MinSum { factor, offset } => (factor, offset),
        };
        let (zero, msg_max) = (T::splat(simd, 0), T::splat(simd, self.path.msg.max()));
        let mut unit = Unit::<S, T, DMBP> {
            constant: Constant::new(simd, constant),
            offset: T::splat(simd, offset.into()),
            zero,
            msg_max,
            sum_max: T::splat(simd, self.path.sum.max()),
            rounding,
            message_clips: Tally::new(simd, active),
            sum_clips: Tally::new(simd, active),
        };
        let fresh = Mask::<S, T>::from_bitmask(simd, fresh);

        let piece = Tally::<S, T>::CAPACITY;

        for run in &self.runs {
            let all = graph.edges_of_all(run);
            let (bits, q, r) = (&graph.edge_bits()[all.clone()], &mut self.q[all.clone()], &mut self.r[..all.len()]);
            let checks = &mut self.checks[run.clone()];
            let degree = graph.edges_of(run.start).len();
            for (i, check) in checks.iter_mut().enumerate() {
                let edges = i * degree..(i + 1) * degree;
                let (reply1, reply2) = (fresh.select(zero, check.reply1), fresh.select(zero, check.reply2));
                let old = Check { min1: check.min1, reply1, reply2 };
                let (mut min1, mut min2, mut signs) = (msg_max, msg_max, zero);
                // Two short loops overlap better in the processor than one long one.
                let (bits, q, r) = (&bits[edges.clone()], &mut q[edges.clone()], &mut r[edges]);
                for ((&bit, q), r) in bits.iter().zip(&mut *q).zip(&mut *r) {
                    // Min-sum needs the old message only for the old reply, which is 0 in a fresh lane.
                    if DMBP {
                        *q = fresh.select(l[bit as usize], *q);
                    }
                    *r = unit.reply(old, *q);
                }
                for ((bits, q), r) in bits.chunks(piece).zip(q.chunks_mut(piece)).zip(r.chunks(piece)) {
                    unit.message_clips.reserve(bits.len());
                    for ((&bit, q), &r) in bits.iter().zip(q).zip(r) {
                        let (q_new, magnitude) = unit.message(s[bit as usize], *q, r);
                        min2 = min2.min(min1.max(magnitude));
                        min1 = min1.min(magnitude);
                        signs ^= q_new;
                        *q = q_new;
                    }
                }
                *check = Check { min1, reply1: unit.signed_reply(min1, signs), reply2: unit.signed_reply(min2, signs) };
            }
            if let [check] = *checks {
                for ((bits, q), r) in bits.chunks(piece).zip(q.chunks(piece)).zip(r.chunks(piece)) {
                    unit.sum_clips.reserve(bits.len());
                    for ((&bit, &q), &r) in bits.iter().zip(q).zip(r) {
                        s[bit as usize] = unit.sum(s[bit as usize], unit.reply(check, q) - r);
                    }
                }
            } else {
                for circulant in 0..degree {
                    for (i, &check) in checks.iter().enumerate() {
                        let edge = i * degree + circulant;
                        let s = &mut s[bits[edge] as usize];
                        unit.sum_clips.reserve(1);
                        *s = unit.sum(*s, unit.reply(check, q[edge]) - r[edge]);
                    }
                }
            }
        }
        Clips { message: unit.message_clips.total(), sum: unit.sum_clips.total(), updates: 0 }
    }
}

impl<S: Simd, T: Integer<S>> Kernel<S> for FixedKernel<S, T> {
    type Sample = T;
    type Vector = T::Vector;
    const COIN_TIES: bool = false;

    #[inline(always)]
    fn starter(&self) -> impl Fn(T::Vector) -> (T::Vector, T::Vector) {
        let (sum, msg) = (T::splat(self.simd, self.path.sum.max()), T::splat(self.simd, self.path.msg.max()));
        let zero = T::splat(self.simd, 0);
        #[inline(always)]
        move |input| (input.min(sum).max(zero - sum), input.min(msg).max(zero - msg))
    }

    fn pass(&mut self, pass: Pass<'_, T::Vector>) -> Clips {
        let (simd, rounding) = (self.simd, self.path.rounding);
        // The default rounding gets a loop of its own, with no branch in it.
        match (self.path.rule, rounding) {
            (Rule::Dmbp { .. }, Rounding::HalfAway) => simd.vectorize(
                #[inline(always)]
                || self.update::<true>(pass, Rounding::HalfAway),
            ),
            (Rule::Dmbp { .. }, _) => simd.vectorize(
                #[inline(always)]
                || self.update::<true>(pass, rounding),
            ),
            (Rule::MinSum { .. }, _) => simd.vectorize(
                #[inline(always)]
                || self.update::<false>(pass, rounding),
            ),
        }
    }
}
