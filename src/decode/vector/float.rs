//! One pass of the floating-point reference, in `f32` lanes. No operation is fused or approximated by the hardware, so
//! every instruction set gives the same bits.

use super::lanes::{Kernel, Pass};
use super::sum_product::{self, Partial};
use crate::code::Code;
use crate::decode::batch::Clips;
use crate::decode::reference::{CERTAIN, Rules};
use crate::design::Escape;
use fearless_simd::prelude::*;
use std::ops::Range;

const SIGN: u32 = 1 << 31;

pub(super) struct FloatKernel<S: Simd> {
    simd: S,
    code: Code,
    rules: Rules,
    runs: Vec<Range<usize>>,
    q: Vec<S::f32s>,
    r: Vec<S::f32s>,
    /// The sums that a flooding pass is gathering.
    next: Vec<S::f32s>,
    /// One check's new replies, as magnitudes.
    magnitudes: Vec<S::f32s>,
    partials: Vec<Partial<S>>,
}

/// The rules as each lane has them in one pass.
struct Lanes<S: Simd> {
    rules: Rules,
    /// The lanes in their first iteration, and those in rescue's second phase.
    fresh: S::mask32s,
    second: S::mask32s,
    gain: S::f32s,
    factor: S::f32s,
    offset: S::f32s,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn new(simd: S, &rules: &Rules, pass: &Pass<'_, S::f32s>) -> Self {
        let (zero, one) = (S::f32s::splat(simd, 0.0), S::f32s::splat(simd, 1.0));
        let second = S::mask32s::from_bitmask(simd, rules.rescue.map_or(0, |rescue| pass.lanes_after(rescue.after)));
        Self {
            rules,
            fresh: S::mask32s::from_bitmask(simd, pass.fresh),
            second,
            gain: second.select(one * rules.rescue.map_or(1.0, |rescue| rescue.gain as f32), one),
            factor: second.select(one, one * rules.factor as f32),
            offset: second.select(zero, one * rules.offset as f32),
        }
    }
}

/// -1, 0 or +1.
#[inline(always)]
fn ternary<S: Simd>(simd: S, v: S::f32s) -> S::f32s {
    v.simd_eq(0.0).select(v, S::f32s::splat(simd, 1.0).copysign(v))
}

#[inline(always)]
fn limit<S: Simd>(v: S::f32s) -> S::f32s {
    v.min(CERTAIN as f32).max(-CERTAIN as f32)
}

impl<S: Simd> FloatKernel<S> {
    pub fn new(simd: S, code: &Code, rules: Rules) -> Self {
        let zeros = |count| vec![S::f32s::splat(simd, 0.0); count];
        let degree = code.graph().max_check_degree();
        let runs = if rules.layered {
            super::runs::layered(code, &[]).into_iter().map(|run| run.checks).collect()
        } else {
            (0..code.m()).map(|check| check..check + 1).collect()
        };
        Self {
            simd,
            code: code.clone(),
            rules,
            runs,
            q: zeros(code.edges()),
            r: zeros(code.edges()),
            next: zeros(if rules.layered { 0 } else { code.n() }),
            magnitudes: zeros(degree),
            partials: vec![Partial::empty(simd); degree],
        }
    }

    #[inline(always)]
    fn update<const LAYERED: bool>(&mut self, pass: Pass<'_, S::f32s>) {
        let lanes = Lanes::new(self.simd, &self.rules, &pass);
        let Pass { s, l, .. } = pass;
        let one = S::f32s::splat(self.simd, 1.0);
        let weight = lanes.fresh.select(one * self.rules.channel_weight(1) as f32, one);
        for (next, &l) in self.next.iter_mut().zip(l) {
            *next = l * weight;
        }
        for run in 0..self.runs.len() {
            let checks = self.runs[run].clone();
            self.update_messages::<LAYERED>(&lanes, &checks, s, l);
            for check in checks {
                self.update_replies::<LAYERED>(&lanes, check, s);
            }
        }
        if !LAYERED {
            s.copy_from_slice(&self.next);
        }
    }

    #[inline(always)]
    fn update_messages<const LAYERED: bool>(
        &mut self,
        lanes: &Lanes<S>,
        checks: &Range<usize>,
        s: &[S::f32s],
        l: &[S::f32s],
    ) {
        let (&Lanes { rules, fresh, gain, .. }, graph) = (lanes, self.code.graph());
        let (z, edges) = (rules.z.map(|z| z as f32), graph.edges_of_all(checks));
        let bits = &graph.edge_bits()[edges.clone()];
        for ((&bit, q), r) in bits.iter().zip(&mut self.q[edges.clone()]).zip(&mut self.r[edges]) {
            let s = s[bit as usize];
            let mut q_old = *q;
            if LAYERED {
                q_old = fresh.select(l[bit as usize], q_old);
                *r = fresh.select(S::f32s::splat(self.simd, 0.0), *r);
            }
            let q_new = match z {
                Some(z) => s * z - (*r - q_old) * 0.5,
                None if rules.ternary => ternary(self.simd, s - *r),
                None => s * gain - *r,
            };
            *q = if LAYERED { limit::<S>(q_new) } else { fresh.select(s, limit::<S>(q_new)) };
        }
    }

    /// Also adds the replies to the sums, or with flooding to the next ones.
    #[inline(always)]
    fn update_replies<const LAYERED: bool>(&mut self, lanes: &Lanes<S>, check: usize, s: &mut [S::f32s]) {
        let (&Lanes { rules, second, factor, offset, .. }, graph) = (lanes, self.code.graph());
        let (zero, one) = (S::f32s::splat(self.simd, 0.0), S::f32s::splat(self.simd, 1.0));
        let edges = graph.edges_of(check);
        let (q, r) = (&self.q[edges.clone()], &mut self.r[edges]);
        let (mut min1, mut min2, mut signs) = (one * CERTAIN as f32, one * CERTAIN as f32, zero.to_bits());
        for &q in q {
            min2 = min2.min(min1.max(q.abs()));
            min1 = min1.min(q.abs());
            signs ^= q.to_bits();
        }
        let magnitudes = &mut self.magnitudes[..q.len()];
        if rules.sum_product.is_some() {
            sum_product::magnitudes(self.simd, q, (min1, min2), &mut self.partials, magnitudes);
        }
        let factor = if rules.rescue.is_some_and(|rescue| rescue.escape == Escape::Bias) {
            let holds = (signs & SIGN).simd_eq(0) & min1.simd_gt(zero);
            (second & holds).select(one * 0.5, factor)
        } else {
            factor
        };
        let reply1 = (min1 * factor - offset).max(zero);
        let reply2 = (min2 * factor - offset).max(zero);
        for (((&bit, &q), r), &exact) in graph.bits_of(check).iter().zip(q).zip(r).zip(&*magnitudes) {
            let magnitude =
                if rules.sum_product.is_some() { exact } else { q.abs().simd_eq(min1).select(reply2, reply1) };
            let r_new = S::f32s::from_bits(magnitude.to_bits() ^ ((signs ^ q.to_bits()) & SIGN));
            if LAYERED {
                s[bit as usize] = s[bit as usize] - *r + r_new;
            } else {
                self.next[bit as usize] += r_new;
            }
            *r = r_new;
        }
    }
}

impl<S: Simd> Kernel<S> for FloatKernel<S> {
    type Sample = f32;
    type Vector = S::f32s;
    const COIN_TIES: bool = true;

    #[inline(always)]
    fn starter(&self) -> impl Fn(S::f32s) -> (S::f32s, S::f32s) {
        let simd = self.simd;
        let signs_only = self.rules.ternary;
        #[inline(always)]
        move |input| {
            let l = if signs_only { ternary(simd, input) } else { limit::<S>(input) };
            (l, l)
        }
    }

    fn pass(&mut self, pass: Pass<'_, S::f32s>) -> Clips {
        if self.rules.layered {
            self.simd.vectorize(
                #[inline(always)]
                || self.update::<true>(pass),
            );
        } else {
            self.simd.vectorize(
                #[inline(always)]
                || self.update::<false>(pass),
            );
        }
        Clips::default()
    }
}
