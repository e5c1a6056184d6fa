//! `dmbp floor`.

use super::compute_args::ComputeArgs;
use super::{Status, console};
use crate::design::DesignRequest;
use crate::error::Result;
use crate::files::{Format, json_lines};
use crate::hw::FailureSet;
use crate::report::{finding_json, finding_text, floor_table};
use crate::study::floor::FloorRequest;
use crate::system::signals;
use crate::system::{check_writable, write_file};
use std::path::PathBuf;

/// Estimate the error floor, and find the sets of bits that cause it
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  dmbp floor --code array:47:4 --channel bsc --max-weight 3\n  \
    dmbp floor --code array:47:4 --channel awgn --ebn0 6:0.5:7 --out floor.jsonl\n  \
    dmbp floor --code array:47:4 --channel flash --reads 3 --shorten 500 --rber 1e-3")]
pub(super) struct Args {
    /// Print a line of JSON for each weight, the last with the curve; or for each Eb/N0; or for each class of sets
    #[arg(long)]
    json: bool,

    /// Also print the absorbing sets, the codewords, the work done and how often the decoder escapes from each class
    #[arg(long, conflicts_with_all = ["json", "sets", "codewords"])]
    details: bool,

    /// Write the curve as JSON lines, for `plot`
    #[arg(long, value_name = "FILE.jsonl")]
    out: Option<PathBuf>,

    /// Write up to 20 failing frames of each weight or Eb/N0 as a vector set
    #[arg(long, value_name = "DIR")]
    save_failures: Option<PathBuf>,

    #[command(flatten)]
    request: FloorRequest,
    #[command(flatten)]
    design: DesignRequest,
    #[command(flatten)]
    compute: ComputeArgs,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let (design, compute) = (console::noted(self.design.resolve()?), &self.compute.compute());
        self.request.check(&design)?;
        let failures = self.save_failures.as_deref().map(|folder| FailureSet::new(&design, folder)).transpose()?;
        self.out.as_deref().map_or(Ok(()), check_writable)?;
        signals::first_cancels(compute);
        match (self.request.estimates(), self.json) {
            (true, true) => console::note(&design),
            (true, false) => console::print(&design)?,
            (false, _) => {}
        }
        let mut held = None;
        let curve = self.request.run(&design, compute, &mut |finding| match self.json {
            true => finding_json(&finding, &design, &mut held).iter().try_for_each(console::print_json),
            false => finding_text(&finding, design.channel, self.details).map_or(Ok(()), console::print),
        })?;
        if self.request.estimates() && !self.json {
            console::print(format_args!("\n{}", floor_table(&curve)))?;
        }
        // A part of a curve never replaces a whole one.
        let may_write = |path: &&PathBuf| !compute.is_cancelled() || !(path.exists() || curve.points.is_empty());
        if let Some(path) = self.out.as_ref().filter(may_write) {
            write_file(path, json_lines(curve.points.iter().map(|(_, point)| Format::FLOOR.tag(point)))?)?;
        }
        if let Some(failures) = failures {
            console::note(failures.write(curve.failures)?);
        }
        Ok(Status::after(compute))
    }
}
