//! The candidates so far, and the measurements that give them verdicts.
//!
//! A design is accepted or rejected only when a whole interval is on one side of the limit's. Otherwise it is undecided,
//! and more time may settle it.

use super::candidate::Standing;
use super::lab::{Budget, Frames, Lab, Measured};
use super::yardstick::{GLANCE, to_millis};
use super::{Candidate, Goal, Verdict, Yardstick};
use crate::decode::Datapath;
use crate::design::{Design, Stage};
use crate::error::Result;
use crate::hw::Schedule;
use crate::study::Estimate;

/// Each level of effort counts four times the errors of the one before, and samples floors for twice as long.
pub(super) const LEVELS: u32 = 4;

/// The errors at the target that steer the search.
const SCREENING_ERRORS: u64 = 50;

/// A rough floor passes only after a round more than a glance, and if so many times its upper limit would.
const ROUGH_MARGIN: f64 = 10.0;

pub(super) struct Judge {
    pub goal: Goal,
    pub reference: Yardstick,
    pub candidates: Vec<Candidate>,
    schedule: Option<Schedule>,
}

fn errors_at(level: u32) -> u64 {
    100 << (2 * level)
}

fn rounds_at(level: u32) -> usize {
    GLANCE + 2 + level as usize
}

/// `accepting` says whether the frames are fresh and enough to accept a design.
pub(super) fn floor_standing(own: &Measured, limit: Estimate, accepting: bool) -> Standing {
    let rough = own.doubt.is_some();
    let margin = if rough { ROUGH_MARGIN } else { 1.0 };
    if own.wer.low > limit.high {
        // What a rough estimate has missed could only add to it.
        Standing::Missed
    } else if accepting && own.wer.accuracy() <= 1.0 && margin * own.wer.high <= limit.low {
        Standing::Met
    } else {
        Standing::Open
    }
}

impl Judge {
    pub fn new(goal: Goal, reference: Yardstick) -> Self {
        let path = Datapath::new(&reference.design, Stage::Dmbp);
        let schedule = path.and_then(|path| Schedule::new(&reference.design.code, &path).ok());
        Self { goal, reference, candidates: Vec::new(), schedule }
    }

    /// Makes a design a candidate, by a short simulation, and returns its index.
    pub fn screen(&mut self, lab: &mut Lab, design: Design, errors: Option<u64>) -> Result<usize> {
        if let Some(index) = self.candidates.iter().position(|known| known.design.settings() == design.settings()) {
            return Ok(index);
        }
        let errors = errors.unwrap_or(SCREENING_ERRORS);
        let run = Budget { frames: Frames::Search, most_frames: self.goal.frames_for(errors), most_errors: 4 * errors };
        let measured = lab.waterfall(&design, self.reference.ebn0_db, run)?;
        let loss = self.reference.loss(&measured, 0.0);
        let mut candidate = Candidate::new(design, (self.reference.ebn0_db, &measured), loss, self.schedule.as_ref());
        // This loss is read off the reference's curve, whose slope may differ, so only a clear miss counts.
        if loss.low > self.goal.max_loss + (0.5 * self.goal.max_loss.abs()).max(0.03) {
            candidate.waterfall_standing = Standing::Missed;
        }
        candidate.conclude(!self.goal.no_floor);
        self.candidates.push(candidate);
        Ok(self.candidates.len() - 1)
    }

    /// Takes a quick look at a candidate's floor, and returns it over the limit, or 0 if there is none.
    pub fn glance(&mut self, lab: &mut Lab, index: usize) -> Result<f64> {
        let Some(limit) = self.reference.limit(self.goal) else { return Ok(0.0) };
        let candidate = &mut self.candidates[index];
        if candidate.floor.is_none() {
            let at = self.reference.floor_ebn0_db;
            let mut floor = lab.floor(&candidate.design, at, Frames::Search, GLANCE - 2)?;
            if floor.wer.low <= 10.0 * limit.value {
                floor = lab.floor(&candidate.design, at, Frames::Search, GLANCE)?;
            }
            candidate.set_floor(&floor);
            candidate.floor_standing = floor_standing(&floor, limit, false);
            candidate.conclude(true);
        }
        Ok(candidate.floor.unwrap_or(0.0) / limit.value)
    }

    /// Measures the reference as well as a level asks, and holds the floors so far against its better limit.
    pub fn deepen_reference(&mut self, lab: &mut Lab, level: u32) -> Result<()> {
        lab.say(format!("measuring floating point to {} errors", errors_at(level)));
        self.reference.count(lab, self.goal, errors_at(level))?;
        self.reference.sample_floor(lab, self.goal, rounds_at(level))?;
        let Some(limit) = self.reference.limit(self.goal) else { return Ok(()) };
        for candidate in self.candidates.iter_mut().filter(|c| c.floor_standing == Standing::Open) {
            if candidate.floor_low.is_some_and(|low| low > limit.high) {
                candidate.floor_standing = Standing::Missed;
                candidate.conclude(true);
            }
        }
        Ok(())
    }

    /// Measures on fresh frames whatever is still open of a candidate.
    pub fn decide(&mut self, lab: &mut Lab, index: usize, level: u32) -> Result<Verdict> {
        let goal = self.goal;
        let reference = &self.reference;
        let candidate = &mut self.candidates[index];
        let Candidate { decoder, llr_bits, msg_bits, sum_bits, scale, .. } = *candidate;
        lab.say(format!("judging {decoder} {llr_bits}/{msg_bits}/{sum_bits} at scale {scale}"));
        if candidate.waterfall_standing == Standing::Open && candidate.floor_standing != Standing::Missed {
            // With all the Eb/N0 that it is allowed, does it fail less often than the reference?
            let errors = errors_at(level);
            let run = Budget { frames: Frames::Fresh, most_frames: goal.frames_for(errors), most_errors: 2 * errors };
            let ebn0_db = to_millis(reference.ebn0_db + goal.max_loss);
            let measured = lab.waterfall(&candidate.design, ebn0_db, run)?;
            let loss = reference.loss(&measured, goal.max_loss);
            if loss.high <= goal.max_loss {
                candidate.waterfall_standing = Standing::Met;
            } else if loss.low > goal.max_loss {
                candidate.waterfall_standing = Standing::Missed;
            }
            // Far inside the limit there are few errors here, and the first simulation tells the loss better.
            if measured.errors >= candidate.errors / 2 || candidate.loss_high_db > goal.max_loss {
                candidate.set_loss((ebn0_db, &measured), loss);
            }
            candidate.confirmed = true;
            candidate.conclude(!goal.no_floor);
        }
        // A floor costs more than a waterfall, so it waits until that is settled.
        let Some(limit) = reference.limit(goal).filter(|_| candidate.waterfall_standing == Standing::Met) else {
            return Ok(candidate.verdict);
        };
        let first = if level == 0 { GLANCE - 1 } else { rounds_at(level) };
        for rounds in first..=rounds_at(level) {
            if candidate.floor_standing == Standing::Open {
                let floor = lab.floor(&candidate.design, reference.floor_ebn0_db, Frames::Fresh, rounds)?;
                candidate.set_floor(&floor);
                candidate.floor_standing = floor_standing(&floor, limit, rounds > GLANCE);
                candidate.conclude(true);
            }
        }
        Ok(candidate.verdict)
    }

    /// Whether a candidate has no verdict yet, and figures that suggest that it meets the target, or nearly.
    fn is_contender(&self, candidate: &Candidate, slack: f64) -> bool {
        let floor_fits = match (self.reference.limit(self.goal), candidate.floor) {
            (Some(limit), Some(floor)) => floor <= (1.0 + 2.0 * slack) * limit.value,
            (Some(_), None) => false,
            (None, _) => true,
        };
        let loss = candidate.loss_db - slack * (candidate.loss_db - candidate.loss_low_db);
        matches!(candidate.verdict, Verdict::Undecided | Verdict::Untested) && loss <= self.goal.max_loss && floor_fits
    }

    /// The candidates of one decoder in order of cost. Of equal memory and check rule, the least loss comes first.
    fn ranked(&self, stage: Stage) -> Vec<usize> {
        let mut indices: Vec<usize> =
            (0..self.candidates.len()).filter(|&i| self.candidates[i].stage() == stage).collect();
        indices.sort_by(|&a, &b| {
            let (a, b) = (&self.candidates[a], &self.candidates[b]);
            let size = |c: &Candidate| (c.memory_bits, c.design.phi.is_some());
            size(a).cmp(&size(b)).then(a.loss_db.total_cmp(&b.loss_db))
        });
        indices
    }

    /// The contenders of one decoder with less memory than any that meets the target: the best two of each size.
    pub fn contenders(&self, stage: Stage) -> Vec<usize> {
        let meeting = self.candidates.iter().filter(|c| c.stage() == stage && c.verdict == Verdict::Meets);
        let to_beat = meeting.map(|candidate| candidate.memory_bits).min().unwrap_or(u64::MAX);
        let mut ranked = self.ranked(stage);
        ranked.retain(|&i| self.candidates[i].memory_bits < to_beat && self.is_contender(&self.candidates[i], 0.4));
        let same_size = |a: &usize, b: &usize| self.candidates[*a].memory_bits == self.candidates[*b].memory_bits;
        ranked.chunk_by(same_size).flat_map(|size| size.iter().take(2)).copied().collect()
    }

    /// Judges a decoder's contenders from the cheapest up, until one meets the target.
    pub fn settle(&mut self, lab: &mut Lab, stage: Stage, level: u32) -> Result<()> {
        for index in self.contenders(stage) {
            if self.decide(lab, index, level)? == Verdict::Meets {
                let Candidate { design, memory_bits, .. } = &self.candidates[index];
                lab.say(format!("meets the target with {memory_bits} bits: {design}"));
                break;
            }
        }
        Ok(())
    }

    /// The cheapest of some candidates that meets the target. If none does, the cheapest that seems to.
    pub fn best(&self, eligible: impl Fn(&Candidate) -> bool) -> Option<usize> {
        let cheapest = |fits: &dyn Fn(&Candidate) -> bool| {
            let fitting = self.candidates.iter().enumerate().filter(|(_, c)| eligible(c) && fits(c));
            fitting.min_by(|(_, a), (_, b)| a.cost().cmp(&b.cost()).then(a.loss_db.total_cmp(&b.loss_db))).map(|c| c.0)
        };
        cheapest(&|c| c.verdict == Verdict::Meets).or_else(|| cheapest(&|c| self.is_contender(c, 0.0)))
    }
}
