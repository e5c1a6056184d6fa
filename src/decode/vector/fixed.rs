//! One layered pass of the fixed-point core, in integer lanes.

use super::integer::{Integer, Mask};
use super::lanes::{Kernel, Pass};
use super::rules::{Check, Common, Dmbp, Edge, Message, MinSum, Rule};
use super::runs::{self, Run};
use crate::arith::Rounding;
use crate::code::Code;
use crate::decode::batch::Clips;
use crate::decode::datapath::{self, Datapath};
use fearless_simd::prelude::*;

pub(super) struct FixedKernel<S: Simd, T: Integer<S>> {
    simd: S,
    code: Code,
    path: Datapath,
    runs: Vec<Run>,
    /// The words of each [`Edge`]. Only the edges of the current run have the second.
    kept: Vec<T::Vector>,
    scratch: Vec<T::Vector>,
    checks: Vec<Check<T::Vector>>,
}

/// The adder of the sums.
struct Adder<S: Simd, T: Integer<S>> {
    lowest: T::Vector,
    highest: T::Vector,
    /// Whether a lane can hold more than the largest sum.
    has_headroom: bool,
}

impl<S: Simd, T: Integer<S>> Adder<S, T> {
    /// Returns the lanes that saturate.
    #[inline(always)]
    fn add(&self, s: &mut T::Vector, delta: T::Vector) -> Mask<S, T> {
        let old = *s;
        let mut new = old.saturating_add(delta).max(self.lowest);
        if self.has_headroom {
            new = new.min(self.highest);
        }
        *s = new;
        new.simd_ne(old + delta)
    }
}

/// How many of the `counted` lanes are in a mask.
#[inline(always)]
fn count<S: Simd, T: Integer<S>>(mask: Mask<S, T>, counted: u64) -> u64 {
    (mask.to_bitmask() & counted).count_ones().into()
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

    /// Each caller gets loops of its own, in which whatever is constant in its `rule` costs nothing. So does the
    /// counting of saturations, where no lane asks for it.
    #[inline(always)]
    fn pass_with<R: Rule<S, T>>(&mut self, pass: Pass<'_, T::Vector>, rule: impl FnOnce() -> R) -> Clips {
        let (simd, counted) = (self.simd, pass.counted);
        simd.vectorize(
            #[inline(always)]
            || if counted == 0 { self.update(pass, &rule(), 0) } else { self.update(pass, &rule(), counted) },
        )
    }

    #[inline(always)]
    fn update(&mut self, pass: Pass<'_, T::Vector>, rule: &impl Rule<S, T>, counted: u64) -> Clips {
        let (simd, graph, Pass { s, l, fresh, .. }) = (self.simd, self.code.graph(), pass);
        let l = &l[..s.len()];
        let (zero, msg_max) = (T::splat(simd, 0), T::splat(simd, self.path.msg.max()));
        let common = &Common::<S, T> {
            zero,
            msg_max,
            fresh: Mask::<S, T>::from_bitmask(simd, fresh),
            stale: Mask::<S, T>::from_bitmask(simd, std::hint::black_box(!fresh)),
        };
        let adder = Adder::<S, T> {
            lowest: T::splat(simd, -self.path.sum.max()),
            highest: T::splat(simd, self.path.sum.max()),
            has_headroom: self.path.sum.bits() < 8 * size_of::<T>() as u32,
        };
        let mut clips = Clips::default();

        for Run { checks: run, held } in &self.runs {
            let all = graph.edges_of_all(run);
            let bits = &graph.edge_bits()[all.clone()];
            let kept = &mut self.kept[all.clone()];
            let scratch = &mut self.scratch[..all.len()];
            let checks = &mut self.checks[run.clone()];
            let degree = graph.edges_of(run.start).len();
            for (i, check) in checks.iter_mut().enumerate() {
                let edges = i * degree..(i + 1) * degree;
                let reply1 = common.fresh.select(zero, check.reply1);
                let reply2 = common.fresh.select(zero, check.reply2);
                let old = Check { min1: check.min1, reply1, reply2 };
                // Magnitudes are unsigned, since that of the lane's most negative value has the top bit set.
                let mut min1 = msg_max.cast_unsigned();
                let mut min2 = msg_max.cast_unsigned();
                let mut signs = zero;
                for ((&bit, kept), scratch) in
                    bits[edges.clone()].iter().zip(&mut kept[edges.clone()]).zip(&mut scratch[edges])
                {
                    let Message { q, magnitude, saturated } =
                        rule.read(common, old, s[bit as usize], l[bit as usize], Edge { kept, scratch });
                    clips.message += count::<S, T>(saturated, counted);
                    min2 = min2.min(min1.max(magnitude.cast_unsigned()));
                    min1 = min1.min(magnitude.cast_unsigned());
                    signs ^= q;
                }
                let (min1, min2) = (min1.bitcast(), min2.bitcast());
                let reply1 = common.signed(rule.magnitude(common, min1), signs);
                let reply2 = common.signed(rule.magnitude(common, min2), signs);
                *check = Check { min1, reply1, reply2 };
            }
            if let [check] = *checks {
                for ((&bit, kept), scratch) in bits.iter().zip(kept).zip(scratch) {
                    let delta = rule.write(common, check, Edge { kept, scratch });
                    clips.sum += count::<S, T>(adder.add(&mut s[bit as usize], delta), counted);
                }
            } else {
                for circulant in 0..degree {
                    for (i, &check) in checks.iter().enumerate() {
                        let at = i * degree + circulant;
                        let delta = rule.write(common, check, Edge { kept: &mut kept[at], scratch: &mut scratch[at] });
                        clips.sum += count::<S, T>(adder.add(&mut s[bits[at] as usize], delta), counted);
                    }
                }
            }
            for &bit in held {
                s[bit as usize] = adder.highest;
            }
        }
        clips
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
        matches!(self.path.rule, datapath::Rule::Dmbp { .. })
    }

    fn is_symmetric(&self) -> bool {
        self.path.is_symmetric()
    }

    fn pass(&mut self, pass: Pass<'_, T::Vector>) -> Clips {
        let (simd, rounding) = (self.simd, self.path.rounding);
        match self.path.rule {
            datapath::Rule::Dmbp { z } if rounding == Rounding::HalfAway && z.value() < 0.5 => self.pass_with(
                pass,
                #[inline(always)]
                || Dmbp::usual(simd, z),
            ),
            datapath::Rule::Dmbp { z } => self.pass_with(
                pass,
                #[inline(always)]
                || Dmbp::new(simd, z, rounding),
            ),
            datapath::Rule::Rescue { correction, z, after } if pass.lanes_after(after) != 0 => {
                let lanes = pass.lanes_after(after);
                self.pass_with(
                    pass,
                    #[inline(always)]
                    || MinSum::new(simd, correction, rounding).with_second_phase(simd, lanes, z),
                )
            }
            datapath::Rule::MinSum(correction) | datapath::Rule::Rescue { correction, .. } => self.pass_with(
                pass,
                #[inline(always)]
                || MinSum::new(simd, correction, rounding),
            ),
        }
    }
}
