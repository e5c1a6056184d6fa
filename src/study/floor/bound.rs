//! The word error rate that some known codewords force on any decoder.
//!
//! The best decoder errs whenever another codeword is more likely than the sent one, or as likely and wins the draw.
//! The sum of those probabilities over the words counts a frame twice if two of them win, so it is no lower bound.
//! De Caen's inequality divides each term by the expected number of winners when its own word wins, and is one. In the
//! floor two words seldom win together, and the two agree.

use super::Codewords;
use super::codewords::Orbit;
use crate::channel::{Channel, Link, normal_tail};
use crate::code::Code;
use crate::study::statistics::weight_probability;
use std::collections::BTreeMap;

/// Words are left out, the heaviest first, if comparing them all would take more steps than this.
const MOST_STEPS: f64 = 5e8;

/// Two words by the bits that are sent: the weight of each, and how many they share.
type Pair = (usize, usize, usize);

/// Words that stand alike among the others.
#[derive(Debug)]
struct Term {
    count: u64,
    weight: usize,
    /// How many other words form each kind of pair with one of these.
    others: BTreeMap<Pair, u64>,
}

#[derive(Debug)]
pub(crate) struct Bound(Vec<Term>);

impl Bound {
    pub fn new(code: &Code, codewords: &Codewords) -> Self {
        let orbits = affordable(&codewords.orbits, code.n());
        let is_sent = |bit: &u32| code.punctured().binary_search(bit).is_err();
        let symmetry = &codewords.symmetry;

        // Every word gets a number, with its weight and a place in the list of each of its bits.
        let mut weights = Vec::new();
        let mut holders = vec![Vec::new(); code.n()];
        for word in orbits.iter().flat_map(|orbit| &orbit.words) {
            let sent: Vec<u32> = word.iter().copied().filter(is_sent).collect();
            for turn in 0..symmetry.rotation_count(word) as u32 {
                for &bit in &sent {
                    holders[symmetry.turned(bit, turn) as usize].push(weights.len() as u32);
                }
                weights.push(sent.len());
            }
        }
        let heaviest = weights.iter().copied().max().unwrap_or(0);
        let mut totals = vec![0u64; heaviest + 1];
        for &weight in &weights {
            totals[weight] += 1;
        }

        let mut shared = vec![0; weights.len()];
        let term = |orbit: &Orbit| {
            let sent: Vec<u32> = orbit.words[0].iter().copied().filter(is_sent).collect();
            let neighbours = || sent.iter().flat_map(|&bit| &holders[bit as usize]).map(|&word| word as usize);
            for word in neighbours() {
                shared[word] += 1;
            }
            // By the other word's weight, and then by the bits in common.
            let mut counts = vec![vec![0; sent.len() + 1]; heaviest + 1];
            for (row, &total) in counts.iter_mut().zip(&totals) {
                row[0] = total;
            }
            for word in neighbours() {
                let common = std::mem::take(&mut shared[word]);
                if common > 0 {
                    counts[weights[word]][0] -= 1;
                    counts[weights[word]][common] += 1;
                }
            }
            counts[sent.len()][sent.len()] -= 1;
            let mut others = BTreeMap::new();
            for (weight, row) in counts.iter().enumerate() {
                let kinds = row.iter().enumerate().filter(|(_, count)| **count > 0);
                others.extend(kinds.map(|(common, &count)| ((sent.len(), weight, common), count)));
            }
            Term { count: orbit.count, weight: sent.len(), others }
        };
        Self(orbits.iter().map(term).collect())
    }

    /// `None` if no codeword is known.
    pub fn at(&self, link: &Link) -> Option<f64> {
        if self.0.iter().any(|term| term.weight == 0) {
            // Two codewords that differ only in punctured bits are sent alike.
            return Some(0.5);
        }
        let mut both = BTreeMap::new();
        let mut bound = 0.0;
        for term in &self.0 {
            let alone = wins(link, term.weight);
            let mut together = alone;
            for (&pair, &count) in &term.others {
                together += count as f64 * *both.entry(pair).or_insert_with(|| both_win(link, pair));
            }
            if alone > 0.0 {
                bound += term.count as f64 * alone * (alone / together);
            }
        }
        (!self.0.is_empty()).then_some(bound)
    }
}

/// The lightest orbits that can be compared within [`MOST_STEPS`]. Any choice of them gives a valid bound.
fn affordable(orbits: &[Orbit], n: usize) -> &[Orbit] {
    let mut bits_in_all = 0.0;
    for (index, orbit) in orbits.iter().enumerate() {
        bits_in_all += orbit.count as f64 * orbit.weight() as f64;
        if index > 0 && ((index + 1) * orbit.weight()) as f64 * bits_in_all / n as f64 > MOST_STEPS {
            return &orbits[..index];
        }
    }
    orbits
}

/// The probability that a word of this weight beats the sent one.
fn wins(link: &Link, weight: usize) -> f64 {
    if link.channel == Channel::Bsc {
        let (more, equal) = bsc_majority(link.crossover(), weight, weight, 0);
        more + equal / 2.0
    } else {
        normal_tail((weight as f64).sqrt() / link.sigma)
    }
}

/// The probabilities that more than half, and exactly half, of a word's bits are flipped, if `flipped` are so far and
/// `open` are yet to be drawn.
fn bsc_majority(crossover: f64, weight: usize, open: usize, flipped: usize) -> (f64, f64) {
    let mut more = 0.0;
    let mut equal = 0.0;
    for flips in 0..=open {
        match (2 * (flipped + flips)).cmp(&weight) {
            std::cmp::Ordering::Greater => more += weight_probability(open, flips, crossover),
            std::cmp::Ordering::Equal => equal += weight_probability(open, flips, crossover),
            std::cmp::Ordering::Less => {}
        }
    }
    (more, equal)
}

fn both_win(link: &Link, (first, second, common): Pair) -> f64 {
    if link.channel == Channel::Bsc {
        let p = link.crossover();
        let given = |flipped: usize| {
            let (more1, equal1) = bsc_majority(p, first, first - common, flipped);
            let (more2, equal2) = bsc_majority(p, second, second - common, flipped);
            // Of three words that tie, the sent one is last in the draw one time in three.
            more1 * more2 + (more1 * equal2 + equal1 * more2) / 2.0 + equal1 * equal2 / 3.0
        };
        return (0..=common).map(|flipped| weight_probability(common, flipped, p) * given(flipped)).sum();
    }
    if common == first && common == second {
        return wins(link, first);
    }
    // The noise along each word is a standard normal. The first is integrated over, in strips. Taking the second's
    // chance at the upper edge of a strip errs towards a lower bound.
    const STRIPS: u32 = 2000;
    const WIDTH: f64 = 0.005;
    let correlation = common as f64 / ((first * second) as f64).sqrt();
    let spread = (1.0 - correlation * correlation).sqrt();
    let [start, needed] = [first, second].map(|weight| (weight as f64).sqrt() / link.sigma);
    let strip = |index: u32| {
        let edge = start + WIDTH * f64::from(index + 1);
        (normal_tail(edge - WIDTH) - normal_tail(edge)) * normal_tail((needed - correlation * edge) / spread)
    };
    (0..STRIPS).map(strip).sum()
}
