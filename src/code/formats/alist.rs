//! MacKay's alist: two sizes, two largest weights, all weights, then the matrix twice, as lists.

use super::{Ones, Reading, header, whole_number};
use crate::code::Code;
use crate::code::limits::check_size;
use crate::error::{Error, Result};
use crate::files::{Rows, excerpt};

/// How the lists count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// Zeros are padding.
    FromOne,
    /// If `padded`, every list of a section has the length of the longest.
    FromZero { padded: bool },
}

impl Form {
    fn first(self) -> usize {
        usize::from(self == Self::FromOne)
    }
}

/// The numbers after the header, wherever the lines break.
struct Numbers<'a> {
    rows: &'a mut Rows,
    form: Form,
    row: std::vec::IntoIter<i64>,
    line: usize,
    rows_read: usize,
}

impl Numbers<'_> {
    fn next(&mut self) -> Result<Option<i64>> {
        if self.row.len() == 0
            && let Some(row) = self.rows.next_row()?
        {
            self.line = row.line;
            let number = |cell| {
                let number = whole_number(cell).filter(|&number| number >= -1);
                number.ok_or_else(|| self.blame(format!("{} is not a whole number from 0 up", excerpt(cell))))
            };
            self.row = row.cells().map(number).collect::<Result<Vec<_>>>()?.into_iter();
            self.rows_read += 1;
        }
        Ok(self.row.next())
    }

    /// Numbers below the first index pad the lists.
    fn next_index(&mut self) -> Result<Option<usize>> {
        loop {
            match self.next()? {
                Some(padding) if padding < self.form.first() as i64 => {}
                other => return Ok(other.map(|index| index as usize)),
            }
        }
    }

    fn blame(&self, cause: impl std::fmt::Display) -> Error {
        self.rows.blame(self.line, cause)
    }

    fn weights(&mut self, count: usize, most: usize) -> Result<Vec<usize>> {
        let mut weights = Vec::new();
        for _ in 0..count {
            let Some(weight) = self.next()? else { return Err(self.blame("the alist ends inside its weights")) };
            if weight < 0 || weight as usize > most {
                let cause = format!("an alist weight of {weight}, above the largest that its header gives ({most})");
                return Err(self.blame(cause));
            }
            weights.push(weight as usize);
        }
        Ok(weights)
    }

    /// Sorted lists counted from 0, each with its line.
    fn lists(&mut self, weights: &[usize], most: usize, bound: usize) -> Result<Vec<(usize, Vec<u32>)>> {
        let mut lists = Vec::new();
        let rows_before = self.rows_read;
        let first = self.form.first();
        for &weight in weights {
            let mut list = Vec::new();
            while list.len() < weight {
                match self.next_index()? {
                    Some(index) if index - first < bound => list.push((index - first) as u32),
                    Some(index) => {
                        let last = (bound + first).saturating_sub(1);
                        return Err(self.blame(format!("the alist index {index} is past the last, {last}")));
                    }
                    None => {
                        let rows = self.rows_read - rows_before;
                        let all = weights.len();
                        let found = if rows < all { rows } else { lists.len() };
                        let missing = all - found;
                        let cause = format!("the alist ends early: {missing} of a section's {all} lists are missing");
                        return Err(self.blame(cause));
                    }
                }
            }
            if self.form == (Form::FromZero { padded: true }) {
                for _ in weight..most {
                    if !matches!(self.next()?, Some(-1 | 0)) {
                        return Err(self.blame("a list of the alist is not padded to the length of the longest"));
                    }
                }
            }
            list.sort_unstable();
            lists.push((self.line, list));
        }
        Ok(lists)
    }
}

pub(super) fn read(rows: &mut Rows, form: Form, reading: &Reading<'_>) -> Result<Ones> {
    let (line, sizes) = header(rows)?;
    if sizes.get(2).is_some_and(|&field| field != 2) {
        return Err(rows.blame(line, format!("an alist over GF({}); only binary codes are read", sizes[2])));
    }
    let (first, second) = (sizes[0], sizes[1]);
    check_size(first.max(second), first.min(second), 0).map_err(|e| rows.blame(line, e))?;
    let (line, most) = header(rows)?;
    let [first_most, second_most] = most[..] else {
        return Err(rows.blame(line, "expected an alist's two largest weights"));
    };

    let mut numbers = Numbers { rows, form, row: Vec::new().into_iter(), line, rows_read: 0 };
    let weights = [numbers.weights(first, first_most)?, numbers.weights(second, second_most)?];
    let ones = weights.each_ref().map(|weights| weights.iter().fold(0usize, |sum, &weight| sum.saturating_add(weight)));
    check_size(0, 0, ones[0].max(ones[1])).map_err(|e| numbers.blame(e))?;
    if ones[0] != ones[1] {
        return Err(numbers.blame(format!("the alist's two lines of weights add up to {} and {}", ones[0], ones[1])));
    }
    let sections = [numbers.lists(&weights[0], first_most, second)?, numbers.lists(&weights[1], second_most, first)?];
    if numbers.next_index()?.is_some() {
        return Err(numbers.blame("numbers follow the alist's last list"));
    }
    let base = form.first() as u32;
    for (index, (line, list)) in (0..).zip(&sections[0]) {
        if let Some(pair) = list.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(rows.blame(*line, format!("the index {} stands twice in one list", pair[0] + base)));
        }
        if let Some(&other) = list.iter().find(|&&other| sections[1][other as usize].1.binary_search(&index).is_err()) {
            let cause = format!(
                "list {} holds {}, but that list (line {}) does not hold it",
                index + base,
                other + base,
                sections[1][other as usize].0
            );
            return Err(rows.blame(*line, format!("the alist's halves disagree: {cause}")));
        }
    }

    // Some tools write M before N. A code has more bits than checks unless the user says otherwise.
    let [upper, lower] = sections;
    let bits_first = first == second || (first > second) != reading.more_checks;
    let (n, checks) = if bits_first { (first, lower) } else { (second, upper) };
    Ok(Ones::new(n, checks.into_iter().map(|(_, bits)| bits).collect()))
}

/// N before M, padded with zeros.
pub(crate) fn write_alist(code: &Code) -> String {
    let graph = code.graph();
    let halves: [Vec<&[u32]>; 2] = [(0..code.n()).map(|bit| graph.checks_of(bit)).collect(), graph.checks().collect()];
    let most = halves.each_ref().map(|lists| lists.iter().map(|list| list.len()).max().unwrap_or(0));
    let line = |numbers: Vec<usize>| numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(" ") + "\n";
    let mut text = line(vec![code.n(), code.m()]) + &line(most.to_vec());
    for lists in &halves {
        text += &line(lists.iter().map(|list| list.len()).collect());
    }
    for (lists, most) in halves.iter().zip(most) {
        for list in lists {
            let mut indices: Vec<usize> = list.iter().map(|&index| index as usize + 1).collect();
            indices.sort_unstable();
            indices.resize(most, 0);
            text += &line(indices);
        }
    }
    text
}
