//! The patterns of the generated files, from `rtl_model/templates/`.

use crate::design::HardwareOptions;
use std::fmt::Display;

/// A text in which `@NAME@` stands for a value.
#[derive(Debug, Clone, Copy)]
pub(in crate::hw) struct Template(&'static str);

macro_rules! template {
    ($name:literal) => {
        Template(include_str!(concat!("../../../rtl_model/templates/", $name, ".in")))
    };
}

impl Template {
    pub const PACKAGE: Self = template!("dmbp_pkg.sv");
    pub const ENCODER_PACKAGE: Self = template!("dmbp_encoder_pkg.sv");
    pub const DATASHEET: Self = template!("dmbp_datasheet.md");
    pub const CONSTANTS: Self = template!("dmbp_constants.sv");
    pub const HEADER: Self = template!("dmbp_constants.h");
    pub const COMPONENT: Self = template!("dmbp_component.vhd");
    pub const CLOCK: Self = template!("dmbp_clock.sdc");
    pub const HARNESS: Self = template!("dmbp_harness.sv");
    pub const ROM: Self = template!("dmbp_rom.sv");
    pub const ROM_PAGE: Self = template!("rom_page");
    pub const CLOCKED_ROM: Self = template!("dmbp_clocked_rom.sv");
    pub const BLOCK_ROM: Self = template!("dmbp_block_rom.sv");
    pub const BLOCK_ROM_PAGE: Self = template!("block_rom_page");
    pub const PARITY: Self = template!("dmbp_parity.sv");
    pub const FUSESOC: Self = template!("dmbp.core");
    pub const BENCH_CORE: Self = template!("dmbp_tb_core.svh");
    pub const BENCH_DECODER: Self = template!("dmbp_tb_decoder.svh");
    pub const BENCH_ENCODER: Self = template!("dmbp_tb_encoder.svh");
    pub const BLOCK: Self = template!("block.svh");

    /// A value of several lines loses its last line end, since the pattern has one. No value is searched for names.
    pub fn fill(self, values: &[(&str, &dyn Display)]) -> String {
        fill(self.0, values)
    }

    /// The same, with the core's prefix in the pattern's own names alone.
    pub fn fill_for(self, options: &HardwareOptions, values: &[(&str, &dyn Display)]) -> String {
        fill(&options.prefixed(self.0), values)
    }
}

fn fill(pattern: &str, values: &[(&str, &dyn Display)]) -> String {
    let Some(((name, value), others)) = values.split_first() else { return pattern.to_owned() };
    let pieces: Vec<String> = pattern.split(&format!("@{name}@")).map(|piece| fill(piece, others)).collect();
    if pieces.len() == 1 { pieces.concat() } else { pieces.join(value.to_string().trim_end_matches('\n')) }
}
