//! A matrix as blocks of circulants, and the search for those that show only once its bits are renumbered.

use super::{Circulant, Graph};
use crate::error::{Result, ensure};

/// The one edge that a circulant lacks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Gap {
    pub layer: usize,
    pub circulant: Circulant,
    pub lane: usize,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Blocks {
    pub size: usize,
    pub columns: usize,
    pub layers: Vec<Vec<Circulant>>,
    pub gap: Option<Gap>,
    /// Whether the checks and the parity bits are numbered as in DVB-S2. With `q` layers, check `j` is in lane `j / q` of
    /// layer `j % q`, and parity bit `j` is dealt out likewise to the last `q` block columns.
    pub is_interleaved: bool,
}

impl Blocks {
    /// The largest blocks, of a multiple of `size`, of a matrix that is quasi-cyclic only with a gap or interleaved.
    pub(super) fn hidden_in(graph: &Graph, size: usize) -> Option<Self> {
        let (n, m) = (graph.n(), graph.m());
        let periods = (2..=n.min(m)).rev().filter(|&period| period % size == 0 && n % period == 0 && m % period == 0);
        let of_period = |period| {
            let with_gap = Self::read(graph, period, false).filter(|blocks| blocks.gap.is_some());
            with_gap.or_else(|| Self::read(graph, period, true).filter(|_| period < m && m <= n))
        };
        periods.into_iter().find_map(of_period)
    }

    fn read(graph: &Graph, size: usize, is_interleaved: bool) -> Option<Self> {
        let layers = vec![Vec::new(); graph.m() / size];
        let mut blocks = Self { size, columns: graph.n() / size, layers, gap: None, is_interleaved };
        for layer in 0..blocks.layers.len() {
            let circulants_in = |lane: usize| {
                let circulant = |&bit: &u32| {
                    let place = blocks.place_of(bit as usize);
                    Circulant { column: (place / size) as u32, shift: ((place + size - lane) % size) as u32 }
                };
                let mut circulants: Vec<_> = graph.bits_of(blocks.check(layer, lane)).iter().map(circulant).collect();
                circulants.sort_unstable();
                circulants
            };
            let (whole, mut gap) = (std::cmp::max_by_key(circulants_in(0), circulants_in(1), Vec::len), blocks.gap);
            for lane in 0..size {
                let own = circulants_in(lane);
                if own == whole {
                    continue;
                }
                let circulant = *whole.iter().find(|circulant| !own.contains(circulant))?;
                if gap.is_some() || !whole.iter().filter(|&&other| other != circulant).eq(&own) {
                    return None;
                }
                gap = Some(Gap { layer, circulant, lane });
            }
            (blocks.layers[layer], blocks.gap) = (whole, gap);
        }
        Some(blocks)
    }

    /// The first block column whose bits are interleaved, or else the number of block columns.
    pub fn first_interleaved(&self) -> usize {
        if self.is_interleaved { self.columns.saturating_sub(self.layers.len()) } else { self.columns }
    }

    /// Where a bit stands: `column * size + position`.
    pub fn place_of(&self, bit: usize) -> usize {
        let (first, count) = (self.first_interleaved() * self.size, self.layers.len());
        bit.checked_sub(first).map_or(bit, |parity| first + parity % count * self.size + parity / count)
    }

    /// The matrix's own number for a check.
    fn check(&self, layer: usize, lane: usize) -> usize {
        if self.is_interleaved { lane * self.layers.len() + layer } else { layer * self.size + lane }
    }

    /// The bits of each check, both in the matrix's own numbers.
    pub(super) fn checks(&self) -> Result<Vec<Vec<u32>>> {
        let Self { size, columns, .. } = *self;
        let ones = size.saturating_mul(self.layers.iter().map(Vec::len).sum());
        super::limits::check_size(size.saturating_mul(columns), size.saturating_mul(self.layers.len()), ones)?;
        let is_inside = |c: &Circulant| (c.column as usize) < columns && (c.shift as usize) < size;
        ensure!(self.layers.iter().flatten().all(is_inside), "a layer has a column or a shift out of range");
        ensure!(!self.is_interleaved || self.layers.len() <= columns, "it has too few columns to be interleaved");
        let holds = |gap: Gap| self.layers.get(gap.layer).is_some_and(|layer| layer.contains(&gap.circulant));
        ensure!(self.gap.is_none_or(|gap| holds(gap) && gap.lane < size), "its missing edge is in no circulant");

        let mut bits = vec![0; size * columns];
        (0..bits.len()).for_each(|bit| bits[self.place_of(bit)] = bit as u32);
        let mut checks = vec![Vec::new(); size * self.layers.len()];
        for (layer, circulants) in self.layers.iter().enumerate() {
            for lane in 0..size {
                let edges = circulants.iter().filter(|&&circulant| self.gap != Some(Gap { layer, circulant, lane }));
                checks[self.check(layer, lane)] = edges.map(|circulant| bits[circulant.bit(size, lane)]).collect();
            }
        }
        Ok(checks)
    }

    pub fn has_several_diagonals(&self) -> bool {
        self.layers.iter().any(|layer| Circulant::share_a_block(layer))
    }

    /// A layer's circulants in the order in which each of its turns has them. Diagonals that share a word stay together.
    pub fn in_turns(&self, layer: usize, turns: usize) -> Vec<Circulant> {
        let mut circulants = self.layers[layer].clone();
        if turns > 1 {
            circulants.sort_by_key(|c| (c.column, c.shift as usize % turns, c.shift));
        }
        circulants
    }

    /// The blocks of `size / turns`, in which each layer has become `turns` layers and each block column `turns` words.
    /// Lane `j` of a layer is lane `j / turns` of its turn `j % turns`, and a column's places are dealt out likewise.
    pub fn folded(&self, turns: usize) -> Self {
        let in_turn = |circulant: Circulant, turn: usize| {
            let position = (turn + circulant.shift as usize) % self.size;
            let column = circulant.column as usize * turns + position % turns;
            Circulant { column: column as u32, shift: (position / turns) as u32 }
        };
        let mut layers = Vec::new();
        for circulants in (0..self.layers.len()).map(|layer| self.in_turns(layer, turns)) {
            layers.extend((0..turns).map(|turn| circulants.iter().map(|&c| in_turn(c, turn)).collect()));
        }
        let gap = self.gap.map(|Gap { layer, circulant, lane }| Gap {
            layer: layer * turns + lane % turns,
            circulant: in_turn(circulant, lane % turns),
            lane: lane / turns,
        });
        Self { size: self.size / turns, columns: self.columns * turns, layers, gap, is_interleaved: false }
    }
}
