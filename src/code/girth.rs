//! The length of the shortest cycle.

use super::Code;

/// Edges to follow before giving up, which takes a few seconds.
const BUDGET: usize = 400_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Girth {
    /// The shortest cycle that was found.
    pub length: Option<usize>,
    /// Whether the search was finished.
    pub exact: bool,
}

/// Searches breadth-first from one bit of each block column, among that column and the later ones.
pub(crate) fn girth(code: &Code) -> Girth {
    let code = code.plain();
    let graph = code.graph();
    let n = code.n();
    // Nodes are the bits, then the checks. Each remembers the last root that reached it.
    let mut reached = vec![usize::MAX; n + code.m()];
    let mut best = usize::MAX;
    let mut work = 0;
    for root in (0..n).step_by(code.circulant_size()) {
        let mut frontier = vec![(root, root)];
        let mut depth = 1;
        reached[root] = root;
        while 2 * depth < best && !frontier.is_empty() {
            let mut next = Vec::new();
            for (node, parent) in frontier {
                let (neighbours, offset) =
                    if node < n { (graph.checks_of(node), n) } else { (graph.bits_of(node - n), 0) };
                work += neighbours.len();
                for &neighbour in neighbours {
                    let other = neighbour as usize + offset;
                    if other == parent || other < root {
                        continue;
                    }
                    if reached[other] == root {
                        best = 2 * depth;
                    } else {
                        reached[other] = root;
                        next.push((other, node));
                    }
                }
            }
            frontier = next;
            depth += 1;
        }
        if best == 4 || work > BUDGET {
            break;
        }
    }
    Girth { length: (best < usize::MAX).then_some(best), exact: best == 4 || work <= BUDGET }
}
