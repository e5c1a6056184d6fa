//! The floating-point decoder that candidates are held against.

use super::Goal;
use super::lab::{Lab, Run};
use super::search::Z_VALUES;
use crate::channel::Channel;
use crate::design::{Design, Ratio, Settings, Stage, Stages, UpdateOrder};
use crate::error::{Result, ensure};
use crate::study::Estimate;
use serde::Serialize;

/// The spacing of the reference's curve, in dB.
const STEP: f64 = 0.2;

/// Layered floating-point DMBP, at the Z with the best waterfall among those that keep the floor.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Yardstick {
    #[serde(skip)]
    pub design: Design,
    pub z: f64,
    /// Where it reaches the target word error rate.
    pub ebn0_db: f64,
    /// The Z with the best waterfall whatever its floor, and what it would gain.
    pub waterfall_z: f64,
    pub waterfall_z_gain_db: f64,
    pub floor_ebn0_db: f64,
    /// The lowest floor at any Z, and the highest that a candidate may have.
    pub floor: Option<Estimate>,
    pub floor_limit: Option<f64>,
    /// Eb/N0 and word error rate, through the target.
    #[serde(serialize_with = "as_points")]
    pub curve: Vec<(f64, Estimate)>,
}

fn as_points<S: serde::Serializer>(curve: &[(f64, Estimate)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(curve.iter().map(|(ebn0_db, wer)| {
        serde_json::json!({"ebn0_db": ebn0_db, "wer": wer.value, "wer_low": wer.low, "wer_high": wer.high})
    }))
}

/// Walks in steps from `start` until the target is crossed, and returns the points in ascending order.
fn curve_through(lab: &mut Lab, design: &Design, start: f64, target: f64, run: Run) -> Result<Vec<(f64, Estimate)>> {
    let mut at = |steps: i32| {
        let ebn0_db = ((start / STEP).round() + f64::from(steps)) * (10.0 * STEP).round() / 10.0;
        lab.waterfall(design, ebn0_db, run).map(|measured| (ebn0_db, measured.wer))
    };
    let mut points = vec![at(0)?];
    while points[points.len() - 1].1.value > target {
        ensure!(points.len() < 60, "floating-point DMBP does not reach a word error rate of {target} on this code");
        points.push(at(points.len() as i32)?);
    }
    for below in (1..60).map(|steps| -steps) {
        if points[0].1.value > (100.0 * target).min(0.5) {
            break;
        }
        points.insert(0, at(below)?);
    }
    Ok(points)
}

/// Where a curve has a given rate, by straight lines in its logarithm, continued beyond both ends.
fn crossing(curve: &[(f64, Estimate)], wer: f64) -> f64 {
    // A point with no error counts as a sixth of its upper limit, which is about half an error.
    let level = |point: &(f64, Estimate)| point.1.value.max(point.1.high / 6.0).ln();
    let pair = curve.windows(2).find(|pair| level(&pair[1]) <= wer.ln()).or(curve.windows(2).last());
    pair.map_or(curve[0].0, |pair| {
        pair[0].0 + STEP * (level(&pair[0]) - wer.ln()) / (level(&pair[0]) - level(&pair[1])).max(0.01)
    })
}

impl Yardstick {
    pub(super) fn measure(lab: &mut Lab, base: &Design, goal: Goal) -> Result<Self> {
        let float = |z: f64| {
            let (decoder, schedule) = (Some(Stages(vec![Stage::DmbpFloat])), Some(UpdateOrder::Layered));
            let settings = Settings {
                decoder,
                schedule,
                channel: Some(base.channel),
                z: Some(Ratio(z)),
                max_iter: Some(base.max_iter),
                ..Settings::default()
            };
            Design::new(&base.code, &settings)
        };
        lab.show(0.0, "the floating-point waterfall".to_owned());
        let rough =
            curve_through(lab, &float(base.z_target)?, base.nominal_ebn0(), goal.target_wer, goal.run(10, false))?;
        let near = (crossing(&rough, goal.target_wer) * 10.0).round() / 10.0;
        let floor_ebn0_db = goal
            .floor_ebn0
            .unwrap_or(((near + if base.channel == Channel::Awgn { 2.0 } else { 4.0 }) * 2.0).round() / 2.0);

        let mut trials: Vec<(f64, f64, Option<Estimate>)> = Vec::new();
        for z in Z_VALUES {
            lab.show(0.02, format!("floating point at Z = {z}"));
            let wer = lab.waterfall(&float(z)?, near, goal.run(100, false))?.wer.value;
            let lowest = trials.iter().filter_map(|trial| Some(trial.2?.high)).min_by(f64::total_cmp);
            let floor = if goal.no_floor { None } else { lab.screen_floor(&float(z)?, floor_ebn0_db, lowest)? };
            trials.push((z, wer, floor));
        }
        trials.sort_by(|a, b| a.1.total_cmp(&b.1));
        let floor = trials
            .iter()
            .filter_map(|trial| trial.2)
            .filter(|floor| floor.value > 0.0)
            .min_by(|a, b| a.high.total_cmp(&b.high));
        let floor_limit = floor.map(|floor| goal.floor_factor * floor.value);
        // The reference gets half of the allowance in dB, so that the rest is left for quantization.
        let keeps = |trial: &&(f64, f64, Option<Estimate>)| {
            trial.2.zip(floor).is_none_or(|(own, best)| own.value <= goal.floor_factor.sqrt() * best.high)
        };
        let (chosen, best) = (trials.iter().find(keeps).unwrap_or(&trials[0]), &trials[0]);

        let design = float(chosen.0)?;
        let curve = curve_through(lab, &design, near, goal.target_wer, goal.run(300, false))?;
        let ebn0_db = (crossing(&curve, goal.target_wer) * 1000.0).round() / 1000.0;
        let waterfall_z_gain_db =
            if best.1 > 0.0 { crossing(&curve, best.1) - crossing(&curve, chosen.1) } else { 0.0 };
        Ok(Self {
            design,
            z: chosen.0,
            ebn0_db,
            waterfall_z: best.0,
            waterfall_z_gain_db,
            floor_ebn0_db,
            floor,
            floor_limit,
            curve,
        })
    }

    /// How much less Eb/N0 the reference needs for a rate that was measured at its own.
    pub(super) fn loss(&self, wer: Estimate) -> f64 {
        self.ebn0_db - crossing(&self.curve, wer.value.max(wer.high / 6.0))
    }
}
