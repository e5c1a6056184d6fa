//! Where the graph has the edges of some checks of one layer.

use super::Code;
use std::ops::Range;

/// Checks and edges count from the first of those checks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Grid {
    /// The edges of a check that lacks none.
    pub degree: usize,
    /// Where the missing edge would be, or past all edges.
    missing: usize,
}

impl Grid {
    /// Of checks that lack no edge.
    pub fn whole(degree: usize) -> Self {
        Self { degree, missing: usize::MAX }
    }

    pub fn of_layer(code: &Code, layer: usize) -> Self {
        let (degree, lanes) = (code.layer_range(layer).len(), code.circulant_size());
        let missing = code.missing_in(layer).map(|slot| slot % lanes * degree + slot / lanes);
        missing.map_or(Self::whole(degree), |missing| Self { degree, missing })
    }

    #[inline(always)]
    fn closed_up(self, edge: usize) -> usize {
        edge - usize::from(edge > self.missing)
    }

    #[inline(always)]
    pub fn edges_of(self, check: usize) -> Range<usize> {
        self.closed_up(check * self.degree)..self.closed_up((check + 1) * self.degree)
    }

    /// The edge of a check in one of its layer's circulants, unless it is missing.
    #[inline(always)]
    pub fn edge(self, check: usize, circulant: usize) -> Option<usize> {
        let edge = check * self.degree + circulant;
        (edge != self.missing).then_some(self.closed_up(edge))
    }
}
