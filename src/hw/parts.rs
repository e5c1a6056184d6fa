//! Common FPGAs, and which of them a core fits.

use super::FpgaFamily;

/// A part's name, its lookup tables and its block RAMs of 18 kbit, from the makers' data sheets.
type Part = (&'static str, u64, u64);

const XILINX: &[Part] = &[
    ("XC7A15T", 10_400, 50),
    ("XC7Z010", 17_600, 120),
    ("XC7A35T", 20_800, 100),
    ("XC7A50T", 32_600, 150),
    ("XC7K70T", 41_000, 270),
    ("XC7Z020", 53_200, 280),
    ("XC7A100T", 63_400, 270),
    ("XC7K160T", 101_400, 650),
    ("XC7A200T", 134_600, 730),
    ("XC7K325T", 203_800, 890),
    ("XC7Z045", 218_600, 1090),
];

const ECP5: &[Part] = &[("LFE5U-25F", 24_288, 56), ("LFE5U-45F", 43_848, 108), ("LFE5U-85F", 83_640, 208)];

/// The parts that have the block RAMs, and the lookup tables with a tenth to spare for routing. The smallest is first.
pub(super) fn fitting(family: FpgaFamily, luts: u64, block_rams: u64) -> Vec<&'static str> {
    let parts = match family {
        FpgaFamily::Xilinx => XILINX,
        FpgaFamily::Ecp5 => ECP5,
    };
    let fits = |&&(_, its_luts, its_rams): &&Part| 10 * luts <= 9 * its_luts && block_rams <= its_rams;
    parts.iter().filter(fits).map(|part| part.0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn either_resource_rules_a_part_out() {
        assert_eq!(fitting(FpgaFamily::Ecp5, 21_859, 56)[0], "LFE5U-25F");
        assert_eq!(fitting(FpgaFamily::Ecp5, 21_860, 56)[0], "LFE5U-45F");
        assert_eq!(fitting(FpgaFamily::Ecp5, 1_000, 109), ["LFE5U-85F"]);
        assert!(fitting(FpgaFamily::Xilinx, 1_000, 1091).is_empty());
    }
}
