//! The walk to the best design at fixed widths, one axis at a time. `tune` and `explore` share it, and each brings its
//! own referee.

use super::space::{Axis, Point, Space};
use crate::design::Stage;
use crate::error::Result;

pub(crate) const COARSE: f64 = 1.26;
const FINE: f64 = 1.1;

/// The phi rule has more logic than a correction, so it must gain this many dB.
const PHI_MUST_GAIN: f64 = 0.03;
/// A start that is still this many dB behind after its first steps is given up.
const OUT_OF_REACH: f64 = 0.25;
/// The second phase is there for the floor, which the waterfall's frames do not show. It changes only for this gain.
const SECOND_PHASE_MUST_GAIN: f64 = 0.02;

/// Compares designs in the waterfall.
pub(crate) trait Referee {
    /// Whether `challenger` needs at least `margin_db` less Eb/N0 than `best`, and that is more than luck.
    fn is_better(&mut self, challenger: &Point, best: &Point, margin_db: f64) -> Result<bool>;
}

/// If the referee fails, as it does when time runs out, `best` is the best so far.
pub(crate) struct Search<'a, R> {
    pub space: &'a Space,
    pub referee: &'a mut R,
    pub best: Point,
}

impl<R: Referee> Search<'_, R> {
    /// Takes a design if it is better, and tells whether it was.
    pub fn offer(&mut self, challenger: Point, margin_db: f64) -> Result<bool> {
        let is_better = self.referee.is_better(&challenger, &self.best, margin_db)?;
        if is_better {
            self.best = challenger;
        }
        Ok(is_better)
    }

    /// Goes up an axis for as long as that gains, or else down. Tells whether it moved.
    fn descend(&mut self, axis: Axis) -> Result<bool> {
        let is_for_the_floor =
            self.best.first().has(Stage::Rescue) && matches!(axis, Axis::Z | Axis::Escape | Axis::Switch);
        let margin_db = if is_for_the_floor { SECOND_PHASE_MUST_GAIN } else { 0.0 };
        let mut has_moved = false;
        for is_up in [true, false] {
            while let Some(next) = self.space.step(&self.best, axis, is_up)
                && self.offer(next, margin_db)?
            {
                has_moved = true;
            }
            if has_moved {
                break;
            }
        }
        Ok(has_moved)
    }

    /// Descends each in turn. Tells whether any moved.
    pub fn descend_all(&mut self, axes: impl IntoIterator<Item = Axis>) -> Result<bool> {
        axes.into_iter().try_fold(false, |has_moved, axis| Ok(self.descend(axis)? || has_moved))
    }

    /// The axes that set how inputs are scaled, as far as they differ from one another in this design.
    fn scalings(&self, ratio: f64) -> Vec<Axis> {
        let design = self.best.first();
        let has_levels = !self.best.magnitudes().is_empty();
        let has_phi = design.phi.is_some();
        let scale_matters = if design.channel.is_hard() { !has_levels } else { !(has_phi && design.scales_llrs()) };
        let mut axes = Vec::new();
        if scale_matters && (has_phi || has_levels || self.space.codes.len() > 1) {
            axes.extend((0..self.space.codes.len()).map(|code| Axis::Scale(code, ratio)));
        }
        axes.extend((has_phi && design.channel.is_hard()).then_some(Axis::Tables(ratio)));
        axes.push(Axis::Resolution(ratio));
        axes
    }

    /// The few steps that decide whether a start is worth more.
    pub fn coarsely(&mut self) -> Result<()> {
        let design = self.best.first();
        let constant = match design.offset {
            _ if design.has(Stage::Dmbp) => Axis::Z,
            0.0 => Axis::Factor,
            _ => Axis::OffsetAsLlr,
        };
        self.descend_all([Axis::Shift].into_iter().chain(self.scalings(COARSE)).chain([constant])).map(drop)
    }

    /// Tunes each further start coarsely, and keeps the best of them all.
    pub fn among(&mut self, starts: impl IntoIterator<Item = Point>) -> Result<()> {
        for start in starts {
            let mut rival = Search { space: self.space, referee: &mut *self.referee, best: start };
            rival.coarsely()?;
            if !rival.referee.is_better(&self.best, &rival.best, OUT_OF_REACH)? {
                rival.descend_all([Axis::Offset, Axis::Factor])?;
            }
            let rival = rival.best;
            match (self.best.first().phi, rival.first().phi) {
                (Some(_), None) if !self.referee.is_better(&self.best, &rival, PHI_MUST_GAIN)? => self.best = rival,
                (Some(_), None) => {}
                (None, Some(_)) => drop(self.offer(rival, PHI_MUST_GAIN)?),
                _ => drop(self.offer(rival, 0.0)?),
            }
        }
        Ok(())
    }

    /// Small steps along all that sets the waterfall. Tells whether any gained.
    pub fn finely(&mut self) -> Result<bool> {
        let mut axes = vec![Axis::Order, Axis::Offset, Axis::OffsetAsLlr, Axis::Factor, Axis::Rounding];
        axes.extend(self.best.first().has(Stage::Dmbp).then_some(Axis::Z));
        axes.extend(self.scalings(FINE));
        axes.extend((0..self.best.magnitudes().len()).map(Axis::Level));
        self.descend_all(axes)
    }
}
