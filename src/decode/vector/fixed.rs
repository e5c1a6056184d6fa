//! One layered pass of the fixed-point core, in integer lanes.

use super::integer::{Gain, Integer, Mask};
use super::lanes::{Kernel, Pass};
use super::rules::{Check, Common, Dmbp, Edge, Found, Message, MinSum, Replies, Rule, SecondPhase};
use super::runs::{self, Stretch};
use crate::arith::Rounding;
use crate::code::Code;
use crate::decode::batch::Clips;
use crate::decode::datapath::{self, Datapath};
use fearless_simd::prelude::*;
use std::sync::Arc;

pub(super) struct FixedKernel<S: Simd, T: Integer<S>> {
    simd: S,
    code: Code,
    path: Datapath,
    stretches: Vec<Stretch>,
    /// Unless the decoder is DMBP.
    replies: Option<Arc<Replies<S, T>>>,
    /// The words of each [`Edge`]. Only the edges of the current run have the second.
    kept: Vec<T::Vector>,
    scratch: Vec<T::Vector>,
    /// Every check for DMBP, and else those of the current run.
    checks: Vec<Check<T::Vector>>,
}

/// The adder of the sums.
struct Adder<S: Simd, T: Integer<S>> {
    lowest: T::Vector,
    highest: T::Vector,
}

impl<S: Simd, T: Integer<S>> Adder<S, T> {
    /// Returns the lanes that saturate.
    #[inline(always)]
    fn add(&self, s: &mut T::Vector, delta: T::Vector) -> Mask<S, T> {
        let old = *s;
        let new = old.saturating_add(delta).max(self.lowest).min(self.highest);
        *s = new;
        new.simd_ne(old + delta)
    }
}

/// One pass: its rule, its constants, and the saturations so far.
struct Work<'a, S: Simd, T: Integer<S>, R> {
    rule: &'a R,
    common: Common<S, T>,
    adder: Adder<S, T>,
    s: &'a mut [T::Vector],
    l: &'a [T::Vector],
    /// The lanes whose saturations are counted.
    counted: u64,
    clips: Clips,
}

impl<S: Simd, T: Integer<S>, R: Rule<S, T>> Work<'_, S, T, R> {
    #[inline(always)]
    fn count(&self, saturated: Mask<S, T>) -> u64 {
        (saturated.to_bitmask() & self.counted).count_ones().into()
    }

    /// Reads the edges of a check, and returns its new state.
    #[inline(always)]
    fn read(
        &mut self,
        old: Check<T::Vector>,
        bits: &[u32],
        kept: &mut [T::Vector],
        scratch: &mut [T::Vector],
    ) -> Check<T::Vector> {
        let Common { zero, msg_max, stale, .. } = self.common;
        let old = Check { reply1: old.reply1 & stale, reply2: old.reply2 & stale, ..old };
        // Magnitudes are unsigned, since that of the lane's most negative value has the top bit set.
        let (mut min1, mut min2) = (msg_max.cast_unsigned(), msg_max.cast_unsigned());
        let (mut rest, mut signs) = (zero, zero);
        for ((&bit, kept), scratch) in bits.iter().zip(kept).zip(scratch) {
            let (s, l) = (self.s[bit as usize], self.l[bit as usize]);
            let Message { q, magnitude, saturated } = self.rule.read(&self.common, old, s, l, Edge { kept, scratch });
            self.clips.message += self.count(saturated);
            let larger = min1.max(magnitude.cast_unsigned());
            rest = self.rule.add_to_rest(rest, larger.bitcast());
            min2 = min2.min(larger);
            min1 = min1.min(magnitude.cast_unsigned());
            signs ^= q;
        }
        let (min1, min2) = (min1.bitcast(), min2.bitcast());
        let [others, weakest] = self.rule.magnitudes(&self.common, Found { min1, min2, rest, signs });
        Check { min1, reply1: self.common.signed(others, signs), reply2: self.common.signed(weakest, signs) }
    }

    #[inline(always)]
    fn write(&mut self, check: Check<T::Vector>, bit: u32, edge: Edge<'_, T::Vector>) {
        let delta = self.rule.write(&self.common, check, edge);
        let saturated = self.adder.add(&mut self.s[bit as usize], delta);
        self.clips.sum += self.count(saturated);
    }
}

impl<S: Simd, T: Integer<S>> FixedKernel<S, T> {
    pub fn new(simd: S, code: &Code, path: Datapath, held: &[u32]) -> Self {
        let zero = T::splat(simd, 0);
        let runs = runs::layered(code, held);
        let longest = runs::longest(code, &runs);
        let (replies, checks) = match path.rule {
            datapath::Rule::Dmbp { .. } => (None, code.m()),
            datapath::Rule::MinSum(correction) | datapath::Rule::Rescue { correction, .. } => {
                (Some(Arc::new(Replies::new(simd, &path, correction))), code.circulant_size())
            }
        };
        Self {
            simd,
            code: code.clone(),
            path,
            stretches: runs::stretches(code, runs),
            replies,
            kept: vec![zero; code.edges()],
            scratch: vec![zero; longest],
            checks: vec![Check { min1: zero, reply1: zero, reply2: zero }; checks],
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
    fn update<R: Rule<S, T>>(&mut self, pass: Pass<'_, T::Vector>, rule: &R, counted: u64) -> Clips {
        let (simd, graph, Pass { s, l, fresh, .. }) = (self.simd, self.code.graph(), pass);
        let (zero, fresh) = (T::splat(simd, 0), Mask::<S, T>::from_bitmask(simd, fresh));
        // Hidden from the optimizer, which would turn each AND with it back into a slower blend.
        let stale = std::hint::black_box(fresh.select(zero, T::splat(simd, -1)));
        let common = Common::<S, T> { zero, msg_max: T::splat(simd, self.path.msg.max()), fresh, stale };
        let adder = Adder::<S, T> {
            lowest: T::splat(simd, -self.path.sum.max()),
            highest: T::splat(simd, self.path.sum.max()),
        };
        let mut work = Work { rule, common, adder, l: &l[..s.len()], s, counted, clips: Clips::default() };
        let none = Check { min1: zero, reply1: zero, reply2: zero };

        for &Stretch { ref checks, checks_in_run, grid, ref held } in &self.stretches {
            let (edges, edges_in_run) = (graph.edges_of_all(checks), grid.edges_of(checks_in_run - 1).end);
            let bits = graph.edge_bits()[edges.clone()].chunks_exact(edges_in_run);
            let runs = bits.zip(self.kept[edges].chunks_exact_mut(edges_in_run));
            let (scratch, stored) = (&mut self.scratch[..edges_in_run], &mut self.checks[..]);
            if checks_in_run == 1 {
                for (number, (bits, kept)) in checks.clone().zip(runs) {
                    let check = work.read(if R::READS_OLD_CHECK { stored[number] } else { none }, bits, kept, scratch);
                    if R::READS_OLD_CHECK {
                        stored[number] = check;
                    }
                    for ((&bit, kept), scratch) in bits.iter().zip(kept).zip(&mut *scratch) {
                        work.write(check, bit, Edge { kept, scratch });
                    }
                }
            } else {
                for (first, (bits, kept)) in checks.clone().step_by(checks_in_run).zip(runs) {
                    let checks = &mut stored[if R::READS_OLD_CHECK { first } else { 0 }..][..checks_in_run];
                    for (i, check) in checks.iter_mut().enumerate() {
                        let edges = grid.edges_of(i);
                        *check = work.read(*check, &bits[edges.clone()], &mut kept[edges.clone()], &mut scratch[edges]);
                    }
                    for circulant in 0..grid.degree {
                        for (i, &check) in checks.iter().enumerate() {
                            let Some(at) = grid.edge(i, circulant) else { continue };
                            work.write(check, bits[at], Edge { kept: &mut kept[at], scratch: &mut scratch[at] });
                        }
                    }
                }
            }
            for &bit in held {
                work.s[bit as usize] = work.adder.highest;
            }
        }
        work.clips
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
        let second = match self.path.rule {
            datapath::Rule::Dmbp { z } if rounding == Rounding::HalfAway && z.value() < 0.5 => {
                return self.pass_with(
                    pass,
                    #[inline(always)]
                    || Dmbp::usual(simd, z),
                );
            }
            datapath::Rule::Dmbp { z } => {
                return self.pass_with(
                    pass,
                    #[inline(always)]
                    || Dmbp::new(simd, z, rounding),
                );
            }
            datapath::Rule::Rescue { z, after, .. } if pass.lanes_after(after) != 0 => Some(SecondPhase {
                lanes: Mask::<S, T>::from_bitmask(simd, pass.lanes_after(after)),
                gain: Gain::new(z, rounding),
                has_bias: self.path.has_bias(),
            }),
            datapath::Rule::MinSum(_) | datapath::Rule::Rescue { .. } => None,
        };
        let replies = self.replies.clone().expect("min-sum and rescue have replies");
        let replies = &*replies;
        let terms = if let Replies::Phi(terms, _) = replies { Some(terms) } else { None };
        match (terms, second) {
            (None, None) => self.pass_with(
                pass,
                #[inline(always)]
                || MinSum { replies, terms: None, second: None },
            ),
            (Some(terms), None) => self.pass_with(
                pass,
                #[inline(always)]
                || MinSum { replies, terms: Some(terms), second: None },
            ),
            (_, Some(second)) => self.pass_with(
                pass,
                #[inline(always)]
                || MinSum { replies, terms, second: Some(second) },
            ),
        }
    }
}
