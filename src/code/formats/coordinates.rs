//! A line for each one of the matrix: its row, its column, and perhaps its value.

use super::survey::Grid;
use super::{Ones, Reading};
use crate::error::Result;

#[derive(Debug, Clone, Copy)]
pub(super) struct Form {
    /// The first index, 0 or 1.
    pub first: i32,
    /// Whether the first line gives the two sizes, and perhaps the number of entries.
    pub header: bool,
}

pub(super) fn read(grid: &Grid, form: Form, reading: &mut Reading<'_>) -> Result<Ones> {
    let mut places = Vec::new();
    let mut m = 0;
    let mut n = 0;
    for row in usize::from(form.header)..grid.len() {
        let refuse = |cause: String| reading.blame_line(grid.line(row), cause);
        let (check, bit, value) = match *grid.row(row) {
            [check, bit] => (check, bit, 1),
            [check, bit, value @ (0 | 1)] => (check, bit, value),
            _ => return Err(refuse("expected a row, a column, and perhaps the value 0 or 1".to_owned())),
        };
        if check.min(bit) < form.first {
            return Err(refuse(format!("({check}, {bit}) lies outside a matrix that counts from {}", form.first)));
        }
        let (check, bit) = ((check - form.first) as u32, (bit - form.first) as u32);
        m = m.max(check as usize + 1);
        n = n.max(bit as usize + 1);
        if value == 1 {
            places.push((check, bit));
        }
    }
    if form.header {
        let given: Vec<usize> = grid.row(0).iter().map(|&size| size as usize).collect();
        let entries = grid.len() - 1;
        if (given[..2] != [m, n] && given[..2] != [n, m]) || given.get(2).is_some_and(|&count| count != entries) {
            let cause = format!("the header does not fit the {entries} entries of a {m} by {n} matrix below it");
            return Err(reading.blame_line(grid.line(0), cause));
        }
    }
    let places = places.into_iter().map(|(check, bit)| (check as usize, bit as usize));
    let ones = Ones::at(m, n, places).map_err(|e| reading.blame(e))?;

    // As in an alist, a code has more bits than checks unless the user says otherwise.
    let bit_first = m > n && !reading.more_checks && !reading.options.transpose;
    let what = if bit_first { "a bit and a check" } else { "a check and a bit" };
    let after = if form.header { " after the sizes" } else { "" };
    reading.note(format_args!("each line{after} is read as {what}, counted from {}", form.first));
    Ok(if bit_first { ones.transposed() } else { ones })
}
