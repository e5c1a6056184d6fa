//! `dmbp rtl`.

use super::{Status, console};
use crate::design::DesignId;
use crate::error::Result;
use crate::hw::CoreRequest;
use std::path::PathBuf;

/// Write the decoder's RTL for a design, with a file list, a FuseSoC core and the bench
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  dmbp rtl --code array:47:4 --out rtl\n  \
    dmbp rtl --codes wifi --decoder rescue --in-flight 2 --prefix wifi --out rtl")]
pub(super) struct Args {
    /// The folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    core: CoreRequest,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let hardware = self.core.resolve()?;
        hardware.notes().iter().for_each(console::note);
        crate::hw::write_rtl(&hardware, &self.out)?;
        let family = &hardware.family;
        if !family.first().early_stop {
            console::note("note: for `no-early-stop`, drive the bit full_run of s_axis_tuser with 1");
        }
        let cycles = hardware.cycles_per_iteration(0);
        let circulants = hardware.circulants(0);
        let top = format!("{}_decoder", hardware.options.prefix());
        if self.json {
            let codes: Vec<&str> = family.members().iter().map(|design| design.code().name()).collect();
            console::print_json(&serde_json::json!({
                "design": DesignId::new(family.first()),
                "circulants": circulants,
                "cycles_per_iteration": cycles,
                "top": top,
                "codes": codes,
                "hardware": hardware.options,
            }))?;
        } else {
            let (out, which) = (self.out.display(), if family.has_choice() { " of code 0" } else { "" });
            console::print(format_args!(
                "{family}\nwrote {top} to {out}: {cycles} cycles an iteration for {circulants} circulants{which}"
            ))?;
        }
        Ok(Status::Done)
    }
}
