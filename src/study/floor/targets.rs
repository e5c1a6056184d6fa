//! The sets of bits that the sampler pushes frames towards.

use super::catalog::Shape;
use super::symmetry::{Set, Symmetry};
use super::{Codewords, Sets};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Weighing a failure visits every bit of every set. This limits the visits that go to sets that are learned from failures.
const LEARNED_VISITS: usize = 100_000_000;

/// Where a family's sets come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    /// The class of absorbing sets with this index.
    Absorbing(usize),
    Codewords,
    NearCodewords,
    Learned,
}

/// Sets of one origin and size, with all their rotations. Bits that are not sent cannot be pushed, so they are left out.
#[derive(Debug, Clone)]
pub(super) struct TargetFamily {
    pub origin: Origin,
    pub size: usize,
    bits: Arc<Vec<u32>>,
}

impl TargetFamily {
    /// One rotation of each set.
    pub fn sets(&self) -> std::slice::ChunksExact<'_, u32> {
        self.bits.chunks_exact(self.size)
    }
}

/// Families are only ever added at the end, so their numbers last.
#[derive(Debug, Clone)]
pub(super) struct Targets {
    pub codewords: Arc<Codewords>,
    /// For each number of odd checks, the size up to which every absorbing set is listed.
    searched: Vec<usize>,
    pub families: Vec<TargetFamily>,
    numbers: BTreeMap<(Origin, usize), usize>,
    learned: BTreeSet<Set>,
    learned_visits: usize,
    /// How many sets were learned, not counting their images.
    pub learned_count: usize,
}

impl Targets {
    pub fn new(sets: &Sets, codewords: &Arc<Codewords>) -> Self {
        let symmetry = &codewords.sent.symmetry;
        let mut targets = Self {
            searched: sets.searched.clone(),
            codewords: codewords.clone(),
            families: Vec::new(),
            numbers: BTreeMap::new(),
            learned: BTreeSet::new(),
            learned_visits: 0,
            learned_count: 0,
        };
        for word in codewords.words.orbits.iter().flat_map(|orbit| &orbit.sets) {
            targets.add(Origin::Codewords, word);
        }
        // The absorbing sets with no odd check are codewords, and may be there already.
        let is_new = |class: &super::Class| class.b > 0 || class.a > codewords.exhaustive_to;
        for (index, class) in sets.classes.iter().enumerate().filter(|(_, class)| is_new(class)) {
            for set in class.sets().filter(|set| set[0] % symmetry.period == 0 && symmetry.canonical(set) == *set) {
                targets.add(Origin::Absorbing(index), set);
            }
        }
        for set in codewords.near.orbits.iter().flat_map(|orbit| &orbit.sets) {
            targets.add(Origin::NearCodewords, set);
        }
        targets
    }

    pub fn symmetry(&self) -> &Symmetry {
        &self.codewords.sent.symmetry
    }

    /// Whether all absorbing sets of a shape are among the targets.
    pub fn has_all(&self, (size, odd): Shape) -> bool {
        odd > 0 && self.searched.get(odd).is_some_and(|&searched| size <= searched)
    }

    /// How many sets a family has. One that a rotation takes to itself counts each time.
    pub fn count(&self, family: &TargetFamily) -> usize {
        family.sets().len() * self.symmetry().period as usize
    }

    /// The bits in all sets of all families.
    pub fn visits(&self) -> usize {
        self.families.iter().map(|family| family.size * self.count(family)).sum()
    }

    /// Makes a set that a decoder was caught in a target, with its images.
    pub fn learn(&mut self, set: &[u32]) {
        if self.learned_visits >= LEARNED_VISITS
            || set.is_empty()
            || self.learned.contains(&self.symmetry().canonical(set))
        {
            return;
        }
        let images = self.codewords.sent.relatives(set);
        for image in &images {
            self.add(Origin::Learned, image);
        }
        self.learned_visits += images.len() * set.len() * self.codewords.sent.visits_for_a_bit();
        self.learned_count += 1;
        self.learned.extend(images);
    }

    fn add(&mut self, origin: Origin, set: &[u32]) {
        let sent: Set = self.codewords.sent.sent(set);
        if sent.is_empty() {
            return;
        }
        let number = *self.numbers.entry((origin, sent.len())).or_insert(self.families.len());
        if number == self.families.len() {
            self.families.push(TargetFamily { origin, size: sent.len(), bits: Arc::default() });
        }
        Arc::make_mut(&mut self.families[number].bits).extend(sent);
    }
}
