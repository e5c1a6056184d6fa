//! The curves and histograms of the designs that a report shows.

use super::lab::{Budget, Frames, Lab, Measured};
use super::yardstick::{GLANCE, to_millis};
use super::{Candidate, Goal, Yardstick};
use crate::arith::Width;
use crate::channel::{Source, Transmission};
use crate::decode::{Core, Limits};
use crate::design::{Design, Stage};
use crate::error::Result;
use serde::Serialize;

/// How often each value of a word occurs.
#[derive(Debug, Clone)]
pub(crate) struct Histogram {
    pub name: &'static str,
    pub max: i32,
    /// From `-max` to `max`.
    pub counts: Vec<u64>,
    /// The share of the values that saturation changed.
    pub saturated: f64,
}

/// A design's error rates, each list in ascending order of Eb/N0.
#[derive(Debug, Clone)]
pub(crate) struct Subject {
    pub design: Design,
    pub counted: Vec<(f64, Measured)>,
    pub estimated: Vec<(f64, Measured)>,
}

/// A count that is as far down a design's curve as the time allowed.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Deepest {
    pub ebn0_db: f64,
    pub frames: u64,
    pub errors: u64,
    /// The upper end of the 95% interval of the word error rate.
    pub wer_high: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Portrait {
    /// The reference, and a design of each decoder.
    pub subjects: Vec<Subject>,
    /// Eb/N0 and the codeword bound.
    pub bound: Vec<(f64, f64)>,
    /// One design's inputs, messages and sums.
    pub histograms: Vec<Histogram>,
    pub histograms_of: String,
    pub deepest: Option<Deepest>,
}

/// Counted points, in dB from where the reference reaches the target. Estimates take over after the last.
const COUNTED: [f64; 5] = [-0.8, -0.6, -0.4, -0.2, 0.0];
const ESTIMATED_POINTS: u32 = 4;

/// Where there is no estimate, counts go on in these steps, each to so many errors.
const DEEP_STEP_DB: f64 = 0.2;
const DEEP_ERRORS: u64 = 20;
const MOST_DEEP_FRAMES: u64 = 1 << 40;

fn set_point(points: &mut Vec<(f64, Measured)>, ebn0_db: f64, measured: Measured) {
    points.retain(|point| point.0 != ebn0_db);
    points.insert(points.partition_point(|point| point.0 < ebn0_db), (ebn0_db, measured));
}

impl Portrait {
    /// Shows each decoder's `best` candidate, or if it has none, the one that came nearest.
    pub(super) fn new(
        lab: &Lab,
        reference: &Yardstick,
        candidates: &[Candidate],
        recommended: Option<usize>,
        best: &[usize],
    ) -> Result<Self> {
        let mut shown = Vec::new();
        for stage in [Stage::MinSum, Stage::Rescue, Stage::Dmbp] {
            let own = || candidates.iter().filter(move |candidate| candidate.stage() == stage);
            let with_floors = own().filter_map(|candidate| Some((candidate, candidate.floor?)));
            let lowest_floor = with_floors.min_by(|a, b| a.1.total_cmp(&b.1)).map(|lowest| lowest.0);
            let least_loss = own().min_by(|a, b| a.loss_db.total_cmp(&b.loss_db));
            let chosen = best.iter().map(|&index| &candidates[index]).find(|candidate| candidate.stage() == stage);
            shown.extend(chosen.or(lowest_floor).or(least_loss).map(|candidate| &candidate.design));
        }
        let subject = |design: &Design| Subject { design: design.clone(), counted: Vec::new(), estimated: Vec::new() };
        let mut subjects: Vec<Subject> = [&reference.design].into_iter().chain(shown.clone()).map(subject).collect();
        for &(ebn0_db, wer) in reference.curve.iter().filter(|point| point.0 >= reference.ebn0_db + COUNTED[0]) {
            subjects[0].counted.push((ebn0_db, Measured { wer, ..Measured::default() }));
        }
        let first = recommended.map_or(shown[0], |index| &candidates[index].design);
        Ok(Self {
            subjects,
            bound: Vec::new(),
            histograms: histograms(first, reference.ebn0_db, lab.seed(Frames::Fresh))?,
            histograms_of: first.to_string(),
            deepest: None,
        })
    }

    /// Measures every point roughly and then better, the floors from the highest Eb/N0 down.
    pub(super) fn measure(&mut self, lab: &mut Lab, reference: &Yardstick, goal: Goal) -> Result<()> {
        lab.say("measuring the report's curves".to_owned());
        let (start, end) = (reference.ebn0_db, reference.floor_ebn0_db);
        let share = |step: u32| to_millis(start + (end - start) * f64::from(step) / f64::from(ESTIMATED_POINTS));
        let mut estimated = Vec::new();
        if let Some(sampler) = lab.known_sampler().filter(|_| !goal.no_floor) {
            estimated.extend((1..=ESTIMATED_POINTS).rev().map(share));
            for ebn0_db in (0..=ESTIMATED_POINTS).map(share) {
                self.bound.extend(sampler.bound.at(&reference.design.link(ebn0_db)?).map(|bound| (ebn0_db, bound)));
            }
        }
        // An estimate of fewer rounds is often many times too low, which would flatter a curve.
        for rounds in GLANCE - 1..=GLANCE + 2 {
            let errors = 4 << rounds;
            let run = Budget { frames: Frames::Fresh, most_frames: goal.frames_for(errors) / 2, most_errors: errors };
            for subject in &mut self.subjects[1..] {
                for ebn0_db in COUNTED.map(|offset| to_millis(start + offset)) {
                    set_point(&mut subject.counted, ebn0_db, lab.waterfall(&subject.design, ebn0_db, run)?);
                }
            }
            for &ebn0_db in &estimated {
                for subject in &mut self.subjects {
                    let settled = |point: &(f64, Measured)| point.0 == ebn0_db && point.1.doubt.is_none();
                    if !subject.estimated.iter().any(settled) {
                        let floor = lab.best_floor(&subject.design, ebn0_db, rounds)?;
                        if floor.doubt.is_none() || floor.wer.value > floor.wer.low {
                            set_point(&mut subject.estimated, ebn0_db, floor);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Follows a design's curve down from `start` by plain simulation, until the time runs out.
    pub(super) fn deepen(&mut self, lab: &mut Lab, design: &Design, start: f64) -> Result<()> {
        let is_its_own = |subject: &&mut Subject| subject.design.settings() == design.settings();
        let Some(subject) = self.subjects.iter_mut().find(is_its_own) else { return Ok(()) };
        let (mut ebn0_db, mut most_frames) = (start, 1 << 12);
        while most_frames <= MOST_DEEP_FRAMES && design.link(ebn0_db).is_ok() {
            lab.say(format!("simulating the recommendation at {ebn0_db} dB"));
            let run = Budget { frames: Frames::Fresh, most_frames, most_errors: DEEP_ERRORS };
            let measured @ Measured { frames, errors, wer, .. } = lab.waterfall(design, ebn0_db, run)?;
            // A new point says less than the one before until it has had more frames.
            if self.deepest.is_none_or(|deepest| wer.high < deepest.wer_high) {
                set_point(&mut subject.counted, ebn0_db, measured);
                self.deepest = Some(Deepest { ebn0_db, frames, errors, wer_high: wer.high });
            }
            if errors >= DEEP_ERRORS {
                ebn0_db = to_millis(ebn0_db + DEEP_STEP_DB);
            } else {
                most_frames += most_frames / 2;
            }
        }
        Ok(())
    }
}

/// Over 64 frames: the inputs, and the messages and sums after each iteration.
fn histograms(design: &Design, ebn0_db: f64, seed: u64) -> Result<Vec<Histogram>> {
    let link = design.link(ebn0_db)?;
    let empty = |name, width: Width, saturated| Histogram {
        name,
        max: width.max(),
        counts: vec![0; 2 * width.max() as usize + 1],
        saturated,
    };
    let add = |histogram: &mut Histogram, values: &[i16]| {
        // A dialect's most negative code counts with the one above it.
        values.iter().for_each(|&v| histogram.counts[(i32::from(v) + histogram.max).max(0) as usize] += 1)
    };
    let mut inputs = empty("inputs", design.llr, link.clip_probability());
    let mut messages = empty("messages", design.q_width(), 0.0);
    let mut sums = empty("sums", design.sum, 0.0);
    let (mut core, mut updates) = (Core::of_values(design)?, 0.0);
    for frame in Transmission::new(link, seed).frames(0, u64::MAX) {
        add(&mut inputs, &frame.input);
        let outcome = core.decode_observed(
            &frame.input,
            Limits { max_iter: design.max_iter, early_stop: true },
            |_, layer, state| {
                if layer + 1 == design.code.layer_count() {
                    add(&mut messages, &state.q);
                    add(&mut sums, &state.s);
                }
            },
        )?;
        updates += f64::from(outcome.iterations) * design.code.edges() as f64;
        messages.saturated += core.saturations().message as f64;
        sums.saturated += core.saturations().sum as f64;
    }
    (messages.saturated, sums.saturated) = (messages.saturated / updates, sums.saturated / updates);
    Ok(vec![inputs, messages, sums])
}
