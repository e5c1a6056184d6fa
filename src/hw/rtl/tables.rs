//! The generated files: parameters, tables and parity checks. They hold only numbers, and no text of the user's.

use super::{Sizes, Template, address_bits, localparams, lookup_tables};
use crate::code::Code;
use crate::decode::Rule;
use crate::design::Choice;
use crate::hw::hardware::{Hardware, Streams};
use crate::hw::steps::Steps;
use crate::hw::{Schedule, tuser};
use sha2::{Digest, Sha256};

/// The words of a page of a table.
const PAGE: usize = 64;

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

/// A part of a table's word: its name, its width and its value.
type Field = (&'static str, usize, usize);

fn flag(name: &'static str, value: bool) -> Field {
    (name, 1, value.into())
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
        let records = ["shape", "tag", "write", "read"]
            .map(|name| (name.to_uppercase() + "_BITS", self.sizes.record_bits(&format!("dmbp_{name}_t"))));
        parameters += &localparams("  ", records);
        for &(name, value) in &self.sizes.flags {
            parameters += &format!("  localparam logic {name} = 1'b{};\n", u8::from(value));
        }
        parameters += &lookup_tables("  ", path);
        let design = format!("{rule}, rounding {}", path.rounding);
        Template::PACKAGE.fill(&[("DESIGN", &design), ("CODES", &self.codes), ("PARAMETERS", &parameters)])
    }

    /// A table whose words have the same fields, the first highest.
    fn rom(&self, module: &str, purpose: &str, address_bits: usize, words: &[Vec<Field>]) -> String {
        let mut pages = String::new();
        for (page, words) in words.chunks(PAGE).enumerate() {
            let mut lines = String::new();
            for (line, fields) in words.iter().enumerate() {
                let values: Vec<String> = fields.iter().map(|(_, bits, value)| format!("{bits}'d{value}")).collect();
                lines += &format!("          {line}: word_o = {{{}}};\n", values.join(", "));
            }
            pages += &Template::ROM_PAGE.fill(&[("PAGE", &page), ("LINES", &lines)]);
        }
        let mut names: Vec<&str> = words[0].iter().map(|field| field.0).collect();
        names.dedup();
        Template::ROM.fill(&[
            ("PURPOSE", &purpose),
            ("CODES", &self.codes),
            ("MODULE", &module),
            ("ADDRESS_BITS", &address_bits),
            ("WORD_BITS", &words[0].iter().map(|field| field.1).sum::<usize>()),
            ("PAGE_BITS", &address_bits.saturating_sub(PAGE.ilog2() as usize).max(1)),
            ("FIELDS", &names.join(", ")),
            ("PAGES", &pages),
        ])
    }

    pub fn codes(&self) -> String {
        let word = |(number, streams): (usize, &Streams)| {
            let shape = self.hardware.shape(Choice { code: number as u8, layers: 0 });
            let all = self.hardware.family.members()[number].code.layer_count();
            let least = if streams.least_layers < all { streams.least_layers } else { 0 };
            vec![
                ("least", 8, least),
                flag("known", true),
                self.field("size", "SIZE_BITS", shape.size),
                self.field("last_layer", "LAYER_BITS", shape.layers - 1),
                self.field("last_part", "PART_BITS", shape.parts - 1),
                self.field("first_in", "COLUMN_BITS", shape.first_in),
                self.field("last_in", "COLUMN_BITS", shape.last_in),
                self.field("last_out", "COLUMN_BITS", shape.words_out - 1),
                self.field("first_step", "STEP_BITS", shape.first_step),
                self.field("first_shift", "SHIFT_ADDR_BITS", shape.first_shift),
            ]
        };
        let words: Vec<_> = self.hardware.streams.iter().enumerate().map(word).collect();
        let purpose =
            "For each code, the fewest layers that a frame may choose, or 0 if it has no choice, and its shape.";
        self.rom("dmbp_code_table", purpose, 8, &words)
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
        self.rom("dmbp_known_table", purpose, self.sizes.get("COLUMN_BITS"), &words)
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
        self.rom("dmbp_table", "The read and the write of each cycle of a pass.", bits, &words)
    }

    pub fn steps(&self, tables: &Steps) -> String {
        let mut words = Vec::new();
        for step in &tables.steps {
            words.push(vec![
                self.field("circulant", "CIRCULANT_BITS", step.circulant),
                self.field("column", "COLUMN_BITS", step.column),
                self.field("position", "POSITION_BITS", step.position),
                flag("unwritten", step.unwritten),
                flag("erased", step.erased),
                flag("again", step.again),
                flag("settles", step.settles),
                flag("closes_reads", step.closes_reads),
                flag("closes_writes", step.closes_writes),
            ]);
        }
        self.rom(
            "dmbp_steps",
            "Each code's circulants, in the order of their reads.",
            self.sizes.get("STEP_BITS"),
            &words,
        )
    }

    pub fn shifts(&self, tables: &Steps) -> String {
        let words: Vec<_> = tables.shifts.iter().map(|&shift| vec![self.field("shift", "SHIFT_BITS", shift)]).collect();
        self.rom("dmbp_shift_table", "The shift of each code's steps.", self.sizes.get("SHIFT_ADDR_BITS"), &words)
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
        ("BEAT", &hardware.options.beat.unwrap_or(0)),
        ("FOLD", &hardware.fold),
        ("QUEUED", &u8::from(hardware.is_queued())),
        ("IN_FLIGHT", &hardware.in_flight),
        ("CODES", &hardware.codes.len()),
        ("FIRST_IN", &for_each_code(&|streams, _| streams.input.start)),
        ("UNSENT", &for_each_code(&|streams, code| code.block_columns() - streams.input.len())),
        ("OUT", &for_each_code(&|streams, _| streams.information.unwrap_or(0))),
    ])
}
