//! Gaussian noise by inversion.
//!
//! Each bit of each frame owns one uniform 64-bit number. A real sample is its normal quantile, and a quantized sample
//! is the bin that it falls in, so all decoders and all quantizers see the same noise. The top 14 bits nearly always
//! settle the bin through a table; the low bits are drawn only when they do not.

use super::{GROUP, Quantizer, Stream};
use std::f64::consts::SQRT_2;
use std::sync::LazyLock;

const CELL_BITS: u32 = 14;
const CELLS: usize = 1 << CELL_BITS;
const LOW_BITS: u32 = 64 - CELL_BITS;
const TWO_TO_64: f64 = 18_446_744_073_709_551_616.0;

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

    #[inline(always)]
    fn cells(self, row: u64) -> [u16; GROUP] {
        let words: [u64; GROUP / 4] =
            std::array::from_fn(|i| self.high.at(row.wrapping_mul(16).wrapping_add(i as u64)));
        std::array::from_fn(|lane| (words[lane / 4] >> (16 * (lane % 4))) as u16 >> (16 - CELL_BITS))
    }

    #[inline(always)]
    fn low(self, row: u64, lane: usize) -> u64 {
        self.low.at(row.wrapping_mul(GROUP as u64).wrapping_add(lane as u64)) >> CELL_BITS
    }

    #[inline(always)]
    fn whole(self, row: u64, lane: usize, cell: u16) -> u64 {
        u64::from(cell) << LOW_BITS | self.low(row, lane)
    }

    /// Writes `offset + gain * n` for standard normal `n`, starting at `first_row`.
    #[inline(always)]
    pub fn fill_real(self, first_row: u64, offset: f32, gain: f32, out: &mut [f32]) {
        // Inside 2.5 standard deviations, interpolating across a cell is right to 5e-6. The tails are computed.
        const TAIL: u16 = 102;
        static EDGES: LazyLock<Vec<f32>> =
            LazyLock::new(|| (0..=CELLS).map(|c| normal_quantile(c as f64 / CELLS as f64) as f32).collect());
        let edges = &EDGES[..=CELLS];
        for (i, out) in out.as_chunks_mut::<GROUP>().0.iter_mut().enumerate() {
            let row = first_row.wrapping_add(i as u64);
            let cells = self.cells(row);
            let mut tails = 0u64;
            for lane in 0..GROUP {
                let cell = usize::from(cells[lane]) % CELLS;
                let fraction = (self.low(row, lane) >> (LOW_BITS - 24)) as i32 as f32 / (1 << 24) as f32;
                out[lane] = offset + gain * (edges[cell] + fraction * (edges[cell + 1] - edges[cell]));
                tails |= u64::from(cells[lane].wrapping_sub(TAIL) >= CELLS as u16 - 2 * TAIL) << lane;
            }
            while tails != 0 {
                let lane = tails.trailing_zeros() as usize;
                tails &= tails - 1;
                let uniform = self.whole(row, lane, cells[lane]);
                let lower = normal_quantile((uniform.min(!uniform) as f64 + 0.5) / TWO_TO_64) as f32;
                out[lane] = offset + gain * if uniform >> 63 == 0 { lower } else { -lower };
            }
        }
    }
}

/// The quantizer's bins for `1 + sigma * n`, as ranges of the uniform number.
#[derive(Debug)]
pub(super) struct Bins {
    max: i32,
    /// The input is `-max` plus the number of thresholds at or below the uniform number.
    thresholds: Vec<u64>,
    /// The input for each cell, or the type's minimum where a threshold crosses the cell.
    narrow: Box<[i8; CELLS]>,
    wide: Box<[i16; CELLS]>,
}

impl Bins {
    pub fn new(sigma: f64, quantizer: Quantizer) -> Self {
        let max = quantizer.width.max();
        let threshold = |below: i32| {
            let n = ((f64::from(below) + 0.5) / quantizer.scale - 1.0) / sigma;
            let tail = (normal_tail(n.abs()) * TWO_TO_64) as u64;
            if n < 0.0 { tail } else { !tail }
        };
        let thresholds = (-max..max).map(threshold).collect();
        let mut bins = Self { max, thresholds, narrow: Box::new([0; CELLS]), wide: Box::new([0; CELLS]) };
        for cell in 0..CELLS {
            let start = (cell as u64) << LOW_BITS;
            let (first, last) = (bins.input(start), bins.input(start | u64::MAX >> CELL_BITS));
            (bins.narrow[cell], bins.wide[cell]) =
                if first == last { (first as i8, first) } else { (i8::MIN, i16::MIN) };
        }
        bins
    }

    fn input(&self, uniform: u64) -> i16 {
        (self.thresholds.partition_point(|&t| t <= uniform) as i32 - self.max) as i16
    }

    /// For inputs of at most 8 bits.
    #[inline(always)]
    pub fn fill_narrow(&self, uniforms: Uniforms, first_row: u64, out: &mut [i8]) {
        self.fill(uniforms, first_row, out, |cell| self.narrow[cell], i8::MIN, |input| input as i8);
    }

    #[inline(always)]
    pub fn fill_wide<T: Copy + Eq + From<i16>>(&self, uniforms: Uniforms, first_row: u64, out: &mut [T]) {
        self.fill(uniforms, first_row, out, |cell| self.wide[cell].into(), i16::MIN.into(), T::from);
    }

    #[inline(always)]
    fn fill<T: Copy + Eq>(
        &self,
        uniforms: Uniforms,
        first_row: u64,
        out: &mut [T],
        table: impl Fn(usize) -> T,
        unsettled: T,
        convert: impl Fn(i16) -> T,
    ) {
        let rows = out.as_chunks_mut::<GROUP>().0;
        for (i, out) in rows.iter_mut().enumerate() {
            let cells = uniforms.cells(first_row.wrapping_add(i as u64));
            for (out, cell) in out.iter_mut().zip(cells) {
                *out = table(usize::from(cell) % CELLS);
            }
        }
        for (i, out) in rows.iter_mut().enumerate() {
            if out.iter().fold(false, |any, &v| any | (v == unsettled)) {
                let row = first_row.wrapping_add(i as u64);
                let cells = uniforms.cells(row);
                for lane in 0..GROUP {
                    if out[lane] == unsettled {
                        out[lane] = convert(self.input(uniforms.whole(row, lane, cells[lane])));
                    }
                }
            }
        }
    }
}
