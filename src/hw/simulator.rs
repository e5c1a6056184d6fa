//! Building and running a bench under Icarus Verilog or Verilator.

use super::modules::{Module, declarations};
use super::rtl::BENCHES;
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::files::read_text;
use crate::system::tool::{require, run};
use std::collections::BTreeMap;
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
    /// Texts that are compiled in place of some of the sources.
    pub replaced: BTreeMap<PathBuf, String>,
    /// The files of modules, by their names, that are compiled only if no source declares them.
    pub library: BTreeMap<String, PathBuf>,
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
/// The folder with a link for each module of the library.
const LIBRARY: &str = "dmbp-link-library";
/// A text that replaces a source is named as its link, with this ending.
const REPLACED: &str = ".part.sv";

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
    let entries = |folder: &Path| folder.read_dir().into_iter().flatten().flatten();
    for entry in entries(folder).chain(entries(&folder.join(LIBRARY))) {
        let name = entry.path().strip_prefix(folder).unwrap_or(folder).to_string_lossy().into_owned();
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
            command.args(["-g2012", "-o", "bench.vvp", "-s", build.bench, "-Mall=read.txt", "-y", LIBRARY, "-Y.sv"]);
            return command;
        }
        let mut command = Command::new("verilator");
        command.args(["--cc", "--exe", "main.cpp", "--prefix", "Vbench", "--top-module", build.bench]);
        command.args(["--no-MMD", "--no-timing", "-Wno-fatal", "-Wno-lint", "-Wno-style"]);
        command.args(["--x-assign", "unique", "--x-initial", "unique", "--timescale", "1ns/1ns"]);
        command.args(["--unroll-count", "1024", "--assert"]);
        // Verilator looks for modules in the include folders too, so the library goes first. Of two modules with one
        // name it would take either.
        command.args(["-y", LIBRARY, "-Werror-MODDUP"]);
        if build.waves {
            command.args(["--trace", "--trace-max-width", "100000"]);
        }
        command
    }

    /// Compiles in `folder`, which holds the bench's include files. Returns the modules of the files that were read.
    pub(super) fn build(self, folder: &Path, build: &Build) -> Result<Vec<Module>> {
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
        let link = |target: &Path, name: String| {
            let linked = std::path::absolute(target).and_then(|target| link(target, folder.join(&name)));
            linked.map(|()| name).map_err(|e| Error::in_file(target, e))
        };
        for (number, include) in build.includes.iter().enumerate() {
            command.arg(format!("-I{}", link(include, format!("{LINK}{number}-include"))?));
        }
        std::fs::create_dir_all(folder.join(LIBRARY)).map_err(|e| Error::in_file(folder, e))?;
        for (module, file) in &build.library {
            link(file, format!("{LIBRARY}/{module}.sv"))?;
        }
        for (number, source) in build.sources.iter().enumerate() {
            let name = source.file_name().unwrap_or_default().to_string_lossy();
            let name = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '.', "_");
            let mut name = link(source, format!("{LINK}{number}-source-{name}"))?;
            if let Some(text) = build.replaced.get(source) {
                name += REPLACED;
                put(folder, &name, text)?;
            }
            command.arg(name);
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
        self.modules(folder)
    }

    /// The modules in the linked files that the compiler says it has read.
    fn modules(self, folder: &Path) -> Result<Vec<Module>> {
        let list =
            read_text(&folder.join(if self == Self::Icarus { "read.txt" } else { "obj_dir/Vbench__verFiles.dat" }))?;
        // Icarus gives a name a line. Verilator has it in quotes, at the end of a line that begins with S.
        let names =
            list.lines().filter_map(|line| if line.starts_with("S ") { line.rsplit('"').nth(1) } else { Some(line) });
        let mut modules = Vec::new();
        for name in names.filter(|name| name.trim_start_matches("./").starts_with(LINK)) {
            let (text, file) = (read_text(&folder.join(name))?, with_users_paths(folder, name));
            let file = file.trim_end_matches(REPLACED);
            modules.extend(declarations(&text).into_iter().map(|(name, _)| Module { name, file: file.to_owned() }));
        }
        modules.sort();
        modules.dedup();
        Ok(modules)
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
            // The makefile refuses a folder with a space in its path, though all its paths are relative.
            .arg("CURDIR=.")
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
