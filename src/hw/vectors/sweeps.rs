//! Directed frames that sweep the codeword test over every lane, column and layer.
//!
//! The test gives one bit for a whole frame, so a lane that it overlooks shows only in a frame with no other fault.
//! These frames have one after their first iteration: a single sum of 0, or a single check that fails. Turning every
//! block column of a frame by the same number of places turns its result likewise, so a frame that is found for lane 0
//! serves all lanes.

use super::{Control, Stimulus};
use crate::channel::Stream;
use crate::code::{Circulant, Code};
use crate::decode::{Core, Decoder, Limits};
use crate::design::Design;
use crate::error::Result;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

/// A sweep has at most this many circulants and inputs in all its frames. That is enough for the largest 5G code.
const MOST_CIRCULANTS: usize = 1 << 17;
const MOST_INPUTS: usize = 1 << 24;

/// The search for zero sums tries at most this many frames for a column, and updates this many edges for all columns.
const MOST_TRIES: usize = 3000;
const MOST_UPDATES: usize = 100_000_000;

const ONE_ITERATION: Control = Control { limit: 1, full_run: false };

#[derive(Debug, Clone, Copy)]
enum Fault {
    /// In a block column.
    ZeroSum,
    /// In a layer.
    FailedCheck,
    /// In every layer. It stands in where a code's checks cannot fail singly.
    FailedLane,
}

/// A frame whose fault is in lane 0.
struct Found {
    /// The column or the layer.
    place: usize,
    what: String,
    input: Vec<i16>,
}

pub(super) struct Sweeps<'a> {
    design: &'a Design,
    /// Whether the inputs of punctured bits will be set to 0.
    sent_only: bool,
    core: Core,
    random: Xoshiro256PlusPlus,
    /// The edges that the search for zero sums has updated.
    updates: usize,
}

/// `count` of the numbers below `all`, evenly spread from the last down to 0.
fn spread(all: usize, count: usize) -> impl Iterator<Item = usize> {
    let count = count.min(all);
    (0..count).map(move |i| all - 1 - i * (all - 1) / (count - 1).max(1))
}

/// The places for which nothing was found.
fn without(places: &[usize], found: &[Found]) -> Vec<usize> {
    places.iter().copied().filter(|&place| found.iter().all(|found| found.place != place)).collect()
}

impl<'a> Sweeps<'a> {
    pub fn new(design: &'a Design, seed: u64, sent_only: bool) -> Result<Self> {
        let random = Stream::new(seed, "sweeps").generator(0);
        Ok(Self { design, sent_only, core: Core::new(design)?, random, updates: 0 })
    }

    /// Each kind of fault in every lane, and in every column or layer. Returns notes on the places that have no frame.
    pub fn all(mut self, mut take: impl FnMut(Stimulus) -> Result<()>) -> Result<Vec<String>> {
        let code = &self.design.code;
        let most = (MOST_CIRCULANTS / code.circulants().len()).min(MOST_INPUTS / code.n()).max(2);
        // The sum of a known bit is never 0.
        let is_open = |column: &usize| !self.design.known.contains(&((column * code.circulant_size()) as u32));
        let columns: Vec<usize> = spread(code.block_columns(), most).filter(is_open).collect();
        let mut zeros = self.find(Fault::ZeroSum, columns.iter().copied())?;
        // The columns that are left share the work that the others did not need.
        let left = without(&columns, &zeros);
        zeros.extend(self.find(Fault::ZeroSum, left.into_iter())?);
        self.turn_through_lanes(&zeros, most, &mut take)?;

        let layers: Vec<usize> = spread(code.layer_count(), most).collect();
        let mut checks = self.find(Fault::FailedCheck, layers.iter().copied())?;
        let mut layers_left = without(&layers, &checks);
        for layer in layers_left.clone().into_iter().filter(|_| code.circulant_size() > 1) {
            // If each layer's checks add up to the same, a layer fails in two lanes, or a lane in all layers.
            let first = layer * code.circulant_size();
            if let Some(input) = self.failing(&[first, first + 1])? {
                take(Stimulus::new(&format!("only two checks fail: layer {layer}"), ONE_ITERATION, input))?;
                layers_left.retain(|&other| other != layer);
            }
        }
        if checks.is_empty() {
            checks = self.find(Fault::FailedLane, [0].into_iter())?;
        }
        self.turn_through_lanes(&checks, most, &mut take)?;

        let mut notes = Vec::new();
        for (what, mut places) in
            [("zero sum is in block column", without(&columns, &zeros)), ("failed checks are in layer", layers_left)]
        {
            places.sort_unstable();
            if !places.is_empty() {
                let count = places.len();
                let listed = places.iter().take(20).map(usize::to_string).collect::<Vec<_>>().join(", ");
                let more = if count > 20 { format!(" and {} more", count - 20) } else { String::new() };
                notes.push(format!("note: no frame of {} was found whose only {what} {listed}{more}", code.name()));
            }
        }
        Ok(notes)
    }

    /// Each kind of fault in the top lane alone.
    pub fn top_lane(mut self, mut take: impl FnMut(Stimulus) -> Result<()>) -> Result<()> {
        let code = &self.design.code;
        let zero = self.find(Fault::ZeroSum, [code.block_columns() - 1].into_iter())?;
        let mut check = self.find(Fault::FailedCheck, [code.layer_count() - 1].into_iter())?;
        if check.is_empty() {
            check = self.find(Fault::FailedLane, [0].into_iter())?;
        }
        self.turn_through_lanes(&zero, 1, &mut take)?;
        self.turn_through_lanes(&check, 1, &mut take)
    }

    /// Gives at most `most` frames, in which every frame that was found and every lane takes its turn.
    fn turn_through_lanes(
        &self,
        found: &[Found],
        most: usize,
        take: &mut impl FnMut(Stimulus) -> Result<()>,
    ) -> Result<()> {
        let size = self.design.code.circulant_size();
        let lanes: Vec<usize> = spread(size, most).collect();
        for (found, &lane) in found.iter().cycle().zip(lanes.iter().cycle()).take(found.len().max(lanes.len())) {
            let mut input = found.input.clone();
            input.chunks_mut(size).for_each(|column| column.rotate_right(lane));
            take(Stimulus::new(&format!("{}, lane {lane}", found.what), ONE_ITERATION, input))?;
        }
        Ok(())
    }

    /// A frame for each of the columns or layers for which there is one.
    fn find(&mut self, fault: Fault, places: impl Iterator<Item = usize>) -> Result<Vec<Found>> {
        let (size, layers) = (self.design.code.circulant_size(), self.design.code.layer_count());
        let (mut found, places) = (Vec::new(), places.collect::<Vec<_>>());
        let updates_left = MOST_UPDATES.saturating_sub(self.updates);
        let tries = (updates_left / self.design.code.edges() / places.len().max(1)).clamp(15, MOST_TRIES);
        for place in places {
            let (what, input) = match fault {
                Fault::ZeroSum => {
                    (format!("only one sum is zero: column {place}"), self.zero_sum(place * size, tries)?)
                }
                Fault::FailedCheck => (format!("only one check fails: layer {place}"), self.failing(&[place * size])?),
                Fault::FailedLane => {
                    let checks: Vec<usize> = (0..layers).map(|layer| layer * size).collect();
                    ("only one lane's checks fail: every layer".to_owned(), self.failing(&checks)?)
                }
            };
            found.extend(input.map(|input| Found { place, what, input }));
        }
        Ok(found)
    }

    fn one_iteration(&mut self, input: &[i16]) -> Result<&[i16]> {
        let mut input = input.to_vec();
        if self.sent_only {
            self.design.code.punctured().iter().for_each(|&bit| input[bit as usize] = 0);
        }
        self.core.decode_within(&input, Limits { max_iter: 1, early_stop: false })?;
        Ok(self.core.sums())
    }

    /// An input that leaves the sum of `bit` at 0, and every other sum above 0.
    ///
    /// The bit's own input must cancel its replies. Where it cannot, or another sum suffers, the search changes the
    /// inputs of a few bits nearby, and keeps each change that does no harm.
    fn zero_sum(&mut self, bit: usize, tries: usize) -> Result<Option<Vec<i16>>> {
        let max = self.design.llr.max();
        for level in [max / 8, max / 32, max / 2] {
            if let Some(input) = self.zero_sum_from(level.max(1), bit, tries / 3)? {
                return Ok(Some(input));
            }
        }
        Ok(None)
    }

    /// One search, which begins with every input at `level`.
    fn zero_sum_from(&mut self, level: i32, bit: usize, tries: usize) -> Result<Option<Vec<i16>>> {
        let Design { code, llr, input_shift, .. } = self.design;
        let graph = code.graph();
        let (mut best, mut least_cost) = (vec![level as i16; code.n()], i32::MAX);
        let mut input = best.clone();
        let mut troubled = Vec::new();
        let mut own_sum = 0;
        for attempt in 0..tries {
            self.updates += code.edges();
            let sums = self.one_iteration(&input)?;
            let others: Vec<usize> = (0..sums.len()).filter(|&other| other != bit && sums[other] <= 0).collect();
            let cost = i32::from(sums[bit]).abs() + others.iter().map(|&other| 1 - i32::from(sums[other])).sum::<i32>();
            if cost == 0 {
                return Ok(Some(input));
            } else if cost <= least_cost {
                (least_cost, own_sum, troubled) = (cost, i32::from(sums[bit]), others);
                best.clone_from(&input);
            }
            input.clone_from(&best);
            let mut pick = |count: usize| self.random.random_range(0..count as u32) as usize;
            let (changed, step) = if attempt % 3 == 0 && own_sum != 0 || graph.checks_of(bit).is_empty() {
                (bit, -own_sum.signum() * (own_sum.abs() >> input_shift).max(1))
            } else if attempt % 3 == 1 && !troubled.is_empty() {
                (troubled[pick(troubled.len())], 1 + pick(level as usize) as i32)
            } else {
                let check = graph.checks_of(bit)[pick(graph.checks_of(bit).len())];
                let neighbours = graph.bits_of(check as usize);
                (neighbours[pick(neighbours.len())] as usize, pick(6 * level as usize) as i32 - 4 * level)
            };
            input[changed] = llr.saturate(i32::from(input[changed]) + step);
        }
        Ok(None)
    }

    /// An input that leaves no sum at 0, and these checks failing alone.
    fn failing(&mut self, checks: &[usize]) -> Result<Option<Vec<i16>>> {
        let Some(word) = self.word_failing(checks) else { return Ok(None) };
        let (graph, max) = (self.design.code.graph(), self.design.llr.max() as i16);
        // The bits that those checks outvote most easily are made strong, and all others weak.
        let exposure = |bit: u32| {
            let own = graph.checks_of(bit as usize);
            let failed = own.iter().filter(|&&check| checks.contains(&(check as usize))).count();
            2 * failed as i64 - own.len() as i64
        };
        let bits = || checks.iter().flat_map(|&check| graph.bits_of(check).iter().copied());
        let highest = bits().map(exposure).max();
        let exposed: Vec<u32> = bits().filter(|&bit| Some(exposure(bit)) == highest).collect();
        for (weak, strong) in [(max / 3, max / 3), (max / 4, max), (max / 8, max), (1, max), (max, max)] {
            let mut input = vec![weak.max(1); word.len()];
            exposed.iter().for_each(|&bit| input[bit as usize] = strong.max(1));
            input.iter_mut().zip(&word).filter(|(_, one)| **one).for_each(|(value, _)| *value = -*value);
            let has_zero = self.one_iteration(&input)?.contains(&0);
            if !has_zero && self.core.bits() == word {
                return Ok(Some(input));
            }
        }
        Ok(None)
    }

    /// A word that fails just these checks, if there is one. It is a codeword of the code that has one more bit in
    /// those checks, with that bit at 1.
    fn word_failing(&mut self, checks: &[usize]) -> Option<Vec<bool>> {
        let code = &self.design.code;
        let (n, edge) = (code.n(), |column: u32| Circulant { column, shift: 0 });
        let mut rows: Vec<Vec<Circulant>> =
            code.graph().checks().map(|bits| bits.iter().copied().map(edge).collect()).collect();
        // A block column with a known bit is all 0, so that the word may be turned.
        let size = code.circulant_size() as u32;
        let mut known_columns: Vec<u32> = self.design.known.iter().map(|bit| bit / size).collect();
        known_columns.dedup();
        rows.extend(
            known_columns.iter().flat_map(|column| column * size..(column + 1) * size).map(|bit| vec![edge(bit)]),
        );
        checks.iter().for_each(|&check| rows[check].push(edge(n as u32)));
        let mut words = vec![0; n + 1];
        Code::new("", 1, n + 1, rows, Vec::new()).ok()?.encode_64(|| self.random.random(), &mut words);
        let frame = words.pop().filter(|&extra| extra != 0)?.trailing_zeros();
        Some(words.iter().map(|word| word >> frame & 1 == 1).collect())
    }
}
