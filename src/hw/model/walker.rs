//! `queued/dmbp_walker` with `dmbp_shifts`: where a pass stands, and what its step reads and writes.

use crate::hw::ops::{Read, Shape, Step, Write};
use crate::hw::steps::Steps;

#[derive(Debug, Clone, Copy)]
pub(super) struct Walker<'a> {
    tables: &'a Steps,
    shape: Shape,
    /// The step among the code's steps, and the first of its layer.
    step: usize,
    first_of_layer: usize,
    turn: usize,
    layers_done: usize,
    /// The steps that the pass has taken.
    number: usize,
}

impl<'a> Walker<'a> {
    pub fn new(tables: &'a Steps, shape: Shape) -> Self {
        Self { tables, shape, step: 0, first_of_layer: 0, turn: 0, layers_done: 0, number: 0 }
    }

    fn step(&self) -> Step {
        self.tables.steps[self.shape.first_step + self.step]
    }

    fn turns(&self) -> usize {
        if self.tables.counts_turns { self.shape.turns } else { 1 }
    }

    pub fn begins_pass(&self) -> bool {
        self.number == 0
    }

    pub fn begins_layer(&self) -> bool {
        self.opens() && self.turn == 0
    }

    /// Whether the step is the first of its turn.
    pub fn opens(&self) -> bool {
        self.step == self.first_of_layer
    }

    /// The column whose pending write the step waits for.
    pub fn block(&self) -> usize {
        self.step().column
    }

    /// Goes to the next step, and tells whether that has ended the pass.
    pub fn advance(&mut self) -> bool {
        let closes = self.step().closes_reads;
        (self.step, self.number) = (self.step + 1, self.number + 1);
        if closes && self.turn + 1 < self.turns() {
            (self.step, self.turn) = (self.first_of_layer, self.turn + 1);
        } else if closes {
            (self.first_of_layer, self.turn, self.layers_done) = (self.step, 0, self.layers_done + 1);
        }
        let ends = self.layers_done == self.shape.layers;
        if ends {
            *self = Self::new(self.tables, self.shape);
        }
        ends
    }

    /// The step's read and write, without what depends on the frame and the pass.
    pub fn operations(&self) -> (Read, Write) {
        let Self { shape, turn, .. } = *self;
        let (step, turns) = (self.step(), self.turns());
        let Step { position, .. } = step;
        let (remainder, quotient) = self.tables.shifts[shape.first_shift + self.step];
        let column = step.column * turns + (turn + remainder) % turns;
        let shift = (quotient + (turn + remainder) / turns) % shape.size;
        let last_turn = turn + 1 == turns;
        let is_final = last_turn && self.layers_done + 1 == shape.layers;
        let gap = step.gap && turn == self.tables.gap_turn;
        let fillers = shape.size - shape.filled(column);
        let read = Read {
            size: shape.size,
            circulant: self.number,
            layer: self.layers_done * turns + turn,
            column,
            shift,
            position,
            fillers,
            unwritten: step.unwritten && (step.meets == 0 || turn < step.meets),
            erased: step.erased,
            gap,
            opens: self.opens(),
            closes: step.closes_reads,
            ends_pass: step.closes_reads && is_final,
            ..Read::default()
        };
        let write = Write {
            circulant: self.number - (self.step - self.first_of_layer) + step.rank,
            block: step.column,
            column,
            shift,
            position,
            fillers,
            gap,
            again: step.again,
            settles: step.settles && (last_turn || step.meets > 0),
            closes: step.closes_writes,
            ends_pass: step.closes_writes && is_final,
            ..Write::default()
        };
        (read, write)
    }

    /// The reads of the rest of the pass.
    pub fn reads(self) -> impl Iterator<Item = Read> + 'a {
        let next = |walker: &Self| {
            let mut next = *walker;
            (!next.advance()).then_some(next)
        };
        std::iter::successors(Some(self), next).map(|walker| walker.operations().0)
    }
}
