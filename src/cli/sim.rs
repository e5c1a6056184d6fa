//! `dmbp sim`.

use super::compute_args::ComputeArgs;
use super::results::PointOutput;
use super::{Status, console};
use crate::design::DesignRequest;
use crate::error::Result;
use crate::hw::FailureSet;
use crate::report::ending_list;
use crate::study::floor::Endings;
use crate::study::sim::SimRequest;
use crate::system::signals;
use std::path::PathBuf;

/// Measure error rates by Monte Carlo
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dmbp sim --code array:47:4 --ebn0 4:0.25:4.75 --min-errors 100 --out result.jsonl")]
pub(super) struct Args {
    /// Write the first 100 failing frames of each point as a vector set
    #[arg(long, value_name = "DIR")]
    save_failures: Option<PathBuf>,

    /// Afterwards, list the classes of sets that each point's first 2000 failures end in
    #[arg(long, conflicts_with = "csv")]
    classes: bool,

    #[command(flatten)]
    request: SimRequest,
    #[command(flatten)]
    design: DesignRequest,
    #[command(flatten)]
    compute: ComputeArgs,
    #[command(flatten)]
    output: PointOutput,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let (design, compute) = (console::noted(self.design.resolve()?), &self.compute.compute());
        let failures = self.save_failures.as_deref().map(|folder| FailureSet::new(&design, folder)).transpose()?;
        self.output.check()?;
        signals::first_cancels(compute);
        let points = self.request.run(&design, compute, |points| self.output.emit(points))?;
        if let Some(failures) = failures {
            let frames: Vec<_> = points.iter().map(|point| point.failures(&design)).collect::<Result<_>>()?;
            console::note(failures.write(frames.concat())?);
        }
        for point in points.iter().filter(|point| self.classes && point.counts.frame_errors > 0) {
            let (ebn0_db, failing) = (point.ebn0_db, &point.failing_frames);
            let endings = Endings::of_simulation(&design, ebn0_db, point.plan.seed, failing, compute)?;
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
        if compute.is_cancelled() && self.request.checkpoint.is_some() {
            console::note("interrupted; the same command resumes from the checkpoint");
        }
        Ok(Status::after(compute))
    }
}
