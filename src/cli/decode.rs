//! `dmbp decode`.

use super::compute_args::ComputeArgs;
use super::decode_output::OutputArgs;
use super::{Status, console};
use crate::decode::{DecodeRequest, Served};
use crate::design::DesignRequest;
use crate::design::Stage;
use crate::error::Result;

/// Decode a file of LLRs
#[derive(clap::Args)]
#[command(after_help = "A positive LLR means bit 0.\n\nExample:\n  dmbp decode --code array:47:4 frames.npy --json")]
pub(super) struct Args {
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    request: DecodeRequest,
    #[command(flatten)]
    design: DesignRequest,
    #[command(flatten)]
    compute: ComputeArgs,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let design = console::noted(self.design.resolve()?);
        let mut printer = self.output.printer(&design)?;
        console::note(if design.any(Stage::is_fixed_point) && !design.scales_llrs() {
            format!("{design}, llr-scale {}", design.llr_scale)
        } else {
            design.to_string()
        });
        let print = move |frames: Served<'_>| printer.print(frames);
        self.request
            .run(&design, &self.compute.compute(), self.output.shows_sums(), print)?
            .iter()
            .for_each(console::note);
        Ok(Status::Done)
    }
}
