//! Random numbers addressed by position, so that frame `i` depends on the seed and `i` alone.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

/// A SplitMix64 sequence that can be read at any index.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stream(u64);

impl Stream {
    /// The stream that a seed gives for one `purpose`. Golden vectors depend on the purposes' spelling.
    pub fn new(seed: u64, purpose: &str) -> Self {
        purpose.bytes().fold(Self(seed), |stream, byte| stream.branch(byte.into()))
    }

    /// An independent stream for each index.
    #[inline(always)]
    pub fn branch(self, index: u64) -> Self {
        Self(self.at(index))
    }

    #[inline(always)]
    pub fn at(self, index: u64) -> u64 {
        let z = self.0.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// An independent sequential generator for each index.
    pub fn generator(self, index: u64) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::seed_from_u64(self.at(index))
    }
}

/// The coin that breaks a tie at one `place` in one iteration. `coins` is the frame's own stream.
pub(crate) fn coin(coins: Stream, iteration: u32, place: usize) -> bool {
    coins.at(u64::from(iteration) << 32 | place as u64) >> 63 == 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_the_published_splitmix64_sequence() {
        let expected = [6457827717110365317, 3203168211198807973, 9817491932198370423];
        assert_eq!([0, 1, 2].map(|i| Stream(1234567).at(i)), expected);
    }
}
