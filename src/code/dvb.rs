//! The DVB codes whose address tables we hold: those of DVB-S2X, and one that ldpc-toolbox 0.12 builds with the wrong size.

use super::address_table::{GROUP, checks_of};
use super::layout::Layout;
use super::limits::number;
use crate::error::{Error, Result};

const TABLES: &str = include_str!("dvb_tables.txt");

pub(super) fn build(name: &str, size: Option<usize>) -> Result<Layout> {
    let own_table = |table: &'static str| table.strip_prefix(name)?.strip_prefix(' ')?.split_once('\n');
    let (n, lines) = TABLES.split("\n\n").find_map(own_table).ok_or_else(|| Error::new("there is no such rate"))?;
    let n = number(n)?;
    let groups = lines.lines().map(|line| line.split(' ').map(number).collect()).collect::<Result<Vec<_>>>()?;
    Layout::from_checks(n, checks_of(&groups, n - GROUP * groups.len()), size)
}
