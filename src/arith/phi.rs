//! The two integer tables of the phi rule. docs/datapath.md defines how a check uses them.

use super::Width;
use crate::error::{Result, ensure};

/// `P` takes a magnitude to its term of a check's sum, and `Q` takes such a sum back to a magnitude.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Phi {
    /// `P`. It is 0 from the largest message on, and so in its last place.
    terms: [u8; 256],
    /// `Q` is above `k` for the sums up to `bounds[k]`. The places that the design leaves empty hold 0.
    bounds: [u8; 256],
    /// `Q` of each sum from 1 on.
    limits: [u8; 256],
}

/// -ln tanh(x / 2), which is its own inverse. libm gives the same bits on every machine.
fn phi(x: f64) -> f64 {
    -libm::log(libm::tanh(x / 2.0))
}

impl Phi {
    /// A check's sum saturates here. `Q` is then 0, so saturation changes no result.
    pub const LARGEST_SUM: u8 = u8::MAX;

    /// The tables as a design lists them, for messages of this width.
    pub fn new(table: &[u8], bounds: &[u8], msg: Width) -> Result<Self> {
        let most = Self::most_entries(msg);
        for (name, list) in [("phi-table", table), ("phi-bounds", bounds)] {
            let (count, bits) = (list.iter().filter(|&&entry| entry > 0).count(), msg.bits());
            ensure!(list.is_sorted_by(|a, b| a >= b), "`{name}` must not rise from one entry to the next");
            ensure!(count > 0, "`{name}` needs an entry above 0");
            ensure!(
                count <= most,
                "`{name}` has {count} entries above 0, but with `msg-bits` {bits} at most {most} fit"
            );
        }
        let largest = Self::LARGEST_SUM;
        ensure!(bounds[0] < largest, "`phi-bounds` has {largest}, at which the sum saturates; it must stay below that");
        let padded = |list: &[u8]| std::array::from_fn(|i| list.get(i).copied().unwrap_or(0));
        let limit = |sum: usize| bounds.iter().filter(|&&bound| usize::from(bound) >= sum.max(1)).count() as u8;
        Ok(Self { terms: padded(table), bounds: padded(bounds), limits: std::array::from_fn(limit) })
    }

    fn most_entries(msg: Width) -> usize {
        msg.max().min(u8::MAX.into()) as usize
    }

    /// The table and the bounds that follow phi, where an LLR of 1 is `steps` steps of a message.
    pub fn lists_for(steps: f64, msg: Width, has_short_checks: bool) -> [Vec<u8>; 2] {
        // Narrow messages gain little from fine terms. In 27ths, with the first bound cut short, the sums that
        // matter fit the six inputs of a LUT.
        let is_coarse = msg.bits() <= 6;
        let (unit, largest_bound) = if is_coarse { (27.0, 62.0) } else { (64.0, 254.0) };
        // Most replies count their own edge's term, which weakens them most in a short check. So Q rounds up sooner there.
        let rounds_up_at = if has_short_checks && !is_coarse { 0.375 } else { 0.5 };
        // Phi has no value at 0, and that entry changes no result: its check's minimum is 0.
        let term = |m: usize| (unit * phi(m.max(1) as f64 / steps)).round().min(255.0) as u8;
        let bound = |k: usize| (unit * phi((k as f64 + rounds_up_at) / steps)).min(largest_bound) as u8;
        let list = |entry: &dyn Fn(usize) -> u8| {
            let later = (1..Self::most_entries(msg)).map(entry).take_while(|&entry| entry > 0);
            [entry(0).max(1)].into_iter().chain(later).collect()
        };
        [list(&term), list(&bound)]
    }

    /// `P[magnitude]`.
    pub fn term(&self, magnitude: i16) -> u8 {
        self.terms[magnitude.min(255) as usize]
    }

    /// `min(minimum, Q[sum])`.
    pub fn limit(&self, minimum: i16, sum: u8) -> i16 {
        if sum == 0 { minimum } else { minimum.min(self.limits[usize::from(sum)].into()) }
    }

    /// For each sum, the fewest magnitudes whose terms add up to it, if `most` of them can.
    pub fn ways_to_sums(&self, most: usize) -> Vec<Option<Vec<i16>>> {
        let mut ways = vec![None; usize::from(Self::LARGEST_SUM) + 1];
        ways[0] = Some(Vec::new());
        for count in 0..most.min(ways.len()) {
            for sum in 0..=Self::LARGEST_SUM {
                let Some(way) = ways[usize::from(sum)].clone().filter(|way| way.len() == count) else { continue };
                for (magnitude, &term) in (0..).zip(self.table()) {
                    ways[usize::from(sum.saturating_add(term))]
                        .get_or_insert_with(|| [&way[..], &[magnitude]].concat());
                }
            }
        }
        ways
    }

    /// The entries of `P` that are above 0.
    pub fn table(&self) -> &[u8] {
        &self.terms[..self.terms.partition_point(|&term| term > 0)]
    }

    pub fn bounds(&self) -> &[u8] {
        &self.bounds[..self.bounds.partition_point(|&bound| bound > 0)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn width(bits: u32) -> Width {
        Width::new("msg-bits", bits).unwrap()
    }

    /// The expected entries are 27 phi(m / 3), and the floors of 27 phi((k + 1/2) / 3) up to 62, from Python's `math`.
    #[test]
    fn the_lists_follow_phi() {
        let [table, bounds] = Phi::lists_for(3.0, width(6), false);
        assert_eq!(table, [49, 49, 31, 21, 15, 10, 7, 5, 4, 3, 2, 1, 1, 1, 1]);
        assert_eq!(bounds, [62, 37, 25, 17, 12, 8, 6, 4, 3, 2, 1, 1]);
        assert_eq!(Phi::lists_for(3.0, width(3), true), [&table[..3], &bounds[..3]]);
        // The floors of 64 phi((k + 3/8) / 5).
        assert_eq!(Phi::lists_for(5.0, width(7), true)[1][..3], [210, 127, 93]);
    }

    #[test]
    fn q_counts_the_bounds_that_a_sum_does_not_exceed() {
        let phi = Phi::new(&[9, 4, 0], &[20, 5, 5], width(4)).unwrap();
        assert_eq!([0, 1, 5, 6, 20, 21, 255].map(|sum| phi.limit(7, sum)), [7, 3, 3, 1, 1, 0, 0]);
        assert_eq!((phi.limit(2, 1), [0, 1, 2, 999].map(|m| phi.term(m))), (2, [9, 4, 0, 0]));
        assert_eq!((phi.table(), phi.bounds()), (&[9, 4][..], &[20, 5, 5][..]));
    }

    #[test]
    fn refuses_lists_that_the_rule_cannot_take() {
        let refusal = |table: &[u8], bounds: &[u8]| Phi::new(table, bounds, width(3)).unwrap_err().to_string();
        assert!(refusal(&[4, 9], &[1]).contains("must not rise"));
        assert!(refusal(&[9, 4, 2, 1], &[1]).contains("at most 3 fit"));
        assert!(refusal(&[9], &[0]).contains("needs an entry"));
        assert!(refusal(&[9], &[255]).contains("saturates"));
    }
}
