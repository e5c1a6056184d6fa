//! Tuning one decoder at one set of widths: first for the waterfall, and then back from it until the floor holds.

use super::judge::Judge;
use super::lab::Lab;
use super::widths::Widths;
use crate::arith::Rounding;
use crate::channel::Channel;
use crate::code::Code;
use crate::design::{Design, Settings, Stage, Stages};
use crate::error::Result;
use crate::files::Ratio;

const DMBP_Z: [f64; 7] = [11.0 / 32.0, 3.0 / 8.0, 13.0 / 32.0, 7.0 / 16.0, 15.0 / 32.0, 31.0 / 64.0, 0.5];
const RESCUE_Z: [f64; 4] = [1.0 / 4.0, 5.0 / 16.0, 3.0 / 8.0, 7.0 / 16.0];
const FACTORS: [f64; 6] = [0.5, 0.625, 0.75, 0.8125, 0.875, 1.0];
const OFFSETS: [f64; 3] = [0.0, 1.0, 2.0];
/// Multiples of the widths' default scale.
const SCALES: [f64; 9] = [0.375, 0.5, 0.625, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0];
const ROUNDINGS: [Rounding; 3] = [Rounding::HalfAway, Rounding::HalfEven, Rounding::TowardZero];

/// Widths that lose this much more than the goal allows, at their best scale, are dropped.
const HOPELESS_DB: f64 = 0.2;
/// Multiples of the floor's limit: one that leaves a margin for the verdict, and one that no retreat will mend.
const FLOOR_MARGIN: f64 = 0.7;
const HOPELESS_FLOOR: f64 = 30.0;

/// The settings that are tuned, as indices into a [`Choice`].
const SCALE: usize = 0;
const FACTOR: usize = 1;
const OFFSET: usize = 2;
const Z: usize = 3;
const ROUNDING: usize = 4;

/// For each setting, the index of its value.
pub(super) type Choice = [usize; 5];

/// One decoder at one set of widths, and the values that its other settings may take.
pub(super) struct Tuning {
    code: Code,
    stage: Stage,
    settings: Settings,
    /// For each setting but the rounding. One that the decoder lacks has no values.
    values: [Vec<f64>; 4],
    roundings: Vec<Rounding>,
    /// The values nearest to the decoder's defaults.
    pub usual: Choice,
}

/// The settings that were given, as far as a decoder has them.
pub(super) fn given_to(stage: Stage, given: &Settings) -> Settings {
    Settings {
        decoder: Some(Stages(vec![stage])),
        z: given.z.filter(|_| stage.uses_z()),
        z_terms: given.z_terms.filter(|_| stage.uses_z()),
        factor: given.factor.filter(|_| stage.uses_factor()),
        offset: given.offset.filter(|_| stage.uses_factor()),
        rescue_after: given.rescue_after.filter(|_| stage.is_rescue()),
        escape: given.escape.filter(|_| stage.is_rescue()),
        ..given.clone()
    }
}

fn nearest(values: &[f64], wanted: f64) -> usize {
    let distance = |index: &usize| (values[*index] - wanted).abs();
    (0..values.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
}

impl Tuning {
    pub fn new(code: &Code, given: &Settings, stage: Stage, [llr, msg, sum]: Widths) -> Result<Self> {
        let settings =
            Settings { llr_bits: Some(llr), msg_bits: Some(msg), sum_bits: Some(sum), ..given_to(stage, given) };
        let usual = Design::new(code, &settings)?;
        let most = if usual.channel == Channel::Bsc { usual.llr.max().into() } else { f64::INFINITY };
        let mut scales: Vec<f64> = SCALES.iter().map(|times| (times * usual.scale).round().clamp(1.0, most)).collect();
        scales.dedup();
        let offsets: Vec<f64> = OFFSETS.into_iter().filter(|&offset| offset < f64::from(usual.msg.max())).collect();
        let or_given = |given: Option<Ratio>, used: bool, free: &[f64]| match given {
            _ if !used => Vec::new(),
            Some(value) => vec![value.0],
            None => free.to_vec(),
        };
        let values = [
            or_given(settings.scale, true, &scales),
            or_given(settings.factor, stage.uses_factor(), &FACTORS),
            or_given(settings.offset, stage.uses_factor(), &offsets),
            or_given(settings.z, stage.uses_z(), if stage.is_rescue() { &RESCUE_Z } else { &DMBP_Z }),
        ];
        let wanted = [usual.scale, usual.fixed_factor().value(), usual.offset, usual.z_target];
        let [scale, factor, offset, z] = std::array::from_fn(|axis| nearest(&values[axis], wanted[axis]));
        let roundings = settings.rounding.map_or(ROUNDINGS.to_vec(), |rounding| vec![rounding]);
        Ok(Self { code: code.clone(), stage, settings, values, roundings, usual: [scale, factor, offset, z, 0] })
    }

    /// The choice that is nearest to a design of other widths.
    fn like(&self, design: &Design) -> Choice {
        let wanted = [design.scale, design.fixed_factor().value(), design.offset, design.z_target];
        let [scale, factor, offset, z] = std::array::from_fn(|axis| nearest(&self.values[axis], wanted[axis]));
        [scale, factor, offset, z, self.roundings.iter().position(|&known| known == design.rounding).unwrap_or(0)]
    }

    /// A choice's candidate and its loss.
    fn measure(&self, judge: &mut Judge, lab: &mut Lab, choice: Choice) -> Result<(usize, f64)> {
        let value = |axis: usize| self.values[axis].get(choice[axis]).copied().map(Ratio);
        let settings = Settings {
            scale: value(SCALE),
            factor: value(FACTOR),
            offset: value(OFFSET),
            z: value(Z),
            rounding: Some(self.roundings[choice[ROUNDING]]),
            ..self.settings.clone()
        };
        let index = judge.screen(lab, Design::new(&self.code, &settings)?, None)?;
        Ok((index, judge.candidates[index].loss_db))
    }

    /// Moves along one axis, either way, for as long as the loss falls. Returns the least loss.
    fn descend(&self, judge: &mut Judge, lab: &mut Lab, choice: &mut Choice, axis: usize) -> Result<f64> {
        let count = if axis == ROUNDING { self.roundings.len() } else { self.values[axis].len() };
        let (start, mut best) = (choice[axis], self.measure(judge, lab, *choice)?.1);
        for steps in [(start + 1..count).collect::<Vec<_>>(), (0..start).rev().collect()] {
            for step in steps {
                let mut next = *choice;
                next[axis] = step;
                let loss = self.measure(judge, lab, next)?.1;
                if loss < best - 0.005 {
                    (*choice, best) = (next, loss);
                } else if axis != ROUNDING {
                    break;
                }
            }
        }
        Ok(best)
    }

    /// Returns a candidate that seems to meet the goal with a margin, if there is one. `winner` is one of other widths.
    pub fn run(&self, judge: &mut Judge, lab: &mut Lab, winner: Option<usize>) -> Result<Option<usize>> {
        let allowed = judge.goal.max_loss - 0.2 * judge.goal.max_loss.abs();
        let mut choice = self.usual;
        // What has worked before often works again, and then nothing needs tuning.
        for start in winner.map(|index| self.like(&judge.candidates[index].design)).into_iter().chain([choice]) {
            let (index, loss) = self.measure(judge, lab, start)?;
            if loss <= allowed && judge.glance(lab, index)? <= FLOOR_MARGIN {
                return Ok(Some(index));
            }
        }
        let constant = if self.stage == Stage::Dmbp { Z } else { FACTOR };
        self.descend(judge, lab, &mut choice, SCALE)?;
        if self.descend(judge, lab, &mut choice, constant)? > judge.goal.max_loss + HOPELESS_DB {
            return Ok(None);
        }
        for axis in [OFFSET, ROUNDING, SCALE] {
            self.descend(judge, lab, &mut choice, axis)?;
        }
        let (best, loss) = self.measure(judge, lab, choice)?;
        if loss > judge.goal.max_loss + HOPELESS_DB / 2.0 {
            return Ok(None);
        }
        let excess = judge.glance(lab, best)?;
        if excess <= FLOOR_MARGIN || loss > allowed {
            return Ok((loss <= allowed).then_some(best));
        }
        self.retreat(judge, lab, choice, allowed)
    }

    /// A lower scale leaves more room above the inputs, which tends to lower the floor. So may another Z or factor.
    fn retreat(&self, judge: &mut Judge, lab: &mut Lab, best: Choice, allowed: f64) -> Result<Option<usize>> {
        let (axis, steps) = match self.stage {
            Stage::Dmbp => (Z, [-2, -1, 0]),
            Stage::Rescue => (Z, [0, -1, 1]),
            _ => (FACTOR, [0, 1, -1]),
        };
        for step in steps {
            let mut choice = best;
            choice[axis] = best[axis].wrapping_add_signed(step);
            if choice[axis] >= self.values[axis].len() || self.measure(judge, lab, choice)?.1 > allowed {
                continue;
            }
            while choice[SCALE] > 0 {
                let mut lower = choice;
                lower[SCALE] -= 1;
                if self.measure(judge, lab, lower)?.1 > allowed {
                    break;
                }
                choice = lower;
            }
            let index = self.measure(judge, lab, choice)?.0;
            let excess = judge.glance(lab, index)?;
            if excess <= FLOOR_MARGIN {
                return Ok(Some(index));
            } else if excess > HOPELESS_FLOOR {
                break;
            }
        }
        Ok(None)
    }
}
