//! The sets that a search has met, with their images, and an estimate of how many it has not.
//!
//! The search makes many independent trials. Where most sets were met by several of them, few are left. Where most were
//! met by one alone, many are. Chao's estimator turns the numbers of those met once and twice into a count.

use super::SentCode;
use super::symmetry::Set;
use std::collections::BTreeMap;

/// So many bits, with so many odd checks.
pub(super) type Shape = (usize, usize);

/// A set that a trial has met.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sighting {
    pub trial: usize,
    pub odd: usize,
    /// In its canonical rotation.
    pub set: Set,
}

/// A set and all its images.
#[derive(Debug)]
pub(super) struct Orbit {
    /// One rotation of each image.
    pub sets: Vec<Set>,
    /// How many sets those stand for.
    pub count: u64,
}

/// A set and all its relatives, which one sighting gives.
#[derive(Debug)]
struct Kin {
    shape: Shape,
    count: u64,
    /// How many trials met one of them, and the last that did.
    trials: usize,
    last_trial: usize,
}

impl Orbit {
    pub fn size(&self) -> usize {
        self.sets[0].len()
    }
}

/// The sets of one shape that are not listed, for each one that is.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Unlisted {
    /// Those that the search has not met.
    pub unseen: f64,
    /// The fewest of those that the sightings leave likely.
    pub unseen_at_least: f64,
    /// Those that it met when there was no room for more.
    pub left_out: f64,
}

#[derive(Debug, Default)]
pub(super) struct Catalog {
    pub orbits: Vec<Orbit>,
    kins: Vec<Kin>,
    /// For each set of each orbit, the index of its kin.
    index: BTreeMap<Set, usize>,
    left_out: BTreeMap<Shape, usize>,
}

impl Catalog {
    /// Notes a sighting, and returns how many sets are new. Those of one shape must come in the order of their trials.
    pub fn add(&mut self, sent: &SentCode, Sighting { trial, odd, set }: &Sighting, has_room: bool) -> u64 {
        if let Some(&index) = self.index.get(set) {
            let kin = &mut self.kins[index];
            kin.trials += usize::from(std::mem::replace(&mut kin.last_trial, *trial) != *trial);
            return 0;
        }
        if !has_room {
            *self.left_out.entry((set.len(), *odd)).or_default() += 1;
            return 0;
        }
        let (symmetry, mut total) = (&sent.symmetry, 0);
        for relative in sent.relatives(set) {
            if !self.has(&relative) {
                let sets: Vec<Set> = symmetry.images(&relative).into_iter().collect();
                let count = sets.iter().map(|set| symmetry.rotation_count(set)).sum();
                self.index.extend(sets.iter().map(|set| (set.clone(), self.kins.len())));
                self.orbits.push(Orbit { sets, count });
                total += count;
            }
        }
        self.kins.push(Kin { shape: (set.len(), *odd), count: total, trials: 1, last_trial: *trial });
        total
    }

    /// Whether a set in its canonical rotation is listed.
    pub fn has(&self, set: &[u32]) -> bool {
        self.index.contains_key(set)
    }

    pub fn unlisted(&self, shape: Shape) -> Unlisted {
        let kins = || self.kins.iter().filter(|kin| kin.shape == shape);
        let met_by = |trials: usize| kins().filter(move |kin| kin.trials == trials);
        let (once, twice) = (met_by(1).count() as f64, met_by(2).count() as f64);
        // Those that were not met are taken to have as many relatives as those that were met once.
        let listed: u64 = kins().map(|kin| kin.count).sum();
        let part_met_once = met_by(1).map(|kin| kin.count as f64).sum::<f64>() / listed.max(1) as f64;
        let sightings: usize = kins().map(|kin| kin.trials).sum();
        Unlisted {
            unseen: part_met_once * once / (2.0 * twice + 1.0),
            // `twice` is a count of rare events, and this is near the upper limit of its mean.
            unseen_at_least: part_met_once * once / (2.0 * (twice + 2.0 * twice.sqrt() + 3.0)),
            left_out: self.left_out.get(&shape).map_or(0.0, |&count| count as f64 / sightings.max(1) as f64),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::Stream;
    use crate::code::Code;

    #[test]
    fn the_estimate_of_what_was_not_seen_is_near_the_truth() {
        let sent = SentCode::whole(&Code::load("peg:96:48:3").unwrap());
        let pairs: Vec<Set> = (0..96).flat_map(|a| (a + 1..96).map(move |b| vec![a, b])).collect();
        for trials in [1000, 4000, 20_000] {
            let (mut catalog, draws) = (Catalog::default(), Stream::new(trials as u64, "draws"));
            for trial in 0..trials {
                let set = pairs[draws.at(trial as u64) as usize % pairs.len()].clone();
                catalog.add(&sent, &Sighting { trial, odd: 6, set }, true);
            }
            let (seen, unlisted) = (catalog.orbits.len() as f64, catalog.unlisted((2, 6)));
            let truth = pairs.len() as f64 / seen - 1.0;
            assert!((0.7..1.4).contains(&(unlisted.unseen / truth)), "{unlisted:?} against {truth}");
            assert!(unlisted.unseen_at_least < 1.1 * truth && unlisted.left_out == 0.0);
        }
    }
}
