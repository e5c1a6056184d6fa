//! The part of a parity-check matrix that back-substitution solves.

use super::Graph;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Above this gap, a smaller one is worth more than having the information bits first.
const LARGE_GAP: usize = 4096;

#[derive(Debug)]
pub(super) struct Triangle {
    /// The bits that no step gives, in ascending order.
    pub free: Vec<u32>,
    /// `(check, bit)`: the check gives the bit once all earlier steps are done.
    steps: Vec<(u32, u32)>,
    /// The checks that no step uses.
    pub gap: Vec<u32>,
    /// Whether bits were freed out of their order.
    pub greedy: bool,
}

impl Triangle {
    pub fn new(graph: &Graph) -> Self {
        let in_order = Self::peel(graph, false, 0);
        if in_order.gap.len() <= LARGE_GAP {
            return in_order;
        }
        std::cmp::min_by_key(in_order, Self::peel(graph, true, 0), |triangle| triangle.gap.len())
    }

    /// A triangle in which the first `count` bits are free.
    pub fn after(graph: &Graph, count: usize) -> Self {
        Self::peel(graph, true, count)
    }

    /// Solves every check that has one unknown bit left. When there is none it frees a bit: the first unknown one, or
    /// if `greedy`, one of the check that is nearest to being solved. The `first` bits are freed before all that.
    fn peel(graph: &Graph, greedy: bool, first: usize) -> Self {
        let mut unknowns: Vec<u32> = graph.checks().map(|bits| bits.len() as u32).collect();
        let wanted = |count: u32| count == 1 || (greedy && count > 1);
        let mut queue: BinaryHeap<_> =
            (0u32..).zip(&unknowns).filter(|(_, u)| wanted(**u)).map(|(c, &u)| Reverse((u, c))).collect();
        let mut known = vec![false; graph.n()];
        let mut used = vec![false; graph.m()];
        let mut free = Vec::new();
        let mut steps = Vec::new();
        let mut in_order = 0..graph.n() as u32;
        loop {
            let bit = if free.len() < first {
                let bit = free.len() as u32;
                free.push(bit);
                bit
            } else if let Some(Reverse((count, check))) = queue.pop() {
                // A check is queued again whenever its count falls, so its older entries are stale.
                if count != unknowns[check as usize] {
                    continue;
                }
                let unknown = graph.bits_of(check as usize).iter().copied().find(|&bit| !known[bit as usize]);
                let Some(bit) = unknown else { continue };
                used[check as usize] = count == 1;
                if count == 1 {
                    steps.push((check, bit))
                } else {
                    free.push(bit)
                }
                bit
            } else if let Some(bit) = in_order.find(|&bit| !known[bit as usize]) {
                free.push(bit);
                bit
            } else {
                free.sort_unstable();
                let in_gap = |&check: &u32| !used[check as usize] && !graph.bits_of(check as usize).is_empty();
                return Self { free, steps, greedy, gap: (0..graph.m() as u32).filter(in_gap).collect() };
            };
            known[bit as usize] = true;
            for &check in graph.checks_of(bit as usize) {
                unknowns[check as usize] -= 1;
                if wanted(unknowns[check as usize]) {
                    queue.push(Reverse((unknowns[check as usize], check)));
                }
            }
        }
    }

    /// Makes every step's check hold, in 64 frames at once.
    pub fn substitute(&self, graph: &Graph, words: &mut [u64]) {
        for &(check, bit) in &self.steps {
            words[bit as usize] ^= graph.parity(check as usize, words);
        }
    }

    /// Rewrites up to 64 sums of gap checks in terms of the free bits. Bit `i` of a word belongs to the `i`th sum.
    pub fn in_free_bits(&self, graph: &Graph, sums: impl Iterator<Item = impl IntoIterator<Item = usize>>) -> Vec<u64> {
        let mut words = vec![0u64; graph.n()];
        let add = |words: &mut [u64], check: u32, mask: u64| {
            for &bit in graph.bits_of(check as usize) {
                words[bit as usize] ^= mask;
            }
        };
        for (i, sum) in sums.enumerate() {
            for member in sum {
                add(&mut words, self.gap[member], 1 << i);
            }
        }
        for &(check, bit) in self.steps.iter().rev() {
            let mask = words[bit as usize];
            add(&mut words, check, mask);
        }
        words
    }
}
