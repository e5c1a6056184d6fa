//! One decoder at one set of widths: tuned for the waterfall, and then back from it until the floor holds.

use super::judge::Judge;
use super::lab::Lab;
use super::widths::Widths;
use crate::code::Code;
use crate::design::{Settings, Stage, Stages};
use crate::error::Result;
use crate::study::tune::{Axis, COARSE, Point, Referee, Search, Space};

/// Widths that lose this much more than the goal allows, after the first steps, are dropped.
const HOPELESS_DB: f64 = 0.2;
/// A smaller gain is taken for luck.
const LEAST_GAIN_DB: f64 = 0.005;
/// Multiples of the floor's limit: one that leaves a margin for the verdict, and one that no retreat will mend.
const FLOOR_MARGIN: f64 = 0.7;
const HOPELESS_FLOOR: f64 = 30.0;

/// The settings that were given, as far as a decoder has them.
pub(super) fn given_to(stage: Stage, given: &Settings) -> Settings {
    Settings {
        decoder: Some(Stages(vec![stage])),
        z: given.z.filter(|_| stage.uses_z()),
        z_terms: given.z_terms.filter(|_| stage.uses_z()),
        factor: given.factor.filter(|_| stage.uses_factor()),
        exact_factor: given.exact_factor && stage.uses_factor(),
        offset: given.offset.filter(|_| stage.uses_factor()),
        check_rule: given.check_rule.filter(|_| stage.uses_factor()),
        phi_table: given.phi_table.clone().filter(|_| stage.uses_factor()),
        phi_bounds: given.phi_bounds.clone().filter(|_| stage.uses_factor()),
        rescue_after: given.rescue_after.filter(|_| stage.is_rescue()),
        escape: given.escape.filter(|_| stage.is_rescue()),
        ..given.clone()
    }
}

/// Makes a candidate of each design that the search asks about.
struct Screening<'a> {
    judge: &'a mut Judge,
    lab: &'a mut Lab,
}

impl Screening<'_> {
    fn candidate(&mut self, point: &Point) -> Result<usize> {
        self.judge.screen(self.lab, point.first().clone(), None)
    }

    fn loss(&mut self, point: &Point) -> Result<f64> {
        self.candidate(point).map(|index| self.judge.candidates[index].loss_db)
    }

    /// The loss that leaves a margin for the verdict.
    fn allowed(&self) -> f64 {
        self.judge.goal.max_loss - 0.2 * self.judge.goal.max_loss.abs()
    }

    /// The floor over its limit.
    fn excess(&mut self, point: &Point) -> Result<f64> {
        let index = self.candidate(point)?;
        self.judge.glance(self.lab, index)
    }

    /// Its candidate, if it seems to meet the goal with a margin.
    fn passed(&mut self, point: &Point) -> Result<Option<usize>> {
        let passes = self.loss(point)? <= self.allowed() && self.excess(point)? <= FLOOR_MARGIN;
        passes.then(|| self.candidate(point)).transpose()
    }
}

impl Referee for Screening<'_> {
    fn is_better(&mut self, challenger: &Point, best: &Point, margin_db: f64) -> Result<bool> {
        Ok(self.loss(best)? - margin_db.max(LEAST_GAIN_DB) > self.loss(challenger)?)
    }
}

pub(super) struct AtWidths {
    space: Space,
    usual: Point,
}

impl AtWidths {
    pub fn new(code: &Code, given: &Settings, stage: Stage, [llr, msg, sum]: Widths) -> Result<Self> {
        let given =
            Settings { llr_bits: Some(llr), msg_bits: Some(msg), sum_bits: Some(sum), ..given_to(stage, given) };
        let space = Space::of_code(code, given);
        Ok(Self { usual: space.usual()?, space })
    }

    /// Returns a candidate that seems to meet the goal with a margin, if there is one. `winner` is one of other widths.
    pub fn run(&self, judge: &mut Judge, lab: &mut Lab, winner: Option<usize>) -> Result<Option<usize>> {
        let like_winner = winner.and_then(|index| self.space.like(&judge.candidates[index].design));
        let mut screening = Screening { judge, lab };
        // What has worked before often works again, and then nothing needs tuning.
        for start in like_winner.iter().chain([&self.usual]) {
            if let Some(index) = screening.passed(start)? {
                return Ok(Some(index));
            }
        }
        let best = self.tuned(&mut screening, self.space.corrections(&self.usual))?;
        if screening.loss(&best)? <= screening.allowed() {
            return self.with_floor(&mut screening, best);
        }
        // The phi rule has more logic, so it is tried only where no correction will do. Rescue keeps its second phase.
        let first_phase = Settings { rescue_after: self.usual.settings.rescue_after, ..Settings::default() };
        let phi = self.space.with_phi().and_then(|phi| self.space.with(&phi, &first_phase));
        let Some(phi) = phi.filter(|_| self.usual.first().phi.is_none()) else { return Ok(None) };
        let best = self.tuned(&mut screening, vec![phi])?;
        self.with_floor(&mut screening, best)
    }

    /// The best for the waterfall, from one start or more.
    fn tuned(&self, screening: &mut Screening<'_>, mut starts: Vec<Point>) -> Result<Point> {
        let hopeless = screening.judge.goal.max_loss + HOPELESS_DB;
        let mut search = Search { space: &self.space, referee: screening, best: starts.remove(0) };
        search.coarsely()?;
        search.among(starts)?;
        if search.referee.loss(&search.best)? <= hopeless {
            search.finely()?;
        }
        Ok(search.best)
    }

    /// Fewer steps for an LLR leave more room above the inputs, which tends to lower the floor. So may another escape, Z or
    /// factor.
    fn with_floor(&self, screening: &mut Screening<'_>, best: Point) -> Result<Option<usize>> {
        let (passed, allowed) = (screening.passed(&best)?, screening.allowed());
        if passed.is_some() || screening.loss(&best)? > allowed {
            return Ok(passed);
        }
        let (up, down) = (|axis| self.space.step(&best, axis, true), |axis| self.space.step(&best, axis, false));
        let same = Some(best.clone());
        let others = match best.first().stages.0[0] {
            Stage::Dmbp => {
                vec![down(Axis::Z).and_then(|lower| self.space.step(&lower, Axis::Z, false)), down(Axis::Z), same]
            }
            Stage::Rescue => vec![same, up(Axis::Escape), down(Axis::Z), up(Axis::Z)],
            _ => vec![same, up(Axis::Factor), down(Axis::Factor)],
        };
        let mut hopeless = 0;
        for mut point in others.into_iter().flatten() {
            if screening.loss(&point)? > allowed {
                continue;
            }
            while let Some(lower) = self.space.step(&point, Axis::Resolution(COARSE), false)
                && screening.loss(&lower)? <= allowed
            {
                point = lower;
            }
            if let Some(index) = screening.passed(&point)? {
                return Ok(Some(index));
            }
            // Another escape may mend what is hopeless with the first.
            hopeless += usize::from(screening.excess(&point)? > HOPELESS_FLOOR);
            if hopeless > usize::from(best.first().has(Stage::Rescue)) {
                break;
            }
        }
        Ok(None)
    }
}
