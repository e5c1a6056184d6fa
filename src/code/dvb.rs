//! The DVB codes whose address tables we hold: those of DVB-S2X, and one that ldpc-toolbox 0.12 builds with the wrong size.

use super::layout::Layout;
use super::limits::number;
use crate::error::{Error, Result};

const TABLES: &str = include_str!("dvb_tables.txt");

/// The information bits that share a line of a table.
pub(super) const GROUP: usize = 360;

pub(super) fn build(name: &str, size: Option<usize>) -> Result<Layout> {
    let own_table = |table: &'static str| table.strip_prefix(name)?.strip_prefix(' ')?.split_once('\n');
    let (n, lines) = TABLES.split("\n\n").find_map(own_table).ok_or_else(|| Error::new("there is no such rate"))?;
    let n = number(n)?;
    let groups = lines.lines().map(|line| line.split(' ').map(number).collect()).collect::<Result<Vec<_>>>()?;
    Layout::from_checks(n, checks_of(&groups, n - GROUP * groups.len()), size)
}

/// The bits of each of `m` checks, from the addresses of each group.
pub(super) fn checks_of(groups: &[Vec<usize>], m: usize) -> Vec<Vec<u32>> {
    let mut checks = vec![Vec::new(); m];
    for (group, addresses) in groups.iter().enumerate() {
        for address in addresses {
            (0..GROUP).for_each(|bit| checks[(address + bit * m / GROUP) % m].push((group * GROUP + bit) as u32));
        }
    }
    // Each parity bit is added to the next.
    for (check, bits) in checks.iter_mut().enumerate() {
        bits.extend((check.saturating_sub(1)..=check).map(|parity| (GROUP * groups.len() + parity) as u32));
    }
    checks
}
