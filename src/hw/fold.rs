//! A code on fewer lanes.
//!
//! With `fold = P / lanes`, place `j` of a block column goes to place `j / fold` of the word `j % fold`, and a layer's
//! checks are dealt out likewise. That is again a quasi-cyclic code, of circulant size `lanes`. The checks of a layer
//! share no bit, so it changes no result that they now come in `fold` turns.

use crate::code::{Circulant, Code};
use crate::error::{Result, ensure};

pub(super) fn has_several_diagonals(code: &Code) -> bool {
    code.layers().any(|layer| layer.windows(2).any(|pair| pair[0].column == pair[1].column))
}

pub(super) fn fold_code(code: &Code, lanes: usize) -> Result<Code> {
    let size = code.circulant_size();
    if lanes == size {
        return Ok(code.clone());
    }
    ensure!(lanes > 0 && size.is_multiple_of(lanes), "lanes is {lanes}, but must divide the circulant size, {size}");
    ensure!(
        !has_several_diagonals(code),
        "lanes cannot fold {}: a block has several diagonals, so the results would change",
        code.name()
    );
    let fold = (size / lanes) as u32;
    let mut layers = Vec::new();
    for layer in code.layers() {
        for turn in 0..fold {
            let folded = |circulant: &Circulant| {
                let place = (turn + circulant.shift) % size as u32;
                Circulant { column: circulant.column * fold + place % fold, shift: place / fold }
            };
            layers.push(layer.iter().map(folded).collect());
        }
    }
    let punctured = fold_bits(code.punctured(), size, lanes);
    Code::new(code.name(), lanes, code.block_columns() * fold as usize, layers, punctured)
}

fn folded_bit(bit: usize, size: usize, lanes: usize) -> usize {
    let (fold, place) = (size / lanes, bit % size);
    bit - place + place % fold * lanes + place / fold
}

/// Some bits by their numbers in the folded code, in ascending order.
pub(super) fn fold_bits(bits: &[u32], size: usize, lanes: usize) -> Vec<u32> {
    let mut folded: Vec<u32> = bits.iter().map(|&bit| folded_bit(bit as usize, size, lanes) as u32).collect();
    folded.sort_unstable();
    folded
}

/// The values of whole block columns, in the order of the folded code's bits.
pub(super) fn fold_values(values: &[i16], size: usize, lanes: usize) -> Vec<i16> {
    let mut folded = vec![0; values.len()];
    for (bit, &value) in values.iter().enumerate() {
        folded[folded_bit(bit, size, lanes)] = value;
    }
    folded
}

/// The reverse.
pub(super) fn unfold_values(folded: &[i16], size: usize, lanes: usize) -> Vec<i16> {
    (0..folded.len()).map(|bit| folded[folded_bit(bit, size, lanes)]).collect()
}
