//! The numbers that the RTL's package and the benches' include files share.

use crate::arith::Rounding;
use crate::design::Design;
use crate::hw::Schedule;

/// The bits that address `count` things, and at least 1.
pub(in crate::hw) fn address_bits(count: usize) -> u32 {
    count.next_power_of_two().ilog2().max(1)
}

pub(in crate::hw) fn localparams(indent: &str, values: impl IntoIterator<Item = (&'static str, usize)>) -> String {
    values.into_iter().map(|(name, value)| format!("{indent}localparam integer {name} = {value};\n")).collect()
}

pub(in crate::hw) struct Sizes {
    pub lanes: usize,
    pub slots: usize,
    /// The widths of the streams, which are whole bytes.
    pub in_bits: usize,
    pub out_bits: usize,
    pub column_bits: u32,
    pub circulant_bits: u32,
    pub shift_bits: u32,
    /// Every size, by its name in Verilog.
    pub named: Vec<(&'static str, usize)>,
}

impl Sizes {
    pub fn new(design: &Design, schedule: Option<&Schedule>) -> Self {
        let (code, z) = (&design.code, design.z);
        let lanes = code.circulant_size();
        let [llr, msg, sum] = [design.llr, design.msg, design.sum].map(|width| width.bits() as usize);
        let [in_bits, out_bits] = [llr, sum].map(|bits| (lanes * bits).next_multiple_of(8));
        let [column_bits, circulant_bits, shift_bits] =
            [code.block_columns(), code.circulants().len(), lanes].map(address_bits);
        let terms = |negative| {
            z.terms().filter(|term| term.negative == negative).map(|term| 1 << (z.fraction_bits() - term.shift)).sum()
        };
        let named = vec![
            ("LANES", lanes),
            ("COLUMNS", code.block_columns()),
            ("LAYERS", code.layer_count()),
            ("CIRCULANTS", code.circulants().len()),
            ("LLR_BITS", llr),
            ("MSG_BITS", msg),
            ("SUM_BITS", sum),
            ("Z_FRAC", z.fraction_bits() as usize),
            ("Z_PLUS", terms(false)),
            ("Z_MINUS", terms(true)),
            ("ROUNDING", Rounding::ALL.iter().take_while(|&&rounding| rounding != design.rounding).count()),
            ("MAX_ITER", design.max_iter as usize),
            ("IN_BITS", in_bits),
            ("OUT_BITS", out_bits),
            ("COLUMN_BITS", column_bits as usize),
            ("CIRCULANT_BITS", circulant_bits as usize),
            ("SHIFT_BITS", shift_bits as usize),
        ];
        Self {
            lanes,
            slots: schedule.map_or(0, |s| s.slots.len()),
            in_bits,
            out_bits,
            column_bits,
            circulant_bits,
            shift_bits,
            named,
        }
    }
}
