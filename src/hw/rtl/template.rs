//! The patterns of the generated files, from `rtl_model/templates/`.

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
    pub const ROM: Self = template!("dmbp_rom.sv");
    pub const ROM_PAGE: Self = template!("rom_page");
    pub const CLOCKED_ROM: Self = template!("dmbp_clocked_rom.sv");
    pub const BLOCK_ROM: Self = template!("dmbp_block_rom.sv");
    pub const BLOCK_ROM_PAGE: Self = template!("block_rom_page");
    pub const PARITY: Self = template!("dmbp_parity.sv");
    pub const FUSESOC: Self = template!("dmbp.core");
    pub const BENCH_CORE: Self = template!("dmbp_tb_core.svh");
    pub const BLOCK: Self = template!("block.svh");

    /// A value of several lines loses its last line end, since the pattern has one.
    pub fn fill(self, values: &[(&str, &dyn Display)]) -> String {
        let mut text = self.0.to_owned();
        for (name, value) in values {
            text = text.replace(&format!("@{name}@"), value.to_string().trim_end_matches('\n'));
        }
        text
    }
}
