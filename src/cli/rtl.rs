//! `dmbp rtl`.

use super::design_args::DesignArgs;
use super::{Status, console};
use crate::design::DesignId;
use crate::error::Result;
use std::path::PathBuf;

/// Write the decoder's RTL for a design, with a file list, a FuseSoC core and the bench
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dmbp rtl --code array:47:4 --out rtl")]
pub(super) struct Args {
    /// The folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    design: DesignArgs,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let design = self.design.resolve()?;
        let (cycles, circulants) =
            (crate::hw::write_rtl(&design, &self.out)?.cycles_per_iteration(), design.code().circulants().len());
        if self.json {
            console::print_json(
                &serde_json::json!({"design": DesignId::new(&design), "circulants": circulants, "cycles_per_iteration": cycles}),
            )?;
        } else {
            let out = self.out.display();
            console::print(format_args!(
                "{design}\nwrote dmbp_decoder to {out}: {cycles} cycles an iteration for {circulants} circulants"
            ))?;
        }
        Ok(Status::Done)
    }
}
