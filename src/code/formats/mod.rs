//! Parity-check files, told apart by their contents.

mod alist;
mod base_matrix;
mod matrix_market;

pub(crate) use alist::write_alist;
pub(crate) use base_matrix::write_qc;

use super::LoadOptions;
use super::layout::Layout;
use crate::error::{Error, Result};
use crate::files::{Lines, Row, Rows, excerpt};

pub(super) fn read(lines: Lines, options: &LoadOptions) -> Result<Layout> {
    read_rows(&mut Rows::new(lines), options).map_err(|error| {
        Error::new(format!(
            "{error}. The formats that are read: alist, .qc (columns, rows and circulant size, then the shifts), a bare \
             base matrix with --circulant, a matrix of 0 and 1, and Matrix Market."
        ))
    })
}

fn read_rows(rows: &mut Rows, options: &LoadOptions) -> Result<Layout> {
    let Some(head) = rows.peek(0)?.cloned() else { return Err(rows.lines.blame("there are no numbers in the file")) };
    if rows.first_line.to_lowercase().starts_with("%%matrixmarket") {
        return matrix_market::read(rows, options);
    }
    let columns = head.cells().next().and_then(whole_number);
    match (head.len, rows.peek(1)?.map(|row| row.len)) {
        (2, Some(_)) => alist::read(rows, options),
        (3, Some(2)) if columns != Some(2) => alist::read(rows, options),
        // Three numbers may also be the first row of a bare matrix with three columns.
        (3, Some(next)) if next != 3 || columns == Some(3) => base_matrix::read_qc(rows, options),
        _ => base_matrix::read_bare(rows, options),
    }
}

/// An integer, which MATLAB and NumPy may have written as `-1.000e+00`.
fn whole_number(cell: &str) -> Option<i64> {
    cell.parse()
        .ok()
        .or_else(|| cell.parse::<f64>().ok().filter(|n| n.fract() == 0.0 && n.abs() < 1e15).map(|n| n as i64))
}

fn count(rows: &Rows, line: usize, cell: &str) -> Result<usize> {
    let number = whole_number(cell).and_then(|number| usize::try_from(number).ok());
    number.ok_or_else(|| rows.blame(line, format!("{} is not a whole number from 0 up to the limits", excerpt(cell))))
}

fn counts(rows: &Rows, row: &Row) -> Result<Vec<usize>> {
    row.cells().map(|cell| count(rows, row.line, cell)).collect()
}

/// The next row, as sizes.
fn header(rows: &mut Rows) -> Result<(usize, Vec<usize>)> {
    let row = rows.next_row()?.ok_or_else(|| rows.lines.blame("the header is missing"))?;
    Ok((row.line, counts(rows, &row)?))
}
