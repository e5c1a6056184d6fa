//! The floating-point decoder that candidates are held against, and the limit on their floors.

use super::lab::{Budget, Frames, Lab, Measured};
use super::{Goal, Reference};
use crate::channel::Channel;
use crate::design::{Design, Settings, Stage, Stages, UpdateOrder};
use crate::error::{Result, ensure};
use crate::files::Ratio;
use crate::study::Estimate;
use crate::study::tune::sum_product;
use serde::Serialize;

/// The spacing of the reference's curve, in dB.
const STEP: f64 = 0.2;

/// The values of Z that are tried, the best for the waterfall first.
const Z_VALUES: [f64; 6] = [31.0 / 64.0, 15.0 / 32.0, 7.0 / 16.0, 13.0 / 32.0, 3.0 / 8.0, 11.0 / 32.0];
/// A Z that makes this many times the errors of the best in the waterfall is out of the question.
const HOPELESS: f64 = 4.0;

/// The rounds of importance sampling that steer a choice. They never give a verdict that a design meets the target.
pub(super) const GLANCE: usize = 4;

/// The standard deviations in a 99% interval. With 95%, a design on the limit would too often pass on one seed and fail
/// on another.
pub(super) const SURE: f64 = 2.58;

/// Layered sum-product, or layered floating-point DMBP at the Z with the best waterfall among those that keep the floor.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Yardstick {
    #[serde(skip)]
    pub design: Design,
    #[serde(skip)]
    sum_product: Design,
    /// How much more Eb/N0 it needs than layered sum-product, with the 99% interval.
    pub behind_sum_product_db: Estimate,
    /// Sum-product has none.
    pub z: Option<f64>,
    /// About where it reaches the target word error rate. Losses are measured against its rate there.
    pub ebn0_db: f64,
    pub measured: Measured,
    /// The Z with the best waterfall whatever its floor, and what it would gain.
    pub waterfall_z: Option<f64>,
    pub waterfall_z_gain_db: f64,
    pub floor_ebn0_db: f64,
    /// The Z that seemed to have the lowest floor, and that floor, measured on other frames.
    pub floor_z: Option<f64>,
    pub floor: Option<Estimate>,
    pub floor_trusted: bool,
    /// The highest floor that a candidate may have.
    pub floor_limit: Option<f64>,
    /// What the code's low-weight codewords force on any decoder at `floor_ebn0_db`.
    pub codeword_bound: Option<f64>,
    /// Why floors cannot be judged on this link.
    pub no_floor_because: Option<String>,
    /// Eb/N0 and word error rate, through the target.
    #[serde(serialize_with = "as_points")]
    pub curve: Vec<(f64, Estimate)>,
}

fn as_points<S: serde::Serializer>(curve: &[(f64, Estimate)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(curve.iter().map(|(ebn0_db, wer)| {
        serde_json::json!({"ebn0_db": ebn0_db, "wer": wer.value, "wer_low": wer.low, "wer_high": wer.high})
    }))
}

pub(super) fn to_millis(db: f64) -> f64 {
    (db * 1000.0).round() / 1000.0
}

fn float_dmbp(base: &Design, z: f64) -> Result<Design> {
    let settings = Settings {
        decoder: Some(Stages(vec![Stage::DmbpFloat])),
        schedule: Some(UpdateOrder::Layered),
        z: Some(Ratio(z)),
        max_iter: Some(base.max_iter),
        layer_order: base.settings().layer_order,
        ..base.settings().of_link()
    };
    Design::new(&base.code, &settings)
}

/// Walks in steps from `start` until the target is crossed, and returns the points in ascending order.
fn curve_through(lab: &mut Lab, design: &Design, start: f64, goal: Goal, errors: u64) -> Result<Vec<(f64, Estimate)>> {
    let (target, run) = (goal.target_wer, defining(goal, errors));
    let mut at = |steps: i32| {
        let ebn0_db = to_millis(((start / STEP).round() + f64::from(steps)) * STEP);
        lab.waterfall(design, ebn0_db, run).map(|measured| (ebn0_db, measured.wer))
    };
    // From high error rates, where points cost little, down.
    let mut points = vec![at(-3)?];
    while points[points.len() - 1].1.value > target {
        ensure!(points.len() < 60, "{} does not reach a word error rate of {target} on this code", design.stages);
        points.push(at(points.len() as i32 - 3)?);
    }
    for below in (4..60).map(|steps| -steps) {
        if points[0].1.value > (100.0 * target).min(0.5) {
            break;
        }
        points.insert(0, at(below)?);
    }
    Ok(points)
}

fn defining(goal: Goal, errors: u64) -> Budget {
    Budget { frames: Frames::Defining, most_frames: goal.frames_for(errors), most_errors: 2 * errors }
}

/// A curve's logarithm of the word error rate. A point with no error counts as about half an error.
fn level(point: &(f64, Estimate)) -> f64 {
    point.1.value.max(point.1.high / 6.0).ln()
}

/// Where a curve has a given rate, by straight lines in its logarithm.
fn crossing(curve: &[(f64, Estimate)], wer: f64) -> f64 {
    let last = &curve[curve.len() - 1];
    let line = |from: &(f64, Estimate), to: &(f64, Estimate)| {
        from.0 + (to.0 - from.0) * (level(from) - wer.ln()) / (level(from) - level(to)).max(0.01)
    };
    match curve.windows(2).find(|pair| level(&pair[1]) <= wer.ln()) {
        Some(pair) => line(&pair[0], &pair[1]),
        // Past its end the curve goes on as over its last decade, since one step alone is too noisy.
        None => line(curve.iter().rfind(|point| level(point) > level(last) + 2.3).unwrap_or(&curve[0]), last),
    }
}

/// How much more Eb/N0 the reference's `curve` needs than sum-product.
fn behind(lab: &mut Lab, sum_product: &Design, curve: &[(f64, Estimate)], goal: Goal, errors: u64) -> Result<Estimate> {
    if goal.reference == Reference::SumProduct {
        return Ok(Estimate::exact(0.0));
    }
    lab.say("measuring sum-product's waterfall".to_owned());
    let target = goal.target_wer;
    let theirs = curve_through(lab, sum_product, crossing(curve, target), goal, errors)?;
    let gap = |times: f64| crossing(curve, target) - crossing(&theirs, times * target);
    // Each of the two crossings rests on about that many errors.
    let spread = (SURE * (2.0 / errors as f64).sqrt()).exp();
    Ok(Estimate { value: gap(1.0), low: gap(spread.recip()), high: gap(spread) })
}

impl Yardstick {
    /// From a few errors at one Z, for a first answer.
    pub(super) fn rough(lab: &mut Lab, base: &Design, given: &Settings, goal: Goal) -> Result<Self> {
        lab.say("finding the floating-point waterfall".to_owned());
        let dmbp = Design::new(&base.code, &base.settings().of_link())?;
        let sum_product = sum_product(&base.code, given)?;
        let z = (goal.reference == Reference::DmbpFloat).then_some(dmbp.z_target);
        let design = z.map_or(Ok(sum_product.clone()), |z| float_dmbp(base, z))?;
        let curve = curve_through(lab, &design, base.nominal_ebn0(), goal, 8)?;
        let ebn0_db = to_millis(crossing(&curve, goal.target_wer));
        let past = match base.channel {
            Channel::Bsc => 4.0,
            Channel::Flash => 3.0,
            _ => 2.0,
        };
        Ok(Self {
            behind_sum_product_db: behind(lab, &sum_product, &curve, goal, 8)?,
            sum_product,
            z,
            ebn0_db,
            measured: lab.waterfall(&design, ebn0_db, Budget { frames: Frames::Fresh, ..defining(goal, 8) })?,
            waterfall_z: z,
            waterfall_z_gain_db: 0.0,
            floor_ebn0_db: goal.floor_ebn0.unwrap_or(((ebn0_db + past) * 2.0).round() / 2.0),
            floor_z: z,
            floor: None,
            floor_trusted: false,
            floor_limit: goal.floor_below,
            codeword_bound: None,
            no_floor_because: None,
            curve,
            design,
        })
    }

    /// The Z that gives the best waterfall, the best that also keeps the floor, and that of the lowest floor. Each comes
    /// with its word error rate at one Eb/N0.
    fn values_of_z(&self, lab: &mut Lab, goal: Goal) -> Result<[(f64, f64); 3]> {
        // Z is compared at four times the target, where errors cost less.
        let (near, run) = (to_millis(crossing(&self.curve, 4.0 * goal.target_wer)), defining(goal, 20));
        let mut trials: Vec<(f64, f64)> = Vec::new();
        for z in Z_VALUES {
            lab.say(format!("floating point at Z = {z}"));
            let wer = lab.waterfall(&float_dmbp(&self.design, z)?, near, Budget { most_errors: 400, ..run })?.wer.value;
            trials.push((z, wer));
            if trials.iter().any(|trial| wer > HOPELESS * trial.1.max(goal.target_wer)) {
                break;
            }
        }
        trials.sort_by(|a, b| a.1.total_cmp(&b.1));
        let best = trials[0];
        trials.retain(|trial| trial.1 <= HOPELESS * best.1.max(goal.target_wer));

        let (mut chosen, mut lowest_floor) = (best, best);
        if !goal.no_floor && goal.floor_below.is_none() {
            let mut floors = Vec::new();
            for &(z, _) in &trials {
                lab.say(format!("floating point's floor at Z = {z}"));
                let floor = lab.floor(&float_dmbp(&self.design, z)?, self.floor_ebn0_db, Frames::Defining, GLANCE)?;
                floors.push(floor.wer.value);
            }
            let lowest = floors.iter().copied().fold(f64::INFINITY, f64::min);
            let first_within =
                |times: f64| trials[floors.iter().position(|&floor| floor <= times * lowest).unwrap_or(0)];
            // The reference gets half of the allowance in dB, so that the rest is left for quantization.
            (chosen, lowest_floor) = (first_within(goal.floor_factor.sqrt()), first_within(1.0));
        }
        Ok([best, chosen, lowest_floor])
    }

    /// The reference with this Z, if it has one.
    fn with_z(&self, z: Option<f64>) -> Result<Design> {
        z.map_or(Ok(self.design.clone()), |z| float_dmbp(&self.design, z))
    }

    /// Chooses Z, and finds its waterfall and a first figure for the floor.
    pub(super) fn chosen(&self, lab: &mut Lab, goal: Goal) -> Result<Self> {
        let values = self.z.map(|_| self.values_of_z(lab, goal)).transpose()?;
        let [waterfall_z, z, floor_z] = [0, 1, 2].map(|index| values.map(|values| values[index].0));
        lab.say("measuring floating point's waterfall".to_owned());
        let design = self.with_z(z)?;
        let curve = curve_through(lab, &design, self.ebn0_db, goal, 60)?;
        let ebn0_db = to_millis(crossing(&curve, goal.target_wer));
        let gain = match values {
            Some([(_, best), (_, chosen), _]) if best > 0.0 => crossing(&curve, best) - crossing(&curve, chosen),
            _ => 0.0,
        };
        let mut reference = Self {
            behind_sum_product_db: behind(lab, &self.sum_product, &curve, goal, 60)?,
            z,
            ebn0_db,
            waterfall_z,
            waterfall_z_gain_db: gain,
            floor_z,
            curve,
            design,
            ..self.clone()
        };
        reference.count(lab, goal, 100)?;
        if !goal.no_floor {
            reference.codeword_bound = lab.sampler()?.bound.at(&reference.design.link(reference.floor_ebn0_db)?);
            reference.sample_floor(lab, goal, GLANCE)?;
        }
        Ok(reference)
    }

    /// Measures the waterfall to about so many errors.
    pub(super) fn count(&mut self, lab: &mut Lab, goal: Goal, errors: u64) -> Result<()> {
        let run = Budget { frames: Frames::Fresh, most_frames: goal.frames_for(errors), most_errors: 2 * errors };
        self.measured = lab.waterfall(&self.design, self.ebn0_db, run)?;
        Ok(())
    }

    pub(super) fn sample_floor(&mut self, lab: &mut Lab, goal: Goal, rounds: usize) -> Result<()> {
        if goal.no_floor || goal.floor_below.is_some() {
            return Ok(());
        }
        let floor = lab.floor(&self.with_z(self.floor_z)?, self.floor_ebn0_db, Frames::Fresh, rounds)?;
        self.floor = Some(floor.wer).filter(|wer| wer.value > 0.0);
        self.floor_trusted = floor.doubt.is_none();
        self.floor_limit = self.floor.map(|wer| goal.floor_factor * wer.value);
        Ok(())
    }

    /// The limit on a floor, with its interval. A rough estimate may be far too low, so it gives no upper end.
    pub(crate) fn limit(&self, goal: Goal) -> Option<Estimate> {
        if let Some(limit) = goal.floor_below {
            return Some(Estimate::exact(limit));
        }
        let (floor, times) = (self.floor?, goal.floor_factor);
        let high = if self.floor_trusted { times * floor.high } else { f64::INFINITY };
        Some(Estimate { value: times * floor.value, low: times * floor.low, high })
    }

    /// The loss in dB, with its 99% interval, of a design that was measured at `offset_db` above the reference.
    pub(super) fn loss(&self, own: &Measured, offset_db: f64) -> Estimate {
        let rate = |measured: &Measured| (measured.errors as f64).max(0.5) / measured.frames as f64;
        let noise = |measured: &Measured| (1.0 - rate(measured)) / (measured.errors as f64).max(1.0);
        // The two have the same frames, so their errors go together, and this interval is wider than it need be.
        let spread = (SURE * (noise(own) + noise(&self.measured)).sqrt()).exp();
        let loss = |wer: f64| offset_db + crossing(&self.curve, rate(&self.measured)) - crossing(&self.curve, wer);
        if own.errors == own.frames {
            // A design that loses every frame may be any distance away.
            return Estimate { value: f64::INFINITY, low: loss(rate(own) / spread), high: f64::INFINITY };
        }
        Estimate { value: loss(rate(own)), low: loss(rate(own) / spread), high: loss(rate(own) * spread) }
    }
}
