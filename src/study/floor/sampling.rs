//! Importance sampling around absorbing sets.
//!
//! The estimate is unbiased, but a run sees only the failures that its sets lead to. Where others matter, as in the
//! waterfall, it comes out too low and its interval too narrow.

use super::shifted::{PUSHES, Shifted, pushes, unit};
use super::{CensusLimits, Class, Sets};
use crate::channel::{Frame, Source, Stream, Transmission};
use crate::decode::Slice;
use crate::design::Design;
use crate::error::{Result, ensure};
use crate::study::progress::Progress;
use crate::study::sim::round_end;
use crate::study::{Compute, Estimate, Pool};
use serde::Serialize;
use std::ops::ControlFlow;

const EXAMPLES: usize = 20;

/// A weight is a sum over every set, so at most one failure is weighed for this many frames, and never very few.
const FRAMES_FOR_A_WEIGHT: u64 = 200;
const FEWEST_WEIGHED: u64 = 200;

/// What became of the frames that started near the sets of one class.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Escapes {
    pub a: usize,
    pub b: usize,
    pub count: usize,
    /// On AWGN the mean amplitude of the set's bits, where +1 was sent. On the BSC the chance that each is flipped.
    pub push: [f64; PUSHES],
    pub started: [u64; PUSHES],
    pub escaped: [u64; PUSHES],
    /// These frames' part of the word error rate.
    pub wer: [f64; PUSHES],
}

#[derive(Debug, Clone)]
pub(crate) struct Sampled {
    pub wer: Estimate,
    pub frames: u64,
    pub failures: u64,
    /// How many equally weighted failures would give the same precision.
    pub effective_failures: f64,
    pub classes: Vec<Escapes>,
    pub examples: Vec<Frame>,
}

/// Whether an estimate's interval is as narrow as that of 30 equally weighted failures.
pub(crate) fn is_trusted(wer: Estimate) -> bool {
    wer.high <= wer.value * (1.0 + 1.96 / 30f64.sqrt())
}

impl Sampled {
    pub fn trusted(&self) -> bool {
        is_trusted(self.wer)
    }
}

/// A code's sets, and how the frames are shared among them.
pub(crate) struct Sampler {
    classes: Vec<Class>,
    shares: Vec<f64>,
}

impl Sampler {
    /// Frames for one estimate that take some seconds.
    pub fn usual_frames(design: &Design) -> u64 {
        CensusLimits::suiting(design).max_frames.div_ceil(32)
    }

    /// With equal shares.
    pub fn new(sets: Sets) -> Result<Self> {
        let classes = sets.classes;
        ensure!(
            !classes.is_empty(),
            "no absorbing set was found to sample around; raise --max-size, --max-odd or --effort"
        );
        let components = classes.len() * PUSHES;
        Ok(Self { classes, shares: vec![1.0 / components as f64; components] })
    }

    /// A fifth of the frames go to finding the components that matter. The estimate comes from the rest alone.
    pub fn estimate(&self, design: &Design, ebn0_db: f64, frames: u64, seed: u64, compute: Compute) -> Result<Sampled> {
        let pilot = self.sample(design, ebn0_db, frames.div_ceil(5), Stream::new(seed, "pilot").at(0), compute)?;
        let parts: Vec<f64> = pilot.classes.iter().flat_map(|class| class.wer).collect();
        let total: f64 = parts.iter().sum();
        let blend = |(equal, part): (&f64, &f64)| if total > 0.0 { 0.4 * equal + 0.6 * part / total } else { *equal };
        let shares: Vec<f64> = self.shares.iter().zip(&parts).map(blend).collect();
        self.run(design, &shares, (ebn0_db, (frames - frames / 5), seed), compute)
    }

    /// With equal shares, so that every design sees the same frames.
    pub fn sample(&self, design: &Design, ebn0_db: f64, frames: u64, seed: u64, compute: Compute) -> Result<Sampled> {
        self.run(design, &self.shares, (ebn0_db, frames, seed), compute)
    }

    fn run(
        &self,
        design: &Design,
        shares: &[f64],
        (ebn0_db, frames, seed): (f64, u64, u64),
        compute: Compute,
    ) -> Result<Sampled> {
        let plain = Transmission::new(design.link(ebn0_db)?, seed);
        let source = Shifted { plain, classes: &self.classes, shares, draws: Stream::new(seed, "pushes") };
        let (mut failures, mut started, mut done) = (Vec::new(), vec![0; shares.len()], 0);
        let progress = Progress::new(format!("{ebn0_db} dB"));
        let mut pool = Pool::new(design, compute)?;
        pool.run(
            0..frames,
            round_end,
            |pipeline, frames| {
                let mut errors = Vec::new();
                let slices: Vec<Slice> = Slice::covering(frames).collect();
                pipeline.run(&source, seed, &slices, |decoded| {
                    errors.extend(decoded.is_error().then_some(decoded.frame))
                })?;
                errors.sort_unstable();
                Ok(errors)
            },
            |chunk, more| {
                failures.extend(more);
                done = chunk.end;
                chunk.filter_map(|frame| source.component(frame)).for_each(|component| started[component] += 1);
                progress.show(done as f64 / frames as f64, format!("{} failures in {done} frames", failures.len()));
                Ok(ControlFlow::Continue(()))
            },
        )?;

        let mut escaped = started.clone();
        failures.iter().filter_map(|&frame| source.component(frame)).for_each(|component| escaped[component] -= 1);
        let failure_count = failures.len() as u64;
        let mut failures = weigh(&source, &failures, (done / FRAMES_FOR_A_WEIGHT).max(FEWEST_WEIGHED), &mut pool)?;
        let (count, mut parts) = (done.max(1) as f64, vec![0.0; shares.len()]);
        for (component, weight) in
            failures.iter().filter_map(|&(frame, weight)| Some((source.component(frame)?, weight)))
        {
            parts[component] += weight / count;
        }
        let (sum, squares) =
            failures.iter().fold((0.0, 0.0), |(sum, squares), (_, weight)| (sum + weight, squares + weight * weight));
        let (value, margin) = (sum / count, 1.96 * (squares - sum * sum / count).max(0.0).sqrt() / count);
        let escapes = |(i, class): (usize, &Class)| Escapes {
            a: class.a,
            b: class.b,
            count: class.sets().len(),
            push: pushes(design.channel),
            started: std::array::from_fn(|push| started[i * PUSHES + push]),
            escaped: std::array::from_fn(|push| escaped[i * PUSHES + push]),
            wer: std::array::from_fn(|push| parts[i * PUSHES + push]),
        };
        failures.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(Sampled {
            wer: Estimate { value, low: (value - margin).max(0.0), high: if sum > 0.0 { value + margin } else { 1.0 } },
            frames: done,
            failures: failure_count,
            effective_failures: if squares > 0.0 { sum * sum / squares } else { 0.0 },
            classes: self.classes.iter().enumerate().map(escapes).collect(),
            examples: failures.iter().take(EXAMPLES).map(|&(frame, _)| source.frame(frame)).collect(),
        })
    }
}

/// About `budget` of the failures with their weights. Each is kept with a probability that follows a bound on its
/// weight, and its weight is divided by that probability, which leaves the sum unbiased.
fn weigh(source: &Shifted<'_>, failures: &[u64], budget: u64, pool: &mut Pool) -> Result<Vec<(u64, f64)>> {
    let bounds: Vec<f64> = failures.iter().map(|&frame| source.weight_bound(frame)).collect();
    let expected = |&level: &f64| bounds.iter().map(|bound| (bound / level).min(1.0)).sum::<f64>();
    let levels = std::iter::successors(Some(1e6), |level| Some(level / 2.0)).take(300);
    let level = levels.take_while(|level| expected(level) <= budget as f64).last().unwrap_or(1e6);
    let chances = failures.iter().zip(&bounds).map(|(&frame, bound)| (frame, (bound / level).min(1.0)));
    let kept: Vec<(u64, f64)> =
        chances.filter(|&(frame, chance)| unit(source.draws.branch(frame).at(u64::MAX)) < chance).collect();
    let mut weighed = Vec::new();
    pool.run(
        0..kept.len() as u64,
        |start| start + 64,
        |_, range| {
            let one = |&(frame, chance): &(u64, f64)| (frame, source.weight(&source.frame(frame)) / chance);
            Ok(kept[range.start as usize..range.end as usize].iter().map(one).collect::<Vec<_>>())
        },
        |_, more| {
            weighed.extend(more);
            Ok(ControlFlow::Continue(()))
        },
    )?;
    Ok(weighed)
}
