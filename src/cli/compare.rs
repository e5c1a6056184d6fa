//! `dmbp compare`.

use super::{Status, console};
use crate::error::{Error, Result, ensure};
use crate::hw::CompareRequest;
use crate::report::{comparison_junit, comparison_text, found_text, match_flags};
use crate::system::write_file;
use serde_json::json;
use std::path::PathBuf;

/// Compare the results that your own bench wrote with a vector set
#[derive(clap::Args)]
#[command(
    after_help = "The files have the layout that the set was written with, unless flags change it.\n\nExamples:\n  \
    dmbp compare vectors --bits my_bits.txt --iterations my_iterations.txt --junit results.xml\n  \
    dmbp compare vectors --sums my_sums.txt --find-dialect"
)]
pub(super) struct Args {
    /// Search the dialects, roundings and layouts for those that match the final results, and print their flags
    #[arg(long, conflicts_with_all = ["junit", "out", "layer_sums", "layer_messages", "layer_replies"])]
    find_dialect: bool,

    /// Explain this frame, counted from 0 [default: the first that differs]
    #[arg(long, value_name = "N", conflicts_with_all = ["find_dialect", "json"])]
    frame: Option<usize>,

    /// Where a failure leaves its shortest frame as a vector set
    #[arg(long, value_name = "DIR", default_value = "compare-failure")]
    out: PathBuf,

    /// Leave nothing after a failure
    #[arg(long, conflicts_with = "out")]
    no_reproduction: bool,

    /// Write a test case for each frame as JUnit XML
    #[arg(long, value_name = "FILE.xml")]
    junit: Option<PathBuf>,

    /// Print a line of JSON for each frame, or for each dialect that matches
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    request: CompareRequest,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        if self.find_dialect { self.find() } else { self.compare() }
    }

    fn find(self) -> Result<Status> {
        let found = self.request.find_dialect()?;
        if !self.json {
            console::print(found_text(&found))?;
        }
        for each in found.matches.iter().filter(|_| self.json) {
            let mut line = json!(each);
            line["flags"] = json!(match_flags(each));
            console::print_json(&line)?;
        }
        Ok(Status::of(!found.matches.is_empty()))
    }

    fn compare(self) -> Result<Status> {
        let compared = self.request.compare();
        // An error is written too, so that the report of an earlier run never stands for this one.
        if let Some(path) = &self.junit {
            let frames = compared.as_ref().map(|compared| &compared.frames[..]).map_err(Error::clone);
            write_file(
                path,
                console::with_flags(comparison_junit(&self.request.folder.display().to_string(), &frames)),
            )?;
        }
        let compared = compared?;
        let count = compared.frames.len();
        ensure!(self.frame.is_none_or(|frame| frame < count), "`frame` must be below {count}, the frames of the set");
        if self.json {
            compared.frames.iter().try_for_each(console::print_json)?;
        } else {
            console::print(comparison_text(&compared, self.frame))?;
        }
        // A reproduction that is being compared stays as it is.
        let is_the_set =
            self.out.canonicalize().is_ok_and(|out| self.request.folder.canonicalize().is_ok_and(|set| set == out));
        if !self.no_reproduction && !is_the_set {
            match compared.write_shortest(&self.out) {
                Ok(None) => {}
                Ok(Some(frame)) => console::note(format_args!(
                    "frame {frame} is the shortest that fails; it is a set in {}",
                    self.out.display()
                )),
                Err(error) => console::note(format_args!("note: no failing frame was written: {error}")),
            }
        }
        Ok(Status::of(compared.failing().next().is_none()))
    }
}
