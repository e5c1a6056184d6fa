//! Golden vector sets. docs/vectors.md describes the files.

mod check;
mod generate;
mod read;
mod write;

pub(crate) use check::FrameCheck;
pub(crate) use generate::{Recipe, save_frames};
pub(crate) use write::SetWriter;

use crate::decode::{Core, Decoder, Limits};
use crate::design::{Design, StoredDesign};
use crate::error::Result;

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Manifest {
    /// Whether the set has the state after every layer.
    layers: bool,
    /// What each frame is.
    frames: Vec<String>,
    design: StoredDesign,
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
        u32::from(self.full_run) << 16 | u32::from(self.limit)
    }

    pub fn from_word(word: u32) -> Self {
        Self { limit: word as u16, full_run: word >> 16 & 1 == 1 }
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

/// One frame and what it must decode to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Vector {
    pub label: String,
    pub control: Control,
    pub input: Vec<i16>,
    pub bits: Vec<bool>,
    pub sums: Vec<i16>,
    pub iterations: u32,
    pub success: bool,
    pub layers: Option<Layers>,
}

impl Vector {
    /// Decodes a frame with the core.
    pub fn new(design: &Design, label: String, control: Control, input: Vec<i16>, with_layers: bool) -> Result<Self> {
        let (code, mut core, mut layers) = (&design.code, Core::new(design)?, with_layers.then(Layers::default));
        let lanes = code.circulant_size();
        let outcome = core.decode_observed(&input, control.limits(design.max_iter), |_, layer, state| {
            let (Some(layers), range) = (&mut layers, code.layer_range(layer)) else { return };
            layers.q.extend(&state.q[range.start * lanes..range.end * lanes]);
            range.for_each(|c| layers.s.extend(&state.s[code.circulants()[c].column as usize * lanes..][..lanes]));
        })?;
        let (bits, sums) = (core.bits().to_vec(), core.sums().to_vec());
        Ok(Self { label, control, input, bits, sums, iterations: outcome.iterations, success: outcome.success, layers })
    }
}

#[derive(Debug, Clone)]
pub(crate) struct VectorSet {
    pub design: Design,
    pub frames: Vec<Vector>,
}

impl VectorSet {
    /// The set of one of these frames.
    pub fn only(&self, frame: usize) -> Result<Self> {
        crate::error::ensure!(
            frame < self.frames.len(),
            "there is no frame {frame}; the set has frames 0 to {}",
            self.frames.len() - 1
        );
        Ok(Self { design: self.design.clone(), frames: vec![self.frames[frame].clone()] })
    }
}
