//! Matrix Market's coordinate format.

use super::{count, header, whole_number};
use crate::code::LoadOptions;
use crate::code::layout::Layout;
use crate::code::limits::check_size;
use crate::error::{Error, Result};
use crate::files::{Rows, excerpt};
use std::collections::HashSet;

pub(super) fn read(rows: &mut Rows, options: &LoadOptions) -> Result<Layout> {
    let banner = rows.first_line.to_lowercase();
    let words: Vec<&str> = banner.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let width = match words[..] {
        [_, "matrix", "coordinate", "pattern", "general"] => 2,
        [_, "matrix", "coordinate", "integer" | "real", "general"] => 3,
        _ => {
            return Err(
                rows.blame(1, "of Matrix Market, only `matrix coordinate pattern|integer|real general` is read")
            );
        }
    };
    let (line, sizes) = header(rows)?;
    let [m, n, entries] = sizes[..] else { return Err(rows.blame(line, "expected the rows, columns and entries")) };
    check_size(n, m, entries).map_err(|e| rows.blame(line, e))?;
    let (mut checks, mut seen) = (vec![Vec::new(); m], HashSet::new());
    while let Some(row) = rows.next_row()? {
        let refuse = |cause: String| Err(rows.blame(row.line, cause));
        let cells: Vec<&str> = row.cells().take(4).collect();
        if cells.len() != width {
            return refuse(format!("an entry of {} numbers, but the banner promises {width}", row.len));
        }
        let (check, bit) = (count(rows, row.line, cells[0])?, count(rows, row.line, cells[1])?);
        if !(1..=m).contains(&check) || !(1..=n).contains(&bit) {
            return refuse(format!("({check}, {bit}) lies outside the {m} by {n} matrix, which counts from 1"));
        } else if !seen.insert((check as u32, bit as u32)) {
            return refuse(format!("({check}, {bit}) stands twice"));
        } else if seen.len() > entries {
            return refuse(format!("more than the header's {entries} entries"));
        }
        match cells.get(2).map_or(Some(1), |value| whole_number(value)) {
            Some(0) => {}
            Some(1 | -1) => checks[check - 1].push(bit as u32 - 1),
            _ => return refuse(format!("the value {} is not binary", excerpt(cells[2]))),
        }
    }
    if seen.len() < entries {
        return Err(rows.lines.blame(format!("the file ends after {} of its {entries} entries", seen.len())));
    }
    Layout::from_checks(n, checks, options.circulant).map_err(|e| Error::in_file(&rows.lines.path, e))
}
