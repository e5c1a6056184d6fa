//! Golden vector sets. docs/vectors.md describes the files.

mod blocks;
mod check;
mod climb;
pub(super) mod compare;
mod coverage;
mod directed;
mod failures;
mod fillers;
mod generate;
pub(super) mod layout;
mod limits;
mod phi_tables;
mod reach;
mod read;
mod request;
mod sequences;
mod sizes;
mod solve;
mod sweeps;
mod switch;
mod unquantized;
mod unrolled;
mod words;
mod write;

pub(crate) use check::{FloatCheck, FrameCheck};
pub(crate) use failures::FailureSet;
pub(crate) use generate::Recipe;
pub(super) use generate::sample;
pub(crate) use request::{VectorsRequest, Written};
pub(super) use sequences::{past_the_counter, usual_pairs};
pub(crate) use unquantized::Losses;
pub(crate) use write::SetWriter;

use super::tuser::{FULL_RUN, ITERATIONS, LIMIT, SUCCESS, UNKNOWN};
use crate::code::StoredCode;
use crate::decode::{Core, Decoder, Limits};
use crate::design::{Choice, Design, DesignFamily, StoredDesign};
use crate::error::{Result, ensure};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Manifest {
    /// Whether the set has the state after every layer.
    layers: bool,
    /// What each frame is.
    frames: Vec<String>,
    /// The design of code 0.
    design: StoredDesign,
    /// Every code by its number, if frames have a choice.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    codes: Option<Vec<StoredCode>>,
    /// Whether each frame gives its number of fillers.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    fillers: bool,
    /// Whether the frames are those of an encoder.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    encoder: bool,
    /// That of the files for the user's own bench, if the set has them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    layout: Option<layout::Layout>,
}

/// A frame's own iteration limit and stopping rule.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Control {
    /// 0 for the design's.
    pub limit: u16,
    /// Whether to go on to the limit even when every check holds.
    pub full_run: bool,
}

impl Control {
    pub fn word(self) -> u32 {
        (FULL_RUN.put(self.full_run) | LIMIT.put(self.limit)) as u32
    }

    pub fn from_word(word: u32) -> Self {
        Self { limit: LIMIT.get(word) as u16, full_run: FULL_RUN.get(word) == 1 }
    }

    /// The same for a frame of `design`. If that never stops early, no frame may have a limit above its own.
    pub fn under(self, design: &Design) -> Self {
        let limit = if u32::from(self.limit) > design.max_iter { 0 } else { self.limit };
        if design.early_stop { self } else { Self { limit, full_run: true } }
    }

    pub fn limits(self, design_limit: u32) -> Limits {
        Limits { max_iter: if self.limit == 0 { design_limit } else { self.limit.into() }, early_stop: !self.full_run }
    }
}

/// After each layer of each iteration, a word for each of its circulants: its column's sums, and its messages.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Layers {
    pub s: Vec<i16>,
    pub q: Vec<i16>,
}

/// One frame and what it must decode to. `words.rs` says what an encoder's holds.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Vector {
    pub label: String,
    pub control: Control,
    pub choice: Choice,
    /// An input of one bit is +1 or -1 here, and one of a table is its value.
    pub input: Vec<i16>,
    pub bits: Vec<bool>,
    pub sums: Vec<i16>,
    pub iterations: u32,
    pub success: bool,
    /// Whether the core does not know the choice. Every other result is then 0.
    pub unknown: bool,
    pub layers: Option<Layers>,
}

impl Vector {
    /// Decodes a frame with the core.
    pub fn new(design: &Design, label: String, control: Control, input: Vec<i16>, with_layers: bool) -> Result<Self> {
        let code = &design.code;
        let mut core = Core::of_values(design)?;
        let mut layers = with_layers.then(Layers::default);
        let (lanes, input) = (code.circulant_size(), as_values(design, input));
        let outcome = core.decode_observed(&input, control.limits(design.max_iter), |_, layer, state| {
            let (Some(layers), range) = (&mut layers, code.layer_range(layer)) else { return };
            layers.q.extend(&state.q[range.start * lanes..range.end * lanes]);
            for circulant in &code.circulants()[range] {
                layers.s.extend(code.bits_in(circulant.column as usize).map(|bit| state.s[bit]));
            }
        })?;
        Ok(Self {
            label,
            control,
            choice: Choice::default(),
            input,
            bits: core.bits().to_vec(),
            sums: core.sums().to_vec(),
            iterations: outcome.iterations,
            success: outcome.success,
            unknown: false,
            layers,
        })
    }

    /// Decodes or encodes a frame with the code that it chooses.
    pub fn chosen(family: &DesignFamily, choice: Choice, frame: Stimulus, with_layers: bool) -> Result<Self> {
        if family.is_encoder() {
            return Self::encoded(family, choice, frame);
        }
        let Stimulus { label, control, input } = frame;
        if let Some(design) = family.design(choice) {
            return Ok(Self { choice, ..Self::new(&design, label, control, input, with_layers)? });
        }
        Ok(Self {
            label,
            control,
            choice,
            bits: vec![false; input.len()],
            sums: vec![0; input.len()],
            input: as_values(family.first(), input),
            iterations: 0,
            success: false,
            unknown: true,
            layers: with_layers.then(Layers::default),
        })
    }

    /// What goes into the decoder for this frame.
    fn stimulus(&self) -> Stimulus {
        Stimulus::new(&self.label, self.control, self.input.clone())
    }

    /// The frame's line of `status.hex`.
    pub fn status(&self) -> u64 {
        UNKNOWN.put(self.unknown) | SUCCESS.put(self.success) | ITERATIONS.put(self.iterations)
    }
}

/// Inputs that a port can carry. Those of one bit are signs, whose word 0 stands for +1, and a table has only its levels.
fn as_values(design: &Design, mut input: Vec<i16>) -> Vec<i16> {
    if let Some(table) = &design.input_table {
        input.iter_mut().for_each(|value| *value = table.nearest((*value).into()));
    } else if design.llr.is_sign_only() {
        input.iter_mut().for_each(|value| *value = design.llr.saturate((*value).into()));
    }
    input
}

/// A frame that is yet to be decoded.
#[derive(Debug, Clone)]
pub(crate) struct Stimulus {
    label: String,
    control: Control,
    input: Vec<i16>,
}

impl Stimulus {
    fn new(label: &str, control: Control, input: Vec<i16>) -> Self {
        Self { label: label.to_owned(), control, input }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct VectorSet {
    /// The design of code 0, which has the settings of all.
    pub design: Design,
    pub family: DesignFamily,
    pub frames: Vec<Vector>,
}

impl VectorSet {
    /// A set of one code.
    #[cfg(test)]
    pub fn new(design: Design, frames: Vec<Vector>) -> Self {
        Self::of_family(DesignFamily::single(design), frames)
    }

    pub fn of_family(family: DesignFamily, frames: Vec<Vector>) -> Self {
        Self { design: family.first().clone(), family, frames }
    }

    /// The design that gives a frame its shape: that of code 0 if its choice is unknown.
    pub fn design_of(&self, frame: &Vector) -> Design {
        self.family.shape(frame.choice)
    }

    /// The files that our bench reads to match the outputs.
    pub fn bench_files(&self) -> Vec<&'static str> {
        let decoder = ["llr.hex", "sums.hex", "bits.hex", "control.hex"];
        let own = match (self.family.is_encoder(), self.family.has_choice()) {
            (true, _) => vec!["data.hex", "sent.hex", "lengths.hex", "choice.hex"],
            (false, true) => [&decoder[..], &["choices.svh", "choice.hex", "shape.hex"]].concat(),
            (false, false) => decoder.to_vec(),
        };
        [vec!["sizes.svh", "status.hex"], own].concat()
    }

    /// The set of one of these frames.
    pub fn only(&self, frame: usize) -> Result<Self> {
        let last = self.frames.len() - 1;
        ensure!(frame <= last, "there is no frame {frame}; the set has frames 0 to {last}");
        Ok(self.select(frame..frame + 1))
    }

    /// The set of some of these frames.
    pub fn select(&self, frames: std::ops::Range<usize>) -> Self {
        Self::of_family(self.family.clone(), self.frames[frames].to_vec())
    }
}
