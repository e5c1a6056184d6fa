//! The many short, independent trials that look for codewords and near-codewords, and what they meet.

use super::catalog::Sighting;
use super::halves::Half;
use super::{SentCode, beam, completion};
use crate::channel::Stream;
use crate::compute::{Compute, threads};

const MOST_BITS: usize = 48;
/// Words that are heavier than the lightest by more than this add little to any error rate.
pub(super) const HEAVIER: usize = 4;
const WIDEST: usize = 2048;
/// A pass has a beam for each kind of bit, within these limits.
const BEAMS: std::ops::RangeInclusive<usize> = 8..=128;
const MOST_PASSES: usize = 32;
/// The most halves of a code that are searched, and the part of the budget that each gets besides.
const MOST_HALVES: usize = 64;
const HALF_PART: u64 = 8;
/// The trials by linear algebra get this many times the budget. They are made in batches of this size.
const COMPLETION_TIMES: u64 = 8;
const BATCH: usize = 32;

/// Each list is in the order of its trials. Each trial breaks ties in a way of its own.
#[derive(Debug, Default)]
pub(super) struct Finds {
    pub codewords: Vec<Sighting>,
    /// Sets with few odd checks.
    pub near: Vec<Sighting>,
    trials: usize,
}

/// The whole code's beams take about `budget` steps, and the other trials take steps in proportion.
pub(super) fn search(sent: &SentCode, budget: u64, compute: &Compute) -> Finds {
    let roots: Vec<u32> = sent.bit_classes().iter().map(|class| class[0]).collect();
    let mut finds = Finds::default();
    finds.run_beams(sent, None, &roots, budget, compute);
    finds.complete(sent, budget.saturating_mul(COMPLETION_TIMES), compute);
    // Where all bits are alike, so are most of the halves.
    let halves = if roots.len() > 1 { MOST_HALVES } else { 1 };
    for partners in sent.symmetry.involutions(halves) {
        let half = Half::new(&sent.graph, partners);
        let roots: Vec<u32> = roots.iter().map(|&root| half.first(root)).collect();
        finds.run_beams(sent, Some(&half), &roots, budget / HALF_PART, compute);
    }
    finds
}

impl Finds {
    fn most_bits(&self) -> usize {
        self.codewords.iter().map(|word| word.set.len() + HEAVIER).fold(MOST_BITS, usize::min)
    }

    fn complete(&mut self, sent: &SentCode, budget: u64, compute: &Compute) {
        let bits = sent.bit_classes().concat();
        // A small code has few words to find, and needs no more trials than a code of a few thousand bits gets.
        let trials = budget / completion::trial_steps(&sent.graph).max(1_000_000);
        for _ in (0..trials / BATCH as u64).take_while(|_| !compute.stopped()) {
            let (first, most_bits) = (self.trials, self.most_bits());
            let run = |index: usize| completion::trial(sent, &bits, first + index, most_bits);
            for words in threads::map(BATCH, compute.thread_count(), run) {
                let sighting =
                    |word: &Vec<u32>| Sighting { trial: self.trials, odd: 0, set: sent.symmetry.canonical(word) };
                self.codewords.extend(words.iter().map(sighting));
                self.trials += 1;
            }
        }
    }

    /// Makes passes over the roots while the budget lasts.
    fn run_beams(&mut self, sent: &SentCode, half: Option<&Half>, roots: &[u32], mut budget: u64, compute: &Compute) {
        let (graph, bits_in_one) = half.map_or((&sent.graph, 1), |half| (&half.graph, 2));
        let beams = roots.len().clamp(*BEAMS.start(), *BEAMS.end());
        let edges = sent.graph.edge_bits().len();
        // A set has about twice as many odd checks as a bit has checks.
        let steps_for_a_set = 2 * edges.div_ceil(sent.graph.n()).pow(2) * edges.div_ceil(sent.graph.m().max(1));
        for pass in 0..MOST_PASSES {
            let depth = self.most_bits() / bits_in_one;
            let steps_for_width = (beams * depth * steps_for_a_set).max(1) as u64;
            let width = (budget / steps_for_width).min(WIDEST as u64);
            if roots.is_empty() || (width == 0 && pass > 0) {
                return;
            }
            let first_trial = self.trials;
            let run = |beam: usize| {
                let starts: Vec<u32> = roots[beam % roots.len()..].iter().copied().step_by(beams).collect();
                let hashes = Stream::new((first_trial + beam) as u64, "beam");
                beam::search(graph, hashes, &starts, (width.max(1) as usize, depth), compute)
            };
            for (met, sizes) in threads::map(beams, compute.thread_count(), run) {
                budget = budget.saturating_sub(width * (sizes * steps_for_a_set) as u64);
                for (odd, set) in met {
                    let whole = half.map_or_else(|| set.clone(), |half| half.doubled(&set));
                    let sighting = Sighting { trial: self.trials, odd, set: sent.symmetry.canonical(&whole) };
                    match odd {
                        0 => self.codewords.push(sighting),
                        _ if half.is_none() => self.near.push(sighting),
                        _ => {}
                    }
                }
                self.trials += 1;
            }
            // A much narrower pass would find little, and sets that are met in it seem rarer than they are.
            if budget < width * steps_for_width / 4 {
                return;
            }
        }
    }
}
