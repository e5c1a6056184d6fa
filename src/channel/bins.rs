//! Quantized AWGN inputs, drawn directly with the exact probabilities of the quantizer's bins.

use super::gaussian::{CELL_SHIFT, CELLS, LOW_BITS, TWO_TO_64, Uniforms};
use super::{GROUP, Values, lanes_of, normal_tail};
use crate::arith::Quantizer;
use fearless_simd::prelude::*;

/// The depth of the search that fits in registers, which is enough for 6-bit inputs.
const LEVELS: usize = 6;

/// Rows searched together, so that the processor has independent work while each step waits for the one before.
const ROWS: usize = 4;

/// The quantizer's bins for `1 + sigma * n`, as ranges of the uniform number.
#[derive(Debug)]
pub(super) struct Bins {
    max: i32,
    /// The input is `-max` plus the number of thresholds at or below the uniform number.
    thresholds: Vec<u64>,
    /// The input for each cell, or `i16::MIN` where a threshold crosses the cell.
    cells: Box<[i16; CELLS]>,
}

impl Bins {
    pub fn new(sigma: f64, quantizer: Quantizer) -> Self {
        // A sign alone has no bin for 0: both of that bin's edges are at 0.
        let edge = |below: i32| match &quantizer.table {
            Some(table) => table.edge_above(below),
            None if quantizer.width.is_sign_only() => 0.0,
            None => f64::from(below) + 0.5,
        };
        Self::with_edges(sigma, quantizer.width.max(), |below| edge(below) / quantizer.scale)
    }

    /// For inputs from `-max` to `max`, where `edge(i)` is the amplitude above which the input exceeds `i`.
    pub fn with_edges(sigma: f64, max: i32, edge: impl Fn(i32) -> f64) -> Self {
        let threshold = |below: i32| {
            let n = (edge(below) - 1.0) / sigma;
            let tail = (normal_tail(n.abs()) * TWO_TO_64) as u64;
            if n < 0.0 { tail } else { !tail }
        };
        let mut bins = Self { max, thresholds: (-max..max).map(threshold).collect(), cells: Box::new([0; CELLS]) };
        for cell in 0..CELLS {
            let start = (cell as u64) << (LOW_BITS + CELL_SHIFT);
            let (first, last) = (bins.input(start), bins.input(start | (u64::MAX / CELLS as u64)));
            bins.cells[cell] = if first == last { first } else { i16::MIN };
        }
        bins
    }

    /// Writes a group's inputs, if they are integers.
    #[inline(always)]
    pub fn fill<S: Simd>(&self, simd: S, uniforms: Uniforms, first_row: u64, values: &mut Values<'_>) {
        match values {
            Values::I8(out) => self.fill_narrow(simd, uniforms, first_row, out),
            Values::I16(out) => self.look_up(uniforms, first_row, out, i16::from),
            Values::I32(out) => self.look_up(uniforms, first_row, out, i32::from),
            Values::F32(_) => {}
        }
    }

    pub fn input(&self, uniform: u64) -> i16 {
        (self.thresholds.partition_point(|&t| t <= uniform) as i32 - self.max) as i16
    }

    /// For inputs of at most 8 bits.
    #[inline(always)]
    fn fill_narrow<S: Simd>(&self, simd: S, uniforms: Uniforms, first_row: u64, out: &mut [i8]) {
        if S::u8s::LEN == GROUP && self.thresholds.len() < 1 << LEVELS {
            self.search(simd, uniforms, first_row, out);
        } else {
            self.look_up(uniforms, first_row, out, |input| input as i8);
        }
    }

    #[inline(always)]
    fn look_up<T>(&self, uniforms: Uniforms, first_row: u64, out: &mut [T], convert: impl Fn(i16) -> T) {
        for (i, out) in out.as_chunks_mut::<GROUP>().0.iter_mut().enumerate() {
            let row = first_row.wrapping_add(i as u64);
            let mut inputs = [0; GROUP];
            for (input, top) in inputs.iter_mut().zip(uniforms.tops(row)) {
                *input = self.cells[usize::from(top >> CELL_SHIFT)];
            }
            let mut unsettled = 0;
            for (lane, (out, input)) in out.iter_mut().zip(inputs).enumerate() {
                *out = convert(input);
                unsettled |= u64::from(input == i16::MIN) << lane;
            }
            for lane in lanes_of(unsettled) {
                out[lane] = convert(self.input(uniforms.whole(row, lane)));
            }
        }
    }

    /// A binary search of the thresholds' top bits in 512-bit registers. A node's number holds the turns that lead
    /// to it, the first in its lowest bit, so each step is one lookup, one comparison and one addition.
    #[inline(always)]
    fn search<S: Simd>(&self, simd: S, uniforms: Uniforms, first_row: u64, out: &mut [i8]) {
        let rank = |node: usize| usize::from((node as u8).reverse_bits() >> (8 - LEVELS));
        let top = |rank: usize| self.thresholds.get(rank).map_or(u16::MAX, |t| (t >> LOW_BITS) as u16);
        let mut levels = [S::u16s::splat(simd, 0); LEVELS];
        for (level, table) in levels.iter_mut().enumerate() {
            *table = S::u16s::from_fn(simd, |node| top(rank(node | 1 << level) - 1));
        }
        // Their number is hidden from the optimizer. It would unroll the search, and then finish one row before the next.
        let levels = std::hint::black_box(&levels[..]);
        let inputs = S::i8s::from_fn(simd, |leaf| (rank(leaf) as i32 - self.max) as i8);
        // The two bytes of the first threshold that a leaf's numbers do not exceed.
        let next_low = S::u8s::from_fn(simd, |leaf| top(rank(leaf)) as u8);
        let next_high = S::u8s::from_fn(simd, |leaf| (top(rank(leaf)) >> 8) as u8);
        let zero = S::u16s::splat(simd, 0);
        for (i, rows) in out.as_chunks_mut::<GROUP>().0.chunks_mut(ROWS).enumerate() {
            let row = |offset: usize| first_row.wrapping_add((i * ROWS + offset) as u64);
            let mut tops = [zero; 2 * ROWS];
            for (offset, halves) in tops.chunks_mut(2).enumerate() {
                for (half, tops) in halves.iter_mut().zip(uniforms.tops(row(offset)).chunks(GROUP / 2)) {
                    *half = S::u16s::from_slice(simd, &tops[..S::u16s::LEN]);
                }
            }
            // A node is held as the two byte addresses of its entry.
            let mut nodes = [zero + 0x0100; 2 * ROWS];
            let mut turn = zero + 0x0202;
            for table in levels {
                for k in 0..2 * ROWS {
                    let threshold = table.swizzle_dyn(nodes[k].to_bytes());
                    nodes[k] = tops[k].simd_gt(threshold).select(nodes[k] + turn, nodes[k]);
                }
                turn += turn;
            }
            for (offset, out) in rows.iter_mut().enumerate() {
                let (low, high) = (2 * offset, 2 * offset + 1);
                let leaves = (nodes[low] >> 1u32).to_bytes().unzip_low((nodes[high] >> 1u32).to_bytes()) & 63;
                inputs.swizzle_dyn(leaves).store_slice(&mut out[..S::i8s::LEN]);
                // Where the top bits equal that threshold's, the lower bits decide.
                let (first, second) = (tops[low].to_bytes(), tops[high].to_bytes());
                let same_low = first.unzip_low(second).simd_eq(next_low.swizzle_dyn(leaves));
                let same_high = first.unzip_high(second).simd_eq(next_high.swizzle_dyn(leaves));
                let unsettled = (same_low & same_high).to_bitmask();
                for lane in lanes_of(unsettled) {
                    out[lane] = self.input(uniforms.whole(row(offset), lane)) as i8;
                }
            }
        }
    }
}
