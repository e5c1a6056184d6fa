//! What every medium does.

use crate::channel::{Link, Values};
use fearless_simd::Level;

/// Which random numbers a group of frames gets, and the instructions that draw them.
#[derive(Debug, Clone, Copy)]
pub(in crate::channel) struct Draw {
    pub seed: u64,
    pub group: u64,
    pub level: Level,
}

/// A channel and its receiver, set up for one link, which each method is given again.
pub(in crate::channel) trait Medium: std::fmt::Debug + Send + Sync {
    /// Writes one group's inputs, relative to its codewords `sent`. Those of bits that are not sent may be anything.
    fn receive(&self, link: &Link, draw: Draw, sent: &[u64], values: &mut Values<'_>);

    /// Whether `receive` looks at `sent`.
    fn reads_codewords(&self) -> bool {
        true
    }

    /// The probability that the quantizer clips the input of a bit that was sent.
    fn clip_probability(&self, link: &Link) -> f64;
}
