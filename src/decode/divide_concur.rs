//! The Divide and Concur decoder of section III of the paper.
//!
//! There is a replica for each edge, and after those one for each bit, which belongs to the energy constraint.

use super::decoder::{Decoder, Outcome, Sealed, check_frame, coins};
use super::difference_map::{DifferenceMap, Projections};
use super::reference::CERTAIN;
use crate::channel::{Stream, coin};
use crate::code::Code;
use crate::design::Design;
use crate::error::Result;
use std::num::Wrapping;
use std::ops::{Add, BitXor, Mul};

pub(super) struct DivideConcur {
    sets: Constraints,
    map: DifferenceMap,
    epsilon: f64,
    max_iter: u32,
    bits: Vec<bool>,
}

struct Constraints {
    code: Code,
    llr: Vec<f64>,
    max_energy: f64,
    beliefs: Vec<f64>,
    coins: Stream,
    iteration: u32,
}

impl Projections for Constraints {
    fn divide(&mut self, replicas: &mut [f64]) {
        let graph = self.code.graph();
        let (edges, energy) = replicas.split_at_mut(self.code.edges());
        let key = frame_key(self.coins, self.iteration);
        for check in 0..graph.m() {
            let range = graph.edges_of(check);
            let negative = |edge: usize, m: f64| if m == 0.0 { lot(key, edge) >> 15 & 1 == 1 } else { m < 0.0 };
            let odd = range.clone().fold(false, |odd, edge| odd ^ negative(edge, edges[edge]));
            // Of equally weak replicas, the one with the lowest lot is flipped.
            let weakness = |&edge: &usize| (edges[edge].abs().to_bits(), lot(key, edge));
            let flipped = if odd { range.clone().min_by_key(weakness) } else { None };
            for (edge, m) in range.clone().zip(&mut edges[range]) {
                *m = 1.0 - 2.0 * f64::from(negative(edge, *m) != (flipped == Some(edge)));
            }
        }
        let excess = -energy.iter().zip(&self.llr).map(|(m, l)| m * l).sum::<f64>() - self.max_energy;
        if excess > 0.0 {
            let step = excess / self.llr.iter().map(|l| l * l).sum::<f64>().max(f64::MIN_POSITIVE);
            for (m, l) in energy.iter_mut().zip(&self.llr) {
                *m += l * step;
            }
        }
    }

    fn concur(&mut self, replicas: &mut [f64]) {
        let graph = self.code.graph();
        let (edges, energy) = replicas.split_at_mut(self.code.edges());
        self.beliefs.copy_from_slice(energy);
        for (&bit, m) in graph.edge_bits().iter().zip(&*edges) {
            self.beliefs[bit as usize] += m;
        }
        for (b, degree) in self.beliefs.iter_mut().zip(graph.bit_degrees()) {
            *b /= (degree + 1) as f64;
        }
        spread(graph.edge_bits(), &self.beliefs, replicas);
    }
}

/// What a frame's lots are drawn from in one iteration.
#[inline(always)]
pub(super) fn frame_key(coins: Stream, iteration: u32) -> u32 {
    coins.branch(iteration.into()).at(0) as u32
}

/// An edge's random number for ties. Its bit 15 is the sign of a zero replica.
fn lot(key: u32, edge: usize) -> u32 {
    mix(Wrapping(key), edge, Wrapping, |x| x >> 16).0
}

/// Hashes a key and an edge, in one word or in a vector of them.
#[inline(always)]
pub(super) fn mix<W>(key: W, edge: usize, word: impl Fn(u32) -> W, high_half: impl Fn(W) -> W) -> W
where
    W: Copy + Add<Output = W> + Mul<Output = W> + BitXor<Output = W>,
{
    let x = key + word((edge as u32).wrapping_mul(0x9e37_79b9));
    let x = (x ^ high_half(x)) * word(0x85eb_ca6b);
    (x ^ high_half(x)) * word(0xc2b2_ae35)
}

/// Gives every replica its bit's value.
fn spread(edge_bits: &[u32], values: &[f64], replicas: &mut [f64]) {
    let (edges, energy) = replicas.split_at_mut(edge_bits.len());
    for (m, &bit) in edges.iter_mut().zip(edge_bits) {
        *m = values[bit as usize];
    }
    energy.copy_from_slice(values);
}

impl DivideConcur {
    pub fn new(design: &Design) -> Self {
        let code = design.code.clone();
        let zeros = vec![0.0; design.code.n()];
        Self {
            map: DifferenceMap::new(1.0, vec![0.0; code.edges() + code.n()]),
            bits: vec![false; code.n()],
            sets: Constraints {
                code,
                llr: zeros.clone(),
                max_energy: 0.0,
                beliefs: zeros,
                coins: coins(0),
                iteration: 0,
            },
            epsilon: design.epsilon,
            max_iter: design.max_iter,
        }
    }
}

impl Sealed for DivideConcur {}

impl Decoder for DivideConcur {
    fn decode(&mut self, llr: &[f64], seed: u64) -> Result<Outcome> {
        let sets = &mut self.sets;
        check_frame(llr, sets.code.n())?;
        sets.coins = coins(seed);
        for (kept, l) in sets.llr.iter_mut().zip(llr) {
            *kept = l.clamp(-CERTAIN, CERTAIN);
        }
        sets.max_energy = -(1.0 + self.epsilon) * sets.llr.iter().map(|l| l.abs()).sum::<f64>();
        // 2p - 1, where p is the probability of +1.
        for (b, l) in sets.beliefs.iter_mut().zip(llr) {
            *b = (l / 2.0).tanh();
        }
        spread(sets.code.graph().edge_bits(), &sets.beliefs, &mut self.map.replicas);
        for iterations in 1..=self.max_iter {
            sets.iteration = iterations;
            self.map.step(sets);
            for (bit, &b) in sets.beliefs.iter().enumerate() {
                self.bits[bit] = if b == 0.0 { coin(sets.coins, iterations, bit) } else { b < 0.0 };
            }
            if sets.code.is_codeword(&self.bits) {
                return Ok(Outcome { success: true, iterations });
            }
        }
        Ok(Outcome { success: false, iterations: self.max_iter })
    }

    fn bits(&self) -> &[bool] {
        &self.bits
    }
}
