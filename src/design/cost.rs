//! The state that a decoder must store.

use super::{Design, Stage};
use serde::Serialize;

/// Bits of state that the algorithm needs, before any buffering that an implementation adds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub(crate) struct Memory {
    /// `S` for each bit.
    pub sums: u64,
    /// DMBP: `Q` for each edge. Min-sum and rescue: only its sign.
    pub edges: u64,
    /// Two minima and a parity for each check. Min-sum adds the index of the smallest.
    pub checks: u64,
}

impl Memory {
    /// For the design's decoder. The stages of a chain run one after another, so the largest decides.
    pub fn of(design: &Design) -> Self {
        let stages = design.stages.0.iter().map(|&stage| Self::new(design, stage));
        stages.max_by_key(|memory| memory.total()).unwrap_or(Self::new(design, Stage::Dmbp))
    }

    /// For one stage at the design's widths. Min-sum and rescue keep a sign for each edge, and any other a message.
    pub fn new(design: &Design, stage: Stage) -> Self {
        let code = &design.code;
        let msg = u64::from(design.msg.bits());
        let index = u64::from(code.graph().max_check_degree().next_power_of_two().ilog2());
        let (edge, extra) = if stage.uses_factor() { (1, index) } else { (msg, 0) };
        // Flooding keeps the input, and the next sum beside the last.
        let sum = u64::from(design.sum.bits());
        let floods = stage == Stage::MinSum && design.dialect.flooding;
        Self {
            sums: code.n() as u64 * if floods { 2 * sum + u64::from(design.word_bits()) } else { sum },
            edges: code.edges() as u64 * edge,
            checks: code.m() as u64 * (2 * (msg - 1) + 1 + extra),
        }
    }

    pub fn total(self) -> u64 {
        self.sums + self.edges + self.checks
    }
}
