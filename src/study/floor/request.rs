//! One study of a floor, as the command and the libraries ask for it.

use super::point::past_waterfall;
use super::{
    Accuracy, Bound, Census, CensusLimits, Codewords, FloorPoint, FloorRun, Method, Sampled, Sampler, SearchLimits,
    SentCode, Sets, Weight,
};
use crate::channel::{Channel, Frame, Noise, NoiseLevels};
use crate::compute::Compute;
use crate::design::Design;
use crate::error::{Result, ensure};
use crate::files::count;

#[derive(Debug, Clone, Default, clap::Args)]
pub(crate) struct FloorRequest {
    /// How to estimate [default: census on the BSC, else importance-sampling]
    #[arg(long, value_name = "NAME")]
    pub method: Option<Method>,

    /// Only list the code's absorbing sets
    #[arg(long, conflicts_with_all = ["method", "out", "save_failures", "max_weight"])]
    pub sets: bool,

    /// Only list the code's low-weight codewords, and the error rates that they force
    #[arg(long, conflicts_with_all = ["sets", "method", "out", "save_failures", "max_weight"])]
    pub codewords: bool,

    #[command(flatten)]
    pub levels: NoiseLevels,

    /// Census: the largest weight [default: until half of the patterns fail, at most 64]
    #[arg(long, value_name = "W", value_parser = count)]
    pub max_weight: Option<u64>,

    /// Census: enumerate a weight if that takes at most this many frames [default: a few minutes' worth]
    #[arg(long, value_name = "F", value_parser = count)]
    pub max_patterns: Option<u64>,

    /// Importance sampling: go on until the upper limit is at most this fraction above the estimate [default: 0.25]
    #[arg(long, value_name = "FRACTION", allow_negative_numbers = true)]
    pub accuracy: Option<f64>,

    /// The most frames for each sampled weight, or for each Eb/N0 of importance sampling [default: up to a few minutes'
    /// worth]
    #[arg(long, value_name = "F", value_parser = count)]
    pub max_frames: Option<u64>,

    /// Census: end a sampled weight at this many failures [default: 100]
    #[arg(long, value_name = "E", value_parser = count)]
    pub min_errors: Option<u64>,

    /// Census: the Eb/N0 that sets the LLRs, which sum-product, dc and offsets heed [default: 2 dB past the waterfall]
    #[arg(long, value_name = "DB", allow_hyphen_values = true)]
    pub llr_ebn0: Option<f64>,

    /// The seed of all randomness
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,

    #[command(flatten)]
    pub search: SearchLimits,
}

/// What a study has found, as soon as it is known.
pub(crate) enum Finding<'a> {
    Sets(&'a Sets),
    /// The codewords, and at each level its Eb/N0 and the error rate that they force.
    Codewords(&'a Codewords, &'a [(Noise, f64, Option<f64>)]),
    /// A census begins.
    Counting,
    Weight(&'a Weight),
    Census(&'a Census, &'a Codewords, &'a Curve),
    /// What importance sampling starts from.
    Sampler(&'a Sampler),
    Sampled(Noise, &'a FloorPoint, &'a Sampled),
}

#[derive(Default)]
pub(crate) struct Curve {
    /// Each with its noise level as that was given.
    pub points: Vec<(Noise, FloorPoint)>,
    /// Some failing frames, with labels.
    pub failures: Vec<(String, Frame)>,
}

type Listener<'a> = &'a mut dyn FnMut(Finding<'_>) -> Result<()>;

impl FloorRequest {
    /// Whether it estimates, or only lists what the code has.
    pub fn estimates(&self) -> bool {
        !self.sets && !self.codewords
    }

    fn is_census(&self, design: &Design) -> bool {
        self.method.map_or(design.channel == Channel::Bsc, |method| method == Method::Census)
    }

    /// Refuses what [`Self::run`] would, without doing any work.
    pub fn check(&self, design: &Design) -> Result<()> {
        // Absorbing sets are the code's, whatever is sent of it.
        if !self.sets {
            design.link(0.0)?.require_plain()?;
        }
        design.ebn0_of(&self.levels.given())?;
        let is_census = self.is_census(design);
        let for_census = self.max_weight.or(self.max_patterns).or(self.min_errors).is_some() || self.llr_ebn0.is_some();
        ensure!(
            is_census || !for_census,
            "`max-weight`, `max-patterns`, `min-errors` and `llr-ebn0` belong to the census, which needs `channel` bsc"
        );
        let for_sets = self.search != SearchLimits { effort: self.search.effort, ..SearchLimits::default() };
        ensure!(
            !is_census || self.sets || !for_sets,
            "`max-size` and `max-odd` belong to `sets` and `method` importance-sampling"
        );
        ensure!(
            !is_census || self.accuracy.is_none(),
            "`accuracy` belongs to `method` importance-sampling, and the census has `min-errors`"
        );
        ensure!(self.max_frames != Some(0), "max-frames must be at least 1");
        let accuracy = self.accuracy().fraction;
        ensure!(accuracy > 0.0 && accuracy < 1.0, "accuracy is {accuracy}, but must be a fraction such as 0.1");
        Ok(())
    }

    /// If it is cancelled, the curve has what was finished.
    pub fn run(&self, design: &Design, compute: &Compute, tell: Listener<'_>) -> Result<Curve> {
        self.check(design)?;
        if self.sets {
            tell(Finding::Sets(&Sets::find(&SentCode::whole(design.code()), self.search, compute)))?;
        } else if self.codewords {
            self.list_codewords(design, compute, tell)?;
        } else if self.is_census(design) {
            return self.census(design, compute, tell);
        } else {
            return self.sample(design, compute, tell);
        }
        Ok(Curve::default())
    }

    fn accuracy(&self) -> Accuracy {
        Accuracy { fraction: self.accuracy.unwrap_or(0.25), max_frames: self.max_frames, seed: self.seed }
    }

    /// The levels that were given, or else these values of Eb/N0.
    fn levels_or(&self, usual: &[f64]) -> Vec<Noise> {
        let given = self.levels.given();
        if given.is_empty() { usual.iter().copied().map(Noise::ebn0).collect() } else { given }
    }

    fn list_codewords(&self, design: &Design, compute: &Compute, tell: Listener<'_>) -> Result<()> {
        let codewords = Codewords::find(SentCode::on(&design.link(0.0)?), self.search.effort, compute);
        let (bound, mut curve) = (Bound::new(&codewords), Vec::new());
        for noise in self.levels_or(&past_waterfall(design).map(f64::round)) {
            let ebn0_db = design.ebn0_at(noise)?;
            curve.push((noise, ebn0_db, bound.at(&design.link(ebn0_db)?)));
        }
        tell(Finding::Codewords(&codewords, &curve))
    }

    fn census(&self, design: &Design, compute: &Compute, tell: Listener<'_>) -> Result<Curve> {
        let usual = CensusLimits::suiting(design);
        let limits = CensusLimits {
            max_patterns: self.max_patterns.unwrap_or(usual.max_patterns),
            max_frames: self.max_frames.unwrap_or(usual.max_frames),
            min_errors: self.min_errors.unwrap_or(usual.min_errors),
        };
        let llr_ebn0 = self.llr_ebn0.unwrap_or(past_waterfall(design)[0]);
        let mut census = Census::new(design, llr_ebn0, limits, self.seed, compute)?;
        tell(Finding::Counting)?;
        let codewords = Codewords::find(SentCode::on(&design.link(0.0)?), self.search.effort, compute);
        census.count(self.max_weight, |row| {
            if row.weight == 0 && row.failures == 0 { Ok(()) } else { tell(Finding::Weight(row)) }
        })?;

        let (bound, mut curve) = (Bound::new(&codewords), Curve::default());
        for noise in self.levels_or(&census.default_sweep()?) {
            curve.points.push((noise, census.point(design.ebn0_at(noise)?, &bound)?));
        }
        tell(Finding::Census(&census, &codewords, &curve))?;
        for Weight { weight, example_frames, .. } in census.weights {
            curve.failures.extend(example_frames.into_iter().map(|frame| (format!("weight {weight}"), frame)));
        }
        Ok(curve)
    }

    fn sample(&self, design: &Design, compute: &Compute, tell: Listener<'_>) -> Result<Curve> {
        let sampler = Sampler::new(&design.link(0.0)?, self.search, compute);
        tell(Finding::Sampler(&sampler))?;
        let (run, mut curve) =
            (FloorRun { design, method: Method::ImportanceSampling, seed: self.seed }, Curve::default());
        for noise in self.levels_or(&past_waterfall(design).map(f64::round)) {
            let ebn0_db = design.ebn0_at(noise)?;
            let sampled = sampler.estimate(design, ebn0_db, self.accuracy(), compute)?;
            if compute.is_cancelled() {
                break;
            }
            let point = FloorPoint::new(&run, ebn0_db, sampled.wer, sampled.doubt.is_none(), sampled.codeword_bound)?;
            tell(Finding::Sampled(noise, &point, &sampled))?;
            curve.points.push((noise, point));
            let label = format!("drawn by importance sampling at {ebn0_db} dB");
            curve.failures.extend(sampled.examples.into_iter().map(|frame| (label.clone(), frame)));
        }
        Ok(curve)
    }
}
