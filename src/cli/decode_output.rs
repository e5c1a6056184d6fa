//! What `dmbp decode` prints of each frame.

use super::console;
use crate::decode::{Core, LayerState, Outcome, Served};
use crate::design::Design;
use crate::error::Result;
use serde_json::json;
use std::io::Write;

#[derive(Clone, Copy, clap::Args)]
pub(super) struct OutputArgs {
    /// Print only the information bits
    #[arg(long)]
    information: bool,

    /// Print a line of JSON for each frame
    #[arg(long)]
    json: bool,

    /// Also print the final sums of dmbp, min-sum or rescue
    #[arg(long)]
    sums: bool,

    /// Also print their messages, replies and sums after each layer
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
    core: Option<Core>,
    lines: Vec<u8>,
}

impl OutputArgs {
    pub fn shows_sums(self) -> bool {
        self.sums
    }

    pub fn printer(self, design: &Design) -> Result<Printer> {
        let mut core = None;
        if self.sums || self.layers {
            let refusal = |text: &str| format!("--sums and --layers show the fixed-point core: {text}");
            core = Some(Core::new(design).map_err(|error| error.reworded(refusal))?);
        }
        let shown = if self.information { Some(design.bit_map()?.information().to_vec()) } else { None };
        Ok(Printer { args: self, design: design.clone(), shown, core, lines: Vec::new() })
    }
}

/// Values with a space between them, and two between words of `lanes` values.
fn words(values: &[i16], lanes: usize) -> String {
    let word = |word: &[i16]| word.iter().map(i16::to_string).collect::<Vec<_>>().join(" ");
    values.chunks(lanes).map(word).collect::<Vec<_>>().join(if lanes > 1 { "  " } else { " " })
}

impl Printer {
    pub fn print(&mut self, served: Served<'_>) -> Result<()> {
        let (n, decoded) = (self.design.code.n(), served.decoded);
        for (index, (outcome, bits)) in decoded.outcomes.into_iter().zip(decoded.bits.chunks(n)).enumerate() {
            let of_frame = index * n..(index + 1) * n;
            let sums = decoded.sums.get(of_frame.clone());
            let input = served.inputs.get(of_frame).filter(|_| self.args.layers);
            self.add_result(served.first + index as u64, outcome, bits);
            if self.args.json {
                self.add_json_state(input, sums)?;
            } else {
                self.add_state(input, sums)?;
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

    /// What `show` makes of each layer of a frame. There are none without its input.
    fn layers(&mut self, input: Option<&[i16]>, show: impl Fn(LayerState<'_>) -> String) -> Result<Vec<String>> {
        let mut layers = Vec::new();
        if let (Some(core), Some(input)) = (&mut self.core, input) {
            core.decode_by_layer(input, self.design.limits(), |state| layers.push(show(state)))?;
        }
        Ok(layers)
    }

    fn add_json_state(&mut self, input: Option<&[i16]>, sums: Option<&[i16]>) -> Result<()> {
        self.lines.push(b'"');
        if let Some(sums) = sums {
            self.lines.extend(format!(r#","sums":{}"#, json!(sums)).bytes());
        }
        if input.is_some() {
            let layers = self.layers(input, |state| json!(state).to_string())?;
            self.lines.extend(format!(r#","layers":[{}]"#, layers.join(",")).bytes());
        }
        self.lines.extend(b"}\n");
        Ok(())
    }

    fn add_state(&mut self, input: Option<&[i16]>, sums: Option<&[i16]>) -> Result<()> {
        let lanes = self.design.code.circulant_size();
        let layers = self.layers(input, |LayerState { iteration, layer, q, r, s }| {
            let [q, r, s] = [q, r, s].map(|values| words(values, lanes));
            format!("  iteration {iteration}, layer {layer}\n    q {q}\n    r {r}\n    s {s}\n")
        })?;
        self.lines.push(b'\n');
        self.lines.extend(layers.concat().bytes());
        if let Some(sums) = sums {
            self.lines.extend(format!("  sums {}\n", words(sums, lanes)).bytes());
        }
        Ok(())
    }
}
