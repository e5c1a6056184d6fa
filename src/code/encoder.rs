//! Rank and systematic encoding for any parity-check matrix.
//!
//! Most parity bits follow from one check each by back-substitution. The checks that are left over, the gap of
//! Richardson and Urbanke, form a small dense system.

use super::Graph;
use crate::error::Result;
use bitvec::prelude::*;

#[derive(Debug)]
pub(super) struct Encoder {
    information: Vec<u32>,
    /// `(check, bit)`: the check gives the bit once all earlier steps are done.
    steps: Vec<(u32, u32)>,
    gap_checks: Vec<u32>,
    /// A parity bit, and the gap checks whose sum gives it.
    gap_bits: Vec<(u32, Vec<u32>)>,
}

impl Encoder {
    pub fn new(graph: &Graph) -> Result<Self> {
        let (free, steps, gap_checks) = triangulate(graph);
        let gap = gap_checks.len();
        // Each row: a gap check in terms of the free bits, then which gap checks were added up to make it.
        let mut rows: Vec<BitVec<u64>> = Vec::new();
        for checks in gap_checks.chunks(64) {
            let mut words = vec![0u64; graph.n()];
            let add = |words: &mut [u64], check: u32, mask: u64| {
                graph.bits_of(check as usize).iter().for_each(|&bit| words[bit as usize] ^= mask);
            };
            checks.iter().enumerate().for_each(|(i, &check)| add(&mut words, check, 1 << i));
            for &(check, bit) in steps.iter().rev() {
                let mask = words[bit as usize];
                add(&mut words, check, mask);
            }
            for i in 0..checks.len() {
                let origin = (0..gap).map(|g| g == rows.len());
                let row = free.iter().map(|&bit| words[bit as usize] >> i & 1 == 1).chain(origin).collect();
                rows.push(row);
            }
        }
        let mut pivots = Vec::new();
        for row in 0..gap {
            let Some(pivot) = rows[row][..free.len()].last_one() else { continue };
            let source = rows[row].clone();
            for (_, other) in rows.iter_mut().enumerate().filter(|(r, other)| *r != row && other[pivot]) {
                other.as_raw_mut_slice().iter_mut().zip(source.as_raw_slice()).for_each(|(a, b)| *a ^= b);
            }
            pivots.push((row, pivot));
        }
        let mut is_parity = bitvec![0; free.len()];
        pivots.iter().for_each(|&(_, pivot)| is_parity.set(pivot, true));
        let origins = |row: usize| rows[row][free.len()..].iter_ones().map(|g| g as u32).collect();
        Ok(Self {
            information: is_parity.iter_zeros().map(|i| free[i]).collect(),
            gap_bits: pivots.iter().map(|&(row, pivot)| (free[pivot], origins(row))).collect(),
            steps,
            gap_checks,
        })
    }

    pub fn information(&self) -> &[u32] {
        &self.information
    }

    pub fn encode(&self, graph: &Graph, mut information: impl FnMut() -> u64, words: &mut [u64]) {
        words.fill(0);
        self.information.iter().for_each(|&bit| words[bit as usize] = information());
        self.substitute(graph, words);
        if !self.gap_bits.is_empty() {
            let syndrome: Vec<u64> = self.gap_checks.iter().map(|&c| graph.parity(c as usize, words)).collect();
            for (bit, checks) in &self.gap_bits {
                words[*bit as usize] = checks.iter().fold(0, |sum, &g| sum ^ syndrome[g as usize]);
            }
            self.substitute(graph, words);
        }
    }

    fn substitute(&self, graph: &Graph, words: &mut [u64]) {
        for &(check, bit) in &self.steps {
            words[bit as usize] ^= graph.parity(check as usize, words);
        }
    }
}

/// Frees bits in ascending order, and solves every check that has one unknown bit left.
/// Returns the free bits, the steps and the unused checks.
fn triangulate(graph: &Graph) -> (Vec<u32>, Vec<(u32, u32)>, Vec<u32>) {
    let mut unknowns: Vec<usize> = graph.checks().map(<[u32]>::len).collect();
    let mut ready: Vec<usize> = (0..graph.m()).filter(|&c| unknowns[c] == 1).collect();
    let (mut known, mut used) = (bitvec![0; graph.n()], bitvec![0; graph.m()]);
    let (mut free, mut steps, mut next) = (Vec::new(), Vec::new(), 0);
    loop {
        let bit = if let Some(check) = ready.pop() {
            let Some(&bit) = graph.bits_of(check).iter().find(|&&b| !known[b as usize]) else { continue };
            used.set(check, true);
            steps.push((check as u32, bit));
            bit as usize
        } else if let Some(skipped) = known[next..].first_zero() {
            next += skipped;
            free.push(next as u32);
            next
        } else {
            return (free, steps, used.iter_zeros().map(|c| c as u32).collect());
        };
        known.set(bit, true);
        for &check in graph.checks_of(bit) {
            unknowns[check as usize] -= 1;
            if unknowns[check as usize] == 1 {
                ready.push(check as usize);
            }
        }
    }
}
