//! The numbers of the RTL's package.

use crate::arith::{Rounding, ShiftAdd};
use crate::code::Code;
use crate::decode::{Datapath, Rule};
use crate::design::{Design, DesignFamily, HardwareOptions};
use crate::hw::hardware::{Hardware, Plan};
use crate::hw::streams::Streams;
use crate::hw::{stages::queued, tuser};
use std::fmt::Display;

/// Values by their names in Verilog.
pub(in crate::hw) type Named = Vec<(&'static str, usize)>;

/// The bits that address `count` things, and at least 1.
pub(in crate::hw) fn address_bits(count: usize) -> u32 {
    count.next_power_of_two().ilog2().max(1)
}

pub(in crate::hw) fn localparams(indent: &str, values: impl IntoIterator<Item = (impl Display, usize)>) -> String {
    values.into_iter().map(|(name, value)| format!("{indent}localparam integer {name} = {value};\n")).collect()
}

/// A constant's fraction bits, and the terms that are added and subtracted.
fn digits(constant: ShiftAdd) -> [usize; 3] {
    let fraction = constant.fraction_bits();
    let terms = |negative| {
        constant.terms().filter(|term| term.negative == negative).map(|term| 1 << (fraction - term.shift)).sum()
    };
    [fraction as usize, terms(false), terms(true)]
}

/// The parameters of the arithmetic. Those that the decoder lacks have values that do nothing.
pub(in crate::hw) fn arithmetic(design: &Design, path: &Datapath) -> Named {
    let (decoder, z, correction, after) = match path.rule {
        Rule::Dmbp { z } => (0, Some(z), None, 0),
        Rule::MinSum(correction) => (1, None, Some(correction), 0),
        Rule::Rescue { correction, z, after, .. } => (2, Some(z), Some(correction), after),
    };
    let [z_frac, z_plus, z_minus] = z.map_or([1, 1, 0], digits);
    let [factor_frac, factor_plus, factor_minus] = correction.map_or([1, 2, 0], |correction| digits(correction.factor));
    vec![
        ("DECODER", decoder),
        ("LLR_BITS", path.word_bits() as usize),
        ("VALUE_BITS", path.llr.bits().max(2) as usize),
        ("INPUT_SHIFT", path.input_shift as usize),
        ("MSG_BITS", path.msg.bits() as usize),
        ("SUM_BITS", path.sum.bits() as usize),
        ("Z_FRAC", z_frac),
        ("Z_PLUS", z_plus),
        ("Z_MINUS", z_minus),
        ("FACTOR_FRAC", factor_frac),
        ("FACTOR_PLUS", factor_plus),
        ("FACTOR_MINUS", factor_minus),
        ("OFFSET", correction.map_or(0, |correction| correction.offset as usize)),
        ("ROUNDING", Rounding::ALL.iter().take_while(|&&rounding| rounding != path.rounding).count()),
        ("RESCUE_AFTER", after as usize),
        ("MAX_ITER", design.max_iter as usize),
    ]
}

/// The tables that `dmbp_lookup` takes, each with its number of entries. One that the design lacks is a single 0.
pub(in crate::hw) fn lookup_tables(indent: &str, path: &Datapath) -> String {
    let terms = path.phi.map(|phi| phi.table().iter().map(|&term| term.into()).collect());
    let limits = path.phi.map(|phi| (0..=phi.bounds()[0]).map(|sum| phi.limit(path.msg.max() as i16, sum)).collect());
    let declare = |(name, entries): (&str, Option<Vec<i16>>)| {
        let words: Vec<String> =
            entries.unwrap_or(vec![0]).iter().rev().map(|entry| format!("16'h{entry:x}")).collect();
        let lines: Vec<String> = words.chunks(12).map(|line| line.join(", ")).collect();
        let (count, lines) = (words.len(), lines.join(&format!(",\n{indent}    ")));
        localparams(indent, [(format!("{name}_ENTRIES"), count)])
            + &format!("{indent}localparam logic [16*{name}_ENTRIES-1:0] {name} = {{{lines}}};\n")
    };
    let inputs = path.input_table.map(|table| table.values().to_vec());
    [("PHI_P", terms), ("PHI_Q", limits), ("INPUT_TABLE", inputs)].map(declare).concat()
}

/// The sizes of the memories and of the ports, which the largest of the codes decide.
pub(in crate::hw) fn dimensions<'a>(
    codes: impl Iterator<Item = &'a Code> + Clone,
    path: &Datapath,
    beat: usize,
) -> Named {
    let most = |measure: fn(&Code) -> usize| codes.clone().map(measure).max().unwrap_or(0);
    let bits = |count| address_bits(count) as usize;
    let lanes = most(Code::circulant_size);
    let columns = most(Code::block_columns);
    let circulants = most(|code| code.circulants().len());
    vec![
        ("LANES", lanes),
        ("COLUMNS", columns),
        ("LAYERS", most(Code::layer_count)),
        ("CIRCULANTS", circulants),
        ("IN_BITS", (beat * path.word_bits() as usize).next_multiple_of(8)),
        ("OUT_BITS", (beat * path.sum.bits() as usize).next_multiple_of(8)),
        ("COLUMN_BITS", bits(columns)),
        ("CIRCULANT_BITS", bits(circulants)),
        ("SHIFT_BITS", bits(lanes)),
        ("LAYER_BITS", bits(most(Code::layer_count))),
        ("POSITION_BITS", bits(most(Code::max_layer_degree))),
    ]
}

/// Every parameter of a core.
pub(in crate::hw) struct Sizes {
    pub numbers: Vec<(String, usize)>,
    pub flags: Vec<(&'static str, bool)>,
}

impl Sizes {
    pub fn new(hardware: &Hardware) -> Self {
        let Hardware { options, lanes, fold, beat, path, streams, .. } = hardware;
        let bits = |count| address_bits(count) as usize;
        let most = |measure: fn(&Streams) -> usize| streams.iter().map(measure).max().unwrap_or(0);
        let parts = most(|streams| streams.size).div_ceil(*beat);
        let [in_bank_words, out_bank_words] = hardware.bank_words();
        let mut numbers = arithmetic(hardware.design(), path);
        numbers.extend(dimensions(hardware.codes.iter(), path, *beat));
        numbers.extend([
            ("SIZE_BITS", bits(lanes + 1)),
            ("FOLD", *fold),
            ("TURN_BITS", bits(*fold)),
            ("BLOCK_BITS", bits(most(|streams| streams.columns))),
            ("STEP_LAYER_BITS", bits(hardware.most(|code| hardware.walked_layers(code)))),
            ("SPAN_BITS", bits(most(|streams| streams.span(streams.columns)) + 1)),
            ("PIECES", lanes.div_ceil(*beat)),
            ("PIECE_BITS", bits(lanes.div_ceil(*beat))),
            ("IN_BANK_WORDS", in_bank_words),
            ("OUT_BANK_WORDS", out_bank_words),
            ("DATA_BITS", hardware.data_bits()),
            ("GAP_LANE", hardware.gap_lane),
            ("BEAT", *beat),
            ("PARTS", parts),
            ("PART_BITS", bits(parts)),
            ("ID_BITS", 8),
            ("IN_FLIGHT", hardware.in_flight),
            ("PLACES", hardware.places()),
            ("PLACE_BITS", bits(hardware.places())),
        ]);
        match &hardware.plan {
            Plan::Fixed(schedule) => numbers.extend([
                ("WAITING_LAYERS", 1),
                ("STEP_BITS", 1),
                ("STEP_COLUMN_BITS", 1),
                ("SHIFT_ADDR_BITS", 1),
                ("SLOTS", schedule.slots.len()),
                ("SLOT_BITS", bits(schedule.slots.len())),
                ("FIRST_WRITE_SLOT", schedule.first_write),
            ]),
            Plan::Queued(tables) => numbers.extend([
                ("WAITING_LAYERS", queued::WAITING_LAYERS),
                ("STEP_BITS", bits(tables.steps.len())),
                ("SHIFT_ADDR_BITS", bits(tables.shifts.len())),
                ("SHIFT_WORD_BITS", bits(*lanes) + if tables.counts_turns { bits(*fold) } else { 0 }),
                ("STEP_COLUMNS", tables.columns),
                ("STEP_COLUMN_BITS", bits(tables.columns)),
                ("GAP_TURN", tables.gap_turn),
                ("HALVINGS", tables.halvings as usize),
            ]),
        }
        let flags = vec![
            ("PHI", path.phi.is_some()),
            ("BIAS", path.has_bias()),
            ("HAS_INPUT_TABLE", path.input_table.is_some()),
            ("QUEUED", hardware.is_queued()),
            ("ONE_ROTATOR", hardware.has_one_rotator()),
            ("SEVERAL_DIAGONALS", hardware.has_several_diagonals()),
            ("SEVERAL_SIZES", hardware.codes.iter().any(|code| code.circulant_size() != *lanes)),
            ("COUNTS_TURNS", hardware.counts_turns()),
            ("SEVERAL_FOLDS", matches!(&hardware.plan, Plan::Queued(tables) if tables.has_several_folds)),
            ("BANKED", hardware.is_banked),
            ("INTERLEAVED", streams.iter().any(Streams::is_interleaved)),
            ("HAS_GAP", hardware.codes.iter().any(|code| code.missing_slot().is_some())),
            ("KNOWN_BITS", !hardware.design().known.is_empty() || options.frame_fillers),
            ("FRAME_FILLERS", options.frame_fillers),
            ("SENT_ONLY", options.sent_only),
            ("INFORMATION_ONLY", options.information_only),
        ];
        Self::of_core(&hardware.family, options, hardware.stream_bits, numbers, flags)
    }

    /// Adds the parameters that a decoder and an encoder both have.
    pub fn of_core(
        family: &DesignFamily,
        options: &HardwareOptions,
        stream_bits: Option<usize>,
        mut numbers: Named,
        flags: Vec<(&'static str, bool)>,
    ) -> Self {
        let [words, bits] = options.block_ram();
        numbers.extend([
            ("BLOCK_RAM_WORDS", words),
            ("BLOCK_RAM_BITS", bits),
            ("STREAM_BITS", stream_bits.unwrap_or(0)),
        ]);
        let numbers = numbers.into_iter().map(|(name, value)| (name.to_owned(), value));
        Self { numbers: numbers.chain(tuser::constants(family, options.is_wrapped())).collect(), flags }
    }

    /// The width of a record of `dmbp_ops.sv`, from its fields. Icarus 11 takes `$bits` in a parameter for 0.
    pub fn record_bits(&self, record: &str) -> usize {
        let lines = include_str!("../../../rtl_model/dmbp_ops.sv").lines().rev();
        let fields = lines.skip_while(|line| *line != format!("}} {record};")).skip(1);
        let bits = |field: &str| match field.split_whitespace().collect::<Vec<_>>()[..] {
            ["logic", name, ..] if name.ends_with(';') => 1,
            ["logic", range, ..] => self.get(range.trim_start_matches("[dmbp_pkg::").trim_end_matches("-1:0]")),
            [inner, ..] => self.record_bits(inner),
            [] => 0,
        };
        fields.take_while(|line| !line.starts_with("typedef")).map(bits).sum()
    }

    /// A parameter that this core has.
    pub fn get(&self, name: &str) -> usize {
        let found = self.numbers.iter().find(|number| number.0 == name);
        debug_assert!(found.is_some(), "there is no parameter {name}");
        found.map_or(0, |number| number.1)
    }
}
