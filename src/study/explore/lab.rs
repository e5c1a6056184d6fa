//! Measurements that are remembered. The search is deterministic, so a later run replays them and goes on from there.

use super::Effort;
use crate::channel::Stream;
use crate::design::{Design, DesignId};
use crate::error::{Error, Result, ensure};
use crate::files::{Format, json_lines, read_text, write_file};
use crate::study::floor::{Sampler, SearchLimits, Sets};
use crate::study::progress::{Progress, Quiet};
use crate::study::sim::{Plan, Simulation};
use crate::study::{Compute, Estimate, interrupted};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// How long a simulation is, and whether it has the common frames or those that are kept for confirming.
#[derive(Debug, Clone, Copy)]
pub(super) struct Run {
    pub frames: u64,
    pub errors: u64,
    pub fresh: bool,
}

/// How many frames go into a floor.
#[derive(Debug, Clone, Copy)]
pub(super) enum Depth {
    Glance,
    Search,
    Confirm,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct Measured {
    pub wer: Estimate,
    pub mean_iterations: f64,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    /// Everything that the result depends on.
    what: String,
    result: Option<Measured>,
}

pub(super) struct Lab {
    base: Design,
    seed: u64,
    compute: Compute,
    sets: SearchLimits,
    /// Found when first needed. It holds `None` if the code has no small absorbing set.
    sampler: Option<Option<Sampler>>,
    entries: Vec<Entry>,
    state: PathBuf,
    started: Instant,
    budget: Duration,
    progress: Progress,
    _quiet: Quiet,
}

impl Lab {
    pub fn open(base: &Design, effort: &Effort<'_>) -> Result<Self> {
        let stored = if effort.state.exists() {
            Format::MEASUREMENTS.parse_lines(&read_text(effort.state)?, effort.state)?
        } else {
            Vec::new()
        };
        Ok(Self {
            base: base.clone(),
            seed: effort.seed,
            compute: effort.compute,
            sets: effort.sets,
            sampler: None,
            entries: stored.into_iter().map(|(_, entry)| entry).collect(),
            state: effort.state.to_owned(),
            started: Instant::now(),
            budget: effort.time_budget,
            progress: Progress::new("explore".to_owned()),
            _quiet: Quiet::new(),
        })
    }

    /// Whether less than this share of the time budget is spent.
    pub fn within(&self, share: f64) -> bool {
        self.started.elapsed() < self.budget.mul_f64(share)
    }

    pub fn show(&self, fraction: f64, message: String) {
        self.progress.show(fraction.max(self.started.elapsed().div_duration_f64(self.budget)), message);
    }

    pub fn seed(&self, fresh: bool) -> u64 {
        if fresh { Stream::new(self.seed, "confirmation").at(0) >> 32 } else { self.seed }
    }

    fn remember(
        &mut self,
        design: &Design,
        how: String,
        measure: impl FnOnce(&mut Self) -> Result<Option<Measured>>,
    ) -> Result<Option<Measured>> {
        let id = DesignId::new(design);
        let what = format!(
            "{how}, code {}, {}",
            id.fingerprint,
            serde_json::to_string(&id.settings).map_err(Error::new)?.replace('"', "")
        );
        if let Some(entry) = self.entries.iter().find(|entry| entry.what == what) {
            return Ok(entry.result);
        }
        let result = measure(self)?;
        ensure!(!interrupted(), "interrupted");
        self.entries.push(Entry { what, result });
        write_file(&self.state, json_lines(self.entries.iter().map(|entry| Format::MEASUREMENTS.tag(entry)))?)?;
        Ok(result)
    }

    pub fn waterfall(&mut self, design: &Design, ebn0_db: f64, run: Run) -> Result<Measured> {
        let plan = Plan {
            seed: self.seed(run.fresh),
            min_errors: Some(run.errors),
            max_frames: Some(run.frames),
            shard: None,
        };
        let how =
            format!("simulation at {ebn0_db} dB, seed {}, {} frames or {} errors", plan.seed, run.frames, run.errors);
        let measured = self.remember(design, how, |lab| {
            let counts = Simulation::new(design, plan, lab.compute)?.point(ebn0_db)?.counts;
            Ok(Some(Measured { wer: counts.word_error_rate(), mean_iterations: counts.per_frame(counts.iterations) }))
        })?;
        measured.ok_or_else(|| Error::in_file(&self.state, "a simulation's entry has no result"))
    }

    /// A floor on the common frames, from a glance alone if that is far above `limit`. The estimate is unbiased and never
    /// negative, so by Markov's inequality at most one in 30 designs that are within the limit could be dropped so.
    pub fn screen_floor(&mut self, design: &Design, ebn0_db: f64, limit: Option<f64>) -> Result<Option<Estimate>> {
        if let Some(limit) = limit
            && let Some(glance) = self.floor(design, ebn0_db, Depth::Glance)?.filter(|wer| wer.value > 30.0 * limit)
        {
            return Ok(Some(glance));
        }
        self.floor(design, ebn0_db, Depth::Search)
    }

    /// An importance-sampling estimate, or `None` if there is no set to sample around.
    pub fn floor(&mut self, design: &Design, ebn0_db: f64, depth: Depth) -> Result<Option<Estimate>> {
        let frames = (400_000_000 / design.code.edges() as u64).clamp(2_000, 100_000);
        let (frames, fresh) = match depth {
            Depth::Glance => (frames / 6, false),
            Depth::Search => (frames, false),
            Depth::Confirm => (frames * 3, true),
        };
        let (seed, SearchLimits { max_size, max_odd, effort }) = (self.seed(fresh), self.sets);
        let how = format!(
            "sampling at {ebn0_db} dB, seed {seed}, {frames} frames, sets {max_size}/{}/{effort}",
            max_odd.map_or(-1, i64::from)
        );
        let measured = self.remember(design, how, |lab| {
            let Some(sampler) =
                lab.sampler.get_or_insert_with(|| Sampler::new(Sets::find(&lab.base.code, lab.sets, lab.compute)).ok())
            else {
                return Ok(None);
            };
            Ok(Some(Measured {
                wer: sampler.sample(design, ebn0_db, frames, seed, lab.compute)?.wer,
                mean_iterations: 0.0,
            }))
        })?;
        Ok(measured.map(|measured| measured.wer))
    }
}
