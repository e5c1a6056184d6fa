//! The RTL of a core: the sources in `rtl_model/`, which the binary embeds, and the generated files.

mod rom;
mod sizes;
mod tables;
mod template;

pub(super) use sizes::{Sizes, address_bits, arithmetic, dimensions, localparams, lookup_tables};
pub(super) use tables::{bench_core, fingerprint};
pub(super) use template::Template;

use super::hardware::{Hardware, Plan};
use crate::error::Result;
use crate::files::Folder;
use std::path::Path;
use tables::Tables;

macro_rules! embedded {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../../rtl_model/", $folder, $name)))),*]
    };
}

/// What every core has, in an order in which it can be compiled after the generated package.
pub(super) const SOURCES: &[(&str, &str)] = embedded!("":
    "dmbp_ops.sv", "dmbp_ram.sv", "dmbp_state.sv", "dmbp_saturate.sv", "dmbp_lookup.sv", "dmbp_rotator.sv",
    "dmbp_sized_rotator.sv", "dmbp_turn.sv", "dmbp_message.sv", "dmbp_min_sum_message.sv", "dmbp_check.sv",
    "dmbp_phi_check.sv", "dmbp_scale.sv", "dmbp_reply.sv", "dmbp_lane.sv", "dmbp_bit.sv", "dmbp_guarantees.sv",
    "dmbp_datapath.sv", "dmbp_trace.sv", "dmbp_shape.sv", "dmbp_transposer.sv", "dmbp_gatherer.sv", "dmbp_dealer.sv",
    "dmbp_loader.sv", "dmbp_splitter.sv", "dmbp_collector.sv", "dmbp_unloader.sv", "dmbp_decoder.sv",
);

/// A core has one of the two sequencers.
const FIXED: &[(&str, &str)] = embedded!("fixed/": "dmbp_stop.sv", "dmbp_sequencer.sv");
const QUEUED: &[(&str, &str)] = embedded!("queued/":
    "dmbp_walker.sv", "dmbp_shifts.sv", "dmbp_context.sv", "dmbp_write_queue.sv", "dmbp_tester.sv", "dmbp_sequencer.sv",
);
const FIXED_TABLES: [&str; 2] = ["dmbp_table.sv", "dmbp_parity.sv"];
const QUEUED_TABLES: [&str; 2] = ["dmbp_steps.sv", "dmbp_shift_table.sv"];

pub(super) const BENCHES: &[(&str, &str)] = embedded!("bench/":
    "dmbp_tb.sv", "dmbp_tb_frames.svh", "dmbp_tb_layers.svh", "dmbp_tb_meetings.svh", "dmbp_tb_support.svh",
    "dmbp_tb_sweep.svh", "dmbp_block_tb.sv", "main.cpp",
);

pub(super) const TOP: &str = "dmbp_decoder";
pub(super) const FILE_LIST: &str = "files.f";
/// The generated part of the bench.
pub(super) const BENCH_CORE: &str = "dmbp_tb_core.svh";

/// A file's name or text, with the core's prefix in every name.
pub(super) fn prefixed(hardware: &Hardware, text: &str) -> String {
    let prefix = hardware.options.prefix();
    let lower = format!("{prefix}_");
    let upper = format!("{}_", prefix.to_uppercase());
    let pieces: Vec<String> = text.split("dmbp_").map(|piece| piece.replace("DMBP_", &upper)).collect();
    pieces.join(&lower)
}

/// The names and texts of the decoder's sources, in compilation order.
pub(super) fn sources(hardware: &Hardware) -> Vec<(String, String)> {
    let tables = Tables::new(hardware);
    let (sequencer, names, texts) = match &hardware.plan {
        Plan::Fixed(schedule) => {
            (FIXED, FIXED_TABLES, [tables.slots(schedule), tables.parity(&hardware.codes[0], schedule)])
        }
        Plan::Queued(steps) => (QUEUED, QUEUED_TABLES, [tables.steps(steps), tables.shifts(steps)]),
    };
    let mut files = vec![("dmbp_pkg.sv", tables.package())];
    files.extend(SOURCES.iter().chain(sequencer).map(|&(name, text)| (name, text.to_owned())));
    files.push(("dmbp_code_table.sv", tables.codes()));
    files.push(("dmbp_known_table.sv", tables.known()));
    files.extend(names.into_iter().zip(texts));
    files.into_iter().map(|(name, text)| (prefixed(hardware, name), prefixed(hardware, &text))).collect()
}

/// Writes the decoder with its file list, its options, its FuseSoC core and its bench.
pub(crate) fn write_rtl(hardware: &Hardware, path: &Path) -> Result<()> {
    let mut folder = Folder::new(path)?;
    let files = sources(hardware);
    let prefix = hardware.options.prefix();
    let mut listed = String::new();
    for (name, text) in &files {
        folder.add(name, text)?;
        folder.add(FILE_LIST, format!("{name}\n"))?;
        listed += &format!("      - {name}\n");
    }
    for (name, text) in BENCHES.iter().filter(|bench| bench.0 != "dmbp_block_tb.sv") {
        folder.add(&prefixed(hardware, name), prefixed(hardware, text))?;
    }
    folder.add(&prefixed(hardware, BENCH_CORE), prefixed(hardware, &bench_core(hardware)))?;
    let values: [(&str, &dyn std::fmt::Display); 3] =
        [("PREFIX", &prefix), ("VERSION", &env!("CARGO_PKG_VERSION")), ("FILES", &listed)];
    folder.add(&format!("{prefix}.core"), Template::FUSESOC.fill(&values))?;
    hardware.options.add_to(&mut folder)?;

    // What an earlier core with the other sequencer has left.
    let others = FIXED.iter().chain(QUEUED).map(|file| file.0).chain(FIXED_TABLES).chain(QUEUED_TABLES);
    for name in others.map(|name| prefixed(hardware, name)) {
        if files.iter().all(|file| file.0 != name) {
            folder.retire(&name);
        }
    }
    folder.commit()
}
