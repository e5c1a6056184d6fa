//! The search for the dialects, roundings and layouts that match a bench's results.
//!
//! There are over a thousand kinds of arithmetic, and a dozen ways to stop. So the arithmetic is first sifted by itself, on a few
//! long frames that may end at any iteration. Only what is left is tried with each way to stop, on all frames.

use super::dumps::Dump;
use super::layouts::layouts;
use super::results::{Reading, Results, decode_again, is_data};
use crate::arith::Rounding;
use crate::compute::threads;
use crate::decode::{Core, Limits};
use crate::design::{DesignFamily, Dialect, Settings, Stage};
use crate::error::Result;
use crate::hw::vectors::layout::{Layout, Part};
use crate::hw::vectors::{Control, Vector, VectorSet};
use serde::Serialize;
use std::cmp::Reverse;
use std::sync::OnceLock;

/// The frames that sift the arithmetic.
const PROBES: usize = 6;
/// The edge updates in which the nearest arithmetic is sought, and the fewest and most frames that they buy.
const NEAREST_WORK: usize = 500_000_000;
const NEAREST_FRAMES: [usize; 2] = [3, 60];

/// Settings with which the model gives every result of the bench.
#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Match {
    pub dialect: Dialect,
    pub rounding: Rounding,
    pub no_early_stop: bool,
    pub layout: Layout,
}

pub(crate) struct Found {
    /// The plainest comes first. The frames cannot tell the others from it.
    pub matches: Vec<Match>,
    /// If nothing matches: what comes nearest, and how many of the frames match with it.
    pub nearest: Option<(Match, usize)>,
    pub frames: usize,
    pub arithmetics: usize,
    /// The layouts that fit the files' shapes.
    pub layouts: usize,
    /// What in the files keeps any dialect from matching.
    pub obstacle: Option<String>,
    pub their_iterations: bool,
}

struct Search<'a> {
    set: &'a VectorSet,
    /// The most telling first.
    order: Vec<usize>,
    /// Each with the frames that have been read in it. A frame that cannot be read has none.
    results: Vec<(Results<'a>, Vec<OnceLock<Option<Reading>>>)>,
    their_iterations: bool,
}

/// A design to be tried, and the numbers of the layouts in which it may still match.
#[derive(Clone)]
struct Candidate {
    family: DesignFamily,
    layouts: Vec<usize>,
}

pub(super) fn find(set: &VectorSet, given: Layout, dumps: &[(Part, Dump)], their_iterations: bool) -> Result<Found> {
    let mut order: Vec<usize> = (0..set.frames.len()).collect();
    order.sort_by_key(|&frame| {
        let Vector { control, success, iterations, unknown, .. } = set.frames[frame];
        (unknown, control.limit != 0, success, Reverse(iterations))
    });
    let unread = || set.frames.iter().map(|_| OnceLock::new()).collect();
    let results = layouts(set, given, dumps).into_iter().map(|layout| (Results::new(set, layout, dumps), unread()));
    let search = Search { set, order, results: results.collect(), their_iterations };

    let base = Settings { no_early_stop: false, ..set.design.settings() };
    let kinds: Vec<DesignFamily> =
        arithmetics(set, &base).iter().flat_map(|kind| set.family.with_settings(kind)).collect();
    let sifted = threads::map(kinds.len(), threads::count(None), |kind| search.sift(&kinds[kind]));
    let mut left: Vec<Candidate> = sifted.into_iter().collect::<Result<_>>()?;
    left.retain(|candidate| !candidate.layouts.is_empty());

    // The first arithmetic that matches at all shows the ways to stop. The others need only be tried with one of those.
    let mut matches = Vec::new();
    let mut left = left.into_iter();
    for candidate in left.by_ref() {
        matches = search.confirm(search.ways_to_stop(&candidate))?;
        if !matches.is_empty() {
            break;
        }
    }
    if let Some(Match { dialect, no_early_stop, .. }) = matches.first().cloned() {
        matches.extend(search.confirm(left.filter_map(|other| other.stopping(dialect, no_early_stop)).collect())?);
    }
    let obstacle = if search.results.is_empty() {
        let lengths: Vec<String> =
            dumps.iter().map(|(_, dump)| format!("{} in {}", dump.len(), dump.path.display())).collect();
        Some(format!("no layout gives the set's {} frames so many words: {}", set.frames.len(), lengths.join(", ")))
    } else {
        dumps.iter().find_map(|(_, dump)| dump.first_unknown()).map(|place| format!("{place} has an x or a z"))
    };
    let nearest = if matches.is_empty() && obstacle.is_none() { search.nearest(&kinds)? } else { None };
    Ok(Found {
        matches,
        nearest,
        frames: set.frames.len(),
        arithmetics: kinds.len(),
        layouts: search.results.len(),
        obstacle,
        their_iterations,
    })
}

/// The settings of every arithmetic that the set's decoder may have, the plainest first.
fn arithmetics(set: &VectorSet, base: &Settings) -> Vec<Settings> {
    let design = &set.design;
    // Of a magnitude, the other two roundings repeat these.
    let roundings = if design.has(Stage::Dmbp) {
        &Rounding::ALL[..]
    } else {
        &[Rounding::HalfAway, Rounding::HalfEven, Rounding::Floor]
    };
    let dialects = if design.has(Stage::MinSum) { Dialect::arithmetics(design) } else { vec![Dialect::default()] };
    let mut all = Vec::new();
    for dialect in dialects {
        let is_rounded = dialect.factor_rounding == Default::default()
            && (design.has(Stage::Rescue) || design.has(Stage::Dmbp) || design.factor() < 1.0);
        let roundings = if is_rounded { roundings } else { &roundings[..1] };
        all.extend(roundings.iter().map(|&rounding| Settings {
            dialect: Some(dialect),
            rounding: Some(rounding),
            ..base.clone()
        }));
    }
    all
}

impl Candidate {
    /// The same arithmetic, which stops as `like` does.
    fn stopping(&self, like: Dialect, no_early_stop: bool) -> Option<Self> {
        let Dialect { zero_is_0, test_input, stop_on_the_fly, .. } = like;
        let dialect = Dialect { zero_is_0, test_input, stop_on_the_fly, ..self.family.first().dialect };
        let settings = Settings { dialect: Some(dialect), no_early_stop, ..self.family.first().settings() };
        Some(Self { family: self.family.with_settings(&settings).ok()?, layouts: self.layouts.clone() })
    }
}

impl Search<'_> {
    fn reading(&self, layout: usize, frame: usize) -> Option<&Reading> {
        let (results, frames) = &self.results[layout];
        frames[frame].get_or_init(|| results.read(frame).ok()).as_ref()
    }

    /// The iterations that the bench gives for a frame. More than the frame's limit come of a wrong radix.
    fn count(&self, layout: usize, frame: usize) -> Option<u16> {
        let (_, values) = self.reading(layout, frame)?.iter().find(|(part, _)| *part == Part::Iterations)?;
        let limit = self.set.frames[frame].control.limits(self.set.design.max_iter).max_iter;
        u16::try_from(values.first()?.0?).ok().filter(|&count| u32::from(count) <= limit)
    }

    fn matches(&self, layout: usize, frame: usize, expected: &Vector, judged: fn(Part) -> bool) -> bool {
        let is_equal = |reading| self.results[layout].0.matches(reading, expected, judged);
        self.reading(layout, frame).is_some_and(is_equal)
            && (!self.their_iterations || self.count(layout, frame).is_some())
    }

    fn sift(&self, family: &DesignFamily) -> Result<Candidate> {
        self.sift_by(family, &self.order[..PROBES.min(self.order.len())])
    }

    /// Keeps the layouts in which each probe has the bench's bits and sums after some number of iterations.
    fn sift_by(&self, family: &DesignFamily, probes: &[usize]) -> Result<Candidate> {
        let can_hold = |&layout: &usize| self.results[layout].0.layout.check(family.first()).is_ok();
        let mut layouts: Vec<usize> = (0..self.results.len()).filter(can_hold).collect();
        for &frame in probes.iter().filter(|&&frame| !self.set.frames[frame].unknown) {
            let mut state = Vector { layers: None, ..self.set.frames[frame].clone() };
            let design = family.shape(state.choice);
            let usual = state.control.limits(design.max_iter).max_iter.min(design.max_iter.max(state.iterations));
            let counts: Vec<Option<u32>> =
                layouts.iter().map(|&layout| self.count(layout, frame).map(u32::from)).collect();
            let Some(max_iter) = counts.iter().map(|count| count.unwrap_or(usual)).max() else { break };
            let (input, mut kept) = (std::mem::take(&mut state.input), Vec::new());
            let mut look = |iteration: u32, sums: &[i16]| {
                let ends_here = |count: &Option<u32>| count.is_none_or(|count| count == iteration);
                if counts.iter().any(ends_here) {
                    (state.bits, state.sums) = (sums.iter().map(|&s| s < 0).collect(), sums.to_vec());
                    let open =
                        layouts.iter().zip(&counts).filter(|(_, count)| ends_here(count)).map(|(&layout, _)| layout);
                    kept.extend(open.filter(|&layout| self.matches(layout, frame, &state, is_data)));
                }
            };
            let mut core = Core::of_values(&design)?;
            core.decode_within(&input, Limits { max_iter: 0, early_stop: false })?;
            look(0, core.sums());
            core.decode_observed(&input, Limits { max_iter, early_stop: false }, |iteration, layer, state| {
                if layer + 1 == design.code.layer_count() {
                    look(iteration, &state.s);
                }
            })?;
            layouts.retain(|layout| kept.contains(layout));
        }
        Ok(Candidate { family: family.clone(), layouts })
    }

    fn ways_to_stop(&self, candidate: &Candidate) -> Vec<Candidate> {
        if self.their_iterations {
            return vec![candidate.clone()];
        }
        let way = |n: u32| {
            let [zero_is_0, test_input, stop_on_the_fly, no_early_stop] = [0, 1, 2, 3].map(|bit| n >> bit & 1 == 1);
            let like = Dialect { zero_is_0, test_input, stop_on_the_fly, ..Dialect::default() };
            candidate.stopping(like, no_early_stop).filter(|_| !(test_input && no_early_stop))
        };
        let mut numbers: Vec<u32> = (0..16).collect();
        numbers.sort_by_key(|n| n.count_ones());
        numbers.into_iter().filter_map(way).collect()
    }

    /// Tries candidates on all frames.
    fn confirm(&self, candidates: Vec<Candidate>) -> Result<Vec<Match>> {
        let mut matches = Vec::new();
        for (candidate, layouts) in
            candidates.iter().zip(threads::map(candidates.len(), threads::count(None), |index| {
                self.matching_layouts(&candidates[index])
            }))
        {
            matches.extend(layouts?.into_iter().map(|layout| self.match_of(candidate, layout)));
        }
        Ok(matches)
    }

    fn match_of(&self, candidate: &Candidate, layout: usize) -> Match {
        let design = candidate.family.first();
        let layout = self.results[layout].0.layout;
        Match { dialect: design.dialect, rounding: design.rounding, no_early_stop: !design.early_stop, layout }
    }

    /// The plainest of the settings with which most frames match. A bug spares some frames, and a wrong dialect few.
    fn nearest(&self, kinds: &[DesignFamily]) -> Result<Option<(Match, usize)>> {
        let design = &self.set.design;
        let work = kinds.len() * design.code.edges() * design.max_iter as usize;
        let count = (NEAREST_WORK / work.max(1)).clamp(NEAREST_FRAMES[0], NEAREST_FRAMES[1]);
        let scores = threads::map(kinds.len(), threads::count(None), |kind| -> Result<Vec<usize>> {
            let mut of_layouts = vec![0; self.results.len()];
            for &frame in self.order.iter().step_by(self.order.len().div_ceil(count).max(1)) {
                self.sift_by(&kinds[kind], &[frame])?.layouts.into_iter().for_each(|layout| of_layouts[layout] += 1);
            }
            Ok(of_layouts)
        });
        let scores = scores.into_iter().collect::<Result<Vec<_>>>()?;
        let pairs = (0..kinds.len()).flat_map(|kind| (0..self.results.len()).map(move |layout| (kind, layout)));
        let best = pairs.min_by_key(|&(kind, layout)| Reverse(scores[kind][layout]));
        let Some((kind, layout)) = best.filter(|&(kind, layout)| scores[kind][layout] > 0) else { return Ok(None) };

        let mut ways = Vec::new();
        for way in self.ways_to_stop(&Candidate { family: kinds[kind].clone(), layouts: vec![layout] }) {
            let expected = self.expected(&way.family, &self.order, layout)?;
            let pairs = self.order.iter().zip(&expected);
            let matching = pairs.filter(|&(&frame, expected)| self.matches(layout, frame, expected, self.judged()));
            ways.push((self.match_of(&way, layout), matching.count()));
        }
        Ok(ways.into_iter().min_by_key(|way| Reverse(way.1)))
    }

    fn judged(&self) -> fn(Part) -> bool {
        if self.their_iterations { is_data } else { |_| true }
    }

    /// What a candidate makes of some frames.
    fn expected(&self, family: &DesignFamily, batch: &[usize], layout: usize) -> Result<Vec<Vector>> {
        let count = |frame: usize| self.count(layout, frame).filter(|_| self.their_iterations);
        // A set that never stops early says so in every control word, and a candidate must be free to differ.
        let free = |frame: &Vector| Control {
            full_run: frame.control.full_run && self.set.design.early_stop,
            ..frame.control
        };
        let frames: Vec<Vector> = batch
            .iter()
            .map(|&frame| &self.set.frames[frame])
            .map(|frame| Vector { control: free(frame), layers: None, ..frame.clone() })
            .collect();
        decode_again(family, frames.iter().zip(batch).map(|(vector, &frame)| (vector, count(frame))))
    }

    fn matching_layouts(&self, Candidate { family, layouts }: &Candidate) -> Result<Vec<usize>> {
        let (judged, mut layouts) = (self.judged(), layouts.clone());
        // Most candidates fail soon, so the batches start small.
        let (mut rest, mut size) = (&self.order[..], 16);
        while !rest.is_empty() && !layouts.is_empty() {
            let batch;
            (batch, rest) = rest.split_at(size.min(rest.len()));
            size *= 4;
            let expected = self.expected(family, batch, layouts[0])?;
            layouts.retain(|&layout| {
                batch.iter().zip(&expected).all(|(&frame, expected)| self.matches(layout, frame, expected, judged))
            });
        }
        Ok(layouts)
    }
}
