//! The second phases of rescue. docs/datapath.md defines them.

use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Escape {
    /// Sums are scaled by 2Z as they are read.
    #[default]
    Scale,
    /// The same, and a check that holds halves its replies, so that those which fail can outvote it.
    Bias,
}

impl fmt::Display for Escape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
