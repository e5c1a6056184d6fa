//! One step of Divide and Concur, in `f32` lanes.
//!
//! At beta = 1 a step takes a replica `r` to `r - P_D(r)` plus its bit's new belief. The kernel keeps the first part,
//! the *residue*, and adds the belief as the next pass reads it.

use super::lanes::{Kernel, Pass};
use super::sum_product::exp_of_negative;
use crate::code::Code;
use crate::decode::batch::Clips;
use crate::decode::divide_concur::{frame_key, mix};
use fearless_simd::prelude::*;

const SIGN: u32 = 1 << 31;

pub(super) struct DivideConcurKernel<S: Simd> {
    simd: S,
    code: Code,
    epsilon: f32,
    /// Of each edge's replica, and of each bit's replica in the energy constraint.
    residues: Vec<S::f32s>,
    energy_residues: Vec<S::f32s>,
    /// The sums of each bit's overshot replicas.
    next: Vec<S::f32s>,
    /// One check's nearest signs.
    signs: Vec<S::u32s>,
}

impl<S: Simd> DivideConcurKernel<S> {
    pub fn new(simd: S, code: &Code, epsilon: f64) -> Self {
        let zero = S::f32s::splat(simd, 0.0);
        Self {
            simd,
            code: code.clone(),
            epsilon: epsilon as f32,
            residues: vec![zero; code.edges()],
            energy_residues: vec![zero; code.n()],
            next: vec![zero; code.n()],
            signs: vec![zero.to_bits(); code.graph().max_check_degree()],
        }
    }

    #[inline(always)]
    fn project_energy(&mut self, s: &[S::f32s], l: &[S::f32s], fresh: S::mask32s) {
        let zero = S::f32s::splat(self.simd, 0.0);
        let mut excess = zero;
        let mut squares = zero;
        for (((&s, &l), &residue), r) in s.iter().zip(l).zip(&self.energy_residues).zip(&mut self.next) {
            *r = fresh.select(s, s + residue);
            excess += l.abs() * (1.0 + self.epsilon) - *r * l;
            squares += l * l;
        }
        let step = excess.max(zero) / squares.max(f32::MIN_POSITIVE);
        for ((&l, residue), r) in l.iter().zip(&mut self.energy_residues).zip(&mut self.next) {
            *residue = zero - l * step;
            *r -= *residue * 2.0;
        }
    }

    #[inline(always)]
    fn project_checks(&mut self, s: &[S::f32s], keys: S::u32s, fresh: S::mask32s) {
        let graph = self.code.graph();
        let one = S::f32s::splat(self.simd, 1.0);
        let word = |value| S::u32s::splat(self.simd, value);
        for check in 0..graph.m() {
            let (edges, bits) = (graph.edges_of(check), graph.bits_of(check));
            let residues = &mut self.residues[edges.clone()];
            let mut parity = word(0);
            let mut weakest = one * f32::MAX;
            let mut lowest_lot = word(0);
            let mut flipped = word(0);
            for ((edge, &bit), (r, sign)) in edges.clone().zip(bits).zip(residues.iter_mut().zip(&mut self.signs)) {
                *r = fresh.select(s[bit as usize], s[bit as usize] + *r);
                let lot = mix(keys, edge, word, |x| x >> 16u32);
                *sign = r.simd_eq(0.0).select(lot << 16u32, r.to_bits()) & SIGN;
                parity ^= *sign;
                let weaker = r.abs().simd_lt(weakest) | (r.abs().simd_eq(weakest) & lot.simd_lt(lowest_lot));
                weakest = weakest.min(r.abs());
                lowest_lot = weaker.select(lot, lowest_lot);
                flipped = weaker.select(word(edge as u32), flipped);
            }
            for ((edge, &bit), (r, &sign)) in edges.zip(bits).zip(residues.iter_mut().zip(&self.signs)) {
                let sign = flipped.simd_eq(edge as u32).select(sign ^ parity, sign);
                let projected = S::f32s::from_bits(one.to_bits() | sign);
                self.next[bit as usize] += projected * 2.0 - *r;
                *r -= projected;
            }
        }
    }
}

impl<S: Simd> Kernel<S> for DivideConcurKernel<S> {
    type Sample = f32;
    type Vector = S::f32s;
    const COIN_TIES: bool = true;

    #[inline(always)]
    fn starter(&self) -> impl Fn(S::f32s) -> (S::f32s, S::f32s) {
        #[inline(always)]
        |l| {
            // tanh(l / 2)
            let odds = exp_of_negative::<S>(l.abs().min(80.0));
            (((odds - 1.0) / (odds + 1.0)).copysign(l), l)
        }
    }

    fn pass(&mut self, Pass { s, l, fresh, occupants, .. }: Pass<'_, S::f32s>) -> Clips {
        let simd = self.simd;
        simd.vectorize(
            #[inline(always)]
            || {
                let fresh = S::mask32s::from_bitmask(simd, fresh);
                let keys =
                    S::u32s::from_fn(simd, |lane| frame_key(occupants[lane].coins, occupants[lane].iterations + 1));
                self.project_energy(s, l, fresh);
                self.project_checks(s, keys, fresh);
                for ((s, &sum), degree) in s.iter_mut().zip(&self.next).zip(self.code.graph().bit_degrees()) {
                    *s = sum / (degree + 1) as f32;
                }
            },
        );
        Clips::default()
    }
}
