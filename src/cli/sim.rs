//! `dmbp sim`.

use super::design_args::DesignArgs;
use super::flags::ComputeArgs;
use super::results::{PointOutput, RunArgs, seconds};
use super::{Status, console, failures, interrupt};
use crate::error::Result;
use crate::report::ending_list;
use crate::study::floor::Endings;
use crate::study::sim::{Checkpoint, Point, Shard, Simulation};
use std::path::PathBuf;
use std::time::Duration;

/// Measure error rates by Monte Carlo
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dmbp sim --code array:47:4 --ebn0 4:0.25:4.75 --min-errors 100 --out result.jsonl")]
pub(super) struct Args {
    /// Save progress here, and resume from it if it exists
    #[arg(long, value_name = "FILE.jsonl")]
    checkpoint: Option<PathBuf>,

    /// Run one of N parts, for `dmbp merge`
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    /// A folder with the other shards' checkpoints, whose errors then count towards --min-errors
    #[arg(long, value_name = "DIR", requires_all = ["shard", "checkpoint"])]
    peers: Option<PathBuf>,

    /// Cut a point short after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,

    /// Write the first 100 failing frames of each point as a vector set
    #[arg(long, value_name = "DIR")]
    save_failures: Option<PathBuf>,

    /// Afterwards, list the classes of sets that each point's first 2000 failures end in
    #[arg(long, conflicts_with = "csv")]
    classes: bool,

    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    compute: ComputeArgs,
    #[command(flatten)]
    output: PointOutput,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let compute = &self.compute.compute();
        let (design, plan) = (self.design.resolve()?, self.run.plan(self.shard));
        let starts = self
            .run
            .ebn0(&design)?
            .into_iter()
            .map(|ebn0| Point::new(&design, ebn0, plan))
            .collect::<Result<Vec<_>>>()?;
        failures::check(&design, self.save_failures.as_deref())?;
        self.output.check()?;
        let mut simulation = Simulation::new(&design, plan, compute)?;
        simulation.checkpoint =
            self.checkpoint.as_deref().map(|path| Checkpoint::open(path, &starts[0])).transpose()?;
        (simulation.peers, simulation.time_limit) = (self.peers, self.time_limit);
        interrupt::catch(compute);
        let mut points = Vec::new();
        for start in starts.iter().take_while(|_| !compute.is_cancelled()) {
            points.push(simulation.point(start.ebn0_db)?);
            self.output.emit(&points)?;
        }
        if let Some(folder) = &self.save_failures {
            let frames: Vec<_> = points.iter().map(|point| point.failures(&design)).collect::<Result<_>>()?;
            failures::save(&design, folder, frames.concat())?;
        }
        for point in points.iter().filter(|point| self.classes && point.counts.frame_errors > 0) {
            let (ebn0_db, failing) = (point.ebn0_db, &point.failing_frames);
            let endings = Endings::of_simulation(&design, ebn0_db, plan.seed, failing, compute)?;
            if self.output.is_json() {
                console::print_json(&serde_json::json!({"ebn0_db": ebn0_db, "endings": endings}))?;
            } else {
                console::print(format_args!(
                    "{ebn0_db} dB: {} failures end in {}",
                    failing.len(),
                    ending_list(&endings, 8)
                ))?;
            }
        }
        if compute.is_cancelled() && self.checkpoint.is_some() {
            console::note("interrupted; the same command resumes from the checkpoint");
        }
        Ok(interrupt::status(compute))
    }
}
