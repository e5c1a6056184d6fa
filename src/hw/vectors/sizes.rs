//! The files that tell a bench how a vector set is shaped. Stored sets are compared with them, so they never change.

use super::Vector;
use super::words::WORD;
use crate::code::Code;
use crate::decode::Datapath;
use crate::design::{Choice, Design, DesignFamily, Escape, Stage};
use crate::error::Result;
use crate::files::pack_hex;
use crate::hw::rtl::{arithmetic, dimensions, localparams, lookup_tables};

/// What the frames of a set add up to.
#[derive(Debug, Default)]
pub(super) struct Totals {
    pub frames: usize,
    iterations: usize,
    /// The lines of `llr.hex`, `bits.hex` and `sums.hex`.
    columns: usize,
    /// The lines of each layer file.
    steps: usize,
    /// The lines of an encoder's `data.hex` and `sent.hex`.
    words: [usize; 2],
}

impl Totals {
    pub fn add(&mut self, code: &Code, frame: &Vector) {
        let iterations = frame.iterations;
        self.words[0] += frame.input.len().div_ceil(WORD);
        self.words[1] += frame.bits.len().div_ceil(WORD);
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
    format!("// {what}, to be included inside a module.\n{}", localparams("", values.iter().copied()))
}

/// The first version of the format that can hold the set. Version 1 has one code with no known bits, DMBP, and plain
/// inputs. Version 3 adds the phi rule, input tables and layer orders, version 4 the forms of codes, version 5
/// fillers in each frame, and encoders, and version 6 the escape `bias`.
pub(super) fn format_version(family: &DesignFamily) -> u64 {
    let design = family.first();
    let plain_inputs = design.input_shift == 0 && design.llr.bits() >= 3;
    if design.escape != Escape::Scale && !family.is_encoder() {
        6
    } else if family.has_fillers() || family.is_encoder() {
        5
    } else if family.members().iter().any(|design| design.code.is_form()) {
        4
    } else if design.phi.is_some() || design.input_table.is_some() || design.code.layer_order().is_some() {
        3
    } else if !family.has_choice() && design.known.is_empty() && design.has(Stage::Dmbp) && plain_inputs {
        1
    } else {
        2
    }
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

/// The names in `sizes.svh`, and those that version 2 of the format adds.
const NAMES_1: &str = "LANES COLUMNS LAYERS CIRCULANTS LLR_BITS MSG_BITS SUM_BITS Z_FRAC Z_PLUS Z_MINUS ROUNDING \
    MAX_ITER IN_BITS OUT_BITS COLUMN_BITS CIRCULANT_BITS SHIFT_BITS FRAMES TOTAL_ITERATIONS";
const NAMES_2: &str = "DECODER INPUT_SHIFT FACTOR_FRAC FACTOR_PLUS FACTOR_MINUS OFFSET RESCUE_AFTER";

/// `sizes.svh`. With several codes, each size is the largest of any.
pub(super) fn sizes_file(family: &DesignFamily, totals: &Totals) -> Result<String> {
    if family.is_encoder() {
        let sizes = [("FRAMES", totals.frames), ("DATA_WORDS", totals.words[0]), ("SENT_WORDS", totals.words[1])];
        return Ok(include_file("The sizes of this vector set", &sizes));
    }
    let (design, path) = (family.first(), Datapath::of(family.first())?);
    let mut values = arithmetic(design, &path);
    let codes = family.members().iter().map(|design| &design.code);
    values.extend(dimensions(codes, &path, family.most(Code::circulant_size)));
    values.extend([("FRAMES", totals.frames), ("TOTAL_ITERATIONS", totals.iterations)]);
    // A constant that the decoder does not use is 0, since the manifest does not hold it.
    for (constant, is_used) in [("Z_", design.any(Stage::uses_z)), ("FACTOR_", design.has_correction())] {
        values.iter_mut().filter(|(name, _)| !is_used && name.starts_with(constant)).for_each(|value| value.1 = 0);
    }
    let names = NAMES_1.split(' ').chain(NAMES_2.split(' ').filter(|_| format_version(family) > 1));
    let mut sizes: Vec<_> = names.filter_map(|name| values.iter().find(|value| value.0 == name)).copied().collect();
    sizes.extend((!design.dialect.is_ours()).then_some(("Q_BITS", design.q_width().bits() as usize)));
    sizes.extend(path.has_bias().then_some(("BIAS", 1)));
    let mut tables = String::new();
    if format_version(family) > 2 {
        sizes.extend([("PHI", path.phi.is_some().into()), ("HAS_INPUT_TABLE", path.input_table.is_some().into())]);
        tables = lookup_tables("", &path);
    }
    Ok(include_file("The sizes of this vector set", &sizes) + &tables)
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

/// A frame's line of `lengths.hex`: the bits that an encoder sends, and those of its data.
pub(super) fn lengths_line(frame: &Vector) -> String {
    format!("{:08x}{:08x}\n", frame.bits.len(), frame.input.len())
}
