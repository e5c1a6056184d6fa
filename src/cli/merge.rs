//! `dmbp merge`.

use super::Status;
use super::results::PointOutput;
use crate::error::Result;
use std::path::PathBuf;

/// Join the shards of a run, or runs with different seeds
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dmbp merge shard-0.jsonl shard-1.jsonl --out result.jsonl")]
pub(super) struct Args {
    /// JSON lines from `dmbp sim`
    #[arg(required = true, value_name = "FILE.jsonl")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    output: PointOutput,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        self.output.emit_all(&crate::study::sim::merge(&self.files)?)?;
        Ok(Status::Done)
    }
}
