//! The decoder's generated files: parameters, tables and parity checks.

use super::rom::{Field, flag};
use super::tables::{File, Tables};
use super::{Sizes, Template, localparams, lookup_tables};
use crate::code::Code;
use crate::decode::Rule;
use crate::design::Choice;
use crate::hw::Schedule;
use crate::hw::hardware::{Hardware, Plan};
use crate::hw::steps::Steps;
use crate::hw::streams::Streams;

/// The package, and then the tables.
pub(super) fn generated(hardware: &Hardware) -> Vec<File> {
    let writer = Writer { hardware, tables: Tables::of(Sizes::new(hardware), &hardware.family) };
    let mut files = vec![("dmbp_pkg.sv", writer.package()), writer.codes(), writer.known()];
    files.extend(match &hardware.plan {
        Plan::Fixed(schedule) => {
            [writer.slots(schedule), ("dmbp_parity.sv", writer.parity(&hardware.codes[0], schedule))]
        }
        Plan::Queued(steps) => [writer.steps(steps), writer.shifts(steps)],
    });
    files.extend(hardware.stream_bits.map(|_| writer.beats()));
    files
}

struct Writer<'a> {
    hardware: &'a Hardware,
    tables: Tables,
}

impl Writer<'_> {
    fn field(&self, name: &'static str, width: &str, value: usize) -> Field {
        self.tables.field(name, width, value)
    }

    fn package(&self) -> String {
        let path = &self.hardware.path;
        let rule = match path.rule {
            Rule::Dmbp { z } => format!("DMBP with Z = {z}"),
            Rule::MinSum(_) if path.phi.is_some() => "min-sum with the phi rule".to_owned(),
            Rule::Rescue { z, .. } if path.phi.is_some() => format!("rescue with the phi rule and Z = {z}"),
            Rule::MinSum(correction) => format!("min-sum with the factor {}", correction.factor),
            Rule::Rescue { correction, z, .. } => format!("rescue with the factor {} and Z = {z}", correction.factor),
        };
        let rule = if path.has_bias() { rule + ", escape bias" } else { rule };
        let records = ["shape", "tag", "write", "read", "key"]
            .map(|name| (name.to_uppercase() + "_BITS", self.tables.sizes.record_bits(&format!("dmbp_{name}_t"))));
        let more = localparams("  ", records) + &lookup_tables("  ", path);
        self.tables.package(Template::PACKAGE, &format!("{rule}, rounding {}", path.rounding), &more)
    }

    fn beats(&self) -> File {
        let (beat, count_bits) = (self.hardware.beat, self.hardware.count_bits());
        let word = |&Streams { size, .. }: &Streams| {
            vec![
                self.field("last_part", "PART_BITS", (size - 1) / beat),
                ("spare", count_bits, size.next_multiple_of(beat) - size),
            ]
        };
        let words: Vec<_> = self.hardware.streams.iter().map(word).collect();
        self.tables.by_code("dmbp_beat_table.sv", "For each code, how a block column lies in the core's beats.", &words)
    }

    fn codes(&self) -> File {
        let word = |(number, streams): (usize, &Streams)| {
            let shape = self.hardware.shape(Choice::whole(number));
            let mut word = Tables::layer_limits(&self.hardware.family, number);
            word.extend([
                self.field("information", "DATA_BITS", shape.fillers_end),
                flag("known", true),
                self.field("size", "SIZE_BITS", shape.size),
                self.field("last_turn", "TURN_BITS", shape.turns - 1),
                self.field("last_layer", "STEP_LAYER_BITS", shape.layers - 1),
                self.field("last_part", "PART_BITS", shape.parts - 1),
                self.field("first_in", "BLOCK_BITS", shape.first_in),
                self.field("last_in", "BLOCK_BITS", shape.last_in),
                self.field("last_out", "BLOCK_BITS", shape.columns_out - 1),
                self.field("first_interleaved", "BLOCK_BITS", shape.first_interleaved),
                self.field("first_parity", "BLOCK_BITS", shape.fillers_end / shape.column_size()),
                self.field("span", "SPAN_BITS", streams.span(streams.columns)),
                self.field("first_step", "STEP_BITS", shape.first_step),
                self.field("first_shift", "SHIFT_ADDR_BITS", shape.first_shift),
            ]);
            word
        };
        let words: Vec<_> = self.hardware.streams.iter().enumerate().map(word).collect();
        let purpose = "For each code, the fewest and the most layers that a frame may name, what bounds its fillers, and its shape.";
        self.tables.by_code("dmbp_code_table.sv", purpose, &words)
    }

    fn known(&self) -> File {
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
        self.tables.at_once("dmbp_known_table.sv", purpose, "COLUMN_BITS", &words)
    }

    fn slots(&self, schedule: &Schedule) -> File {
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
        self.tables.at_once("dmbp_table.sv", "The read and the write of each cycle of a pass.", "SLOT_BITS", &words)
    }

    fn steps(&self, tables: &Steps) -> File {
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
        self.tables.clocked("dmbp_steps.sv", purpose, "STEP_BITS", &words)
    }

    fn shifts(&self, tables: &Steps) -> File {
        let word = |&(remainder, quotient): &(usize, usize)| {
            let remainder = tables.counts_turns.then(|| self.field("remainder", "TURN_BITS", remainder));
            remainder.into_iter().chain([self.field("shift", "SHIFT_BITS", quotient)]).collect()
        };
        let words: Vec<Vec<Field>> = tables.shifts.iter().map(word).collect();
        let purpose = "The shift of each code's steps.";
        self.tables.clocked("dmbp_shift_table.sv", purpose, "SHIFT_ADDR_BITS", &words)
    }

    fn parity(&self, code: &Code, schedule: &Schedule) -> String {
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
            ("CODES", &self.tables.codes),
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
