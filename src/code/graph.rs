//! The expanded Tanner graph.

use super::{Blocks, Gap};
use std::ops::Range;

/// Checks and bits with their neighbours. Edges are numbered check by check, and within a check in circulant order.
#[derive(Debug)]
pub(crate) struct Graph {
    check_starts: Vec<u32>,
    edge_bits: Vec<u32>,
    bit_starts: Vec<u32>,
    bit_checks: Vec<u32>,
}

impl Graph {
    /// `bit_at` gives the bit in each place of the block columns.
    pub(super) fn expand(blocks: &Blocks, bit_at: impl Fn(usize) -> usize) -> Self {
        let (size, n) = (blocks.size, blocks.size * blocks.columns);
        let mut check_starts = vec![0];
        let mut edge_bits = Vec::new();
        for (layer, circulants) in blocks.layers.iter().enumerate() {
            for lane in 0..size {
                let edges = circulants.iter().filter(|&&circulant| blocks.gap != Some(Gap { layer, circulant, lane }));
                edge_bits.extend(edges.map(|circulant| bit_at(circulant.bit(size, lane)) as u32));
                check_starts.push(edge_bits.len() as u32);
            }
        }
        Self::new(n, check_starts, edge_bits)
    }

    /// A graph of `n` bits, from the bits of each check.
    pub fn of_checks(n: usize, checks: impl IntoIterator<Item = impl IntoIterator<Item = u32>>) -> Self {
        let mut check_starts = vec![0];
        let mut edge_bits = Vec::new();
        for bits in checks {
            edge_bits.extend(bits);
            check_starts.push(edge_bits.len() as u32);
        }
        Self::new(n, check_starts, edge_bits)
    }

    fn new(n: usize, check_starts: Vec<u32>, edge_bits: Vec<u32>) -> Self {
        let mut bit_starts = vec![0; n + 1];
        for &bit in &edge_bits {
            bit_starts[bit as usize + 1] += 1;
        }
        for bit in 0..n {
            bit_starts[bit + 1] += bit_starts[bit];
        }
        let mut next = bit_starts.clone();
        let mut bit_checks = vec![0; edge_bits.len()];
        for (check, range) in check_starts.windows(2).enumerate() {
            for &bit in &edge_bits[range[0] as usize..range[1] as usize] {
                bit_checks[next[bit as usize] as usize] = check as u32;
                next[bit as usize] += 1;
            }
        }
        Self { check_starts, edge_bits, bit_starts, bit_checks }
    }

    pub fn n(&self) -> usize {
        self.bit_starts.len() - 1
    }

    pub fn m(&self) -> usize {
        self.check_starts.len() - 1
    }

    /// The bit at each edge.
    pub fn edge_bits(&self) -> &[u32] {
        &self.edge_bits
    }

    #[inline]
    pub fn edges_of(&self, check: usize) -> Range<usize> {
        self.check_starts[check] as usize..self.check_starts[check + 1] as usize
    }

    /// The edges of consecutive checks.
    #[inline]
    pub fn edges_of_all(&self, checks: &Range<usize>) -> Range<usize> {
        self.check_starts[checks.start] as usize..self.check_starts[checks.end] as usize
    }

    #[inline]
    pub fn bits_of(&self, check: usize) -> &[u32] {
        &self.edge_bits[self.edges_of(check)]
    }

    pub fn checks_of(&self, bit: usize) -> &[u32] {
        &self.bit_checks[self.bit_starts[bit] as usize..self.bit_starts[bit + 1] as usize]
    }

    /// The bits of every check.
    pub fn checks(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.m()).map(|check| self.bits_of(check))
    }

    pub fn max_check_degree(&self) -> usize {
        self.checks().map(<[u32]>::len).max().unwrap_or(0)
    }

    pub fn bit_degrees(&self) -> impl Iterator<Item = usize> {
        self.bit_starts.windows(2).map(|w| (w[1] - w[0]) as usize)
    }

    /// A check's parity in 64 frames at once, one in each bit of the words.
    #[inline]
    pub fn parity(&self, check: usize, words: &[u64]) -> u64 {
        // Four sums side by side, so that no load waits for the one before.
        let (fours, rest) = self.bits_of(check).as_chunks::<4>();
        let mut sums = [0; 4];
        for bits in fours {
            for (sum, &bit) in sums.iter_mut().zip(bits) {
                *sum ^= words[bit as usize];
            }
        }
        rest.iter().fold(sums[0] ^ sums[1] ^ sums[2] ^ sums[3], |parity, &bit| parity ^ words[bit as usize])
    }
}
