//! How hard the sets of one family are pushed.
//!
//! A set's *score* is the sum of its bits' harms. Each rung of a ladder draws the set's bits as the channel would, but
//! given that the score reaches a threshold.

use super::noise::{BitNoise, Received};
use crate::channel::{normal_quantile, normal_tail};
use std::ops::Range;

pub(super) const RUNGS: usize = 48;

/// On AWGN the top rung gives each bit this harm on average, and rungs are at least this many standard deviations apart.
const TOP_HARM: f64 = 1.7;
const LEAST_STEP: f64 = 0.25;

/// Rarer rungs than this are left out, so that no weight overflows.
const RAREST: f64 = 1e-150;

#[derive(Debug, Clone)]
pub(super) struct Ladder {
    size: usize,
    /// Rung `k` needs a score of `k * step`.
    step: f64,
    /// For each rung, the probability that the channel takes one given set so far.
    tails: Vec<f64>,
    /// The rungs in use. Plain frames often have some set on a lower one.
    pub rungs: Range<usize>,
}

impl Ladder {
    /// For a family of `count` sets of `size` bits.
    pub fn new(noise: &BitNoise, size: usize, count: usize) -> Self {
        let (step, tails): (_, Vec<f64>) = match noise {
            BitNoise::Gaussian(noise) => {
                let (deviation, top) = (noise.sigma * (size as f64).sqrt(), TOP_HARM * size as f64);
                let step = (LEAST_STEP * deviation).max(top / (RUNGS - 1) as f64);
                let rungs = 0..=(top / step).round() as usize;
                (step, rungs.map(|k| normal_tail(k as f64 * step / deviation)).collect())
            }
            BitNoise::Levels(noise) => {
                // With two levels, a flip has the harm 2.
                let top = 2 * noise.middle * size;
                let step = top.div_ceil(RUNGS - 1).max(2);
                (step as f64, (0..=top).step_by(step).map(|least| noise.tail(size, least)).collect())
            }
        };
        let end = tails.iter().take(RUNGS).take_while(|&&tail| tail > RAREST).count();
        let start = tails[..end].iter().take_while(|&&tail| tail * count as f64 > 0.03).count();
        Self { size, step, tails, rungs: start..end }
    }

    pub fn tail(&self, rung: usize) -> f64 {
        self.tails[rung]
    }

    pub fn threshold(&self, rung: usize) -> f64 {
        rung as f64 * self.step
    }

    /// The highest rung in use that a score reaches, given that it reaches the lowest.
    pub fn rung_of(&self, score: f64) -> usize {
        ((score / self.step) as usize).clamp(self.rungs.start, self.rungs.end - 1)
    }

    /// A rung as the mean amplitude of the bits, or where there are levels, as about the share of them that is wrong.
    pub fn push(&self, noise: &BitNoise, rung: usize) -> f64 {
        let harm = self.threshold(rung) / self.size as f64;
        match noise {
            BitNoise::Gaussian(_) => 1.0 - harm,
            BitNoise::Levels(noise) => harm / (2 * noise.middle) as f64,
        }
    }

    /// Draws a set's bits on one rung.
    pub fn draw(&self, noise: &BitNoise, rung: usize, mut uniform: impl FnMut() -> f64, out: &mut Vec<Received>) {
        out.clear();
        match noise {
            BitNoise::Gaussian(noise) => {
                // Noise across the set is independent of the noise along it, so only the latter is drawn anew.
                let (size, sigma, rarity) = (self.size as f64, noise.sigma, uniform() * self.tails[rung]);
                let plain: Vec<f64> = (0..self.size).map(|_| 1.0 + sigma * normal_quantile(uniform())).collect();
                let wanted = size + sigma * size.sqrt() * normal_quantile(rarity);
                let shift = (wanted - plain.iter().sum::<f64>()) / size;
                out.extend(plain.iter().map(|amplitude| noise.received(amplitude + shift)));
            }
            BitNoise::Levels(noise) => noise.draw(self.size, self.threshold(rung) as usize, uniform, out),
        }
    }
}
