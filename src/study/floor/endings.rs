//! The sets of wrong bits that failed frames end in, by class.

use crate::channel::{Source, Transmission};
use crate::code::Graph;
use crate::compute::Compute;
use crate::decode::{Pipeline, Slice};
use crate::design::Design;
use crate::error::Result;
use serde::{Serialize, Serializer};
use std::collections::BTreeMap;

/// A frame that ends with more wrong bits than this is lost in noise, and not caught in a set.
pub(crate) const LARGEST_SET: usize = 40;

/// `a` wrong bits that leave `b` checks odd, or `None` beyond [`LARGEST_SET`].
pub(super) type Class = Option<(usize, usize)>;

/// How many checks hold an odd number of these bits.
pub(super) fn odd_checks(graph: &Graph, bits: &[usize]) -> usize {
    let mut checks: Vec<u32> = bits.iter().flat_map(|&bit| graph.checks_of(bit)).copied().collect();
    checks.sort_unstable();
    checks.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).count()
}

pub(super) fn classify(graph: &Graph, wrong_bits: &[usize]) -> Class {
    (wrong_bits.len() <= LARGEST_SET).then(|| (wrong_bits.len(), odd_checks(graph, wrong_bits)))
}

/// The failures of one class. `a` and `b` are absent for those with too many wrong bits.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Ending {
    pub a: Option<usize>,
    pub b: Option<usize>,
    pub failures: u64,
    /// Their part of the word error rate, from 0 to 1.
    pub share: f64,
}

/// For each class, the failures and the sum of their weights.
#[derive(Debug, Clone, Default)]
pub(crate) struct Endings(BTreeMap<Class, (u64, f64)>);

impl Endings {
    /// Decodes again the failing frames, in ascending order, of a simulation.
    pub fn of_simulation(design: &Design, ebn0_db: f64, seed: u64, frames: &[u64], compute: &Compute) -> Result<Self> {
        let source = Transmission::new(design.link(ebn0_db)?, seed);
        Self::of(design.code.graph(), &mut Pipeline::new(design, compute.isa)?, &source, seed, frames)
    }

    pub(super) fn of(
        graph: &Graph,
        pipeline: &mut Pipeline,
        source: &dyn Source,
        seed: u64,
        frames: &[u64],
    ) -> Result<Self> {
        let mut endings = Self::default();
        pipeline.run(source, seed, &Slice::holding(frames.iter().copied()), |decoded| {
            endings.add(classify(graph, decoded.wrong_bits), 1, 1.0);
        })?;
        Ok(endings)
    }

    pub(super) fn add(&mut self, class: Class, failures: u64, weight: f64) {
        let entry = self.0.entry(class).or_default();
        *entry = (entry.0 + failures, entry.1 + weight);
    }

    /// The sum of the weights of the failures that end in this shape.
    pub(super) fn weight(&self, shape: (usize, usize)) -> f64 {
        self.0.get(&Some(shape)).map_or(0.0, |entry| entry.1)
    }

    /// Adds others, with their weights multiplied by `times`.
    pub(super) fn include(&mut self, others: &Self, times: f64) {
        others.0.iter().for_each(|(&class, &(failures, weight))| self.add(class, failures, weight * times));
    }

    /// The largest share first.
    pub fn listed(&self) -> Vec<Ending> {
        let total = self.0.values().map(|entry| entry.1).sum::<f64>().max(f64::MIN_POSITIVE);
        let ending = |(class, &(failures, weight)): (&Class, _)| {
            let (a, b) = class.unzip();
            Ending { a, b, failures, share: weight / total }
        };
        let mut listed: Vec<Ending> = self.0.iter().map(ending).collect();
        listed.sort_by(|x, y| y.share.total_cmp(&x.share));
        listed
    }
}

impl Serialize for Endings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.listed().serialize(serializer)
    }
}
