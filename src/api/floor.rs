//! `dmbp floor` as a library.

use crate::channel::NoiseLevels;
use crate::compute::Compute;
use crate::design::Design;
use crate::error::Result;
use crate::files::json_lines;
use crate::report::sampled_json;
use crate::study::floor::{Finding, FloorPoint, FloorRequest, Method};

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
    request: FloorRequest,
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
        let request = FloorRequest { method: Some(Method::ImportanceSampling), seed: 1, ..FloorRequest::default() };
        Self { design: design.clone(), request }
    }

    /// Goes on until the upper limit is at most this fraction above the estimate, 0.25 unless given.
    pub fn accuracy(mut self, fraction: f64) -> Self {
        self.request.accuracy = Some(fraction);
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
        self.request.search.effort = effort;
        self
    }

    /// Searches the code once, and then estimates at each Eb/N0, in dB.
    ///
    /// # Errors
    /// If a setting is out of range, the method does not suit the design's link, or the work is cancelled.
    pub fn run(&self, ebn0_db: &[f64], compute: &Compute) -> Result<Vec<Floor>> {
        let request = FloorRequest { levels: NoiseLevels::of_ebn0(ebn0_db), ..self.request.clone() };
        let mut floors = Vec::new();
        if ebn0_db.is_empty() {
            return Ok(floors);
        }
        request.run(&self.design, compute, &mut |finding| {
            if let Finding::Sampled(_, point, sampled) = finding {
                let FloorPoint { ebn0_db, wer, wer_low, wer_high, trusted, codeword_bound, .. } = *point;
                let record = sampled_json(point, sampled);
                let (doubt, json) = (record["doubt"].as_str().map(str::to_owned), json_lines([&record])?);
                floors.push(Floor { ebn0_db, wer, wer_low, wer_high, trusted, doubt, codeword_bound, json });
            }
            Ok(())
        })?;
        compute.check().map(|()| floors)
    }
}
