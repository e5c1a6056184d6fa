//! The codewords that a symmetry of order 2 takes to themselves.
//!
//! Such a word holds both bits of a pair or neither, so it is a word of half the weight in a code of half the length.
//! That is far easier to find, and in an algebraic code the lightest words are often of this kind.

use super::automorphisms::Permutation;
use super::symmetry::Set;
use crate::code::Graph;
use std::collections::BTreeSet;

pub(super) struct Half {
    /// The first bit of each pair stands for both, and the second is in no check.
    pub graph: Graph,
    partners: Permutation,
}

impl Half {
    pub fn new(graph: &Graph, partners: Permutation) -> Self {
        // A check that holds both bits of a pair is even whatever they are.
        let halved = |bits: &[u32]| {
            let is_alone = |bit: &&u32| partners[**bit as usize] == **bit || !bits.contains(&partners[**bit as usize]);
            bits.iter().filter(is_alone).map(|&bit| bit.min(partners[bit as usize])).collect::<BTreeSet<u32>>()
        };
        let checks: BTreeSet<BTreeSet<u32>> = graph.checks().map(halved).filter(|bits| !bits.is_empty()).collect();
        Self { graph: Graph::of_checks(graph.n(), checks), partners }
    }

    /// The bit that stands for this one's pair.
    pub fn first(&self, bit: u32) -> u32 {
        bit.min(self.partners[bit as usize])
    }

    /// The whole code's word that a word of this one stands for.
    pub fn doubled(&self, word: &[u32]) -> Set {
        let bits: BTreeSet<u32> = word.iter().flat_map(|&bit| [bit, self.partners[bit as usize]]).collect();
        bits.into_iter().collect()
    }
}
