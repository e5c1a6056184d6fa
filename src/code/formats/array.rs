//! A matrix that came as an array of NumPy, SciPy, MATLAB or Octave.

use super::{Matrix, Ones, Reading, Text, read_numbers};
use crate::code::limits::{MAX_ONES, check_size};
use crate::error::Result;
use crate::files::Named;
use crate::files::arrays::{Array, Contents};
use std::fmt::Write;

pub(super) fn read(array: Array, reading: &mut Reading<'_>) -> Result<Matrix> {
    let refuse = |cause: &str| reading.blame(format!("{}: {cause}", array.name.escape_debug()));
    let shape = if array.shape.len() > 2 { array.squeezed() } else { array.shape.clone() };
    let (values, by_columns, [m, n]) = match (&array.contents, &shape[..]) {
        (Contents::Unreadable(cause), _) => return Err(refuse(cause)),
        (Contents::Sparse(entries), &[m, n]) => {
            if let Some(entry) = entries.iter().find(|entry| entry.value != 0.0 && entry.value != 1.0) {
                return Err(refuse(&format!(
                    "the value {} is not binary; save a table of shifts as a full matrix",
                    entry.value
                )));
            }
            let ones = entries.iter().filter(|entry| entry.value == 1.0);
            let ones = Ones::at(m, n, ones.map(|entry| (entry.row as usize, entry.column as usize)));
            return Ok(Matrix::Ones(ones.map_err(|e| reading.blame(e))?.wide(reading)?));
        }
        (Contents::Dense { values, by_columns }, &[m, n]) => (values, *by_columns, [m, n]),
        _ => return Err(refuse(&format!("it is not a matrix, but {} values", array.describe()))),
    };

    if reading.options.code_format.is_none() && values.iter().all(|value| value == 0.0 || value == 1.0) {
        let place = |(at, _): (usize, f64)| if by_columns { (at % m, at / m) } else { (at / n, at % n) };
        let ones = Ones::at(m, n, values.iter().enumerate().filter(|(_, value)| *value == 1.0).map(place));
        return Ok(Matrix::Ones(ones.map_err(|e| reading.blame(e))?.wide(reading)?));
    }

    // Shifts or indices are told apart and read just as in a text file, whose lines are then the array's rows.
    check_size(n, m, 0).map_err(|e| reading.blame(e))?;
    if values.len() > MAX_ONES {
        return Err(refuse(&format!("its values are not all 0 or 1, and they are more than the limit of {MAX_ONES}")));
    } else if let Some(value) = values.iter().find(|value| value.fract().abs() > 0.0 || value.abs() > 1e10) {
        return Err(refuse(&format!("the value {value:e} is not a shift or an index")));
    }
    let mut text = String::new();
    for row in 0..m {
        for column in 0..n {
            let place = if by_columns { column * m + row } else { row * n + column };
            let separator = if column + 1 == n { '\n' } else { ' ' };
            let _ = write!(text, "{}{separator}", values.get(place));
        }
    }
    read_numbers(&Text::new(1, &text), reading)
}
