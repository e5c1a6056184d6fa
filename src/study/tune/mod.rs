//! The best design for one link at fixed widths, and its loss against sum-product. docs/tune.md has the method.

mod search;
mod space;
mod trials;
mod waterfall;

#[cfg(test)]
mod tests;

pub(super) use search::{COARSE, Referee, Search};
pub(super) use space::{Axis, Point, Space};

use crate::channel::Stream;
use crate::code::Code;
use crate::compute::Compute;
use crate::design::{
    AsCore, Background, Choice, Design, DesignFamily, Escape, FamilyRequest, LayerOrder, Settings, Stage, Stages,
};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::files::{Ratio, seconds};
use serde::Serialize;
use std::time::{Duration, Instant};
use trials::Trials;
use waterfall::Comparison;

/// The part of a time limit that the search may take. The rest is for measuring the loss.
const SEARCH_PART: f64 = 0.6;
/// A code with more bits is judged at a higher error rate. Its waterfall is steep, and its frames are slow.
const LONG_CODE: usize = 8000;
/// A family is tuned on its codes that are nearest to this length.
const USUAL_LENGTH: f64 = 2000.0;
/// The errors from which a loss is measured.
const JUDGED_ERRORS: f64 = 300.0;

#[derive(Debug, Clone, Copy, clap::Args)]
pub(crate) struct TuneRequest {
    /// The word error rate to tune for [default: 0.01, or 0.1 above 8000 bits]
    #[arg(long, value_name = "RATE")]
    target_wer: Option<f64>,

    /// End after this long, with the best design so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,

    /// The seed of all randomness
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
}

#[derive(Debug, Clone)]
pub(crate) struct Tuned {
    pub family: DesignFamily,
    pub target_wer: f64,
    pub seed: u64,
    /// Whether the search ended by itself.
    pub complete: bool,
    /// The code, or those of a family that stood for it.
    pub codes: Vec<TunedCode>,
    /// On how the code and the given settings were read.
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct TunedCode {
    pub code: String,
    /// The gain that the receiver should have: `llr-scale` where it demaps, and else `scale`.
    pub scale: f64,
    pub llr_scale: f64,
    /// Where it has the target rate. This and the loss are missing if the time ran out.
    pub ebn0_db: Option<f64>,
    /// Against layered sum-product, with its 95% interval.
    pub loss_db: Option<f64>,
    pub loss_low_db: Option<f64>,
    pub loss_high_db: Option<f64>,
}

impl TuneRequest {
    /// The decoder is rescue unless the request has another.
    pub fn run(&self, request: &FamilyRequest, compute: &Compute) -> Result<Tuned> {
        let (started, mut request) = (Instant::now(), request.clone());
        let is_decoder_free = request.design.settings.decoder.is_none() && request.design.code.design.is_none();
        if is_decoder_free {
            let has_dialect = request.design.settings.dialect.is_some_and(|dialect| !dialect.is_ours());
            request.design.settings.decoder =
                Some(Stages(vec![if has_dialect { Stage::MinSum } else { Stage::Rescue }]));
        }
        let family = request.resolve()?;
        let design = family.first();
        ensure!(design.fixed_stage().is_ok(), "tune chooses for dmbp, min-sum and rescue, not for {}", design.stages);
        design.hopeless_link().map_or(Ok(()), |note| Err(Error::new(note.trim_start_matches("note: "))))?;
        let space = space_of(&family)?;
        let is_long = space.codes.iter().any(|code| code.n() > LONG_CODE);
        let target_wer = self.target_wer.unwrap_or(if is_long { 0.1 } else { 0.01 });
        ensure!((1e-6..=0.2).contains(&target_wer), "target-wer is {target_wer}, but must be from 1e-6 to 0.2");

        let until = |part: f64| {
            let mut limited = compute.quiet();
            limited.deadline = self.time_limit.and_then(|limit| started.checked_add(limit.mul_f64(part)));
            limited
        };
        let mut starts = starts(&space)?.into_iter();
        let first = starts.next().ok_or_else(|| Error::new("there is no design to start from"))?;
        // Twice the errors tell designs apart sooner, and the best at that rate is all but the best at the target.
        let trials = Trials::new(&first, 2.0 * target_wer, self.seed, &until(1.0), compute.task("tune"));
        let too_short = || Error::new("the time ran out before the waterfall was found; raise `time-limit`");
        let mut trials = in_time(trials, compute)?.ok_or_else(too_short)?;
        trials.compute = until(SEARCH_PART);
        let mut search = Search { space: &space, referee: &mut trials, best: first };
        let complete = in_time(walk(&mut search, starts), compute)?.is_some();
        let best = search.best;

        trials.say("measuring the loss against sum-product");
        let fresh = Stream::new(self.seed, "confirmation").at(0) >> 32;
        let mut codes = Vec::new();
        for (index, design) in best.designs.iter().enumerate() {
            let pair = [design, &sum_product(&design.code, &space.given)?];
            let comparison =
                Comparison::new(pair, target_wer, JUDGED_ERRORS, (trials.ebn0_db(index), fresh), &until(1.0));
            codes.push(TunedCode::new(design, in_time(comparison, compute)?));
        }
        let mut notes = family.first().background.notes.clone();
        notes.retain(|note| !note.contains("dmbp tune"));
        let family = finished(&family, &best, is_decoder_free)?;
        Ok(Tuned { family, target_wer, seed: self.seed, complete, codes, notes })
    }
}

impl TunedCode {
    fn new(design: &Design, comparison: Option<Comparison>) -> Self {
        let loss = comparison.as_ref().map(|comparison| comparison.loss_db);
        Self {
            code: design.code.name().to_owned(),
            scale: design.scale,
            llr_scale: design.llr_scale,
            ebn0_db: comparison.map(|comparison| comparison.ebn0_db),
            loss_db: loss.map(|loss| loss.value),
            loss_low_db: loss.map(|loss| loss.low),
            loss_high_db: loss.map(|loss| loss.high),
        }
    }
}

/// `None` if the time ran out.
fn in_time<T>(result: Result<T>, compute: &Compute) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Cancelled && !compute.is_cancelled() => Ok(None),
        result => result.map(Some),
    }
}

/// Layered sum-product on the link of some settings, with their iteration limit. Unless they give an order of the
/// layers, it has the fast one.
pub(super) fn sum_product(code: &Code, given: &Settings) -> Result<Design> {
    let settings = Settings {
        decoder: Some(Stages(vec![Stage::SumProduct])),
        schedule: Some(crate::design::UpdateOrder::Layered),
        max_iter: given.max_iter,
        layer_order: given.layer_order.clone().or(Some(LayerOrder::Fast)),
        ..given.of_link()
    };
    Design::new(code, &settings)
}

/// A family is tuned on its lowest, middle and highest rates, which it decodes as its core does.
fn space_of(family: &DesignFamily) -> Result<Space> {
    let design = family.first();
    let given = Settings { decoder: Some(design.stages.clone()), ..design.background.chosen.clone() };
    if !family.has_choice() {
        return Ok(Space::of_code(design.code(), given));
    }
    let mut codes = Vec::new();
    for number in 0..family.members().len() {
        // With two layers more than the fewest, 5G has about the highest rates that are in use.
        let few = Choice { layers: (family.least_layers(number) + 2).try_into().unwrap_or(0), ..Choice::whole(number) };
        let designs = [Choice::whole(number), few].into_iter().filter_map(|choice| family.design(choice));
        codes.extend(designs.map(|design| design.code().clone()));
    }
    let distance = |code: &Code| (code.n() as f64 / USUAL_LENGTH).ln().abs();
    let percent = |code: &Code| (100.0 * code.rate()).round() as u32;
    codes.sort_by(|a, b| percent(a).cmp(&percent(b)).then(distance(a).total_cmp(&distance(b))));
    codes.dedup_by_key(|code| percent(code));
    let mut places = vec![0, (codes.len() - 1) / 2, codes.len() - 1];
    places.dedup();

    let order = |order: LayerOrder| {
        let ordered = family.with_settings(&Settings { layer_order: Some(order), ..given.clone() })?;
        Result::Ok(ordered.first().settings().layer_order.unwrap_or(LayerOrder::Natural))
    };
    Ok(Space {
        codes: places.into_iter().map(|place| codes[place].clone()).collect(),
        other_order: order(LayerOrder::Fast)?,
        given: Settings {
            as_core: Some(AsCore::WithoutFillers),
            layer_order: given.layer_order.clone().map(order).transpose()?,
            ..given
        },
    })
}

/// A design of each kind that the given settings allow, the likeliest winner first.
fn starts(space: &Space) -> Result<Vec<Point>> {
    let tabled = |point: Point| space.tabled(&point).unwrap_or(point);
    let usual = tabled(space.usual()?);
    let phi = space.with_phi().filter(|_| usual.first().phi.is_none()).map(tabled);
    // Where every bit is in four checks or more, scaling alone seldom frees it.
    let is_dense = |code: &Code| code.graph().bit_degrees().all(|degree| degree >= 4);
    let bias = Settings { escape: Some(Escape::Bias), z: Some(Ratio(5.0 / 16.0)), ..Settings::default() };
    let biased = |point: Point| {
        let has_use = point.first().rescue_after < point.first().max_iter && space.codes.iter().all(is_dense);
        space.with(&point, &bias).filter(|biased| has_use && biased.first().escape == Escape::Bias).unwrap_or(point)
    };
    Ok(phi.into_iter().chain(space.corrections(&usual)).map(biased).collect())
}

fn walk(search: &mut Search<'_, Trials>, other_starts: impl Iterator<Item = Point>) -> Result<()> {
    search.referee.message = "choosing the check rule and the correction";
    search.coarsely()?;
    search.among(other_starts)?;
    search.referee.message = "choosing the second phase";
    search.descend_all([Axis::Switch, Axis::Escape])?;
    if search.best.first().has(Stage::Rescue) {
        search.descend_all([Axis::Z])?;
    }
    search.referee.message = "taking small steps";
    if let Some(stated) = search.space.with_levels_of(&search.best, search.referee.ebn0_db(0)) {
        search.best = stated;
    }
    for _ in 0..3 {
        if !search.finely()? {
            break;
        }
    }
    Ok(())
}

/// The family with the settings that were found, all of them stated.
fn finished(family: &DesignFamily, best: &Point, is_decoder_free: bool) -> Result<DesignFamily> {
    let design = &best.designs[best.designs.len() / 2];
    let mut settings = design.settings();
    if family.has_choice() {
        settings.as_core = None;
    }
    // With no second phase, rescue is min-sum.
    let chosen = &family.first().background.chosen;
    let names_rescue = chosen.rescue_after.is_some() || chosen.escape.is_some() || chosen.z.is_some();
    if is_decoder_free && !names_rescue && design.rescue_after >= design.max_iter {
        let decoder = Some(Stages(vec![Stage::MinSum]));
        settings = Settings { decoder, rescue_after: None, escape: None, z: None, z_terms: None, ..settings };
    }
    let background = Background {
        chosen: settings.clone(),
        notes: Vec::new(),
        hardware: family.first().background.hardware.clone(),
    };
    Ok(family.with_settings(&settings)?.with_background(background))
}
