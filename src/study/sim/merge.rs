//! Joining shards, and runs with different seeds.

use super::{Plan, Point, round_end};
use crate::error::{Error, Result, ensure};
use crate::study::Counts;
use std::path::{Path, PathBuf};

/// A point and where it was read.
struct Part<'a> {
    path: &'a Path,
    line: usize,
    point: Point,
}

impl Part<'_> {
    fn blame(&self, cause: impl std::fmt::Display) -> Error {
        Error::at_line(self.path, self.line, cause)
    }
}

/// One point for each Eb/N0. The shards of a seed give exactly what the unsharded run gives; different seeds add up.
pub(crate) fn merge(paths: &[PathBuf]) -> Result<Vec<Point>> {
    let mut parts = Vec::new();
    for path in paths {
        let points = Point::read(path)?;
        ensure!(!points.is_empty(), "{}: no results in it", path.display());
        parts.extend(points.into_iter().map(|(line, point)| Part { path, line, point }));
    }
    if let Some(odd) = parts.iter().find(|part| part.point.design != parts[0].point.design) {
        let [theirs, ours] =
            [odd, &parts[0]].map(|part| format!("{}, code {}", part.point.design.label, part.point.design.fingerprint));
        return Err(
            odd.blame(format!("a different design ({theirs}) from that of {} ({ours})", parts[0].path.display()))
        );
    }
    parts.sort_by(|a, b| a.point.ebn0_db.total_cmp(&b.point.ebn0_db).then(a.point.plan.seed.cmp(&b.point.plan.seed)));
    let mut merged = Vec::new();
    for same_ebn0 in parts.chunk_by(|a, b| a.point.ebn0_db == b.point.ebn0_db) {
        let mut total: Option<Point> = None;
        for same_seed in same_ebn0.chunk_by(|a, b| a.point.plan.seed == b.point.plan.seed) {
            let run = join_shards(same_seed)?;
            let Some(total) = &mut total else {
                total = Some(run);
                continue;
            };
            for seed in run.more_seeds.iter().copied().chain([run.plan.seed]) {
                if seed == total.plan.seed || total.more_seeds.contains(&seed) {
                    return Err(counted_twice(&same_seed[0], seed));
                }
                total.more_seeds.push(seed);
            }
            total.plan.min_errors = None;
            total.plan.max_frames = None;
            total.operating = total.operating.take().or(run.operating);
            total.counts += &run.counts;
            total.position += run.position;
            total.complete &= run.complete;
        }
        merged.extend(total);
    }
    Ok(merged)
}

fn counted_twice(part: &Part<'_>, seed: u64) -> Error {
    part.blame(format!("frames of seed {seed} at {} dB would be counted twice", part.point.ebn0_db))
}

fn join_shards(parts: &[Part<'_>]) -> Result<Point> {
    let first = &parts[0].point;
    let whole = |plan: Plan| Plan { shard: None, ..plan };
    let count = first.plan.shard.map(|shard| shard.count);
    for (i, part) in parts.iter().enumerate() {
        let plan = part.point.plan;
        if plan.shard.map(|shard| shard.count) != count
            || parts[..i].iter().any(|earlier| earlier.point.plan.shard == plan.shard)
        {
            return Err(counted_twice(part, plan.seed));
        } else if whole(plan) != whole(first.plan) {
            return Err(part.blame("this shard has other limits than the rest of its run"));
        } else if count.is_some() && !part.point.complete {
            return Err(part.blame("this shard has not finished; run it again with its checkpoint"));
        }
    }
    let Some(count) = count else { return Ok(first.clone()) };
    let is_missing = |&index: &_| parts.iter().all(|part| part.point.plan.shard.is_none_or(|s| s.index != index));
    if let Some(missing) = (0..count).find(is_missing) {
        let cause = format!("shard {missing}/{count} of seed {} at {} dB is missing", first.plan.seed, first.ebn0_db);
        return Err(parts[0].blame(cause));
    }

    // The total of some counts over all shards, if every shard has them.
    let sum = |each: &dyn Fn(&Point) -> Option<&Counts>| {
        parts.iter().try_fold(Counts::default(), |mut total, part| {
            total += each(&part.point)?;
            Some(total)
        })
    };
    let ends = std::iter::successors(Some(round_end(0)), |&end| Some(round_end(end)));
    let mut rounds = ends.zip((0..).map_while(|round| sum(&|point| point.rounds.get(round))));
    let limit = first.plan.frame_limit();
    // The run ends with the first round that has enough errors, or else at its frame limit.
    let (position, counts) = rounds
        .find(|(_, counts)| counts.frame_errors >= first.plan.error_limit())
        .or_else(|| Some((limit, sum(&|point| (point.position == limit).then_some(&point.counts))?)))
        .ok_or_else(|| parts[0].blame("the shards stop before the run reaches a limit"))?;
    let mut failing_frames: Vec<u64> =
        parts.iter().flat_map(|part| &part.point.failing_frames).copied().filter(|&f| f < position).collect();
    failing_frames.sort_unstable();
    failing_frames.truncate(Point::KEPT_FAILURES);
    Ok(Point { counts, position, failing_frames, plan: whole(first.plan), rounds: Vec::new(), ..first.clone() })
}
