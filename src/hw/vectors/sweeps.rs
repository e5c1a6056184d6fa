//! Directed frames that sweep the codeword test over every check, and its zero sums over every lane and column.
//!
//! The test gives one bit for a whole frame, so a check that it overlooks shows only in a frame with no other fault.
//! These frames have one after their first iteration: a single sum of 0, or a single check that fails. Turning every
//! block column of a frame by the same number of places turns its result likewise, so a frame that is found for lane 0
//! serves all lanes.

use super::coverage::{Coverage, Tally};
use super::{Control, Stimulus};
use crate::channel::Stream;
use crate::code::{Circulant, Code};
use crate::decode::{Core, Limits};
use crate::design::Design;
use crate::error::Result;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use std::collections::BTreeSet;

/// At an effort of 1, a sweep has at most this many circulants and inputs in all its frames. That gives each lane and
/// each layer of the largest 5G code a frame.
const MOST_CIRCULANTS: usize = 1 << 18;
const MOST_INPUTS: usize = 1 << 24;

/// The search for zero sums tries at most this many frames for a column. A search updates this many edges in all.
const MOST_TRIES: usize = 3000;
const MOST_UPDATES: usize = 100_000_000;

/// The search for a failing check tries at most this many frames for each limit. Punctured bits may need a second iteration.
const FAILING_TRIES: usize = 200;
const FAILING_LIMITS: [u16; 3] = [1, 2, 3];

/// What every sweep is made for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Plan {
    pub seed: u64,
    /// Whether the inputs of punctured bits will be set to 0.
    pub sent_only: bool,
    /// The lowest input that the bench can be given.
    pub lowest_input: i16,
    /// Whether frames keep their own iteration limits and stopping rules.
    pub controls: bool,
    /// It multiplies every budget.
    pub effort: usize,
    /// How many codes share each budget.
    pub codes: usize,
}

impl Plan {
    pub fn share(self, budget: usize) -> usize {
        budget.saturating_mul(self.effort) / self.codes
    }

    /// What becomes of a frame's control in the set.
    pub fn control(self, design: &Design, wanted: Control) -> Control {
        if self.controls { wanted } else { Control::default() }.under(design)
    }

    /// A cycle of few lanes is quick to simulate, so such a code may have more of them.
    pub fn for_few_lanes(self, code: &Code) -> Self {
        Self { effort: self.effort * (8 / code.circulant_size()).max(1), ..self }
    }

    /// How many frames of one iteration a sweep of this code may have.
    pub fn frames(self, code: &Code) -> usize {
        (self.share(MOST_CIRCULANTS) / code.circulants().len()).min(self.share(MOST_INPUTS) / code.n()).max(2)
    }
}

/// A frame whose fault is in lane 0.
struct Found {
    /// The column or the layer.
    place: usize,
    frame: Stimulus,
}

impl Found {
    fn new(place: usize, label: &str, (limit, input): (u16, Vec<i16>)) -> Self {
        Self { place, frame: Stimulus::new(label, Control { limit, full_run: false }, input) }
    }
}

pub(super) struct Sweeps<'a> {
    design: &'a Design,
    plan: Plan,
    core: Core,
    random: Xoshiro256PlusPlus,
    /// The edges that the searches have updated.
    updates: usize,
    /// Whether a test on the fly saw a sign change in the last iteration of the last frame. That hides any other fault.
    wavered: bool,
}

/// `count` of the numbers below `all`, evenly spread from the last down to 0.
fn spread(all: usize, count: usize) -> impl Iterator<Item = usize> {
    let count = count.min(all);
    (0..count).map(move |i| all - 1 - i * (all - 1) / (count - 1).max(1))
}

/// The item, if there is exactly one.
fn only(mut items: impl Iterator<Item = usize>) -> Option<usize> {
    items.next().filter(|_| items.next().is_none())
}

/// The places for which nothing was found.
fn without(places: &[usize], found: &[Found]) -> Vec<usize> {
    places.iter().copied().filter(|&place| found.iter().all(|found| found.place != place)).collect()
}

fn note(coverage: &mut Coverage, code: &Code, what: &str, mut places: Vec<usize>) {
    places.sort_unstable();
    if !places.is_empty() {
        let count = places.len();
        let listed = places.iter().take(20).map(usize::to_string).collect::<Vec<_>>().join(", ");
        let more = if count > 20 { format!(" and {} more", count - 20) } else { String::new() };
        coverage.notes.push(format!("note: no frame of {} was found whose only {what} {listed}{more}", code.name()));
    }
}

pub(super) type Take<'a> = &'a mut dyn FnMut(Stimulus) -> Result<()>;

impl<'a> Sweeps<'a> {
    pub fn new(design: &'a Design, plan: Plan) -> Result<Self> {
        let random = Stream::new(plan.seed, "sweeps").generator(0);
        Ok(Self { design, plan, core: Core::of_values(design)?, random, updates: 0, wavered: false })
    }

    /// A zero sum in every lane and in every block column. Returns what the frames cover.
    pub fn zero_sums(&mut self, take: Take) -> Result<Coverage> {
        let (code, known) = (&self.design.code, self.design.held_bits(self.design.dialect));
        let (size, most) = (code.circulant_size(), self.plan.frames(code));
        // The sum of a known bit is never 0.
        let is_known = |bit: usize| known.binary_search(&(bit as u32)).is_ok();
        let columns: Vec<usize> =
            spread(code.block_columns(), most).filter(|column| !is_known(code.bit_at(column * size))).collect();
        let mut found = self.find_zeros(&columns)?;
        // The columns that are left share the work that the others did not need.
        found.extend(self.find_zeros(&without(&columns, &found))?);

        let frames = found.len().max(size).min(most);
        let seen = self.turn_through_lanes(&found, frames, take, |sums| {
            only((0..sums.len()).filter(|&bit| sums[bit] <= 0)).filter(|&bit| sums[bit] == 0)
        })?;
        let distinct = |place: &dyn Fn(&usize) -> usize| seen.iter().map(place).collect::<BTreeSet<_>>().len();
        let impossible = (0..code.block_columns()).filter(|&column| code.bits_in(column).all(is_known));
        let mut coverage = Coverage {
            zero_columns: Tally {
                total: code.block_columns(),
                covered: distinct(&|&bit| code.column_of(bit)),
                impossible: impossible.count(),
            },
            zero_lanes: Tally { total: size, covered: distinct(&|&bit| code.place_of(bit) % size), impossible: 0 },
            cut_short: most < code.block_columns().max(size),
            ..Coverage::default()
        };
        note(&mut coverage, code, "zero sum is in block column", without(&columns, &found));
        Ok(coverage)
    }

    /// Each check failing alone, as far as `most` frames go. Adds what they cover.
    pub fn checks(&mut self, most: usize, coverage: &mut Coverage, take: Take) -> Result<()> {
        let code = &self.design.code;
        let size = code.circulant_size();
        let (held, known_columns) = (self.design.held_bits(self.design.dialect).to_vec(), self.known_columns());
        let (mut found, mut missed) = (Vec::new(), Vec::new());
        for layer in spread(code.layer_count(), most) {
            let first = layer * size;
            let word = self.word_failing(&[first], &known_columns);
            // With no such word, the other checks imply this one. Only whole known columns say so for every lane.
            let is_implied = word.is_none() && (held == known_columns || self.word_failing(&[first], &[]).is_none());
            coverage.checks.impossible +=
                usize::from(is_implied) * if code.missing_slot().is_some() { 1 } else { size };
            if let Some(input) = self.keeping(word, &[first])? {
                found.push(Found::new(layer, &format!("only one check fails: layer {layer}"), input));
            } else if size > 1
                && let Some(input) = self.failing(&[first, first + 1])?
            {
                // If each layer's checks add up to the same, a layer fails in two lanes, or a lane in all layers.
                take(Found::new(layer, &format!("only two checks fail: layer {layer}"), input).frame)?;
            } else {
                missed.push(layer);
            }
        }
        coverage.cut_short |= most < code.layer_count().max(found.len() * size);
        if found.is_empty() {
            found.extend(self.failing_lane()?);
        }
        let seen = self.turn_through_lanes(&found, most.min(found.len() * size), take, |sums| {
            let is_odd = |bits: &[u32]| bits.iter().filter(|&&bit| sums[bit as usize] < 0).count() % 2 == 1;
            only((0..code.m()).filter(|&check| is_odd(code.graph().bits_of(check)))).filter(|_| !sums.contains(&0))
        })?;
        coverage.checks.total += code.m();
        coverage.checks.covered += seen.len();
        note(coverage, code, "failed checks are in layer", missed);
        Ok(())
    }

    /// Each kind of fault in the top lane alone, in the last column and the last layer.
    pub fn top_lane(&mut self, take: Take) -> Result<()> {
        let code = &self.design.code;
        let zero = self.find_zeros(&[code.block_columns() - 1])?;
        self.turn_through_lanes(&zero, 1, take, |_| None)?;
        self.checks(1, &mut Coverage::default(), take)
    }

    /// Gives `frames` frames. Each frame that was found and each lane has a turn before any pair of them has a second.
    /// Returns the places that `observe` sees in their sums.
    fn turn_through_lanes(
        &mut self,
        found: &[Found],
        frames: usize,
        take: Take,
        observe: impl Fn(&[i16]) -> Option<usize>,
    ) -> Result<BTreeSet<usize>> {
        let lanes: Vec<usize> = spread(self.design.code.circulant_size(), frames).collect();
        let (mut seen, mut lag) = (BTreeSet::new(), 0);
        for (turn, Found { frame, .. }) in found.iter().cycle().take(frames).enumerate() {
            // Both cycles are back at their starts, so the lanes slip by one.
            lag += usize::from(turn > 0 && turn % found.len() == 0 && turn % lanes.len() == 0);
            let lane = lanes[(turn + lag) % lanes.len()];
            let input = self.design.code.turned(&frame.input, lane);
            let place = observe(self.decode(&input, frame.control.limit)?);
            seen.extend(place.filter(|_| !self.wavered));
            take(Stimulus::new(&format!("{}, lane {lane}", frame.label), frame.control, input))?;
        }
        Ok(seen)
    }

    /// A frame for each of the block columns for which the search finds one.
    fn find_zeros(&mut self, columns: &[usize]) -> Result<Vec<Found>> {
        let code = &self.design.code;
        let updates_left = MOST_UPDATES.saturating_mul(self.plan.effort).saturating_sub(self.updates);
        let tries = (updates_left / self.cost(1) / columns.len().max(1)).clamp(15, MOST_TRIES * self.plan.effort);
        let mut found = Vec::new();
        for &place in columns {
            let input = self.zero_sum(code.bit_at(place * code.circulant_size()), tries)?;
            found.extend(
                input.map(|input| Found::new(place, &format!("only one sum is zero: column {place}"), (1, input))),
            );
        }
        Ok(found)
    }

    /// It stands in where a code's checks cannot fail singly.
    fn failing_lane(&mut self) -> Result<Option<Found>> {
        let checks: Vec<usize> = (0..self.design.code.m()).step_by(self.design.code.circulant_size()).collect();
        Ok(self.failing(&checks)?.map(|input| Found::new(0, "only one lane's checks fail: every layer", input)))
    }

    /// The iterations after which a frame of this limit shows its test. One that loses its limit goes on, but only if
    /// the test is right. So its last iteration matters only where no frame stops early.
    fn limits(&self, limit: u16) -> Limits {
        let control = Control { limit, full_run: false };
        if self.design.early_stop { control } else { self.plan.control(self.design, control) }
            .limits(self.design.max_iter)
    }

    /// The edges that one frame of this limit updates.
    fn cost(&self, limit: u16) -> usize {
        self.limits(limit).max_iter as usize * self.design.code.edges()
    }

    /// The sums after those iterations.
    fn decode(&mut self, input: &[i16], limit: u16) -> Result<&[i16]> {
        let mut input = input.to_vec();
        if self.plan.sent_only {
            self.design.code.erase_punctured(&mut input);
        }
        let (limits, on_the_fly) = (self.limits(limit), self.design.dialect.stop_on_the_fly);
        let signs = |sums: &[i16]| sums.iter().map(|sum| sum.signum()).collect::<Vec<_>>();
        let (mut before, mut last_change) = (if on_the_fly { signs(&input) } else { Vec::new() }, None);
        let outcome = self.core.decode_observed(&input, limits, |iteration, _, state| {
            if on_the_fly && std::mem::replace(&mut before, signs(&state.s)) != before {
                last_change = Some(iteration);
            }
        })?;
        self.wavered = last_change == Some(outcome.iterations);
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
            self.updates += self.cost(1);
            let sums = self.decode(&input, 1)?;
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

    /// A limit and an input that leave no sum at 0, and these checks failing alone.
    fn failing(&mut self, checks: &[usize]) -> Result<Option<(u16, Vec<i16>)>> {
        let word = self.word_failing(checks, &self.known_columns());
        self.keeping(word, checks)
    }

    /// A limit and an input that end with the bits of `word`, though that fails these checks.
    fn keeping(&mut self, word: Option<Vec<bool>>, checks: &[usize]) -> Result<Option<(u16, Vec<i16>)>> {
        let Some(word) = word else { return Ok(None) };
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
        let signed = |bit: usize, magnitude: i16| if word[bit] { -magnitude.max(1) } else { magnitude.max(1) };
        let starts =
            [(max / 3, max / 3), (max / 4, max), (max / 8, max), (1, max), (max, max)].map(|(weak, strong)| {
                let mut input: Vec<i16> = (0..word.len()).map(|bit| signed(bit, weak)).collect();
                exposed.iter().for_each(|&bit| input[bit as usize] = signed(bit as usize, strong));
                input
            });
        let most_limit = if self.plan.controls { u32::MAX } else { self.design.max_iter };
        for limit in FAILING_LIMITS.into_iter().filter(|&limit| u32::from(limit) <= most_limit) {
            let (mut best, mut troubled) = (Vec::new(), Vec::new());
            for attempt in 0..FAILING_TRIES {
                let mut input = starts.get(attempt).unwrap_or(&best).clone();
                if attempt >= starts.len() {
                    self.updates += self.cost(limit);
                    if self.updates > MOST_UPDATES.saturating_mul(self.plan.effort) / self.plan.codes {
                        break;
                    }
                    // A bit beside one that ends wrong gets another magnitude.
                    let mut pick = |items: &[u32]| items[self.random.random_range(0..items.len() as u32) as usize];
                    let beside = graph.checks_of(pick(&troubled) as usize);
                    if beside.is_empty() {
                        break;
                    }
                    let check = pick(beside);
                    let bit = pick(graph.bits_of(check as usize)) as usize;
                    input[bit] = signed(bit, max >> self.random.random_range(0..self.design.llr.bits()));
                }
                let sums = self.decode(&input, limit)?;
                let is_wrong = |&bit: &u32| sums[bit as usize].signum() != signed(bit as usize, 1);
                let wrong: Vec<u32> = (0..word.len() as u32).filter(is_wrong).collect();
                if wrong.is_empty() {
                    return Ok(Some((limit, input)));
                } else if attempt == 0 || wrong.len() <= troubled.len() {
                    (best, troubled) = (input, wrong);
                }
            }
        }
        Ok(None)
    }

    /// The bits of each block column that has a known bit. A word that is 0 in all of them may be turned.
    fn known_columns(&self) -> Vec<u32> {
        let code = &self.design.code;
        let columns = code.columns_of(&self.design.known).into_iter();
        let mut bits: Vec<u32> = columns.flat_map(|column| code.bits_in(column)).map(|bit| bit as u32).collect();
        bits.sort_unstable();
        bits
    }

    /// A word that fails just these checks and is 0 in the bits `zeros`, if there is one. It is a codeword of the code that has one more bit in
    /// those checks, with that bit at 1.
    fn word_failing(&mut self, checks: &[usize], zeros: &[u32]) -> Option<Vec<bool>> {
        let code = &self.design.code;
        let (n, edge) = (code.n(), |column: u32| Circulant { column, shift: 0 });
        let mut rows: Vec<Vec<Circulant>> =
            code.graph().checks().map(|bits| bits.iter().copied().map(edge).collect()).collect();
        rows.extend(zeros.iter().map(|&bit| vec![edge(bit)]));
        checks.iter().for_each(|&check| rows[check].push(edge(n as u32)));
        let mut words = vec![0; n + 1];
        Code::new("", 1, n + 1, rows, Vec::new()).ok()?.encode_64(|| self.random.random(), &mut words);
        let frame = words.pop().filter(|&extra| extra != 0)?.trailing_zeros();
        Some(words.iter().map(|word| word >> frame & 1 == 1).collect())
    }
}
