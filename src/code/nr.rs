//! The structure that 5G's rate matching relies on, found in the matrix itself, so that a code from a file has it too.

use super::{Circulant, Code};
use crate::error::Result;

/// The layers that every 5G code has. Each later one has a block column of parity bits to itself.
const CORE_LAYERS: usize = 4;

/// A base graph of TS 38.212 at one lifting size, with some or all of its layers.
#[derive(Debug, Clone)]
pub(crate) struct NrShape {
    /// The base graph, 1 or 2.
    pub graph: usize,
    pub lifting: usize,
    /// The standard's number for each layer of the code, in ascending order.
    layers: Vec<u32>,
}

impl NrShape {
    pub fn of(code: &Code) -> Option<Self> {
        let lifting = code.circulant_size();
        let count = code.layer_count();
        let graph = [22, 10].iter().position(|&columns| code.block_columns() == count + columns)? + 1;
        let layers = code.layer_numbers().map_or_else(|| (0..count as u32).collect(), <[u32]>::to_vec);
        let shape = Self { graph, lifting, layers };
        let (first_parity, core) = (shape.information_columns(), shape.core_columns());
        let fits = |(layer, circulants): (usize, &[Circulant])| {
            let own = (layer >= CORE_LAYERS).then_some(first_parity + layer);
            circulants.iter().map(|c| c.column as usize).filter(|&column| column >= core).eq(own)
        };
        let is_numbered = shape.layers.len() == count
            && shape.layers.starts_with(&[0, 1, 2, 3])
            && shape.layers.is_sorted_by(|a, b| a < b);
        let is_systematic = code.information_positions().iter().map(|&bit| bit as usize).eq(0..first_parity * lifting);
        (lifting > 1 && !code.is_form() && is_numbered && is_systematic && code.layers().enumerate().all(fits))
            .then_some(shape)
    }

    pub fn information_columns(&self) -> usize {
        [22, 10][self.graph - 1]
    }

    fn core_columns(&self) -> usize {
        self.information_columns() + CORE_LAYERS
    }

    /// The layer, by the standard's number, that has a bit of the whole codeword to itself. The core's bits have none.
    pub fn layer_of(&self, bit: usize) -> Option<u32> {
        let column = bit / self.lifting;
        (column >= self.core_columns()).then(|| (column - self.information_columns()) as u32)
    }

    /// Where a bit of the standard's whole codeword stands in this code, if its layer is there.
    pub fn place(&self, bit: usize) -> Option<u32> {
        let Some(layer) = self.layer_of(bit) else { return Some(bit as u32) };
        let column = self.information_columns() + self.layers.binary_search(&layer).ok()?;
        Some((column * self.lifting + bit % self.lifting) as u32)
    }

    /// `code`, which has this shape, with its core and only those other layers that `is_wanted` takes by their numbers.
    pub fn keep_layers(&self, code: &Code, is_wanted: impl Fn(u32) -> bool) -> Result<Code> {
        let mut layers = Vec::new();
        let mut numbers = Vec::new();
        for (&number, circulants) in self.layers.iter().zip(code.layers()) {
            if (number as usize) < CORE_LAYERS || is_wanted(number) {
                let own = (self.information_columns() + layers.len()) as u32;
                let is_own = |c: &Circulant| c.column as usize >= self.core_columns();
                let moved = |c: &Circulant| if is_own(c) { Circulant { column: own, ..*c } } else { *c };
                layers.push(circulants.iter().map(moved).collect());
                numbers.push(number);
            }
        }
        if numbers == self.layers {
            return Ok(code.clone());
        }
        let has_gaps = numbers.last().is_some_and(|&last| last as usize >= numbers.len());
        let columns = self.information_columns() + numbers.len();
        let kept = Code::new(code.name(), self.lifting, columns, layers, code.punctured().to_vec())?;
        Ok(kept.with_layer_numbers(has_gaps.then_some(numbers)))
    }
}
