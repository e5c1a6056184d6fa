//! A DVB address table: for each group of 360 information bits, a line with the checks of its first bit.

use super::survey::Grid;
use super::{Ones, Reading};
use crate::code::address_table::{GROUP, checks_of};
use crate::code::limits::check_size;
use crate::error::Result;

/// `is_counted` says that each line begins with its number of addresses.
pub(super) fn read(grid: &Grid, is_counted: bool, reading: &mut Reading<'_>) -> Result<Ones> {
    let addresses = |row: &[i32]| {
        let listed = if is_counted { &row[1..=row[0] as usize] } else { row };
        listed.iter().flat_map(|&address| usize::try_from(address)).collect()
    };
    let groups: Vec<Vec<usize>> = grid.rows_from(0).map(addresses).collect();
    let (k, least) =
        (GROUP * groups.len(), groups.iter().flatten().max().map_or(0, |last| last + 1).next_multiple_of(GROUP));
    // The table does not state its sizes. Its last checks may have no address, so a length of the standard comes first.
    let standard = [16200, 32400, 64800].into_iter().find(|n| (k + least..=k + least * 5 / 4).contains(n));
    let m = standard.map_or(least, |n| n - k);
    check_size(k + m, m, GROUP * groups.iter().map(Vec::len).sum::<usize>()).map_err(|e| reading.blame(e))?;
    let mut is_used = vec![false; m / GROUP];
    groups.iter().flatten().for_each(|address| is_used[address % (m / GROUP)] = true);
    if m <= GROUP || is_used.contains(&false) {
        let cause = "this looks like a DVB address table, but its addresses do not reach every check; the codes of \
            DVB-S2 and S2X are built in, as dvbs2:RATE and dvbs2x:RATE";
        return Err(reading.blame_line(grid.line(0), cause));
    }
    reading
        .note(format_args!("it is read as a DVB address table in groups of {GROUP}, with N = {} and K = {k}", k + m));
    let places = checks_of(&groups, m).into_iter().enumerate();
    let places = places.flat_map(|(check, bits)| bits.into_iter().map(move |bit| (check, bit as usize)));
    Ones::at(m, k + m, places).map_err(|e| reading.blame(e))
}
