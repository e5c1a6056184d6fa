//! Each decoder against another way of computing the same thing.

mod batch;
mod dialects;
mod fixed_point;
mod floating_point;
mod maximum_likelihood;
mod rescue;

use super::{Clips, Pipeline, Slice};
use crate::channel::{Source, Transmission};
use crate::compute::Isa;
use crate::decode::{Core, Datapath};
use crate::design::Design;
use crate::testing::draw::{Listed, Noisy};
use proptest::prelude::*;

/// Frame, success, iterations, wrong bits and sums.
type Record = (u64, bool, u32, Vec<usize>, Vec<f64>);

fn transmission(design: &Design, ebn0_db: f64, seed: u64) -> Transmission {
    Transmission::new(design.link(ebn0_db).unwrap(), seed)
}

fn run(design: &Design, isa: Isa, source: &dyn Source, frames: std::ops::Range<u64>) -> (Vec<Record>, Clips) {
    let mut records = Vec::new();
    let slices: Vec<Slice> = Slice::covering(frames).collect();
    let mut pipeline = Pipeline::new(design, isa).unwrap();
    // The kernels have one loop that counts saturations and one that does not.
    pipeline.count_clips = slices[0].lanes.trailing_zeros().is_multiple_of(2);
    let clips = pipeline.run(source, 5, &slices, |d| {
        records.push((d.frame, d.success, d.iterations, d.wrong_bits.to_vec(), d.memory.sums()));
    });
    records.sort_by_key(|record| record.0);
    (records, clips.unwrap())
}

/// Every instruction set gives what the core does, with saturations counted and not.
fn check_kernels(design: &Design, frames: &[Noisy]) -> Result<(), TestCaseError> {
    let source = Listed::new(design, frames);
    for first in 0..source.numbers().end.min(2) {
        let numbers = first..source.numbers().end;
        let expected = run(design, Isa::Scalar, &source, numbers.clone());
        prop_assert_eq!(expected.0.len(), frames.len() - first as usize);
        for isa in Isa::available() {
            prop_assert_eq!(&run(design, isa, &source, numbers.clone()), &expected, "{:?}", isa);
        }
    }
    Ok(())
}

/// If the design claims symmetry, taking the codeword out of a frame only flips the signs of its sums.
fn check_symmetry(design: &Design, noisy: &Noisy) -> Result<(), TestCaseError> {
    prop_assume!(Datapath::of(design).unwrap().is_symmetric());
    let (mut core, frame) = (Core::of_values(design).unwrap(), noisy.frame(design));
    let flip = |values: &[i16]| -> Vec<i16> {
        values.iter().zip(&frame.sent).map(|(&value, &is_one)| if is_one { -value } else { value }).collect()
    };
    let plain = (core.decode_quantized(&frame.input).unwrap(), flip(core.sums()), core.saturations());
    let flipped = (core.decode_quantized(&flip(&frame.input)).unwrap(), core.sums().to_vec(), core.saturations());
    prop_assert_eq!(plain, flipped);
    Ok(())
}
