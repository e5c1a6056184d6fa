//! `dmbp check`.

use super::{Status, console};
use crate::error::{Result, ensure};
use crate::files::share;
use crate::hw::{FrameCheck, Losses, VectorSet};
use crate::report::{check_table, encoder_check, losses_text};
use std::io::IsTerminal;
use std::path::PathBuf;

/// Check a vector set against the core, and compare it with floating point
#[derive(clap::Args)]
#[command(
    after_help = "Only a difference from the core, or --max-lost, gives the exit status 1.\n\nExample:\n  dmbp check vectors --max-lost 0.05"
)]
pub(super) struct Args {
    /// A vector set
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// Leave out the comparison with floating point, which takes most of the time
    #[arg(long)]
    no_float: bool,

    /// Exit with 1 if the core loses more than this share of the noisy frames that unquantized floating point decodes
    #[arg(long, value_name = "SHARE", value_parser = share, allow_negative_numbers = true, conflicts_with = "no_float")]
    max_lost: Option<f64>,

    /// Print a line of JSON for each frame
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let set = VectorSet::read(&self.folder)?;
        let is_encoder = set.family.is_encoder();
        ensure!(!is_encoder || self.max_lost.is_none(), "`max-lost` is for a decoder's set, and this is an encoder's");
        let checks = set.check(!self.no_float)?;
        if self.json {
            checks.iter().try_for_each(console::print_json)?;
        } else {
            let is_brief = std::io::stdout().is_terminal();
            let table = if is_encoder { encoder_check(&checks) } else { check_table(&checks, is_brief) };
            console::print(format_args!("{}\n{table}", set.family))?;
        }
        let losses = Losses::new(checks.iter().filter_map(FrameCheck::unquantized));
        let is_within = self.max_lost.map_or(Ok(true), |share| losses.are_within(share))?;
        let verdict = if is_within { "" } else { ", which is more than --max-lost allows" };
        match (self.no_float || is_encoder, self.json) {
            (true, _) => {}
            (false, true) => console::note(losses_text(losses) + verdict),
            (false, false) => console::print(losses_text(losses) + verdict)?,
        }
        Ok(Status::of(is_within && checks.iter().all(|check| check.difference.is_none())))
    }
}
