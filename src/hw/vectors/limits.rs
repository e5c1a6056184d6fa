//! Directed frames that drive each edge's message and sum to both of its limits, so that the outputs show it.
//!
//! The first frames have one input for a whole block column. Such a frame is its own rotation, so what it covers in one
//! lane it covers in all, and the search need decode only one. For the faults that are left, the search takes the whole
//! code, and turns each frame through the lanes. What a frame covers is counted by planting each fault in turn.

use super::Stimulus;
use super::climb::{Candidate, Climber};
use super::coverage::Coverage;
use super::reach::Reach;
use super::sweeps::{Plan, Take};
use super::unrolled::{Fault, Word};
use crate::decode::Core;
use crate::design::Design;
use crate::error::{Result, ensure};
use std::collections::VecDeque;

/// At an effort of 1: the circulants in all iterations of the frames, and the edges that each of the two searches computes.
const MOST_CIRCULANTS: usize = 1 << 17;
const MOST_WORK: usize = 60_000_000;

/// At an effort of 1, a search gives up when it has missed this many aims in a row.
const PATIENCE: usize = 12;

/// A try is judged by at most this many faults.
const SAMPLE: usize = 64;

struct Sweep<'a> {
    design: &'a Design,
    plan: Plan,
    core: Core,
    whole: Climber<'a>,
    /// The faults that no frame shows yet. The search aims at them in turn.
    wanted: VecDeque<Fault>,
    /// How many lanes each of them stands for: all, while every frame has its lanes alike, and then 1.
    alike: usize,
    circulants: usize,
    coverage: &'a mut Coverage,
    take: Take<'a>,
}

/// Gives the frames of one code, and adds what they cover.
pub(super) fn sweep(design: &Design, plan: Plan, coverage: &mut Coverage, take: Take) -> Result<()> {
    let size = design.code.circulant_size();
    let (core, whole) = (Core::of_values(design)?, Climber::new(design, plan, size)?);
    let wanted = VecDeque::new();
    let mut sweep = Sweep { design, plan, core, whole, wanted, alike: size, circulants: 0, coverage, take };
    let erased = if plan.sent_only { design.code.punctured() } else { &[] };
    let code = &design.code;
    if !code.are_whole_columns(&design.known) || !code.are_whole_columns(erased) || code.missing_slot().is_some() {
        sweep.alike = 1;
    }
    sweep.list_faults()?;
    if size > 1 {
        sweep.with_lanes_alike()?;
    }
    sweep.with_any_inputs()
}

impl Sweep<'_> {
    /// Counts all faults, and wants those that no bound rules out.
    fn list_faults(&mut self) -> Result<()> {
        let Self { design, alike, .. } = *self;
        let (code, reach, held) = (&design.code, Reach::new(design)?, design.held_bits(design.dialect));
        let size = code.circulant_size();
        let mut has_edge = vec![false; code.n()];
        for (number, &circulant) in code.circulants().iter().enumerate() {
            for lane in (0..size / alike).filter(|lane| code.missing_slot() != Some(number * size + lane)) {
                let stands_for = if alike == 1 { code.bit(circulant, lane) } else { circulant.column as usize };
                let is_first = !std::mem::replace(&mut has_edge[stands_for], true);
                let is_held = held.binary_search(&(code.bit(circulant, lane) as u32)).is_ok();
                // Flooding saturates a sum once for each bit.
                let exists = |fault: &Fault| fault.word == Word::Message || is_first || !design.dialect.flooding;
                for fault in Fault::all(number * size + lane).filter(exists) {
                    let tally = self.coverage.limits(fault.word, fault.flaw);
                    tally.total += alike;
                    if (is_held && fault.word == Word::Sum) || reach.rules_out(fault) {
                        tally.impossible += alike;
                    } else {
                        self.wanted.push_back(fault);
                    }
                }
            }
        }
        Ok(())
    }

    fn is_spent(&self, work: usize) -> bool {
        work > self.plan.share(MOST_WORK) || self.circulants > self.plan.share(MOST_CIRCULANTS)
    }

    /// The fault to aim at, then some others, unless the search is over.
    fn next_aims(&mut self, work: usize, misses: usize) -> Option<Vec<Fault>> {
        if self.wanted.is_empty() || self.is_spent(work) || misses >= PATIENCE * self.plan.effort {
            return None;
        }
        let turn = self.whole.pick(self.wanted.len());
        self.wanted.rotate_left(turn);
        let stride = self.wanted.len().div_ceil(SAMPLE);
        let others = (1..self.wanted.len() / stride).map(|part| part * stride + self.whole.pick(stride));
        Some([0].into_iter().chain(others).map(|at| self.wanted[at]).collect())
    }

    fn with_lanes_alike(&mut self) -> Result<()> {
        let size = self.design.code.circulant_size();
        let (mut one_lane, mut misses) = (Climber::new(self.design, self.plan, 1)?, 0);
        while let Some(aims) = self.next_aims(one_lane.work().max(self.whole.work()), misses) {
            let aims: Vec<Fault> = aims.into_iter().map(|fault| Fault { edge: fault.edge / size, ..fault }).collect();
            misses += 1;
            let Some(Candidate { inputs, limit }) = one_lane.climb(&aims, self.plan.share(MOST_WORK)) else { continue };
            let inputs = (0..self.design.code.n()).map(|bit| inputs[self.design.code.column_of(bit)]).collect();
            if self.offer(Candidate { inputs, limit })? {
                misses = 0;
            }
        }
        let lanes = 0..std::mem::replace(&mut self.alike, 1);
        let in_each = |fault: Fault| lanes.clone().map(move |lane| Fault { edge: fault.edge + lane, ..fault });
        self.wanted = self.wanted.drain(..).flat_map(in_each).collect();
        Ok(())
    }

    fn with_any_inputs(&mut self) -> Result<()> {
        let (size, mut misses) = (self.design.code.circulant_size(), 0);
        self.whole.forget_work();
        while let Some(aims) = self.next_aims(self.whole.work(), misses) {
            misses += 1;
            let Some(mut candidate) = self.whole.climb(&aims, self.plan.share(MOST_WORK)) else { continue };
            for _ in 0..size {
                if self.is_spent(self.whole.work()) && misses == 0 {
                    break;
                } else if self.offer(candidate.clone())? {
                    misses = 0;
                }
                candidate.inputs = self.design.code.turned(&candidate.inputs, 1);
            }
        }
        self.coverage.cut_short |= !self.wanted.is_empty();
        Ok(())
    }

    /// Takes a frame if it shows a fault that is wanted, and tells whether it did.
    fn offer(&mut self, mut candidate: Candidate) -> Result<bool> {
        let Some(iterations) = self.whole.decode(&mut candidate) else { return Ok(false) };
        let most_work = self.whole.work() + self.plan.share(MOST_WORK);
        let before = self.wanted.len();
        self.wanted.retain(|&fault| {
            let shows = self.whole.work() < most_work && self.whole.unrolled.shows(fault);
            self.coverage.limits(fault.word, fault.flaw).covered += usize::from(shows) * self.alike;
            !shows
        });
        if self.wanted.len() == before {
            return Ok(false);
        }
        let control = self.whole.control(&candidate);
        let outcome = self.core.decode_within(&candidate.inputs, control.limits(self.design.max_iter))?;
        let agrees = |(bit, &sum): (usize, &i16)| self.whole.unrolled.sum(bit).is_none_or(|own| own == sum);
        ensure!(
            outcome.iterations as usize == iterations && self.core.sums().iter().enumerate().all(agrees),
            "the count of what the sweeps cover does not decode as the core does"
        );
        self.circulants += iterations * self.design.code.circulants().len();
        (self.take)(Stimulus::new("messages and sums at their limits", control, candidate.inputs))?;
        Ok(true)
    }
}
