//! What `dmbp decode` prints of each frame.

use super::console;
use crate::decode::{Inspector, Outcome, Served, ShownLayer};
use crate::design::Design;
use crate::error::Result;
use serde_json::{Value, json};
use std::io::Write;

#[derive(Clone, Copy, clap::Args)]
pub(super) struct OutputArgs {
    /// Print only the information bits
    #[arg(long)]
    information: bool,

    /// Print a line of JSON for each frame
    #[arg(long)]
    json: bool,

    /// Also print the final sums: steps in fixed point, and LLRs in floating point
    #[arg(long)]
    sums: bool,

    /// Also print the messages, replies and sums after each layer
    #[arg(long)]
    layers: bool,
}

/// Lines are written out once they have this many bytes.
const BUFFER: usize = 1 << 16;

pub(super) struct Printer {
    args: OutputArgs,
    design: Design,
    /// The bits that are printed, unless all are.
    shown: Option<Vec<u32>>,
    /// It is there if any state was asked for.
    inspector: Option<Inspector>,
    lines: Vec<u8>,
}

impl OutputArgs {
    pub fn shows_sums(self) -> bool {
        self.sums
    }

    pub fn printer(self, design: &Design) -> Result<Printer> {
        let inspector = (self.sums || self.layers).then(|| Inspector::new(design)).transpose()?;
        let shown = if self.information { Some(design.bit_map()?.information().to_vec()) } else { None };
        Ok(Printer { args: self, design: design.clone(), shown, inspector, lines: Vec::new() })
    }
}

/// Values with a space between them, and two between words of `lanes` values.
fn words(values: &Value, lanes: usize) -> String {
    let number =
        |value: &Value| value.as_f64().filter(|_| value.is_f64()).map_or(value.to_string(), |x| format!("{x:.3}"));
    let word = |word: &[Value]| word.iter().map(number).collect::<Vec<_>>().join(" ");
    let values = values.as_array().map_or(&[][..], Vec::as_slice);
    values.chunks(lanes).map(word).collect::<Vec<_>>().join(if lanes > 1 { "  " } else { " " })
}

impl Printer {
    pub fn print(&mut self, served: Served<'_>) -> Result<()> {
        let frames = served.decoded.outcomes.iter().zip(served.decoded.bits.chunks(self.design.code.n()));
        for (index, (&outcome, bits)) in frames.enumerate() {
            self.add_result(served.first + index as u64, outcome, bits);
            let inspect = |inspector: &mut Inspector| inspector.inspect(&self.design, &served, index, self.args.layers);
            let (sums, layers) = self.inspector.as_mut().map(inspect).transpose()?.unwrap_or_default();
            if self.args.json {
                self.add_json_state(&sums, &layers);
            } else {
                self.add_state(&sums, &layers);
            }
            if self.lines.len() >= BUFFER {
                self.write()?;
            }
        }
        self.write()
    }

    fn write(&mut self) -> Result<()> {
        console::write(&self.lines)?;
        self.lines.clear();
        Ok(())
    }

    /// Adds the start of a frame's line, up to its last bit.
    fn add_result(&mut self, frame: u64, Outcome { success, iterations }: Outcome, bits: &[bool]) {
        // Writing to memory cannot fail.
        let _ = if self.args.json {
            write!(self.lines, r#"{{"frame":{frame},"success":{success},"iterations":{iterations},"bits":""#)
        } else {
            let status = if success { "decoded" } else { "failed" };
            write!(self.lines, "frame {frame}: {status}, iterations {iterations}, bits ")
        };
        let digit = |bit: bool| b'0' + u8::from(bit);
        match &self.shown {
            Some(shown) => self.lines.extend(shown.iter().map(|&bit| digit(bits[bit as usize]))),
            None => self.lines.extend(bits.iter().copied().map(digit)),
        }
    }

    fn add_json_state(&mut self, sums: &Value, layers: &[ShownLayer]) {
        self.lines.push(b'"');
        if self.args.sums {
            self.lines.extend(format!(r#","sums":{sums}"#).bytes());
        }
        if self.args.layers {
            self.lines.extend(format!(r#","layers":{}"#, json!(layers)).bytes());
        }
        self.lines.extend(b"}\n");
    }

    fn add_state(&mut self, sums: &Value, layers: &[ShownLayer]) {
        let lanes = self.design.code.circulant_size();
        self.lines.push(b'\n');
        for ShownLayer { iteration, layer, q, r, s } in layers {
            let [q, r, s] = [q, r, s].map(|values| words(values, lanes));
            let text = format!("  iteration {iteration}, layer {layer}\n    q {q}\n    r {r}\n    s {s}\n");
            self.lines.extend(text.bytes());
        }
        if self.args.sums {
            self.lines.extend(format!("  sums {}\n", words(sums, lanes)).bytes());
        }
    }
}
