//! Base matrices of shifts: `.qc` files, which have a header and may have a puncturing line, and bare ones.

use super::{counts, header, whole_number};
use crate::code::layout::Layout;
use crate::code::limits::check_size;
use crate::code::{Circulant, Code, LoadOptions};
use crate::error::{Error, Result, ensure};
use crate::files::{Row, Rows, excerpt};

/// The diagonals of one row. A negative number or `-` is an empty block; `0+176` is a block with two diagonals.
fn layer(rows: &Rows, row: &Row, size: usize) -> Result<Vec<Circulant>> {
    let mut layer = Vec::new();
    for (column, cell) in (0..).zip(row.cells()).filter(|(_, cell)| *cell != "-") {
        let start = layer.len();
        let mut add = |shift: i64| layer.push(Circulant { column, shift: (shift % size as i64) as u32 });
        match whole_number(cell) {
            Some(..0) => {}
            Some(shift) => add(shift),
            None => {
                // One number in parentheses may be a spreadsheet's negative, so it is refused.
                let group = cell.strip_prefix(['(', '{']).and_then(|inner| inner.strip_suffix(')'));
                let inner = group.filter(|inner| inner.contains('+')).unwrap_or(cell);
                for part in inner.split(['+', '/', '|', '&']) {
                    let shift = part
                        .parse::<u32>()
                        .map_err(|_| rows.blame(row.line, format!("{} is not a shift", excerpt(cell))))?;
                    add(shift.into());
                }
            }
        }
        layer[start..].sort_unstable();
        if layer[start..].windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(rows.blame(row.line, format!("{} holds the same diagonal twice", excerpt(cell))));
        }
    }
    Ok(layer)
}

/// Reads up to `count` rows of `columns` cells, and keeps them within the limits.
fn read_layers(
    rows: &mut Rows,
    (columns, count, size): (usize, usize, usize),
    convert: impl Fn(&Rows, &Row) -> Result<Vec<Circulant>>,
) -> Result<Vec<Vec<Circulant>>> {
    let (mut layers, mut circulants) = (Vec::new(), 0);
    while layers.len() < count
        && let Some(row) = rows.next_row()?
    {
        if row.len != columns {
            return Err(
                rows.blame(row.line, format!("a row of {} entries, but the matrix has {columns} columns", row.len))
            );
        }
        check_size(size.saturating_mul(columns), size.saturating_mul(layers.len() + 1), 0)
            .map_err(|e| rows.blame(row.line, e))?;
        let layer = convert(rows, &row)?;
        circulants += layer.len();
        check_size(0, 0, size * circulants).map_err(|e| rows.blame(row.line, e))?;
        layers.push(layer);
    }
    Ok(layers)
}

pub(super) fn read_qc(rows: &mut Rows, options: &LoadOptions) -> Result<Layout> {
    let (line, sizes) = header(rows)?;
    let (columns, count, size) = (sizes[0], sizes[1], sizes[2]);
    check_size(size.saturating_mul(columns), size.saturating_mul(count), 0).map_err(|e| rows.blame(line, e))?;
    if sizes.contains(&0) {
        return Err(rows.blame(line, "a .qc header of columns, rows and circulant size cannot hold 0"));
    } else if let Some(given) = options.circulant.filter(|&given| given != size) {
        return Err(rows.blame(line, format!("the header gives the circulant size {size}, but --circulant is {given}")));
    }
    let layers = read_layers(rows, (columns, count, size), |rows, row| layer(rows, row, size))?;
    if layers.len() < count {
        return Err(rows.lines.blame(format!("the file ends after {} of its {count} rows", layers.len())));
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
        None => Ok(Layout { size, columns, layers, punctured }),
    }
}

/// With `--circulant` the entries are shifts. Without it they must be the zeros and ones of the matrix itself.
pub(super) fn read_bare(rows: &mut Rows, options: &LoadOptions) -> Result<Layout> {
    let (columns, size) = (rows.peek(0)?.map_or(0, |row| row.len), options.circulant.unwrap_or(1));
    if let Some(line) = rows.peek(0)?.filter(|row| options.circulant.is_some() && row.counts_up()).map(|row| row.line) {
        return Err(
            rows.blame(line, "this row looks like column headings; remove it, or if it holds shifts, add a .qc header")
        );
    }
    let ones = |rows: &Rows, row: &Row| {
        let entry = |(column, cell)| match whole_number(cell) {
            Some(0) => None,
            Some(1) => Some(Ok(Circulant { column, shift: 0 })),
            _ => Some(Err(rows.blame(
                row.line,
                format!("{} is not 0 or 1; for a base matrix of shifts give --circulant N", excerpt(cell)),
            ))),
        };
        (0..).zip(row.cells()).filter_map(entry).collect()
    };
    let count = if options.more_checks { usize::MAX } else { columns };
    let convert =
        |rows: &Rows, row: &Row| if options.circulant.is_some() { layer(rows, row, size) } else { ones(rows, row) };
    let layers = read_layers(rows, (columns, count, size), convert)?;
    if let Some(row) = rows.next_row()? {
        return Err(
            rows.blame(row.line, format!("more rows than the {columns} columns; if that is meant, give --more-checks"))
        );
    }
    if options.circulant.is_some() {
        return Ok(Layout { size, columns, layers, punctured: Vec::new() });
    }
    let checks = layers.iter().map(|layer| layer.iter().map(|c| c.column).collect()).collect();
    Layout::from_checks(columns, checks, None).map_err(|e| Error::in_file(&rows.lines.path, e))
}

pub(crate) fn write_qc(code: &Code) -> Result<String> {
    let (size, columns) = (code.circulant_size(), code.block_columns());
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
