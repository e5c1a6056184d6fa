//! Importance sampling that learns from its failures, one round at a time.
//!
//! Each round does twice the work of the one before, on new frames, with the targets and shares that the rounds before
//! it suggest. Given those it is unbiased. The estimate comes from the last two rounds.

use super::endings::{LARGEST_SET, classify, odd_checks};
use super::missed::{Missed, missed};
use super::mixture::{Component, Components, Mixture, unit};
use super::shares::{self, Evidence};
use super::tally::{Failure, Sums, Tally};
use super::targets::{Origin, Targets};
use super::{Escapes, weigh};
use crate::channel::{Frame, Source, Stream};
use crate::compute::Compute;
use crate::decode::{Pipeline, Slice};
use crate::design::{Design, Stage};
use crate::error::Result;
use crate::study::sim::round_end;
use crate::study::{Estimate, Pool};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};

/// The work of the first round, in frames that decode.
const FIRST_WORK: u64 = 1 << 15;
/// No estimate is trusted before so many rounds, nor with an upper limit more than this much above it.
const FEWEST_ROUNDS: usize = 5;
const TRUSTED_ACCURACY: f64 = 0.35;

/// Sets are learned from so many of a round's heaviest failures, if each has at least this part of its weight.
const TEACHERS: usize = 256;
const LEAST_TEACHER: f64 = 0.001;
const EXAMPLES: usize = 20;

/// Why an estimate is not trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Doubt {
    NoFailure,
    TooFewRounds,
    /// A few heavy failures make much of it.
    HeavyTail,
    /// The rounds before gave another answer, or a much rougher one.
    Unsettled,
    /// It came out below what the code's codewords force.
    BelowBound,
    /// The search has missed so many codewords or sets that they could matter.
    MissedSets,
}

pub(crate) struct Estimator {
    design: Design,
    pub compute: Compute,
    seed: u64,
    components: Components,
    shares: Vec<f64>,
    /// Each round's sums, and the work that it was to do.
    rounds: Vec<(Sums, u64)>,
    /// The heaviest failures of the last round.
    pub examples: Vec<Frame>,
}

impl Estimator {
    pub(super) fn new(design: &Design, ebn0_db: f64, targets: Targets, seed: u64, compute: &Compute) -> Result<Self> {
        let components = Components::new(design.link(ebn0_db)?, targets);
        let failure_cost = failure_cost(design, &components);
        let shares = shares::plan(&components, &Evidence { failures: &[], failure_rates: &[], failure_cost });
        let (design, compute) = (design.clone(), compute.clone());
        Ok(Self { design, compute, seed, components, shares, rounds: Vec::new(), examples: Vec::new() })
    }

    pub fn rounds(&self) -> usize {
        self.rounds.len()
    }

    pub fn frames(&self) -> u64 {
        self.rounds.iter().map(|round| round.0.frames).sum()
    }

    pub fn failures(&self) -> u64 {
        self.rounds.iter().map(|round| round.0.failures).sum()
    }

    pub fn learned_sets(&self) -> usize {
        self.components.targets.learned_count
    }

    /// The work of the next round, in frames that decode.
    pub fn next_work(&self) -> u64 {
        (FIRST_WORK / (slowness(&self.design) * lane_width(&self.design))).max(64) << self.rounds.len().min(40)
    }

    /// Makes a round of at most `most_frames`. Returns false, and changes nothing, if it was stopped.
    pub fn advance(&mut self, most_frames: u64, mut progress: impl FnMut(f64)) -> Result<bool> {
        let seed = Stream::new(self.seed, "rounds").at(self.rounds.len() as u64);
        let (work, cost) = (self.next_work(), failure_cost(&self.design, &self.components));
        let mixture = Mixture::new(&self.components, &self.shares, seed);
        let (mut tally, mut done) = (Tally::new(self.components.len()), 0.0);
        Pool::new(&self.design, &self.compute)?.run(
            0..most_frames,
            round_end,
            |pipeline, frames| decode_and_weigh(pipeline, &mixture, seed, frames),
            |frames, failures| {
                failures.into_iter().for_each(|failure| tally.add(failure));
                tally.sums.frames = frames.end;
                done = frames.end as f64 + cost * tally.sums.failures as f64;
                progress(done / work as f64);
                let enough = done >= work as f64 && frames.end == round_end(frames.start);
                Ok(if enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            },
        )?;
        if self.compute.stopped() {
            return Ok(false);
        }

        let sample = tally.sample();
        let total: f64 = sample.iter().map(|(part, _)| part).sum();
        let heaviest = sample.iter().map(|(_, failure)| failure);
        let teachers = heaviest.clone().take(TEACHERS).filter(|failure| failure.weight >= LEAST_TEACHER * total);
        let mut targets = self.components.targets.clone();
        for set in self.traps(&mixture, seed, &teachers.map(|failure| failure.frame).collect::<Vec<_>>())? {
            targets.learn(&set);
        }
        self.examples = heaviest.take(EXAMPLES).map(|failure| mixture.frame(failure.frame)).collect();

        // The failures' ratios are from before their own sets were learned. If they were not, each would seem well
        // covered, and the components that found it would get no more frames.
        self.components = Components::new(self.components.link.clone(), targets);
        let failures: Vec<_> = sample.iter().map(|(part, failure)| (*part, &failure.ratios)).collect();
        let failure_rates: Vec<f64> = tally.would_fail.iter().map(|count| count / tally.sums.frames as f64).collect();
        let failure_cost = failure_cost(&self.design, &self.components);
        let evidence = Evidence { failures: &failures, failure_rates: &failure_rates, failure_cost };
        self.shares = shares::plan(&self.components, &evidence);
        self.rounds.push((tally.sums, work.min(done as u64)));
        Ok(true)
    }

    /// For each of some failing frames, the set that it was caught in. A decoder may leave a set and end with hundreds
    /// of wrong bits, so it is stopped at several iterations, and the set with the fewest odd checks is taken.
    fn traps(&self, mixture: &Mixture<'_>, seed: u64, frames: &[u64]) -> Result<Vec<Vec<u32>>> {
        let (graph, last) = (self.design.code.graph(), self.design.max_iter);
        let mut sorted = frames.to_vec();
        sorted.sort_unstable();
        let slices = Slice::holding(sorted);
        let mut pipeline = Pipeline::new(&self.design, self.compute.isa)?;
        let mut best: BTreeMap<u64, (usize, Vec<u32>)> = BTreeMap::new();
        for limit in
            [3, 6, 11, 20].into_iter().filter(|&limit| limit < last && slowness(&self.design) < 1000).chain([last])
        {
            pipeline.limits.max_iter = limit;
            pipeline.run(mixture, seed, &slices, |decoded| {
                let wrong = decoded.wrong_bits;
                if (2..=LARGEST_SET).contains(&wrong.len()) {
                    let odd = odd_checks(graph, wrong);
                    if best.get(&decoded.frame).is_none_or(|earlier| odd <= earlier.0) {
                        best.insert(decoded.frame, (odd, wrong.iter().map(|&bit| bit as u32).collect()));
                    }
                }
            })?;
        }
        Ok(frames.iter().filter_map(|frame| best.remove(frame)).map(|(_, set)| set).collect())
    }

    /// The sums of the last two of the first `rounds` rounds, each with a part in proportion to its work.
    fn pooled_after(&self, rounds: usize) -> Sums {
        let pooled = &self.rounds[rounds.saturating_sub(2)..rounds];
        let (work, mut sums) = (pooled.iter().map(|round| round.1).sum::<u64>(), Sums::default());
        pooled.iter().for_each(|round| sums.include(&round.0, round.1 as f64 / work as f64));
        sums
    }

    pub(super) fn pooled(&self) -> Sums {
        self.pooled_after(self.rounds.len())
    }

    /// The estimate, and the reason if it cannot be trusted.
    pub fn estimate(&self) -> (Estimate, Option<Doubt>) {
        let (now, before) = (self.pooled(), self.pooled_after(self.rounds.len().saturating_sub(1)));
        let (wer, earlier) = (now.estimate(), before.estimate());
        let doubt = if wer.value == 0.0 {
            Some(Doubt::NoFailure)
        } else if self.rounds.len() < FEWEST_ROUNDS {
            Some(Doubt::TooFewRounds)
        } else if wer.accuracy() > TRUSTED_ACCURACY || now.tail_index() >= 0.9 {
            Some(Doubt::HeavyTail)
        } else if earlier.accuracy() > 3.0 * TRUSTED_ACCURACY || !(earlier.low..=earlier.high).contains(&wer.value) {
            // One narrow interval can be luck: a run that misses the heavy failures has one.
            Some(Doubt::Unsettled)
        } else {
            None
        };
        (wer, doubt)
    }

    pub(super) fn missed(&self) -> Option<Missed> {
        missed(&self.components.targets, &self.components.link, &self.pooled())
    }

    /// Credits each class of absorbing sets with the part of the estimate that its frames gave.
    pub(super) fn credit(&self, classes: &mut [Escapes]) {
        for (number, &wer) in self.pooled().by_component.iter().enumerate() {
            if let Some((family, rung)) = Component::numbered(number).push
                && let Origin::Absorbing(class) = self.components.targets.families[family].origin
            {
                classes[class].credit(self.components.ladders[family].push(&self.components.noise, rung), wer);
            }
        }
    }
}

/// The failures among some frames, in order.
fn decode_and_weigh(
    pipeline: &mut Pipeline,
    mixture: &Mixture<'_>,
    seed: u64,
    frames: Range<u64>,
) -> Result<Vec<Failure>> {
    let (graph, mut classes) = (mixture.components.link.code.graph(), BTreeMap::new());
    pipeline.run(mixture, seed, &Slice::covering(frames).collect::<Vec<_>>(), |decoded| {
        if decoded.is_error() {
            let class = classify(graph, decoded.wrong_bits);
            let bits = || decoded.wrong_bits.iter().map(|&bit| bit as u32).collect::<Vec<_>>();
            let is_listed = class.is_some_and(|(_, odd)| mixture.components.targets.codewords.lists(&bits(), odd));
            classes.insert(decoded.frame, (class, is_listed));
        }
    })?;
    let ratios = weigh::ratios(mixture, &classes.keys().copied().collect::<Vec<_>>());
    let priorities = Stream::new(seed, "priorities");
    let failure = |((frame, (class, is_listed)), ratios)| {
        let weight = weigh::weight(&ratios, mixture.shares);
        let component = mixture.component(frame).number();
        Failure { frame, component, class, is_listed, ratios, weight, priority: weight / unit(priorities.at(frame)) }
    };
    Ok(classes.into_iter().zip(ratios).map(failure).collect())
}

/// Roughly how many times slower than message passing in min-sum's way a decoder is.
pub(super) fn slowness(design: &Design) -> u64 {
    match design.stages.0[0] {
        Stage::Lp | Stage::Milp => 1000,
        Stage::Dc | Stage::SumProduct | Stage::DmbpSumProduct => 10,
        _ => 1,
    }
}

/// The bytes that a value usually takes in a vector.
pub(super) fn lane_width(design: &Design) -> u64 {
    if design.stages.0[0].is_fixed_point() { 1 } else { 4 }
}

/// Roughly how many frames decode in the time that one takes to fail and be weighed. All is counted in edge updates.
fn failure_cost(design: &Design, components: &Components) -> f64 {
    let (n, edges) = (design.code.n() as f64, design.code.edges() as f64);
    let iteration = edges * (lane_width(design) * slowness(design)) as f64;
    let weighing = 1000.0 * n + 0.3 * components.targets.visits() as f64;
    (f64::from(design.max_iter) * iteration + weighing) / (4.0 * iteration + 10.0 * n)
}
