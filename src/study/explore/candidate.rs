//! One measured design, and the Pareto front of many.

use super::lab::{Depth, Lab};
use super::{Goal, Yardstick};
use crate::arith::Rounding;
use crate::design::{Design, Memory, Stage};
use crate::error::Result;
use crate::hw::Schedule;
use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    Meets,
    /// It loses too much in the waterfall.
    Loss,
    /// Its floor is too high.
    Floor,
    /// Its waterfall is good, but another design of the same widths was preferred before its floor was measured.
    Untested,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Candidate {
    #[serde(skip)]
    pub design: Design,
    pub decoder: &'static str,
    pub llr_bits: u32,
    pub msg_bits: u32,
    pub sum_bits: u32,
    pub scale: f64,
    /// DMBP's Z or min-sum's factor, and the adders that multiply by it.
    pub z: Option<f64>,
    pub factor: Option<f64>,
    pub adders: u32,
    pub rounding: Rounding,
    pub max_iter: u32,
    /// The decoder's state and one frame of input.
    pub memory_bits: u64,
    /// For the mean number of iterations, on this project's schedule.
    pub cycles_per_frame: Option<u64>,
    pub luts: Option<u64>,
    /// At the reference's Eb/N0.
    pub wer: f64,
    pub loss_db: f64,
    pub floor: Option<f64>,
    /// The upper end of its 95% interval.
    pub floor_high: Option<f64>,
    pub verdict: Verdict,
    /// Whether the verdict covers the floor. If not, the design meets the target in the waterfall alone.
    pub floor_judged: bool,
    /// Whether the figures are from frames that took no part in the search.
    pub confirmed: bool,
    pub on_front: bool,
}

impl Candidate {
    /// Measures the waterfall on the common frames.
    pub(super) fn screen(
        lab: &mut Lab,
        design: Design,
        reference: &Yardstick,
        goal: Goal,
        schedule: Option<&Schedule>,
    ) -> Result<Self> {
        let (stage, ebn0_db) = (design.stages.0[0], reference.ebn0_db);
        let measured = lab.waterfall(&design, ebn0_db, goal.run(100, false))?;
        let (loss_db, constant) =
            (reference.loss(measured.wer), if stage == Stage::Dmbp { design.z } else { design.fixed_factor() });
        let cycles = |s: &Schedule| {
            s.cycles_per_frame(1) as f64 + (measured.mean_iterations - 1.0) * s.cycles_per_iteration() as f64
        };
        Ok(Self {
            decoder: stage.name(),
            llr_bits: design.llr.bits(),
            msg_bits: design.msg.bits(),
            sum_bits: design.sum.bits(),
            scale: design.scale,
            z: (stage == Stage::Dmbp).then_some(constant.value()),
            factor: (stage != Stage::Dmbp).then_some(constant.value()),
            adders: constant.term_count() - 1,
            rounding: design.rounding,
            max_iter: design.max_iter,
            memory_bits: Memory::new(&design, stage).total() + design.code.n() as u64 * u64::from(design.llr.bits()),
            cycles_per_frame: schedule.map(|schedule| cycles(schedule).round() as u64),
            luts: None,
            wer: measured.wer.value,
            loss_db,
            floor: None,
            floor_high: None,
            verdict: if loss_db <= goal.max_loss { Verdict::Untested } else { Verdict::Loss },
            floor_judged: false,
            confirmed: false,
            on_front: false,
            design,
        })
    }

    /// Measures the floor, and so settles the verdict. To be confirmed, its whole interval must be within the limit,
    /// unless no frame fails even when it is pushed into a set.
    pub(super) fn judge_floor(&mut self, lab: &mut Lab, reference: &Yardstick, goal: Goal) -> Result<()> {
        let floor = match (goal.no_floor, self.confirmed) {
            (true, _) => None,
            (false, true) => lab.floor(&self.design, reference.floor_ebn0_db, Depth::Confirm)?,
            (false, false) => lab.screen_floor(&self.design, reference.floor_ebn0_db, reference.floor_limit)?,
        };
        (self.floor, self.floor_high) = floor.map(|floor| (floor.value, floor.high)).unzip();
        let judged = floor.map(|floor| if self.confirmed && floor.value > 0.0 { floor.high } else { floor.value });
        if self.verdict != Verdict::Loss {
            self.verdict = if judged.zip(reference.floor_limit).is_some_and(|(own, limit)| own > limit) {
                Verdict::Floor
            } else {
                Verdict::Meets
            };
            self.floor_judged = reference.floor_limit.is_some();
        }
        Ok(())
    }

    /// Its floor over the limit, or 0 if either is unknown.
    pub(super) fn floor_excess(&self, reference: &Yardstick) -> f64 {
        self.floor.zip(reference.floor_limit).map_or(0.0, |(own, limit)| own / limit)
    }

    /// Whether it met the goal in the search, or missed the floor's limit narrowly and by less than its own noise.
    pub(super) fn is_worth_confirming(&self, reference: &Yardstick) -> bool {
        let near = |((own, high), limit): ((f64, f64), f64)| own <= 5.0 * limit && own - limit <= high - own;
        self.verdict == Verdict::Meets
            || (self.verdict == Verdict::Floor
                && self.floor.zip(self.floor_high).zip(reference.floor_limit).is_some_and(near))
    }

    /// Measures again on fresh frames. At the Eb/N0 that the goal allows, the whole confidence interval must be at or
    /// below the target.
    pub(super) fn confirm(&mut self, lab: &mut Lab, reference: &Yardstick, goal: Goal) -> Result<()> {
        lab.show(0.85, format!("confirming {} {}/{}/{}", self.decoder, self.llr_bits, self.msg_bits, self.sum_bits));
        let wer = lab.waterfall(&self.design, reference.ebn0_db, goal.run(300, true))?.wer;
        (self.wer, self.loss_db, self.confirmed) = (wer.value, reference.loss(wer), true);
        let allowed = ((reference.ebn0_db + goal.max_loss) * 1000.0).round() / 1000.0;
        let holds = self.loss_db <= goal.max_loss
            && lab.waterfall(&self.design, allowed, goal.run(400, true))?.wer.high <= goal.target_wer;
        self.verdict = if holds { Verdict::Untested } else { Verdict::Loss };
        self.judge_floor(lab, reference, goal)
    }

    /// Memory, loss, floor and adders, the measured two in steps that their noise seldom crosses.
    fn scores(&self) -> [f64; 4] {
        let floor = self.floor.map_or(0.0, |floor| floor.max(1e-300).log10().round());
        [self.memory_bits as f64, (self.loss_db / 0.03).round(), floor, self.adders.into()]
    }
}

/// Marks, for each decoder, the fully measured candidates that no other beats or equals in every score.
pub(super) fn mark_front(candidates: &mut [Candidate]) {
    let with_floors = candidates.iter().any(|candidate| candidate.floor.is_some());
    let measured = |candidate: &Candidate| !with_floors || candidate.floor.is_some();
    for i in 0..candidates.len() {
        let own = &candidates[i];
        let beats = |(j, other): (usize, &Candidate)| {
            let no_worse = other.scores().iter().zip(own.scores()).all(|(theirs, ours)| *theirs <= ours);
            measured(other) && other.decoder == own.decoder && no_worse && (j < i || other.scores() != own.scores())
        };
        candidates[i].on_front = measured(own) && !candidates.iter().enumerate().any(beats);
    }
}
