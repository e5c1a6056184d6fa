//! `dmbp vectors` and `dmbp check` as a library.

use crate::channel::NoiseLevels;
use crate::decode::{Limits, Outcome};
use crate::design::{Choice, Design, DesignFamily};
use crate::error::{Result, ensure};
use crate::hw::{self, Recipe, SetWriter, VectorSet, VectorsRequest};
use std::path::Path;

/// Makes golden vectors: noisy frames, and then directed ones that reach the corners of the datapath.
///
/// ```
/// use dmbp::{Code, Design, Vectors};
///
/// # let folder = tempfile::tempdir().unwrap();
/// let design = Design::builder(&Code::load("array:7:3")?).decoder("min-sum").build()?;
/// let vectors = Vectors::new(&design).frames(20).seed(7);
/// let count = vectors.write(folder.path())?;
/// assert_eq!(vectors.make()?.len(), count);
/// assert!(Vectors::check(folder.path())?.is_empty());
/// # Ok::<(), dmbp::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Vectors {
    family: DesignFamily,
    request: VectorsRequest,
}

/// One frame of [`Vectors`], and what it must decode to.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Vector {
    /// What the frame is, in words.
    pub label: String,
    /// When it stops.
    pub limits: Limits,
    /// The quantized inputs. An input of one bit is +1 or -1.
    pub input: Vec<i16>,
    /// How it ends.
    pub outcome: Outcome,
    /// The decisions.
    pub bits: Vec<bool>,
    /// The final sums.
    pub sums: Vec<i16>,
}

impl Vectors {
    /// With the command's defaults: 8 noisy frames of seed 1 around the waterfall, and the directed frames.
    pub fn new(design: &Design) -> Self {
        Self { family: DesignFamily::single(design.clone()), request: VectorsRequest { seed: 1, ..Default::default() } }
    }

    /// The number of noisy frames.
    pub fn frames(mut self, frames: u64) -> Self {
        self.request.frames = Some(frames);
        self
    }

    /// The seed of all randomness.
    pub fn seed(mut self, seed: u64) -> Self {
        self.request.seed = seed;
        self
    }

    /// The values of Eb/N0, in dB, that the noisy frames take in turn.
    pub fn ebn0(mut self, ebn0_db: &[f64]) -> Self {
        self.request.levels = NoiseLevels::of_ebn0(ebn0_db);
        self
    }

    /// Whether the directed frames follow the noisy ones.
    pub fn directed(mut self, directed: bool) -> Self {
        self.request.no_directed = !directed;
        self
    }

    /// Whether directed frames may have limits of their own.
    pub fn controls(mut self, controls: bool) -> Self {
        self.request.no_controls = !controls;
        self
    }

    /// Whether a set that is written also has the state after every layer.
    pub fn layers(mut self, layers: bool) -> Self {
        self.request.layers = layers;
        self
    }

    /// The frames in memory.
    ///
    /// # Errors
    /// If the decoder is not `dmbp`, `min-sum` or `rescue`, or an Eb/N0 is out of range.
    pub fn make(&self) -> Result<Vec<Vector>> {
        let design = self.family.first();
        design.fixed_stage()?;
        let set = Recipe { layers: false, ..self.request.recipe(&self.family) }.set(&self.family)?;
        let vector = |hw::Vector { label, control, input, bits, sums, iterations, success, .. }| {
            let (limits, outcome) = (control.limits(design.max_iter), Outcome { success, iterations });
            Vector { label, limits, input: design.words_of(input), outcome, bits, sums }
        };
        Ok(set.frames.into_iter().map(vector).collect())
    }

    /// Writes the set that `dmbp vectors` would, and returns its number of frames.
    ///
    /// # Errors
    /// As [`Self::make`], or if the folder cannot be written.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<usize> {
        Ok(self.request.write(&self.family, &Default::default(), folder.as_ref())?.frames)
    }

    /// Writes a set of your own frames and no others. `inputs` has `n` quantized values for each.
    ///
    /// # Errors
    /// As [`Self::write`], or if the inputs do not make whole frames or do not fit the input width.
    pub fn write_inputs(&self, folder: impl AsRef<Path>, inputs: &[i16]) -> Result<usize> {
        let design = self.family.first();
        let n = design.code.n();
        ensure!(inputs.len().is_multiple_of(n), "{} values are not whole frames of the code's {n} bits", inputs.len());
        let inputs = inputs.iter().map(|&input| design.value_of(input.into())).collect::<Result<Vec<_>>>()?;
        let mut writer = SetWriter::new(&self.family, folder.as_ref(), self.request.layers)?;
        let mut frames = inputs.chunks(n);
        writer.add_inputs(Choice::default(), "given inputs", || Ok(frames.next().map(<[i16]>::to_vec)))?;
        writer.finish()
    }

    /// Decodes a stored set again, and returns a line for each frame that differs.
    ///
    /// # Errors
    /// If the folder is not a whole vector set.
    pub fn check(folder: impl AsRef<Path>) -> Result<Vec<String>> {
        let checks = VectorSet::read(folder.as_ref())?.check(false)?;
        Ok(checks
            .into_iter()
            .filter_map(|check| Some(format!("frame {}, {}", check.frame, check.difference?)))
            .collect())
    }
}
