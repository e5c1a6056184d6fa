//! How a check makes its two magnitudes, and the scales and tables that the phi rule gets.

use super::defaults::Defaults;
use super::{Design, Settings, Stage};
use crate::arith::Phi;
use crate::channel::Channel;
use crate::error::{Result, ensure};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum CheckRule {
    Min,
    Phi,
}

/// With more message steps for an LLR of 1, phi would not reach 0 within the longest table.
const MOST_STEPS: f64 = 45.0;

impl Settings {
    pub(super) fn has_phi(&self) -> bool {
        self.check_rule == Some(CheckRule::Phi)
    }

    /// Refuses what has no meaning beside the check rule.
    pub(super) fn check_the_rule(&self, stages: &super::Stages) -> Result<()> {
        if !self.has_phi() {
            let has_tables = self.phi_table.is_some() || self.phi_bounds.is_some();
            ensure!(!has_tables, "`phi-table` and `phi-bounds` belong to `check-rule` phi");
            return Ok(());
        }
        let mut corrected = stages.0.iter().filter(|stage| stage.uses_factor()).peekable();
        ensure!(
            corrected.peek().is_some() && corrected.all(|stage| stage.is_fixed_point()),
            "`check-rule` phi belongs to min-sum and rescue in fixed point, but the decoder is {stages}; in floating \
             point, its twin is sum-product"
        );
        let others = [
            ("factor", self.factor.is_some()),
            ("offset", self.offset.is_some()),
            ("dialect", self.dialect.is_some_and(|dialect| !dialect.is_ours())),
        ];
        for (name, is_given) in others {
            ensure!(!is_given, "`{name}` clashes with `check-rule` phi; it is for `check-rule` min");
        }
        Ok(())
    }
}

impl Design {
    /// Gives the design its tables. They must know what LLR a step stands for, so the two scales agree unless both are
    /// given.
    pub(super) fn use_phi(&mut self, given: &Settings, defaults: &Defaults) -> Result<()> {
        let usual_steps = defaults.phi_steps(self);
        let waterfall = self.link(self.nominal_ebn0()).ok().filter(|_| self.channel == Channel::Flash);
        let unit_llr = waterfall.as_ref().map_or(defaults.unit_llr, |link| link.unit_llr().into());
        let wanted = given.llr_scale.map_or(usual_steps, |steps| steps.0) * unit_llr;
        self.scale = match given.scale {
            Some(scale) => scale.0,
            None if self.channel.is_hard() && self.input_table.is_some() => self.scale,
            None if self.channel.is_hard() => wanted.round().clamp(1.0, self.llr.max().into()),
            None => three_digits(wanted),
        };
        let by_scale = (given.scale.is_some() || self.channel.is_hard()).then(|| self.scale / unit_llr);
        let by_levels = waterfall.and_then(|link| link.steps_of_given_levels());
        self.llr_scale =
            given.llr_scale.map_or(by_levels.or(by_scale).map_or(usual_steps, three_digits), |steps| steps.0);

        let steps = self.steps_for_an_llr();
        ensure!(
            steps <= MOST_STEPS || (given.phi_table.is_some() && given.phi_bounds.is_some()),
            "an LLR of 1 is {steps} steps of a message, but the tables of `check-rule` phi hold at most {MOST_STEPS}; \
             lower `scale`, `llr-scale` or `input-shift`"
        );
        let [table, bounds] = Phi::lists_for(steps, self.msg, defaults.has_low_rate);
        let (table, bounds) = (given.phi_table.clone().unwrap_or(table), given.phi_bounds.clone().unwrap_or(bounds));
        self.phi = Some(Phi::new(&table, &bounds, self.msg)?);
        (self.factor, self.offset) = (Some(1.0), 0.0);
        Ok(())
    }

    /// Whether a stage corrects its minima by a factor and an offset.
    pub(crate) fn has_correction(&self) -> bool {
        self.any(Stage::uses_factor) && self.phi.is_none()
    }
}

/// So that the figure shown is the figure used.
pub(super) fn three_digits(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}
