//! The generated files: parameters, tables and parity checks. They hold only numbers, and no text of the user's.

use super::rom::{Field, Rom, flag};
use super::{Sizes, Template, address_bits, localparams, lookup_tables};
use crate::code::Code;
use crate::decode::Rule;
use crate::design::Choice;
use crate::hw::hardware::Hardware;
use crate::hw::steps::Steps;
use crate::hw::streams::Streams;
use crate::hw::{Schedule, tuser};
use sha2::{Digest, Sha256};

/// The core's codes, in words that hold nothing of the user's.
pub(in crate::hw) fn fingerprint(hardware: &Hardware) -> String {
    let all: Vec<String> = hardware.family.members().iter().map(|design| design.code.fingerprint()).collect();
    if !hardware.family.has_choice() {
        return format!("the code with the fingerprint {}", all[0]);
    }
    let digest: String = Sha256::digest(all.join(","))[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    format!("the {} codes with the fingerprint {digest}", all.len())
}

/// Writes the files of one core.
pub(super) struct Tables<'a> {
    hardware: &'a Hardware,
    sizes: Sizes,
    codes: String,
}

impl<'a> Tables<'a> {
    pub fn new(hardware: &'a Hardware) -> Self {
        Self { hardware, sizes: Sizes::new(hardware), codes: fingerprint(hardware) }
    }

    /// A field whose width is the parameter `width`.
    fn field(&self, name: &'static str, width: &str, value: usize) -> Field {
        (name, self.sizes.get(width), value)
    }

    pub fn package(&self) -> String {
        let path = &self.hardware.path;
        let rule = match path.rule {
            Rule::Dmbp { z } => format!("DMBP with Z = {z}"),
            Rule::MinSum(_) if path.phi.is_some() => "min-sum with the phi rule".to_owned(),
            Rule::Rescue { z, .. } if path.phi.is_some() => format!("rescue with the phi rule and Z = {z}"),
            Rule::MinSum(correction) => format!("min-sum with the factor {}", correction.factor),
            Rule::Rescue { correction, z, .. } => format!("rescue with the factor {} and Z = {z}", correction.factor),
        };
        let mut parameters = localparams("  ", self.sizes.numbers.iter().cloned());
        let records = ["shape", "tag", "write", "read", "key"]
            .map(|name| (name.to_uppercase() + "_BITS", self.sizes.record_bits(&format!("dmbp_{name}_t"))));
        parameters += &localparams("  ", records);
        for &(name, value) in &self.sizes.flags {
            parameters += &format!("  localparam logic {name} = 1'b{};\n", u8::from(value));
        }
        parameters += &lookup_tables("  ", path);
        let design = format!("{rule}, rounding {}", path.rounding);
        Template::PACKAGE.fill(&[("DESIGN", &design), ("CODES", &self.codes), ("PARAMETERS", &parameters)])
    }

    fn rom<'r>(&'r self, module: &'r str, purpose: &'r str, address_bits: usize, words: &'r [Vec<Field>]) -> Rom<'r> {
        Rom { module, purpose, codes: &self.codes, address_bits, words }
    }

    /// A table that gives its word a cycle later, and goes to block RAM if it is large.
    fn clocked(&self, rom: &Rom<'_>) -> String {
        rom.clocked(self.sizes.get("BLOCK_RAM_WORDS"), self.sizes.get("BLOCK_RAM_BITS"))
    }

    pub fn codes(&self) -> String {
        let word = |(number, streams): (usize, &Streams)| {
            let shape = self.hardware.shape(Choice { code: number as u8, layers: 0 });
            let all = self.hardware.family.members()[number].code.layer_count();
            // No frame can name more layers than a byte holds.
            let (least, most) = if all > usize::from(u8::MAX) { (1, 0) } else { (streams.least_layers, all) };
            vec![
                ("least", 8, least),
                ("most", 8, most),
                flag("known", true),
                self.field("size", "SIZE_BITS", shape.size),
                self.field("last_turn", "TURN_BITS", shape.turns - 1),
                self.field("last_layer", "STEP_LAYER_BITS", shape.layers - 1),
                self.field("last_part", "PART_BITS", shape.parts - 1),
                self.field("first_in", "BLOCK_BITS", shape.first_in),
                self.field("last_in", "BLOCK_BITS", shape.last_in),
                self.field("last_out", "BLOCK_BITS", shape.columns_out - 1),
                self.field("first_interleaved", "BLOCK_BITS", shape.first_interleaved),
                self.field("span", "SPAN_BITS", streams.span(streams.columns)),
                self.field("first_step", "STEP_BITS", shape.first_step),
                self.field("first_shift", "SHIFT_ADDR_BITS", shape.first_shift),
            ]
        };
        let words: Vec<_> = self.hardware.streams.iter().enumerate().map(word).collect();
        let purpose = "For each code, the fewest and the most layers that a frame may name, and its shape.";
        self.rom("dmbp_code_table", purpose, 8, &words).at_once()
    }

    pub fn known(&self) -> String {
        let mut masks = self.hardware.known_words();
        if masks.is_empty() {
            masks.push(vec![false; self.hardware.lanes]);
        }
        let field = |places: &[bool]| {
            let value = places.iter().rev().fold(0, |value, &known| value << 1 | usize::from(known));
            ("places", places.len(), value)
        };
        let words: Vec<Vec<Field>> = masks.iter().map(|mask| mask.chunks(32).rev().map(field).collect()).collect();
        let purpose = "For each word of sums, the places that hold a known bit.";
        self.rom("dmbp_known_table", purpose, self.sizes.get("COLUMN_BITS"), &words).at_once()
    }

    pub fn slots(&self, schedule: &Schedule) -> String {
        let mut words = Vec::new();
        for slot in &schedule.slots {
            let (read, write) = (slot.read.unwrap_or_default(), slot.write.unwrap_or_default());
            words.push(vec![
                flag("read valid", slot.read.is_some()),
                self.field("circulant", "CIRCULANT_BITS", read.circulant),
                self.field("layer", "LAYER_BITS", read.layer),
                self.field("column", "COLUMN_BITS", read.column),
                self.field("shift", "SHIFT_BITS", read.shift),
                self.field("place", "PLACE_BITS", read.place),
                self.field("position", "POSITION_BITS", read.position),
                flag("unwritten", read.unwritten),
                flag("erased", read.erased),
                flag("opens", read.opens),
                flag("closes", read.closes),
                flag("ends_pass", read.ends_pass),
                flag("write valid", slot.write.is_some()),
                self.field("circulant", "CIRCULANT_BITS", write.circulant),
                self.field("column", "COLUMN_BITS", write.column),
                self.field("shift", "SHIFT_BITS", write.shift),
                self.field("place", "PLACE_BITS", write.place),
                self.field("position", "POSITION_BITS", write.position),
                flag("wrapped", slot.wrapped),
                flag("again", write.again),
                flag("settles", write.settles),
                flag("closes", write.closes),
                flag("ends_pass", write.ends_pass),
            ]);
        }
        let bits = address_bits(words.len()) as usize;
        self.rom("dmbp_table", "The read and the write of each cycle of a pass.", bits, &words).at_once()
    }

    pub fn steps(&self, tables: &Steps) -> String {
        let mut words = Vec::new();
        for step in &tables.steps {
            words.push(vec![
                self.field("rank", "POSITION_BITS", step.rank),
                self.field("column", "STEP_COLUMN_BITS", step.column),
                self.field("position", "POSITION_BITS", step.position),
                self.field("meets", "TURN_BITS", step.meets),
                flag("unwritten", step.unwritten),
                flag("erased", step.erased),
                flag("gap", step.gap),
                flag("again", step.again),
                flag("settles", step.settles),
                flag("closes_reads", step.closes_reads),
                flag("closes_writes", step.closes_writes),
            ]);
        }
        let purpose = "Each code's circulants, in the order of their reads.";
        self.clocked(&self.rom("dmbp_steps", purpose, self.sizes.get("STEP_BITS"), &words))
    }

    pub fn shifts(&self, tables: &Steps) -> String {
        let word = |&(remainder, quotient): &(usize, usize)| {
            let remainder = tables.counts_turns.then(|| self.field("remainder", "TURN_BITS", remainder));
            remainder.into_iter().chain([self.field("shift", "SHIFT_BITS", quotient)]).collect()
        };
        let words: Vec<Vec<Field>> = tables.shifts.iter().map(word).collect();
        let purpose = "The shift of each code's steps.";
        self.clocked(&self.rom("dmbp_shift_table", purpose, self.sizes.get("SHIFT_ADDR_BITS"), &words))
    }

    pub fn parity(&self, code: &Code, schedule: &Schedule) -> String {
        let lanes = code.circulant_size();
        let mut starts = vec![0; code.block_columns()];
        for (order, &column) in schedule.settling.iter().enumerate() {
            starts[column] = order * lanes;
        }
        let mut parities = String::new();
        for (layer, circulants) in code.layers().enumerate() {
            let rotated = circulants.iter().map(|c| match (starts[c.column as usize], c.shift as usize) {
                (start, 0) => format!("hard_i[{start}+:{lanes}]"),
                (start, shift) => format!("{{hard_i[{start}+:{shift}], hard_i[{}+:{}]}}", start + shift, lanes - shift),
            });
            let parity = balanced_xor(&rotated.collect::<Vec<_>>());
            parities += &format!("      syndrome_o[{}+:{lanes}] <= {parity};\n", layer * lanes);
        }
        Template::PARITY.fill(&[
            ("CODES", &self.codes),
            ("BITS", &code.n()),
            ("CHECKS", &code.m()),
            ("PARITIES", &parities),
        ])
    }
}

/// A tree with six branches at each node, which is what a lookup table takes.
fn balanced_xor(terms: &[String]) -> String {
    if terms.len() <= 6 {
        return terms.join(" ^ ");
    }
    balanced_xor(&terms.chunks(6).map(|group| format!("\n          ({})", group.join(" ^ "))).collect::<Vec<_>>())
}

/// What the bench must know of a core.
pub(in crate::hw) fn bench_core(hardware: &Hardware) -> String {
    let for_each_code = |value: &dyn Fn(&Streams, &Code) -> usize| {
        let codes = hardware.streams.iter().zip(hardware.family.members()).rev();
        codes.map(|(streams, design)| format!("32'd{}", value(streams, &design.code))).collect::<Vec<_>>().join(", ")
    };
    let choice = if hardware.family.has_choice() { "`define DMBP_CHOICE" } else { "`undef DMBP_CHOICE" };
    Template::BENCH_CORE.fill(&[
        ("CHOICE", &choice),
        ("USER", &localparams("", tuser::constants(hardware.family.has_choice()))),
        ("BEAT", &hardware.beat),
        ("LANES", &hardware.lanes),
        ("COLUMNS", &hardware.most(Code::block_columns)),
        ("CIRCULANTS", &hardware.most(|code| code.circulants().len())),
        ("LINES", &for_each_code(&|_, code| code.turns())),
        ("FOLDS", &for_each_code(&|streams, code| streams.turns / code.turns())),
        ("QUEUED", &u8::from(hardware.is_queued())),
        ("IN_FLIGHT", &hardware.in_flight),
        ("CODES", &hardware.codes.len()),
        ("FIRST_IN", &for_each_code(&|streams, _| streams.input.start)),
        ("UNSENT", &for_each_code(&|streams, _| streams.columns - streams.input.len())),
        ("OUT", &for_each_code(&|streams, _| streams.information.unwrap_or(0))),
    ])
}
