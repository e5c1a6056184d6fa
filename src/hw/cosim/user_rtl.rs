//! Finding the sources of RTL that the user brings.

mod file_list;
mod library;

use crate::design::HardwareOptions;
use crate::error::{Error, Result, ensure};
use crate::files::read_text;
use crate::hw::modules::{declarations, words};
use crate::hw::rtl::{BENCHES, FILE_LIST, TOP};
use crate::hw::simulator::{Build, check_identifier, is_identifier};
use file_list::FileList;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Debug, Clone)]
pub(crate) struct UserRtl {
    pub sources: Vec<PathBuf>,
    pub includes: Vec<PathBuf>,
    replaced: BTreeMap<PathBuf, String>,
    library: BTreeMap<String, PathBuf>,
    defines: Vec<String>,
    /// The top's parameters, each as `.NAME(VALUE)`.
    parameters: Vec<String>,
    pub top: String,
    /// Whether the sources mention the trace ports.
    pub has_trace: bool,
    /// Whether a list has `-v` or `-y`, so that it is not plain which file a module comes from.
    pub has_library: bool,
}

/// What the user says of their RTL.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Your RTL")]
pub(crate) struct RtlSources {
    /// A folder of RTL: the files of its files.f, or else all its .v and .sv files [default: ours]
    #[arg(long = "rtl", value_name = "DIR")]
    pub folder: Option<PathBuf>,

    /// A file list as simulators take it, with +incdir+, +define+, -f, -F and $VARIABLES; may be repeated
    #[arg(short = 'f', long = "file-list", value_name = "FILE.f")]
    pub lists: Vec<PathBuf>,

    /// A source file; may be repeated
    #[arg(long = "source", value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// A folder of include files; may be repeated
    #[arg(long = "include", value_name = "DIR")]
    pub includes: Vec<PathBuf>,

    /// A macro; may be repeated
    #[arg(long = "define", value_name = "NAME[=TEXT]")]
    pub defines: Vec<String>,

    /// A parameter of the module to test: a Verilog number, or else a string; may be repeated
    #[arg(long = "parameter", value_name = "NAME=VALUE")]
    pub parameters: Vec<String>,

    /// The module to test [default: the name of ours]
    #[arg(long, value_name = "MODULE")]
    pub top: Option<String>,
}

impl RtlSources {
    /// The user's RTL, if any is named. `ours` is the name of our own module.
    pub fn find(&self, ours: &str) -> Result<Option<UserRtl>> {
        if self.folder.is_none() && self.files.is_empty() && self.lists.is_empty() {
            ensure!(
                self.top.is_none() && self.includes.is_empty() && self.defines.is_empty() && self.parameters.is_empty(),
                "`top`, `include`, `define` and `parameter` need `rtl`, `source` or `file-list`"
            );
            return Ok(None);
        }
        UserRtl::find(&Self { top: Some(self.top.as_deref().unwrap_or(ours).to_owned()), ..self.clone() }).map(Some)
    }
}

impl UserRtl {
    /// The sources of the folder, of the lists, and then the single files. Each source's own folder and each
    /// library's is searched for include files, after those that are named.
    pub fn find(given: &RtlSources) -> Result<Self> {
        let top = given.top.as_deref().unwrap_or(TOP).to_owned();
        check_identifier(&top)?;
        let mut list = FileList::default();
        match &given.folder {
            Some(folder) if folder.join(FILE_LIST).exists() => list.read(&folder.join(FILE_LIST), folder)?,
            Some(folder) => list.sources = sources_in(folder)?,
            None => {}
        }
        for path in &given.lists {
            list.read(path, Path::new(""))?;
        }
        for path in &given.files {
            list.add_source(path.clone());
        }
        for define in &given.defines {
            list.define(define)?;
        }
        let (replaced, library) = (list.trimmed_library_files()?, list.library()?);
        let has_library = !list.library_files.is_empty() || !list.libraries.is_empty();
        let FileList { sources, includes, libraries, defines, .. } = list;

        let text_of = |path: &PathBuf| replaced.get(path).cloned().map_or_else(|| read_text(path), Ok);
        let texts: Vec<String> = sources.iter().chain(library.get(&top)).map(text_of).collect::<Result<_>>()?;
        let text = texts.iter().find(|text| declarations(text).iter().any(|(name, _)| *name == top));
        let text =
            text.ok_or_else(|| Error::new(format!("no source declares the module {top}; name yours with `top`")))?;
        let has_trace = words(text).iter().any(|word| word.1 == "trace_layer_done_o");

        let mut includes = [&given.includes[..], &includes].concat();
        for path in &includes {
            path.read_dir().map_err(|e| Error::in_file(path, e))?;
        }
        for parent in
            sources.iter().map(|path| Path::new(".").join(path.parent().unwrap_or(Path::new("")))).chain(libraries)
        {
            if !includes.contains(&parent) {
                includes.push(parent);
            }
        }
        let parameters = given.parameters.iter().map(|text| parameter(text)).collect::<Result<_>>()?;
        Ok(Self { sources, includes, replaced, library, defines, parameters, top, has_trace, has_library })
    }

    /// Gives a build these sources, with their folders and macros.
    pub(in crate::hw) fn add_to(&self, build: &mut Build) {
        build.sources.extend_from_slice(&self.sources);
        build.includes.extend_from_slice(&self.includes);
        build.replaced.clone_from(&self.replaced);
        build.library.clone_from(&self.library);
        build.defines.extend_from_slice(&self.defines);
    }

    /// The text of the generated package, if the sources have one.
    pub(in crate::hw) fn package(&self, options: &HardwareOptions) -> Option<String> {
        let name = options.prefixed("dmbp_pkg.sv");
        read_text(self.sources.iter().find(|path| path.ends_with(&name))?).ok()
    }

    /// The top as a bench instantiates it: its name, and its parameters if it is given any.
    pub(in crate::hw) fn instance(&self) -> String {
        if self.parameters.is_empty() {
            self.top.clone()
        } else {
            format!("{} #({})", self.top, self.parameters.join(", "))
        }
    }
}

/// `NAME=VALUE` as a parameter's override. A value that is not a number becomes a string, so it cannot be code.
fn parameter(text: &str) -> Result<String> {
    let (name, value) = text.split_once('=').unwrap_or((text, ""));
    ensure!(is_identifier(name) && !value.is_empty(), "the parameter {text:?} is not NAME=VALUE");
    let only = |text: &str, allowed: &str| !text.is_empty() && text.chars().all(|c| allowed.contains(c));
    let unsigned = value.strip_prefix('-').unwrap_or(value).to_ascii_lowercase();
    let is_number = match unsigned.split_once('\'') {
        Some((size, digits)) => (size.is_empty() || only(size, "0123456789")) && only(digits, "0123456789abcdefhosxz_"),
        None => unsigned.starts_with(|c: char| c.is_ascii_digit()) && unsigned.replace('_', "").parse::<f64>().is_ok(),
    };
    if is_number {
        return Ok(format!(".{name}({value})"));
    }
    let value = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(value);
    // Octal escapes keep quotes, comments and macros from meaning anything.
    let escape = |byte: u8| match byte {
        b' ' | b'.' | b'_' | b'-' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    Ok(format!(".{name}(\"{}\")", value.bytes().map(escape).collect::<String>()))
}

/// All Verilog files of a folder, with packages first.
fn sources_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().map_err(|e| Error::in_file(folder, e))?.flatten().map(|entry| entry.path());
    let is_source = |path: &PathBuf| {
        path.extension().is_some_and(|e| e == "sv" || e == "v") && !BENCHES.iter().any(|bench| path.ends_with(bench.0))
    };
    let mut sources = Vec::new();
    for path in entries.filter(is_source) {
        // Declarations go before modules, and a package that refers to another after those that do not.
        let text = read_text(&path)?;
        let has = |keyword| words(&text).iter().any(|word| word.1 == keyword);
        sources.push(((!has("endpackage"), has("endmodule")), text.contains("::"), path));
    }
    sources.sort();
    Ok(sources.into_iter().map(|source| source.2).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parameter_is_a_number_or_a_string() {
        for (given, written) in [
            ("N=8", ".N(8)"),
            ("N=-8'sh7F", ".N(-8'sh7F)"),
            ("GAIN=1.5e3", ".GAIN(1.5e3)"),
            ("FILE=\"a b.hex\"", ".FILE(\"a b.hex\")"),
            ("N=1), .M(`X\"", ".N(\"1\\051\\054 .M\\050\\140X\\042\")"),
        ] {
            assert_eq!(parameter(given).unwrap(), written);
        }
        assert!(["N", "N=", "1N=2", "a.b=1"].iter().all(|text| parameter(text).is_err()));
    }
}
