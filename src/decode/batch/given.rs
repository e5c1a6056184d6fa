//! Many frames of a user's, on the vector kernels and on several threads.

use super::rows::{Row, Rows};
use super::{Engine, Finished, Job, Slice};
use crate::channel::GROUP;
use crate::compute::{Compute, threads};
use crate::decode::{Core, Decoder, Limits, Outcome, frame_seeds, vector};
use crate::design::Design;
use crate::error::{Error, Result, ensure};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

/// Fewer frames than this are not worth the memory of a vector kernel.
const FEWEST_FOR_LANES: usize = 4;

/// The most edge updates between two looks at the cancellation, on a vector kernel. They take about a second.
const UPDATES_IN_A_PART: usize = 1 << 32;

/// Decodes many frames at once, each exactly as [`Design::decoder`] would.
///
/// `dmbp`, `min-sum` and `rescue` run on vector kernels, which are many times faster than their [`Core`]. Any other
/// decoder, or a chain, only has its frames spread over the threads.
///
/// ```
/// use dmbp::{Batch, Code, Compute, Design};
///
/// let design = Design::builder(&Code::load("array:11:3")?).decoder("rescue").build()?;
/// let frames = design.frames(5.0, 1, 0..100)?;
/// let decoded = Batch::new(&design, &Compute::new()).decode(&frames.llr, 1)?;
/// assert_eq!(decoded.outcomes.len(), 100);
/// assert_eq!(decoded.bits[..121], frames.sent[..121]);
/// # Ok::<(), dmbp::Error>(())
/// ```
pub struct Batch {
    design: Design,
    compute: Compute,
    limits: Limits,
    /// Whether results have their sums, where the decoder has any.
    pub(crate) keeps_sums: bool,
    /// Those that no thread is using.
    engines: Mutex<Vec<Box<dyn Engine>>>,
}

/// The results of a [`Batch`], which has an example. Bits and sums are `n` for each frame, one frame after another.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// How each frame ended.
    pub outcomes: Vec<Outcome>,
    /// The decisions.
    pub bits: Vec<bool>,
    /// The final sums of `dmbp`, `min-sum` or `rescue`. It is empty for any other decoder.
    pub sums: Vec<i16>,
}

/// Consecutive frames that one thread decodes, and the place of their results.
struct Part<'a> {
    first: usize,
    outcomes: &'a mut [Outcome],
    bits: &'a mut [bool],
    sums: &'a mut [i16],
}

impl Batch {
    /// A batch decoder. It keeps its memories from one call to the next.
    pub fn new(design: &Design, compute: &Compute) -> Self {
        let (design, compute, limits) = (design.clone(), compute.clone(), design.limits());
        Self { design, compute, limits, keeps_sums: true, engines: Mutex::default() }
    }

    /// Gives the frames that follow other limits than the design's.
    ///
    /// # Errors
    /// If the decoder is not `dmbp`, `min-sum` or `rescue`.
    pub fn set_limits(&mut self, limits: Limits) -> Result<()> {
        self.require_core("limits of its own")?;
        self.limits = limits;
        Ok(())
    }

    /// Decodes real LLRs, positive for bit 0, `n` for each frame. Floating-point decoders break ties with coins that
    /// depend on `seed` and on the frame's place, as in `dmbp decode`.
    ///
    /// # Errors
    /// If the values do not make whole frames, if one is NaN, or if the work is cancelled.
    pub fn decode<T: Copy + Into<f64> + Sync>(&self, llr: &[T], seed: u64) -> Result<Decoded> {
        self.decode_from(llr, seed, 0)
    }

    /// Decodes inputs that are already quantized, `n` for each frame. Values beyond the input width saturate. With an
    /// input table, they are its words.
    ///
    /// # Errors
    /// If the values do not make whole frames, if the decoder is not `dmbp`, `min-sum` or `rescue`, or if the work is
    /// cancelled.
    pub fn decode_quantized<T: Copy + Into<i16> + Sync>(&self, input: &[T]) -> Result<Decoded> {
        let Some(table) = self.design.input_table else { return self.decode_values(input) };
        let values = input.iter().map(|&word| table.value(word.into().into()));
        self.decode_values(&values.collect::<Result<Vec<_>>>()?)
    }

    /// The same for inputs as the crate holds them, which are values even where the design has an input table.
    pub(crate) fn decode_values<T: Copy + Into<i16> + Sync>(&self, input: &[T]) -> Result<Decoded> {
        self.require_core("quantized inputs")?;
        let (n, quantizer) = (self.design.code.n(), self.design.llr_quantizer());
        self.on_cores(self.count(input.len())?, &|frame, row| quantizer.saturate_all(&input[frame * n..][..n], row))
    }

    /// As [`Self::decode`], for the frames of a longer stream that begin with number `first`.
    pub(crate) fn decode_from<T: Copy + Into<f64> + Sync>(&self, llr: &[T], seed: u64, first: u64) -> Result<Decoded> {
        let (n, frames) = (self.design.code.n(), self.count(llr.len())?);
        let real = |frame: usize| llr[frame * n..][..n].iter().map(|&llr| llr.into());
        let nan_in = |frame: usize| {
            let bit = real(frame).position(f64::is_nan)?;
            Some(Error::new(format!("the LLR of bit {bit} of frame {} is NaN", first + frame as u64)))
        };
        if self.has_core() {
            let (quantizer, with_nan) = (self.design.llr_quantizer(), AtomicUsize::new(usize::MAX));
            let decoded = self.on_cores(frames, &|frame, row| {
                if !quantizer.quantize_all(&llr[frame * n..][..n], row) {
                    with_nan.fetch_min(frame, Ordering::Relaxed);
                }
            })?;
            return Some(with_nan.into_inner())
                .filter(|&frame| frame < frames)
                .and_then(nan_in)
                .map_or(Ok(decoded), Err);
        }
        if let Some(error) = (0..frames).find_map(nan_in) {
            return Err(error);
        }
        self.in_parts(frames, GROUP, &|part| {
            let mut decoder = self.design.decoder();
            for (frame, (outcome, bits)) in (part.first..).zip(part.outcomes.iter_mut().zip(part.bits.chunks_mut(n))) {
                self.compute.check()?;
                *outcome =
                    decoder.decode(&real(frame).collect::<Vec<_>>(), frame_seeds(seed).at(first + frame as u64))?;
                bits.copy_from_slice(decoder.bits());
            }
            Ok(())
        })
    }

    pub(crate) fn has_core(&self) -> bool {
        self.design.fixed_stage().is_ok()
    }

    fn require_core(&self, what: &str) -> Result<()> {
        let stages = &self.design.stages;
        ensure!(self.has_core(), "a frame can have {what} with dmbp, min-sum or rescue, but the decoder is {stages}");
        Ok(())
    }

    /// The frames that so many values make.
    fn count(&self, values: usize) -> Result<usize> {
        let n = self.design.code.n();
        ensure!(values.is_multiple_of(n), "{values} values are not whole frames of the code's {n} bits");
        Ok(values / n)
    }

    /// Has the threads decode parts of at most `longest` frames.
    fn in_parts(
        &self,
        frames: usize,
        longest: usize,
        decode: &(dyn Fn(Part<'_>) -> Result<()> + Sync),
    ) -> Result<Decoded> {
        let (n, thread_count) = (self.design.code.n(), self.compute.thread_count());
        let sums_in_a_frame = if self.keeps_sums && self.has_core() { n } else { 0 };
        let mut decoded = Decoded {
            outcomes: vec![Outcome { success: false, iterations: 0 }; frames],
            bits: vec![false; frames * n],
            sums: vec![0; frames * sums_in_a_frame],
        };
        // Each thread gets the same number of equal parts.
        let count = frames.div_ceil(longest).next_multiple_of(thread_count).max(1);
        let size = frames.div_ceil(count).max(if self.has_core() { frames.min(GROUP) } else { 0 }).max(1);
        let mut sums = decoded.sums.chunks_mut(size * n);
        let mut parts = Vec::new();
        for (outcomes, bits) in decoded.outcomes.chunks_mut(size).zip(decoded.bits.chunks_mut(size * n)) {
            parts.push(Part { first: parts.len() * size, outcomes, bits, sums: sums.next().unwrap_or_default() });
        }
        threads::for_each(parts, thread_count, |part| self.compute.check().and_then(|()| decode(part)))?;
        Ok(decoded)
    }

    /// Decodes with the fixed-point decoder.
    fn on_cores(&self, frames: usize, row: Row<'_>) -> Result<Decoded> {
        let longest = (UPDATES_IN_A_PART / self.design.code.edges() / self.limits.max_iter as usize).max(GROUP);
        let level = self.compute.isa.level()?.filter(|_| frames >= FEWEST_FOR_LANES);
        let stage = self.design.fixed_stage()?;
        let idle = || self.engines.lock().unwrap_or_else(PoisonError::into_inner);
        self.in_parts(frames, longest, &|part| {
            let Some(level) = level else { return self.one_by_one(part, row) };
            let kept = idle().pop();
            let Some(mut engine) = kept.or_else(|| vector::engine(&self.design, stage, level)) else {
                return self.one_by_one(part, row);
            };
            self.in_lanes(&mut *engine, part, row)?;
            idle().push(engine);
            Ok(())
        })
    }

    fn one_by_one(&self, part: Part<'_>, row: Row<'_>) -> Result<()> {
        let n = self.design.code.n();
        let (mut core, mut input) = (Core::of_values(&self.design)?, vec![0; n]);
        for (index, outcome) in part.outcomes.iter_mut().enumerate() {
            self.compute.check()?;
            row(part.first + index, &mut input);
            *outcome = core.decode_within(&input, self.limits)?;
            part.bits[index * n..][..n].copy_from_slice(core.bits());
            if self.keeps_sums {
                part.sums[index * n..][..n].copy_from_slice(core.sums());
            }
        }
        Ok(())
    }

    fn in_lanes(&self, engine: &mut dyn Engine, part: Part<'_>, row: Row<'_>) -> Result<()> {
        let (n, count) = (self.design.code.n(), part.outcomes.len());
        let source = &Rows::new(n, part.first..part.first + count, row);
        let job = Job {
            source,
            limits: self.limits,
            seeds: frame_seeds(0),
            count_clips: false,
            lists_wrong_bits: false,
            compute: None,
        };
        let slices: Vec<Slice> = Slice::covering(0..count as u64).collect();
        let mut take = |&Finished { frame, success, iterations, memory, .. }: &Finished<'_>| {
            let index = frame as usize;
            part.outcomes[index] = Outcome { success, iterations };
            memory.copy_bits(&mut part.bits[index * n..][..n]);
            if self.keeps_sums {
                memory.copy_sums(&mut part.sums[index * n..][..n]);
            }
        };
        engine.run(&job, &slices, &mut take).map(drop)
    }
}
