//! Running outside programs.

use super::leftovers::{Leftover, hold};
use super::signals;
use crate::error::{Error, ErrorKind, Result};
use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// What a program printed, and whether it succeeded.
pub(crate) struct Finished {
    pub ok: bool,
    pub timed_out: bool,
    pub log: String,
}

impl Finished {
    /// The lines of the log that explain a failure: from the first error on, or else the last.
    pub fn excerpt(&self) -> String {
        let lines: Vec<&str> = self.log.lines().collect();
        let first = lines
            .iter()
            .position(|line| line.to_lowercase().contains("error"))
            .unwrap_or(lines.len().saturating_sub(20));
        lines[first..].iter().take(20).map(|line| format!("\n  {line}")).collect()
    }
}

pub(crate) fn scratch_folder() -> Result<Leftover> {
    let made = std::path::absolute(std::env::temp_dir()).and_then(|parent| Leftover::folder_in(&parent, "dmbp-"));
    made.map_err(|e| Error::of_kind(ErrorKind::Io, format!("cannot make a temporary folder: {e}")))
}

/// Runs a program in `folder`, and ends it if it takes longer than `limit`.
pub(crate) fn run(command: &mut Command, folder: &Path, limit: Option<Duration>) -> Result<Finished> {
    let program = command.get_program().to_string_lossy().into_owned();
    let path = folder.join("tool.log");
    let blame = |e: std::io::Error| Error::in_file(&path, e);
    let log = File::create(&path).map_err(blame)?;
    // The tools put the paths of their temporary files into shell lines, where a space would split them.
    command.env("TMPDIR", ".").env_remove("TMP");
    command.current_dir(folder).stdin(Stdio::null()).stdout(log.try_clone().map_err(blame)?).stderr(log);
    // In a group of its own, it can be ended with the compilers that it starts.
    #[cfg(unix)]
    if signals::are_caught() {
        std::os::unix::process::CommandExt::process_group(command, 0);
    }
    let mut leftovers = hold();
    let mut child = command.spawn().map_err(|e| match e.kind() {
        std::io::ErrorKind::NotFound => {
            let package = if program == "vvp" { "iverilog" } else { &program };
            let remedy = format!("install the package {package} with your system's package manager");
            Error::of_kind(ErrorKind::Tool, format!("{program} is not installed or not on the PATH; {remedy}"))
        }
        _ => Error::of_kind(ErrorKind::Tool, format!("cannot run {program}: {e}")),
    })?;
    leftovers.children.push(child.id());
    drop(leftovers);
    let started = Instant::now();
    let mut timed_out = false;
    let status = loop {
        let mut leftovers = hold();
        if let Some(status) = child.try_wait().transpose() {
            leftovers.children.retain(|&id| id != child.id());
            break status.map_err(blame)?;
        } else if limit.is_some_and(|limit| started.elapsed() > limit) {
            signals::end(&mut child);
            timed_out = true;
        }
        drop(leftovers);
        std::thread::sleep(Duration::from_millis(5));
    };
    Ok(Finished {
        ok: status.success(),
        timed_out,
        log: String::from_utf8_lossy(&std::fs::read(&path).map_err(blame)?).into_owned(),
    })
}

/// Runs a program that must succeed.
pub(crate) fn require(command: &mut Command, folder: &Path) -> Result<Finished> {
    let finished = run(command, folder, None)?;
    if !finished.ok {
        let program = command.get_program().display();
        return Err(Error::of_kind(ErrorKind::Tool, format!("{program} failed:{}", finished.excerpt())));
    }
    Ok(finished)
}
