//! What the numbers in a table of shifts mean: which mark an empty block, and what becomes of those that are too large.

use super::{Reading, uneven_row};
use crate::code::Circulant;
use crate::code::layout::Layout;
use crate::code::limits::check_size;
use crate::error::{Result, ensure};
use crate::files::excerpt;

/// A table that is gathered row by row.
pub(super) struct Shifts {
    size: usize,
    columns: usize,
    empty_mark: Option<i64>,
    /// The circulant size that the numbers are for, if they are scaled.
    scaled_from: Option<u32>,
    layers: Vec<Vec<Circulant>>,
    circulants: usize,
    empty_blocks: usize,
    /// The largest shift as it was written, and how often it stands.
    largest: (i64, usize),
    /// Zeros outside the first row and column, where many codes have them by design.
    inner_zeros: usize,
}

impl Shifts {
    pub fn new(size: usize, columns: usize, reading: &Reading<'_>) -> Result<Self> {
        let options = reading.options;
        ensure!(options.scale_shifts != Some(0), "scale-shifts is 0, but must be a circulant size");
        Ok(Self {
            size,
            columns,
            empty_mark: options.empty_block,
            scaled_from: options.scale_shifts,
            layers: Vec::new(),
            circulants: 0,
            empty_blocks: 0,
            largest: (0, 0),
            inner_zeros: 0,
        })
    }

    pub fn rows(&self) -> usize {
        self.layers.len()
    }

    /// Adds a row of `count` blocks, each as it was written and with the numbers in it.
    pub fn add_row<'a>(
        &mut self,
        count: usize,
        blocks: impl Iterator<Item = (&'a str, Result<Vec<i64>>)>,
    ) -> Result<()> {
        ensure!(count == self.columns, "{}", uneven_row(count, self.columns));
        check_size(self.size.saturating_mul(self.columns), self.size.saturating_mul(self.rows() + 1), 0)?;
        let mut layer = Vec::new();
        for (column, (cell, numbers)) in (0..).zip(blocks) {
            let start = layer.len();
            for number in numbers? {
                if number >= 0 && Some(number) != self.empty_mark {
                    self.inner_zeros += usize::from(number == 0 && column > 0 && self.rows() > 0);
                    layer.push(Circulant { column, shift: self.shift(number)? });
                }
            }
            self.empty_blocks += usize::from(layer.len() == start);
            layer[start..].sort_unstable();
            let distinct = layer[start..].windows(2).all(|pair| pair[0] != pair[1]);
            ensure!(distinct, "{} holds the same diagonal twice", excerpt(cell));
        }
        self.circulants += layer.len();
        self.layers.push(layer);
        check_size(0, 0, self.size * self.circulants)
    }

    fn shift(&mut self, number: i64) -> Result<u32> {
        let number = number - i64::from(self.empty_mark == Some(0));
        if number > self.largest.0 {
            self.largest = (number, 1);
        } else if number == self.largest.0 {
            self.largest.1 += 1;
        }
        let size = self.size as i64;
        let Some(from) = self.scaled_from.map(i64::from) else { return Ok((number % size) as u32) };
        ensure!(number < from, "the shift {number} is not below {from}, the size that `scale-shifts` gives");
        Ok((number * size / from) as u32)
    }

    /// The layout of a table whose file does not state its circulant size.
    pub fn finish_bare(self, reading: &mut Reading<'_>) -> Result<Layout> {
        if self.rows() > self.columns && !reading.more_checks {
            return Err(reading.blame(format!(
                "a table of shifts with more rows than its {} columns; write a line for each block row, or if the code \
                 has more checks than bits, give `more-checks`",
                self.columns
            )));
        }
        if let Some(mark) = self.likely_empty_mark() {
            let advice = if mark == 0 { " and shifts count from 1" } else { "" };
            reading.warn(format_args!(
                "no block is empty, and {mark} is read as a shift; if {mark} marks an empty block{advice}, give \
                 `empty-block` {mark}, and if it does not, `empty-block` -1"
            ));
        }
        Ok(self.finish(reading))
    }

    /// In a table with no empty block: the largest number or 0, if it stands far more often than a shift would.
    fn likely_empty_mark(&self) -> Option<i64> {
        let (largest, count) = self.largest;
        let size = self.scaled_from.map_or(self.size, |from| from as usize);
        let is_common = |count: usize, among: usize| count > 1 && 8 * count >= among && count * size > 3 * among;
        let inner_blocks = self.rows().saturating_sub(1) * self.columns.saturating_sub(1);
        let all_ones = largest >= size as i64 && (largest as u64 + 1).is_power_of_two() && largest >= 255;
        if self.empty_blocks > 0 || self.empty_mark.is_some() || size == 1 {
            None
        } else if largest > 0 && (all_ones || is_common(count, self.circulants)) {
            Some(largest)
        } else {
            (is_common(self.inner_zeros, inner_blocks) || (largest == size as i64 && self.inner_zeros > 0)).then_some(0)
        }
    }

    pub fn finish(self, reading: &mut Reading<'_>) -> Layout {
        let largest = self.largest.0;
        let size = self.size;
        if largest >= size as i64 && self.scaled_from.is_none() && !reading.options.reduce_shifts {
            reading.warn(format_args!(
                "shifts of {size} or more, up to {largest}, are reduced modulo {size}. That is right for 5G, and \
                 `reduce-shifts` says so. For a table that is scaled, as WiMAX's are with floor(shift * {size} / 96), \
                 give `scale-shifts` 96; if a number marks empty blocks, give it with `empty-block`"
            ));
        }
        Layout { size, columns: self.columns, layers: self.layers, punctured: Vec::new() }
    }
}
