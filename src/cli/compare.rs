//! `dmbp compare`.

use super::{Status, console};
use crate::error::Result;
use crate::files::write_file;
use crate::hw::{Dumps, LayoutRequest, VectorSet, compare};
use crate::report::{comparison_junit, comparison_text};
use std::path::PathBuf;

/// Compare the results that your own bench wrote with a vector set
#[derive(clap::Args)]
#[command(
    after_help = "The files have the layout that the set was written with, unless flags change it.\n\nExample:\n  \
    dmbp compare vectors --bits my_bits.txt --iterations my_iterations.txt --junit results.xml"
)]
pub(super) struct Args {
    /// A vector set
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    #[command(flatten)]
    dumps: Dumps,

    /// Write a test case for each frame as JUnit XML
    #[arg(long, value_name = "FILE.xml")]
    junit: Option<PathBuf>,

    /// Print a line of JSON for each frame
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    layout: LayoutRequest,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let compared = VectorSet::read_with_layout(&self.folder)
            .and_then(|(set, stored)| compare(&set, &self.layout.over(stored)?.unwrap_or_default(), &self.dumps));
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
            console::print(comparison_text(&frames, &self.dumps))?;
        }
        Ok(Status::of(frames.iter().all(|frame| frame.differences.is_empty())))
    }
}
