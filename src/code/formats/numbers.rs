//! From rows of decimal numbers to the reader of their format.

use super::recognize::{Format, recognize};
use super::survey::Survey;
use super::{Matrix, Reading, Text, addresses, alist, base_matrix, compressed, coordinates, dense, index_lists};
use crate::error::Result;

/// Reads rows of decimal numbers.
pub(super) fn read_numbers(text: &Text, reading: &mut Reading<'_>) -> Result<Matrix> {
    let survey = Survey::new(text.rows(reading.path)?)?;
    let rows = &mut text.rows(reading.path)?;
    rows.dropped.iter().for_each(|note| reading.note(note));
    Ok(match recognize(&survey, reading)? {
        Format::Alist(form) => Matrix::Ones(alist::read(rows, form, reading)?),
        Format::Qc => Matrix::Circulants(base_matrix::read_qc(rows, reading)?),
        Format::Base => Matrix::Circulants(base_matrix::read_bare(rows, reading)?),
        Format::Dense(header_rows) => {
            (0..header_rows).try_for_each(|_| rows.next_row().map(drop))?;
            Matrix::Ones(dense::read(rows, dense::Cells::Numbers)?.wide(reading)?)
        }
        Format::Addresses(grid, is_counted) => Matrix::Ones(addresses::read(grid, is_counted, reading)?),
        Format::BitStrings => Matrix::Ones(dense::read(rows, dense::Cells::Digits)?.wide(reading)?),
        Format::Lists(grid, form) => Matrix::Ones(index_lists::read(grid, form, reading)?),
        Format::Coordinates(grid, form) => Matrix::Ones(coordinates::read(grid, form, reading)?),
        Format::Compressed(grid, form) => Matrix::Ones(compressed::read(grid, form, reading)?),
    })
}
