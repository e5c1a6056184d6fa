//! `dmbp tune`.

use super::compute_args::ComputeArgs;
use super::{Status, console};
use crate::design::FamilyRequest;
use crate::error::Result;
use crate::report::{tune_json, tune_text, tuned_file};
use crate::study::tune::TuneRequest;
use crate::system::signals;
use crate::system::{check_writable, write_file};
use std::path::PathBuf;

/// Choose the best design for a code, a link and an iteration limit, by simulation
#[derive(clap::Args)]
#[command(
    after_help = "A design flag that is given is kept. The decoder is rescue unless given, or min-sum where a second \
    phase would not pay.\n\nExamples:\n  dmbp tune --code wifi:648:1/2 --max-iter 10 --out design.toml\n  \
    dmbp tune --codes wifi --check-rule min --msg-bits 5 --out wifi.toml"
)]
pub(super) struct Args {
    /// The design file to write
    #[arg(long, value_name = "FILE.toml")]
    out: PathBuf,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    request: TuneRequest,
    #[command(flatten)]
    design: FamilyRequest,
    #[command(flatten)]
    compute: ComputeArgs,
}

impl Args {
    /// `command` is the command line as it was typed.
    pub fn run(self, command: &str) -> Result<Status> {
        check_writable(&self.out)?;
        let compute = self.compute.with_journal(self.request.time_limit);
        signals::first_cancels(&compute);
        let tuned = match self.request.run(&self.design, &compute) {
            Err(_) if compute.is_cancelled() => return Ok(Status::Interrupted),
            tuned => tuned?,
        };
        tuned.notes.iter().for_each(console::note);
        write_file(&self.out, tuned_file(&tuned, command)?)?;
        console::print(if self.json { tune_json(&tuned)? } else { tune_text(&tuned) })?;
        console::note(format_args!("wrote {}", self.out.display()));
        Ok(Status::Done)
    }
}
