//! Which designs are tried: for each set of widths, the scale, then Z, then the rounding, then a retreat from the floor.

use super::lab::Lab;
use super::{Candidate, Goal, Verdict, Yardstick};
use crate::arith::Rounding;
use crate::channel::Channel;
use crate::design::{Design, Ratio, Settings, Stage, Stages};
use crate::error::Result;
use crate::hw::Schedule;

/// From two adders down to none.
pub(super) const Z_VALUES: [f64; 7] = [11.0 / 32.0, 3.0 / 8.0, 13.0 / 32.0, 7.0 / 16.0, 15.0 / 32.0, 31.0 / 64.0, 0.5];
const FACTORS: [f64; 5] = [0.5, 0.625, 0.75, 0.875, 1.0];
/// Multiples of the widths' default scale.
const SCALES: [f64; 9] = [0.375, 0.5, 0.625, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0];
const ROUNDINGS: [Rounding; 3] = [Rounding::HalfAway, Rounding::HalfEven, Rounding::TowardZero];

/// Widths that lose this much more than the goal allows, at their best scale, are dropped.
const HOPELESS_DB: f64 = 0.25;
/// The share of the time budget that the search may take. The rest is for confirming.
const SEARCH_SHARE: f64 = 0.7;

pub(super) struct Search<'a> {
    pub lab: Lab,
    pub goal: Goal,
    pub reference: &'a Yardstick,
    pub given: Settings,
    pub candidates: Vec<Candidate>,
}

/// One decoder at one set of widths, and the values that its other settings may take.
struct Family<'a> {
    base: &'a Design,
    schedule: Option<&'a Schedule>,
    settings: Settings,
    scales: Vec<f64>,
    constants: Vec<f64>,
    roundings: Vec<Rounding>,
}

/// An index into each of a family's scales, constants and roundings.
type Choice = [usize; 3];

impl Search<'_> {
    /// Tries the default widths, then the others from the narrowest. Returns whether there was time for all.
    pub fn widths(&mut self, base: &Design) -> Result<bool> {
        let usual = [base.llr, base.msg, base.sum].map(|width| width.bits());
        let or_given =
            |given: Option<u32>, range: std::ops::RangeInclusive<u32>| given.map_or(range, |bits| bits..=bits);
        let mut all = vec![usual];
        for msg in or_given(self.given.msg_bits, 4..=(usual[1] + 2).min(14)) {
            // On the BSC the input is one level, so its width matters only in that the level must fit.
            let inputs =
                if base.channel == Channel::Bsc { msg..=msg } else { (msg - 2).max(4)..=(msg + 1).min(7).max(msg - 2) };
            for llr in or_given(self.given.llr_bits, inputs) {
                let most = (msg + usual[2].saturating_sub(usual[1]).max(2)).min(16);
                let sums = or_given(self.given.sum_bits, (most - 1).max(llr)..=most.max(llr));
                all.extend(sums.map(|sum| [llr, msg, sum]).filter(|widths| *widths != usual));
            }
        }
        let schedule = Schedule::new(&base.code).ok();
        let mut ample = [u32::MAX; 2];
        for (done, &widths) in all.iter().enumerate() {
            for (ample, stage) in ample.iter_mut().zip([Stage::Dmbp, Stage::MinSum]) {
                if done > 0 && !self.lab.within(SEARCH_SHARE) {
                    return Ok(false);
                }
                // More than one bit past messages that already meet the goal tells nothing new.
                if widths[1] <= ample.saturating_add(1) {
                    let [llr, msg, sum] = widths;
                    self.lab.show(
                        0.1 + 0.7 * done as f64 / all.len() as f64,
                        format!("{} {llr}/{msg}/{sum}", stage.name()),
                    );
                    if self.tune(&self.family(base, schedule.as_ref(), stage, widths)?)? {
                        *ample = msg.min(*ample);
                    }
                }
            }
        }
        Ok(true)
    }

    /// Measures every design in full, and tunes min-sum at each of their widths.
    pub fn grid(&mut self, designs: &[Design]) -> Result<bool> {
        let (schedule, mut rivalled) = (Schedule::new(&designs[0].code).ok(), Vec::new());
        for (done, design) in designs.iter().enumerate() {
            if done > 0 && !self.lab.within(SEARCH_SHARE) {
                return Ok(false);
            }
            self.lab.show(0.1 + 0.7 * done as f64 / designs.len() as f64, design.to_string());
            let index = self.screen(design.clone(), schedule.as_ref())?;
            self.judge(index)?;
            let widths = [design.llr, design.msg, design.sum].map(|width| width.bits());
            if !rivalled.contains(&(widths, design.max_iter)) {
                rivalled.push((widths, design.max_iter));
                self.tune(&self.family(design, schedule.as_ref(), Stage::MinSum, widths)?)?;
            }
        }
        Ok(true)
    }

    fn family<'a>(
        &self,
        base: &'a Design,
        schedule: Option<&'a Schedule>,
        stage: Stage,
        [llr, msg, sum]: [u32; 3],
    ) -> Result<Family<'a>> {
        let (given, dmbp) = (&self.given, stage == Stage::Dmbp);
        let widths = Settings {
            llr_bits: Some(llr),
            msg_bits: Some(msg),
            sum_bits: Some(sum),
            channel: Some(base.channel),
            ..Settings::default()
        };
        let usual = Design::new(&base.code, &widths)?;
        let most = if base.channel == Channel::Bsc { usual.llr.max().into() } else { f64::INFINITY };
        let mut scales: Vec<f64> = SCALES.iter().map(|times| (times * usual.scale).round().clamp(1.0, most)).collect();
        scales.dedup();
        // Min-sum is the rival, so it is tuned freely whatever DMBP's settings are pinned to.
        Ok(Family {
            base,
            schedule,
            settings: Settings {
                decoder: Some(Stages(vec![stage])),
                max_iter: Some(base.max_iter),
                z_terms: given.z_terms,
                llr_scale: given.llr_scale.filter(|_| given.scale.is_some() && dmbp),
                ..widths
            },
            scales: given.scale.filter(|_| dmbp).map_or(scales, |scale| vec![scale.0]),
            constants: if dmbp { given.z.map_or(Z_VALUES.to_vec(), |z| vec![z.0]) } else { FACTORS.to_vec() },
            roundings: given.rounding.filter(|_| dmbp).map_or(ROUNDINGS.to_vec(), |rounding| vec![rounding]),
        })
    }

    fn screen(&mut self, design: Design, schedule: Option<&Schedule>) -> Result<usize> {
        if let Some(index) = self.candidates.iter().position(|known| known.design.settings() == design.settings()) {
            return Ok(index);
        }
        self.candidates.push(Candidate::screen(&mut self.lab, design, self.reference, self.goal, schedule)?);
        Ok(self.candidates.len() - 1)
    }

    /// Whether a candidate meets the goal.
    fn judge(&mut self, index: usize) -> Result<bool> {
        self.candidates[index].judge_floor(&mut self.lab, self.reference, self.goal)?;
        Ok(self.candidates[index].verdict == Verdict::Meets)
    }

    /// A choice's candidate and its loss.
    fn measure(&mut self, family: &Family<'_>, [scale, constant, rounding]: Choice) -> Result<(usize, f64)> {
        let mut settings = Settings {
            scale: Some(Ratio(family.scales[scale])),
            rounding: Some(family.roundings[rounding]),
            ..family.settings.clone()
        };
        let dmbp = settings.decoder.as_ref().is_some_and(|stages| stages.0 == [Stage::Dmbp]);
        *if dmbp { &mut settings.z } else { &mut settings.factor } = Some(Ratio(family.constants[constant]));
        let index = self.screen(Design::new(&family.base.code, &settings)?, family.schedule)?;
        Ok((index, self.candidates[index].loss_db))
    }

    /// Moves along one axis, either way, for as long as the loss falls.
    fn descend(&mut self, family: &Family<'_>, choice: &mut Choice, axis: usize) -> Result<f64> {
        let count = [family.scales.len(), family.constants.len(), family.roundings.len()][axis];
        let (start, mut best) = (choice[axis], self.measure(family, *choice)?.1);
        for steps in [(start + 1..count).collect::<Vec<_>>(), (0..start).rev().collect()] {
            for step in steps {
                let mut next = *choice;
                next[axis] = step;
                match self.measure(family, next)?.1 {
                    loss if loss < best => (*choice, best) = (next, loss),
                    // Roundings have no order, and neighbours may differ by noise alone.
                    loss if axis == 2 || loss < best + 0.01 => {}
                    _ => break,
                }
            }
        }
        Ok(best)
    }

    /// Returns whether some design of the family meets the goal.
    fn tune(&mut self, family: &Family<'_>) -> Result<bool> {
        let mut choice = [family.scales.len() / 2, family.constants.len() / 2, 0];
        self.descend(family, &mut choice, 0)?;
        if self.descend(family, &mut choice, 1)? > self.goal.max_loss + HOPELESS_DB {
            return Ok(false);
        }
        self.descend(family, &mut choice, 2)?;
        self.descend(family, &mut choice, 0)?;
        let best = self.measure(family, choice)?.0;
        if self.judge(best)? || self.candidates[best].verdict == Verdict::Waterfall {
            return Ok(self.candidates[best].verdict == Verdict::Meets);
        }
        // A lower scale and a lower Z each tend to lower the floor. For each Z, try the lowest scale that leaves the
        // waterfall a margin for its confirmation.
        let allowed = self.goal.max_loss - 0.2 * self.goal.max_loss.abs();
        for constant in (0..=choice[1]).rev() {
            let mut lowest = None;
            for scale in (0..=choice[0]).rev() {
                match self.measure(family, [scale, constant, choice[2]])? {
                    (index, loss) if loss <= allowed => lowest = Some(index),
                    _ => break,
                }
            }
            match lowest {
                Some(index) if self.judge(index)? => return Ok(true),
                Some(_) => {}
                None => break,
            }
        }
        Ok(false)
    }
}
