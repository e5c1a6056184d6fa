//! A search for codewords and near-codewords that are too heavy to find exhaustively. It may miss any of them.
//!
//! Sets grow one bit at a time through their odd checks, and only those with the fewest odd checks go on.

use super::symmetry::{Set, Symmetry};
use crate::channel::Stream;
use crate::code::Graph;
use crate::compute::Compute;

const MOST_BITS: usize = 48;
const WIDEST: usize = 2048;
/// Codes with more kinds of bits than this start several in each beam.
const MOST_BEAMS: usize = 128;
/// Near-codewords are kept up to this size, and so many of each size from each beam.
const NEAR_BITS: usize = 24;
const NEAR_KEPT: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Finds {
    pub codewords: Vec<Set>,
    /// Sets with few odd checks, each with their number.
    pub near: Vec<(usize, Set)>,
}

#[derive(Clone, Default)]
struct Partial {
    bits: Vec<u32>,
    odd: Vec<u32>,
    /// The same for the same bits in any order. It also breaks ties.
    hash: u64,
}

/// A partial set and one more bit. The best are the smallest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Child {
    odd_count: usize,
    hash: u64,
    parent: usize,
    bit: u32,
}

fn hash(bit: u32) -> u64 {
    Stream::new(0, "").at(bit.into())
}

impl Partial {
    fn with(&self, graph: &Graph, bit: u32) -> Self {
        let mut next = self.clone();
        next.bits.push(bit);
        next.hash ^= hash(bit);
        for &check in graph.checks_of(bit as usize) {
            match next.odd.iter().position(|&odd| odd == check) {
                Some(place) => {
                    next.odd.swap_remove(place);
                }
                None => next.odd.push(check),
            }
        }
        next
    }
}

/// Takes about `budget` steps.
pub(super) fn search(graph: &Graph, symmetry: &Symmetry, budget: u64, compute: &Compute) -> Finds {
    let roots: Vec<u32> = symmetry.bit_classes().iter().map(|class| class[0]).collect();
    let beams = roots.len().min(MOST_BEAMS);
    let edges = graph.edge_bits().len();
    // A set has about twice as many odd checks as a bit has checks.
    let steps_for_a_set = (2 * edges.div_ceil(graph.n()).pow(2) * edges.div_ceil(graph.m())).max(1);
    let width = (budget as usize / (beams * MOST_BITS * steps_for_a_set)).clamp(1, WIDEST);

    let mut finds = Finds::default();
    let mut most_bits = MOST_BITS;
    for first in 0..beams {
        let starts = roots[first..].iter().step_by(beams);
        let mut beam: Vec<Partial> = starts.map(|&root| Partial::default().with(graph, root)).collect();
        for size in 1..=MOST_BITS {
            if compute.stopped() || size > most_bits {
                break;
            }
            for word in beam.extract_if(.., |partial| partial.odd.is_empty()) {
                // Much heavier words than the lightest add little to any error rate.
                most_bits = most_bits.min(size + 4);
                finds.codewords.push(symmetry.canonical(&word.bits));
            }
            if (2..=NEAR_BITS).contains(&size) {
                let best = beam.iter().take(NEAR_KEPT);
                finds.near.extend(best.map(|partial| (partial.odd.len(), symmetry.canonical(&partial.bits))));
            }
            beam = grow(graph, &beam, width);
        }
    }
    finds
}

/// The best `width` sets that have one more bit, best first.
fn grow(graph: &Graph, beam: &[Partial], width: usize) -> Vec<Partial> {
    let mut is_odd = vec![false; graph.m()];
    let mut children = Vec::new();
    let mut worst = (usize::MAX, u64::MAX);
    for (parent, partial) in beam.iter().enumerate() {
        for &check in &partial.odd {
            is_odd[check as usize] = true;
        }
        for &bit in partial.odd.iter().flat_map(|&check| graph.bits_of(check as usize)) {
            let checks = graph.checks_of(bit as usize);
            let closed = checks.iter().filter(|&&check| is_odd[check as usize]).count();
            let odd_count = partial.odd.len() + checks.len() - 2 * closed;
            let hash = partial.hash ^ hash(bit);
            if (odd_count, hash) < worst && !partial.bits.contains(&bit) {
                children.push(Child { odd_count, hash, parent, bit });
            }
        }
        for &check in &partial.odd {
            is_odd[check as usize] = false;
        }
        if children.len() > 4 * width {
            keep_best(&mut children, width);
            if let Some(last) = children.get(width - 1) {
                worst = (last.odd_count, last.hash);
            }
        }
    }
    keep_best(&mut children, width);
    children.iter().map(|child| beam[child.parent].with(graph, child.bit)).collect()
}

fn keep_best(children: &mut Vec<Child>, count: usize) {
    children.sort_unstable();
    children.dedup_by_key(|child| child.hash);
    children.truncate(count);
}
