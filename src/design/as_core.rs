//! A link as a core for several codes decodes it.
//!
//! Such a core takes the first layers of a code with no gaps, may reorder only those that every frame has, and holds no
//! known bits but a frame's fillers.

use super::Design;
use crate::code::Code;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum AsCore {
    /// The core has --frame-fillers.
    WithFillers,
    /// It has not, so a known bit only gets the largest input.
    WithoutFillers,
}

impl AsCore {
    pub fn new(has_fillers: bool) -> Self {
        if has_fillers { Self::WithFillers } else { Self::WithoutFillers }
    }

    /// Those of the `known` bits that the core holds.
    pub(crate) fn held<'a>(self, code: &Code, known: &'a [u32]) -> &'a [u32] {
        let from_the_end = known.iter().rev().zip(code.information_positions().iter().rev());
        let fillers = from_the_end.take_while(|(bit, last)| bit == last).count();
        &known[known.len() - if self == Self::WithFillers { fillers } else { 0 }..]
    }
}

impl std::fmt::Display for AsCore {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

impl Design {
    /// A note if a core for several codes would decode this design's link in another way.
    pub(super) fn unlike(&self, core: AsCore) -> Option<String> {
        let drops_known = core.held(&self.code, &self.known).len() < self.known.len();
        let differences = [
            (drops_known, "does not hold these known bits"),
            (self.code().layer_numbers().is_some(), "also takes the layers between those that are sent"),
        ];
        let differences: Vec<&str> = differences.iter().filter(|pair| pair.0).map(|pair| pair.1).collect();
        (self.as_core.is_none() && !differences.is_empty()).then(|| {
            format!(
                "note: the design's core {}; to decode as it does, give `as-core` {core}",
                differences.join(", and ")
            )
        })
    }
}
