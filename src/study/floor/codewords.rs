//! A code's low-weight codewords, as far as they can be found.

use super::catalog::{Catalog, Orbit, Shape, Sighting, Unlisted};
use super::symmetry::Set;
use super::{SentCode, exhaustive, finds};
use crate::code::Code;
use crate::compute::Compute;
use serde::Serialize;

/// Once so many words are listed, no more of the lightest are taken from the trials, and none that are heavier.
const ENOUGH_LIGHTEST: u64 = 4_000_000;
const ENOUGH_WORDS: u64 = 400_000;
/// Weighing a failure visits every bit of every set. This limits the visits that go to near-codewords.
const NEAR_VISITS: u64 = 10_000_000;

/// The codewords of one weight that were found.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct WeightCount {
    pub weight: usize,
    pub count: u64,
    /// Whether there are no others.
    pub exhaustive: bool,
    /// A rough estimate of how many others there are. It tends to be too low.
    pub unseen: u64,
    pub example: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct Codewords {
    pub(super) sent: SentCode,
    /// The lightest first.
    pub(super) words: Catalog,
    /// Sets that would be codewords but for a few odd checks.
    pub(super) near: Catalog,
    /// Every codeword of at most this weight was found.
    pub exhaustive_to: usize,
    pub(super) effort: u32,
}

impl Codewords {
    pub fn find(sent: SentCode, effort: u32, compute: &Compute) -> Self {
        let steps = u64::from(effort) * steps_for_effort(&sent.code);
        let finds = finds::search(&sent, steps / 2, compute);
        // Without any word there is no bound, so then the exhaustive search may take much longer.
        let budget = if finds.codewords.is_empty() { 20 * steps } else { 6 * steps };
        let (certain, exhaustive_to) = search_exhaustively(&sent, budget, compute);
        let certain = certain.iter().map(|word| Sighting { trial: 0, odd: 0, set: sent.symmetry.canonical(word) });
        let words = list_words(&sent, certain.chain(finds.codewords).collect(), exhaustive_to);
        Self { near: list_near(&sent, finds.near), sent, words, exhaustive_to, effort }
    }

    /// How many symmetries of the code the search used.
    pub fn symmetries(&self) -> usize {
        self.sent.symmetry.order()
    }

    fn catalog(&self, (_, odd): Shape) -> &Catalog {
        if odd == 0 { &self.words } else { &self.near }
    }

    /// Whether a set with so many odd checks is listed.
    pub(super) fn lists(&self, set: &[u32], odd: usize) -> bool {
        self.catalog((set.len(), odd)).has(&self.sent.symmetry.canonical(set))
    }

    pub(super) fn unlisted(&self, shape: Shape) -> Unlisted {
        let is_complete = shape.1 == 0 && shape.0 <= self.exhaustive_to;
        if is_complete { Unlisted::default() } else { self.catalog(shape).unlisted(shape) }
    }

    pub fn by_weight(&self) -> Vec<WeightCount> {
        let count = |orbits: &[Orbit]| {
            let (weight, count) = (orbits[0].size(), orbits.iter().map(|orbit| orbit.count).sum());
            let Unlisted { unseen, left_out, .. } = self.unlisted((weight, 0));
            WeightCount {
                weight,
                count,
                exhaustive: weight <= self.exhaustive_to,
                unseen: (count as f64 * (unseen + left_out)).round() as u64,
                example: orbits[0].sets[0].clone(),
            }
        };
        self.words.orbits.chunk_by(|a, b| a.size() == b.size()).map(count).collect()
    }
}

fn list_words(sent: &SentCode, mut words: Vec<Sighting>, exhaustive_to: usize) -> Catalog {
    words.sort_by_key(|word| word.set.len());
    let lightest = words.first().map_or(0, |word| word.set.len());
    let (mut catalog, mut total) = (Catalog::default(), 0);
    for word in words.iter().filter(|word| word.set.len() <= lightest + finds::HEAVIER) {
        let enough = if word.set.len() == lightest { ENOUGH_LIGHTEST } else { ENOUGH_WORDS };
        total += catalog.add(sent, word, word.set.len() <= exhaustive_to || total < enough);
    }
    catalog
}

fn list_near(sent: &SentCode, mut sets: Vec<Sighting>) -> Catalog {
    // A set is the more harmful, the fewer bits must be wrong and the fewer checks object.
    let safety = |near: &Sighting| near.set.len() + 2 * near.odd;
    sets.sort_by_key(safety);
    let harmless = sets.first().map_or(0, |near| safety(near) + 8);
    let (mut catalog, mut visits) = (Catalog::default(), 0);
    for near in sets.iter().filter(|near| safety(near) < harmless) {
        let unturned = catalog.add(sent, near, visits < NEAR_VISITS).div_ceil(sent.symmetry.period.into());
        visits += unturned * (near.set.len() * sent.visits_for_a_bit()) as u64;
    }
    catalog
}

/// The search steps that one unit of effort buys. A small code gets fewer, in keeping with its other costs.
pub(super) fn steps_for_effort(code: &Code) -> u64 {
    (300 * code.edges() as u64).clamp(100_000, 1_000_000)
}

/// Goes up one weight at a time, to two past the lightest word. Returns the words and the last weight that it finished.
fn search_exhaustively(sent: &SentCode, mut budget: u64, compute: &Compute) -> (Vec<Set>, usize) {
    let code = &sent.code;
    let mut words = Vec::<Set>::new();
    let mut finished = 0;
    let mut last_steps = 1;
    for weight in 1..=code.n() {
        // From twice the lightest weight on, a codeword can be two smaller ones, which the search would not count.
        let lightest = words.iter().map(Vec::len).min();
        if lightest.is_some_and(|lightest| weight > lightest + 2 || weight >= 2 * lightest) {
            break;
        }
        let Some(found) = exhaustive::search(sent, weight, budget, compute) else { break };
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
