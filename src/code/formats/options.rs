//! What the user may say of a code file, beside what applies to every code.

use serde::Deserialize;

/// The formats of text that do not name themselves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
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
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case", default)]
pub(crate) struct FileOptions {
    pub matrix: Option<String>,
    pub code_format: Option<CodeFormat>,
    pub count_from: Option<u8>,
    pub transpose: bool,
    pub scale_shifts: Option<u32>,
    pub reduce_shifts: bool,
    pub empty_block: Option<i64>,
}

impl FileOptions {
    /// These options, with `base` filling in what they leave out.
    pub fn over(&self, base: &Self) -> Self {
        Self {
            matrix: self.matrix.clone().or_else(|| base.matrix.clone()),
            code_format: self.code_format.or(base.code_format),
            count_from: self.count_from.or(base.count_from),
            transpose: self.transpose || base.transpose,
            scale_shifts: self.scale_shifts.or(base.scale_shifts),
            reduce_shifts: self.reduce_shifts || base.reduce_shifts,
            empty_block: self.empty_block.or(base.empty_block),
        }
    }

    /// One of the flags that are given.
    pub fn any_flag(&self) -> Option<&'static str> {
        let given = [
            (self.matrix.is_some(), "--matrix"),
            (self.code_format.is_some(), "--code-format"),
            (self.count_from.is_some(), "--count-from"),
            (self.transpose, "--transpose"),
        ];
        first_given(&given).or(self.flag_for_shifts())
    }

    /// One of the flags that are given and that only a table of shifts can take.
    pub(super) fn flag_for_shifts(&self) -> Option<&'static str> {
        first_given(&[
            (self.scale_shifts.is_some(), "--scale-shifts"),
            (self.reduce_shifts, "--reduce-shifts"),
            (self.empty_block.is_some(), "--empty-block"),
        ])
    }
}

fn first_given(flags: &[(bool, &'static str)]) -> Option<&'static str> {
    flags.iter().find(|(given, _)| *given).map(|&(_, flag)| flag)
}
