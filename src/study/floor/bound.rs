//! The word error rate that some known codewords force on any decoder.
//!
//! The best decoder errs whenever another codeword is more likely than the sent one, or as likely and wins the draw.
//! The sum of those probabilities over the words counts a frame twice if two of them win, so it is no lower bound.
//! De Caen's inequality divides each term by the expected number of winners when its own word wins, and is one. In the
//! floor two words seldom win together, and the two agree.

use super::Codewords;
use super::catalog::Orbit;
use super::noise::Levels;
use crate::channel::{Link, normal_tail};
use std::collections::BTreeMap;

/// Words are left out, the heaviest first, if comparing them all would take more steps than this.
const MOST_STEPS: f64 = 5e8;
/// The LLRs of a flash read are rounded to this many steps on each side. That changes a probability by well under 1%.
const LLR_STEPS: usize = 128;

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
    pub fn new(codewords: &Codewords) -> Self {
        let (n, symmetry) = (codewords.sent.code.n(), &codewords.sent.symmetry);
        let orbits = affordable(&codewords.words.orbits, n);

        // Every word gets a number, with its weight and a place in the list of each of its bits.
        let mut weights = Vec::new();
        let mut holders = vec![Vec::new(); n];
        for word in orbits.iter().flat_map(|orbit| &orbit.sets) {
            let sent = codewords.sent.sent(word);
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
            let sent = codewords.sent.sent(&orbit.sets[0]);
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
        let duel = Duel::new(link, self.0.iter().map(|term| term.weight));
        let mut both = BTreeMap::new();
        let mut bound = 0.0;
        for term in &self.0 {
            let alone = duel.wins(term.weight);
            let mut together = alone;
            for (&pair, &count) in &term.others {
                together += count as f64 * *both.entry(pair).or_insert_with(|| duel.both_win(pair));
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
        bits_in_all += orbit.count as f64 * orbit.size() as f64;
        if index > 0 && ((index + 1) * orbit.size()) as f64 * bits_in_all / n as f64 > MOST_STEPS {
            return &orbits[..index];
        }
    }
    orbits
}

/// For each weight, the sum over its listed words of the chance that the noise favours one.
pub(super) fn forced_by_weight(codewords: &Codewords, link: &Link) -> BTreeMap<usize, f64> {
    let orbits = &codewords.words.orbits;
    let duel = Duel::new(link, orbits.iter().map(Orbit::size));
    let mut forced = BTreeMap::new();
    for orbit in orbits {
        let wins = duel.wins(codewords.sent.sent(&orbit.sets[0]).len());
        *forced.entry(orbit.size()).or_default() += orbit.count as f64 * wins;
    }
    forced
}

/// How other words fare against the sent one.
enum Duel {
    Gaussian { sigma: f64 },
    Levels(Levels),
}

impl Duel {
    fn new(link: &Link, weights: impl Iterator<Item = usize>) -> Self {
        let of_levels = |levels| Self::Levels(Levels::new(levels, LLR_STEPS, weights.max().unwrap_or(0)));
        link.levels().map_or(Self::Gaussian { sigma: link.sigma }, of_levels)
    }

    /// The probability that a word of this weight beats the sent one.
    fn wins(&self, weight: usize) -> f64 {
        match self {
            Self::Gaussian { sigma } => normal_tail((weight as f64).sqrt() / sigma),
            Self::Levels(levels) => {
                let (more, equal) = majorities(levels, weight, 0)[0];
                more + equal / 2.0
            }
        }
    }

    fn both_win(&self, (first, second, common): Pair) -> f64 {
        match self {
            Self::Gaussian { .. } if common == first && common == second => self.wins(first),
            Self::Gaussian { sigma } => both_win_in_gaussian_noise(*sigma, (first, second, common)),
            Self::Levels(levels) => {
                let given = majorities(levels, first, common).into_iter().zip(majorities(levels, second, common));
                // Of three words that tie, the sent one is last in the draw one time in three.
                let both = given.map(|((more1, equal1), (more2, equal2))| {
                    more1 * more2 + (more1 * equal2 + equal1 * more2) / 2.0 + equal1 * equal2 / 3.0
                });
                both.zip(&levels.sums[common]).map(|(both, chance)| both * chance).sum()
            }
        }
    }
}

/// For each harm that `drawn` of a word's bits can have, the probabilities that the whole word is then likelier than
/// the sent one, and as likely.
fn majorities(levels: &Levels, weight: usize, drawn: usize) -> Vec<(f64, f64)> {
    let (rest, tie) = (&levels.sums[weight - drawn], weight * levels.middle);
    let mut more = levels.tail(weight - drawn, tie + 1);
    let mut chances = Vec::new();
    for harm in 0..levels.sums[drawn].len() {
        let equal = tie.checked_sub(harm).and_then(|needed| rest.get(needed)).copied().unwrap_or(0.0);
        chances.push((more, equal));
        more += equal;
    }
    chances
}

fn both_win_in_gaussian_noise(sigma: f64, (first, second, common): Pair) -> f64 {
    // The noise along each word is a standard normal. The first is integrated over, in strips. Taking the second's
    // chance at the upper edge of a strip errs towards a lower bound.
    const STRIPS: u32 = 2000;
    const WIDTH: f64 = 0.005;
    let correlation = common as f64 / ((first * second) as f64).sqrt();
    let spread = (1.0 - correlation * correlation).sqrt();
    let [start, needed] = [first, second].map(|weight| (weight as f64).sqrt() / sigma);
    let strip = |index: u32| {
        let edge = start + WIDTH * f64::from(index + 1);
        (normal_tail(edge - WIDTH) - normal_tail(edge)) * normal_tail((needed - correlation * edge) / spread)
    };
    (0..STRIPS).map(strip).sum()
}
