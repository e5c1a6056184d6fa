//! The results of many frames of a set at once.

use super::{Stimulus, Vector, as_values};
use crate::compute::Compute;
use crate::decode::Batch;
use crate::design::{Choice, DesignFamily};
use crate::error::Result;
use std::collections::BTreeMap;

/// The inputs that may wait to be decoded.
const MOST_INPUTS: usize = 1 << 22;

/// Takes frames one by one, decodes them in batches, and passes them on in their order.
pub(super) struct Solver<'a, F> {
    family: &'a DesignFamily,
    with_layers: bool,
    take: F,
    waiting: Vec<(Choice, Stimulus)>,
    inputs: usize,
}

impl<'a, F: FnMut(Vector) -> Result<()>> Solver<'a, F> {
    pub fn new(family: &'a DesignFamily, with_layers: bool, take: F) -> Self {
        Self { family, with_layers, take, waiting: Vec::new(), inputs: 0 }
    }

    pub fn add(&mut self, choice: Choice, frame: Stimulus) -> Result<()> {
        // Only the core shows its layers, and an encoder has no batches.
        if self.with_layers || self.family.is_encoder() {
            return (self.take)(Vector::chosen(self.family, choice, frame, true)?);
        }
        self.inputs += frame.input.len();
        self.waiting.push((choice, frame));
        if self.inputs >= MOST_INPUTS { self.flush() } else { Ok(()) }
    }

    /// Passes on the frames that wait.
    pub fn flush(&mut self) -> Result<()> {
        // Frames of one code with one control word can share a batch.
        let mut alike: BTreeMap<(u32, u32), Vec<(usize, Stimulus)>> = BTreeMap::new();
        for (place, (choice, frame)) in self.waiting.drain(..).enumerate() {
            alike.entry((choice.word(), frame.control.word())).or_default().push((place, frame));
        }
        self.inputs = 0;
        let mut solved = BTreeMap::new();
        for ((choice, _), frames) in alike {
            let (places, frames): (Vec<usize>, Vec<Stimulus>) = frames.into_iter().unzip();
            solved.extend(places.into_iter().zip(solve_alike(self.family, Choice::from_word(choice), frames)?));
        }
        solved.into_values().try_for_each(&mut self.take)
    }
}

fn solve_alike(family: &DesignFamily, choice: Choice, frames: Vec<Stimulus>) -> Result<Vec<Vector>> {
    let Some(design) = family.design(choice) else {
        return frames.into_iter().map(|frame| Vector::chosen(family, choice, frame, false)).collect();
    };
    let mut batch = Batch::new(&design, &Compute::new());
    batch.set_limits(frames[0].control.limits(design.max_iter))?;
    let inputs: Vec<i16> = frames.iter().flat_map(|frame| &frame.input).copied().collect();
    let (decoded, n) = (batch.decode_values(&inputs)?, design.code.n());
    let mut vectors = Vec::new();
    for (index, (Stimulus { label, control, input }, outcome)) in frames.into_iter().zip(decoded.outcomes).enumerate() {
        vectors.push(Vector {
            label,
            control,
            choice,
            input: as_values(&design, input),
            bits: decoded.bits[index * n..][..n].to_vec(),
            sums: decoded.sums[index * n..][..n].to_vec(),
            iterations: outcome.iterations,
            success: outcome.success,
            unknown: false,
            layers: None,
        });
    }
    Ok(vectors)
}
