//! `dmbp slurm`.

use super::{Status, console};
use crate::design::DesignRequest;
use crate::error::Result;
use crate::files::Sweep;
use crate::study::sim::{RunRequest, SlurmJob};
use std::path::{Path, PathBuf};

/// Submit a simulation to Slurm as a job array, and its merge
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  dmbp slurm --code array:47:4 --ebn0 5.5 --min-errors 100 --shards 64 --out job --sbatch=--time=2:00:00"
)]
pub(super) struct Args {
    /// The job's folder, which all nodes must share; the result arrives in its result.jsonl
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Tasks in the array
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    shards: u32,

    /// Cores for each task
    #[arg(long, value_name = "T", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=4096))]
    threads: u32,

    /// An option for sbatch; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<String>,

    /// Write the scripts and submit nothing
    #[arg(long)]
    dry_run: bool,

    #[command(flatten)]
    run: RunRequest,
    #[command(flatten)]
    design: DesignRequest,
}

impl Args {
    /// `program` is what the jobs run.
    pub fn run(self, program: &Path) -> Result<Status> {
        let design = console::noted(self.design.resolve()?);
        let ebn0 = Sweep(self.run.ebn0(&design)?);
        let job = SlurmJob::write(&self.out, program, &design, &ebn0, self.run.plan(None), self.shards, self.threads)?;
        console::print(format_args!("{design}\nwrote array.sh and merge.sh to {}", self.out.display()))?;
        if let Some(warning) = SlurmJob::size_warning(self.shards) {
            console::note(format_args!("warning: {warning}"));
        }
        if !self.dry_run {
            let [array, merge] = job.submit(&self.sbatch)?;
            console::print(format_args!("submitted the array as job {array} and the merge as job {merge}"))?;
        }
        Ok(Status::Done)
    }
}
