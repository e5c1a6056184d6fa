//! What the sweeps of a set cover.

use super::unrolled::{Flaw, Word};
use serde::Serialize;
use std::fmt;

/// The cases of one kind, in all codes. Those that are neither covered nor impossible were missed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Tally {
    pub total: usize,
    /// Those that the model showed in a frame of the set.
    pub covered: usize,
    /// Those that provably no frame has.
    pub impossible: usize,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Coverage {
    /// Checks that fail alone.
    pub checks: Tally,
    /// Block columns that have a frame's only zero sum, and lanes that do.
    pub zero_columns: Tally,
    pub zero_lanes: Tally,
    /// Limits of an edge, of which it has two for each word, where the outputs would show a wrap, or a limit that is
    /// one step short.
    pub message_wraps: Tally,
    pub message_short: Tally,
    pub sum_wraps: Tally,
    pub sum_short: Tally,
    /// With the phi rule: the entries of `P` that are summed, and those of `Q` that are read, up to its first 0.
    pub phi_terms: Tally,
    pub phi_limits: Tally,
    /// A tie for the weakest edge that changes a reply, and a sum of terms that saturates.
    pub phi_ties: Tally,
    pub phi_saturation: Tally,
    /// Ordered pairs of codes that come back to back.
    pub code_pairs: Tally,
    /// Whether a budget ended a sweep, so that more effort would go on with it.
    pub cut_short: bool,
    /// The columns and layers for which the search found nothing, in words.
    pub notes: Vec<String>,
}

impl Coverage {
    pub(super) fn limits(&mut self, word: Word, flaw: Flaw) -> &mut Tally {
        match (word, flaw) {
            (Word::Message, Flaw::Wraps) => &mut self.message_wraps,
            (Word::Message, Flaw::Short) => &mut self.message_short,
            (Word::Sum, Flaw::Wraps) => &mut self.sum_wraps,
            (Word::Sum, Flaw::Short) => &mut self.sum_short,
        }
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = [
            ("a check fails alone", self.checks),
            ("a block column has the only zero sum", self.zero_columns),
            ("a lane has the only zero sum", self.zero_lanes),
            ("a message that wraps would show", self.message_wraps),
            ("a message limit one short would show", self.message_short),
            ("a sum that wraps would show", self.sum_wraps),
            ("a sum limit one short would show", self.sum_short),
            ("an entry of phi's P is summed", self.phi_terms),
            ("an entry of phi's Q is read", self.phi_limits),
            ("a tie changes a reply", self.phi_ties),
            ("phi's sum saturates", self.phi_saturation),
            ("one code follows another", self.code_pairs),
        ];
        write!(f, "{:<37}{:>10}{:>12}{:>10}", "the sweeps' cases", "covered", "impossible", "missed")?;
        for (name, Tally { total, covered, impossible }) in rows.into_iter().filter(|row| row.1.total > 0) {
            write!(f, "\n{name:<37}{covered:>10}{impossible:>12}{:>10}", total.saturating_sub(covered + impossible))?;
        }
        if self.cut_short {
            write!(
                f,
                "\nA budget ended the sweeps before they had every case; --sweep-effort N allows N times as much."
            )?;
        }
        Ok(())
    }
}
