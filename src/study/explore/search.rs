//! Which designs are tried: for each set of widths, the scale, then Z, then the rounding, then a retreat from the floor.

use super::lab::Lab;
use super::widths::Walk;
use super::{Candidate, Goal, Yardstick};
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
/// Multiples of the floor's limit: one that leaves a margin for confirming, and one that no other retreat will mend.
const FLOOR_MARGIN: f64 = 0.6;
const HOPELESS_FLOOR: f64 = 30.0;
/// The share of the time budget that the search may take. The rest is for confirming.
const SEARCH_SHARE: f64 = 0.8;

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

impl Family<'_> {
    /// Where tuning starts: at the best choice of the widths before, or else in the middle.
    fn near(&self, before: Option<Choice>) -> Choice {
        let [scale, constant, rounding] = before.unwrap_or([self.scales.len() / 2, self.constants.len() / 2, 0]);
        [scale.min(self.scales.len() - 1), constant, rounding]
    }
}

impl Search<'_> {
    /// Searches DMBP, then min-sum, each at least at the default widths. Returns whether there was time for all.
    pub fn widths(&mut self, base: &Design) -> Result<bool> {
        let schedule = Schedule::new(&base.code).ok();
        let mut complete = true;
        for (done, stage) in [Stage::Dmbp, Stage::MinSum].into_iter().enumerate() {
            let (mut walk, mut start, mut winner) = (Walk::new(base, &self.given), None, None);
            let mut widths = Some(walk.first());
            while let Some(next @ [llr, msg, sum]) = widths {
                if start.is_some() && !self.lab.within(SEARCH_SHARE) {
                    complete = false;
                    break;
                }
                self.lab.show(0.2 + 0.35 * done as f64, format!("{} {llr}/{msg}/{sum}", stage.name()));
                let family = self.family(base, schedule.as_ref(), stage, next)?;
                let mut found = winner.map_or(Ok(None), |index| self.narrow(&family, index))?;
                if found.is_none() {
                    let choice = family.near(start);
                    found = self.tune(&family, start.insert(choice))?;
                }
                (widths, winner) = (walk.after(next, found.is_some()), found.or(winner));
            }
        }
        Ok(complete)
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
                let family = self.family(design, schedule.as_ref(), Stage::MinSum, widths)?;
                self.tune(&family, &mut family.near(None))?;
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

    /// Settles a candidate's verdict, and returns how many times too high its floor is.
    fn judge(&mut self, index: usize) -> Result<f64> {
        self.candidates[index].judge_floor(&mut self.lab, self.reference, self.goal)?;
        Ok(self.candidates[index].floor_excess(self.reference))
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

    /// The most that a design may lose and still have a margin for its confirmation.
    fn allowed_loss(&self) -> f64 {
        self.goal.max_loss - 0.2 * self.goal.max_loss.abs()
    }

    /// The candidate with a winner's scale, constant and rounding at the family's widths, if it meets the goal too.
    fn narrow(&mut self, family: &Family<'_>, winner: usize) -> Result<Option<usize>> {
        let Candidate { scale, z, factor, rounding, .. } = self.candidates[winner];
        let scale = family.scales.iter().position(|&known| known == scale);
        let constant = family.constants.iter().position(|&known| Some(known) == z.or(factor));
        let rounding = family.roundings.iter().position(|&known| known == rounding);
        let (Some(scale), Some(constant), Some(rounding)) = (scale, constant, rounding) else { return Ok(None) };
        let (index, loss) = self.measure(family, [scale, constant, rounding])?;
        Ok((loss <= self.allowed_loss() && self.judge(index)? <= FLOOR_MARGIN).then_some(index))
    }

    /// Moves `choice` to the family's best waterfall. Returns a candidate that meets the goal with a margin, if any.
    fn tune(&mut self, family: &Family<'_>, choice: &mut Choice) -> Result<Option<usize>> {
        self.descend(family, choice, 0)?;
        if self.descend(family, choice, 1)? > self.goal.max_loss + HOPELESS_DB {
            return Ok(None);
        }
        self.descend(family, choice, 2)?;
        self.descend(family, choice, 0)?;
        let (best, loss) = self.measure(family, *choice)?;
        let (excess, allowed) = (self.judge(best)?, self.allowed_loss());
        if excess <= FLOOR_MARGIN || loss > allowed {
            return Ok((loss <= allowed).then_some(best));
        }
        for index in self.retreats(family, *choice, allowed)?.into_iter().rev() {
            match self.judge(index)? {
                excess if excess <= FLOOR_MARGIN => return Ok(Some(index)),
                // The lowest Z is DMBP's best hope, but the lowest factor need not be min-sum's.
                excess if excess > HOPELESS_FLOOR && self.candidates[index].design.has(Stage::Dmbp) => break,
                _ => {}
            }
        }
        Ok(None)
    }

    /// A lower scale and a lower Z each tend to lower the floor. For each Z from the chosen one down, this gives the
    /// candidate with the lowest scale that loses no more than is `allowed`.
    fn retreats(&mut self, family: &Family<'_>, best: Choice, allowed: f64) -> Result<Vec<usize>> {
        let mut retreats = Vec::new();
        for constant in (0..=best[1]).rev() {
            let mut choice = [best[0], constant, best[2]];
            if self.measure(family, choice)?.1 > allowed && self.descend(family, &mut choice, 2)? > allowed {
                break;
            }
            while choice[0] > 0 && self.measure(family, [choice[0] - 1, constant, choice[2]])?.1 <= allowed {
                choice[0] -= 1;
            }
            retreats.push(self.measure(family, choice)?.0);
        }
        Ok(retreats)
    }
}
