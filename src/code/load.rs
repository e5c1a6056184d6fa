//! Finding a code by name or path.

use super::{Circulant, Code};
use crate::error::{Error, Result};
use crate::files::read_text;
use std::path::Path;

/// What a code file may leave unsaid.
#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
pub(crate) struct LoadOptions {
    /// Circulant size, for a base matrix whose file lacks it
    #[arg(long, value_name = "N")]
    pub circulant: Option<usize>,
}

impl Code {
    /// Loads a built-in code by name, such as `array:47:4`, or a parity-check file by path.
    ///
    /// # Errors
    /// If the name is unknown, or the file is missing or malformed.
    pub fn load(name: &str) -> Result<Self> {
        Self::load_with(name, Path::new(""), &LoadOptions::default())
    }

    /// As [`Self::load`], with a relative path taken from `folder`.
    pub(crate) fn load_with(name: &str, folder: &Path, _options: &LoadOptions) -> Result<Self> {
        if let Some((p, rows)) = name.strip_prefix("array:").and_then(|rest| rest.split_once(':')) {
            return super::array::array(p.parse().map_err(Error::new)?, rows.parse().map_err(Error::new)?);
        }
        let text = read_text(&folder.join(name))?;
        let numbers: Vec<i64> =
            text.split_whitespace().map(str::parse).collect::<Result<_, _>>().map_err(Error::new)?;
        let [columns, rows, size, shifts @ ..] = &numbers[..] else { return Err(Error::new("no .qc header")) };
        let layer = |row: &[i64]| {
            (0..).zip(row).filter(|(_, s)| **s >= 0).map(|(column, s)| Circulant { column, shift: *s as u32 }).collect()
        };
        let layers = shifts.chunks(*columns as usize).take(*rows as usize).map(layer).collect();
        Self::new(name, *size as usize, *columns as usize, layers, Vec::new())
    }
}
