//! `dmbp check`.

use super::{Status, console};
use crate::error::Result;
use crate::hw::VectorSet;
use std::path::PathBuf;

/// Check a vector set against the core, and compare it with floating point
#[derive(clap::Args)]
#[command(after_help = "Only a difference from the core gives the exit status 1.\n\nExample:\n  dmbp check vectors")]
pub(super) struct Args {
    /// A vector set
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// Leave out the comparison with floating point, which takes most of the time
    #[arg(long)]
    no_float: bool,

    /// Print a line of JSON for each frame
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let set = VectorSet::read(&self.folder)?;
        let checks = set.check(!self.no_float)?;
        if self.json {
            checks.iter().try_for_each(console::print_json)?;
        } else {
            console::print(format_args!("{}\n{}", set.family, crate::report::check_table(&checks)))?;
        }
        Ok(Status::of(checks.iter().all(|check| check.difference.is_none())))
    }
}
