//! The DVB codes whose address tables we hold: those of DVB-S2X, and one that ldpc-toolbox 0.12 builds with the wrong size.

use super::layout::Layout;
use super::limits::number;
use crate::error::{Error, Result};

const TABLES: &str = include_str!("dvb_tables.txt");

/// The information bits that share a line of a table.
const GROUP: usize = 360;

pub(super) fn build(name: &str, size: Option<usize>) -> Result<Layout> {
    let own_table = |table: &'static str| table.strip_prefix(name)?.strip_prefix(' ')?.split_once('\n');
    let (n, lines) = TABLES.split("\n\n").find_map(own_table).ok_or_else(|| Error::new("there is no such rate"))?;
    let n = number(n)?;
    let k = GROUP * lines.lines().count();
    let m = n - k;
    let mut checks = vec![Vec::new(); m];
    for (group, line) in lines.lines().enumerate() {
        for address in line.split(' ').map(number) {
            let address = address?;
            (0..GROUP).for_each(|bit| checks[(address + bit * m / GROUP) % m].push((group * GROUP + bit) as u32));
        }
    }
    // Each parity bit is added to the next.
    for (check, bits) in checks.iter_mut().enumerate() {
        bits.extend((check.saturating_sub(1)..=check).map(|parity| (k + parity) as u32));
    }
    Layout::from_checks(n, checks, size)
}
