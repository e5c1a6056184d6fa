//! Building and running a bench under Icarus Verilog or Verilator.

use super::rtl::BENCHES;
use super::tool::{require, run};
use crate::error::{Error, ErrorKind, Result, ensure};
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
    /// Folders in which a module that no source declares is looked for, in a file of its name.
    pub libraries: Vec<PathBuf>,
    /// Macros, each `NAME` or `NAME=TEXT`.
    pub defines: Vec<String>,
    pub waves: bool,
}

/// Verilator's own library takes longer to compile than a small design, so its objects are kept for later builds.
static RUNTIME: Mutex<Vec<(String, Vec<u8>)>> = Mutex::new(Vec::new());

/// The macros are compiled before all sources. On a command line they would pass through a shell.
const DEFINES: &str = "dmbp_defines.svh";

/// Links to the user's files and folders have names that begin so.
const LINK: &str = "dmbp-link-";

pub(super) fn is_identifier(name: &str) -> bool {
    name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') && name.starts_with(|c: char| !c.is_ascii_digit())
}

/// Refuses a module name that is not a plain identifier, since it becomes part of a bench.
pub(super) fn check_identifier(name: &str) -> Result<()> {
    ensure!(is_identifier(name), "{name:?} is not a Verilog module name");
    Ok(())
}

/// A tool's words, with the user's own paths in place of the links in `folder`.
fn with_users_paths(folder: &Path, text: &str) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let mut text = text.to_owned();
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if let Some(target) = std::fs::read_link(entry.path()).ok().filter(|_| name.starts_with(LINK)) {
            let path = target.strip_prefix(&here).unwrap_or(&target);
            let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
            let path = path.to_string_lossy();
            text = text.replace(&format!("./{name}"), &path).replace(&name, &path);
        }
    }
    text
}

pub(super) fn put(folder: &Path, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
    std::fs::write(folder.join(name), contents).map_err(|e| Error::in_file(&folder.join(name), e))
}

impl Simulator {
    /// The compiler with its options, but with no sources yet.
    fn compiler(self, build: &Build) -> Command {
        if self == Self::Icarus {
            let mut command = Command::new("iverilog");
            command.args(["-g2012", "-o", "bench.vvp", "-s", build.bench]);
            return command;
        }
        let mut command = Command::new("verilator");
        command.args(["--cc", "--exe", "main.cpp", "--prefix", "Vbench", "--top-module", build.bench]);
        command.args(["--no-MMD", "--no-timing", "-Wno-fatal", "-Wno-lint", "-Wno-style"]);
        command.args(["--x-assign", "unique", "--x-initial", "unique", "--timescale", "1ns/1ns"]);
        command.args(["--unroll-count", "1024", "--assert"]);
        if build.waves {
            command.args(["--trace", "--trace-max-width", "100000"]);
        }
        command
    }

    /// Compiles in `folder`, which holds the bench's include files.
    pub(super) fn build(self, folder: &Path, build: &Build) -> Result<()> {
        for (name, text) in BENCHES {
            put(folder, name, text)?;
        }
        let mut command = self.compiler(build);
        let macros = build.defines.iter().map(|define| match define.split_once('=') {
            Some((name, text)) => format!("`define {name} {text}\n"),
            None => format!("`define {define} 1\n"),
        });
        put(folder, DEFINES, macros.collect::<String>())?;
        command.args(["-I.", DEFINES]);
        // Both tools pass paths through a shell or a list of their own, so the user's are reached through links.
        let mut links = 0;
        let mut link = |target: &Path, kind: &str| {
            links += 1;
            let name = format!("{LINK}{links}-{kind}");
            let linked = std::path::absolute(target).and_then(|target| link(target, folder.join(&name)));
            linked.map(|()| name).map_err(|e| Error::in_file(target, e))
        };
        for include in &build.includes {
            command.arg(format!("-I{}", link(include, "include")?));
        }
        for library in &build.libraries {
            command.args(["-y", &link(library, "library")?]);
            if self == Self::Icarus {
                command.arg("-Y.sv");
            }
        }
        for source in &build.sources {
            let name = source.file_name().unwrap_or_default().to_string_lossy();
            command.arg(link(source, &name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '.', "_"))?);
        }
        let compiled = require(command.arg(format!("{}.sv", build.bench)), folder);
        let log = compiled.map_err(|error| error.reworded(|text| with_users_paths(folder, text)))?.log;
        // Icarus only warns of a parameter that the module lacks, and would then test another configuration.
        if let Some(line) = log.lines().find(|line| line.contains("warning: parameter") && line.contains("not found")) {
            return Err(Error::of_kind(
                ErrorKind::Tool,
                format!("iverilog failed:\n  {}", with_users_paths(folder, line)),
            ));
        }
        if self == Self::Verilator {
            compile_model(&folder.join("obj_dir"), build.waves)?;
        }
        Ok(())
    }

    /// Runs what was built. Only a bench that says so, and exits cleanly, has passed.
    pub(super) fn simulate(self, folder: &Path, plusargs: &[String], limit: Option<Duration>) -> Result<Verdict> {
        let (program, options) = match self {
            Self::Icarus => (PathBuf::from("vvp"), ["-n", "bench.vvp"]),
            // Verilator has no X, so registers start with seeded random values instead.
            Self::Verilator => (folder.join("obj_dir/Vbench"), ["+verilator+rand+reset+2", "+verilator+seed+1"]),
        };
        let finished = run(Command::new(program).args(options).args(plusargs), folder, limit)?;
        let said =
            |word: &str| finished.log.lines().find_map(|line| line.split_once(word)).map(|(_, rest)| rest.to_owned());
        Ok(match (said("dmbp_tb: FAIL: "), said("dmbp_tb: PASS: ")) {
            (Some(difference), _) => Verdict::Fail(difference),
            (None, Some(summary)) if finished.ok => Verdict::Pass(summary),
            _ if finished.timed_out => {
                Verdict::Fail("the simulation hangs: it was ended at its --time-limit".to_owned())
            }
            _ => {
                let said = with_users_paths(folder, &finished.excerpt());
                Verdict::Fail(format!("the simulation ended before the bench had passed:{said}"))
            }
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
        std::fs::copy(target, name)?;
        Ok(())
    }
}

fn compile_model(objects: &Path, waves: bool) -> Result<()> {
    let kept = || RUNTIME.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    if !waves {
        for (name, bytes) in kept().iter() {
            put(objects, name, bytes)?;
        }
    }
    // The model is compiled as one file, since reading the headers is most of the work for each.
    let optimization = if waves { "OPT_FAST=-O0" } else { "OPT_FAST=-O1" };
    require(
        Command::new("make")
            .args(["-j2", "-f", "Vbench.mk", optimization, "OPT_GLOBAL=-O1", "VM_PARALLEL_BUILDS=0"])
            .env_remove("MAKEFLAGS"),
        objects,
    )?;
    if waves {
        return Ok(());
    }
    let names = ["verilated.o", "verilated_threads.o"].into_iter();
    let built: Vec<_> =
        names.filter_map(|name| Some((name.to_owned(), std::fs::read(objects.join(name)).ok()?))).collect();
    if !built.is_empty() {
        *kept() = built;
    }
    Ok(())
}
