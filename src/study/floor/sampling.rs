//! A floor by importance sampling, to an accuracy that is asked for.

use super::codewords::steps_for_effort;
use super::estimator::{Estimator, lane_width, slowness};
use super::missed::MOST_MISSED;
use super::targets::Targets;
use super::{Bound, Codewords, Doubt, Endings, Escapes, Missed, SearchLimits, SentCode, Sets, escapes};
use crate::channel::{Frame, Link};
use crate::compute::Compute;
use crate::design::Design;
use crate::error::Result;
use crate::study::Estimate;
use std::sync::Arc;

/// When an estimate is finished.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Accuracy {
    /// How far above the estimate its upper limit may be, as a fraction.
    pub fraction: f64,
    /// Without it, the limit is some minutes of work.
    pub max_frames: Option<u64>,
    pub seed: u64,
}

#[derive(Debug, Clone)]
pub(crate) struct Sampled {
    pub wer: Estimate,
    pub doubt: Option<Doubt>,
    /// Whether the estimate is trusted and as accurate as was asked.
    pub reached: bool,
    pub codeword_bound: Option<f64>,
    pub missed: Option<Missed>,
    pub frames: u64,
    pub failures: u64,
    /// How many equally weighted failures would give the same precision.
    pub effective_failures: f64,
    pub learned_sets: usize,
    pub endings: Endings,
    pub classes: Vec<Escapes>,
    pub examples: Vec<Frame>,
}

/// What is known of a code on a link before any decoder runs.
pub(crate) struct Sampler {
    pub sets: Sets,
    pub codewords: Arc<Codewords>,
    pub bound: Bound,
    targets: Targets,
}

impl Sampler {
    /// The link's noise level does not matter.
    pub fn new(link: &Link, limits: SearchLimits, compute: &Compute) -> Self {
        let sent = SentCode::on(link);
        // Larger sets are learned from failures, if they matter, for much less than it takes to list them all.
        let effort = (u64::from(limits.effort) * steps_for_effort(&link.code)).div_ceil(8_000_000) as u32;
        let sets = Sets::find(&sent, SearchLimits { effort, ..limits }, compute);
        Self::of(sets, Codewords::find(sent, limits.effort, compute))
    }

    pub(super) fn of(sets: Sets, codewords: Codewords) -> Self {
        let codewords = Arc::new(codewords);
        Self { targets: Targets::new(&sets, &codewords), bound: Bound::new(&codewords), sets, codewords }
    }

    /// An estimator that has made no round yet.
    pub fn start(&self, design: &Design, ebn0_db: f64, seed: u64, compute: &Compute) -> Result<Estimator> {
        Estimator::new(design, ebn0_db, self.targets.clone(), seed, compute)
    }

    /// If it is stopped, it gives what its finished rounds have shown.
    pub fn estimate(&self, design: &Design, ebn0_db: f64, accuracy: Accuracy, compute: &Compute) -> Result<Sampled> {
        let Accuracy { fraction, max_frames, seed } = accuracy;
        let codeword_bound = self.bound.at(&design.link(ebn0_db)?);
        let most_frames = max_frames.unwrap_or(u64::MAX);
        let mut classes = escapes::measure(design, &self.sets.classes, ebn0_db, seed, most_frames / 10, compute)?;
        let most_frames = most_frames - classes.iter().flat_map(|class| class.started).sum::<u64>();
        let most_work = if max_frames.is_some() { u64::MAX } else { usual_work(design) };

        let mut estimator = self.start(design, ebn0_db, seed, compute)?;
        let progress = compute.task(format!("{ebn0_db} dB"));
        let (mut wer, mut doubt) = estimator.estimate();
        // More frames seldom make up for what the search has missed.
        let is_precise = |estimator: &Estimator| estimator.estimate().0.accuracy() <= fraction;
        while (doubt.is_some() || wer.accuracy() > fraction)
            && !(doubt == Some(Doubt::MissedSets) && is_precise(&estimator))
            && estimator.frames() < most_frames
            && estimator.next_work() <= most_work
        {
            let message = format!("round {}: {:.1e} so far", estimator.rounds() + 1, wer.value);
            if !estimator.advance(most_frames - estimator.frames(), |done| progress.show(done, &message))? {
                break;
            }
            (wer, doubt) = judged(&estimator, codeword_bound);
        }
        estimator.credit(&mut classes);
        let sums = estimator.pooled();
        Ok(Sampled {
            wer,
            doubt,
            reached: doubt.is_none() && wer.accuracy() <= fraction,
            codeword_bound,
            missed: estimator.missed(),
            frames: estimator.frames(),
            failures: estimator.failures(),
            effective_failures: sums.effective_failures(),
            learned_sets: estimator.learned_sets(),
            endings: sums.endings,
            classes,
            examples: estimator.examples,
        })
    }
}

/// An estimator's result, held against the codeword bound and against what the search has missed.
pub(crate) fn judged(estimator: &Estimator, codeword_bound: Option<f64>) -> (Estimate, Option<Doubt>) {
    let (wer, doubt) = estimator.estimate();
    let (raised, contradicted) = wer.at_least(codeword_bound.unwrap_or(0.0));
    let missed = estimator.missed().map_or(0.0, |missed| missed.wer);
    let doubt = match doubt {
        _ if contradicted => Some(Doubt::BelowBound),
        None if missed > MOST_MISSED * wer.value => Some(Doubt::MissedSets),
        other => other,
    };
    (Estimate { high: (raised.high + missed).min(1.0), ..raised }, doubt)
}

/// The work of the longest round that is made unless the user gives a limit. All rounds then take a few minutes.
fn usual_work(design: &Design) -> u64 {
    let frames = (300_000_000_000 / design.code.edges().max(4000) as u64).max(1 << 21);
    frames / (lane_width(design) * slowness(design))
}
