//! What the channel does to one bit, in the terms that the sampler and the bound need.
//!
//! A bit's *harm* says how strongly it speaks for the wrong value. On AWGN that is 1 less its amplitude. The BSC and
//! flash have a few levels, and the harm of each is a whole number that rises as its LLR falls.

use crate::arith::Quantizer;
use crate::channel::{Level, Link, normal_quantile};

/// What the decoders get for one bit: the fixed-point input, and the LLR.
pub(super) type Received = (i16, f32);

/// The harm of a level that says nothing, where there are more than two levels.
const MIDDLE_HARM: usize = 16;

#[derive(Debug, Clone)]
pub(super) enum BitNoise {
    Gaussian(Box<Gaussian>),
    Levels(Levels),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Gaussian {
    pub sigma: f64,
    quantizer: Quantizer,
    unit_llr: f32,
}

#[derive(Debug, Clone)]
pub(super) struct Levels {
    /// From the surest right one to the surest wrong one.
    levels: Vec<Level>,
    harms: Vec<usize>,
    /// The harm of an LLR of 0, which is half of the greatest.
    pub middle: usize,
    /// The probability of each level for a bad bit.
    bad: Vec<f64>,
    /// For each number of bits, the probability of each sum of their harms.
    pub sums: Vec<Vec<f64>>,
}

impl BitNoise {
    /// For sets of at most `most_bits`.
    pub fn new(link: &Link, most_bits: usize) -> Self {
        match link.levels() {
            Some(levels) => Self::Levels(Levels::new(levels, MIDDLE_HARM, most_bits)),
            None => Self::Gaussian(
                Gaussian { sigma: link.sigma, quantizer: link.quantizer, unit_llr: link.unit_llr() }.into(),
            ),
        }
    }

    /// Draws a *bad* bit, whose noise lies midway between that of a 0 and of a 1. It is wrong half of the time.
    pub fn bad(&self, uniform: f64) -> Received {
        match self {
            Self::Gaussian(noise) => noise.received(noise.sigma * normal_quantile(uniform)),
            Self::Levels(noise) => noise.received(pick(&noise.bad, uniform)),
        }
    }

    /// Draws a bit whose mean amplitude is `push`, or where there are levels, that is wrong with the chance `push`.
    pub fn pushed(&self, push: f64, uniform: f64) -> Received {
        match self {
            Self::Gaussian(noise) => noise.received(push + noise.sigma * normal_quantile(uniform)),
            Self::Levels(noise) => {
                let wrong: f64 = noise.levels.iter().filter(|level| level.llr < 0.0).map(|level| level.chance).sum();
                let part = |level: &Level| if level.llr < 0.0 { push / wrong } else { (1.0 - push) / (1.0 - wrong) };
                let chances: Vec<f64> = noise.levels.iter().map(|level| level.chance * part(level)).collect();
                noise.received(pick(&chances, uniform))
            }
        }
    }

    /// The harm of a bit with this LLR, and how much likelier that is for a bad bit than for a plain one.
    pub fn judge(&self, llr: f32) -> (f32, f64) {
        match self {
            Self::Gaussian(noise) => {
                let harm = 1.0 - llr / noise.unit_llr;
                (harm, ((f64::from(harm) - 0.5) / (noise.sigma * noise.sigma)).min(200.0).exp())
            }
            Self::Levels(noise) => {
                let index = noise.levels.iter().rposition(|level| level.llr >= llr).unwrap_or(0);
                (noise.harms[index] as f32, noise.bad[index] / noise.levels[index].chance)
            }
        }
    }
}

impl Gaussian {
    pub fn received(&self, amplitude: f64) -> Received {
        (self.quantizer.quantize(amplitude), self.unit_llr * amplitude as f32)
    }
}

impl Levels {
    /// A larger `middle` follows the LLRs more closely.
    pub fn new(levels: Vec<Level>, middle: usize, most_bits: usize) -> Self {
        let middle = if levels.len() == 2 { 1 } else { middle };
        let mirrored = || levels.iter().zip(levels.iter().rev()).map(|(own, mirror)| (own.chance, mirror.chance));
        let llrs: Vec<f64> = mirrored().map(|(own, mirror)| own.ln() - mirror.ln()).collect();
        let largest = llrs.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let harm = |llr: &f64| (middle as f64 - (llr / largest * middle as f64).round()) as usize;
        let harms: Vec<usize> = llrs.iter().map(harm).collect();
        let midway: Vec<f64> = mirrored().map(|(own, mirror)| own.sqrt() * mirror.sqrt()).collect();
        let bad = midway.iter().map(|chance| chance / midway.iter().sum::<f64>()).collect();

        let mut sums = vec![vec![1.0]];
        for bits in 1..=most_bits {
            let mut next = vec![0.0; 2 * middle * bits + 1];
            for (level, &harm) in levels.iter().zip(&harms) {
                for (sum, chance) in sums[bits - 1].iter().enumerate() {
                    next[sum + harm] += chance * level.chance;
                }
            }
            sums.push(next);
        }
        Self { levels, harms, middle, bad, sums }
    }

    fn received(&self, index: usize) -> Received {
        (self.levels[index].input, self.levels[index].llr)
    }

    /// The probability that the harms of so many bits come to at least `least`.
    pub fn tail(&self, bits: usize, least: usize) -> f64 {
        self.sums[bits].iter().skip(least).rev().sum()
    }

    /// Draws so many bits, given that their harms come to at least `least`.
    pub fn draw(&self, bits: usize, least: usize, mut uniform: impl FnMut() -> f64, out: &mut Vec<Received>) {
        let mut sum = least + pick(&self.sums[bits][least..], uniform());
        let mut chances = Vec::with_capacity(self.levels.len());
        for others in self.sums[..bits].iter().rev() {
            let rest = |harm: usize| sum.checked_sub(harm).and_then(|rest| others.get(rest)).unwrap_or(&0.0);
            chances.clear();
            chances.extend(self.levels.iter().zip(&self.harms).map(|(level, &harm)| level.chance * rest(harm)));
            let index = pick(&chances, uniform());
            sum = sum.saturating_sub(self.harms[index]);
            out.push(self.received(index));
        }
    }
}

/// An index, with a probability in proportion to its weight.
fn pick(weights: &[f64], uniform: f64) -> usize {
    let mut left = uniform * weights.iter().sum::<f64>();
    let mut picked = 0;
    for (index, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
        picked = index;
        left -= weight;
        if left < 0.0 {
            break;
        }
    }
    picked
}
