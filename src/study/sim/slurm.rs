//! A run as a Slurm job array, and the merge that follows it.

use super::{Checkpoint, Plan, Point, Shard};
use crate::design::Design;
use crate::error::{Error, Result, ensure};
use crate::files::{Sweep, shell_quote};
use crate::system::Folder;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The scripts of one sharded run, in a folder that all nodes can reach.
pub(crate) struct SlurmJob {
    folder: PathBuf,
}

impl SlurmJob {
    pub fn write(
        folder: &Path,
        program: &Path,
        design: &Design,
        ebn0: &Sweep,
        plan: Plan,
        shards: u32,
        cpus: u32,
    ) -> Result<Self> {
        let absolute = |path: std::io::Result<PathBuf>| path.map_err(|e| Error::in_file(folder, e));
        let folder = absolute(std::path::absolute(folder))?;
        let program = absolute(std::path::absolute(program))?;
        ensure!(
            folder.to_str().and(program.to_str()).is_some(),
            "{}: a Slurm job's paths must be UTF-8",
            folder.display()
        );
        let start = format!("set -eu\ncd {}\nexec {}", shell_quote(folder.display()), shell_quote(program.display()));
        let ebn0_db = ebn0.0[0];
        let ebn0 = ebn0.0.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
        let limits = [("min-errors", plan.min_errors), ("max-frames", plan.max_frames)];
        let limits: String =
            limits.iter().filter_map(|(flag, limit)| Some(format!(" --{flag} {}", (*limit)?))).collect();
        let array = format!(
            "#!/bin/sh\n#SBATCH --job-name=dmbp-sim\n#SBATCH --array=0-{}\n#SBATCH --cpus-per-task={cpus}\n\
             #SBATCH --output=shard-%a.log\n#SBATCH --requeue\n\
             {start} sim --design design.toml --ebn0={ebn0} --seed {}{limits} --threads {cpus} \\\n  \
             --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" --checkpoint \"shard-$SLURM_ARRAY_TASK_ID.jsonl\" --peers .\n",
            shards - 1,
            plan.seed
        );
        let merge = format!(
            "#!/bin/sh\n#SBATCH --job-name=dmbp-merge\n#SBATCH --output=merge.log\n\
             {start} merge shard-*.jsonl --out result.jsonl\n"
        );
        check_earlier_results(&folder, design, ebn0_db, plan, shards)?;
        let mut files = Folder::new(&folder)?;
        files.add("design.toml", design.to_toml()?)?;
        files.add("array.sh", array)?;
        files.add("merge.sh", merge)?;
        files.commit()?;
        Ok(Self { folder })
    }

    /// A warning for an array that a cluster with Slurm's default `MaxArraySize` refuses.
    pub fn size_warning(shards: u32) -> Option<String> {
        const DEFAULT_LIMIT: u32 = 1001;
        (shards > DEFAULT_LIMIT).then(|| {
            format!(
                "the array has {shards} tasks, and Slurm's default limit is {DEFAULT_LIMIT}; \
                 `scontrol show config` gives your cluster's as MaxArraySize"
            )
        })
    }

    /// Submits the array, and the merge to follow it. Returns their job ids.
    pub fn submit(&self, options: &[String]) -> Result<[String; 2]> {
        let array = self.run(sbatch(options), &["array.sh"])?;
        let after = format!("--dependency=afterok:{array}");
        let merge = self.run(sbatch_for_merge(options), &[&after, "--kill-on-invalid-dep=yes", "merge.sh"]);
        let merge = merge
            .map_err(|e| Error::new(format!("{e}; job {array} is submitted, so run merge.sh when it has ended")))?;
        Ok([array, merge])
    }

    fn run(&self, mut sbatch: Command, arguments: &[&str]) -> Result<String> {
        let output = sbatch.args(arguments).current_dir(&self.folder).output();
        let output = output
            .map_err(|e| Error::new(format!("cannot run sbatch: {e}; the scripts are in {}", self.folder.display())))?;
        ensure!(output.status.success(), "sbatch failed: {}", String::from_utf8_lossy(&output.stderr).trim());
        Ok(String::from_utf8_lossy(&output.stdout).trim().split(';').next().unwrap_or_default().to_owned())
    }
}

/// Refuses a folder with a checkpoint that its task, or the merge, would refuse later.
fn check_earlier_results(folder: &Path, design: &Design, ebn0_db: f64, plan: Plan, count: u32) -> Result<()> {
    let start = Point::new(design, ebn0_db, plan)?;
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let Some(index) = name.strip_prefix("shard-").and_then(|name| name.strip_suffix(".jsonl")) else { continue };
        let shard = format!("{index}/{count}").parse::<Shard>().ok();
        let opened = Checkpoint::open(&entry.path(), &Point { plan: Plan { shard, ..plan }, ..start.clone() });
        opened.map_err(|error| error.reworded(|text| text.replace("another file", "another folder")))?;
    }
    Ok(())
}

fn sbatch<'a>(options: impl IntoIterator<Item = &'a String>) -> Command {
    let mut command = Command::new("sbatch");
    command.arg("--parsable").args(options);
    command
}

/// The merge is one job, so it takes the user's options but for those that make an array.
fn sbatch_for_merge(options: &[String]) -> Command {
    let mut kept = Vec::new();
    let mut options = options.iter();
    while let Some(option) = options.next() {
        // Long options may be cut short, and a value may be the next argument.
        let is_long = |name: &str| name.len() >= "--ar".len() && "--array".starts_with(name);
        if option == "-a" || is_long(option) {
            options.next();
        } else if !option.starts_with("-a") && !option.split_once('=').is_some_and(|(name, _)| is_long(name)) {
            kept.push(option);
        }
    }
    let mut command = sbatch(kept);
    command.env_remove("SBATCH_ARRAY_INX");
    command
}
