//! Permutations of a code's bits that keep its checks and what is sent of it.
//!
//! Every quasi-cyclic code keeps them when all blocks turn by one place. Algebraic codes have more: an array code also
//! keeps them when its block columns move on by one, or when all indices are multiplied by a constant. A code with
//! no rotations is searched for symmetries of any kind.

use super::automorphisms::{self, Permutation};
use super::sent::Kind;
use crate::code::{Code, Graph};
use std::collections::{BTreeSet, HashMap};

/// Codes whose maps could take more words than this use their rotations alone.
const MOST_WORDS: usize = 20_000_000;
/// The most symmetries that are taken from a search.
const MOST_FOUND: usize = 2048;

/// Bits in ascending order.
pub(super) type Set = Vec<u32>;

/// Bit `j` of block column `c` goes to bit `multiplier * j + offsets[c]` of `columns[c]`.
#[derive(Debug)]
struct Map {
    multiplier: u32,
    columns: Vec<u32>,
    offsets: Vec<u32>,
}

#[derive(Debug)]
pub(super) struct Symmetry {
    n: u32,
    /// The size of the blocks that turn. It is 1 if a block is sent in part, and in a form of a code.
    pub period: u32,
    /// Every symmetry is one of these followed by a rotation. If blocks turn, each keeps every layer in its place.
    maps: Vec<Map>,
}

impl Symmetry {
    /// `graph` is the code's without its known bits, and `period` keeps `kinds`.
    pub fn new(code: &Code, period: usize, graph: &Graph, kinds: &[Kind]) -> Self {
        let blocks = code.n() / period;
        let unturned = |columns: Vec<u32>| Map { multiplier: 1, columns, offsets: vec![0; blocks] };
        let mut maps = if period == 1 {
            // Known bits are in no check, so any two could be swapped. A colour for each holds them still.
            let colour = |(bit, &kind): (usize, &Kind)| kind as u64 + if kind == Kind::Known { bit as u64 } else { 0 };
            let most = (MOST_WORDS / (2 * code.n())).min(MOST_FOUND);
            let found = automorphisms::find(graph, kinds.iter().enumerate().map(colour).collect(), most);
            found.into_iter().map(unturned).collect()
        } else {
            affine_maps(code).unwrap_or_else(|| vec![unturned((0..blocks as u32).collect())])
        };
        let kind = |column: usize| kinds[column * period];
        maps.retain(|map| map.columns.iter().enumerate().all(|(from, &to)| kind(from) == kind(to as usize)));
        Self { n: code.n() as u32, period: period as u32, maps }
    }

    /// How many symmetries there are.
    pub fn order(&self) -> usize {
        self.maps.len() * self.period as usize
    }

    fn image(&self, map: &Map, bit: u32) -> u32 {
        let column = (bit / self.period) as usize;
        let place = u64::from(bit % self.period);
        let moved = (u64::from(map.multiplier) * place + u64::from(map.offsets[column])) % u64::from(self.period);
        map.columns[column] * self.period + moved as u32
    }

    pub fn turned(&self, bit: u32, turn: u32) -> u32 {
        bit - bit % self.period + (bit + turn) % self.period
    }

    /// The bits in classes that are images of each other. Each class is in ascending order.
    pub fn bit_classes(&self) -> Vec<Vec<u32>> {
        let mut classes = Vec::new();
        for column in 0..self.n / self.period {
            let columns: BTreeSet<u32> = self.maps.iter().map(|map| map.columns[column as usize]).collect();
            if columns.first() == Some(&column) {
                classes.push(columns.iter().flat_map(|c| c * self.period..(c + 1) * self.period).collect());
            }
        }
        classes
    }

    /// Up to `most` of the symmetries that are their own inverses, the identity aside.
    pub fn involutions(&self, most: usize) -> Vec<Permutation> {
        let turns = [Some(0), self.period.is_multiple_of(2).then_some(self.period / 2)];
        let mut found = Vec::new();
        for (map, turn) in self.maps.iter().flat_map(|map| turns.into_iter().flatten().map(move |turn| (map, turn))) {
            let image = |bit: u32| self.turned(self.image(map, bit), turn);
            let bits = || 0..self.n;
            if found.len() < most && bits().all(|bit| image(image(bit)) == bit) && bits().any(|bit| image(bit) != bit) {
                found.push(bits().map(image).collect());
            }
        }
        found
    }

    /// The images of `bit` under symmetries that leave `fixed` and each of its checks where they are.
    pub fn images_fixing(&self, fixed: u32, bit: u32) -> Vec<u32> {
        let mut images = Vec::new();
        for map in self.maps.iter().filter(|_| self.period > 1) {
            let moved = self.image(map, fixed);
            if moved / self.period == fixed / self.period {
                images.push(self.turned(self.image(map, bit), fixed + self.period - moved));
            }
        }
        images
    }

    /// The rotations of a set that put one of its bits at the start of its first block.
    fn aligned_rotations(&self, set: &[u32]) -> Vec<Set> {
        let first_block = set.iter().min().map_or(0, |bit| bit / self.period);
        let align = |&leader: &u32| {
            let mut turned: Set = set.iter().map(|&bit| self.turned(bit, self.period - leader % self.period)).collect();
            turned.sort_unstable();
            turned
        };
        set.iter().filter(|&&bit| bit / self.period == first_block).map(align).collect()
    }

    /// The one rotation of a set that stands for all of them.
    pub fn canonical(&self, set: &[u32]) -> Set {
        self.aligned_rotations(set).into_iter().min().unwrap_or_default()
    }

    /// How many different rotations a canonical set has.
    pub fn rotation_count(&self, set: &[u32]) -> u64 {
        let repeats = self.aligned_rotations(set).iter().filter(|turned| *turned == set).count();
        u64::from(self.period) / repeats.max(1) as u64
    }

    /// The canonical forms of all images of a set.
    pub fn images(&self, set: &[u32]) -> BTreeSet<Set> {
        let image = |map: &Map| self.canonical(&set.iter().map(|&bit| self.image(map, bit)).collect::<Set>());
        self.maps.iter().map(image).collect()
    }
}

/// All maps of a code that has one circulant in every block.
fn affine_maps(code: &Code) -> Option<Vec<Map>> {
    let size = code.circulant_size();
    let width = code.block_columns();
    let is_full = code.layers().all(|layer| layer.iter().map(|c| c.column as usize).eq(0..width));
    if !is_full || size.saturating_mul(width * width) > MOST_WORDS {
        return None;
    }
    let size = size as i64;
    let shifts: Vec<Vec<i64>> = code.layers().map(|layer| layer.iter().map(|c| c.shift.into()).collect()).collect();
    // A column's shifts less its first one identify it, however its block is turned.
    let profile = |c: usize| shifts.iter().map(|row| (row[c] - shifts[0][c]).rem_euclid(size)).collect::<Vec<_>>();
    let profiles: Vec<Vec<i64>> = (0..width).map(profile).collect();
    let by_profile: HashMap<&[i64], usize> = profiles.iter().map(Vec::as_slice).zip(0..).collect();
    if by_profile.len() < width {
        return None;
    }

    // The multiplier and the image of the first column decide a map.
    let map = |multiplier: i64, first: usize| {
        let mut map = Map { multiplier: multiplier as u32, columns: Vec::new(), offsets: Vec::new() };
        for (column, own) in profiles.iter().enumerate() {
            let entry = |r: usize| (multiplier * (own[r] - profiles[0][r]) + profiles[first][r]).rem_euclid(size);
            let wanted: Vec<i64> = (0..shifts.len()).map(entry).collect();
            let image = *by_profile.get(wanted.as_slice())?;
            map.columns.push(image as u32);
            map.offsets.push((shifts[0][image] - multiplier * shifts[0][column]).rem_euclid(size) as u32);
        }
        Some(map)
    };
    let mut maps = Vec::new();
    for multiplier in (1..size).filter(|&multiplier| greatest_common_divisor(multiplier, size) == 1) {
        maps.extend((0..width).filter_map(|first| map(multiplier, first)));
    }
    Some(maps)
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::Circulant;
    use crate::study::floor::SentCode;

    #[test]
    fn every_map_takes_checks_to_checks() {
        // An array code has P rotations, P moves of its columns and a multiplier for each unit modulo P.
        let named = [("array:7:3", 7 * 7 * 6), ("array:9:2", 9 * 9 * 6), ("wifi:648:5/6", 27), ("peg:96:48:3", 1)];
        let mut codes = Vec::from(named.map(|(name, order)| (Code::load(name).unwrap(), order)));
        // With its bits shuffled a code has no blocks. This one also keeps its checks under any order of its three layers.
        let plain = Code::load("array:7:3").unwrap();
        let shuffled = |&bit: &u32| Circulant { column: (bit * 5 + 3) % 49, shift: 0 };
        let rows = plain.graph().checks().map(|bits| bits.iter().map(shuffled).collect()).collect();
        codes.push((Code::new("shuffled", 1, 49, rows, Vec::new()).unwrap(), 6 * 7 * 7 * 6));
        for (code, order) in codes {
            let symmetry = SentCode::whole(&code).symmetry;
            assert_eq!(symmetry.order(), order);
            let checks: BTreeSet<Set> = code.graph().checks().map(|bits| symmetry.canonical(bits)).collect();
            assert!(code.graph().checks().all(|bits| symmetry.images(bits).is_subset(&checks)));
        }
    }
}
