//! One measured design, and the Pareto front of many.

use super::lab::Measured;
use crate::arith::Rounding;
use crate::design::{CheckRule, Design, Escape, Memory, Stage};
use crate::hw::Schedule;
use crate::study::Estimate;
use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    Meets,
    /// It loses too much in the waterfall.
    Loss,
    /// Its floor is too high.
    Floor,
    /// An interval holds a limit, or a floor is too rough to tell.
    Undecided,
    /// The search passed it over before its floor was measured.
    Untested,
}

/// How one of the two targets stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Met,
    Missed,
    Open,
}

/// The order of the fields is that of the columns of the CSV files.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Candidate {
    #[serde(skip)]
    pub design: Design,
    pub decoder: &'static str,
    pub llr_bits: u32,
    pub msg_bits: u32,
    pub sum_bits: u32,
    pub scale: f64,
    /// Z and min-sum's factor, where the decoder has them, and the adders that multiply by them.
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
    /// `errors` over `frames`, at `ebn0_db`.
    pub wer: f64,
    /// Infinite, and so null in JSON, if every frame was lost.
    pub loss_db: f64,
    pub floor: Option<f64>,
    /// The upper end of its 95% interval.
    pub floor_high: Option<f64>,
    pub verdict: Verdict,
    /// Whether the verdict covers the floor. If not, the design meets the target in the waterfall alone.
    pub floor_judged: bool,
    /// Whether the verdict is from frames that took no part in the search.
    pub confirmed: bool,
    pub on_front: bool,
    pub offset: Option<f64>,
    pub rescue_after: Option<u32>,
    /// The 99% interval of the loss, and the counts behind it.
    pub loss_low_db: f64,
    pub loss_high_db: f64,
    pub frames: u64,
    pub errors: u64,
    pub floor_low: Option<f64>,
    pub floor_trusted: bool,
    pub floor_frames: u64,
    /// Where the errors were counted: at the reference's Eb/N0, or for a verdict with the allowed loss on top.
    pub ebn0_db: f64,
    /// The loss against layered sum-product, with its 99% interval.
    pub sum_product_loss_db: f64,
    pub sum_product_loss_low_db: f64,
    pub sum_product_loss_high_db: f64,
    pub llr_scale: f64,
    pub input_shift: u32,
    pub check_rule: Option<CheckRule>,
    pub escape: Option<Escape>,
    #[serde(skip)]
    pub(super) waterfall_standing: Standing,
    #[serde(skip)]
    pub(super) floor_standing: Standing,
}

impl Candidate {
    /// From a first simulation at the reference's Eb/N0.
    pub(super) fn new(
        design: Design,
        (ebn0_db, measured): (f64, &Measured),
        loss: Estimate,
        schedule: Option<&Schedule>,
    ) -> Self {
        let stage = design.stages.0[0];
        let z = stage.uses_z().then_some(design.z);
        let factor = design.has_correction().then_some(design.fixed_factor());
        let multiplying: u32 = z.iter().chain(&factor).map(|constant| constant.term_count() - 1).sum();
        let cycles = |s: &Schedule| {
            s.cycles_per_frame(1) as f64 + (measured.mean_iterations - 1.0) * s.cycles_per_iteration() as f64
        };
        Self {
            decoder: stage.name(),
            llr_bits: design.llr.bits(),
            msg_bits: design.msg.bits(),
            sum_bits: design.sum.bits(),
            scale: design.scale,
            z: z.map(|z| z.value()),
            factor: factor.map(|factor| factor.value()),
            adders: multiplying + u32::from(design.offset > 0.0),
            rounding: design.rounding,
            max_iter: design.max_iter,
            memory_bits: Memory::of(&design).total() + design.code.n() as u64 * u64::from(design.llr.bits()),
            cycles_per_frame: schedule.map(|schedule| cycles(schedule).round() as u64),
            luts: None,
            wer: measured.wer.value,
            loss_db: loss.value,
            floor: None,
            floor_high: None,
            verdict: Verdict::Untested,
            floor_judged: false,
            confirmed: false,
            on_front: false,
            offset: design.has_correction().then_some(design.offset),
            rescue_after: stage.is_rescue().then_some(design.rescue_after),
            loss_low_db: loss.low,
            loss_high_db: loss.high,
            frames: measured.frames,
            errors: measured.errors,
            floor_low: None,
            floor_trusted: false,
            floor_frames: 0,
            ebn0_db,
            sum_product_loss_db: f64::NAN,
            sum_product_loss_low_db: f64::NAN,
            sum_product_loss_high_db: f64::NAN,
            llr_scale: design.llr_scale,
            input_shift: design.input_shift,
            check_rule: stage.uses_factor().then_some(if design.phi.is_some() {
                CheckRule::Phi
            } else {
                CheckRule::Min
            }),
            escape: stage.is_rescue().then_some(design.escape),
            waterfall_standing: Standing::Open,
            floor_standing: Standing::Open,
            design,
        }
    }

    pub fn stage(&self) -> Stage {
        self.design.stages.0[0]
    }

    pub(super) fn set_loss(&mut self, (ebn0_db, measured): (f64, &Measured), loss: Estimate) {
        self.ebn0_db = ebn0_db;
        self.wer = measured.wer.value;
        self.loss_db = loss.value;
        self.loss_low_db = loss.low;
        self.loss_high_db = loss.high;
        self.frames = measured.frames;
        self.errors = measured.errors;
    }

    /// `gap` is the reference's own loss against sum-product. It is from other frames, so the two errors add as squares.
    pub(super) fn set_gap(&mut self, gap: Estimate) {
        self.sum_product_loss_db = self.loss_db + gap.value;
        self.sum_product_loss_high_db =
            self.sum_product_loss_db + (self.loss_high_db - self.loss_db).hypot(gap.high - gap.value);
        self.sum_product_loss_low_db =
            self.sum_product_loss_db - (self.loss_db - self.loss_low_db).hypot(gap.value - gap.low);
    }

    pub(super) fn set_floor(&mut self, measured: &Measured) {
        self.floor = Some(measured.wer.value);
        self.floor_low = Some(measured.wer.low);
        self.floor_high = Some(measured.wer.high);
        self.floor_trusted = measured.doubt.is_none();
        self.floor_frames = measured.frames;
    }

    /// Sets the verdict from the two standings.
    pub(super) fn conclude(&mut self, judging_floors: bool) {
        self.floor_judged = self.floor_standing != Standing::Open;
        self.verdict = match (self.waterfall_standing, self.floor_standing) {
            (Standing::Missed, _) => Verdict::Loss,
            (_, Standing::Missed) => Verdict::Floor,
            (Standing::Met, Standing::Met) => Verdict::Meets,
            (Standing::Met, Standing::Open) if !judging_floors => Verdict::Meets,
            _ if self.confirmed || self.floor.is_some() => Verdict::Undecided,
            _ => Verdict::Untested,
        };
    }

    /// The cheapest first: by memory, then by logic.
    pub(super) fn cost(&self) -> (u64, bool, bool, u32) {
        (self.memory_bits, self.design.phi.is_some(), self.stage().is_rescue(), self.adders)
    }

    /// Memory, loss, floor and logic, the measured two in steps that their noise seldom crosses. The phi rule has more
    /// logic than any adders.
    fn scores(&self) -> [f64; 4] {
        let logic = if self.design.phi.is_some() { f64::INFINITY } else { self.adders.into() };
        let floor = self.floor.map_or(0.0, |floor| floor.max(1e-300).log10().round());
        [self.memory_bits as f64, (self.loss_db / 0.03).round(), floor, logic]
    }
}

/// Marks, for each decoder, the fully measured candidates that no other beats or equals in every score.
pub(super) fn mark_front(candidates: &mut [Candidate]) {
    let with_floors: Vec<&str> = candidates.iter().filter(|c| c.floor.is_some()).map(|c| c.decoder).collect();
    let measured = |candidate: &Candidate| !with_floors.contains(&candidate.decoder) || candidate.floor.is_some();
    for i in 0..candidates.len() {
        let own = &candidates[i];
        let beats = |(j, other): (usize, &Candidate)| {
            let no_worse = other.scores().iter().zip(own.scores()).all(|(theirs, ours)| *theirs <= ours);
            measured(other) && other.decoder == own.decoder && no_worse && (j < i || other.scores() != own.scores())
        };
        candidates[i].on_front = measured(own) && !candidates.iter().enumerate().any(beats);
    }
}
