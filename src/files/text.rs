//! Text input.

use crate::error::{Error, Result};
use std::path::Path;

/// Reads a whole text file.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).map_err(|e| Error::in_file(path, e))
}
