//! Simulating one point.

use super::{Checkpoint, Plan, Point, round_end};
use crate::channel::Transmission;
use crate::compute::Compute;
use crate::decode::{Pipeline, Slice};
use crate::design::Design;
use crate::error::Result;
use crate::study::{Counts, Pool};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const SAVE_INTERVAL: Duration = Duration::from_secs(1);
/// How long past its time limit a point waits for the frames in hand.
const GRACE: Duration = Duration::from_millis(500);

/// Saturations are counted in one group of this many.
const COUNTED_GROUPS: u64 = 128;

/// A design under simulation.
pub(crate) struct Simulation {
    design: Design,
    plan: Plan,
    pool: Pool,
    compute: Compute,
    pub checkpoint: Option<Checkpoint>,
    /// A folder with the checkpoints of this run's other shards.
    pub peers: Option<PathBuf>,
    /// How long one point may take. A point that is cut short is not complete.
    pub time_limit: Option<Duration>,
}

impl Simulation {
    pub fn new(design: &Design, plan: Plan, compute: &Compute) -> Result<Self> {
        let pool = Pool::new(design, compute)?;
        Ok(Self {
            design: design.clone(),
            plan,
            pool,
            compute: compute.clone(),
            checkpoint: None,
            peers: None,
            time_limit: None,
        })
    }

    /// Runs one Eb/N0 to a limit, or until the user interrupts.
    pub fn point(&mut self, ebn0_db: f64) -> Result<Point> {
        let plan = self.plan;
        let mut point = Point::new(&self.design, ebn0_db, plan)?;
        if let Some(checkpoint) = &mut self.checkpoint {
            point = checkpoint.resume(point);
            checkpoint.save(&point)?;
        }
        // A checkpoint of version 0.1.0 does not count the errors of the information, but lists the frames with them.
        let lists_all = point.counts.frames > 0 && point.failing_frames.len() as u64 == point.counts.frame_errors;
        if point.counts.information.is_none() && lists_all {
            let (again, _) = decode_failures(&point, &self.design, &mut self.pool)?;
            point.counts.information = Some(again.information.unwrap_or_default());
        }
        let mut peers = Peers::read(self.peers.as_deref(), &point);
        point.complete |= peers.ends(&point);
        if !point.complete {
            let mut source = Transmission::new(self.design.link(ebn0_db)?, plan.seed);
            source.level = self.compute.isa.level()?.unwrap_or(fearless_simd::Level::baseline());
            let progress = self.compute.task(format!("{ebn0_db} dB"));
            let started = Instant::now();
            let mut saved = Instant::now();
            self.pool.end_at(self.time_limit.and_then(|limit| started.checked_add(limit.saturating_add(GRACE))));
            self.pool.run(
                point.position..plan.frame_limit(),
                round_end,
                |pipeline, frames| measure(pipeline, &source, plan.seed, plan.slices(frames)),
                |frames, (counts, errors)| {
                    point.counts += &counts;
                    point.position = frames.end;
                    point.failing_frames.extend(errors);
                    point.failing_frames.truncate(Point::KEPT_FAILURES);
                    if plan.shard.is_some() && frames.end == round_end(frames.start) {
                        point.rounds.push(point.counts.clone());
                    }
                    if saved.elapsed() >= SAVE_INTERVAL {
                        if let Some(checkpoint) = &mut self.checkpoint {
                            checkpoint.save(&point)?;
                        }
                        peers = Peers::read(self.peers.as_deref(), &point);
                        saved = Instant::now();
                    }
                    point.complete = peers.ends(&point);
                    let Counts { frames: done, frame_errors, .. } = point.counts;
                    let time = self.time_limit.map_or(0.0, |limit| started.elapsed().div_duration_f64(limit));
                    let fraction = (frames.end as f64 / plan.frame_limit() as f64)
                        .max(frame_errors as f64 / plan.error_limit() as f64);
                    progress.show(fraction.max(time), &format!("{frame_errors} errors in {done} frames"));
                    if point.complete || time >= 1.0 {
                        return Ok(ControlFlow::Break(()));
                    }
                    Ok(ControlFlow::Continue(()))
                },
            )?;
            self.pool.end_at(None);
        }
        if let Some(checkpoint) = &mut self.checkpoint {
            checkpoint.save(&point)?;
        }
        Ok(point)
    }
}

/// The counts of `design` on the failing frames of `point`, and those that still fail.
pub(super) fn decode_failures(point: &Point, design: &Design, pool: &mut Pool) -> Result<(Counts, Vec<u64>)> {
    let frames = &point.failing_frames;
    let seed = point.plan.seed;
    let source = Transmission::new(design.link(point.ebn0_db)?, seed);
    let mut counts = Counts { settled: vec![0; design.stages.0.len()], ..Counts::default() };
    let mut errors = Vec::new();
    pool.run(
        0..frames.len() as u64,
        |start| start + 16,
        |pipeline, part| {
            let slices = Slice::holding(frames[part.start as usize..part.end as usize].iter().copied());
            measure(pipeline, &source, seed, slices)
        },
        |_, (more, failing)| {
            counts += &more;
            errors.extend(failing);
            Ok(ControlFlow::Continue(()))
        },
    )?;
    Ok((counts, errors))
}

/// Decodes some frames, and counts saturations in those of the sample.
fn measure(
    pipeline: &mut Pipeline,
    source: &Transmission,
    seed: u64,
    slices: Vec<Slice>,
) -> Result<(Counts, Vec<u64>)> {
    let (counted, others): (Vec<_>, Vec<_>) = slices.into_iter().partition(|slice| slice.group % COUNTED_GROUPS == 0);
    let mut counts = Counts::default();
    let mut errors = Vec::new();
    for (slices, count_clips) in [(counted, true), (others, false)] {
        pipeline.count_clips = count_clips;
        let (more, failing) = Counts::measure(pipeline, source, seed, &slices)?;
        counts += &more;
        errors.extend(failing);
    }
    errors.sort_unstable();
    Ok((counts, errors))
}

/// The other shards' errors at the end of each round, as far as they have got. Together with a shard's own they are a
/// lower bound on the whole run's, so stopping on them never leaves a merge short of frames.
struct Peers(Vec<Vec<u64>>);

impl Peers {
    /// A file that cannot be read only makes the bound weaker.
    fn read(folder: Option<&Path>, ours: &Point) -> Self {
        let files = folder.and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
        let points = files
            .filter(|file| file.path().extension().is_some_and(|e| e == "jsonl"))
            .flat_map(|file| Point::read(&file.path()));
        let mut by_shard = std::collections::BTreeMap::new();
        for (_, point) in points.flatten() {
            let same_run =
                point.design == ours.design && point.ebn0_db == ours.ebn0_db && point.plan.seed == ours.plan.seed;
            if let (Some(theirs), Some(own)) = (point.plan.shard, ours.plan.shard)
                && same_run
                && theirs.count == own.count
                && theirs != own
            {
                by_shard.insert(theirs.index, point.rounds.iter().map(|counts| counts.frame_errors).collect());
            }
        }
        Self(by_shard.into_values().collect())
    }

    /// Whether `point` has reached a limit.
    fn ends(&self, point: &Point) -> bool {
        let between_rounds = point.position > 0 && round_end(point.position - 1) == point.position;
        let theirs = self.0.iter().filter_map(|rounds| rounds[..rounds.len().min(point.rounds.len())].last());
        point.position >= point.plan.frame_limit()
            || (between_rounds && point.counts.frame_errors + theirs.sum::<u64>() >= point.plan.error_limit())
    }
}
