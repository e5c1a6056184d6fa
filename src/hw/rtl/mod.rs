//! The RTL of a design: the sources in `rtl_model/`, which the binary embeds, and three generated files.

mod sizes;
mod tables;

pub(super) use sizes::{Sizes, address_bits, localparams};

use super::Schedule;
use crate::design::Design;
use crate::error::Result;
use crate::files::Folder;
use std::path::Path;

macro_rules! embedded {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../../rtl_model/", $folder, $name)))),*]
    };
}

/// In an order in which they can be compiled, after the generated package.
pub(super) const SOURCES: &[(&str, &str)] = embedded!("":
    "dmbp_ops.sv", "dmbp_ram.sv", "dmbp_saturate.sv", "dmbp_rotator.sv", "dmbp_message.sv", "dmbp_check.sv",
    "dmbp_reply.sv", "dmbp_lane.sv", "dmbp_bit.sv", "dmbp_stop.sv", "dmbp_loader.sv", "dmbp_sequencer.sv",
    "dmbp_unloader.sv", "dmbp_datapath.sv", "dmbp_decoder.sv",
);

pub(super) const BENCHES: &[(&str, &str)] =
    embedded!("bench/": "dmbp_tb.sv", "dmbp_tb_layers.svh", "dmbp_tb_support.svh", "dmbp_block_tb.sv", "main.cpp");

pub(super) const TOP: &str = "dmbp_decoder";
pub(super) const PACKAGE: &str = "dmbp_pkg.sv";
pub(super) const FILE_LIST: &str = "files.f";

/// The names and texts of the decoder's sources, in compilation order.
pub(super) fn sources(design: &Design, schedule: &Schedule) -> Vec<(&'static str, String)> {
    let sizes = Sizes::new(design, Some(schedule));
    let mut files = vec![(PACKAGE, tables::package(design, schedule, &sizes))];
    files.extend(SOURCES.iter().map(|&(name, text)| (name, text.to_owned())));
    files.push(("dmbp_table.sv", tables::schedule(&design.code, schedule, &sizes)));
    files.push(("dmbp_parity.sv", tables::parity(&design.code, schedule)));
    files
}

/// Writes the decoder with its file list, its FuseSoC core and its bench.
pub(crate) fn write_rtl(design: &Design, path: &Path) -> Result<Schedule> {
    design.require_hardware()?;
    let schedule = Schedule::new(&design.code)?;
    let (mut folder, files) = (Folder::new(path)?, sources(design, &schedule));
    let mut listed = String::new();
    for (name, text) in &files {
        folder.add(name, text)?;
        folder.add(FILE_LIST, format!("{name}\n"))?;
        listed += &format!("      - {name}\n");
    }
    BENCHES.iter().filter(|bench| bench.0 != "dmbp_block_tb.sv").try_for_each(|(name, text)| folder.add(name, text))?;
    let core = format!(
        "CAPI=2:\nname: dmbp:ldpc:decoder:{}\ndescription: Layered DMBP decoder\n\nfilesets:\n  rtl:\n    \
         file_type: systemVerilogSource\n    files:\n{listed}\ntargets:\n  default: &default\n    filesets: [rtl]\n    \
         toplevel: {TOP}\n  lint:\n    <<: *default\n    default_tool: verilator\n    tools:\n      verilator:\n        \
         mode: lint-only\n        verilator_options: [-Wall]\n",
        env!("CARGO_PKG_VERSION")
    );
    folder.add("dmbp.core", core)?;
    folder.commit()?;
    Ok(schedule)
}
