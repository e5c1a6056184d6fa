//! A line for each check, with the indices of its bits; or a line for each bit, with those of its checks.

use super::survey::Grid;
use super::{Ones, Reading};
use crate::code::limits::check_size;
use crate::error::Result;

#[derive(Debug, Clone, Copy)]
pub(super) struct Form {
    /// The first index, 0 or 1. Smaller numbers pad the ends of lists.
    pub first: i32,
    /// Rows above the lists. The first gives the number of lists and the number of indices, in either order.
    pub header_rows: usize,
    /// Whether each list begins with its length.
    pub weighted: bool,
}

impl Form {
    /// The indices of one row.
    pub fn indices(self, row: &[i32]) -> &[i32] {
        let list = &row[usize::from(self.weighted)..];
        &list[..list.iter().rposition(|&index| index >= self.first).map_or(0, |last| last + 1)]
    }
}

pub(super) fn read(grid: &Grid, form: Form, reading: &mut Reading<'_>) -> Result<Ones> {
    let mut lists = Vec::new();
    let mut span = 0;
    let mut ones = 0;
    for row in form.header_rows..grid.len() {
        let refuse = |cause: String| reading.blame_line(grid.line(row), cause);
        let mut list = form.indices(grid.row(row)).to_vec();
        list.sort_unstable();
        if let Some(index) = list.first().filter(|&&index| index < form.first) {
            return Err(refuse(format!("the index {index} is below the first, {}", form.first)));
        } else if let Some(pair) = list.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(refuse(format!("the index {} stands twice in one list", pair[0])));
        }
        let list: Vec<u32> = list.into_iter().map(|index| (index - form.first) as u32).collect();
        span = span.max(list.last().map_or(0, |&index| index as usize + 1));
        ones += list.len();
        lists.push(list);
        check_size(span, lists.len(), ones).map_err(|e| refuse(e.to_string()))?;
    }
    if form.header_rows > 0
        && let &[a, b, ..] = grid.row(0)
        && ![[a, b], [b, a]].iter().any(|sizes| sizes.map(|size| size as usize) == [lists.len(), span])
    {
        let cause = format!("the header gives {a} and {b}, but there are {} lists of {span} indices", lists.len());
        return Err(reading.blame_line(grid.line(0), cause));
    }

    // As in an alist, a code has more bits than checks unless the user says otherwise.
    let of_bits = lists.len() > span && !reading.more_checks && !reading.options.transpose;
    let what = if of_bits { "the checks of a bit" } else { "the bits of a check" };
    reading.note(format_args!("each line is read as {what}, counted from {}", form.first));
    let ones = Ones::new(span, lists);
    Ok(if of_bits { ones.transposed() } else { ones })
}
