//! Finding the sources of RTL that the user brings.

use crate::design::Design;
use crate::error::{Error, Result, ensure};
use crate::files::read_text;
use crate::hw::Schedule;
use crate::hw::rtl::{BENCHES, FILE_LIST, PACKAGE, TOP, sources};
use crate::hw::simulator::check_identifier;
use std::path::{Path, PathBuf};

#[derive(Debug, Clone)]
pub(crate) struct UserRtl {
    pub sources: Vec<PathBuf>,
    pub includes: Vec<PathBuf>,
    pub top: String,
    /// Whether the sources mention the trace ports.
    pub has_trace: bool,
}

impl UserRtl {
    /// The sources of `folder`, then those in `more`. Each source's own folder is searched for include files.
    pub fn find(folder: Option<&Path>, more: &[PathBuf], includes: &[PathBuf], top: Option<&str>) -> Result<Self> {
        let top = top.unwrap_or(TOP).to_owned();
        check_identifier(&top)?;
        let mut sources = folder.map(sources_in).transpose()?.unwrap_or_default();
        sources.extend_from_slice(more);
        let texts: Vec<String> = sources.iter().map(|path| read_text(path)).collect::<Result<_>>()?;
        let declares = |text: &String| words(text).collect::<Vec<_>>().windows(2).any(|pair| pair == ["module", &*top]);
        ensure!(texts.iter().any(declares), "no source declares the module {top}; name yours with --top");
        let mut includes = includes.to_vec();
        includes.iter().try_for_each(|path| path.read_dir().map(drop).map_err(|e| Error::in_file(path, e)))?;
        for parent in sources.iter().map(|path| Path::new(".").join(path.parent().unwrap_or(Path::new("")))) {
            if !includes.contains(&parent) {
                includes.push(parent);
            }
        }
        let has_trace =
            texts.iter().filter(|text| declares(text)).any(|text| words(text).any(|word| word == "trace_layer_done_o"));
        Ok(Self { sources, includes, top, has_trace })
    }

    /// Whether its sources hold a generated package that is not this design's.
    pub(super) fn is_for_another(&self, design: &Design) -> bool {
        let theirs = self.sources.iter().find(|path| path.ends_with(PACKAGE)).and_then(|path| read_text(path).ok());
        let ours = || Some(sources(design, &Schedule::new(&design.code).ok()?).swap_remove(0).1);
        theirs.is_some_and(|theirs| ours().is_some_and(|ours| !words(&ours).eq(words(&theirs))))
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The files of the folder's list, or else all its Verilog files with packages first.
fn sources_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let list = folder.join(FILE_LIST);
    if list.exists() {
        let text = read_text(&list)?;
        let lines = (1..)
            .zip(text.lines().map(str::trim))
            .filter(|(_, line)| !line.is_empty() && !line.starts_with('#') && !line.starts_with("//"));
        let source = |(line, name): (usize, &str)| match folder.join(name) {
            path if path.is_file() => Ok(path),
            _ => Err(Error::at_line(
                &list,
                line,
                format!("{name:?} is not a file; the list takes one path a line and no options"),
            )),
        };
        return lines.map(source).collect();
    }
    let entries = folder.read_dir().map_err(|e| Error::in_file(folder, e))?.flatten().map(|entry| entry.path());
    let is_source = |path: &PathBuf| {
        path.extension().is_some_and(|e| e == "sv" || e == "v") && !BENCHES.iter().any(|bench| path.ends_with(bench.0))
    };
    let mut sources = Vec::new();
    for path in entries.filter(is_source) {
        // Declarations go before modules, and a package that refers to another after those that do not.
        let text = read_text(&path)?;
        let has = |keyword| words(&text).any(|word| word == keyword);
        sources.push(((!has("endpackage"), has("endmodule")), text.contains("::"), path));
    }
    sources.sort();
    Ok(sources.into_iter().map(|source| source.2).collect())
}
