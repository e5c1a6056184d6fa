//! How DVB's address tables stand for a matrix.

/// The information bits that share a line of a table.
pub(super) const GROUP: usize = 360;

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
