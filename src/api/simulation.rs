//! `dmbp sim` as a library.

use crate::channel::NoiseLevels;
use crate::compute::Compute;
use crate::design::Design;
use crate::error::Result;
use crate::study::sim::{Point, RunRequest, SimRequest};

/// Measures error rates by Monte Carlo, with the same counts as `dmbp sim`.
///
/// ```
/// use dmbp::{Code, Compute, Design, Simulation};
///
/// let design = Design::builder(&Code::load("array:11:3")?).decoder("min-sum").build()?;
/// let rate = Simulation::new(&design).min_errors(50).run(4.0, &Compute::new())?;
/// assert!(rate.frame_errors >= 50 && rate.wer_low < rate.wer && rate.wer < rate.wer_high);
/// # Ok::<(), dmbp::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Simulation {
    design: Design,
    run: RunRequest,
}

/// The result of a [`Simulation`] at one noise level.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ErrorRate {
    /// Eb/N0 in dB.
    pub ebn0_db: f64,
    /// The frames that were decoded.
    pub frames: u64,
    /// Those in which the decoder gave up or found another codeword.
    pub frame_errors: u64,
    /// The word error rate.
    pub wer: f64,
    /// The lower end of its 95% interval.
    pub wer_low: f64,
    /// The upper end.
    pub wer_high: f64,
    /// The bit error rate, over all `n` bits.
    pub ber: f64,
    /// The iterations of a frame.
    pub mean_iterations: f64,
    /// The line that `dmbp sim --out` writes, which has every other count too. `dmbp plot` and `dmbp merge` read it.
    pub json: String,
}

impl Simulation {
    /// With neither limit given, a run ends at 100 errors or 10 million frames.
    pub fn new(design: &Design) -> Self {
        Self { design: design.clone(), run: RunRequest { seed: 1, ..RunRequest::default() } }
    }

    /// Ends a run once it has at least so many word errors.
    pub fn min_errors(mut self, errors: u64) -> Self {
        self.run.min_errors = Some(errors);
        self
    }

    /// Ends a run at so many frames.
    pub fn max_frames(mut self, frames: u64) -> Self {
        self.run.max_frames = Some(frames);
        self
    }

    /// The seed of all randomness, 1 unless given. Designs that share it see the same noise.
    pub fn seed(mut self, seed: u64) -> Self {
        self.run.seed = seed;
        self
    }

    /// Simulates one Eb/N0, in dB.
    ///
    /// # Errors
    /// If a limit is 0, Eb/N0 is not from -30 to 40 dB, or the work is cancelled.
    pub fn run(&self, ebn0_db: f64, compute: &Compute) -> Result<ErrorRate> {
        let run = RunRequest { levels: NoiseLevels::of_ebn0(&[ebn0_db]), ..self.run.clone() };
        let mut points = SimRequest { run, ..SimRequest::default() }.run(&self.design, compute, |_| Ok(()))?;
        compute.check()?;
        let point = points.remove(0);
        let rates = point.rates();
        Ok(ErrorRate {
            ebn0_db,
            frames: point.counts.frames,
            frame_errors: point.counts.frame_errors,
            wer: rates.wer,
            wer_low: rates.wer_low,
            wer_high: rates.wer_high,
            ber: rates.ber,
            mean_iterations: rates.mean_iterations,
            json: Point::to_lines(&[point])?,
        })
    }
}
