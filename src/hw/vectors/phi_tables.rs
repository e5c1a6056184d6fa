//! Directed frames that sweep the phi rule over its two tables, its ties and the limit of its sum.
//!
//! A check that comes before any other on its bits reads the inputs themselves, so inputs can be chosen for each sum.
//! Random frames follow for what those cannot give. A frame is kept if the core meets something new in it.

use super::coverage::{Coverage, Tally};
use super::sweeps::{Plan, Take};
use super::{Control, Stimulus};
use crate::arith::Phi;
use crate::channel::Stream;
use crate::decode::{Check, Core, Datapath, Phase};
use crate::design::Design;
use crate::error::Result;
use rand::RngExt;
use std::collections::BTreeSet;

/// The random frames are at most so many, and update so many edges in all.
const MOST_TRIES: usize = 400;
const MOST_UPDATES: usize = 20_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Case {
    /// An entry of `P` is in a sum.
    Term(i16),
    /// It is in a sum at which one more, or one less, would change a reply.
    DecisiveTerm(i16, i16),
    /// An entry of `Q` is read, for the weakest edge or for the others.
    Limit(u8, bool),
    /// Two edges are the weakest, and the rule for ties changes a reply.
    Tie,
    /// The sum saturates, with a minimum above 0.
    Saturation,
}

pub(super) fn sweep(design: &Design, plan: Plan, coverage: &mut Coverage, take: Take) -> Result<()> {
    let path = Datapath::of(design)?;
    let Some(phi) = path.phi.filter(|_| path.phase(1) == Phase::First) else { return Ok(()) };
    let (code, mut core) = (&design.code, Core::of_values(design)?);
    let degree = code.graph().max_check_degree();
    let mut random = Stream::new(plan.seed, "phi tables").generator(0);
    let tries = (plan.share(MOST_UPDATES) / (3 * code.edges())).min(plan.share(MOST_TRIES));
    let drawn = (0..tries).map(|_| {
        let most = random.random_range(1..=design.llr.max() as i16);
        let least = random.random_range(0..=most);
        let mut input = || random.random_range(least..=most) * if random.random_bool(0.1) { -1 } else { 1 };
        (3, (0..code.n()).map(|_| input()).collect())
    });

    let mut met = BTreeSet::new();
    for (limit, mut input) in built_frames(design, &phi, plan).into_iter().map(|input| (1, input)).chain(drawn) {
        if plan.sent_only {
            code.erase_punctured(&mut input);
        }
        let (before, control, lanes) = (met.len(), Control { limit, full_run: false }, code.circulant_size());
        let mut limits = plan.control(design, control).limits(design.max_iter);
        limits.max_iter = limits.max_iter.min(limit.into());
        core.decode_observed(&input, limits, |iteration, layer, state| {
            let (edges, missing) = (code.layer_range(layer), code.missing_slot());
            for lane in (0..lanes).filter(|_| path.phase(iteration) == Phase::First) {
                let slots = edges.clone().map(|circulant| circulant * lanes + lane);
                let magnitudes = slots.filter(|&slot| missing != Some(slot)).map(|slot| state.q[slot].abs());
                note_cases(&phi, state.checks[layer * lanes + lane], magnitudes, &mut met);
            }
        })?;
        if met.len() > before {
            take(Stimulus::new("entries of the phi tables", control, input))?;
        }
    }

    let (terms, last_sum, ways) = (phi.table().len(), phi.bounds()[0] + 1, phi.ways_to_sums(degree));
    let is_read = |sum: &u8| met.contains(&Case::Limit(*sum, true)) || met.contains(&Case::Limit(*sum, false));
    let covered = (0..terms as i16).filter(|&magnitude| met.contains(&Case::Term(magnitude))).count();
    coverage.phi_terms = Tally { total: terms, covered, impossible: 0 };
    coverage.phi_limits = Tally {
        total: usize::from(last_sum) + 1,
        covered: (0..=last_sum).filter(is_read).count(),
        impossible: ways[..=usize::from(last_sum)].iter().filter(|way| way.is_none()).count(),
    };
    let once = |case: Case, is_possible: bool| Tally {
        total: 1,
        covered: met.contains(&case).into(),
        impossible: (!is_possible).into(),
    };
    coverage.phi_ties = once(Case::Tie, degree > 2);
    coverage.phi_saturation =
        once(Case::Saturation, degree * usize::from(phi.term(1)) >= usize::from(Phi::LARGEST_SUM));
    Ok(())
}

fn note_cases(phi: &Phi, check: Check, magnitudes: impl Iterator<Item = i16>, met: &mut BTreeSet<Case>) {
    let Check { min1, min2, rest, .. } = check;
    let all = rest.saturating_add(phi.term(min1));
    let is_tie = min1 == min2;
    met.insert(Case::Limit(rest, true));
    met.extend((!is_tie).then_some(Case::Limit(all, false)));
    met.extend((min1 > 0 && (if is_tie { rest } else { all }) == Phi::LARGEST_SUM).then_some(Case::Saturation));
    let mut has_others = false;
    for magnitude in magnitudes {
        has_others |= magnitude > min1;
        if phi.term(magnitude) > 0 {
            met.insert(Case::Term(magnitude));
            let (minimum, sum) = if magnitude == min1 && !is_tie { (min1, all) } else { (min2, rest) };
            let decides = |&step: &i8| phi.limit(minimum, sum.saturating_add_signed(step)) != phi.limit(minimum, sum);
            met.extend([-1, 1].into_iter().filter(decides).map(|step| Case::DecisiveTerm(magnitude, step.into())));
        }
    }
    met.extend((is_tie && has_others && phi.limit(min1, all) != phi.limit(min1, rest)).then_some(Case::Tie));
}

/// The magnitudes of checks that are worth meeting, less those whose terms are 0.
fn wanted_checks(phi: &Phi, degree: usize) -> Vec<Vec<i16>> {
    let (ways, entries) = (phi.ways_to_sums(degree), phi.table().len() as i16);
    let mut checks: Vec<Vec<i16>> = ways.iter().flatten().cloned().collect();
    // Beside a weaker edge, the same terms are the rest.
    checks.extend(ways.iter().flatten().map(|way| [&way[..], &[0]].concat()));
    checks.push(vec![1; degree]);
    for magnitude in 1..entries {
        checks.push(vec![magnitude; 2]);
        // Each term, in sums on either side of a bound.
        for side in [0, 1] {
            let others = |bound: &u8| ways[usize::from((bound + side).checked_sub(phi.term(magnitude))?)].as_ref();
            let shortest = phi.bounds().iter().filter_map(others).filter(|way| !way.contains(&0));
            checks.extend(shortest.take(3).map(|way| [&way[..], &[magnitude, 0]].concat()));
        }
    }
    checks.retain(|check| check.len() <= degree);
    checks
}

/// Frames that give the wanted magnitudes to the checks which read inputs. All other inputs are 0, so that little
/// hides the replies.
fn built_frames(design: &Design, phi: &Phi, plan: Plan) -> Vec<Vec<i16>> {
    let code = &design.code;
    let mut is_touched = vec![false; code.n()];
    let fixed = design.known.iter().chain(code.punctured().iter().filter(|_| plan.sent_only));
    fixed.for_each(|&bit| is_touched[bit as usize] = true);
    let mut first_readers = Vec::new();
    for bits in code.graph().checks() {
        first_readers.extend(bits.iter().all(|&bit| !is_touched[bit as usize]).then_some(bits));
        bits.iter().for_each(|&bit| is_touched[bit as usize] = true);
    }
    let degree = first_readers.iter().map(|bits| bits.len()).max().unwrap_or(0);
    first_readers.retain(|bits| bits.len() == degree);
    let frame = |checks: &[Vec<i16>]| {
        let mut input = vec![0; code.n()];
        for (turn, (bits, magnitudes)) in first_readers.iter().zip(checks).enumerate() {
            for (place, &bit) in bits.iter().enumerate() {
                let magnitude = magnitudes.get((place + turn) % degree);
                input[bit as usize] =
                    magnitude.map_or(i16::MAX, |m| m >> design.input_shift).min(design.llr.max() as i16);
            }
        }
        input
    };
    wanted_checks(phi, degree).chunks(first_readers.len().max(1)).take(plan.frames(code)).map(frame).collect()
}
