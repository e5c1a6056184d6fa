//! Matrix Market, in every form that SciPy's `mmwrite` writes.

use super::{Matrix, Ones, Reading, Text, array, count, header, whole_number};
use crate::code::limits::{MAX_ONES, check_size};
use crate::error::Result;
use crate::files::arrays::{Array, Numbers};
use crate::files::{Row, Rows, excerpt};
use std::collections::HashSet;

/// What the banner says.
#[derive(Clone, Copy)]
struct Banner {
    /// Whether entries have coordinates. If not, all values follow each other by columns.
    sparse: bool,
    /// The numbers in a value: none for a pattern, and two for a complex one.
    value_width: usize,
    /// If only the lower triangle is given, the factor from a value to its mirror image.
    mirror: Option<i64>,
}

impl Banner {
    fn parse(line: &str) -> Option<Self> {
        let words: Vec<&str> =
            line.split(|c: char| !c.is_ascii_alphabetic() && c != '-').filter(|w| !w.is_empty()).collect();
        let [_, "matrix", layout @ ("coordinate" | "array"), field, symmetry] = words[..] else { return None };
        let sparse = layout == "coordinate";
        let value_width = match field {
            "pattern" if sparse => 0,
            "integer" | "unsigned-integer" | "real" | "double" => 1,
            "complex" => 2,
            _ => return None,
        };
        let mirror = match symmetry {
            "general" => None,
            "symmetric" | "hermitian" => Some(1),
            "skew-symmetric" => Some(-1),
            _ => return None,
        };
        Some(Self { sparse, value_width, mirror })
    }

    /// The value at the end of a row that has `before` other cells.
    fn value(self, rows: &Rows, row: &Row, before: usize) -> Result<i64> {
        let width = before + self.value_width;
        if row.len != width {
            return Err(
                rows.blame(row.line, format!("an entry of {} numbers, but the banner promises {width}", row.len))
            );
        }
        let mut cells = row.cells().skip(before);
        let real = cells.next().unwrap_or("1");
        let imaginary = cells.next().unwrap_or("0");
        let value = whole_number(real).filter(|_| whole_number(imaginary) == Some(0));
        value.ok_or_else(|| rows.blame(row.line, format!("the value {} is not a real, whole number", excerpt(real))))
    }
}

/// `banner` is in lower case.
pub(super) fn read(text: &Text, banner: &str, reading: &mut Reading<'_>) -> Result<Matrix> {
    let unknown = || reading.blame_line(1, "the Matrix Market banner is not `matrix coordinate|array FIELD SYMMETRY`");
    let banner = Banner::parse(banner).ok_or_else(unknown)?;
    let rows = &mut text.rows(reading.path)?;
    let (line, sizes) = header(rows)?;
    if sizes.len() != 2 + usize::from(banner.sparse) {
        return Err(rows.blame(line, "expected the rows, the columns, and for coordinates the number of entries"));
    }
    let (m, n) = (sizes[0], sizes[1]);
    check_size(n, m, sizes.get(2).copied().unwrap_or(0)).map_err(|e| rows.blame(line, e))?;
    if banner.mirror.is_some() && m != n {
        return Err(rows.blame(line, format!("a {m} by {n} matrix cannot be symmetric")));
    } else if !banner.sparse && m * n > 2 * MAX_ONES {
        return Err(rows.blame(line, format!("an array past the limit of {} values; write coordinates", 2 * MAX_ONES)));
    } else if !banner.sparse {
        return array::read(read_array(rows, banner, [m, n])?, reading);
    }
    if m > n && !reading.more_checks && !reading.options.transpose {
        reading.warn("it has more rows than columns; if each row is a bit give `transpose`, and else `more-checks`");
    }
    read_coordinates(rows, banner, [m, n], sizes[2]).map(Matrix::Ones)
}

fn read_coordinates(rows: &mut Rows, banner: Banner, [m, n]: [usize; 2], entries: usize) -> Result<Ones> {
    let mut checks = vec![Vec::new(); m];
    let mut seen = HashSet::new();
    while let Some(row) = rows.next_row()? {
        let refuse = |cause: String| Err(rows.blame(row.line, cause));
        let value = banner.value(rows, &row, 2)?;
        let cells: Vec<&str> = row.cells().take(2).collect();
        let (check, bit) = (count(rows, row.line, cells[0])?, count(rows, row.line, cells[1])?);
        let place = if banner.mirror.is_some() { (check.max(bit), check.min(bit)) } else { (check, bit) };
        if !(1..=m).contains(&check) || !(1..=n).contains(&bit) {
            return refuse(format!("({check}, {bit}) lies outside the {m} by {n} matrix, which counts from 1"));
        } else if !seen.insert((place.0 as u32, place.1 as u32)) {
            return refuse(format!("({check}, {bit}) stands twice"));
        } else if seen.len() > entries {
            return refuse(format!("more than the header's {entries} entries"));
        } else if !(-1..=1).contains(&value) {
            return refuse(format!("the value \"{value}\" is not binary"));
        } else if value != 0 {
            checks[check - 1].push(bit as u32 - 1);
            if banner.mirror.is_some() && check != bit {
                checks[bit - 1].push(check as u32 - 1);
            }
        }
    }
    if seen.len() < entries {
        return Err(rows.lines.blame(format!("the file ends after {} of its {entries} entries", seen.len())));
    }
    Ok(Ones::new(n, checks))
}

fn read_array(rows: &mut Rows, banner: Banner, [m, n]: [usize; 2]) -> Result<Array> {
    let mut values = Vec::new();
    for (column, row) in (0..n).flat_map(|column| (0..m).map(move |row| (column, row))) {
        let value = match banner.mirror {
            Some(factor) if row < column => factor as f64 * values[row * m + column],
            Some(-1) if row == column => 0.0,
            _ => match rows.next_row()? {
                Some(line) => banner.value(rows, &line, 0)? as f64,
                None => return Err(rows.lines.blame(format!("the file ends inside its {m} by {n} matrix"))),
            },
        };
        values.push(value);
    }
    match rows.next_row()? {
        Some(line) => Err(rows.blame(line.line, format!("more values than a {m} by {n} matrix has"))),
        None => Array::dense("matrix", vec![m, n], Numbers::of_floats(values), true),
    }
}
