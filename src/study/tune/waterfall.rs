//! Where a design reaches a word error rate, and how far that is from where another does.

use crate::channel::{GROUP, Transmission};
use crate::compute::Compute;
use crate::decode::Slice;
use crate::design::Design;
use crate::error::{Result, ensure};
use crate::study::{Estimate, Pool};
use std::ops::ControlFlow;

/// The errors at the target from which a crossing is found.
const ROUGH_ERRORS: f64 = 24.0;
/// A walk that has not crossed the target after so many steps has met a floor.
const MOST_STEPS: usize = 16;

/// What became of the first frames of a seed.
#[derive(Debug, Clone, Default)]
pub(super) struct Tally {
    pub frames: u64,
    /// In ascending order.
    pub failures: Vec<u64>,
}

impl Tally {
    /// Goes on to so many frames.
    pub fn extend(
        &mut self,
        design: &Design,
        (ebn0_db, seed): (f64, u64),
        frames: u64,
        compute: &Compute,
    ) -> Result<()> {
        if frames <= self.frames {
            return Ok(());
        }
        let source = Transmission::new(design.link(ebn0_db)?, seed);
        let mut failures = Vec::new();
        Pool::new(design, compute)?.sharing(frames - self.frames, design).run(
            self.frames..frames,
            |_| u64::MAX,
            |pipeline, frames| {
                let mut failures = Vec::new();
                pipeline.run(&source, seed, &Vec::from_iter(Slice::covering(frames)), |decoded| {
                    failures.extend(decoded.is_error().then_some(decoded.frame));
                })?;
                Ok(failures)
            },
            |_, more| {
                failures.extend(more);
                Ok(ControlFlow::Continue(()))
            },
        )?;
        compute.check()?;
        failures.sort_unstable();
        self.failures.extend(failures);
        self.frames = frames;
        Ok(())
    }

    /// The failures among the first so many frames.
    pub fn within(&self, frames: u64) -> &[u64] {
        &self.failures[..self.failures.partition_point(|&frame| frame < frames)]
    }

    /// The logarithm of the error rate. No error counts as half of one.
    fn level(&self) -> f64 {
        ((self.failures.len() as f64).max(0.5) / self.frames as f64).ln()
    }
}

/// How many of the first list the second lacks. Both ascend.
pub(super) fn only_in(first: &[u64], second: &[u64]) -> usize {
    first.iter().filter(|frame| second.binary_search(frame).is_err()).count()
}

/// So many frames, in whole groups.
pub(super) fn in_groups(frames: f64) -> u64 {
    (frames as u64).max(1).next_multiple_of(GROUP as u64)
}

/// Roughly where a design has a word error rate.
#[derive(Debug, Clone, Copy)]
pub(super) struct Crossing {
    pub ebn0_db: f64,
    /// How much the logarithm of the rate falls in a dB.
    pub slope: f64,
}

impl Crossing {
    /// Walks from `start` until the target is crossed, and halves the last step while that spans much.
    pub fn find(design: &Design, target: f64, (start, seed): (f64, u64), compute: &Compute) -> Result<Self> {
        let at = |ebn0_db: f64| {
            let mut tally = Tally::default();
            let most = in_groups(ROUGH_ERRORS / target);
            while tally.frames < most && (tally.failures.len() as f64) < ROUGH_ERRORS {
                tally.extend(design, (ebn0_db, seed), (4 * tally.frames).max(2 * GROUP as u64).min(most), compute)?;
            }
            Result::Ok((ebn0_db, tally.level() - target.ln()))
        };
        // A waterfall is steeper the longer the code.
        let mut step = (12.0 / (design.code.n() as f64).sqrt()).clamp(0.1, 0.6);
        let mut last = at(start - step)?;
        let direction = if last.1 > 0.0 { 1.0 } else { -1.0 };
        let mut next = at(last.0 + direction * step)?;
        for steps in 2.. {
            if (next.1 > 0.0) != (last.1 > 0.0) {
                break;
            }
            ensure!(
                steps < MOST_STEPS && (-25.0..35.0).contains(&next.0),
                "{design} does not reach a word error rate of {target}; raise `target-wer` or `max-iter`, or widen the words"
            );
            step = if (next.1 - last.1).abs() < 0.5 { (1.5 * step).min(2.0) } else { step };
            (last, next) = (next, at(next.0 + direction * step)?);
        }
        let (mut low, mut high) = if direction > 0.0 { (last, next) } else { (next, last) };
        while low.1 - high.1 > 3.0 && high.0 - low.0 > 0.03 {
            let middle = at((low.0 + high.0) / 2.0)?;
            (low, high) = if middle.1 > 0.0 { (middle, high) } else { (low, middle) };
        }
        let slope = (low.1 - high.1) / (high.0 - low.0);
        Ok(Self { ebn0_db: ((low.0 + low.1 / slope) * 1000.0).round() / 1000.0, slope: slope.max(0.5) })
    }
}

/// Two decoders on the same frames, each near its own crossing.
pub(super) struct Comparison {
    /// Where the first has the target rate.
    pub ebn0_db: f64,
    /// How much more Eb/N0 it needs than the second.
    pub loss_db: Estimate,
}

impl Comparison {
    pub fn new(
        [design, reference]: [&Design; 2],
        target: f64,
        errors: f64,
        (start, seed): (f64, u64),
        compute: &Compute,
    ) -> Result<Self> {
        let count = |design: &Design, ebn0_db: f64, frames: u64| {
            let mut tally = Tally::default();
            tally.extend(design, (ebn0_db, seed), frames, compute).map(|()| tally)
        };
        let frames = in_groups(errors / target);
        let own = Crossing::find(design, target, (start, seed), compute)?;
        let theirs = Crossing::find(reference, target, (own.ebn0_db, seed), compute)?;
        let (ours, others) = (count(design, own.ebn0_db, frames)?, count(reference, theirs.ebn0_db, frames)?);
        // The rough slope is good enough to choose a second point, which gives a better one.
        let back = (1.2 / own.slope).min(1.0);
        let slope = ((count(design, own.ebn0_db - back, frames / 2)?.level() - ours.level()) / back).max(0.5);

        let correction = (ours.level() - others.level()) / slope;
        let value = own.ebn0_db + correction - theirs.ebn0_db;
        // A frame that both lose says nothing of their ratio. The slope is good to about a sixth.
        let disagreements = only_in(&ours.failures, &others.failures) + only_in(&others.failures, &ours.failures);
        let variance = disagreements.max(1) as f64 / (ours.failures.len().max(1) * others.failures.len().max(1)) as f64;
        let margin = 1.96 * (variance / (slope * slope) + (correction / 6.0).powi(2)).sqrt();
        Ok(Self {
            ebn0_db: own.ebn0_db + (ours.level() - target.ln()) / slope,
            loss_db: Estimate { value, low: value - margin, high: value + margin },
        })
    }
}
