//! The search for one frame whose outputs show faults in saturation: the best of some random frames, and then small changes.

use super::Control;
use super::sweeps::Plan;
use super::unrolled::{Fault, Unrolled, input_of};
use crate::channel::Stream;
use crate::code::{Circulant, Code};
use crate::design::{Design, Stage};
use crate::error::Result;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

const RANDOM_TRIES: usize = 40;
const TRIES: usize = 240;

/// The usual most iterations of a frame with a limit of its own, and the most of any frame.
const FEW_ITERATIONS: usize = 8;
const MOST_ITERATIONS: u32 = 64;

#[derive(Clone)]
pub(super) struct Candidate {
    pub inputs: Vec<i16>,
    pub limit: u16,
}

pub(super) struct Climber<'a> {
    design: &'a Design,
    plan: Plan,
    /// The circulant size, or 1 for frames whose lanes are all alike.
    lanes: usize,
    /// Its codewords give the signs of the inputs.
    words: Code,
    pub unrolled: Unrolled<'a>,
    random: Xoshiro256PlusPlus,
}

/// The code of the words whose lanes are all alike. Two diagonals of a block cancel, and a block column with a known bit is 0.
fn code_of_one_lane(design: &Design) -> Result<Code> {
    let (code, edge) = (&design.code, |column: u32| Circulant { column, shift: 0 });
    let odd = |layer: &[Circulant]| {
        let blocks = layer.chunk_by(|a, b| a.column == b.column);
        blocks.filter(|block| block.len() % 2 == 1).map(|block| edge(block[0].column)).collect()
    };
    let mut rows: Vec<Vec<Circulant>> = code.layers().map(odd).collect();
    let mut zeros: Vec<u32> = code.columns_of(&design.known).into_iter().map(|column| column as u32).collect();
    // One more bit, in a check of its own, keeps the matrix from being empty.
    zeros.push(code.block_columns() as u32);
    rows.extend(zeros.into_iter().map(|column| vec![edge(column)]));
    Code::new("", 1, code.block_columns() + 1, rows, Vec::new())
}

impl<'a> Climber<'a> {
    pub fn new(design: &'a Design, plan: Plan, lanes: usize) -> Result<Self> {
        let is_whole = lanes == design.code.circulant_size();
        Ok(Self {
            design,
            plan,
            lanes,
            words: if is_whole { design.code.clone() } else { code_of_one_lane(design)? },
            unrolled: Unrolled::new(design, lanes)?,
            random: Stream::new(plan.seed, "limits").generator(lanes as u64),
        })
    }

    pub fn work(&self) -> usize {
        self.unrolled.work
    }

    pub fn forget_work(&mut self) {
        self.unrolled.work = 0;
    }

    pub fn pick(&mut self, count: usize) -> usize {
        self.random.random_range(0..count as u32) as usize
    }

    pub fn control(&self, candidate: &Candidate) -> Control {
        self.plan.control(self.design, Control { limit: candidate.limit, full_run: true })
    }

    /// Clears the inputs that are not sent, and decodes. Returns the iterations, unless they are too many.
    pub fn decode(&mut self, candidate: &mut Candidate) -> Option<usize> {
        let code = &self.design.code;
        if self.plan.sent_only {
            code.punctured().iter().for_each(|&bit| candidate.inputs[input_of(code, self.lanes, bit as usize)] = 0);
        }
        let limits = self.control(candidate).limits(self.design.max_iter.min(MOST_ITERATIONS + 1));
        Some(self.unrolled.decode(&candidate.inputs, limits))
            .filter(|&iterations| iterations <= MOST_ITERATIONS as usize)
    }

    /// The frame that shows the most of `aims` for its iterations, if one shows any. Of two that are as good, the better
    /// comes nearer to the limit of the first. It takes a small part of `budget`.
    pub fn climb(&mut self, aims: &[Fault], budget: usize) -> Option<Candidate> {
        let most_work = self.work() + budget / 64;
        let mut best: Option<((usize, i32), Candidate)> = None;
        for attempt in 0..TRIES {
            let mut candidate = match &best {
                _ if self.work() > most_work => break,
                Some((_, best)) if attempt >= RANDOM_TRIES => self.changed(best.clone(), aims[0]),
                _ => self.drawn(),
            };
            let Some(iterations) = self.decode(&mut candidate) else { continue };
            let shown = aims.iter().filter(|&&fault| self.unrolled.shows(fault)).count();
            // Loading and unloading cost about as much as two iterations.
            let score = (1000 * shown / (iterations + 2), -self.unrolled.distance(aims[0]));
            if best.as_ref().is_none_or(|best| score >= best.0) {
                best = Some((score, candidate));
            }
        }
        best.filter(|((shown, _), _)| *shown > 0).map(|(_, candidate)| candidate)
    }

    /// The largest magnitude stands for full scale, which in two's complement is one more below 0.
    fn input(&self, is_negative: bool, magnitude: usize) -> i16 {
        let Design { llr, dialect, .. } = *self.design;
        match is_negative {
            true if magnitude as i32 == llr.max() => (dialect.lowest(llr) as i16).max(self.plan.lowest_input),
            true => llr.saturate(-(magnitude as i32)),
            false => llr.saturate(magnitude as i32),
        }
    }

    fn any_input(&mut self) -> i16 {
        let max = self.design.llr.max() as usize;
        let magnitude = if self.pick(3) == 0 { max } else { self.pick(max + 1) };
        let is_negative = self.pick(2) == 0;
        self.input(is_negative, magnitude)
    }

    /// Some frames run into rescue's second phase, whose replies no factor blurs.
    fn any_limit(&mut self) -> u16 {
        let switch = self.design.rescue_after;
        let is_late = self.design.has(Stage::Rescue) && switch < MOST_ITERATIONS && self.pick(8) == 0;
        (if is_late { switch as usize + 1 } else { 1 + self.pick(FEW_ITERATIONS) }) as u16
    }

    /// A codeword at one level, with some inputs at random. Those delay the replies of their checks, and so move the
    /// layer in which a sum overflows.
    fn drawn(&mut self) -> Candidate {
        let (bits, max) = (self.design.code.block_columns() * self.lanes, self.design.llr.max() as usize);
        let mut words = vec![0; self.words.n()];
        let information = [Some(0), Some(u64::MAX), None, None][self.pick(4)];
        self.words.encode_64(|| information.unwrap_or_else(|| self.random.random()), &mut words);
        let level = if self.pick(2) == 0 { max } else { 1 + self.pick(max) };
        let mut inputs: Vec<i16> = words[..bits].iter().map(|word| self.input(word & 1 == 1, level)).collect();
        for _ in 0..bits >> self.pick(bits.ilog2().min(6) as usize + 2) {
            let bit = self.pick(bits);
            inputs[bit] = self.any_input();
        }
        Candidate { inputs, limit: self.any_limit() }
    }

    /// The frame with a few other inputs, half of them beside the bit that is aimed at, and at times another limit.
    fn changed(&mut self, mut candidate: Candidate, aim: Fault) -> Candidate {
        let code = &self.design.code;
        if self.pick(8) == 0 {
            candidate.limit = self.any_limit();
        }
        let checks = code.graph().checks_of(code.bit(code.circulants()[aim.edge / self.lanes], aim.edge % self.lanes));
        for _ in 0..=self.pick(3) {
            let beside =
                if checks.is_empty() { &[] } else { code.graph().bits_of(checks[self.pick(checks.len())] as usize) };
            let bit = if self.pick(2) == 0 && !beside.is_empty() {
                beside[self.pick(beside.len())] as usize
            } else {
                self.pick(code.n())
            };
            candidate.inputs[input_of(code, self.lanes, bit)] = self.any_input();
        }
        candidate
    }
}
