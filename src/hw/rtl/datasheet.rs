//! What a folder of RTL says of its core.

use super::Template;
use crate::compute::threads;
use crate::design::{CORE_FILE, Choice};
use crate::error::Result;
use crate::files::{keys, shell_quote};
use crate::hw::{Circuit, Hardware, tuser};

/// The iterations of the frames whose cycles a decoder's datasheet gives.
const ITERATIONS: u32 = 10;

/// A figure that each code has: the name of its constant, its heading, and its values.
pub(super) struct Column {
    pub name: &'static str,
    heading: String,
    pub values: Vec<usize>,
}

pub(super) struct Datasheet<'a> {
    pub circuit: &'a Circuit,
    command: String,
    pub columns: Vec<Column>,
}

/// The command that writes the same folder again.
fn command(circuit: &Circuit, entries: &keys::Entries) -> String {
    let mut words = vec!["dmbp rtl".to_owned()];
    for (key, value) in entries {
        let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        if values.iter().any(serde_json::Value::is_object) {
            return format!("dmbp rtl --design {} --out DIR", circuit.options().prefixed(CORE_FILE));
        }
        let text = |value: &serde_json::Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let joined = values.iter().map(text).collect::<Vec<_>>().join(",");
        words.push(if value.is_boolean() { format!("--{key}") } else { format!("--{key} {}", shell_quote(joined)) });
    }
    words.join(" ") + " --out DIR"
}

/// A user's text, so that Markdown shows it as it is.
fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        _ if c.is_control() => " ".to_owned(),
        _ if "\\`*_[]<>|&~$#!".contains(c) => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escaped).collect()
}

fn table(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let lines = rows.into_iter().map(|row| format!("| {} |\n", row.join(" | ")));
    format!("| {} |\n|{}\n{}", headings.join(" | "), "---|".repeat(headings.len()), lines.collect::<String>())
}

impl<'a> Datasheet<'a> {
    pub fn new(circuit: &'a Circuit, entries: &keys::Entries) -> Result<Self> {
        let mut sheet = Self { circuit, command: command(circuit, entries), columns: Vec::new() };
        let family = circuit.family();
        let code = |number: usize| &family.members()[number].code;
        sheet.add("N", "N", |number| code(number).n());
        sheet.add("K", "K", |number| code(number).k());
        sheet.add("BLOCK_SIZE", "block column", |number| code(number).stream_column_size());
        if family.has_choice() {
            sheet.add("LEAST_LAYERS", "fewest layers", |number| family.least_layers(number));
            sheet.add("LAYERS", "all layers", |number| code(number).layer_count());
        }
        match circuit {
            Circuit::Decoder(hardware) => sheet.add_decoder(hardware)?,
            Circuit::Encoder(encoder) => {
                for (side, (values, beats, word)) in
                    [("VALUES_IN", "BEATS_IN", "in"), ("VALUES_OUT", "BEATS_OUT", "out")].into_iter().enumerate()
                {
                    sheet.add(values, &format!("bits {word}"), |number| encoder.lengths(number)[side]);
                    sheet.add(beats, &format!("beats {word}"), |number| {
                        encoder.lengths(number)[side].div_ceil(encoder.beat)
                    });
                }
                sheet.add("CYCLES", "cycles", |number| encoder.cycles_per_frame(number));
            }
        }
        Ok(sheet)
    }

    fn add(&mut self, name: &'static str, heading: &str, value: impl Fn(usize) -> usize + Sync) {
        let values = threads::map(self.circuit.family().members().len(), threads::count(None), value);
        self.columns.push(Column { name, heading: heading.to_owned(), values });
    }

    fn add_decoder(&mut self, hardware: &Hardware) -> Result<()> {
        let shape = |number| hardware.shape(Choice::whole(number));
        let columns = |number| [shape(number).beats_in() / shape(number).parts, shape(number).columns_out];
        let values = |number, side: usize| columns(number)[side] * shape(number).column_size();
        let beats = |number, side: usize, width: usize| match hardware.stream_bits {
            Some(bits) => (values(number, side) * width).div_ceil(bits),
            None => columns(number)[side] * shape(number).parts,
        };
        let count = hardware.codes.len();
        let scales = (0..count).map(|number| hardware.family.input_scales(number)).collect::<Result<Vec<_>>>()?;
        self.add("SCALE_X100", "scale", |number| (100.0 * scales[number][0]).round() as usize);
        self.add("LLR_SCALE_X100", "llr-scale", |number| (100.0 * scales[number][1]).round() as usize);
        self.add("VALUES_IN", "values in", |number| values(number, 0));
        self.add("BEATS_IN", "beats in", |number| beats(number, 0, 8));
        self.add("VALUES_OUT", "values out", |number| values(number, 1));
        self.add("BEATS_OUT", "beats out", |number| beats(number, 1, 1));
        self.add("SOFT_BEATS_OUT", "if soft", |number| beats(number, 1, 8));
        self.add("CYCLES", &format!("cycles at {ITERATIONS} iterations"), |number| {
            hardware.cycles_per_frame(number, ITERATIONS)
        });
        Ok(())
    }

    fn codes(&self) -> String {
        let mut headings = vec!["number", "code"];
        headings.extend(self.columns.iter().map(|column| &*column.heading));
        headings.extend(self.circuit.options().encoder.then_some("method"));
        let row = |(number, design): (usize, &crate::design::Design)| {
            let mut row = vec![number.to_string(), escape(design.code.name())];
            for Column { name, values, .. } in &self.columns {
                let divisor = if name.ends_with("_X100") { 100.0 } else { 1.0 };
                row.push((values[number] as f64 / divisor).to_string());
            }
            if let Circuit::Encoder(encoder) = self.circuit {
                row.push(encoder.method(number).to_string());
            }
            row
        };
        table(&headings, self.circuit.family().members().iter().enumerate().map(row))
    }

    /// What a reader must know of the table of codes.
    fn remarks(&self) -> String {
        let (family, options) = (self.circuit.family(), self.circuit.options());
        let (is_decoder, is_list) = (!options.encoder, family.has_choice());
        let as_core = format!("--as-core {}", crate::design::AsCore::new(options.frame_fillers));
        let remarks = [
            (true, "The cycles are those from one frame to the next, when frames of that code come back to back and no stream pauses.".to_owned()),
            (is_decoder, "They are a mean over eight frames that run to their limit.".to_owned()),
            (options.is_wrapped(), "Where the streams set the pace, the wrapper can add a few.".to_owned()),
            (is_decoder && !options.is_wrapped(), "Each block column begins a new beat.".to_owned()),
            (is_list, "The figures are for all layers. Each layer that a frame leaves out takes the last block column with it.".to_owned()),
            (options.sent_only && is_decoder, "The punctured block columns do not come in.".to_owned()),
            (options.frame_fillers, "Fillers keep their places in both streams. Give them the largest input.".to_owned()),
            (is_decoder, "The receiver's gain is no part of the core. An input is a received amplitude times the scale, where a bit is sent as +1 or -1, or an LLR times the llr-scale. It is positive for a 0.".to_owned()),
            (is_decoder && is_list, format!("Give each code the scale of its row, and not the one in the design's line above. These scales are rough, from a rule of thumb. Check yours with `dmbp sim --design {} --code CODE --scale SCALE {as_core} --ebn0 DB`.", options.prefixed(CORE_FILE))),
        ];
        remarks.into_iter().filter(|remark| remark.0).map(|remark| format!("- {}\n", remark.1)).collect()
    }

    pub fn text(&self) -> String {
        let (circuit, options) = (self.circuit, self.circuit.options());
        let ports = circuit.ports().into_iter().map(|port| {
            let direction = if port.is_input { "in" } else { "out" };
            vec![format!("`{}`", port.name), direction.to_owned(), port.bits().to_string(), port.meaning]
        });
        let fields = tuser::in_use(circuit.family(), options.is_wrapped()).into_iter().map(|(port, field, meaning)| {
            let bits = if field.2 == 1 { field.1.to_string() } else { format!("{}:{}", field.end() - 1, field.1) };
            vec![format!("`{port}`"), bits, format!("`{}`", field.0), meaning.to_owned()]
        });
        let memories = circuit.memories().into_iter().map(|memory| {
            let kind = if memory.is_block_ram(options) { "block RAM" } else { "LUT RAM" };
            let numbers = [memory.copies, memory.words, memory.width].map(|number| number.to_string());
            [vec![format!("`{}`", memory.name)], numbers.to_vec(), vec![kind.to_owned(), memory.holds.to_owned()]]
                .concat()
        });
        Template::DATASHEET.fill_for(
            options,
            &[
                ("TOP", &options.top()),
                ("DESIGN", &escape(&circuit.family().to_string())),
                ("COMMAND", &self.command),
                ("CODES", &self.codes()),
                ("REMARKS", &self.remarks()),
                ("PORTS", &table(&["port", "direction", "bits", "meaning"], ports)),
                ("FIELDS", &table(&["port", "bits", "constant", "meaning"], fields)),
                (
                    "MEMORIES",
                    &table(&["instance", "copies", "words", "bits in a word", "in an FPGA", "holds"], memories),
                ),
                ("CORE", &format!("{}:ldpc:{}", options.prefix(), options.kind())),
                ("PREFIX", &options.prefix()),
            ],
        )
    }
}
