//! The parity-check matrix itself, as rows of zeros and ones.

use super::{Ones, uneven_row, whole_number};
use crate::code::limits::check_size;
use crate::error::Result;
use crate::files::Rows;

#[derive(Debug, Clone, Copy)]
pub(super) enum Cells {
    /// Separate numbers, each 0 or 1.
    Numbers,
    /// One word of digits, with bit 0 on the left.
    Digits,
}

pub(super) fn read(rows: &mut Rows, cells: Cells) -> Result<Ones> {
    let mut checks = Vec::new();
    let mut n = None;
    let mut ones = 0;
    while let Some(row) = rows.next_row()? {
        let entries: Vec<bool> = match cells {
            Cells::Numbers => row.cells().map(|cell| whole_number(cell) == Some(1)).collect(),
            Cells::Digits => {
                row.cells().flat_map(str::bytes).filter(|&digit| digit != b'_').map(|d| d == b'1').collect()
            }
        };
        let columns = *n.get_or_insert(entries.len());
        if entries.len() != columns {
            return Err(rows.blame(row.line, uneven_row(entries.len(), columns)));
        }
        ones += entries.iter().filter(|&&one| one).count();
        check_size(columns, checks.len() + 1, ones).map_err(|e| rows.blame(row.line, e))?;
        checks.push((0..).zip(entries).filter(|(_, one)| *one).map(|(bit, _)| bit).collect());
    }
    Ok(Ones::new(n.unwrap_or(0), checks))
}
