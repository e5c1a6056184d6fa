//! The result of a decoder that tries harder, from the few frames on which a simpler one failed.

use super::run::decode_failures;
use super::{Plan, Point};
use crate::compute::Compute;
use crate::design::{Design, DesignId, Stages};
use crate::error::{Error, Result, ensure};
use crate::study::Pool;
use std::path::Path;

/// For each point of the result file, exactly what simulating `design` on the same frames gives.
pub(crate) fn retry(path: &Path, design: &Design, compute: &Compute) -> Result<Vec<Point>> {
    let points = Point::read(path)?;
    ensure!(!points.is_empty(), "{}: no results in it", path.display());
    let check = |(line, point): &(usize, Point)| checked(point, design).map_err(|e| Error::at_line(path, *line, e));
    let earlier: Vec<Design> = points.iter().map(check).collect::<Result<_>>()?;
    let retried = |((line, point), earlier)| {
        retry_point(&point, &earlier, design, compute).map_err(|e| Error::at_line(path, line, e))
    };
    points.into_iter().zip(earlier).map(retried).collect()
}

/// The design of `point`, if `design` provably ends in the same way wherever that one finds a codeword.
fn earlier_design(point: &Point, design: &Design) -> Option<Design> {
    let settings = &point.design.settings;
    let Stages(stages) = settings.decoder.clone()?;
    let max_iter = settings.max_iter?;
    // With more iterations, the first stage of a chain could end frames that used to reach the second.
    // So could one stage that does not stop early.
    let may_grow = stages.len() == 1 && design.early_stop;
    let limit_allowed = design.max_iter == max_iter || (design.max_iter > max_iter && may_grow);
    let continues = limit_allowed && design.stages.0.starts_with(&stages);
    let earlier = Design { stages: Stages(stages), max_iter, ..design.clone() };
    (continues && DesignId::new(&earlier) == point.design).then_some(earlier)
}

/// The design of `point`, or why `design` cannot retry it.
fn checked(point: &Point, design: &Design) -> Result<Design> {
    let earlier = earlier_design(point, design).ok_or_else(|| {
        Error::new(format!(
            "this result is of {}. To retry it, keep its code and settings, and add stages to its decoder or, if that \
             has one stage and stops early, iterations",
            point.design.label
        ))
    })?;
    ensure!(point.plan.shard.is_none() && point.more_seeds.is_empty(), "only a whole run with one seed can be retried");
    ensure!(
        point.failing_frames.len() as u64 == point.counts.frame_errors,
        "it lists {} of its {} failing frames; run it with a lower `min-errors`",
        point.failing_frames.len(),
        point.counts.frame_errors
    );
    Ok(earlier)
}

fn retry_point(point: &Point, earlier: &Design, design: &Design, compute: &Compute) -> Result<Point> {
    let (before, _) = decode_failures(point, earlier, &mut Pool::new(earlier, compute)?)?;
    let others = point.counts.checked_sub(&before).filter(|others| others.frame_errors + others.bit_errors == 0);
    let mut counts = others.ok_or_else(|| Error::new("its failing frames do not fail again as they did"))?;
    let (after, failing_frames) = decode_failures(point, design, &mut Pool::new(design, compute)?)?;
    counts += &after;
    let plan = Plan { min_errors: None, max_frames: Some(point.position), ..point.plan };
    let start = Point::new(design, point.ebn0_db, plan)?;
    Ok(Point { counts, failing_frames, complete: true, position: point.position, ..start })
}
