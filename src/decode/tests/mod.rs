//! Each decoder against another way of computing the same thing.

mod dialects;
mod fixed_point;
mod floating_point;
mod maximum_likelihood;
mod rescue;

use super::{Clips, Pipeline, Slice};
use crate::channel::{Source, Transmission};
use crate::compute::Isa;
use crate::design::Design;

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
