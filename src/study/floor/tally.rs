//! The weighted failures of a round, and the interval that they support.

use super::catalog::Shape;
use super::endings::{Class, Endings};
use super::weigh::Ratios;
use crate::study::Estimate;
use std::collections::BTreeMap;

/// How many of the heaviest weights describe their tail.
const TAIL: usize = 40;
/// How many failures are kept to learn from.
const KEPT: usize = 1000;

pub(super) struct Failure {
    pub frame: u64,
    /// The number of the component that drew it.
    pub component: usize,
    pub class: Class,
    /// Whether it ends in a codeword or near-codeword that the search had listed.
    pub is_listed: bool,
    pub ratios: Ratios,
    pub weight: f64,
    /// Its weight over a uniform number. The failures of highest priority are a fair sample by weight.
    pub priority: f64,
}

/// Sums over failures.
#[derive(Debug, Clone, Default)]
pub(super) struct Sums {
    pub frames: u64,
    pub failures: u64,
    total: f64,
    /// The square root of the sum of the squares, which cannot underflow.
    norm: f64,
    /// The heaviest first.
    heaviest: Vec<f64>,
    pub endings: Endings,
    /// The weights of the failures that end in a listed set.
    pub listed: BTreeMap<Shape, f64>,
    /// The weights by the component that drew them.
    pub by_component: Vec<f64>,
}

pub(super) struct Tally {
    pub sums: Sums,
    /// For each component, the failures that it would have drawn in as many frames.
    pub would_fail: Vec<f64>,
    kept: Vec<Failure>,
}

impl Tally {
    pub fn new(components: usize) -> Self {
        let sums = Sums { by_component: vec![0.0; components], ..Sums::default() };
        Self { sums, would_fail: vec![0.0; components], kept: Vec::new() }
    }

    pub fn add(&mut self, failure: Failure) {
        let (sums, weight) = (&mut self.sums, failure.weight);
        sums.failures += 1;
        sums.total += weight;
        sums.norm = sums.norm.hypot(weight);
        sums.note_weight(weight);
        sums.endings.add(failure.class, 1, weight);
        if let Some(shape) = failure.class.filter(|_| failure.is_listed) {
            *sums.listed.entry(shape).or_default() += weight;
        }
        sums.by_component[failure.component] += weight;
        for &(number, ratio) in &failure.ratios {
            self.would_fail[number as usize] += weight * ratio;
        }
        self.kept.push(failure);
        if self.kept.len() > 2 * KEPT {
            self.thin();
        }
    }

    fn thin(&mut self) {
        self.kept.sort_by(|a, b| b.priority.total_cmp(&a.priority));
        self.kept.truncate(KEPT + 1);
    }

    /// A sample of the failures, the heaviest first, each with the weight that it stands for.
    pub fn sample(&mut self) -> Vec<(f64, Failure)> {
        self.thin();
        let cut = if self.kept.len() > KEPT { self.kept.pop().map_or(0.0, |last| last.priority) } else { 0.0 };
        self.kept.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        self.kept.drain(..).map(|failure| (failure.weight.max(cut), failure)).collect()
    }
}

impl Sums {
    fn note_weight(&mut self, weight: f64) {
        self.heaviest.insert(self.heaviest.partition_point(|&heavier| heavier >= weight), weight);
        self.heaviest.truncate(TAIL + 1);
    }

    /// Adds a round that is to give this `part` of the estimate.
    pub fn include(&mut self, round: &Self, part: f64) {
        let times = part / round.frames.max(1) as f64;
        self.frames += round.frames;
        self.failures += round.failures;
        self.total += round.total * times;
        self.norm = self.norm.hypot(round.norm * times);
        round.heaviest.iter().for_each(|weight| self.note_weight(weight * times));
        self.endings.include(&round.endings, times);
        for (&shape, weight) in &round.listed {
            *self.listed.entry(shape).or_default() += weight * times;
        }
        self.by_component.resize(self.by_component.len().max(round.by_component.len()), 0.0);
        self.by_component.iter_mut().zip(&round.by_component).for_each(|(ours, theirs)| *ours += theirs * times);
    }

    /// How many equally weighted failures would give the same precision.
    pub fn effective_failures(&self) -> f64 {
        if self.norm > 0.0 { (self.total / self.norm).powi(2) } else { 0.0 }
    }

    /// Hill's estimate of k, where weights above w are w^(-1/k) times as common. From 1/2 on their variance is
    /// infinite, and from 1 on their mean.
    pub fn tail_index(&self) -> f64 {
        match self.heaviest.split_last() {
            Some((&base, above)) if above.len() == TAIL && base > 0.0 => {
                above.iter().map(|weight| (weight / base).ln()).sum::<f64>() / TAIL as f64
            }
            _ => f64::INFINITY,
        }
    }

    /// The estimate of rounds that were included. A run that missed its rare, heavy failures has a small spread and is
    /// too low, so the upper limit adds what the tail leads one to expect beyond the heaviest that was seen.
    pub fn estimate(&self) -> Estimate {
        let (Some(&seen), Some(&base), true) = (self.heaviest.first(), self.heaviest.last(), self.total > 0.0) else {
            return Estimate { value: 0.0, low: 0.0, high: 1.0 };
        };
        let k = self.tail_index().clamp(0.5, 0.9);
        let unseen = seen.max(base * (self.heaviest.len() as f64).powf(k)) * k / (1.0 - k);
        let spread = 1.96 * self.norm / self.total;
        // Where a few failures make the estimate, the lower limit does without the heaviest.
        let low = (self.total * (-spread).exp()).min(self.total - seen * 0.975);
        Estimate { value: self.total.min(1.0), low: low.min(1.0), high: (self.total * spread.exp() + unseen).min(1.0) }
    }
}
