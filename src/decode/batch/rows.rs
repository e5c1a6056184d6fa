//! Frames that lie one after another, as a source in lane order.

use crate::channel::{GROUP, Sample, Source, Values};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i16x32};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// Writes the inputs of the frame with a given number, within the input width.
pub(super) type Row<'a> = &'a (dyn Fn(usize, &mut [i16]) + Sync);

/// The side of the squares of values that are transposed in registers.
const TILE: usize = 32;

/// Frame 0 of the source is the first of `frames`. No codeword is known, so each counts as all zeros.
pub(super) struct Rows<'a> {
    n: usize,
    frames: Range<usize>,
    row: Row<'a>,
    /// The rows of [`TILE`] frames, each filled up to whole tiles.
    scratch: Mutex<Vec<i16>>,
}

impl<'a> Rows<'a> {
    pub fn new(n: usize, frames: Range<usize>, row: Row<'a>) -> Self {
        Self { n, frames, row, scratch: Mutex::new(vec![0; TILE * n.next_multiple_of(TILE)]) }
    }

    fn fill<T: Sample>(&self, group: u64, out: &mut [T]) {
        let mut rows = self.scratch.lock().unwrap_or_else(PoisonError::into_inner);
        for first_lane in (0..GROUP).step_by(TILE) {
            let frames = self.frames.start + group as usize * GROUP + first_lane..self.frames.end;
            for (frame, row) in frames.zip(rows.chunks_mut(self.n.next_multiple_of(TILE))) {
                (self.row)(frame, &mut row[..self.n]);
            }
            dispatch!(Level::new(), simd => transpose(simd, &rows, first_lane, out));
        }
    }
}

/// Writes [`TILE`] rows into as many lanes of a group.
#[inline(always)]
fn transpose<S: Simd, T: Sample>(simd: S, rows: &[i16], first_lane: usize, out: &mut [T]) {
    let stride = rows.len() / TILE;
    for (tile, out) in out.as_chunks_mut::<GROUP>().0.chunks_mut(TILE).enumerate() {
        let mut lines = [i16x32::splat(simd, 0); TILE];
        for (row, line) in lines.iter_mut().enumerate() {
            *line = i16x32::from_slice(simd, &rows[row * stride + tile * TILE..][..TILE]);
        }
        // Each round moves one bit of a value's row number into its column number, and one the other way.
        for _ in 0..TILE.ilog2() {
            let before = lines;
            for row in 0..TILE / 2 {
                lines[2 * row] = before[row].zip_low(before[row + TILE / 2]);
                lines[2 * row + 1] = before[row].zip_high(before[row + TILE / 2]);
            }
        }
        for (lanes, line) in out.iter_mut().zip(&lines) {
            for (lane, &value) in lanes[first_lane..][..TILE].iter_mut().zip(line.as_slice()) {
                *lane = T::pick(value, 0.0);
            }
        }
    }
}

impl Source for Rows<'_> {
    fn n(&self) -> usize {
        self.n
    }

    fn load(&self, group: u64, values: Values<'_>, sent: &mut [u64]) {
        sent.fill(0);
        match values {
            Values::I8(out) => self.fill(group, out),
            Values::I16(out) => self.fill(group, out),
            Values::I32(out) => self.fill(group, out),
            // Only fixed-point kernels read these frames.
            Values::F32(_) => {}
        }
    }
}
