//! Tables as data tools save them: with headings, and perhaps with a first column that only counts the rows.

use super::Rows;
use crate::error::{Error, Result};

impl Rows {
    /// The last line above the numbers, if it has a cell for each column. R leaves out that of its row labels.
    fn headings(&mut self) -> Result<Vec<String>> {
        let width = self.peek(0)?.map_or(0, |row| row.len);
        let separator = [',', ';', '\t'].into_iter().find(|&mark| self.title.contains(mark)).unwrap_or(' ');
        let cells = self.title.split(separator).filter(|cell| separator != ' ' || !cell.is_empty());
        let mut headings: Vec<String> = cells.map(|cell| cell.trim().trim_matches('"').to_owned()).collect();
        // A row's last cell may be empty, and then is not counted.
        if headings.len() == width + 1 && separator != ' ' {
            headings.pop();
        }
        if headings.len() + 1 == width && self.title.starts_with('"') {
            headings.insert(0, String::new());
        }
        Ok(if headings.len() == width { headings } else { Vec::new() })
    }

    /// How many rows were looked at, up to `most`, if a column counts them all from 0 or 1. Otherwise 0.
    pub fn counts_rows(&mut self, column: usize, most: usize) -> Result<usize> {
        let (mut first, mut count) = (None, 0);
        while count < most
            && let Some(row) = self.peek(count)?
        {
            let number = row.cells().nth(column).and_then(|cell| cell.parse::<f64>().ok());
            let start = *first.get_or_insert(number.filter(|start| [0.0, 1.0].contains(start)));
            if start.is_none() || number != start.map(|start| start + count as f64) {
                return Ok(0);
            }
            count += 1;
        }
        Ok(count)
    }

    /// Keeps only the column with the `wanted` heading. Without one, drops a first column that counts the first `most`
    /// rows, unless its heading is like the next.
    pub fn in_columns(mut self, wanted: Option<&str>, most: usize) -> Result<Self> {
        self.headings = self.headings()?;
        let stem = |heading: &String| heading.replace(char::is_numeric, "");
        let (is_unnamed, is_unlike) = match &self.headings[..] {
            [first, second, ..] => (first.is_empty(), stem(first) != stem(second)),
            _ => (false, false),
        };
        if let Some(name) = wanted {
            let column = self.headings.iter().position(|heading| heading == name).ok_or_else(|| {
                let cause = match &self.headings[..] {
                    [] => "it holds no arrays or columns with names; leave out `variable`".to_owned(),
                    headings => format!("`variable` is {name:?}, but its headings are {headings:?}"),
                };
                Error::in_file(&self.lines.path, cause)
            })?;
            self.keep(column..column + 1)?;
        } else if (is_unnamed || is_unlike) && self.counts_rows(0, most)? > usize::from(!is_unnamed) {
            self.dropped = Some("its first column only counts the rows, and is left out");
            self.keep(1..self.headings.len())?;
        }
        Ok(self)
    }
}
