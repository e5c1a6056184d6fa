//! Parity-check files.
//!
//! A file is read in three steps. `contents` opens it and picks the one matrix that is wanted, `recognize` tells that
//! matrix's format from its looks, and the format's own reader, which guesses nothing, reads it.

mod contents;
mod recognize;
mod sections;
mod source_code;
mod survey;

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

mod options;
mod shifts;

#[cfg(test)]
mod tests;

pub(crate) use alist::write_alist;
pub(crate) use base_matrix::write_qc;
pub(crate) use options::{CodeFormat, FileOptions};

use super::layout::Layout;
use super::limits::check_size;
use crate::error::{Cause, Error, Result, ensure};
use crate::files::{Lines, Row, Rows, excerpt};
use contents::Contents;
use recognize::Format;
use std::io::{Cursor, Read};
use std::path::Path;
use std::rc::Rc;

const FORMATS: &str = "The formats that are read: alist, .qc (columns, rows and circulant size, then the shifts), a \
    bare base matrix with --circulant, a matrix of 0 and 1, lists of indices or of coordinates, Matrix Market, .mat, \
    .npy, .npz and .pchk";

/// One file as it is read: what the user said of it, and what the user should be told.
struct Reading<'a> {
    path: &'a Path,
    options: &'a FileOptions,
    circulant: Option<usize>,
    more_checks: bool,
    notes: Vec<String>,
}

impl Reading<'_> {
    /// Says how the file was understood, where it does not say so itself.
    fn note(&mut self, text: impl std::fmt::Display) {
        self.notes.push(format!("note: {}: {text}", self.path.display()));
    }

    /// Says that the file may mean something else.
    fn warn(&mut self, text: impl std::fmt::Display) {
        self.notes.push(format!("warning: {}: {text}", self.path.display()));
    }

    fn blame(&self, cause: impl Cause) -> Error {
        Error::in_file(self.path, cause)
    }

    fn blame_line(&self, line: usize, cause: impl std::fmt::Display) -> Error {
        Error::at_line(self.path, line, cause)
    }
}

/// The text of one matrix, and where it stands in its file.
#[derive(Debug, Clone)]
struct Text {
    first_line: usize,
    bytes: Rc<[u8]>,
}

impl Text {
    fn new(first_line: usize, text: &str) -> Self {
        Self { first_line, bytes: text.as_bytes().into() }
    }

    fn lines(&self, path: &Path) -> Lines {
        Lines::of_utf8(Box::new(Cursor::new(self.bytes.clone())), path, self.first_line)
    }

    fn rows(&self, path: &Path) -> Rows {
        Rows::new(self.lines(path))
    }
}

/// What a reader gives.
enum Matrix {
    Ones(Ones),
    Circulants(Layout),
}

/// A matrix by the bits of each check, counted from 0.
struct Ones {
    n: usize,
    checks: Vec<Vec<u32>>,
    punctured: Vec<u32>,
}

impl Ones {
    fn new(n: usize, checks: Vec<Vec<u32>>) -> Self {
        Self { n, checks, punctured: Vec::new() }
    }

    /// From the check and the bit of each one.
    fn at(m: usize, n: usize, places: impl Iterator<Item = (usize, usize)>) -> Result<Self> {
        check_size(n, m, 0)?;
        let mut checks = vec![Vec::new(); m];
        for (count, (check, bit)) in (1..).zip(places) {
            ensure!(
                check < m && bit < n,
                "row {check}, column {bit}, counted from 0, is outside the {m} by {n} matrix"
            );
            check_size(0, 0, count)?;
            checks[check].push(bit as u32);
        }
        for (check, bits) in checks.iter_mut().enumerate() {
            bits.sort_unstable();
            if let Some(pair) = bits.windows(2).find(|pair| pair[0] == pair[1]) {
                return Err(Error::new(format!("row {check}, column {}, counted from 0, stands twice", pair[0])));
            }
        }
        Ok(Self::new(n, checks))
    }

    fn transposed(&self) -> Self {
        let mut checks = vec![Vec::new(); self.n];
        for (old_check, bits) in (0..).zip(&self.checks) {
            for &bit in bits {
                checks[bit as usize].push(old_check);
            }
        }
        Self::new(self.checks.len(), checks)
    }

    /// Refuses a table with more rows than columns, unless the user has said what that means.
    fn wide(self, reading: &Reading<'_>) -> Result<Self> {
        let rows = self.checks.len();
        let columns = self.n;
        if rows <= columns || reading.more_checks || reading.options.transpose {
            return Ok(self);
        }
        Err(reading.blame(format!(
            "more rows ({rows}) than columns ({columns}); if each row is a bit give --transpose, and if each is a \
             check, --more-checks"
        )))
    }
}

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
    let layout = to_layout(matrix, &reading).map_err(|e| reading.blame(e))?;
    Ok((layout, reading.notes))
}

/// Reads rows of decimal numbers.
fn read_numbers(text: &Text, reading: &mut Reading<'_>) -> Result<Matrix> {
    let survey = survey::Survey::new(text.rows(reading.path))?;
    let rows = &mut text.rows(reading.path);
    Ok(match recognize::recognize(&survey, reading)? {
        Format::Alist(form) => Matrix::Ones(alist::read(rows, form, reading)?),
        Format::Qc => Matrix::Circulants(base_matrix::read_qc(rows, reading)?),
        Format::Base => Matrix::Circulants(base_matrix::read_bare(rows, reading)?),
        Format::Dense => Matrix::Ones(dense::read(rows, dense::Cells::Numbers)?.wide(reading)?),
        Format::BitStrings => Matrix::Ones(dense::read(rows, dense::Cells::Digits)?.wide(reading)?),
        Format::Lists(grid, form) => Matrix::Ones(index_lists::read(grid, form, reading)?),
        Format::Coordinates(grid, form) => Matrix::Ones(coordinates::read(grid, form, reading)?),
        Format::Compressed(grid, form) => Matrix::Ones(compressed::read(grid, form, reading)?),
    })
}

fn to_layout(matrix: Matrix, reading: &Reading<'_>) -> Result<Layout> {
    let options = reading.options;
    let ones = match matrix {
        Matrix::Circulants(layout) => {
            ensure!(!options.transpose, "--transpose is for a matrix of 0 and 1, but this is a table of shifts");
            return Ok(layout);
        }
        Matrix::Ones(ones) if options.transpose => ones.transposed(),
        Matrix::Ones(ones) => ones,
    };
    if let Some(flag) = options.flag_for_shifts() {
        return Err(Error::new(format!("{flag} is for a table of shifts, but this is the matrix itself")));
    }
    let layout = Layout::from_checks(ones.n, ones.checks, reading.circulant).map_err(|e| {
        Error::new(format!(
            "{e}; the file is the matrix itself, so leave out --circulant, or if it is a table of shifts \
             after all, give --code-format base"
        ))
    })?;
    Ok(Layout { punctured: ones.punctured, ..layout })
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

fn uneven_row(found: usize, columns: usize) -> String {
    format!("a row of {found} entries, but the matrix has {columns} columns")
}
