//! Bits as text, bit 0 first.

use super::{Rows, excerpt};
use crate::error::Result;

pub(crate) fn bit_string(bits: impl IntoIterator<Item = bool>) -> String {
    bits.into_iter().map(|bit| if bit { '1' } else { '0' }).collect()
}

/// The next row of zeros and ones, with or without separators, and its line.
pub(crate) fn next_bits(rows: &mut Rows) -> Result<Option<(usize, Vec<bool>)>> {
    let Some(row) = rows.next_row()? else { return Ok(None) };
    match row.cells().find(|cell| cell.contains(|c| c != '0' && c != '1')) {
        Some(cell) => Err(rows.blame(row.line, format!("{} is not made of 0 and 1", excerpt(cell)))),
        None => Ok(Some((row.line, row.cells().flat_map(str::bytes).map(|digit| digit == b'1').collect()))),
    }
}
