//! A code's low-weight codewords, as far as they can be found.

use super::symmetry::{Set, Symmetry};
use super::{beam, exhaustive};
use crate::code::Code;
use crate::compute::Compute;
use serde::Serialize;
use std::collections::BTreeSet;

/// Once so many words are known, no more of those that the beam search finds are taken.
const ENOUGH_WORDS: u64 = 400_000;

/// A codeword and all its images.
#[derive(Debug)]
pub(super) struct Orbit {
    /// One rotation of each image.
    pub words: Vec<Set>,
    /// How many codewords those stand for.
    pub count: u64,
}

/// The codewords of one weight that were found.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct WeightCount {
    pub weight: usize,
    pub count: u64,
    /// Whether there are no others.
    pub exhaustive: bool,
    pub example: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct Codewords {
    pub(super) symmetry: Symmetry,
    /// The lightest first.
    pub(super) orbits: Vec<Orbit>,
    /// Sets that would be codewords but for a few odd checks, with the number of those.
    pub(super) near: Vec<(usize, Set)>,
    /// Every codeword of at most this weight was found.
    pub exhaustive_to: usize,
}

impl Orbit {
    pub fn weight(&self) -> usize {
        self.words[0].len()
    }
}

impl Codewords {
    pub fn find(code: &Code, effort: u32, compute: &Compute) -> Self {
        let symmetry = Symmetry::of(code);
        let steps = u64::from(effort) * steps_for_effort(code);
        let mut finds = beam::search(code.graph(), &symmetry, steps / 2, compute);
        // Without any word there is no bound, so then the exhaustive search may take much longer.
        let budget = if finds.codewords.is_empty() { 20 * steps } else { 6 * steps };
        let (certain, exhaustive_to) = search_exhaustively(code, &symmetry, budget, compute);
        finds.codewords.sort_by_key(Vec::len);
        let lightest = certain.iter().chain(&finds.codewords).map(Vec::len).min().unwrap_or(0);

        let mut found = Self { symmetry, orbits: Vec::new(), near: finds.near, exhaustive_to };
        let mut known = BTreeSet::new();
        let mut total = 0;
        for word in &certain {
            total += found.add(word, &mut known);
        }
        for word in finds.codewords.iter().filter(|word| word.len() <= lightest + 4) {
            if total < ENOUGH_WORDS {
                total += found.add(word, &mut known);
            }
        }
        found.orbits.sort_by_key(Orbit::weight);
        found
    }

    /// Adds a word with its images, and returns how many were new.
    fn add(&mut self, word: &[u32], known: &mut BTreeSet<Set>) -> u64 {
        if known.contains(&self.symmetry.canonical(word)) {
            return 0;
        }
        let words: Vec<Set> = self.symmetry.images(word).into_iter().collect();
        let count = words.iter().map(|word| self.symmetry.rotation_count(word)).sum();
        known.extend(words.iter().cloned());
        self.orbits.push(Orbit { words, count });
        count
    }

    /// How many symmetries of the code the search used.
    pub fn symmetries(&self) -> usize {
        self.symmetry.order()
    }

    pub fn by_weight(&self) -> Vec<WeightCount> {
        let count = |orbits: &[Orbit]| WeightCount {
            weight: orbits[0].weight(),
            count: orbits.iter().map(|orbit| orbit.count).sum(),
            exhaustive: orbits[0].weight() <= self.exhaustive_to,
            example: orbits[0].words[0].clone(),
        };
        self.orbits.chunk_by(|a, b| a.weight() == b.weight()).map(count).collect()
    }
}

/// The search steps that one unit of effort buys. A small code gets fewer, in keeping with its other costs.
pub(super) fn steps_for_effort(code: &Code) -> u64 {
    (300 * code.edges() as u64).clamp(100_000, 1_000_000)
}

/// Goes up one weight at a time, to two past the lightest word. Returns the words and the last weight that it finished.
fn search_exhaustively(code: &Code, symmetry: &Symmetry, mut budget: u64, compute: &Compute) -> (Vec<Set>, usize) {
    let mut words = Vec::<Set>::new();
    let mut finished = 0;
    let mut last_steps = 1;
    for weight in 1..=code.n() {
        // From twice the lightest weight on, a codeword can be two smaller ones, which the search would not count.
        let lightest = words.iter().map(Vec::len).min();
        if lightest.is_some_and(|lightest| weight > lightest + 2 || weight >= 2 * lightest) {
            break;
        }
        let Some(found) = exhaustive::search(code.graph(), symmetry, weight, budget, compute) else { break };
        budget -= found.steps;
        if words.is_empty() && !found.words.is_empty() {
            // Heavier words add little to the bound.
            budget /= 6;
        }
        words = found.words;
        finished = weight;
        // Each weight costs a like factor more than the one before, but seldom more than a check has bits.
        let growth = (found.steps / last_steps).min(code.graph().max_check_degree() as u64);
        // While no word is known, the next weight is worth a try even if it seems somewhat too costly.
        let allowance = if words.is_empty() { budget.saturating_mul(4) } else { budget };
        if found.steps.saturating_mul(growth) > allowance {
            break;
        }
        last_steps = found.steps.max(1);
    }
    (words, finished)
}
