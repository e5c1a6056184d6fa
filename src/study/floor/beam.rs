//! A search for codewords and near-codewords that are too heavy to find exhaustively. It may miss any of them.
//!
//! Sets grow one bit at a time through their odd checks, and only those with the fewest odd checks go on.

use super::finds::HEAVIER;
use super::symmetry::Set;
use crate::channel::Stream;
use crate::code::Graph;
use crate::compute::Compute;

/// Near-codewords are kept up to this size, and so many of each size from each beam.
const NEAR_BITS: usize = 24;
const NEAR_KEPT: usize = 4;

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

impl Partial {
    fn with(&self, graph: &Graph, hashes: Stream, bit: u32) -> Self {
        let mut next = self.clone();
        next.bits.push(bit);
        next.hash ^= hashes.at(bit.into());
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

/// The codewords and near-codewords that a beam meets, each with its odd checks, and the size up to which it went.
pub(super) fn search(
    graph: &Graph,
    hashes: Stream,
    starts: &[u32],
    (width, mut depth): (usize, usize),
    compute: &Compute,
) -> (Vec<(usize, Set)>, usize) {
    let mut met = Vec::new();
    let mut beam: Vec<Partial> = starts.iter().map(|&root| Partial::default().with(graph, hashes, root)).collect();
    for size in 1.. {
        for word in beam.extract_if(.., |partial| partial.odd.is_empty()) {
            depth = depth.min(size + HEAVIER);
            met.push((0, word.bits));
        }
        if (2..=NEAR_BITS).contains(&size) {
            met.extend(beam.iter().take(NEAR_KEPT).map(|partial| (partial.odd.len(), partial.bits.clone())));
        }
        if size >= depth || compute.stopped() {
            break;
        }
        beam = grow(graph, hashes, &beam, width);
    }
    (met, depth)
}

/// The best `width` sets that have one more bit, best first.
fn grow(graph: &Graph, hashes: Stream, beam: &[Partial], width: usize) -> Vec<Partial> {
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
            let hash = partial.hash ^ hashes.at(bit.into());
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
    children.iter().map(|child| beam[child.parent].with(graph, hashes, child.bit)).collect()
}

fn keep_best(children: &mut Vec<Child>, count: usize) {
    children.sort_unstable();
    children.dedup_by_key(|child| child.hash);
    children.truncate(count);
}
