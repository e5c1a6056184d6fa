//! BSC error patterns of one weight, as numbered frames.

use crate::channel::{GROUP, Link, Source, Stream, Values};
use rand::RngExt;

/// The number of ways to choose `k` of `n`, or `u64::MAX` if that is larger.
pub(super) fn choose(n: usize, k: usize) -> u64 {
    let step = |ways: u64, i: usize| u64::try_from(u128::from(ways) * (n - i) as u128 / (i + 1) as u128).ok();
    if k > n { 0 } else { (0..k.min(n - k)).try_fold(1, step).unwrap_or(u64::MAX) }
}

/// Patterns are over the bits that are sent, numbered without the punctured ones.
pub(super) struct Patterns {
    link: Link,
    weight: usize,
    sent: Vec<usize>,
    seed: u64,
    /// Whether the all-zero codeword speaks for all.
    symmetric: bool,
    order: Order,
}

enum Order {
    Random,
    /// Lexicographic order, of only the patterns whose first bit is a multiple of `period`. `starts` has the number of
    /// the first pattern for each such bit, and then the total.
    Exhaustive {
        period: usize,
        starts: Vec<u64>,
    },
}

impl Patterns {
    pub fn random(link: &Link, weight: usize, seed: u64, symmetric: bool) -> Self {
        let sent = link.map.sent().into_iter().map(|bit| bit as usize).collect();
        Self { link: link.clone(), weight, sent, seed, symmetric, order: Order::Random }
    }

    /// Every pattern, up to rotations of all blocks of `period` bits.
    pub fn exhaustive(self, period: usize) -> Self {
        let n = self.sent.len();
        let mut starts = vec![0u64];
        for first in (0..n).step_by(period) {
            let ways = self.weight.checked_sub(1).map_or(u64::from(first == 0), |rest| choose(n - first - 1, rest));
            starts.push(starts[starts.len() - 1].saturating_add(ways));
        }
        Self { order: Order::Exhaustive { period, starts }, ..self }
    }

    /// How many frames there are.
    pub fn len(&self) -> u64 {
        match &self.order {
            Order::Random => u64::MAX,
            Order::Exhaustive { starts, .. } => starts[starts.len() - 1],
        }
    }

    /// How many patterns a frame stands for, as a fraction. Each of the bits in its first block can be rotated to the
    /// front, so the same rotations are met that many times.
    pub fn share(&self, frame: u64) -> (u64, u64) {
        match self.order {
            Order::Exhaustive { period, .. } if self.weight > 0 => {
                let pattern = self.pattern(frame);
                (period as u64, pattern.iter().filter(|&&place| place < pattern[0] + period).count() as u64)
            }
            _ => (1, 1),
        }
    }

    /// The bits in error.
    pub fn bits(&self, frame: u64) -> Vec<usize> {
        self.pattern(frame).into_iter().map(|place| self.sent[place]).collect()
    }

    fn pattern(&self, frame: u64) -> Vec<usize> {
        let n = self.sent.len();
        let mut pattern = Vec::with_capacity(self.weight);
        match &self.order {
            _ if self.weight == 0 => {}
            // Floyd's sampling.
            Order::Random => {
                let mut random = Stream::new(self.seed, "patterns").branch(self.weight as u64).generator(frame);
                for last in n - self.weight..n {
                    let place = random.random_range(0..=last as u32) as usize;
                    pattern.push(if pattern.contains(&place) { last } else { place });
                }
                pattern.sort_unstable();
            }
            Order::Exhaustive { period, starts } => {
                let block = starts.partition_point(|&start| start <= frame) - 1;
                pattern.push(block * period);
                // Counted from the end, the patterns that remain are a sum of binomials, one for each bit.
                let mut after = starts[block + 1] - 1 - frame;
                for left in (1..self.weight).rev() {
                    let mut low = 0;
                    let mut high = n;
                    while high - low > 1 {
                        let middle = (low + high) / 2;
                        if choose(middle, left) <= after { low = middle } else { high = middle }
                    }
                    after -= choose(low, left);
                    pattern.push(n - 1 - low);
                }
            }
        }
        pattern
    }
}

impl Source for Patterns {
    fn n(&self) -> usize {
        self.link.code.n()
    }

    fn load(&self, group: u64, mut values: Values<'_>, sent: &mut [u64]) {
        if self.symmetric {
            sent.fill(0)
        } else {
            self.link.write_codewords(self.seed, group, sent)
        }
        let mut flips = Vec::with_capacity(GROUP * self.weight);
        let mut pattern = Vec::new();
        for (lane, frame) in (group * GROUP as u64..self.len()).take(GROUP).enumerate() {
            // In order, the next pattern usually just moves the last bit on.
            match (&self.order, &mut pattern[..]) {
                (Order::Exhaustive { .. }, [_, .., last]) if *last + 1 < self.sent.len() => *last += 1,
                _ => pattern = self.pattern(frame),
            }
            flips.extend(pattern.iter().map(|&place| (self.sent[place], lane)));
        }
        self.link.write_flips(&mut values, flips);
    }
}
