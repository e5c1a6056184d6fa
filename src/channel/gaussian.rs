//! Gaussian noise by inversion.
//!
//! Each bit of each frame owns one uniform 64-bit number. A real sample is its normal quantile, and a quantized sample
//! is the bin that it falls in, so all decoders and all quantizers see the same noise. The top 16 bits nearly always
//! settle the bin; the other 48 are drawn only when they are needed.

use super::{GROUP, Stream, lanes_of};
use std::f64::consts::SQRT_2;
use std::sync::LazyLock;

pub(super) const LOW_BITS: u32 = 48;
pub(super) const TWO_TO_64: f64 = 18_446_744_073_709_551_616.0;

/// Tables have a cell for each value of the top 14 bits, which keeps them in the first-level cache.
pub(super) const CELLS: usize = 1 << 14;
pub(super) const CELL_SHIFT: u32 = 2;

/// The probability that a standard normal exceeds `x`. It is the same on every platform, which golden vectors need.
pub(crate) fn normal_tail(x: f64) -> f64 {
    libm::erfc(x / SQRT_2) / 2.0
}

/// The value that a standard normal stays below with probability `p`.
pub(crate) fn normal_quantile(p: f64) -> f64 {
    -SQRT_2 * statrs::function::erf::erfc_inv(2.0 * p)
}

/// The uniform numbers of one seed. A *row* is one bit of one group: `GROUP` numbers.
#[derive(Debug, Clone, Copy)]
pub(super) struct Uniforms {
    high: Stream,
    low: Stream,
}

impl Uniforms {
    pub fn new(seed: u64) -> Self {
        Self { high: Stream::new(seed, "noise"), low: Stream::new(seed, "fine noise") }
    }

    /// Other numbers of the same seed, for the gains of a fading channel.
    pub fn of_fading(seed: u64) -> Self {
        Self { high: Stream::new(seed, "fading"), low: Stream::new(seed, "fine fading") }
    }

    /// The top bits of four lanes.
    #[inline(always)]
    fn word(self, row: u64, index: usize) -> u64 {
        self.high.at(row.wrapping_mul(GROUP as u64 / 4).wrapping_add(index as u64))
    }

    /// The top 16 bits of each number of a row.
    #[inline(always)]
    pub fn tops(self, row: u64) -> [u16; GROUP] {
        let mut bytes = [[0; 8]; GROUP / 4];
        for (index, word) in bytes.iter_mut().enumerate() {
            *word = self.word(row, index).to_le_bytes();
        }
        let mut tops = [0; GROUP];
        for (top, pair) in tops.iter_mut().zip(bytes.as_flattened().as_chunks().0) {
            *top = u16::from_le_bytes(*pair);
        }
        tops
    }

    #[inline(always)]
    fn low(self, row: u64, lane: usize) -> u64 {
        self.low.at(row.wrapping_mul(GROUP as u64).wrapping_add(lane as u64)) >> (64 - LOW_BITS)
    }

    pub fn whole(self, row: u64, lane: usize) -> u64 {
        self.word(row, lane / 4) >> (16 * (lane % 4)) << LOW_BITS | self.low(row, lane)
    }

    /// One standard normal sample.
    pub fn normal(self, row: u64, lane: usize) -> f64 {
        let uniform = self.whole(row, lane);
        let lower = normal_quantile((uniform.min(!uniform) as f64 + 0.5) / TWO_TO_64);
        if uniform >> 63 == 0 { lower } else { -lower }
    }

    /// Writes `offset + gain * n` for standard normal `n`, starting at `first_row`.
    #[inline(always)]
    pub fn fill_real(self, first_row: u64, offset: f32, gain: f32, out: &mut [f32]) {
        // Inside 2.5 standard deviations, interpolating across a cell is right to 5e-6. The tails are computed.
        const TAIL: u16 = 102 << CELL_SHIFT;
        static EDGES: LazyLock<Vec<f32>> =
            LazyLock::new(|| (0..=CELLS).map(|c| normal_quantile(c as f64 / CELLS as f64) as f32).collect());
        let edges = &EDGES[..=CELLS];
        for (i, out) in out.as_chunks_mut::<GROUP>().0.iter_mut().enumerate() {
            let row = first_row.wrapping_add(i as u64);
            let tops = self.tops(row);
            let mut starts = [0.0; GROUP];
            let mut ends = [0.0; GROUP];
            let mut tails = 0;
            for lane in 0..GROUP {
                let cell = usize::from(tops[lane] >> CELL_SHIFT);
                (starts[lane], ends[lane]) = (edges[cell], edges[cell + 1]);
            }
            for lane in 0..GROUP {
                let within = (u64::from(tops[lane]) << LOW_BITS | self.low(row, lane)) << CELLS.ilog2();
                let fraction = (within >> 40) as i32 as f32 / (1 << 24) as f32;
                out[lane] = offset + gain * (starts[lane] + fraction * (ends[lane] - starts[lane]));
                tails |= u64::from(tops[lane].min(!tops[lane]) < TAIL) << lane;
            }
            for lane in lanes_of(tails) {
                out[lane] = offset + gain * self.normal(row, lane) as f32;
            }
        }
    }
}
