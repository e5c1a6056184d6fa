//! What rows of numbers look like, gathered in one pass, for telling their format.

use super::whole_number;
use crate::code::limits::MAX_ONES;
use crate::error::Result;
use crate::files::{Row, Rows};

/// No format that needs a [`Grid`] has more than this, within the limits of a code.
const MAX_NUMBERS: usize = 3 * MAX_ONES + 8;
const MAX_ROWS: usize = MAX_ONES + 8;

pub(super) struct Survey {
    pub rows: usize,
    pub first_line: usize,
    /// The cells in the first row and in the second.
    pub first_width: usize,
    pub second_width: Option<usize>,
    pub first_number: Option<i64>,
    /// Whether the rows differ in length.
    pub ragged: bool,
    /// Whether every cell is the number 0 or 1.
    pub binary: bool,
    /// Whether every row is one word of several zeros and ones.
    pub bit_strings: bool,
    /// All the numbers, if they are whole.
    pub grid: Option<Grid>,
}

impl Survey {
    pub fn new(mut rows: Rows) -> Result<Self> {
        let Some(first) = rows.peek(0)?.cloned() else {
            return Err(rows.lines.blame("there is no row of numbers in the file"));
        };
        let mut survey = Self {
            rows: 0,
            first_line: first.line,
            first_width: first.len,
            second_width: rows.peek(1)?.map(|row| row.len),
            first_number: first.cells().next().and_then(whole_number),
            ragged: false,
            binary: true,
            bit_strings: true,
            grid: Some(Grid { labelled: label_width(&first) > 0, ..Grid::default() }),
        };
        while let Some(row) = rows.next_row()? {
            survey.rows += 1;
            survey.ragged |= row.len != first.len;
            survey.binary = survey.binary && row.cells().all(|cell| matches!(whole_number(cell), Some(0 | 1)));
            let is_bits = |cell: &str| cell.len() > 1 && cell.bytes().all(|digit| matches!(digit, b'0' | b'1' | b'_'));
            survey.bit_strings = survey.bit_strings && row.len == 1 && row.cells().all(is_bits);
            survey.grid = survey.grid.and_then(|grid| grid.with(&row));
        }
        Ok(survey)
    }
}

/// The cells of a label such as `7:` or `row 7:` at the start of a row.
fn label_width(row: &Row) -> usize {
    row.cells().take(2).position(|cell| cell.ends_with(':')).map_or(0, |at| at + 1)
}

/// Rows of whole numbers, of any lengths.
#[derive(Debug, Default)]
pub(super) struct Grid {
    numbers: Vec<i32>,
    ends: Vec<u32>,
    lines: Vec<u32>,
    /// Whether each row had a label, which is left out.
    pub labelled: bool,
    /// The number in the last label.
    last_label: Option<i64>,
}

impl Grid {
    fn with(mut self, row: &Row) -> Option<Self> {
        let label = label_width(row);
        if self.labelled != (label > 0) || self.numbers.len() + row.len > MAX_NUMBERS || self.len() == MAX_ROWS {
            return None;
        }
        if self.labelled {
            let digits: String = row.cells().take(label).flat_map(str::chars).filter(char::is_ascii_digit).collect();
            let number = i64::from(digits.parse::<i32>().ok()?);
            // Labels count up by one, from 0 or 1.
            let is_in_order = self.last_label.map_or(number <= 1, |last| number == last + 1);
            if !is_in_order {
                return None;
            }
            self.last_label = Some(number);
        }
        for cell in row.cells().skip(label) {
            self.numbers.push(whole_number(cell)?.try_into().ok()?);
        }
        self.ends.push(self.numbers.len() as u32);
        self.lines.push(row.line as u32);
        Some(self)
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// A row, which is empty past the last.
    pub fn row(&self, index: usize) -> &[i32] {
        let Some(&end) = self.ends.get(index) else { return &[] };
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.numbers[start as usize..end as usize]
    }

    pub fn rows_from(&self, first: usize) -> impl Iterator<Item = &[i32]> + Clone {
        (first..self.len()).map(|index| self.row(index))
    }

    /// The numbers of all rows from `first` on.
    pub fn numbers_from(&self, first: usize) -> &[i32] {
        &self.numbers[(0..first).map(|index| self.row(index).len()).sum()..]
    }

    pub fn line(&self, row: usize) -> usize {
        self.lines[row] as usize
    }
}
