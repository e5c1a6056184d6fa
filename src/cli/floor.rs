//! `dmbp floor`.

use super::design_args::DesignArgs;
use super::flags::ComputeArgs;
use super::point_args::PointArgs;
use super::results::count;
use super::{Status, console, failures, interrupt};
use crate::channel::{Channel, Frame};
use crate::compute::Compute;
use crate::design::{Design, DesignId};
use crate::error::{Result, ensure};
use crate::files::{Format, check_writable, json_lines, write_file};
use crate::report;
use crate::study::floor::{
    Bound, Census, CensusLimits, Codewords, FloorPoint, Method, Request, Run, Sampler, SearchLimits, Sets,
    past_waterfall,
};
use serde_json::json;
use std::path::PathBuf;

/// Estimate the error floor: failing patterns by weight, absorbing sets and importance sampling
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  dmbp floor --code array:47:4 --channel bsc --max-weight 3\n  \
    dmbp floor --code array:47:4 --channel awgn --ebn0 6:0.5:7 --out floor.jsonl")]
pub(super) struct Args {
    /// How to estimate [default: census on the BSC, importance-sampling on AWGN]
    #[arg(long, value_name = "NAME")]
    method: Option<Method>,

    /// Only list the code's absorbing sets
    #[arg(long, conflicts_with_all = ["method", "out", "save_failures", "max_weight"])]
    sets: bool,

    /// Only list the code's low-weight codewords, and the error rates that they force
    #[arg(long, conflicts_with_all = ["sets", "method", "out", "save_failures", "max_weight"])]
    codewords: bool,

    #[command(flatten)]
    point: PointArgs,

    /// Census: the largest weight [default: until half of the patterns fail, at most 64]
    #[arg(long, value_name = "W", value_parser = count)]
    max_weight: Option<u64>,

    /// Census: enumerate a weight if that takes at most this many frames [default: a few minutes' worth]
    #[arg(long, value_name = "F", value_parser = count)]
    max_patterns: Option<u64>,

    /// Importance sampling: go on until the upper limit is at most this fraction above the estimate [default: 0.25]
    #[arg(long, value_name = "FRACTION", allow_negative_numbers = true)]
    accuracy: Option<f64>,

    /// The most frames for each sampled weight, or for each Eb/N0 of importance sampling [default: up to a few minutes'
    /// worth]
    #[arg(long, value_name = "F", value_parser = count)]
    max_frames: Option<u64>,

    /// Census: end a sampled weight at this many failures [default: 100]
    #[arg(long, value_name = "E", value_parser = count)]
    min_errors: Option<u64>,

    /// Census: the Eb/N0 that sets the LLRs, which sum-product, dc and offsets heed [default: 2 dB past the waterfall]
    #[arg(long, value_name = "DB", allow_hyphen_values = true)]
    llr_ebn0: Option<f64>,

    /// The seed of all randomness
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,

    /// Print a line of JSON for each weight, the last with the curve; or for each Eb/N0; or for each class of sets
    #[arg(long)]
    json: bool,

    /// Write the curve as JSON lines, for `plot`
    #[arg(long, value_name = "FILE.jsonl")]
    out: Option<PathBuf>,

    /// Write up to 20 failing frames of each weight or Eb/N0 as a vector set
    #[arg(long, value_name = "DIR")]
    save_failures: Option<PathBuf>,

    #[command(flatten)]
    search: SearchLimits,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    compute: ComputeArgs,
}

/// A curve, and failing frames with their labels.
type Findings = (Vec<FloorPoint>, Vec<(String, Frame)>);

impl Args {
    pub fn run(self) -> Result<Status> {
        let compute = &self.compute.compute();
        let design = self.design.resolve()?;
        design.link(0.0)?.require_plain()?;
        self.point.ebn0(&design)?;
        failures::check(&design, self.save_failures.as_deref())?;
        self.out.as_deref().map_or(Ok(()), check_writable)?;
        interrupt::catch(compute);
        let by_weight = self.method.map_or(design.channel == Channel::Bsc, |method| method == Method::Census);
        self.check_flags(by_weight)?;
        if self.sets {
            self.list_sets(&design, compute)?;
        } else if self.codewords {
            self.list_codewords(&design, compute)?;
        } else {
            if self.json {
                console::note(&design)
            } else {
                console::print(&design)?
            }
            let (curve, failing) =
                if by_weight { self.census(&design, compute)? } else { self.sample(&design, compute)? };
            if let Some(path) =
                self.out.as_ref().filter(|path| !compute.is_cancelled() || !(path.exists() || curve.is_empty()))
            {
                write_file(path, json_lines(curve.iter().map(|point| Format::FLOOR.tag(point)))?)?;
            }
            self.save_failures.as_ref().map_or(Ok(()), |folder| failures::save(&design, folder, failing))?;
        }
        Ok(interrupt::status(compute))
    }

    fn check_flags(&self, by_weight: bool) -> Result<()> {
        let census_flags =
            self.max_weight.or(self.max_patterns).or(self.min_errors).is_some() || self.llr_ebn0.is_some();
        ensure!(
            by_weight || !census_flags,
            "--max-weight, --max-patterns, --min-errors and --llr-ebn0 belong to the census, which needs --channel bsc"
        );
        let set_flags = self.search != SearchLimits { effort: self.search.effort, ..SearchLimits::DEFAULT };
        ensure!(
            !by_weight || self.sets || !set_flags,
            "--max-size and --max-odd belong to --sets and --method importance-sampling"
        );
        ensure!(
            !by_weight || self.accuracy.is_none(),
            "--accuracy belongs to --method importance-sampling, and the census has --min-errors"
        );
        self.request().check()
    }

    fn request(&self) -> Request {
        Request {
            accuracy: self.accuracy.unwrap_or(Request::USUAL_ACCURACY),
            max_frames: self.max_frames,
            seed: self.seed,
        }
    }

    /// Where importance sampling estimates, and bounds are given.
    fn sweep(&self, design: &Design) -> Result<Vec<f64>> {
        let given = self.point.ebn0(design)?;
        Ok(if given.is_empty() { past_waterfall(design).map(f64::round).to_vec() } else { given })
    }

    fn say(&self, text: impl std::fmt::Display) -> Result<()> {
        if self.json { Ok(()) } else { console::print(text) }
    }

    fn list_sets(&self, design: &Design, compute: &Compute) -> Result<()> {
        let sets = Sets::find(design.code(), self.search, compute);
        for class in sets.classes.iter().filter(|_| self.json) {
            console::print_json(
                &json!({"a": class.a, "b": class.b, "count": class.sets().len(), "sets": class.sets().collect::<Vec<_>>()}),
            )?;
        }
        self.say(report::set_table(&sets))
    }

    fn list_codewords(&self, design: &Design, compute: &Compute) -> Result<()> {
        let codewords = Codewords::find(design.code(), self.search.effort, compute);
        let bound = Bound::new(design.code(), &codewords);
        let mut curve = Vec::new();
        for ebn0 in self.sweep(design)? {
            curve.push((ebn0, bound.at(&design.link(ebn0)?)));
        }
        if self.json {
            let point = |(ebn0, bound): &(f64, Option<f64>)| json!({"ebn0_db": ebn0, "codeword_bound": bound});
            console::print_json(&json!({
                "codewords": codewords.by_weight(),
                "exhaustive_to": codewords.exhaustive_to,
                "curve": curve.iter().map(point).collect::<Vec<_>>(),
            }))?;
        }
        self.say(format_args!(
            "{}\n\n{}",
            report::codeword_table(&codewords),
            report::bound_table(design.channel, &curve)
        ))
    }

    fn census(&self, design: &Design, compute: &Compute) -> Result<Findings> {
        let usual = CensusLimits::suiting(design);
        let limits = CensusLimits {
            max_patterns: self.max_patterns.unwrap_or(usual.max_patterns),
            max_frames: self.max_frames.unwrap_or(usual.max_frames),
            min_errors: self.min_errors.unwrap_or(usual.min_errors),
        };
        let mut census =
            Census::new(design, self.llr_ebn0.unwrap_or(past_waterfall(design)[0]), limits, self.seed, compute)?;
        self.say(report::WEIGHT_HEADING)?;
        // In JSON the last weight is held back, to carry the curve.
        let mut held = None;
        let codewords = Codewords::find(design.code(), self.search.effort, compute);
        census.count(self.max_weight, |row| {
            if row.weight == 0 && row.failures == 0 {
                return Ok(());
            }
            self.say(report::weight_row(row))?;
            match held.replace(json!(row)) {
                Some(earlier) if self.json => console::print_json(&earlier),
                _ => Ok(()),
            }
        })?;
        let given = self.point.ebn0(design)?;
        let sweep = if given.is_empty() { census.default_sweep()? } else { given };
        let bound = Bound::new(design.code(), &codewords);
        let curve = sweep.iter().map(|&ebn0| census.point(ebn0, &bound)).collect::<Result<Vec<_>>>()?;
        if let Some(mut last) = held.filter(|_| self.json) {
            last["design"] = json!(DesignId::new(design));
            last["corrects"] = json!(census.guarantee());
            last["curve"] = curve.iter().map(curve_entry).collect();
            console::print_json(&last)?;
        }
        self.say(format_args!("\n{}\n\n{}", report::statement(&census), report::codeword_table(&codewords)))?;
        self.say(format_args!("\n{}", report::floor_table(&curve)))?;
        let failures = census
            .weights
            .into_iter()
            .flat_map(|row| row.example_frames.into_iter().map(move |frame| (format!("weight {}", row.weight), frame)));
        Ok((curve, failures.collect()))
    }

    fn sample(&self, design: &Design, compute: &Compute) -> Result<Findings> {
        let sampler = Sampler::new(design.code(), self.search, compute);
        self.say(format_args!(
            "{}\n\n{}",
            report::set_table(&sampler.sets),
            report::codeword_table(&sampler.codewords)
        ))?;
        let run = Run { design, method: Method::ImportanceSampling, seed: self.seed };
        let (mut curve, mut failures) = (Vec::new(), Vec::new());
        for ebn0 in self.sweep(design)? {
            let sampled = sampler.estimate(design, ebn0, self.request(), compute)?;
            if compute.is_cancelled() {
                break;
            }
            let point = FloorPoint::new(&run, ebn0, sampled.wer, sampled.doubt.is_none(), sampled.codeword_bound)?;
            if self.json {
                let mut line = json!(Format::FLOOR.tag(&point));
                line["doubt"] = json!(sampled.doubt);
                line["accuracy_reached"] = json!(sampled.reached);
                line["frames"] = json!(sampled.frames);
                line["failures"] = json!(sampled.failures);
                line["effective_failures"] = json!(sampled.effective_failures);
                line["learned_sets"] = json!(sampled.learned_sets);
                line["endings"] = json!(sampled.endings);
                line["classes"] = json!(sampled.classes);
                console::print_json(&line)?;
            }
            self.say(report::sampled_table(ebn0, design.channel, &sampled))?;
            curve.push(point);
            let label = format!("drawn by importance sampling at {ebn0} dB");
            failures.extend(sampled.examples.into_iter().map(|frame| (label.clone(), frame)));
        }
        self.say(format_args!("\n{}", report::floor_table(&curve)))?;
        Ok((curve, failures))
    }
}

/// A point without what all points of its curve share.
fn curve_entry(point: &FloorPoint) -> serde_json::Value {
    let mut entry = json!(point);
    if let Some(fields) = entry.as_object_mut() {
        fields.retain(|name, _| !["method", "seed", "design"].contains(&name.as_str()));
    }
    entry
}
