//! The folder that `dmbp rtl` writes.

use super::datasheet::Datasheet;
use super::{BENCH_CORE, BENCHES, FILE_LIST, Template, bench_core, constants, sources};
use crate::design::{CORE_FILE, DesignFamily};
use crate::error::Result;
use crate::files::read_text;
use crate::hw::Circuit;
use crate::hw::vectors::sample;
use crate::system::Folder;
use crate::system::tool::scratch_folder;
use std::path::Path;

/// The files of a few frames, for FuseSoC's simulation, begin so.
const SAMPLE: &str = "dmbp_sample_";

/// Writes a core with its file list, its design, its datasheet, its FuseSoC core and its bench.
pub(crate) fn write_rtl(circuit: &Circuit, path: &Path) -> Result<()> {
    let (mut folder, options) = (Folder::new(path)?, circuit.options());
    let files = sources(circuit);
    for (name, text) in &files {
        folder.add(name, text)?;
        folder.add(FILE_LIST, format!("{name}\n"))?;
    }
    // What an earlier core of another kind has left.
    let names = path.read_dir().into_iter().flatten().flatten().flat_map(|entry| entry.file_name().into_string());
    let earlier = read_text(&path.join(FILE_LIST)).unwrap_or_default();
    let is_source =
        |name: &str| name.starts_with(&options.prefixed("dmbp_")) && earlier.lines().any(|line| line == name);
    names
        .filter(|name| is_source(name) || name.starts_with(&options.prefixed(SAMPLE)))
        .for_each(|name| folder.retire(&name));

    let core = bench_core(circuit);
    let benches = BENCHES.iter().copied().filter(|bench| bench.0 != "dmbp_block_tb.sv").chain([(BENCH_CORE, &*core)]);
    let mut includes = String::new();
    for (name, text) in benches.map(|(name, text)| (options.prefixed(name), options.prefixed(text))) {
        folder.add(&name, text)?;
        includes.extend(name.ends_with(".svh").then(|| format!("      - {name}: {{is_include_file: true}}\n")));
    }

    let entries = circuit.family().entries(options)?;
    let sheet = Datasheet::new(circuit, &entries)?;
    folder.add(&options.prefixed(CORE_FILE), DesignFamily::to_toml(&entries)?)?;
    folder.add(&options.prefixed("dmbp_datasheet.md"), sheet.text())?;
    for (name, text) in constants::files(&sheet) {
        folder.add(&options.prefixed(name), text)?;
    }
    options.add_to(&mut folder)?;

    let (set, mut vectors) = (circuit.as_it_takes(&sample(circuit.family())?)?, String::new());
    let (sample, scratch) = (options.prefixed(SAMPLE), scratch_folder()?);
    set.write(scratch.path(), false)?;
    for name in set.bench_files() {
        // With its own ending, a pattern for the sources or for a set's files would take it.
        let copy = format!("{sample}{}.txt", name.replace('.', "_"));
        folder.add(&copy, read_text(&scratch.path().join(name))?)?;
        vectors += &format!("      - {copy}: {{file_type: user, copyto: {name}}}\n");
    }
    let listed: String = files.iter().map(|file| format!("      - {}\n", file.0)).collect();
    let values: [(&str, &dyn std::fmt::Display); 7] = [
        ("PREFIX", &options.prefix()),
        ("KIND", &options.kind()),
        ("TOP", &options.top()),
        ("VERSION", &env!("CARGO_PKG_VERSION")),
        ("FILES", &listed),
        ("INCLUDES", &includes),
        ("VECTORS", &vectors),
    ];
    folder.add(&format!("{}.core", options.prefix()), Template::FUSESOC.fill_for(options, &values))?;
    folder.commit()
}
