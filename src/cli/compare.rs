//! `dmbp compare`.

use super::layout_args::LayoutArgs;
use super::{Status, console};
use crate::error::{Result, ensure};
use crate::files::write_file;
use crate::hw::{Dumps, VectorSet, compare};
use crate::report::{comparison_junit, comparison_text};
use std::path::PathBuf;

/// Compare the results that your own bench wrote with a vector set
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("dumps").required(true).multiple(true))]
#[command(
    after_help = "The files have the layout that the set was written with, unless flags change it.\n\nExample:\n  \
    dmbp compare vectors --bits my_bits.txt --iterations my_iterations.txt --junit results.xml"
)]
pub(super) struct Args {
    /// A vector set
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// The decoded bits of all frames
    #[arg(long, value_name = "FILE", group = "dumps")]
    bits: Option<PathBuf>,

    /// Their final sums
    #[arg(long, value_name = "FILE", group = "dumps")]
    sums: Option<PathBuf>,

    /// The iterations of each frame
    #[arg(long, value_name = "FILE", group = "dumps")]
    iterations: Option<PathBuf>,

    /// For each frame, 1 if every check holds and otherwise 0
    #[arg(long, value_name = "FILE", group = "dumps")]
    success: Option<PathBuf>,

    /// Write a test case for each frame as JUnit XML
    #[arg(long, value_name = "FILE.xml")]
    junit: Option<PathBuf>,

    /// Print a line of JSON for each frame
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    layout: LayoutArgs,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let Self { bits, sums, iterations, success, .. } = self;
        let dumps = Dumps { bits, sums, iterations, success };
        if let Some(report) = self.junit.as_ref().and_then(|path| path.canonicalize().ok()) {
            let is_a_dump = dumps.named().any(|(_, dump)| dump.canonicalize().is_ok_and(|dump| dump == report));
            ensure!(!is_a_dump, "{}: the command also reads this file; write to another", report.display());
        }
        let compared = VectorSet::read_with_layout(&self.folder).and_then(|(set, stored)| {
            let layout = stored.map(|stored| self.layout.over(stored)).or(self.layout.layout());
            compare(&set, &layout.unwrap_or_default(), &dumps)
        });
        // An error is written too, so that the report of an earlier run never stands for this one.
        if let Some(path) = &self.junit {
            write_file(path, comparison_junit(&self.folder.display().to_string(), &compared))?;
        }
        let frames = compared?;
        if self.json {
            for frame in &frames {
                console::print_json(frame)?;
            }
        } else {
            console::print(comparison_text(&frames, &dumps))?;
        }
        Ok(Status::of(frames.iter().all(|frame| frame.differences.is_empty())))
    }
}
