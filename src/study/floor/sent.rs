//! A code as one link sends it, which is what the searches look at.

use super::symmetry::{Set, Symmetry};
use crate::channel::Link;
use crate::code::{Code, Graph};
use std::collections::BTreeSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Sent,
    /// The receiver learns nothing of it, so the noise need not touch it to make it wrong.
    Unsent,
    /// It is never wrong.
    Known,
}

#[derive(Debug)]
pub(crate) struct SentCode {
    pub(super) code: Code,
    /// The code's graph, but with the known bits in no check.
    pub(super) graph: Graph,
    kinds: Vec<Kind>,
    pub(super) symmetry: Symmetry,
    /// The same code with every bit sent, if that has more symmetries.
    whole: Option<Box<Self>>,
}

impl SentCode {
    pub fn on(link: &Link) -> Self {
        let (unsent, known) = (link.map.unsent(), link.map.known());
        let sent = Self::new(&link.code, link.period(), unsent, known);
        let whole = (unsent.len() + known.len() > 0).then(|| Box::new(Self::whole(&link.code)));
        Self { whole: whole.filter(|whole| whole.symmetry.order() > sent.symmetry.order()), ..sent }
    }

    /// With every bit sent.
    pub fn whole(code: &Code) -> Self {
        Self::new(code, if code.is_form() { 1 } else { code.circulant_size() }, &[], &[])
    }

    fn new(code: &Code, period: usize, unsent: &[u32], known: &[u32]) -> Self {
        let mut kinds = vec![Kind::Sent; code.n()];
        for (bits, kind) in [(unsent, Kind::Unsent), (known, Kind::Known)] {
            for &bit in bits {
                kinds[bit as usize] = kind;
            }
        }
        let is_open = |bit: &u32| kinds[*bit as usize] != Kind::Known;
        let checks = code.graph().checks().map(|bits| bits.iter().copied().filter(is_open));
        let graph = Graph::of_checks(code.n(), checks);
        let symmetry = Symmetry::new(code, period, &graph, &kinds);
        Self { code: code.clone(), graph, kinds, symmetry, whole: None }
    }

    /// Where sets are found fastest. Those that hold no known bit are this code's.
    pub(super) fn most_symmetric(&self) -> &Self {
        self.whole.as_deref().unwrap_or(self)
    }

    pub(super) fn can_be_wrong(&self, set: &[u32]) -> bool {
        set.iter().all(|&bit| self.kinds[bit as usize] != Kind::Known)
    }

    /// The canonical forms of the images of a set under all symmetries of the whole code, if they can be wrong.
    pub(super) fn relatives(&self, set: &[u32]) -> BTreeSet<Set> {
        let Some(whole) = &self.whole else { return self.symmetry.images(set) };
        // Rotations that this code has too give nothing new.
        let turns = whole.symmetry.period / self.symmetry.period;
        let mut relatives = BTreeSet::new();
        for image in whole.symmetry.images(set) {
            for turn in 0..turns {
                let turned: Set = image.iter().map(|&bit| whole.symmetry.turned(bit, turn)).collect();
                if self.can_be_wrong(&turned) {
                    relatives.insert(self.symmetry.canonical(&turned));
                }
            }
        }
        relatives
    }

    /// What it costs to weigh a frame against one bit of a set and of its rotations. A set without many is no cheaper.
    pub(super) fn visits_for_a_bit(&self) -> usize {
        self.symmetry.period.max(8) as usize
    }

    /// Those bits of a set that the noise can reach.
    pub(super) fn sent(&self, set: &[u32]) -> Vec<u32> {
        set.iter().copied().filter(|&bit| self.kinds[bit as usize] == Kind::Sent).collect()
    }

    /// The bits that can be wrong, in classes that are images of each other. Each class is in ascending order.
    pub(super) fn bit_classes(&self) -> Vec<Vec<u32>> {
        let mut classes = self.symmetry.bit_classes();
        classes.retain(|class| self.kinds[class[0] as usize] != Kind::Known);
        classes
    }
}
