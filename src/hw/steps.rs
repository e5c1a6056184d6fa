//! The tables of the queued sequencer: in which order each layer's circulants are read and written, and their shifts.
//!
//! A read waits for the last write of its column. So a layer reads last the columns that were used most recently, and
//! writes first those that are needed soonest.

use super::ops::Step;
use crate::code::{Blocks, Circulant, Code};
use std::cmp::Reverse;

#[derive(Debug, Clone, Default)]
pub(super) struct Steps {
    /// Codes that differ in their shifts alone share their steps.
    pub steps: Vec<Step>,
    /// For each step, the remainder and the quotient of its shift by the turns that are counted. If none are, a code
    /// shares the words of a larger one if they are equal modulo its own size.
    pub shifts: Vec<(usize, usize)>,
    /// For each code, where its steps and its shifts begin.
    pub starts: Vec<(usize, usize)>,
    /// The most times that a size must be halved to give that of a code which shares its shifts.
    pub halvings: u32,
    /// Whether a layer's steps are walked once for each turn. Otherwise every turn has steps of its own.
    pub counts_turns: bool,
    /// Whether the codes differ in their turns.
    pub has_several_folds: bool,
    /// The most columns that the steps of a code have.
    pub columns: usize,
    /// The turn in which a step that lacks an edge does so.
    pub gap_turn: usize,
}

impl Steps {
    /// `is_erased` tells whether a word of a code is left out of the input.
    pub fn new(codes: &[Code], counts_turns: bool, is_erased: impl Fn(usize, usize) -> bool) -> Self {
        let mut tables = Self { starts: vec![(0, 0); codes.len()], counts_turns, ..Self::default() };
        tables.has_several_folds = codes.iter().any(|code| code.turns() != codes[0].turns());
        let mut largest_first: Vec<usize> = (0..codes.len()).collect();
        largest_first.sort_by_key(|&number| Reverse(codes[number].circulant_size()));
        for (done, &number) in largest_first.iter().enumerate() {
            let (code, size) = (&codes[number], codes[number].circulant_size());
            let turns = if counts_turns { code.turns() } else { 1 };
            let matrix = if turns > 1 { code.unfolded() } else { code.blocks() };
            let (steps, shifts): (Vec<Step>, Vec<(usize, usize)>) =
                steps_of(&matrix, turns, |column| is_erased(number, column * turns)).into_iter().unzip();
            tables.columns = tables.columns.max(matrix.columns);
            tables.gap_turn = matrix.gap.map_or(tables.gap_turn, |gap| gap.lane % turns);

            let same_steps = |&other: &usize| tables.steps[tables.starts[other].0..].starts_with(&steps);
            let relatives: Vec<usize> = largest_first[..done].iter().copied().filter(same_steps).collect();
            // The first that fits is the largest, whose words are its own.
            let parent = relatives.iter().copied().find(|&other| {
                let larger = codes[other].circulant_size();
                let words = &tables.shifts[tables.starts[other].1..];
                let halves = !counts_turns && larger.is_multiple_of(size) && (larger / size).is_power_of_two();
                halves && words.len() >= shifts.len() && words.iter().zip(&shifts).all(|(word, s)| word.1 % size == s.1)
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
    diagonals: Vec<Circulant>,
    column: usize,
    layer: usize,
    /// How many circulants of its layer come before it in the matrix.
    rank: usize,
    /// The block that last used the column, and how many layers before.
    previous: usize,
    since: usize,
    /// In how many layers the column is next used.
    until: usize,
}

fn blocks_of(matrix: &Blocks, turns: usize) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for layer in 0..matrix.layers.len() {
        let mut rank = 0;
        for diagonals in matrix.in_turns(layer, turns).chunk_by(|a, b| a.column == b.column) {
            let (diagonals, column) = (diagonals.to_vec(), diagonals[0].column as usize);
            let count = diagonals.len();
            blocks.push(Block { diagonals, column, layer, rank, previous: 0, since: 0, until: 0 });
            rank += count;
        }
    }
    // A pass follows the pass before, so each column starts from its last block.
    let layers = matrix.layers.len();
    let mut last = vec![0; matrix.columns];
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

/// Each step, with the remainder and the quotient of its shift.
fn steps_of(matrix: &Blocks, turns: usize, is_erased: impl Fn(usize) -> bool) -> Vec<(Step, (usize, usize))> {
    let blocks = blocks_of(matrix, turns);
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
                position += blocks[block].diagonals.len();
            }
        }
    }

    let remainder = |circulant: &Circulant| circulant.shift as usize % turns;
    let (mut steps, mut read_in_layer) = (Vec::new(), 0);
    for index in reads {
        let Block { ref diagonals, column, layer, rank, previous, .. } = blocks[index];
        let degree = matrix.layers[layer].len();
        for (number, diagonal) in diagonals.iter().enumerate() {
            // A diagonal that is some words ahead of this one has used this one's word that many turns before.
            let leads = diagonals.iter().map(|other| (remainder(other) + turns - remainder(diagonal)) % turns);
            let position = positions[index] + number;
            read_in_layer = (read_in_layer + 1) % degree;
            let step = Step {
                rank: rank + number,
                column,
                position,
                meets: leads.filter(|&lead| lead > 0).min().unwrap_or(0),
                unwritten: previous >= index,
                erased: is_erased(column),
                gap: matrix.gap.is_some_and(|gap| (gap.layer, gap.circulant) == (layer, *diagonal)),
                again: number > 0 && remainder(&diagonals[number - 1]) == remainder(diagonal),
                settles: number + 1 == diagonals.len(),
                closes_reads: read_in_layer == 0,
                closes_writes: position + 1 == degree,
            };
            steps.push((step, (remainder(diagonal), diagonal.shift as usize / turns)));
        }
    }
    steps
}
