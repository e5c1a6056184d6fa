//! LLRs or hard bits as decimal text.

use super::array::Stored;
use super::recognize::Expected;
use super::{Lengths, Reader};
use crate::error::{Error, Result};
use crate::files::arrays::Numbers;
use crate::files::{Lines, Row, Rows, excerpt, looks_hexadecimal};

#[derive(Debug, Clone, Copy)]
pub(super) struct Form {
    /// Whether the first row only numbers the columns.
    pub headings: bool,
    /// Whether a run of zeros and ones is a bit for each digit.
    pub digits: bool,
    /// Whether a frame goes on until its bracket closes.
    pub wraps: bool,
}

impl Form {
    pub fn rows(self, lines: Lines, expected: &Expected) -> Result<Rows> {
        // A line with as many words as a frame is a damaged frame, and no label.
        let mut rows = Rows::with_labels(lines, expected.lengths.usual.min(expected.lengths.other).max(3));
        rows.wraps = self.wraps;
        let mut rows = rows.in_columns(expected.options.variable.as_deref(), 8)?;
        if self.headings {
            rows.next_row()?;
        }
        Ok(rows)
    }

    pub fn values(self, rows: &Rows, row: &Row) -> Result<Vec<f64>> {
        let mut values = Vec::with_capacity(row.len);
        for cell in row.cells() {
            if self.digits && cell.bytes().all(|digit| matches!(digit, b'0' | b'1')) {
                values.extend(cell.bytes().map(|digit| f64::from(digit - b'0')));
                continue;
            }
            let hint = || if looks_hexadecimal(cell) { "; for hexadecimal words give `format` hex" } else { "" };
            let refusal = |_| rows.blame(row.line, format!("{} is not a number{}", excerpt(cell), hint()));
            values.push(cell.parse().map_err(refusal)?);
        }
        Ok(values)
    }
}

/// A frame on each line, or a value on each line.
pub(super) struct Text {
    rows: Rows,
    form: Form,
    lengths: Lengths,
    value_per_line: bool,
    line: usize,
    values_read: usize,
}

impl Text {
    pub fn new(rows: Rows, form: Form, lengths: Lengths, value_per_line: bool) -> Self {
        Self { rows, form, lengths, value_per_line, line: 1, values_read: 0 }
    }

    fn refuse_row(&self, row: &Row, cause: String) -> Error {
        let commas = row.may_be_decimal() || row.len == 2 * self.lengths.usual;
        let hint = if commas { "; if the file has decimal commas, write decimal points" } else { "" };
        self.blame(cause + hint)
    }
}

impl Reader for Text {
    fn frame(&mut self) -> Result<Option<Vec<f64>>> {
        let mut frame = Vec::new();
        while let Some(row) = self.rows.next_row()? {
            self.line = row.line;
            let values = self.form.values(&self.rows, &row)?;
            if !self.value_per_line {
                if !self.lengths.contains(values.len()) && !self.lengths.are_uneven {
                    return Err(self.refuse_row(&row, self.lengths.wrong(values.len())));
                }
                return Ok(Some(values));
            } else if values.len() != 1 {
                return Err(
                    self.refuse_row(&row, format!("{} values, but the lines above have one each", values.len()))
                );
            } else if row.after_label && !frame.is_empty() {
                let hint = self.lengths.hint(frame.len());
                return Err(self.blame(format!("words above this line end {}{hint}", self.lengths.wrong(frame.len()))));
            }
            frame.push(values[0]);
            self.values_read += 1;
            if frame.len() == self.lengths.usual {
                return Ok(Some(frame));
            }
        }
        if frame.is_empty() { Ok(None) } else { Err(self.blame(self.lengths.unfinished(self.values_read))) }
    }

    fn blame(&self, cause: String) -> Error {
        self.rows.blame(self.line, cause)
    }
}

/// A frame in each column but the first `skipped`.
pub(super) fn read_columns(mut rows: Rows, form: Form, lengths: Lengths, skipped: usize) -> Result<Stored> {
    let mut all = Vec::new();
    let mut width = None;
    let mut length = 0;
    while let Some(row) = rows.next_row()? {
        let values = form.values(&rows, &row)?;
        let columns = *width.get_or_insert(values.len());
        if values.len() != columns {
            return Err(rows.blame(row.line, format!("{} values, but the lines above have {columns}", values.len())));
        }
        all.extend_from_slice(&values[skipped..]);
        length += 1;
    }
    if !lengths.contains(length) {
        return Err(rows.lines.blame(format!("each column is {}", lengths.wrong(length))));
    }
    // A logic analyser saves its counters and its trigger beside the signal.
    let frames = all.len() / length;
    let is_data = |column: usize| {
        let values = || all.iter().skip(column).step_by(frames);
        values().any(|&value| value != 0.0 && value != 1.0) && values().zip(values().skip(1)).any(|(a, b)| b - a != 1.0)
    };
    if !rows.headings.is_empty() && (0..frames).any(is_data) && !(0..frames).all(is_data) {
        let cause = format!("not every column holds LLRs; give `variable` NAME, with one of {:?}", rows.headings);
        return Err(Error::in_file(&rows.lines.path, cause));
    }
    Ok(Stored { path: rows.lines.path, values: Numbers::of_floats(all), length, interleaved: true, next: 0 })
}
