//! Parity-check files.
//!
//! A file is read in three steps. `contents` opens it and picks the one matrix that is wanted, `recognize` tells that
//! matrix's format from its looks, and the format's own reader, which guesses nothing, reads it.

mod contents;
mod numbers;
mod recognize;
mod sections;
mod survey;

mod addresses;
mod alist;
mod array;
mod base_matrix;
mod compressed;
mod coordinates;
mod dense;
mod hex_table;
mod index_lists;
mod keyed;
mod matrix_market;
mod pchk;

mod cells;
mod matrix;
mod options;
mod reading;
mod shifts;

#[cfg(test)]
mod tests;

pub(crate) use alist::write_alist;
pub(crate) use base_matrix::write_qc;
pub(crate) use options::FileOptions;

use super::layout::Layout;
use crate::error::{Error, Result, ensure};
use cells::{count, counts, header, uneven_row, whole_number};
use contents::Contents;
use matrix::{Matrix, Ones};
use numbers::read_numbers;
use reading::{FORMATS, Reading, Text};
use std::io::Read;
use std::path::Path;

/// The matrix of a file, and the notes and warnings that its user should see.
pub(super) fn read(
    source: Box<dyn Read>,
    path: &Path,
    options: &FileOptions,
    circulant: Option<usize>,
    more_checks: bool,
) -> Result<(Layout, Vec<String>)> {
    let mut reading = Reading { path, options, circulant, more_checks, notes: Vec::new() };
    let matrix = match contents::open(source, &mut reading)? {
        Contents::Pchk(bytes) => Matrix::Ones(pchk::read(&bytes).map_err(|e| reading.blame(e))?),
        Contents::Array(array) => array::read(array, &mut reading)?,
        Contents::MatrixMarket(text, banner) => matrix_market::read(&text, &banner, &mut reading)?,
        Contents::Keyed(text) => Matrix::Ones(keyed::read(&text, &mut reading)?),
        Contents::HexTable(text) => Matrix::Circulants(hex_table::read(&text, &mut reading)?),
        Contents::Numbers(text) => {
            read_numbers(&text, &mut reading).map_err(|error| error.reworded(|text| format!("{text}. {FORMATS}.")))?
        }
    };
    if let Matrix::Ones(ones) = &matrix
        && ones.is_half_full()
    {
        reading.warn("about half of its entries are ones, so it may be a generator and no parity-check matrix");
    }
    let layout = to_layout(matrix, &reading).map_err(|e| reading.blame(e))?;
    Ok((layout, reading.notes))
}

fn to_layout(matrix: Matrix, reading: &Reading<'_>) -> Result<Layout> {
    let options = reading.options;
    let ones = match matrix {
        Matrix::Circulants(layout) => {
            ensure!(!options.transpose, "`transpose` is for a matrix of 0 and 1, but this is a table of shifts");
            return Ok(layout);
        }
        Matrix::Ones(ones) if options.transpose => ones.transposed(),
        Matrix::Ones(ones) => ones,
    };
    if let Some(flag) = options.for_shifts() {
        return Err(Error::new(format!("{flag} is for a table of shifts, but this is the matrix itself")));
    }
    let layout = Layout::from_checks(ones.n, ones.checks, reading.circulant).map_err(|e| {
        Error::new(format!(
            "{e}; the file is the matrix itself, so leave out `circulant`, or if it is a table of shifts \
             after all, give `code-format` base"
        ))
    })?;
    Ok(Layout { punctured: ones.punctured, ..layout })
}
