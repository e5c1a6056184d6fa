//! The twelve codes of IEEE 802.11n.

use super::Circulant;
use super::layout::Layout;
use crate::error::{Error, Result, ensure};

const COLUMNS: usize = 24;

/// Each code's length and rate, and then its shifts: a line for each layer, with `-` for an empty block.
const TABLES: &str = include_str!("wifi.txt");

pub(super) fn build(n: &str, rate: &str, size: Option<usize>) -> Result<Layout> {
    let heading = format!("{n} {rate}\n");
    let table = TABLES.split("\n\n").find_map(|table| table.strip_prefix(&heading));
    let (Some(table), Ok(n)) = (table, n.parse::<usize>()) else {
        return Err(Error::new("802.11n has no code of that length and rate; a rate is a fraction, such as 3/4"));
    };
    let lanes = n / COLUMNS;
    ensure!(size.is_none_or(|size| size == lanes), "its circulant size is {lanes}; leave out `circulant`");
    Ok(Layout { size: lanes, columns: COLUMNS, layers: table.lines().map(layer).collect(), punctured: Vec::new() })
}

fn layer(line: &str) -> Vec<Circulant> {
    let blocks = line.split_whitespace().zip(0..);
    blocks.filter_map(|(shift, column)| Some(Circulant { column, shift: shift.parse().ok()? })).collect()
}
