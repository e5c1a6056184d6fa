//! The cells of a row as whole numbers.

use crate::error::Result;
use crate::files::{Row, Rows, excerpt};

/// An integer, which MATLAB and NumPy may have written as `-1.000e+00`.
pub(super) fn whole_number(cell: &str) -> Option<i64> {
    cell.parse()
        .ok()
        .or_else(|| cell.parse::<f64>().ok().filter(|n| n.fract() == 0.0 && n.abs() < 1e15).map(|n| n as i64))
}

pub(super) fn count(rows: &Rows, line: usize, cell: &str) -> Result<usize> {
    let number = whole_number(cell).and_then(|number| usize::try_from(number).ok());
    number.ok_or_else(|| rows.blame(line, format!("{} is not a whole number from 0 up to the limits", excerpt(cell))))
}

pub(super) fn counts(rows: &Rows, row: &Row) -> Result<Vec<usize>> {
    row.cells().map(|cell| count(rows, row.line, cell)).collect()
}

/// The next row, as sizes.
pub(super) fn header(rows: &mut Rows) -> Result<(usize, Vec<usize>)> {
    let row = rows.next_row()?.ok_or_else(|| rows.lines.blame("the header is missing"))?;
    Ok((row.line, counts(rows, &row)?))
}

pub(super) fn uneven_row(found: usize, columns: usize) -> String {
    format!("a row of {found} entries, but the matrix has {columns} columns")
}
