//! `dmbp diff`.

use super::{Status, console};
use crate::error::Result;
use crate::hw::{DiffOptions, diff};
use std::path::PathBuf;

/// Compare two VCD or FST files by clock cycle
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dmbp diff model.vcd rtl.vcd")]
pub(super) struct Args {
    /// The expected waveform; an x in it matches anything
    #[arg(value_name = "FIRST")]
    first: PathBuf,

    /// The waveform under test
    #[arg(value_name = "SECOND")]
    second: PathBuf,

    #[command(flatten)]
    options: DiffOptions,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let comparison = diff(&self.first, &self.second, &self.options)?;
        if self.json {
            console::print_json(&comparison)?;
        } else {
            console::print(crate::report::diff_text(&comparison))?;
        }
        Ok(Status::of(comparison.equal))
    }
}
