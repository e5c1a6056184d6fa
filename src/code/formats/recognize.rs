//! Telling the format of rows of numbers from their looks. All guessing is here, and none is in the readers.
//!
//! What sets indices apart from shifts is that every bit of a code is in some check: a list of indices uses every
//! number up to its largest, and none twice in a row.

use super::contents::NR_TABLE;
use super::options::CodeFormat;
use super::survey::{Grid, Survey};
use super::{Reading, alist, compressed, coordinates, index_lists};
use crate::code::limits::MAX_BITS;
use crate::error::Result;

pub(super) enum Format<'a> {
    Alist(alist::Form),
    Qc,
    Base,
    /// With so many rows above it.
    Dense(usize),
    BitStrings,
    Lists(&'a Grid, index_lists::Form),
    Coordinates(&'a Grid, coordinates::Form),
    Compressed(&'a Grid, compressed::Form),
    /// Perhaps with a count in front of each line.
    Addresses(&'a Grid, bool),
}

const GAPPED_LISTS: &str = "this looks like lists of indices, but some index is never used; if it is, give \
    `code-format` lists, and if it is a table of shifts, `code-format` base";
const GAPPED_PAIRS: &str = "these pairs of numbers leave some row or column out, or stand twice; if they are the rows \
    and columns of ones, give `code-format` coordinates, and if they are shifts, write a line for each block \
    row, as in 0+176";
const UNCLEAR_ZEROS: &str = "the zeros at the ends of these lists may be padding or the first index; give \
    `count-from` 1 if they are padding, or else `count-from` 0";

pub(super) fn recognize<'a>(survey: &'a Survey, reading: &Reading<'_>) -> Result<Format<'a>> {
    let refuse = |cause: &str| reading.blame_line(survey.first_line, cause);
    let count_from = reading.options.count_from.map(i32::from);
    let whole = || survey.grid.as_ref().ok_or_else(|| refuse("indices are whole numbers, but not all of these are"));
    match reading.options.code_format {
        Some(CodeFormat::Base | CodeFormat::Hex) => return Ok(Format::Base),
        Some(CodeFormat::Lists) => {
            return Ok(Format::Lists(whole()?, list_form(whole()?, count_from).map_err(refuse)?));
        }
        Some(CodeFormat::Coordinates) => return Ok(Format::Coordinates(whole()?, pair_form(whole()?, count_from))),
        None if survey.bit_strings => return Ok(Format::BitStrings),
        None => {}
    }
    if let Some(grid) = survey.grid.as_ref().filter(|grid| grid.labelled || !survey.binary)
        && let Some(format) = of_indices(grid, survey, reading).map_err(refuse)?
    {
        return Ok(format);
    }
    Ok(match (survey.first_width, survey.second_width) {
        (2, Some(_)) => Format::Alist(alist_form(survey.grid.as_ref())),
        (3, Some(2)) if survey.first_number != Some(2) => Format::Alist(alist_form(survey.grid.as_ref())),
        // Three numbers may also be the first row of a bare matrix with three columns.
        (3, Some(next)) if next != 3 || survey.first_number == Some(3) => Format::Qc,
        _ if survey.binary => Format::Dense(0),
        _ => Format::Base,
    })
}

/// The formats that list indices without saying so, and the refusals of those that resemble them.
fn of_indices<'a>(grid: &'a Grid, survey: &Survey, reading: &Reading<'_>) -> Result<Option<Format<'a>>, &'static str> {
    let count_from = reading.options.count_from.map(i32::from);
    if grid.labelled {
        return Ok(Some(Format::Lists(grid, list_form(grid, count_from)?)));
    } else if has_alist_weights(grid) || has_qc_header(grid) {
        return Ok(None);
    } else if is_dense_below_sizes(grid) {
        return Ok(Some(Format::Dense(1)));
    } else if let Some(form) = compressed_form(grid) {
        return Ok(Some(Format::Compressed(grid, form)));
    } else if !survey.ragged && [197, 316].contains(&grid.len()) && is_nr_table(grid) {
        return Err(NR_TABLE);
    }
    let body = || grid.rows_from(1);
    let are_pairs = body().all(|row| row.len() == 2);
    if grid.len() > 3 && survey.first_width <= 3 && (are_pairs || body().all(|row| matches!(row, [_, _, 0 | 1]))) {
        let form = pair_form(grid, count_from);
        if pairs_fill_matrix(grid, form) {
            return Ok(Some(Format::Coordinates(grid, form)));
        } else if are_pairs && !survey.ragged && grid.len() > 8 {
            return Err(GAPPED_PAIRS);
        }
    }

    let all = grid.numbers_from(0);
    // Numbers that can all be shifts of the size that the user gave are shifts.
    let fits_circulant = |size: usize| all.iter().all(|&number| i64::from(number) <= size as i64);
    if !survey.ragged && reading.circulant.is_some_and(fits_circulant) {
        return Ok(None);
    }
    let lists = list_form(grid, count_from);
    let form = lists.or_else(|_| list_form(grid, Some(1)))?;
    let rows = || grid.rows_from(form.header_rows).map(|row| form.indices(row));
    let is_list = |row: &[i32]| row.iter().all(|&index| index >= form.first) && are_distinct(row);
    let is_addresses = form.header_rows == 0 && is_address_table(grid, form.weighted);
    if grid.len() < 2 || !(is_addresses || rows().all(is_list)) {
        return Ok(None);
    }
    let ones = rows().map(<[i32]>::len).sum::<usize>();
    let longest = rows().map(<[i32]>::len).max().unwrap_or(0);
    let is_tall = grid.len() > longest;
    let has_order = survey.ragged || is_tall || rows().all(<[i32]>::is_sorted);
    let fills_a_code = |n: usize| 2 * ones >= 3 * n && (2..n).contains(&longest);
    if has_order && rows().all(is_list) && span(rows().flatten().copied(), form.first).is_some_and(fills_a_code) {
        Ok(Some(Format::Lists(grid, lists?)))
    } else if is_addresses {
        Ok(Some(Format::Addresses(grid, form.weighted)))
    } else if is_tall && grid.len() > 2 * longest && survey.first_width > 3 {
        Err(GAPPED_LISTS)
    } else {
        Ok(None)
    }
}

fn are_distinct(row: &[i32]) -> bool {
    let mut sorted = row.to_vec();
    sorted.sort_unstable();
    sorted.windows(2).all(|pair| pair[0] != pair[1])
}

/// How many indices there are from `first` up to the largest, if every one of them is used.
fn span(indices: impl Iterator<Item = i32>, first: i32) -> Option<usize> {
    let mut used = Vec::new();
    for index in indices {
        let place = usize::try_from(index.checked_sub(first)?).ok().filter(|&place| place < MAX_BITS)?;
        used.resize(used.len().max(place + 1), false);
        used[place] = true;
    }
    used.iter().all(|&used| used).then_some(used.len())
}

/// An alist's two sizes, then the numbers of its two lines of weights, which add up to the same.
fn alist_weights(grid: &Grid) -> Option<([usize; 2], i64, &[i32])> {
    let &[first, second, ..] = grid.row(0) else { return None };
    if grid.row(1).len() != 2 {
        return None;
    }
    let sizes = [usize::try_from(first).ok()?, usize::try_from(second).ok()?];
    let (upper, rest) = grid.numbers_from(2).split_at_checked(sizes[0])?;
    let (lower, lists) = rest.split_at_checked(sizes[1])?;
    let [ones, again] = [upper, lower].map(|weights| weights.iter().map(|&weight| i64::from(weight)).sum::<i64>());
    (grid.row(0).len() <= 3 && ones == again && ones > 0).then_some((sizes, ones, lists))
}

fn has_alist_weights(grid: &Grid) -> bool {
    // Coordinates that begin with 1 1 could pass, but an alist ends a line after its weights.
    let are_pairs = grid.len() > 8 && grid.rows_from(0).all(|row| row.len() == grid.row(0).len());
    alist_weights(grid).is_some() && !are_pairs
}

/// An alist that counts from 0 has fewer numbers above 0 than it has ones, and never reaches its larger size.
fn alist_form(grid: Option<&Grid>) -> alist::Form {
    let Some((sizes, ones, lists)) = grid.and_then(alist_weights) else { return alist::Form::FromOne };
    let count = |test: fn(i32) -> bool| lists.iter().filter(|&&index| test(index)).count() as i64;
    let below_size = lists.iter().all(|&index| i64::from(index) < sizes[0].max(sizes[1]) as i64);
    if count(|index| index > 0) >= 2 * ones || count(|index| index >= 0) < 2 * ones || !below_size {
        alist::Form::FromOne
    } else {
        alist::Form::FromZero { padded: lists.len() as i64 != 2 * ones }
    }
}

/// Columns, rows and circulant size, with such rows below, and perhaps a puncturing line.
fn has_qc_header(grid: &Grid) -> bool {
    let &[columns, rows, _] = grid.row(0) else { return false };
    let [columns, rows] = [columns, rows].map(|size| usize::try_from(size).unwrap_or(0));
    (rows + 1..=rows + 2).contains(&grid.len()) && grid.rows_from(1).take(rows).all(|row| row.len() == columns)
}

/// The sizes and the count of ones, a line of where each column or row starts, and a line of indices.
fn compressed_form(grid: &Grid) -> Option<compressed::Form> {
    let &[rows, columns, ones] = grid.row(0) else { return None };
    let starts = grid.row(1);
    let &[first @ (0 | 1), .., last] = starts else { return None };
    let lists = i32::try_from(starts.len() - 1).ok()?;
    let fits = (3..=4).contains(&grid.len()) && last.checked_sub(first) == Some(ones) && starts.is_sorted();
    (fits && [rows, columns].contains(&lists)).then_some(compressed::Form { first, by_columns: lists == columns })
}

/// A line for each block of a 5G base graph: its row, its column, and shifts.
fn is_nr_table(grid: &Grid) -> bool {
    let place = |row: &[i32]| (row.len() > 2).then(|| (row[0], row[1]));
    let ends = [place(grid.row(0)), place(grid.row(grid.len() - 1))];
    matches!(ends, [Some((0, 0)), Some((45, 67) | (41, 51))] | [Some((1, 1)), Some((46, 68) | (42, 52))])
}

/// Long rows first, then several short ones.
fn is_address_table(grid: &Grid, is_counted: bool) -> bool {
    let length = |row: &[i32]| if is_counted { row[0] as usize } else { row.len() };
    let lengths = || grid.rows_from(0).map(length);
    lengths().is_sorted_by(|a, b| a >= b) && lengths().filter(|&other| other < length(grid.row(0))).count() > 1
}

/// Two sizes, and then so many rows of so many zeros and ones.
fn is_dense_below_sizes(grid: &Grid) -> bool {
    let sizes = [grid.len() - 1, grid.row(1).len()].map(|size| size as i32);
    let is_row = |row: &[i32]| row.len() == grid.row(1).len() && row.iter().all(|&entry| entry == 0 || entry == 1);
    sizes[1] > 2 && (grid.row(0) == sizes || grid.row(0) == [sizes[1], sizes[0]]) && grid.rows_from(1).all(is_row)
}

fn pair_form(grid: &Grid, count_from: Option<i32>) -> coordinates::Form {
    let has_zero = grid.rows_from(0).any(|row| row.iter().take(2).any(|&index| index == 0));
    let first = count_from.unwrap_or(i32::from(!has_zero));
    let largest =
        |place: usize| grid.rows_from(1).filter_map(|row| row.get(place)).max().map(|&index| i64::from(index));
    let sizes = [0, 1].map(|place| largest(place).unwrap_or(0) + 1 - i64::from(first));
    // A first line that gives the sizes is a header, and so is one with another count than the rest.
    let header = match *grid.row(0) {
        [_, _, ones] if ones > 1 => true,
        [a, b] => [[a, b], [b, a]].iter().any(|given| given.map(i64::from) == sizes),
        _ => false,
    };
    coordinates::Form { first, header }
}

fn pairs_fill_matrix(grid: &Grid, form: coordinates::Form) -> bool {
    let rows = || grid.rows_from(usize::from(form.header));
    let fills = |place: usize| span(rows().map(|row| row[place]), form.first).is_some();
    rows().all(|row| row.len() >= 2) && fills(0) && fills(1)
}

fn list_form(grid: &Grid, count_from: Option<i32>) -> Result<index_lists::Form, &'static str> {
    // A header gives two sizes, of which one is the number of lists. A second line may give the largest weights.
    let gives_count = |header_rows: usize| {
        grid.len() > header_rows + 1
            && grid.row(0).iter().take(2).any(|&size| size as usize == grid.len() - header_rows)
    };
    let header_rows = match [grid.row(0).len(), grid.row(1).len(), grid.row(2).len()] {
        _ if grid.labelled => 0,
        [2 | 3, 1 | 2, _] if gives_count(2) => 2,
        [first, second, _] if (first == 2 || (first == 3 && second > 3)) && gives_count(1) => 1,
        _ => 0,
    };
    let rows = || grid.rows_from(header_rows);
    let weighted = !grid.labelled
        && rows().all(|row| {
            let after = row.get(1..).unwrap_or_default();
            let weight = row.first().and_then(|&weight| usize::try_from(weight).ok());
            weight.and_then(|weight| after.get(weight..)).is_some_and(|padding| padding.iter().all(|&index| index <= 0))
        });
    let lists = || rows().map(|row| &row[usize::from(weighted)..]);
    let zeros = |list: &[i32]| list.iter().filter(|&&index| index == 0).count();
    let zeros_trail = |list: &[i32]| list.iter().rev().take_while(|&&index| index == 0).count() == zeros(list);
    let same_length = lists().all(|list| Some(list.len()) == lists().next().map(<[i32]>::len));
    let ascend = lists().all(|list| list.iter().filter(|&&index| index != 0).is_sorted());
    let first = match count_from {
        Some(first) => first,
        None if lists().all(|list| zeros(list) == 0) => 1,
        None if lists().all(|list| list.last() == Some(&0)) => 1,
        None if !same_length || !lists().all(zeros_trail) => 0,
        None if ascend || lists().any(|list| zeros(list) > 1) => 1,
        None => return Err(UNCLEAR_ZEROS),
    };
    Ok(index_lists::Form { first, header_rows, weighted })
}
