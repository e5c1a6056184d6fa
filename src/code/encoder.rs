//! Rank and systematic encoding for any parity-check matrix.
//!
//! Most parity bits follow from one check each by back-substitution. The checks that are left over, the gap of
//! Richardson and Urbanke, form a small dense system.

use super::Graph;
use super::triangle::Triangle;
use crate::error::{Result, ensure};
use bitvec::prelude::*;

/// The dense system takes the square of the gap in bits, and its cube in time.
const MAX_GAP: usize = 1 << 15;

/// A parity bit, and the gap checks whose sum gives it.
type Pivot = (u32, BitVec<u64>);

#[derive(Debug)]
pub(super) struct Encoder {
    information: Vec<u32>,
    triangle: Triangle,
    gap_bits: Vec<Pivot>,
}

impl Encoder {
    pub fn new(graph: &Graph) -> Result<Self> {
        Self::over(graph, Triangle::new(graph))
    }

    /// If this encoder gave up the order of the bits to stay small: one whose information bits come first, if the code
    /// has one.
    pub fn with_information_first(&self, graph: &Graph) -> Option<Self> {
        let k = self.information.len();
        let comes_first = |encoder: &Self| encoder.information.last().is_none_or(|&last| last as usize + 1 == k);
        if !self.triangle.greedy || comes_first(self) {
            return None;
        }
        Self::over(graph, Triangle::after(graph, k)).ok().filter(comes_first)
    }

    /// The gap's parity bits are the last free bits that are independent. They nearly always lie among the very last,
    /// so only a window is eliminated, and more is taken in only if a sum of checks that vanishes on it holds others.
    fn over(graph: &Graph, triangle: Triangle) -> Result<Self> {
        let (free, gap) = (&triangle.free, triangle.gap.len());
        ensure!(gap <= MAX_GAP, "finding the rank needs a dense system of {gap} checks, past the limit of {MAX_GAP}");
        let mut pivots = Vec::<Pivot>::new();
        let mut top = free.len();
        let mut width = gap + 64;
        loop {
            let window = free[top.saturating_sub(width)..top].iter().copied();
            let mut columns: Vec<u32> = window.chain(pivots.iter().map(|pivot| pivot.0)).collect();
            columns.sort_unstable();
            let vanishing;
            (pivots, vanishing) = eliminate(&triangle, graph, &columns);
            let highest = |sums: &[BitVec<u64>]| {
                let words = triangle.in_free_bits(graph, sums.iter().map(|sum| sum.iter_ones()));
                free.iter().rposition(|&bit| words[bit as usize] != 0)
            };
            match vanishing.chunks(64).filter_map(highest).max() {
                Some(highest) => (top, width) = (highest + 1, 2 * width),
                None => break,
            }
        }
        let mut is_parity = bitvec![0; graph.n()];
        pivots.iter().for_each(|pivot| is_parity.set(pivot.0 as usize, true));
        let information = free.iter().copied().filter(|&bit| !is_parity[bit as usize]).collect();
        Ok(Self { information, triangle, gap_bits: pivots })
    }

    pub fn information(&self) -> &[u32] {
        &self.information
    }

    pub fn encode(&self, graph: &Graph, mut information: impl FnMut() -> u64, words: &mut [u64]) {
        words.fill(0);
        self.information.iter().for_each(|&bit| words[bit as usize] = information());
        self.triangle.substitute(graph, words);
        if !self.gap_bits.is_empty() {
            let syndrome: Vec<u64> =
                self.triangle.gap.iter().map(|&check| graph.parity(check as usize, words)).collect();
            let sums = sums_of_subsets(&syndrome);
            for (bit, checks) in &self.gap_bits {
                let digits =
                    checks.as_raw_slice().iter().flat_map(|word| (0..16).map(move |digit| word >> (4 * digit) & 15));
                words[*bit as usize] = digits.zip(&sums).fold(0, |word, (digit, sums)| word ^ sums[digit as usize]);
            }
            self.triangle.substitute(graph, words);
        }
    }
}

/// For each four words, the sum of each subset of them. A sum of many words then takes a quarter of the steps.
fn sums_of_subsets(words: &[u64]) -> Vec<[u64; 16]> {
    let of_four = |four: &[u64]| {
        let mut sums = [0; 16];
        for subset in 1..16usize {
            let lowest = four.get(subset.trailing_zeros() as usize).unwrap_or(&0);
            sums[subset] = sums[subset & (subset - 1)] ^ lowest;
        }
        sums
    };
    words.chunks(4).map(of_four).collect()
}

/// Gauss-Jordan elimination of the gap checks over some free bits, from the last. Returns each pivot with the checks
/// that were added up to isolate it, and the sums of checks that hold none of those bits.
fn eliminate(triangle: &Triangle, graph: &Graph, columns: &[u32]) -> (Vec<Pivot>, Vec<BitVec<u64>>) {
    let (gap, split) = (triangle.gap.len(), columns.len().div_ceil(64));
    let mut rows = vec![vec![0u64; split + gap.div_ceil(64)]; gap];
    for (chunk, rows) in rows.chunks_mut(64).enumerate() {
        let words = triangle.in_free_bits(graph, (0..rows.len()).map(|i| [64 * chunk + i]));
        let chosen: Vec<u64> = columns.iter().map(|&bit| words[bit as usize]).collect();
        for (i, row) in rows.iter_mut().enumerate() {
            for (word, chosen) in row.iter_mut().zip(chosen.chunks(64)) {
                *word = chosen.iter().rev().fold(0, |word, column| word << 1 | column >> i & 1);
            }
            row[split + chunk] = 1 << i;
        }
    }
    let mut pivots = Vec::new();
    for row in 0..gap {
        let source = rows[row].clone();
        let pivot = source[..split].view_bits::<Lsb0>().last_one();
        pivots.push(pivot);
        let Some(pivot) = pivot else { continue };
        for (_, other) in
            rows.iter_mut().enumerate().filter(|(r, other)| *r != row && other[pivot / 64] >> (pivot % 64) & 1 == 1)
        {
            other.iter_mut().zip(&source).for_each(|(a, b)| *a ^= b);
        }
    }
    let (mut solved, mut vanishing) = (Vec::new(), Vec::new());
    for (row, pivot) in rows.into_iter().zip(pivots) {
        let checks = BitVec::from_slice(&row[split..]);
        match pivot {
            Some(pivot) => solved.push((columns[pivot], checks)),
            None => vanishing.push(checks),
        }
    }
    (solved, vanishing)
}
