//! `dmbp vectors`.

use super::{Status, console};
use crate::design::{DesignId, FamilyRequest};
use crate::error::Result;
use crate::hw::{VectorsRequest, Written};
use std::path::PathBuf;

/// Write golden vectors
#[derive(clap::Args)]
#[command(
    after_help = "The noisy frames take the noise levels in turn. With none, they lie around the waterfall.\n\nExample:\n  dmbp vectors --code array:47:4 --frames 8 --seed 1 --out vectors"
)]
pub(super) struct Args {
    /// The folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    request: VectorsRequest,
    #[command(flatten)]
    design: FamilyRequest,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let (family, cuts) = self.request.resolve(&self.design)?;
        let design = &console::noted(family.first().clone());
        self.design.idle_in_encoder().filter(|_| family.is_encoder()).iter().for_each(console::note);
        let Written { frames, notes, coverage } = self.request.write(&family, &cuts, &self.out)?;
        notes.iter().for_each(console::note);
        if self.json {
            let mut record =
                serde_json::json!({"design": DesignId::new(design), "frames": frames, "coverage": coverage});
            if family.has_choice() {
                record["codes"] = family.members().iter().map(|design| design.code().name()).collect();
            }
            console::print_json(&record)?;
        } else {
            console::print(format_args!("{family}\nwrote {frames} frames to {}", self.out.display()))?;
            coverage.iter().try_for_each(console::print)?;
        }
        Ok(Status::Done)
    }
}
