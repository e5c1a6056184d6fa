//! The order in which a layered kernel takes the checks.

use crate::code::{Circulant, Code, Grid};
use std::ops::Range;

/// Checks that must all read the sums before any writes them.
pub(super) struct CheckRun {
    pub checks: Range<usize>,
    pub grid: Grid,
    /// The bits of these checks whose sums are held at their largest.
    pub held: Box<[u32]>,
}

/// A run is a whole layer where a block has several diagonals. Otherwise the checks of a layer share no bit, and each is
/// a run of its own. `held` is in ascending order.
pub(super) fn layered(code: &Code, held: &[u32]) -> Vec<CheckRun> {
    let (graph, size) = (code.graph(), code.circulant_size());
    let run = |checks: Range<usize>, grid| {
        let bits = graph.edge_bits()[graph.edges_of_all(&checks)].iter().copied();
        CheckRun { held: bits.filter(|bit| held.binary_search(bit).is_ok()).collect(), checks, grid }
    };
    let mut runs = Vec::new();
    for (layer, circulants) in code.layers().enumerate() {
        let checks = layer * size..(layer + 1) * size;
        if Circulant::share_a_block(circulants) {
            runs.push(run(checks, Grid::of_layer(code, layer)));
        } else {
            runs.extend(checks.map(|check| run(check..check + 1, Grid::whole(graph.edges_of(check).len()))));
        }
    }
    runs
}

/// Runs that follow one another, with one grid and nothing to hold between them. One loop can take them all.
pub(super) struct Stretch {
    pub checks: Range<usize>,
    pub checks_in_run: usize,
    pub grid: Grid,
    /// The bits to hold after its last run.
    pub held: Vec<u32>,
}

pub(super) fn stretches(code: &Code, runs: Vec<CheckRun>) -> Vec<Stretch> {
    let mut stretches = Vec::<Stretch>::new();
    for CheckRun { checks, grid, held } in runs {
        let checks_in_run = checks.len();
        // No later run of the same layer reads a bit that an earlier one holds.
        let is_same_layer = !checks.start.is_multiple_of(code.circulant_size());
        match stretches.last_mut() {
            Some(last)
                if (last.grid, last.checks_in_run) == (grid, checks_in_run)
                    && (is_same_layer || last.held.is_empty()) =>
            {
                last.checks.end = checks.end;
                last.held.extend(held);
            }
            _ => stretches.push(Stretch { checks, checks_in_run, grid, held: held.into() }),
        }
    }
    stretches.retain(|stretch| stretch.grid.degree > 0);
    stretches
}

/// The most edges in a run.
pub(super) fn longest(code: &Code, runs: &[CheckRun]) -> usize {
    runs.iter().map(|run| code.graph().edges_of_all(&run.checks).len()).max().unwrap_or(0)
}
