//! One of the tables of a text.

use super::Text;
use crate::files::Named;

/// A table in a text that may hold others.
pub(super) struct Table {
    pub name: String,
    pub text: Text,
    /// Whether it is taken for a matrix without being asked for by name.
    pub plausible: bool,
}

/// The most tables in one text.
pub(super) const MAX_TABLES: usize = 1 << 14;

impl Named for Table {
    fn name(&self) -> &str {
        &self.name
    }

    fn describe(&self) -> String {
        format!("line {}", self.text.first_line)
    }
}
