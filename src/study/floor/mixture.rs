//! The frames that the sampler draws.
//!
//! Each comes from one *component*, which changes a plain frame in two ways. It may push one set of one family up to one
//! rung of that family's ladder. And it may *sprinkle* bad bits over the rest of the frame, for the failures that no
//! set explains or that need help from outside the set.

use super::ladder::{Ladder, RUNGS};
use super::noise::{BitNoise, Received};
use super::targets::Targets;
use crate::channel::{GROUP, Link, Source, Stream, Transmission, Values};

/// The wrong bits that are added, in standard deviations of their number in a plain frame.
const SPRINKLED: [f64; 5] = [0.0, 0.7, 1.5, 3.0, 5.5];
pub(super) const SPRINKLES: usize = SPRINKLED.len();

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Component {
    /// The family and the rung, unless no set is pushed.
    pub push: Option<(usize, usize)>,
    pub sprinkle: usize,
}

impl Component {
    /// Components with no set come first, so a number lasts when families are added.
    pub fn number(self) -> usize {
        self.push.map_or(0, |(family, rung)| 1 + family * RUNGS + rung) * SPRINKLES + self.sprinkle
    }

    pub fn numbered(number: usize) -> Self {
        let push = (number / SPRINKLES).checked_sub(1).map(|index| (index / RUNGS, index % RUNGS));
        Self { push, sprinkle: number % SPRINKLES }
    }
}

/// A uniform number in (0, 1).
pub(super) fn unit(word: u64) -> f64 {
    ((word >> 12) as f64 + 0.5) / (1u64 << 52) as f64
}

/// The components that some targets give on one link.
pub(super) struct Components {
    pub link: Link,
    pub noise: BitNoise,
    pub targets: Targets,
    /// One for each family.
    pub ladders: Vec<Ladder>,
    /// For each sprinkle, the probability that a bit is made bad.
    pub densities: [f64; SPRINKLES],
}

impl Components {
    pub fn new(link: Link, targets: Targets) -> Self {
        let noise = BitNoise::new(&link, targets.families.iter().map(|family| family.size).max().unwrap_or(0));
        let ladders = targets.families.iter().map(|f| Ladder::new(&noise, f.size, targets.count(f))).collect();
        let bits = link.map.order().len() as f64;
        let deviation = (bits * link.crossover() + 1.0).sqrt();
        // Half of the bad bits are wrong.
        let densities = SPRINKLED.map(|wrong| (wrong * deviation * 2.0 / bits).min(0.5));
        Self { link, noise, targets, ladders, densities }
    }

    /// One more than the highest number of a component.
    pub fn len(&self) -> usize {
        (1 + self.ladders.len() * RUNGS) * SPRINKLES
    }

    pub fn exists(&self, component: Component) -> bool {
        component.push.is_none_or(|(family, rung)| self.ladders[family].rungs.contains(&rung))
    }
}

pub(super) struct Mixture<'a> {
    pub components: &'a Components,
    /// The share of the frames that each component draws, by its number.
    pub shares: &'a [f64],
    cumulative: Vec<f64>,
    plain: Transmission,
    draws: Stream,
}

impl<'a> Mixture<'a> {
    pub fn new(components: &'a Components, shares: &'a [f64], seed: u64) -> Self {
        let (mut cumulative, mut total) = (Vec::new(), 0.0);
        for share in shares {
            total += share;
            cumulative.push(total);
        }
        let plain = Transmission::new(components.link.clone(), seed);
        Self { components, shares, cumulative, plain, draws: Stream::new(seed, "pushes") }
    }

    /// The component that a frame is drawn from.
    pub fn component(&self, frame: u64) -> Component {
        let uniform = unit(self.draws.branch(frame).at(0));
        let number = self.cumulative.partition_point(|&below| below <= uniform);
        // Rounding can leave the last sum short of 1.
        Component::numbered(if number < self.shares.len() { number } else { 0 })
    }

    /// Gives `set_bit` each bit that a frame's component changes, with what is now received.
    fn change(&self, frame: u64, scratch: &mut Vec<Received>, mut set_bit: impl FnMut(u32, Received)) {
        let Components { link, noise, targets, ladders, densities } = self.components;
        let component = self.component(frame);
        let draws = self.draws.branch(frame);
        let mut drawn = 0;
        let mut uniform = || {
            drawn += 1;
            unit(draws.at(drawn))
        };
        if component.sprinkle > 0 {
            let (per_bit, mut bit) = ((-densities[component.sprinkle]).ln_1p(), -1.0);
            loop {
                bit += 1.0 + (uniform().ln() / per_bit).floor();
                if bit >= link.code.n() as f64 {
                    break;
                }
                set_bit(bit as u32, noise.bad(uniform()));
            }
        }
        if let Some((family, rung)) = component.push {
            let (symmetry, mut sets) = (targets.symmetry(), targets.families[family].sets());
            let set = sets.nth((uniform() * sets.len() as f64) as usize).unwrap_or_default();
            let turn = (uniform() * f64::from(symmetry.period)) as u32;
            ladders[family].draw(noise, rung, uniform, scratch);
            for (&bit, &received) in set.iter().zip(&*scratch) {
                set_bit(symmetry.turned(bit, turn), received);
            }
        }
    }
}

impl Source for Mixture<'_> {
    fn n(&self) -> usize {
        self.plain.n()
    }

    fn load(&self, group: u64, mut values: Values<'_>, sent: &mut [u64]) {
        self.plain.load(group, values.reborrow(), sent);
        let mut scratch = Vec::new();
        for lane in 0..GROUP {
            self.change(group * GROUP as u64 + lane as u64, &mut scratch, |bit, (input, llr)| {
                values.set(bit as usize, lane, input, llr);
            });
        }
        self.components.link.puncture(&mut values);
    }
}
