//! One simulation, as the command and the libraries ask for it.

use super::{Checkpoint, Plan, Point, Shard, Simulation};
use crate::channel::NoiseLevels;
use crate::compute::Compute;
use crate::design::Design;
use crate::error::{Result, ensure};
use crate::files::{count, seconds};
use std::path::PathBuf;
use std::time::Duration;

/// What decides the counts.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Run")]
pub(crate) struct RunRequest {
    #[command(flatten)]
    pub levels: NoiseLevels,

    /// End a point at this many word errors [default: 100, unless --max-frames is given]
    #[arg(long, value_name = "E", value_parser = count)]
    pub min_errors: Option<u64>,

    /// End a point at this many frames [default: 1e7, unless --min-errors is given]
    #[arg(long, value_name = "F", value_parser = count)]
    pub max_frames: Option<u64>,

    /// The seed of all randomness
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
}

#[derive(Debug, Clone, Default, clap::Args)]
pub(crate) struct SimRequest {
    /// Save progress here, and resume from it if it exists
    #[arg(long, value_name = "FILE.jsonl")]
    pub checkpoint: Option<PathBuf>,

    /// Run one of N parts, for `dmbp merge`
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,

    /// A folder with the other shards' checkpoints, whose errors then count towards --min-errors
    #[arg(long, value_name = "DIR", requires_all = ["shard", "checkpoint"])]
    pub peers: Option<PathBuf>,

    /// Cut a point short after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,

    #[command(flatten)]
    pub run: RunRequest,
}

impl RunRequest {
    /// The Eb/N0 of each point, in dB.
    pub fn ebn0(&self, design: &Design) -> Result<Vec<f64>> {
        let points = design.ebn0_of(&self.levels.given())?;
        ensure!(!points.is_empty(), "no noise level: give `ebn0` DB, `esn0` DB or `crossover` P");
        Ok(points)
    }

    pub fn plan(&self, shard: Option<Shard>) -> Plan {
        Plan { seed: self.seed, min_errors: self.min_errors, max_frames: self.max_frames, shard }.or_usual_limits()
    }
}

impl SimRequest {
    /// Shows `tell` the points so far as each ends. If it is cancelled, the last is not complete.
    pub fn run(
        &self,
        design: &Design,
        compute: &Compute,
        mut tell: impl FnMut(&[Point]) -> Result<()>,
    ) -> Result<Vec<Point>> {
        let (levels, plan) = (self.run.ebn0(design)?, self.run.plan(self.shard));
        ensure!(plan.error_limit().min(plan.frame_limit()) > 0, "min-errors and max-frames must be at least 1");
        let mut simulation = Simulation::new(design, plan, compute)?;
        if let Some(path) = &self.checkpoint {
            simulation.checkpoint = Some(Checkpoint::open(path, &Point::new(design, levels[0], plan)?)?);
        }
        (simulation.peers, simulation.time_limit) = (self.peers.clone(), self.time_limit);
        let mut points = Vec::new();
        for ebn0_db in levels.into_iter().take_while(|_| !compute.is_cancelled()) {
            points.push(simulation.point(ebn0_db)?);
            tell(&points)?;
        }
        Ok(points)
    }
}
