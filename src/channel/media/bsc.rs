//! The binary symmetric channel.

use super::{Draw, Medium};
use crate::channel::{GROUP, Link, Stream, Values};
use rand::Rng;

#[derive(Debug)]
pub(super) struct Bsc;

impl Medium for Bsc {
    /// Draws the geometric gaps between errors, through the group's frames in turn.
    fn receive(&self, link: &Link, draw: Draw, _sent: &[u64], values: &mut Values<'_>) {
        let n = link.code.n();
        let per_bit = libm::log1p(-link.crossover());
        let mut generator = Stream::new(draw.seed, "flips").generator(draw.group);
        let mut next = 0usize;
        let flips = std::iter::from_fn(|| {
            let uniform = ((generator.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64;
            let at = next.saturating_add((libm::log(uniform) / per_bit) as usize);
            next = at.saturating_add(1);
            (at < n * GROUP).then_some((at % n, at / n))
        });
        link.write_flips(values, flips);
    }

    fn reads_codewords(&self) -> bool {
        false
    }

    fn clip_probability(&self, link: &Link) -> f64 {
        f64::from(link.quantizer.clip_level() <= 1.0)
    }
}
