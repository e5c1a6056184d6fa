//! Base matrices of shifts: `.qc` files, which have a header and may have a puncturing line, and bare ones.

use super::shifts::Shifts;
use super::{Reading, counts, header, uneven_row, whole_number};
use crate::code::Code;
use crate::code::layout::Layout;
use crate::code::limits::check_size;
use crate::error::{Error, Result, ensure};
use crate::files::{Rows, excerpt};

/// The numbers of one block. `-` or NaN is an empty block, and `0+176` a block with two diagonals.
fn block(cell: &str) -> Result<Vec<i64>> {
    if cell == "-" || cell.eq_ignore_ascii_case("nan") {
        return Ok(Vec::new());
    } else if let Some(number) = whole_number(cell) {
        return Ok(vec![number]);
    }
    // One number in parentheses may be a spreadsheet's negative, so it is refused.
    let group = cell.strip_prefix(['(', '{']).and_then(|inner| inner.strip_suffix(')'));
    let inner = group.filter(|inner| inner.contains('+')).unwrap_or(cell);
    let shift = |part: &str| part.parse::<u32>().map(i64::from).ok();
    let shifts: Option<Vec<i64>> = inner.split(['+', '/', '|', '&']).map(shift).collect();
    shifts.ok_or_else(|| Error::new(format!("{} is not a shift", excerpt(cell))))
}

/// Reads rows until the table has `count`, or the file ends.
fn read_rows(rows: &mut Rows, shifts: &mut Shifts, count: usize) -> Result<()> {
    while shifts.rows() < count
        && let Some(row) = rows.next_row()?
    {
        shifts.add_row(row.len, row.cells().map(|cell| (cell, block(cell)))).map_err(|e| rows.blame(row.line, e))?;
    }
    Ok(())
}

pub(super) fn read_qc(rows: &mut Rows, reading: &mut Reading<'_>) -> Result<Layout> {
    let (line, sizes) = header(rows)?;
    let columns = sizes[0];
    let count = sizes[1];
    let size = sizes[2];
    check_size(size.saturating_mul(columns), size.saturating_mul(count), 0).map_err(|e| rows.blame(line, e))?;
    if sizes.contains(&0) {
        return Err(rows.blame(line, "a .qc header of columns, rows and circulant size cannot hold 0"));
    } else if let Some(given) = reading.circulant.filter(|&given| given != size) {
        return Err(rows.blame(line, format!("the header gives the circulant size {size}, but `circulant` is {given}")));
    }
    let mut shifts = Shifts::new(size, columns, reading)?;
    read_rows(rows, &mut shifts, count)?;
    if shifts.rows() < count {
        return Err(rows.lines.blame(format!("the file ends after {} of its {count} rows", shifts.rows())));
    }
    let mut punctured = Vec::new();
    if let Some(row) = rows.next_row()? {
        // Each entry stands for an equal share of the bits, which is usually one block column.
        let sent =
            counts(rows, &row).ok().filter(|sent| columns.is_multiple_of(sent.len()) && sent.iter().all(|&s| s <= 1));
        let cause = format!("a row after the header's {count}, and not a puncturing line of {columns} zeros and ones");
        let sent = sent.ok_or_else(|| rows.blame(row.line, cause))?;
        let share = size * columns / sent.len();
        punctured.extend((0..size * columns).filter(|bit| sent[bit / share] == 0).map(|bit| bit as u32));
    }
    match rows.next_row()? {
        Some(row) => Err(rows.blame(row.line, "a row after the puncturing line")),
        None => Ok(Layout { punctured, ..shifts.finish(reading) }),
    }
}

pub(super) fn read_bare(rows: &mut Rows, reading: &mut Reading<'_>) -> Result<Layout> {
    let first = rows.peek(0)?.cloned().ok_or_else(|| reading.blame("there are no numbers in the file"))?;
    if first.counts_up() && reading.options.code_format.is_none() {
        let cause = "this row looks like column headings; remove it, or if it holds shifts, give `code-format` base";
        return Err(rows.blame(first.line, cause));
    }
    let Some(size) = reading.circulant else {
        check_table(rows, first.len)?;
        return Err(rows.blame(first.line, "this looks like a base matrix of shifts; give `circulant` N"));
    };
    let by_chance = if rows.headings.is_empty() { 3 } else { 2 };
    for (which, column) in [("first", 0), ("last", first.len - 1)] {
        if reading.options.code_format.is_none() && rows.counts_rows(column, usize::MAX)? > by_chance {
            let advice = "if it is labels, remove it, and if shifts, give `code-format` base";
            reading.warn(format_args!("its {which} column counts the rows; {advice}"));
        }
    }
    let mut shifts = Shifts::new(size, first.len, reading)?;
    read_rows(rows, &mut shifts, usize::MAX)?;
    shifts.finish_bare(reading)
}

/// Refuses what is no table of shifts at any circulant size.
fn check_table(rows: &mut Rows, columns: usize) -> Result<()> {
    while let Some(row) = rows.next_row()? {
        for cell in row.cells() {
            block(cell).map_err(|e| rows.blame(row.line, e))?;
        }
        if row.len != columns {
            return Err(rows.blame(row.line, uneven_row(row.len, columns)));
        }
    }
    Ok(())
}

pub(crate) fn write_qc(code: &Code) -> Result<String> {
    let size = code.circulant_size();
    let columns = code.block_columns();
    ensure!(
        columns * code.layer_count() <= 1 << 25,
        "{} has too many blocks for a .qc file; export it as alist",
        code.name()
    );
    let mut text = format!("{columns} {} {size}\n", code.layer_count());
    for layer in code.layers() {
        let mut cells = vec!["-1".to_owned(); columns];
        for block in layer.chunk_by(|a, b| a.column == b.column) {
            cells[block[0].column as usize] = block.iter().map(|c| c.shift.to_string()).collect::<Vec<_>>().join("+");
        }
        text += &(cells.join(" ") + "\n");
    }
    if !code.punctured().is_empty() {
        let blocks =
            code.punctured_columns().ok_or_else(|| Error::new("a .qc file can puncture only whole block columns"))?;
        let sent: Vec<&str> = (0..columns).map(|column| if blocks.contains(&column) { "0" } else { "1" }).collect();
        text += &format!("\n{}\n", sent.join(" "));
    }
    Ok(text)
}
