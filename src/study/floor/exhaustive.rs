//! The search for every codeword up to a weight.
//!
//! It grows a word from one bit. Any check that holds an odd number of the bits so far must hold another, so the search
//! branches on which that is. A bit that one branch has tried is banned in the later ones, so no word is met twice.

use super::SentCode;
use super::symmetry::{Set, Symmetry};
use crate::code::Graph;
use crate::compute::Compute;

/// A search that finds more words than this is given up.
const MOST_WORDS: usize = 100_000;

pub(super) struct Found {
    /// Every codeword up to the weight that holds no smaller one is an image of one of these.
    pub words: Vec<Set>,
    pub steps: u64,
}

/// Returns `None` if the search takes more than `budget` steps.
pub(super) fn search(sent: &SentCode, weight: usize, budget: u64, compute: &Compute) -> Option<Found> {
    let SentCode { graph, symmetry, .. } = sent;
    let degree = |bit: u32| graph.checks_of(bit as usize).len() as u64;
    let mut search = Search {
        graph,
        symmetry,
        weight,
        max_degree: graph.bit_degrees().max().unwrap_or(0),
        steps: graph.checks().map(|bits| 30 + bits.iter().map(|&bit| degree(bit)).sum::<u64>()).collect(),
        members: Vec::new(),
        odd: vec![false; graph.m()],
        banned: vec![false; graph.n()],
        bans: Vec::new(),
        steps_left: budget,
        words: Vec::new(),
        compute,
    };
    for class in sent.bit_classes() {
        // A word with any bit of this class has an image with its first.
        let root = class[0];
        search.banned[root as usize] = true;
        search.add(root, graph.checks_of(root as usize).len());
        for &bit in &class {
            search.banned[bit as usize] = true;
        }
    }
    (search.steps_left > 0).then_some(Found { words: search.words, steps: budget - search.steps_left })
}

struct Search<'a> {
    graph: &'a Graph,
    symmetry: &'a Symmetry,
    weight: usize,
    max_degree: usize,
    /// What branching on each check costs.
    steps: Vec<u64>,
    members: Vec<u32>,
    /// For each check, whether it holds an odd number of the members.
    odd: Vec<bool>,
    /// The members, and the bits that earlier branches have tried.
    banned: Vec<bool>,
    /// The order in which bits were banned, so that a branch can lift its own bans.
    bans: Vec<u32>,
    steps_left: u64,
    words: Vec<Set>,
    compute: &'a Compute,
}

impl Search<'_> {
    fn flip(&mut self, bit: u32) {
        for &check in self.graph.checks_of(bit as usize) {
            self.odd[check as usize] ^= true;
        }
    }

    /// Adds a bit, after which `odd_count` checks are odd. Searches on, and takes it out again.
    fn add(&mut self, bit: u32, odd_count: usize) {
        self.members.push(bit);
        self.flip(bit);
        if odd_count == 0 {
            self.words.push(self.members.clone());
        } else if self.members.len() < self.weight {
            self.branch(odd_count);
        }
        self.flip(bit);
        self.members.pop();
    }

    fn branch(&mut self, odd_count: usize) {
        let graph = self.graph;
        let mut checks = self.members.iter().flat_map(|&bit| graph.checks_of(bit as usize));
        let Some(&check) = checks.find(|&&check| self.odd[check as usize]) else { return };
        let candidates = graph.bits_of(check as usize);
        if !self.spend(self.steps[check as usize]) {
            return;
        }
        let earlier_bans = self.bans.len();
        let bits_after = self.weight - self.members.len() - 1;
        for &bit in candidates {
            if self.banned[bit as usize] {
                continue;
            }
            self.banned[bit as usize] = true;
            self.bans.push(bit);
            let checks = graph.checks_of(bit as usize);
            let closed: usize = checks.iter().map(|&check| usize::from(self.odd[check as usize])).sum();
            let odd_after = odd_count + checks.len() - 2 * closed;
            if odd_after <= bits_after * self.max_degree && !self.mirrors_an_earlier_branch(bit, earlier_bans) {
                self.add(bit, odd_after);
            }
        }
        for bit in self.bans.drain(earlier_bans..) {
            self.banned[bit as usize] = false;
        }
    }

    /// Whether `bit` would be the second member, and a symmetry that keeps the first takes it to one that was tried.
    fn mirrors_an_earlier_branch(&self, bit: u32, earlier_bans: usize) -> bool {
        let [root] = self.members[..] else { return false };
        let tried = &self.bans[earlier_bans..];
        self.symmetry.images_fixing(root, bit).iter().any(|image| *image != bit && tried.contains(image))
    }

    /// Whether the search may go on.
    fn spend(&mut self, steps: u64) -> bool {
        let before = self.steps_left;
        self.steps_left = before.saturating_sub(steps);
        let time_to_look = before >> 22 != self.steps_left >> 22;
        if self.words.len() > MOST_WORDS || (time_to_look && self.compute.stopped()) {
            self.steps_left = 0;
        }
        self.steps_left > 0
    }
}
