//! The search for the cheapest design that keeps both the waterfall and the floor. docs/explore.md has the method.

mod at_widths;
mod candidate;
mod goal;
mod grid;
mod judge;
mod lab;
mod portrait;
mod search;
mod widths;
mod yardstick;

#[cfg(test)]
mod tests;

pub(crate) use candidate::{Candidate, Verdict};
pub(crate) use goal::{Goal, Reference};
pub(crate) use portrait::{Deepest, Histogram, Portrait, Subject};
pub(crate) use yardstick::Yardstick;

use super::floor::SearchLimits;
use crate::channel::{Measure, Noise};
use crate::code::Code;
use crate::compute::Compute;
use crate::design::{Design, Settings, Stage};
use crate::error::{Error, Result, ensure};
use crate::files::seconds;
use crate::hw::{FpgaFamily, Synthesis};
use grid::Axis;
use judge::Judge;
use lab::Lab;
use search::Search;
use serde::Serialize;
use std::path::PathBuf;
use std::time::Duration;

/// The part of the time that the search may take. The rest is for the report's curves.
const SEARCH_PART: f64 = 0.87;
/// However short the time limit, a first answer may take so long.
const FIRST_ANSWER: Duration = Duration::from_secs(10);

/// How to search.
#[derive(Debug, Clone, clap::Args)]
pub(crate) struct Effort {
    /// The folder for report.html, design.toml and the tables; a later run resumes from it
    #[arg(long, value_name = "DIR", default_value = "explore")]
    pub out: PathBuf,

    /// Measure every combination of these instead of searching; may be repeated
    #[arg(long, value_name = "SETTING=VALUES")]
    pub grid: Vec<Axis>,

    /// End after this long, with the best answer so far; --synth takes time beyond it
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "270")]
    pub time_limit: Duration,

    /// Also count the front's LUTs with Yosys
    #[arg(long)]
    pub synth: bool,

    /// The seed of all randomness
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,

    #[command(flatten)]
    pub sets: SearchLimits,
}

#[derive(Debug, Serialize)]
pub(crate) struct Exploration {
    pub code: String,
    pub n: usize,
    pub k: usize,
    pub channel: crate::channel::Channel,
    pub goal: Goal,
    pub seed: u64,
    /// Whether everything was tried once before the time ran out.
    pub complete: bool,
    pub reference: Yardstick,
    /// The cheapest design that met the goal on fresh frames. If none did, the cheapest that is undecided and seems to.
    pub recommended: Option<Candidate>,
    /// The cheapest min-sum design that met the goal.
    pub rival: Option<Candidate>,
    /// What would be recommended of each decoder that has anything to offer.
    pub best: Vec<Candidate>,
    /// Everything that was measured, cheapest first.
    pub candidates: Vec<Candidate>,
    /// On a link with no floor estimate, the deepest point to which the recommendation was simulated.
    pub deepest: Option<Deepest>,
    #[serde(skip)]
    pub portrait: Portrait,
}

/// Settings that are `given` stay as they are. Returns `None` if it is cancelled.
pub(crate) fn explore(
    code: &Code,
    given: &Settings,
    goal: Goal,
    effort: &Effort,
    compute: &Compute,
) -> Result<Option<Exploration>> {
    match run(code, given, goal, effort, compute) {
        Err(_) if compute.is_cancelled() => Ok(None),
        result => result.map(Some),
    }
}

/// A design with the given settings, after refusing those that cannot be searched.
fn checked_base(code: &Code, given: &Settings, goal: Goal) -> Result<Design> {
    goal.check()?;
    ensure!(!given.no_early_stop, "explore judges decoders that stop early; leave out `no-early-stop`");
    ensure!(
        given.input_table.is_none(),
        "explore searches the input width and the scale, which `input-table` fixes; see `dmbp tune`"
    );
    // Rescue takes every setting that any of the three decoders does.
    let any_decoder = at_widths::given_to(Stage::Rescue, given);
    let base = Design::new(code, if given.decoder.is_some() { given } else { &any_decoder })?;
    ensure!(base.fixed_stage().is_ok(), "explore searches dmbp, min-sum and rescue, not {}", base.stages);
    ensure!(
        given.llr_scale.is_none() || given.scale.is_some(),
        "llr-scale follows the scale, which is searched; give both or neither"
    );
    goal.floor_ebn0.map(|ebn0_db| base.link(ebn0_db)).transpose()?;
    Ok(base)
}

/// The goal with its floor's place as an Eb/N0, and why it has lost its floor, if the link allows no estimate.
fn goal_on(base: &Design, goal: Goal) -> Result<(Goal, Option<Error>)> {
    let at_rber =
        goal.floor_rber.map(|value| base.ebn0_at(Noise { measure: Measure::Crossover, value })).transpose()?;
    let floor_ebn0 = at_rber.map(|ebn0_db| (ebn0_db * 1e4).round() / 1e4).or(goal.floor_ebn0);
    let no_floor_because = base.link(0.0)?.require_plain().err().filter(|_| !goal.no_floor);
    if let (Some(reason), Some(_)) = (&no_floor_because, floor_ebn0) {
        return Err(Error::new(format!("`floor-ebn0` cannot be judged: {reason}")));
    }
    Ok((Goal { floor_ebn0, no_floor: goal.no_floor || no_floor_because.is_some(), ..goal }, no_floor_because))
}

/// A first answer, and then better ones while the time lasts. Tells whether every decoder and width has had its turn.
fn judge_in_time(
    search: &Search<'_>,
    lab: &mut Lab,
    base: &Design,
    goal: Goal,
    limit: Duration,
) -> Result<(Judge, bool)> {
    let first = lab.until(limit.max(FIRST_ANSWER), |lab| {
        let mut judge = Judge::new(goal, Yardstick::rough(lab, base, search.given, goal)?);
        search.first_look(&mut judge, lab, Some(8))?;
        Ok(judge)
    })?;
    let too_short = || Error::new("the time ran out before a first answer; raise `time-limit` or `target-wer`");
    let (mut judge, mut complete) = (first.ok_or_else(too_short)?, false);
    lab.until(limit.mul_f64(SEARCH_PART), |lab| {
        let mut better = Judge::new(goal, judge.reference.chosen(lab, goal)?);
        search.first_look(&mut better, lab, None)?;
        judge = better;
        search.survey(&mut judge, lab)?;
        complete = true;
        search.deepen(&mut judge, lab)
    })?;
    Ok((judge, complete))
}

/// Sorts the candidates and marks the front. Returns the recommended one, and the best of each decoder.
fn rank(search: &Search<'_>, judge: &mut Judge) -> (Option<usize>, Vec<usize>) {
    judge.candidates.sort_by(|a, b| a.cost().cmp(&b.cost()).then(a.loss_db.total_cmp(&b.loss_db)));
    candidate::mark_front(&mut judge.candidates);
    let recommended = judge.best(|candidate| search.is_eligible(candidate));
    let of_decoder = |stage: Stage| {
        let own = recommended.filter(|&index| judge.candidates[index].stage() == stage);
        own.or(judge.best(|candidate| candidate.stage() == stage))
    };
    let best: Vec<usize> = [Stage::MinSum, Stage::Rescue, Stage::Dmbp].into_iter().filter_map(of_decoder).collect();
    for &index in &best {
        let candidate = &mut judge.candidates[index];
        candidate.on_front = true;
        if candidate.verdict == Verdict::Untested {
            candidate.verdict = Verdict::Undecided;
        }
    }
    (recommended, best)
}

fn run(code: &Code, given: &Settings, goal: Goal, effort: &Effort, compute: &Compute) -> Result<Exploration> {
    let base = checked_base(code, given, goal)?;
    let (goal, no_floor_because) = goal_on(&base, goal)?;
    if effort.synth {
        Synthesis::require_yosys()?;
    }
    let grid = grid::designs(code, given, &effort.grid)?;
    let search = Search { code, given, grid: &grid };
    let mut lab = Lab::open(&base, effort, compute)?;

    let (mut judge, complete) = judge_in_time(&search, &mut lab, &base, goal, effort.time_limit)?;
    let (recommended, best) = rank(&search, &mut judge);
    let Judge { mut reference, mut candidates, .. } = judge;
    reference.no_floor_because = no_floor_because.map(|reason| reason.to_string());
    candidates.iter_mut().for_each(|candidate| candidate.set_gap(reference.behind_sum_product_db));

    let mut portrait = Portrait::new(&lab, &reference, &candidates, recommended, &best)?;
    let for_curves = (lab.elapsed() / 3).max(Duration::from_secs(2));
    lab.until(effort.time_limit.min(lab.elapsed() + for_curves), |lab| portrait.measure(lab, &reference, goal))?;
    if let (Some(index), Some(_)) = (recommended, &reference.no_floor_because) {
        lab.until(effort.time_limit, |lab| portrait.deepen(lab, &candidates[index].design, reference.ebn0_db))?;
    }
    for candidate in candidates.iter_mut().filter(|candidate| effort.synth && candidate.on_front) {
        lab.say(format!("synthesizing {}", candidate.design));
        candidate.luts = Some(Synthesis::run(&candidate.design, FpgaFamily::Xilinx, 10, None)?.luts);
    }

    let best: Vec<Candidate> = best.iter().map(|&index| candidates[index].clone()).collect();
    Ok(Exploration {
        code: code.name().to_owned(),
        n: code.n(),
        k: code.k(),
        channel: base.channel,
        goal,
        seed: effort.seed,
        complete,
        reference,
        recommended: recommended.map(|index| candidates[index].clone()),
        rival: best.iter().find(|c| c.stage() == Stage::MinSum && c.verdict == Verdict::Meets).cloned(),
        best,
        candidates,
        deepest: portrait.deepest,
        portrait,
    })
}
