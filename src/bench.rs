//! What `make bench` times. It exists only with the `bench` feature, and is not a stable interface.

use crate::channel::{GROUP, Source, Transmission, Values};
use crate::compute::Compute;
use crate::compute::Isa;
use crate::decode::{Limits, Pipeline, Slice};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::study::sim::{Plan, Simulation};

fn name(isa: Isa) -> String {
    format!("{isa:?}").to_lowercase()
}

fn isa(wanted: &str) -> Result<Isa> {
    let mut all = Isa::available().into_iter().chain([Isa::Scalar]);
    all.find(|&isa| name(isa) == wanted).ok_or_else(|| Error::new(format!("this processor does not have {wanted}")))
}

/// The vector instruction sets of this processor, widest first.
pub fn instruction_sets() -> Vec<String> {
    Isa::available().into_iter().map(name).collect()
}

/// One group of frames, made once and then copied.
struct Replay {
    sent: Vec<u64>,
    inputs: Vec<i8>,
}

impl Source for Replay {
    fn n(&self) -> usize {
        self.sent.len()
    }

    fn load(&self, _group: u64, values: Values<'_>, sent: &mut [u64]) {
        fn widen<T: From<i8>>(out: &mut [T], inputs: &[i8]) {
            out.iter_mut().zip(inputs).for_each(|(out, &input)| *out = input.into());
        }
        sent.copy_from_slice(&self.sent);
        match values {
            Values::I8(out) => out.copy_from_slice(&self.inputs),
            Values::I16(out) => widen(out, &self.inputs),
            Values::I32(out) => widen(out, &self.inputs),
            Values::F32(out) => widen(out, &self.inputs),
        }
    }
}

/// A function that decodes a number of ready-made frames for all of the design's iterations, loading and deciding included.
///
/// # Errors
/// If the instruction set or the Eb/N0 is not available.
pub fn decoder_alone(
    design: &Design,
    instruction_set: &str,
    ebn0_db: f64,
) -> Result<impl FnMut(u64) -> Result<()> + use<>> {
    let mut replay = Replay { sent: vec![0; design.code.n()], inputs: vec![0; design.code.n() * GROUP] };
    Transmission::new(design.link(ebn0_db)?, 1).load(0, Values::I8(&mut replay.inputs), &mut replay.sent);
    let mut pipeline = Pipeline::new(design, isa(instruction_set)?)?;
    pipeline.limits = Limits { max_iter: design.max_iter, early_stop: false };
    Ok(move |frames| pipeline.run(&replay, 1, &Slice::covering(0..frames).collect::<Vec<_>>(), |_| {}).map(drop))
}

/// Runs `dmbp sim` for a number of frames, and returns the word errors.
///
/// # Errors
/// If the instruction set or the Eb/N0 is not available.
pub fn simulate(design: &Design, instruction_set: &str, threads: u32, ebn0_db: f64, frames: u64) -> Result<u64> {
    let plan = Plan { seed: 1, min_errors: None, max_frames: Some(frames), shard: None };
    let compute = Compute::with(Some(threads), isa(instruction_set)?);
    Ok(Simulation::new(design, plan, &compute)?.point(ebn0_db)?.counts.frame_errors)
}
