//! How much more often each component draws a given frame than the channel does.
//!
//! A component that pushes a family could have pushed any of its sets, so every set is scored. Sixteen frames are scored
//! side by side.

use super::ladder::{Ladder, RUNGS};
use super::mixture::{Component, Components, Mixture, SPRINKLES};
use super::targets::TargetFamily;
use crate::channel::{GROUP, Source, Values, lanes_of};
use crate::decode::Slice;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

const LANES: usize = 16;

/// No ratio is taken to be larger than e to this power. Such a frame weighs nothing either way.
const LARGEST_LOG: f64 = 300.0;

/// By their numbers, the components that can draw a frame, each with its probability of doing so over the channel's.
pub(super) type Ratios = Vec<(u32, f64)>;

/// A frame's probability on the channel over its probability in a mixture.
pub(super) fn weight(ratios: &Ratios, shares: &[f64]) -> f64 {
    ratios.iter().map(|&(number, ratio)| shares[number as usize] * ratio).sum::<f64>().recip()
}

/// The ratios of some frames, which are in ascending order.
pub(super) fn ratios(mixture: &Mixture<'_>, frames: &[u64]) -> Vec<Ratios> {
    let n = mixture.n();
    let (mut llr, mut sent) = (vec![0.0; if frames.is_empty() { 0 } else { n * GROUP }], vec![0; n]);
    let (mut all, mut batch) = (Vec::new(), Vec::new());
    for slice in Slice::holding(frames.iter().copied()) {
        mixture.load(slice.group, Values::F32(&mut llr), &mut sent);
        for lane in lanes_of(slice.lanes) {
            batch.push(Weighed::new(mixture.components, llr[lane..].iter().copied().step_by(GROUP)));
            if batch.len() == LANES || all.len() + batch.len() == frames.len() {
                score_all(mixture.components, &mut batch);
                all.extend(batch.drain(..).map(|frame| frame.ratios));
            }
        }
    }
    all
}

/// A frame that is being weighed.
struct Weighed {
    harms: Vec<f32>,
    /// For each sprinkle, the ratio that it has alone. That is a product with a factor for each bit.
    sprinkled: [f64; SPRINKLES],
    /// For each bit, the reciprocals of its factors.
    without: Vec<[f64; SPRINKLES]>,
    /// For each rung of the family at hand, a sum over the sets that reach just so high. A pushed set is not sprinkled,
    /// so each adds the product of its bits' `without`.
    hits: [[f64; SPRINKLES]; RUNGS],
    ratios: Ratios,
}

impl Weighed {
    fn new(components: &Components, llrs: impl Iterator<Item = f32>) -> Self {
        let (harms, badness): (Vec<f32>, Vec<f64>) = llrs.map(|llr| components.noise.judge(llr)).unzip();
        let factors = |badness: f64| components.densities.map(|density| 1.0 / (1.0 - density + density * badness));
        let mut without: Vec<[f64; SPRINKLES]> = badness.into_iter().map(factors).collect();
        let map = &components.link.map;
        for &bit in map.unsent().iter().chain(map.known()) {
            without[bit as usize] = [1.0; SPRINKLES];
        }
        let sprinkled = std::array::from_fn(|sprinkle| {
            (-log_of_product(without.iter().map(|factors| factors[sprinkle]))).min(LARGEST_LOG).exp()
        });
        Self { harms, sprinkled, without, hits: [[0.0; SPRINKLES]; RUNGS], ratios: (0..).zip(sprinkled).collect() }
    }

    fn hit(&mut self, rung: usize, set: impl Iterator<Item = u32>) {
        let mut products = [1.0; SPRINKLES];
        for bit in set {
            products.iter_mut().zip(self.without[bit as usize]).for_each(|(product, factor)| *product *= factor);
        }
        self.hits[rung].iter_mut().zip(products).for_each(|(sum, product)| *sum += product);
    }

    /// Turns the hits into ratios. A set that reaches one rung could have been drawn by any below it.
    fn finish_family(&mut self, family: usize, ladder: &Ladder, count: usize) {
        let mut reached = [0.0; SPRINKLES];
        for rung in ladder.rungs.clone().rev() {
            for (sprinkle, reached) in reached.iter_mut().enumerate() {
                *reached += std::mem::take(&mut self.hits[rung][sprinkle]);
                if *reached > 0.0 {
                    let number = Component { push: Some((family, rung)), sprinkle }.number();
                    self.ratios.push((
                        number as u32,
                        self.sprinkled[sprinkle] * *reached / (count as f64 * ladder.tail(rung)),
                    ));
                }
            }
        }
    }
}

fn log_of_product(factors: impl Iterator<Item = f64>) -> f64 {
    let (mut log, mut product) = (0.0, 1.0f64);
    for factor in factors {
        product *= factor;
        if !(1e-100..1e100).contains(&product) {
            log += std::mem::replace(&mut product, 1.0).ln();
        }
    }
    log + product.ln()
}

fn score_all(components: &Components, batch: &mut [Weighed]) {
    // Each block stands twice in a row, so that a set's rotations are consecutive places.
    let period = components.targets.symmetry().period as usize;
    let mut harms = vec![Harms([0.0; LANES]); 2 * components.link.code.n()];
    for (lane, frame) in batch.iter().enumerate() {
        for (block, twice) in frame.harms.chunks(period).zip(harms.chunks_mut(2 * period)) {
            twice.iter_mut().zip(block.iter().cycle()).for_each(|(place, &harm)| place.0[lane] = harm);
        }
    }
    let starts: Vec<u32> = (0..components.link.code.n()).map(|bit| (2 * bit - bit % period) as u32).collect();
    let bits: Vec<u32> =
        (0..harms.len()).map(|place| (place / (2 * period) * period + place % period) as u32).collect();
    let table = Table { harms: &harms, starts: &starts, period };
    for (number, (family, ladder)) in components.targets.families.iter().zip(&components.ladders).enumerate() {
        if ladder.rungs.is_empty() {
            continue;
        }
        let least = ladder.threshold(ladder.rungs.start) as f32;
        let mut hit = |lane: usize, set: &[u32], turn: u32, score: f32| {
            if let Some(frame) = batch.get_mut(lane) {
                let turned = set.iter().map(|&bit| bits[(starts[bit as usize] + turn) as usize]);
                frame.hit(ladder.rung_of(score.into()), turned);
            }
        };
        dispatch!(Level::new(), simd => table.score(simd, family, least, &mut hit));
        batch.iter_mut().for_each(|frame| frame.finish_family(number, ladder, components.targets.count(family)));
    }
}

/// One bit's harm in each frame, on a cache line of its own.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Harms([f32; LANES]);

struct Table<'a> {
    harms: &'a [Harms],
    /// Where each bit's rotations begin.
    starts: &'a [u32],
    period: usize,
}

impl Table<'_> {
    /// Gives `hit` the lane, the set, the rotation and the score wherever that is at least `least`.
    #[inline(always)]
    fn score<S: Simd>(
        &self,
        simd: S,
        family: &TargetFamily,
        least: f32,
        hit: &mut impl FnMut(usize, &[u32], u32, f32),
    ) {
        let mut rows: Vec<&[Harms]> = Vec::with_capacity(family.size);
        for set in family.sets() {
            rows.clear();
            for &bit in set {
                rows.push(&self.harms[self.starts[bit as usize] as usize..][..self.period]);
            }
            for turn in 0..self.period {
                let mut scores = f32x16::splat(simd, 0.0);
                for row in &rows {
                    scores += f32x16::from_slice(simd, &row[turn].0);
                }
                for lane in lanes_of(scores.simd_ge(least).to_bitmask()) {
                    hit(lane, set, turn as u32, scores[lane]);
                }
            }
        }
    }
}
