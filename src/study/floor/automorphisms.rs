//! The symmetries of a graph that has no rotations to start from.
//!
//! Each bit has a colour, and a round of *refinement* mixes into it the colours of the bits that share its checks. A
//! symmetry keeps colours. Bits that still look alike are told apart by marking one of them and refining again, until
//! all differ. Marking other bits of the same colours, with the same end, gives a permutation that may be a symmetry.

use crate::channel::Stream;
use crate::code::Graph;
use std::collections::{BTreeSet, HashMap};

/// The search ends with what it has after so many visits to an edge.
const MOST_STEPS: u64 = 200_000_000;
const MOST_MARKS: usize = 32;

/// For each bit, the one that it goes to.
pub(super) type Permutation = Vec<u32>;

/// A group of at most `most` permutations that keep the checks and the colours. The identity is the first.
pub(super) fn find(graph: &Graph, mut colours: Vec<u64>, most: usize) -> Vec<Permutation> {
    let mut group = BTreeSet::from([(0..graph.n() as u32).collect::<Permutation>()]);
    let mut search = Search::new(graph);
    search.refine(&mut colours);
    if !search.mark_until_all_differ(colours) {
        return group.into_iter().collect();
    }

    // From the last mark back, so that the group so far leaves all earlier marks in place.
    let mut generators = Vec::new();
    for depth in (0..search.marks.len()).rev() {
        let Mark { before, bit: first, .. } = search.marks[depth].clone();
        let mut is_settled = vec![false; graph.n()];
        for bit in (0..graph.n()).filter(|&bit| before[bit] == before[first]) {
            if is_settled[bit] || group.iter().any(|map| map[first] as usize == bit) {
                continue;
            }
            if let Some(found) = search.follow(depth, &before, bit) {
                generators.push(found);
                match generated(&generators, most) {
                    Some(larger) => group = larger,
                    None => return group.into_iter().collect(),
                }
            }
            for map in &group {
                is_settled[map[bit] as usize] = true;
            }
        }
    }
    group.into_iter().collect()
}

/// All products of the generators, unless there are more than `most`.
fn generated(generators: &[Permutation], most: usize) -> Option<BTreeSet<Permutation>> {
    let mut group = BTreeSet::new();
    let mut open = generators.to_vec();
    while let Some(map) = open.pop() {
        if !group.contains(&map) {
            open.extend(generators.iter().map(|next| map.iter().map(|&bit| next[bit as usize]).collect()));
            group.insert(map);
        }
        if group.len() > most {
            return None;
        }
    }
    Some(group)
}

/// One step of the first way to tell all bits apart.
#[derive(Clone)]
struct Mark {
    before: Vec<u64>,
    bit: usize,
    /// The sum of all colours after each round of the refinement that followed.
    sums: Vec<u64>,
}

struct Search<'a> {
    graph: &'a Graph,
    hash: Stream,
    marks: Vec<Mark>,
    /// The colours after the last mark.
    last: Vec<u64>,
    steps: u64,
}

impl<'a> Search<'a> {
    fn new(graph: &'a Graph) -> Self {
        Self { graph, hash: Stream::new(0, "colours"), marks: Vec::new(), last: Vec::new(), steps: 0 }
    }

    /// Returns the sum of the new colours.
    fn round(&mut self, colours: &mut [u64]) -> u64 {
        let sum = |members: &[u32], of: &[u64]| members.iter().fold(0u64, |sum, &i| sum.wrapping_add(of[i as usize]));
        let checks: Vec<u64> = self.graph.checks().map(|bits| self.hash.at(sum(bits, colours))).collect();
        for (bit, colour) in colours.iter_mut().enumerate() {
            *colour = self.hash.at(colour.rotate_left(1) ^ sum(self.graph.checks_of(bit), &checks));
        }
        self.steps += 2 * (self.graph.edge_bits().len() + colours.len()) as u64;
        colours.iter().fold(0, |sum, &colour| sum.wrapping_add(colour))
    }

    /// Goes on until a round tells no more bits apart. Returns each round's sum.
    fn refine(&mut self, colours: &mut [u64]) -> Vec<u64> {
        let (mut sums, mut kinds) = (Vec::new(), 0);
        while self.steps < MOST_STEPS {
            sums.push(self.round(colours));
            let now = counted(colours).len();
            if std::mem::replace(&mut kinds, now) == now {
                break;
            }
        }
        sums
    }

    fn mark_until_all_differ(&mut self, mut colours: Vec<u64>) -> bool {
        while self.steps < MOST_STEPS && self.marks.len() < MOST_MARKS {
            let counts = counted(&colours);
            let alike = (0..colours.len()).filter(|&bit| counts[&colours[bit]] > 1);
            let Some(bit) = alike.min_by_key(|&bit| counts[&colours[bit]]) else {
                self.last = colours;
                return true;
            };
            let before = colours.clone();
            colours[bit] ^= 1;
            let sums = self.refine(&mut colours);
            self.marks.push(Mark { before, bit, sums });
        }
        false
    }

    /// A symmetry that takes the bit of mark `depth` to `bit`, given the colours before that mark.
    fn follow(&mut self, depth: usize, before: &[u64], bit: usize) -> Option<Permutation> {
        if self.steps >= MOST_STEPS {
            return None;
        }
        let mut colours = before.to_vec();
        colours[bit] ^= 1;
        for round in 0..self.marks[depth].sums.len() {
            if self.round(&mut colours) != self.marks[depth].sums[round] {
                return None;
            }
        }
        let Some(next) = self.marks.get(depth + 1) else { return self.symmetry_to(&colours) };
        let wanted = next.before[next.bit];
        (0..colours.len()).filter(|&bit| colours[bit] == wanted).find_map(|bit| self.follow(depth + 1, &colours, bit))
    }

    /// The permutation that takes each bit to the one that has its last colour here, if that keeps the checks.
    fn symmetry_to(&self, colours: &[u64]) -> Option<Permutation> {
        let bits: HashMap<u64, u32> = colours.iter().copied().zip(0..).collect();
        let map: Permutation = self.last.iter().map(|colour| bits.get(colour).copied()).collect::<Option<_>>()?;
        let checks = |image: &dyn Fn(u32) -> u32| {
            let check = |bits: &[u32]| bits.iter().map(|&bit| image(bit)).collect::<BTreeSet<u32>>();
            self.graph.checks().map(check).collect::<BTreeSet<_>>()
        };
        (checks(&|bit| map[bit as usize]) == checks(&|bit| bit)).then_some(map)
    }
}

/// How many bits have each colour.
fn counted(colours: &[u64]) -> HashMap<u64, usize> {
    let mut counts = HashMap::new();
    for &colour in colours {
        *counts.entry(colour).or_default() += 1;
    }
    counts
}
