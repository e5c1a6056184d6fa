//! Measurements that are remembered. The search is deterministic, so a later run replays them and goes on from there.
//!
//! A measurement that the deadline cuts short is an error, which ends the step of the search that asked for it.

use super::Effort;
use crate::channel::{Stream, Transmission};
use crate::compute::{Compute, Task};
use crate::decode::Slice;
use crate::design::{Design, DesignId};
use crate::error::{Error, ErrorKind, Result};
use crate::files::{Format, json_lines, read_text};
use crate::study::floor::{Doubt, Estimator, Sampler, SearchLimits, judged};
use crate::study::sim::round_end;
use crate::study::{Counts, Estimate, Pool};
use crate::system::{Claim, write_file};
use serde::{Deserialize, Serialize};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// How many estimators are kept, so that a floor can be refined without repeating its earlier rounds.
const KEPT_ESTIMATORS: usize = 24;
/// No floor gets more rounds than this.
const MOST_ROUNDS: usize = 16;

/// Which frames a measurement has. All designs get the same ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Frames {
    /// They settle what the target is, and are the same for every `--seed`.
    Defining,
    /// They steer the search.
    Search,
    /// They give the verdicts. A design that the search chose was partly chosen for its luck, which these do not share.
    Fresh,
}

/// A simulation ends after `most_frames`, or with the round in which it reaches `most_errors`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Budget {
    pub frames: Frames,
    pub most_frames: u64,
    pub most_errors: u64,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Measured {
    pub wer: Estimate,
    pub mean_iterations: f64,
    pub frames: u64,
    pub errors: u64,
    /// Why a floor is not trusted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub doubt: Option<Doubt>,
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
    /// Made when first needed.
    sampler: Option<Sampler>,
    estimators: Vec<(String, Estimator)>,
    entries: Vec<Entry>,
    /// The file as it was found and has grown.
    log: String,
    state: PathBuf,
    _claim: Claim,
    journal: Journal,
}

/// What the search is doing, and how much of its time it has spent.
struct Journal {
    task: Task,
    started: Instant,
    limit: Duration,
    message: String,
}

impl Journal {
    fn tick(&self) {
        self.task.show(self.started.elapsed().div_duration_f64(self.limit), &self.message);
    }
}

impl Lab {
    pub fn open(base: &Design, effort: &Effort, compute: &Compute) -> Result<Self> {
        let state = effort.out.join("measurements.jsonl");
        let _claim = Claim::on(&state)?;
        let mut log = if state.exists() { read_text(&state)? } else { String::new() };
        let stored: Vec<(usize, Entry)> = Format::MEASUREMENTS.parse_lines(&log, &state)?;
        if !log.is_empty() && !log.ends_with('\n') {
            log.push('\n');
        }
        Ok(Self {
            base: base.clone(),
            seed: effort.seed,
            compute: compute.quiet(),
            sets: effort.sets,
            sampler: None,
            estimators: Vec::new(),
            entries: stored.into_iter().map(|(_, entry)| entry).collect(),
            log,
            state,
            _claim,
            journal: Journal {
                task: compute.task("explore"),
                started: Instant::now(),
                limit: effort.time_limit,
                message: String::new(),
            },
        })
    }

    /// Runs a step until so long after the start. Returns `None` if that cut it short.
    pub fn until<T>(&mut self, limit: Duration, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.compute.deadline = self.journal.started.checked_add(limit);
        match step(self) {
            Err(error) if error.kind() == ErrorKind::Cancelled && !self.compute.is_cancelled() => Ok(None),
            result => result.map(Some),
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.journal.started.elapsed()
    }

    pub fn say(&mut self, message: String) {
        self.journal.message = message;
        self.journal.tick();
    }

    pub fn seed(&self, frames: Frames) -> u64 {
        match frames {
            Frames::Defining => Stream::new(0, "target").at(0) >> 32,
            Frames::Search => self.seed,
            Frames::Fresh => Stream::new(self.seed, "confirmation").at(0) >> 32,
        }
    }

    /// What the measurements of one design at one Eb/N0 on one seed have in common.
    fn series(&self, design: &Design, ebn0_db: f64, frames: Frames) -> Result<String> {
        let id = DesignId::new(design);
        let settings = serde_json::to_string(&id.settings).map_err(Error::new)?.replace('"', "");
        Ok(format!("{ebn0_db} dB, seed {}, code {}, {settings}", self.seed(frames), id.fingerprint))
    }

    fn recall(&self, what: &str) -> Option<Measured> {
        self.entries.iter().find(|entry| entry.what == what)?.result
    }

    fn remember(&mut self, what: String, result: Measured) -> Result<Measured> {
        let entry = Entry { what, result: Some(result) };
        self.log += &json_lines([Format::MEASUREMENTS.tag(&entry)])?;
        self.entries.push(entry);
        write_file(&self.state, &self.log)?;
        Ok(result)
    }

    pub fn waterfall(&mut self, design: &Design, ebn0_db: f64, run: Budget) -> Result<Measured> {
        let Budget { frames, most_frames, most_errors } = run;
        let series = format!("count at {}: ", self.series(design, ebn0_db, frames)?);
        let what = format!("{series}{most_frames} frames or {most_errors} errors");
        if let Some(known) = self.recall(&what) {
            return Ok(known);
        }
        // A shorter run of the same series is the beginning of this one.
        let earlier = self.entries.iter().filter(|entry| entry.what.starts_with(&series)).filter_map(|e| e.result);
        let usable = earlier.filter(|earlier| earlier.frames <= most_frames && earlier.errors < most_errors);
        let start = usable.max_by_key(|earlier| earlier.frames).unwrap_or_default();
        let iterations = (start.mean_iterations * start.frames as f64).round() as u64;
        let mut counts = Counts { frames: start.frames, frame_errors: start.errors, iterations, ..Counts::default() };

        let seed = self.seed(frames);
        let source = Transmission::new(design.link(ebn0_db)?, seed);
        Pool::new(design, &self.compute)?.run(
            start.frames..most_frames,
            round_end,
            |pipeline, frames| Counts::measure(pipeline, &source, seed, &Slice::covering(frames).collect::<Vec<_>>()),
            |frames, (more, _)| {
                counts += &more;
                self.journal.tick();
                let enough = counts.frame_errors >= most_errors && frames.end == round_end(frames.start);
                Ok(if enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            },
        )?;
        self.compute.check()?;
        let measured = Measured {
            wer: counts.word_error_rate(),
            mean_iterations: counts.per_frame(counts.iterations),
            frames: counts.frames,
            errors: counts.frame_errors,
            doubt: None,
        };
        self.remember(what, measured)
    }

    /// What is known of the code, once a floor has been asked for.
    pub fn known_sampler(&self) -> Option<&Sampler> {
        self.sampler.as_ref()
    }

    pub fn sampler(&mut self) -> Result<&Sampler> {
        let sampler = match self.sampler.take() {
            Some(sampler) => sampler,
            None => {
                self.say("searching the code for absorbing sets and codewords".to_owned());
                let sampler = Sampler::new(&self.base.link(0.0)?, self.sets, &self.compute);
                self.compute.check()?;
                sampler
            }
        };
        Ok(self.sampler.insert(sampler))
    }

    fn floor_series(&self, design: &Design, ebn0_db: f64, frames: Frames) -> Result<String> {
        let SearchLimits { max_size, max_odd, effort } = self.sets;
        let sets = format!("{max_size}/{}/{effort}", max_odd.map_or(-1, i64::from));
        Ok(format!("floor at {}, sets {sets}: ", self.series(design, ebn0_db, frames)?))
    }

    /// A floor on fresh frames after at least so many rounds: the longest run that is known, if that has more.
    pub fn best_floor(&mut self, design: &Design, ebn0_db: f64, rounds: usize) -> Result<Measured> {
        let series = self.floor_series(design, ebn0_db, Frames::Fresh)?;
        let longest = (rounds..=MOST_ROUNDS).rev().find_map(|rounds| self.recall(&format!("{series}{rounds} rounds")));
        longest.map_or_else(|| self.floor(design, ebn0_db, Frames::Fresh, rounds), Ok)
    }

    /// An importance-sampling estimate after so many rounds.
    pub fn floor(&mut self, design: &Design, ebn0_db: f64, frames: Frames, rounds: usize) -> Result<Measured> {
        let series = self.floor_series(design, ebn0_db, frames)?;
        let what = format!("{series}{rounds} rounds");
        if let Some(known) = self.recall(&what) {
            return Ok(known);
        }
        let (seed, compute) = (self.seed(frames), self.compute.clone());
        let bound = self.sampler()?.bound.at(&design.link(ebn0_db)?);
        let kept = self.estimators.iter().position(|(of, kept)| *of == series && kept.rounds() <= rounds);
        let mut estimator = match kept {
            Some(index) => self.estimators.remove(index).1,
            None => self.sampler()?.start(design, ebn0_db, seed, &compute)?,
        };
        estimator.compute = compute;
        while estimator.rounds() < rounds && estimator.advance(u64::MAX, |_| self.journal.tick())? {}
        self.compute.check()?;
        let (wer, doubt) = judged(&estimator, bound);
        let measured =
            Measured { wer, mean_iterations: 0.0, frames: estimator.frames(), errors: estimator.failures(), doubt };
        self.estimators.insert(0, (series, estimator));
        self.estimators.truncate(KEPT_ESTIMATORS);
        self.remember(what, measured)
    }
}
