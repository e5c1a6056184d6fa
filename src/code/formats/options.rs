//! What the user may say of a code file, beside what applies to every code.

use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

/// The formats of text that do not name themselves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum CodeFormat {
    /// A bare table of shifts.
    Base,
    /// The same in hexadecimal, with all digits F for an empty block.
    Hex,
    /// On each line the bits of a check.
    Lists,
    /// On each line the row and the column of a one.
    Coordinates,
}

/// Each field is a key of a design file, as in docs/codes.md.
#[derive(Debug, Clone, Default, PartialEq, Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", default)]
pub(crate) struct FileOptions {
    /// The matrix to take from a file that holds several
    #[arg(long, value_name = "NAME", help_heading = "Code file")]
    pub matrix: Option<String>,

    /// base, hex, lists or coordinates [default: what the file looks like]
    #[arg(long, value_name = "NAME", help_heading = "Code file", hide_possible_values = true)]
    pub code_format: Option<CodeFormat>,

    /// The first index in lists or coordinates, 0 or 1 [default: the smallest in the file]
    #[arg(long, value_name = "INDEX", help_heading = "Code file", value_parser = clap::value_parser!(u8).range(0..=1))]
    pub count_from: Option<u8>,

    /// The rows of the file's matrix are bits, not checks
    #[arg(long, help_heading = "Code file")]
    pub transpose: bool,

    /// The shifts are for this circulant size, and are scaled to --circulant, rounding down, as in WiMAX
    #[arg(long, value_name = "SIZE", help_heading = "Code file", conflicts_with = "reduce_shifts")]
    pub scale_shifts: Option<u32>,

    /// Shifts are meant modulo the circulant size, as in 5G, so do not warn of large ones
    #[arg(long, help_heading = "Code file")]
    pub reduce_shifts: bool,

    /// The number that marks an empty block, beside negative ones; with 0, shifts count from 1
    #[arg(long, value_name = "MARK", help_heading = "Code file", allow_negative_numbers = true)]
    pub empty_block: Option<i64>,
}

impl FileOptions {
    /// One of the options that are given and that only a table of shifts can take.
    pub(super) fn for_shifts(&self) -> Option<&'static str> {
        let given = [
            (self.scale_shifts.is_some(), "`scale-shifts`"),
            (self.reduce_shifts, "`reduce-shifts`"),
            (self.empty_block.is_some(), "`empty-block`"),
        ];
        given.into_iter().find_map(|(given, name)| given.then_some(name))
    }
}
