//! Building and running a bench under Icarus Verilog or Verilator.

use super::rtl::BENCHES;
use super::tool::{require, run};
use crate::error::{Error, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::time::Duration;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Simulator {
    Icarus,
    Verilator,
}

/// A bench's last word.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Verdict {
    Pass(String),
    Fail(String),
}

/// What to compile.
#[derive(Debug, Clone, Default)]
pub(super) struct Build {
    /// The bench's module, which is one of [`BENCHES`].
    pub bench: &'static str,
    pub sources: Vec<PathBuf>,
    pub includes: Vec<PathBuf>,
    pub defines: Vec<String>,
    pub waves: bool,
}

/// Verilator's own library takes longer to compile than a small design, so its objects are kept for later builds.
static RUNTIME: Mutex<Vec<(String, Vec<u8>)>> = Mutex::new(Vec::new());

/// Refuses a module name that is not a plain identifier, since it becomes part of a bench.
pub(super) fn check_identifier(name: &str) -> Result<()> {
    let plain =
        name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') && name.starts_with(|c: char| !c.is_ascii_digit());
    ensure!(plain, "{name:?} is not a Verilog module name");
    Ok(())
}

pub(super) fn put(folder: &Path, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
    std::fs::write(folder.join(name), contents).map_err(|e| Error::in_file(&folder.join(name), e))
}

impl Simulator {
    /// Compiles in `folder`, which holds the bench's include files.
    pub(super) fn build(self, folder: &Path, build: &Build) -> Result<()> {
        BENCHES.iter().try_for_each(|(name, text)| put(folder, name, text))?;
        let mut command = Command::new(if self == Self::Icarus { "iverilog" } else { "verilator" });
        match self {
            Self::Icarus => command.args(["-g2012", "-o", "bench.vvp", "-s", build.bench]),
            Self::Verilator => command
                .args([
                    "--cc",
                    "--exe",
                    "main.cpp",
                    "--prefix",
                    "Vbench",
                    "--top-module",
                    build.bench,
                    "--no-MMD",
                    "--no-timing",
                ])
                .args([
                    "-Wno-fatal",
                    "-Wno-lint",
                    "-Wno-style",
                    "--x-assign",
                    "unique",
                    "--x-initial",
                    "unique",
                    "--timescale",
                    "1ns/1ns",
                ])
                .args(["--unroll-count", "1024", "--assert"])
                .args(if build.waves { &["--trace", "--trace-max-width", "100000"][..] } else { &[] }),
        };
        command.arg("-I.").args(build.defines.iter().map(|define| format!("-D{define}")));
        // Both tools pass paths through a shell or a list of their own, so the user's are reached through links.
        let link = |name: String, target: &Path| {
            let linked = std::path::absolute(target).and_then(|target| link(target, folder.join(&name)));
            linked.map(|()| name).map_err(|e| Error::in_file(target, e))
        };
        for (i, include) in build.includes.iter().enumerate() {
            command.arg(format!("-I{}", link(format!("include-{i}"), include)?));
        }
        for (i, source) in build.sources.iter().enumerate() {
            let name = source
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .replace(|c: char| !c.is_ascii_alphanumeric() && c != '.', "_");
            command.arg(link(format!("{i}-{name}"), source)?);
        }
        require(command.arg(format!("{}.sv", build.bench)), folder)?;
        if self == Self::Verilator {
            compile_model(&folder.join("obj_dir"), build.waves)?;
        }
        Ok(())
    }

    /// Runs what was built. Only a bench that says so, and exits cleanly, has passed.
    pub(super) fn simulate(self, folder: &Path, plusargs: &[String], limit: Option<Duration>) -> Result<Verdict> {
        let mut command = Command::new(if self == Self::Icarus { "vvp".into() } else { folder.join("obj_dir/Vbench") });
        // Verilator has no X, so registers start with seeded random values instead.
        command.args(if self == Self::Icarus {
            ["-n", "bench.vvp"]
        } else {
            ["+verilator+rand+reset+2", "+verilator+seed+1"]
        });
        let finished = run(command.args(plusargs), folder, limit)?;
        let said =
            |word: &str| finished.log.lines().find_map(|line| line.split_once(word)).map(|(_, rest)| rest.to_owned());
        Ok(match (said("dmbp_tb: FAIL: "), said("dmbp_tb: PASS: ")) {
            (Some(difference), _) => Verdict::Fail(difference),
            (None, Some(summary)) if finished.ok => Verdict::Pass(summary),
            _ if finished.timed_out => {
                Verdict::Fail("the simulation hangs: it was ended at its --time-limit".to_owned())
            }
            _ => Verdict::Fail(format!("the simulation ended before the bench had passed:{}", finished.excerpt())),
        })
    }
}

#[cfg(unix)]
use std::os::unix::fs::symlink as link;

#[cfg(not(unix))]
fn link(target: PathBuf, name: PathBuf) -> std::io::Result<()> {
    if target.is_dir() {
        std::os::windows::fs::symlink_dir(target, name)
    } else {
        std::fs::copy(target, name).map(drop)
    }
}

fn compile_model(objects: &Path, waves: bool) -> Result<()> {
    let kept = || RUNTIME.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    if !waves {
        kept().iter().try_for_each(|(name, bytes)| put(objects, name, bytes))?;
    }
    // The model is compiled as one file, since reading the headers is most of the work for each.
    let optimization = if waves { "OPT_FAST=-O0" } else { "OPT_FAST=-O1" };
    require(
        Command::new("make")
            .args(["-j2", "-f", "Vbench.mk", optimization, "OPT_GLOBAL=-O1", "VM_PARALLEL_BUILDS=0"])
            .env_remove("MAKEFLAGS"),
        objects,
    )?;
    let names = ["verilated.o", "verilated_threads.o"].into_iter().filter(|_| !waves);
    let built: Vec<_> =
        names.filter_map(|name| Some((name.to_owned(), std::fs::read(objects.join(name)).ok()?))).collect();
    if !built.is_empty() {
        *kept() = built;
    }
    Ok(())
}
