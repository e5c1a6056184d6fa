//! Failing BSC patterns by weight, and the word error rate that follows from them.

use super::estimator::slowness;
use super::patterns::{Patterns, choose};
use super::{Bound, Endings, FloorPoint, FloorRun, Method};
use crate::channel::{Channel, Frame, Link, Source};
use crate::compute::Compute;
use crate::decode::{Datapath, Pipeline, Slice};
use crate::design::Design;
use crate::error::{Result, ensure};
use crate::study::sim::round_end;
use crate::study::statistics::weight_probability;
use crate::study::{Counts, Estimate, Pool};
use serde::Serialize;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

/// How many failing patterns of each weight are kept, and how many are classed by how they end.
const EXAMPLES: usize = 20;
const CLASSED: usize = 2000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct CensusLimits {
    /// A weight is enumerated if that takes at most this many frames.
    pub max_patterns: u64,
    /// Otherwise it is sampled, up to this many frames or this many failures.
    pub max_frames: u64,
    pub min_errors: u64,
}

impl CensusLimits {
    /// Limits that take minutes at most for a weight.
    pub fn suiting(design: &Design) -> Self {
        let work = design.code.edges().max(1000) as u64 * slowness(design);
        Self { max_patterns: 1_000_000_000_000 / work, max_frames: (100_000_000_000 / work).max(64), min_errors: 100 }
    }
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Weight {
    pub weight: usize,
    /// All patterns if the count is exhaustive, and otherwise those that were drawn.
    pub patterns: u64,
    pub failures: u64,
    pub exhaustive: bool,
    /// Frames that were decoded. With cyclic symmetry each stands for several patterns.
    pub decoded: u64,
    pub mean_iterations: f64,
    /// The fraction of all patterns that fail.
    pub fraction: Estimate,
    /// Some failing patterns, as their bits.
    pub examples: Vec<Vec<usize>>,
    /// How the first failing patterns end.
    pub endings: Endings,
    #[serde(skip)]
    pub example_frames: Vec<Frame>,
}

impl Weight {
    /// Whether a census may end here, as heavier patterns would tell little.
    fn is_heavy_enough(&self) -> bool {
        self.fraction.value >= 0.5 || self.weight >= 64
    }
}

pub(crate) struct Census {
    design: Design,
    link: Link,
    sent_bits: usize,
    pool: Pool,
    compute: Compute,
    limits: CensusLimits,
    seed: u64,
    /// From weight 0.
    pub weights: Vec<Weight>,
}

impl Census {
    /// `llr_ebn0_db` sets the size of the LLRs, which only some floating-point decoders heed.
    pub fn new(design: &Design, llr_ebn0_db: f64, limits: CensusLimits, seed: u64, compute: &Compute) -> Result<Self> {
        ensure!(design.channel == Channel::Bsc, "`method` census counts error patterns, so it needs `channel` bsc");
        let (link, pool) = (design.link(llr_ebn0_db)?, Pool::new(design, compute)?);
        let sent_bits = link.map.sent().len();
        Ok(Self {
            design: design.clone(),
            link,
            sent_bits,
            pool,
            compute: compute.clone(),
            limits,
            seed,
            weights: Vec::new(),
        })
    }

    /// Whether every codeword, and every rotation of a pattern, provably decodes alike. A bit that is neither sent nor
    /// checked is always decided as 0, which favours some codewords.
    fn is_symmetric(&self) -> bool {
        let (design, code) = (&self.design, &self.design.code);
        design.stages.0.iter().all(|&stage| Datapath::new(design, stage).is_some_and(|path| path.is_symmetric()))
            && self.link.map.unsent().iter().all(|&bit| !code.graph().checks_of(bit as usize).is_empty())
    }

    /// Counts weight after weight, up to `max_weight` or else until heavier patterns would tell little, and shows each
    /// to `report`.
    pub fn count(&mut self, max_weight: Option<u64>, mut report: impl FnMut(&Weight) -> Result<()>) -> Result<()> {
        while let Some(row) = self.next_weight()? {
            report(row)?;
            if max_weight.map_or(row.is_heavy_enough(), |most| row.weight as u64 >= most) {
                break;
            }
        }
        Ok(())
    }

    /// Counts the next weight. Returns `None` after the last, or if the run is stopped.
    fn next_weight(&mut self) -> Result<Option<&Weight>> {
        let weight = self.weights.len();
        let code = &self.design.code;
        let seed = self.seed;
        let symmetric = self.is_symmetric();
        if weight > self.sent_bits {
            return Ok(None);
        }
        let period = if symmetric { self.link.period() } else { 1 };
        let random = || Patterns::random(&self.link, weight, seed, symmetric);
        let all = random().exhaustive(period);
        let exhaustive = all.len() <= self.limits.max_patterns;
        let (total, enough) =
            if exhaustive { (all.len(), u64::MAX) } else { (self.limits.max_frames, self.limits.min_errors) };
        let patterns = if exhaustive { all } else { random() };

        let (mut counts, mut examples, mut shares) = (Counts::default(), Vec::new(), BTreeMap::<u64, u64>::new());
        let progress = self.compute.task(format!("weight {weight}"));
        self.pool.run(
            0..total,
            round_end,
            |pipeline, frames| Counts::measure(pipeline, &patterns, seed, &Slice::covering(frames).collect::<Vec<_>>()),
            |frames, (more, errors)| {
                counts += &more;
                for (rotations, repeats) in errors.iter().map(|&frame| patterns.share(frame)) {
                    *shares.entry(repeats).or_default() += rotations;
                }
                examples.extend(errors.into_iter().take(CLASSED - examples.len()));
                let fraction = (frames.end as f64 / total as f64).max(counts.frame_errors as f64 / enough as f64);
                progress.show(fraction, &format!("{} failures in {} frames", counts.frame_errors, counts.frames));
                let done = counts.frame_errors >= enough && frames.end == round_end(frames.start);
                Ok(if done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            },
        )?;
        if self.compute.stopped() {
            return Ok(None);
        }
        let mut pipeline = Pipeline::new(&self.design, self.compute.isa)?;
        let endings = Endings::of(code.graph(), &mut pipeline, &patterns, seed, &examples)?;
        examples.truncate(EXAMPLES);
        let failures: u64 = shares.iter().map(|(repeats, rotations)| rotations / repeats).sum();
        let count = if exhaustive { choose(self.sent_bits, weight) } else { counts.frames };
        self.weights.push(Weight {
            weight,
            patterns: count,
            failures,
            exhaustive,
            decoded: counts.frames,
            mean_iterations: counts.per_frame(counts.iterations),
            fraction: if exhaustive {
                Estimate::exact(failures as f64 / count as f64)
            } else {
                counts.word_error_rate()
            },
            endings,
            example_frames: examples.iter().map(|&frame| patterns.frame(frame)).collect(),
            examples: examples.iter().map(|&frame| patterns.bits(frame)).collect(),
        });
        Ok(self.weights.last())
    }

    /// The largest weight up to which every pattern was decoded and none failed.
    pub fn clean_weight(&self) -> Option<usize> {
        self.weights.iter().take_while(|w| w.exhaustive && w.failures == 0).last().map(|w| w.weight).filter(|&w| w > 0)
    }

    /// The number of errors that this exact design corrects, in any pattern and any codeword.
    pub fn guarantee(&self) -> Option<usize> {
        self.clean_weight().filter(|_| self.is_symmetric())
    }

    /// The sum over the weights. Those above the last that was counted fail as often as it for the estimate, never for
    /// the lower limit, and always for the upper.
    pub fn word_error_rate(&self, ebn0_db: f64) -> Result<Estimate> {
        let (p, bits) = (self.design.link(ebn0_db)?.crossover(), self.sent_bits);
        let beyond = Estimate { value: self.weights.last().map_or(0.0, |w| w.fraction.value), low: 0.0, high: 1.0 };
        let mut wer = Estimate::default();
        for weight in 0..=self.last_weight(p) {
            let chance = weight_probability(bits, weight, p);
            let fraction = self.weights.get(weight).map_or(beyond, |w| w.fraction);
            wer = Estimate {
                value: wer.value + chance * fraction.value,
                low: wer.low + chance * fraction.low,
                high: (wer.high + chance * fraction.high).min(1.0),
            };
        }
        Ok(wer)
    }

    pub fn point(&self, ebn0_db: f64, bound: &Bound) -> Result<FloorPoint> {
        let wer = self.word_error_rate(ebn0_db)?;
        let run = FloorRun { design: &self.design, method: Method::Census, seed: self.seed };
        FloorPoint::new(&run, ebn0_db, wer, self.covers(ebn0_db, wer)?, bound.at(&self.design.link(ebn0_db)?))
    }

    /// Whether the weights that were not counted can at most double an estimate, and those that were sampled leave its
    /// upper limit within a factor of 10.
    pub fn covers(&self, ebn0_db: f64, wer: Estimate) -> Result<bool> {
        let (p, bits) = (self.design.link(ebn0_db)?.crossover(), self.sent_bits);
        let uncounted: f64 =
            (self.weights.len()..=self.last_weight(p)).map(|weight| weight_probability(bits, weight, p)).sum();
        Ok(uncounted * (1.0 - self.weights.last().map_or(0.0, |w| w.fraction.value)) <= wer.value
            && wer.high <= 10.0 * wer.value)
    }

    /// A weight past which nothing adds to a sum.
    fn last_weight(&self, crossover: f64) -> usize {
        let bits = self.sent_bits;
        bits.min(self.weights.len() + (2.0 * crossover * bits as f64) as usize + 100)
    }

    /// Every quarter of a dB from the waterfall until the rate is below 1e-12.
    pub fn default_sweep(&self) -> Result<Vec<f64>> {
        let mut sweep = Vec::new();
        for ebn0_db in (0..80).map(|step| (self.design.nominal_ebn0() - 1.0).floor() + f64::from(step) / 4.0) {
            sweep.push(ebn0_db);
            let wer = self.word_error_rate(ebn0_db)?;
            let shown = if wer.value > 0.0 { wer.value } else { wer.high };
            if shown < 1e-12 {
                break;
            }
        }
        Ok(sweep)
    }
}
