//! A search for codewords by linear algebra, for those that no beam leads to. It may miss any of them.
//!
//! A trial takes a few bits that share many checks, and ranks all bits by how well they would go with those. The best
//! ones that are independent form a basis. Any other bit makes one codeword with bits of the basis, and any two make
//! the sum of theirs. So the trial finds the words that have at most two bits outside the basis.

use super::SentCode;
use super::symmetry::Set;
use crate::channel::{Stream, lanes_of};
use crate::code::Graph;

/// A trial begins with 3 bits, or with up to so many more.
const MORE_SEEDS: usize = 2;
/// Two bits are tried together only if their words agree in the worst few bits of the basis. This is how many.
const WINDOW: usize = 6;
/// The most words that one trial gives.
const KEPT: usize = 8;

/// About the steps of a trial.
pub(super) fn trial_steps(graph: &Graph) -> u64 {
    let (n, m) = (graph.n() as u64, graph.m() as u64);
    m.div_ceil(64).saturating_mul(m * m + ((n * n) >> (WINDOW + 1))).saturating_add(100 * n)
}

/// The lightest words of one trial, if they have at most `most_bits`. `bits` are those that can be wrong.
pub(super) fn trial(sent: &SentCode, bits: &[u32], number: usize, most_bits: usize) -> Vec<Set> {
    let hashes = Stream::new(number as u64, "completion");
    let mut basis = Basis::new(&sent.graph);
    let mut others = ranked(&sent.graph, bits, 3 + number % (MORE_SEEDS + 1), hashes);
    others.retain(|&bit| !basis.admit(bit));

    let column = |&bit: &u32| {
        let places = basis.places_of(bit);
        (basis.window(&places), bit, places)
    };
    let mut columns: Vec<_> = others.iter().map(column).collect();
    columns.sort_unstable_by_key(|column| (column.0, column.1));
    let mut words = Vec::new();
    let mut consider = |outside: &[u32], first: &[u64], second: &[u64]| {
        let places = || first.iter().zip(second).map(|(a, b)| a ^ b);
        if outside.len() + places().map(|word| word.count_ones() as usize).sum::<usize>() <= most_bits {
            words.push([outside, &basis.bits_at(places())].concat());
        }
    };
    let nothing = vec![0; basis.words];
    for alike in columns.chunk_by(|a, b| a.0 == b.0) {
        for (index, (_, bit, places)) in alike.iter().enumerate() {
            consider(&[*bit], places, &nothing);
            for (_, other, its_places) in &alike[..index] {
                consider(&[*bit, *other], places, its_places);
            }
        }
    }
    words.sort_by_key(Vec::len);
    words.truncate(KEPT);
    words
}

/// The bits, with first some seeds that leave few checks odd, and then those that would close most of the rest.
fn ranked(graph: &Graph, bits: &[u32], seeds: usize, hashes: Stream) -> Vec<u32> {
    const SEED: i32 = 1 << 20;
    let mut merits = vec![0; graph.n()];
    let mut held = vec![0; graph.m()];
    for _ in 0..seeds {
        let open = bits.iter().map(|&bit| bit as usize).filter(|&bit| merits[bit] < SEED / 2);
        let Some(seed) = open.max_by_key(|&bit| (merits[bit], hashes.at(bit as u64))) else { break };
        merits[seed] += SEED;
        for &check in graph.checks_of(seed) {
            // An odd check wants one more of its bits. An even one would want two more, which is rare.
            held[check as usize] += 1;
            let change = if held[check as usize] == 1 {
                1
            } else if held[check as usize] % 2 == 0 {
                -3
            } else {
                3
            };
            for &bit in graph.bits_of(check as usize) {
                merits[bit as usize] += change;
            }
        }
    }
    let mut ranked = bits.to_vec();
    ranked.sort_by_cached_key(|&bit| std::cmp::Reverse((merits[bit as usize], hashes.at(bit.into()))));
    ranked
}

/// Independent columns of the matrix. Each has one of the `m` places of a vector.
struct Basis<'a> {
    graph: &'a Graph,
    /// The length of a vector, in words.
    words: usize,
    /// For each check, its unit vector in terms of the basis and of the places that are still free.
    checks: Vec<u64>,
    free: Vec<u64>,
    bit_at: Vec<u32>,
    /// In the order in which they were taken.
    places: Vec<usize>,
}

impl<'a> Basis<'a> {
    fn new(graph: &'a Graph) -> Self {
        let (m, words) = (graph.m(), graph.m().div_ceil(64).max(1));
        let mut checks = vec![0; m * words];
        for check in 0..m {
            checks[check * words + check / 64] = 1 << (check % 64);
        }
        Self { graph, words, checks, free: vec![u64::MAX; words], bit_at: vec![0; m], places: Vec::new() }
    }

    /// A bit's column in terms of the basis and of the places that are still free.
    fn places_of(&self, bit: u32) -> Vec<u64> {
        let mut places = vec![0; self.words];
        for &check in self.graph.checks_of(bit as usize) {
            add(&mut places, &self.checks[check as usize * self.words..]);
        }
        places
    }

    /// Takes a bit in, if it is independent of those before it.
    fn admit(&mut self, bit: u32) -> bool {
        let mut places = self.places_of(bit);
        let Some(word) = (0..self.words).find(|&word| places[word] & self.free[word] != 0) else { return false };
        let lane = (places[word] & self.free[word]).trailing_zeros() as usize;
        self.free[word] ^= 1 << lane;
        places[word] ^= 1 << lane;
        for check in self.checks.chunks_exact_mut(self.words).filter(|check| check[word] >> lane & 1 == 1) {
            add(check, &places);
        }
        self.bit_at[64 * word + lane] = bit;
        self.places.push(64 * word + lane);
        true
    }

    /// A vector's values at the places that were taken last.
    fn window(&self, places: &[u64]) -> u64 {
        let last = self.places.iter().rev().take(WINDOW);
        last.fold(0, |window, place| window << 1 | places[place / 64] >> (place % 64) & 1)
    }

    fn bits_at(&self, places: impl Iterator<Item = u64>) -> Set {
        places
            .enumerate()
            .flat_map(|(word, set)| lanes_of(set).map(move |lane| self.bit_at[64 * word + lane]))
            .collect()
    }
}

fn add(sum: &mut [u64], vector: &[u64]) {
    for (sum, word) in sum.iter_mut().zip(vector) {
        *sum ^= word;
    }
}
