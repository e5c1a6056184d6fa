//! The files that tell a bench how a vector set is shaped. Stored sets are compared with them, so they never change.

use crate::arith::{Rounding, ShiftAdd};
use crate::code::Code;
use crate::design::{Choice, Design, DesignFamily, Stage};
use crate::files::pack_hex;

/// What the frames of a set add up to.
#[derive(Debug, Default)]
pub(super) struct Totals {
    pub frames: usize,
    iterations: usize,
    /// The lines of `llr.hex`, `bits.hex` and `sums.hex`.
    columns: usize,
    /// The lines of each layer file.
    steps: usize,
}

impl Totals {
    pub fn add(&mut self, code: &Code, iterations: u32) {
        self.frames += 1;
        self.iterations += iterations as usize;
        self.columns += code.block_columns();
        self.steps += iterations as usize * code.circulants().len();
    }

    /// `choices.svh`.
    pub fn choices_file(&self, family: &DesignFamily) -> String {
        let circulants = family.members().iter().map(|design| design.code.circulants().len()).sum();
        let counts = [
            ("CODES", family.members().len()),
            ("TOTAL_COLUMNS", self.columns),
            ("TOTAL_CIRCULANTS", circulants),
            ("TOTAL_STEPS", self.steps),
        ];
        include_file("The lengths of this vector set's files", &counts)
    }
}

fn include_file(what: &str, values: &[(&str, usize)]) -> String {
    let lines: String = values.iter().map(|(name, value)| format!("localparam integer {name} = {value};\n")).collect();
    format!("// {what}, to be included inside a module.\n{lines}")
}

/// Whether version 1 of the format can hold the set: one code with no known bits, DMBP, and plain inputs.
pub(super) fn fits_version_1(family: &DesignFamily) -> bool {
    let design = family.first();
    let plain_inputs = design.input_shift == 0 && design.llr.bits() >= 3;
    !family.has_choice() && design.known.is_empty() && design.has(Stage::Dmbp) && plain_inputs
}

/// `known.hex`, if the decoder holds any bits.
pub(super) fn known_file(design: &Design) -> Option<String> {
    let (held, mut is_known) = (design.held_bits(design.dialect), vec![false; design.code.n()]);
    for &bit in held.iter() {
        is_known[bit as usize] = true;
    }
    let line = |column: &[bool]| pack_hex(column.iter().copied(), 1) + "\n";
    (!held.is_empty()).then(|| is_known.chunks(design.code.circulant_size()).map(line).collect())
}

/// The terms of a constant that are added, or those that are subtracted, each as a bit of its numerator.
fn terms(constant: ShiftAdd, negative: bool) -> usize {
    let terms = constant.terms().filter(|term| term.negative == negative);
    terms.map(|term| 1 << (constant.fraction_bits() - term.shift)).sum()
}

/// `sizes.svh`. With several codes, each size is the largest of any.
pub(super) fn sizes_file(family: &DesignFamily, totals: &Totals) -> String {
    let design = family.first();
    let [llr, msg, sum] = [design.llr, design.msg, design.sum].map(|width| width.bits() as usize);
    let (lanes, columns) = (family.most(Code::circulant_size), family.most(Code::block_columns));
    let circulants = family.most(|code| code.circulants().len());
    let address_bits = |count: usize| count.next_power_of_two().ilog2().max(1) as usize;
    // A constant that the decoder does not use is 0, since the manifest does not hold it.
    let constant = |used: bool, value: ShiftAdd| match used {
        true => [value.fraction_bits() as usize, terms(value, false), terms(value, true)],
        false => [0; 3],
    };
    let [z_frac, z_plus, z_minus] = constant(design.any(Stage::uses_z), design.z);
    let mut sizes = vec![
        ("LANES", lanes),
        ("COLUMNS", columns),
        ("LAYERS", family.most(Code::layer_count)),
        ("CIRCULANTS", circulants),
        ("LLR_BITS", llr),
        ("MSG_BITS", msg),
        ("SUM_BITS", sum),
        ("Z_FRAC", z_frac),
        ("Z_PLUS", z_plus),
        ("Z_MINUS", z_minus),
        ("ROUNDING", Rounding::ALL.iter().take_while(|&&rounding| rounding != design.rounding).count()),
        ("MAX_ITER", design.max_iter as usize),
        ("IN_BITS", (lanes * llr).next_multiple_of(8)),
        ("OUT_BITS", (lanes * sum).next_multiple_of(8)),
        ("COLUMN_BITS", address_bits(columns)),
        ("CIRCULANT_BITS", address_bits(circulants)),
        ("SHIFT_BITS", address_bits(lanes)),
        ("FRAMES", totals.frames),
        ("TOTAL_ITERATIONS", totals.iterations),
    ];
    if !fits_version_1(family) {
        let (is_min_sum, is_rescue) = (design.any(Stage::uses_factor), design.has(Stage::Rescue));
        let [factor_frac, factor_plus, factor_minus] = constant(is_min_sum, design.fixed_factor());
        sizes.extend([
            ("DECODER", usize::from(is_min_sum) + usize::from(is_rescue)),
            ("INPUT_SHIFT", design.input_shift as usize),
            ("FACTOR_FRAC", factor_frac),
            ("FACTOR_PLUS", factor_plus),
            ("FACTOR_MINUS", factor_minus),
            ("OFFSET", design.offset as usize),
            ("RESCUE_AFTER", if is_rescue { design.rescue_after as usize } else { 0 }),
        ]);
    }
    sizes.extend((!design.dialect.is_ours()).then_some(("Q_BITS", design.q_width().bits() as usize)));
    include_file("The sizes of this vector set", &sizes)
}

/// `code.hex`: a line for each circulant of each code, with its layer, column and shift in 32 bits each.
pub(super) fn code_file(family: &DesignFamily) -> String {
    let mut text = String::new();
    for design in family.members() {
        for (layer, circulants) in design.code.layers().enumerate() {
            text.extend(circulants.iter().map(|c| format!("{layer:08x}{:08x}{:08x}\n", c.column, c.shift)));
        }
    }
    text
}

/// A frame's line of `shape.hex`: where its code begins in `code.hex`, and its circulants, columns and lanes.
pub(super) fn shape_line(family: &DesignFamily, choice: Choice) -> String {
    let number = if family.design(choice).is_some() { usize::from(choice.code) } else { 0 };
    let first: usize = family.members()[..number].iter().map(|design| design.code.circulants().len()).sum();
    let code = family.shape(choice).code;
    format!("{first:08x}{:08x}{:08x}{:08x}\n", code.circulants().len(), code.block_columns(), code.circulant_size())
}
