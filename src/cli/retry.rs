//! `dmbp retry`.

use super::compute_args::ComputeArgs;
use super::results::PointOutput;
use super::{Status, console};
use crate::design::DesignRequest;
use crate::error::Result;
use std::path::PathBuf;

/// Measure more stages or iterations by decoding only the frames that failed in a result
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dmbp sim --code array:47:4 --decoder sum-product --ebn0 4.7 --out bp.jsonl\n  \
    dmbp retry bp.jsonl --code array:47:4 --decoder sum-product+dmbp --max-iter 200")]
pub(super) struct Args {
    /// JSON lines from `dmbp sim`
    #[arg(value_name = "FILE.jsonl")]
    file: PathBuf,

    #[command(flatten)]
    design: DesignRequest,
    #[command(flatten)]
    compute: ComputeArgs,
    #[command(flatten)]
    output: PointOutput,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        self.output.check()?;
        self.output.emit_all(&crate::study::sim::retry(
            &self.file,
            &console::noted(self.design.resolve()?),
            &self.compute.compute(),
        )?)?;
        Ok(Status::Done)
    }
}
