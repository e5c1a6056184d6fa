//! The tables of the queued sequencer: in which order each layer's circulants are read and written, and their shifts.
//!
//! A read waits for the last write of its column. So a layer reads last the columns that were used most recently, and
//! writes first those that are needed soonest.

use super::ops::Step;
use crate::code::Code;
use std::cmp::Reverse;
use std::ops::Range;

#[derive(Debug, Clone, Default)]
pub(super) struct Steps {
    /// Codes that differ in their shifts alone share their steps.
    pub steps: Vec<Step>,
    /// A word for each step. A code shares those of a larger one if they are equal modulo its own size.
    pub shifts: Vec<usize>,
    /// For each code, where its steps and its shifts begin.
    pub starts: Vec<(usize, usize)>,
    /// The most times that a size must be halved to give that of a code which shares its shifts.
    pub halvings: u32,
}

impl Steps {
    /// `is_erased` tells whether a column of a code is left out of the input.
    pub fn new(codes: &[Code], is_erased: impl Fn(usize, usize) -> bool) -> Self {
        let mut tables = Self { starts: vec![(0, 0); codes.len()], ..Self::default() };
        let mut largest_first: Vec<usize> = (0..codes.len()).collect();
        largest_first.sort_by_key(|&number| Reverse(codes[number].circulant_size()));
        for (done, &number) in largest_first.iter().enumerate() {
            let code = &codes[number];
            let size = codes[number].circulant_size();
            let steps = steps_of(code, |column| is_erased(number, column));
            let shifts: Vec<usize> =
                steps.iter().map(|step| code.circulants()[step.circulant].shift as usize).collect();
            let same_steps = |&other: &usize| tables.steps[tables.starts[other].0..].starts_with(&steps);
            let relatives: Vec<usize> = largest_first[..done].iter().copied().filter(same_steps).collect();
            // The first that fits is the largest, whose words are its own.
            let parent = relatives.iter().copied().find(|&other| {
                let larger = codes[other].circulant_size();
                let words = &tables.shifts[tables.starts[other].1..];
                let halves = larger.is_multiple_of(size) && (larger / size).is_power_of_two();
                halves && words.len() >= shifts.len() && words.iter().zip(&shifts).all(|(word, &s)| word % size == s)
            });

            let first_step = relatives.first().map_or(tables.steps.len(), |&other| tables.starts[other].0);
            if relatives.is_empty() {
                tables.steps.extend(steps);
            }
            let first_shift = parent.map_or(tables.shifts.len(), |other| tables.starts[other].1);
            match parent {
                Some(other) => tables.halvings = tables.halvings.max((codes[other].circulant_size() / size).ilog2()),
                None => tables.shifts.extend(shifts),
            }
            tables.starts[number] = (first_step, first_shift);
        }
        tables
    }
}

/// The diagonals of one block, which are read and written one after another.
struct Block {
    circulants: Range<usize>,
    column: usize,
    layer: usize,
    /// The block that last used the column, and how many layers before.
    previous: usize,
    since: usize,
    /// In how many layers the column is next used.
    until: usize,
}

fn blocks_of(code: &Code) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for layer in 0..code.layer_count() {
        for circulant in code.layer_range(layer) {
            let column = code.circulants()[circulant].column as usize;
            match blocks.last_mut() {
                Some(block) if block.layer == layer && block.column == column => block.circulants.end += 1,
                _ => {
                    let circulants = circulant..circulant + 1;
                    blocks.push(Block { circulants, column, layer, previous: 0, since: 0, until: 0 });
                }
            }
        }
    }
    // A pass follows the pass before, so each column starts from its last block.
    let layers = code.layer_count();
    let mut last = vec![0; code.block_columns()];
    for (index, block) in blocks.iter().enumerate() {
        last[block.column] = index;
    }
    for index in 0..blocks.len() {
        let previous = std::mem::replace(&mut last[blocks[index].column], index);
        let distance = (blocks[index].layer + layers - blocks[previous].layer - 1) % layers + 1;
        blocks[index].previous = previous;
        blocks[index].since = distance;
        blocks[previous].until = distance;
    }
    blocks
}

fn steps_of(code: &Code, is_erased: impl Fn(usize) -> bool) -> Vec<Step> {
    let blocks = blocks_of(code);
    let same_layer = |&a: &usize, &b: &usize| blocks[a].layer == blocks[b].layer;
    let mut reads: Vec<usize> = (0..blocks.len()).collect();
    // For each block, how many circulants of its layer are written before it.
    let mut positions = vec![0; blocks.len()];
    // The first layer's best order depends on the last layer's, so each round starts from the one before.
    for _ in 0..3 {
        for layer in reads.chunk_by_mut(same_layer) {
            layer.sort_by_key(|&block| (Reverse(blocks[block].since), positions[blocks[block].previous]));
            let mut writes = layer.to_vec();
            writes.sort_by_key(|&block| blocks[block].until);
            let mut position = 0;
            for block in writes {
                positions[block] = position;
                position += blocks[block].circulants.len();
            }
        }
    }

    let mut steps = Vec::new();
    for index in reads {
        let block = &blocks[index];
        let layer = code.layer_range(block.layer);
        for (diagonal, circulant) in block.circulants.clone().enumerate() {
            let position = positions[index] + diagonal;
            steps.push(Step {
                circulant,
                column: block.column,
                position,
                unwritten: block.previous >= index,
                erased: is_erased(block.column),
                again: diagonal > 0,
                settles: circulant + 1 == block.circulants.end,
                closes_reads: steps.len() + 1 == layer.end,
                closes_writes: position + 1 == layer.len(),
            });
        }
    }
    steps
}
