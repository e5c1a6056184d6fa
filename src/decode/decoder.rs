//! The trait behind which all decoders stand.

use crate::channel::Stream;
use crate::design::Design;
use crate::error::{Error, Result, ensure};

/// When a frame stops. [`Design::limits`] gives a design's own.
///
/// ```
/// # let design = dmbp::Design::builder(&dmbp::Code::load("array:5:3")?).build()?;
/// let limits = dmbp::Limits::new(7)?.without_early_stop();
/// assert_eq!(dmbp::Core::new(&design)?.decode_within(&[9; 25], limits)?.iterations, 7);
/// # Ok::<(), dmbp::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Limits {
    /// At least 1, except that 0 has the [`Core`](super::Core) only load a frame.
    pub(crate) max_iter: u32,
    pub(crate) early_stop: bool,
}

impl Limits {
    /// Stops after the first iteration in which every check holds, or after `max_iter`.
    ///
    /// # Errors
    /// Unless `max_iter` is from 1 to 65535.
    pub fn new(max_iter: u32) -> Result<Self> {
        let most = Design::MAX_ITER;
        ensure!((1..=most).contains(&max_iter), "the iteration limit is {max_iter}, but must be from 1 to {most}");
        Ok(Self { max_iter, early_stop: true })
    }

    /// Goes on to the limit even when every check holds.
    #[must_use]
    pub fn without_early_stop(self) -> Self {
        Self { early_stop: false, ..self }
    }

    /// The most iterations.
    pub fn max_iter(self) -> u32 {
        self.max_iter
    }

    /// Whether a frame ends as soon as every check holds.
    pub fn early_stop(self) -> bool {
        self.early_stop
    }
}

impl Design {
    /// The limits of a frame that has none of its own.
    pub fn limits(&self) -> Limits {
        Limits { max_iter: self.max_iter, early_stop: self.early_stop }
    }
}

/// How a frame ended. [`Decoder`] has an example.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether every check holds.
    pub success: bool,
    /// Full passes made, over all stages. At least 1, unless a dialect of min-sum tests the input first.
    pub iterations: u32,
}

/// Keeps [`Decoder`] to this crate's types, so that it can gain methods.
pub trait Sealed {}

/// Decodes one frame at a time. Get one from [`Design::decoder`]. It cannot be implemented outside this crate.
///
/// ```
/// let design = dmbp::Design::builder(&dmbp::Code::load("array:5:3")?).decoder("sum-product").build()?;
/// let mut llr = [4.0; 25];
/// llr[3] = -1.0;
/// let mut decoder = design.decoder();
/// let outcome = decoder.decode(&llr, 1)?;
/// assert!(outcome.success && outcome.iterations == 1 && !decoder.bits()[3]);
/// # Ok::<(), dmbp::Error>(())
/// ```
pub trait Decoder: Send + Sealed {
    /// Decodes `n` real LLRs, positive for bit 0. Floating-point decoders break ties with coins drawn from `seed`.
    ///
    /// # Errors
    /// If the length is wrong or an LLR is NaN. A frame that does not decode is an [`Outcome`], not an error.
    fn decode(&mut self, llr: &[f64], seed: u64) -> Result<Outcome>;

    /// The decisions on the last frame.
    fn bits(&self) -> &[bool];
}

/// The refusals that [`Decoder::decode`] promises.
pub(super) fn check_frame(llr: &[f64], n: usize) -> Result<()> {
    ensure!(llr.len() == n, "the frame has {} LLRs, but the code has {n} bits", llr.len());
    llr.iter().position(|l| l.is_nan()).map_or(Ok(()), |bit| Err(Error::new(format!("the LLR of bit {bit} is NaN"))))
}

/// The seeds that a run's frames are decoded with, by frame number.
pub(crate) fn frame_seeds(seed: u64) -> Stream {
    Stream::new(seed, "frames")
}

/// The tie-breaking coins of the frame with this seed.
pub(super) fn coins(seed: u64) -> Stream {
    Stream::new(seed, "ties")
}
