//! `dmbp floor` as a library.

use crate::compute::Compute;
use crate::design::Design;
use crate::error::{Result, ensure};
use crate::files::{Format, json_lines};
use crate::study::floor::{FloorPoint, Method, Request, Run, Sampler, SearchLimits};
use serde_json::json;

/// Estimates word error rates far below the reach of simulation, as `dmbp floor --method importance-sampling` does.
///
/// ```
/// use dmbp::{Code, Compute, Design, FloorEstimator};
///
/// let design = Design::builder(&Code::load("array:7:3")?).build()?;
/// let floors = FloorEstimator::new(&design).effort(1).max_frames(20_000).run(&[9.0], &Compute::new())?;
/// // So short a run is rough, but it is never below what the code's own codewords force.
/// assert!(!floors[0].trusted && Some(floors[0].wer) >= floors[0].codeword_bound);
/// # Ok::<(), dmbp::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct FloorEstimator {
    design: Design,
    request: Request,
    search: SearchLimits,
}

/// The result of a [`FloorEstimator`] at one noise level.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Floor {
    /// Eb/N0 in dB.
    pub ebn0_db: f64,
    /// The estimated word error rate.
    pub wer: f64,
    /// The lower end of its 95% interval.
    pub wer_low: f64,
    /// The upper end, if the estimate is trusted.
    pub wer_high: f64,
    /// If not, the estimate is rough, and the truth may lie far above `wer_high`.
    pub trusted: bool,
    /// Why it is not trusted, in the words of the command's JSON, such as `too-few-rounds`.
    pub doubt: Option<String>,
    /// The rate that the low-weight codewords force on any decoder, if any were found.
    pub codeword_bound: Option<f64>,
    /// A line of JSON as `dmbp floor` writes it, which `dmbp plot` reads.
    pub json: String,
}

impl FloorEstimator {
    /// With the command's defaults, which may take minutes for each noise level.
    pub fn new(design: &Design) -> Self {
        let request = Request { accuracy: Request::USUAL_ACCURACY, max_frames: None, seed: 1 };
        Self { design: design.clone(), request, search: SearchLimits::DEFAULT }
    }

    /// Goes on until the upper limit is at most this fraction above the estimate, 0.25 unless given.
    pub fn accuracy(mut self, fraction: f64) -> Self {
        self.request.accuracy = fraction;
        self
    }

    /// The most frames for each noise level.
    pub fn max_frames(mut self, frames: u64) -> Self {
        self.request.max_frames = Some(frames);
        self
    }

    /// The seed of all randomness, 1 unless given.
    pub fn seed(mut self, seed: u64) -> Self {
        self.request.seed = seed;
        self
    }

    /// The length of the searches for the code's codewords and absorbing sets, 500 unless given.
    pub fn effort(mut self, effort: u32) -> Self {
        self.search.effort = effort;
        self
    }

    /// Searches the code once, and then estimates at each Eb/N0, in dB.
    ///
    /// # Errors
    /// If a setting is out of range, the method does not suit the design's link, or the work is cancelled.
    pub fn run(&self, ebn0_db: &[f64], compute: &Compute) -> Result<Vec<Floor>> {
        let Self { design, request, search } = self;
        request.check()?;
        ensure!(request.max_frames != Some(0), "max-frames must be at least 1");
        for &ebn0_db in ebn0_db {
            design.link(ebn0_db)?.require_plain()?;
        }
        let sampler = Sampler::new(&design.code, *search, compute);
        let run = Run { design, method: Method::ImportanceSampling, seed: request.seed };
        let mut floors = Vec::new();
        for &ebn0_db in ebn0_db {
            compute.check()?;
            let sampled = sampler.estimate(design, ebn0_db, *request, compute)?;
            let point = FloorPoint::new(&run, ebn0_db, sampled.wer, sampled.doubt.is_none(), sampled.codeword_bound)?;
            let FloorPoint { wer, wer_low, wer_high, trusted, codeword_bound, .. } = point;
            let mut record = json!(Format::FLOOR.tag(&point));
            record["doubt"] = json!(sampled.doubt);
            let doubt = record["doubt"].as_str().map(str::to_owned);
            let json = json_lines([record])?;
            floors.push(Floor { ebn0_db, wer, wer_low, wer_high, trusted, doubt, codeword_bound, json });
        }
        compute.check()?;
        Ok(floors)
    }
}
