//! `dmbp rtl`.

use super::{Status, console};
use crate::design::DesignId;
use crate::error::Result;
use crate::hw::{Circuit, CoreRequest};
use serde_json::json;
use std::path::PathBuf;

/// Write the RTL of a decoder or an encoder, with its datasheet and its bench
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  dmbp rtl --code array:47:4 --out rtl\n  \
    dmbp rtl --codes wifi --decoder rescue --in-flight 2 --prefix wifi --out rtl\n  \
    dmbp rtl --codes nr --encoder --wrapper axi --out rtl")]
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
        let (circuit, notes) = self.core.resolve()?;
        notes.iter().for_each(console::note);
        crate::hw::write_rtl(&circuit, &self.out)?;
        let (family, top) = (circuit.family(), circuit.options().top());
        if !family.first().early_stop {
            console::note("note: for `no-early-stop`, drive the bit full_run of s_axis_tuser with 1");
        }
        let which = if family.has_choice() { " of code 0" } else { "" };
        let mut record = json!({"design": DesignId::new(family.first())});
        let speed = match &circuit {
            Circuit::Decoder(hardware) => {
                let (cycles, circulants) = (hardware.cycles_per_iteration(0), hardware.circulants(0));
                (record["circulants"], record["cycles_per_iteration"]) = (circulants.into(), cycles.into());
                format!("{cycles} cycles an iteration for {circulants} circulants{which}")
            }
            Circuit::Encoder(encoder) => {
                let cycles = encoder.cycles_per_frame(0);
                record["methods"] = (0..family.members().len()).map(|code| json!(encoder.method(code))).collect();
                record["cycles_per_frame"] = cycles.into();
                format!("it uses {}, and takes {cycles} cycles for a frame{which}", encoder.methods())
            }
        };
        if self.json {
            record["top"] = top.into();
            record["codes"] = family.members().iter().map(|design| design.code().name()).collect();
            record["hardware"] = json!(circuit.options());
            console::print_json(&record)?;
        } else {
            console::print(format_args!("{family}\nwrote {top} to {}: {speed}", self.out.display()))?;
        }
        Ok(Status::Done)
    }
}
