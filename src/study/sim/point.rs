//! The record of one Eb/N0. Results, shards and checkpoints are all lines of it.

use super::Plan;
use crate::channel::{Frame, OperatingPoint, Source, Transmission};
use crate::design::{Design, DesignId};
use crate::error::{Error, Result};
use crate::files::{Format, json_lines, read_text};
use crate::study::Counts;
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Point {
    pub ebn0_db: f64,
    /// Results of version 0.1.0 lack it.
    #[serde(flatten)]
    pub operating: Option<OperatingPoint>,
    #[serde(flatten)]
    pub counts: Counts,
    /// The probability that the quantizer clips an input, from the channel's distribution.
    pub input_saturation_rate: f64,
    /// Whether a limit of the plan was reached.
    pub complete: bool,
    #[serde(flatten)]
    pub plan: Plan,
    /// The seeds of other runs that were merged into this one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub more_seeds: Vec<u64>,
    /// The plan's share of the frames below this has been counted.
    pub position: u64,
    /// The first frames in error.
    pub failing_frames: Vec<u64>,
    pub design: DesignId,
    /// A shard's counts at the end of each round, from which a merge finds where the whole run would have stopped.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rounds: Vec<Counts>,
}

/// The rates that follow from a point's counts.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Rates {
    pub wer: f64,
    pub wer_low: f64,
    pub wer_high: f64,
    pub ber: f64,
    pub mean_iterations: f64,
    /// The word error rate that no maximum-likelihood decoder can beat on these frames.
    pub ml_lower_bound: f64,
    pub message_saturation_rate: f64,
    pub sum_saturation_rate: f64,
}

impl Point {
    /// How many frames in error a point remembers.
    pub const KEPT_FAILURES: usize = 2000;

    /// A point with no frames yet.
    pub fn new(design: &Design, ebn0_db: f64, plan: Plan) -> Result<Self> {
        let link = design.link(ebn0_db)?;
        Ok(Self {
            ebn0_db,
            operating: Some(link.operating_point()),
            counts: Counts::default(),
            input_saturation_rate: if design.any(|stage| stage.is_fixed_point()) {
                link.clip_probability()
            } else {
                0.0
            },
            complete: false,
            plan,
            more_seeds: Vec::new(),
            position: 0,
            failing_frames: Vec::new(),
            design: DesignId::new(design),
            rounds: Vec::new(),
        })
    }

    pub fn rates(&self) -> Rates {
        let (counts, wer) = (&self.counts, self.counts.word_error_rate());
        let per_update = |count| count as f64 / counts.saturations.updates.max(1) as f64;
        Rates {
            wer: wer.value,
            wer_low: wer.low,
            wer_high: wer.high,
            ber: counts.per_frame(counts.bit_errors) / self.design.n as f64,
            mean_iterations: counts.per_frame(counts.iterations),
            ml_lower_bound: counts.per_frame(counts.undetected_more_likely),
            message_saturation_rate: per_update(counts.saturations.message),
            sum_saturation_rate: per_update(counts.saturations.sum),
        }
    }

    /// The bit error rate of the information bits.
    pub fn information_ber(&self) -> Option<f64> {
        self.counts.information.map(|errors| self.counts.per_frame(errors.bits) / self.design.k as f64)
    }

    /// The first 100 frames in error, drawn again, with labels.
    pub fn failures(&self, design: &Design) -> Result<Vec<(String, Frame)>> {
        let source = Transmission::new(design.link(self.ebn0_db)?, self.plan.seed);
        let seed = self.plan.seed;
        let label = |frame| format!("failing: frame {frame} of seed {seed} at {} dB", self.ebn0_db);
        Ok(self.failing_frames.iter().take(100).map(|&frame| (label(frame), source.frame(frame))).collect())
    }

    /// The points as a result file.
    pub fn to_lines(points: &[Self]) -> Result<String> {
        #[derive(Serialize)]
        struct Line<'a> {
            #[serde(flatten)]
            rates: Rates,
            information_ber: Option<f64>,
            #[serde(flatten)]
            point: &'a Point,
        }
        let line = |point| Line { point, rates: point.rates(), information_ber: point.information_ber() };
        json_lines(points.iter().map(|point| Format::SIM.tag(line(point))))
    }

    /// The points of a result file, each with its line.
    pub fn read(path: &Path) -> Result<Vec<(usize, Self)>> {
        let points: Vec<(usize, Self)> = Format::SIM.parse_lines(&read_text(path)?, path)?;
        points.iter().try_for_each(|(line, point)| point.check(path, *line))?;
        Ok(points)
    }

    /// Refuses a point, read from `line` of `path`, that no run can have written.
    pub fn check(&self, path: &Path, line: usize) -> Result<()> {
        let Self { counts, plan, position, rounds, failing_frames, .. } = self;
        let sound = |c: &Counts| c.frame_errors <= c.frames && c.frames <= *position && c.undetected <= c.frame_errors;
        let listed = failing_frames.is_sorted_by(|a, b| a < b) && failing_frames.iter().all(|frame| frame < position);
        if !listed || !sound(counts) || !rounds.iter().all(sound) || plan.shard.is_some_and(|s| s.index >= s.count) {
            return Err(Error::at_line(path, line, "the counts contradict each other"));
        }
        Ok(())
    }
}
