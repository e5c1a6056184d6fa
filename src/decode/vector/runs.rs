//! The order in which a layered kernel takes the checks.

use crate::code::Code;
use std::ops::Range;

/// Checks that must all read the sums before any writes them.
pub(super) struct Run {
    pub checks: Range<usize>,
    /// The bits of these checks whose sums are held at their largest.
    pub held: Box<[u32]>,
}

/// A run is a whole layer where a block has several diagonals. Otherwise the checks of a layer share no bit, and each is
/// a run of its own. `held` is in ascending order.
pub(super) fn layered(code: &Code, held: &[u32]) -> Vec<Run> {
    let (graph, size) = (code.graph(), code.circulant_size());
    let run = |checks: Range<usize>| {
        let bits = graph.edge_bits()[graph.edges_of_all(&checks)].iter().copied();
        Run { held: bits.filter(|bit| held.binary_search(bit).is_ok()).collect(), checks }
    };
    let mut runs = Vec::new();
    for (layer, circulants) in code.layers().enumerate() {
        let checks = layer * size..(layer + 1) * size;
        if circulants.windows(2).any(|pair| pair[0].column == pair[1].column) {
            runs.push(run(checks));
        } else {
            runs.extend(checks.map(|check| run(check..check + 1)));
        }
    }
    runs
}

/// The most edges in a run.
pub(super) fn longest(code: &Code, runs: &[Run]) -> usize {
    runs.iter().map(|run| code.graph().edges_of_all(&run.checks).len()).max().unwrap_or(0)
}
