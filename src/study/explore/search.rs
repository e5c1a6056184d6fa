//! The order of the work, so that there is an answer whenever the time runs out.

use super::at_widths::{AtWidths, given_to};
use super::judge::{Judge, LEVELS};
use super::lab::Lab;
use super::widths::Walk;
use super::{Candidate, Verdict};
use crate::code::Code;
use crate::design::{CheckRule, Design, Settings, Stage};
use crate::error::Result;

/// The likeliest winner first.
const DECODERS: [Stage; 3] = [Stage::Rescue, Stage::MinSum, Stage::Dmbp];

pub(super) struct Search<'a> {
    pub code: &'a Code,
    pub given: &'a Settings,
    /// If there are any, these are judged, and other decoders are only tuned at their widths as rivals.
    pub grid: &'a [Design],
}

impl Search<'_> {
    /// The decoder that was asked for, if any.
    fn asked(&self) -> Option<Stage> {
        self.given.decoder.as_ref().map(|stages| stages.0[0])
    }

    /// The decoders in the order in which they are searched.
    fn decoders(&self) -> Vec<Stage> {
        let others = DECODERS.into_iter().filter(|&stage| Some(stage) != self.asked() && self.is_distinct(stage));
        self.asked().into_iter().chain(others).collect()
    }

    /// With no second phase, rescue is min-sum under another name. DMBP has no phi rule.
    fn is_distinct(&self, stage: Stage) -> bool {
        match stage {
            Stage::Rescue => self.default_design(stage).is_ok_and(|design| design.rescue_after < design.max_iter),
            Stage::Dmbp => self.pinned(stage).check_rule != Some(CheckRule::Phi),
            _ => true,
        }
    }

    /// Whether a candidate may be recommended.
    pub fn is_eligible(&self, candidate: &Candidate) -> bool {
        if self.grid.is_empty() {
            self.asked().is_none_or(|stage| stage == candidate.stage())
        } else {
            self.grid.iter().any(|design| design.settings() == candidate.design.settings())
        }
    }

    /// The settings that a decoder must keep. One that cannot be recommended is a rival, and is tuned freely.
    fn pinned(&self, stage: Stage) -> Settings {
        if self.grid.is_empty() && self.asked().is_none_or(|asked| asked == stage) {
            return self.given.clone();
        }
        let Settings { llr_bits, msg_bits, sum_bits, input_shift, max_iter, .. } = *self.given;
        let layer_order = self.given.layer_order.clone();
        Settings { llr_bits, msg_bits, sum_bits, input_shift, max_iter, layer_order, ..self.given.of_link() }
    }

    fn default_design(&self, stage: Stage) -> Result<Design> {
        Design::new(self.code, &given_to(stage, &self.pinned(stage)))
    }

    /// A first look at each decoder's default design, or at the first of the grid.
    pub fn first_look(&self, judge: &mut Judge, lab: &mut Lab, errors: Option<u64>) -> Result<()> {
        if let Some(design) = self.grid.first() {
            return judge.screen(lab, design.clone(), errors).map(drop);
        }
        self.decoders()
            .into_iter()
            .try_for_each(|stage| judge.screen(lab, self.default_design(stage)?, errors).map(drop))
    }

    /// Tries everything once.
    pub fn survey(&self, judge: &mut Judge, lab: &mut Lab) -> Result<()> {
        if !self.grid.is_empty() {
            return self.survey_grid(judge, lab);
        }
        for (done, stage) in self.decoders().into_iter().enumerate() {
            let pinned = self.pinned(stage);
            let (mut walk, mut winner) = (Walk::new(&self.default_design(stage)?, &pinned), None);
            let mut next = Some(walk.first());
            while let Some(widths @ [llr, msg, sum]) = next {
                lab.say(format!("tuning {} {llr}/{msg}/{sum}", stage.name()));
                // Widths that cannot hold what was given, such as the levels of a read, are passed over.
                let tuning = AtWidths::new(self.code, &pinned, stage, widths).ok();
                let found = tuning.map_or(Ok(None), |tuning| tuning.run(judge, lab, winner))?;
                winner = found.or(winner);
                next = walk.after(widths, found.is_some());
            }
            if done == 0 {
                judge.deepen_reference(lab, 0)?;
            }
            judge.settle(lab, stage, 0)?;
        }
        Ok(())
    }

    fn survey_grid(&self, judge: &mut Judge, lab: &mut Lab) -> Result<()> {
        judge.deepen_reference(lab, 0)?;
        let mut shapes = Vec::new();
        for design in self.grid {
            let index = judge.screen(lab, design.clone(), None)?;
            judge.glance(lab, index)?;
            judge.decide(lab, index, 0)?;
            let shape = ([design.llr, design.msg, design.sum].map(|width| width.bits()), design.max_iter);
            if !shapes.contains(&shape) {
                shapes.push(shape);
            }
        }
        for stage in [Stage::Rescue, Stage::MinSum]
            .into_iter()
            .filter(|&stage| !self.grid[0].has(stage) && self.is_distinct(stage))
        {
            for &(widths @ [llr, msg, sum], max_iter) in &shapes {
                lab.say(format!("tuning {} {llr}/{msg}/{sum}", stage.name()));
                let pinned = Settings { max_iter: Some(max_iter), ..self.pinned(stage) };
                AtWidths::new(self.code, &pinned, stage, widths)?.run(judge, lab, None)?;
            }
            judge.settle(lab, stage, 0)?;
        }
        Ok(())
    }

    /// Spends more and more on the undecided candidates that could change the answer.
    pub fn deepen(&self, judge: &mut Judge, lab: &mut Lab) -> Result<()> {
        for level in 1..LEVELS {
            let in_grid =
                |c: &Candidate| !self.grid.is_empty() && c.verdict == Verdict::Undecided && self.is_eligible(c);
            let open_in_grid: Vec<usize> =
                (0..judge.candidates.len()).filter(|&i| in_grid(&judge.candidates[i])).collect();
            // With a grid the other decoders are only rivals, and are not worth more time.
            let decoders = if self.grid.is_empty() { self.decoders() } else { Vec::new() };
            if open_in_grid.is_empty() && decoders.iter().all(|&stage| judge.contenders(stage).is_empty()) {
                break;
            }
            judge.deepen_reference(lab, level)?;
            for index in open_in_grid {
                judge.decide(lab, index, level)?;
            }
            decoders.into_iter().try_for_each(|stage| judge.settle(lab, stage, level))?;
        }
        Ok(())
    }
}
