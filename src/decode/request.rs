//! Decoding a user's files, a stream of any length.

use super::batch::{Queue, Served};
use crate::compute::Compute;
use crate::design::{Design, Stage};
use crate::error::{Error, Result};
use crate::llr::{LlrFile, LlrOptions};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, mpsc};

/// If no frame decodes, so many are tried with the other sign.
const NEGATED_FRAMES: usize = 3;

#[derive(Debug, Clone, clap::Args)]
pub(crate) struct DecodeRequest {
    /// The LLRs, or - for standard input; with several --rv, perhaps a file for each
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,

    /// Decode only this frame, counted from 0
    #[arg(long, value_name = "I")]
    frame: Option<u64>,

    /// The seed of the floating-point decoders' tie-breaking coins
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,

    #[command(flatten)]
    llr: LlrOptions,
}

impl DecodeRequest {
    /// Gives `take` the frames in their order, and returns notes on the files.
    pub fn run(
        &self,
        design: &Design,
        compute: &Compute,
        keeps_sums: bool,
        mut take: impl FnMut(Served<'_>) -> Result<()> + Send + 'static,
    ) -> Result<Vec<String>> {
        // The first frames, negated, for as long as no frame has decoded.
        let negated = Arc::new(Mutex::new(Some(Vec::new())));
        let (kept, n, step) = (negated.clone(), design.code.n(), design.llr_scale);
        let take = move |frames: Served<'_>| {
            let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
            kept.take_if(|_| frames.decoded.outcomes.iter().any(|outcome| outcome.success));
            if let Some(kept) = kept.as_mut().filter(|kept| kept.is_empty()) {
                let llr = frames.inputs.iter().map(|&input| f64::from(input) / step).chain(frames.llr.iter().copied());
                kept.extend(llr.take(NEGATED_FRAMES * n).map(|llr| -llr));
            }
            take(frames)
        };
        let mut file = LlrFile::open(&self.files, self.llr.clone(), design)?;
        let queue = Queue::new(design, compute, self.seed, keeps_sums);
        if let Some(frame) = self.frame {
            decode_one(&mut file, frame, queue, take)?;
        } else if self.files.iter().all(|path| path != Path::new("-") && path.is_file()) {
            decode_stored(&mut file, queue, take)?;
        } else {
            decode_live(&mut file, queue, take)?;
        }
        let negated = negated.lock().unwrap_or_else(PoisonError::into_inner).take().unwrap_or_default();
        Ok(file.notes().into_iter().chain(self.sign_hint(design, &negated)).collect())
    }

    /// A warning if a frame decodes with the other sign. Known bits have none but their own.
    fn sign_hint(&self, design: &Design, negated: &[f64]) -> Option<String> {
        let known = design.bit_map().ok().filter(|_| !design.any(|stage| matches!(stage, Stage::Lp | Stage::Milp)))?;
        let decodes = |llr: &[f64]| {
            let mut llr = llr.to_vec();
            known.known().iter().for_each(|&bit| llr[bit as usize] = llr[bit as usize].abs());
            design.decoder().decode(&llr, self.seed).is_ok_and(|outcome| outcome.success)
        };
        let remedy = match self.llr.input_layout {
            Some(_) => "add positive-is-1 to `input-layout`, or take it out",
            None if self.llr.negate => "leave out `negate`",
            None => "if a positive value means bit 1, give `negate`",
        };
        let is_flipped = negated.chunks(design.code.n()).any(decodes);
        is_flipped.then(|| format!("warning: no frame has decoded, but some do with the other sign; {remedy}"))
    }
}

fn decode_one(
    file: &mut LlrFile,
    frame: u64,
    mut queue: Queue,
    take: impl FnOnce(Served<'_>) -> Result<()>,
) -> Result<()> {
    let mut llr = Vec::new();
    for count in 0..=frame {
        let missing = || Error::new(format!("`frame` is {frame}, but the file has only {count}, counted from 0"));
        llr = file.next_frame()?.ok_or_else(missing)?;
    }
    queue.first = frame;
    queue.push(&llr);
    queue.flush(take)
}

/// Decodes as many frames at a time as the queue holds. Those before a fault in the file are given too.
fn decode_stored(
    file: &mut LlrFile,
    mut queue: Queue,
    mut take: impl FnMut(Served<'_>) -> Result<()> + Send + 'static,
) -> Result<()> {
    loop {
        let frame = file.next_frame();
        let Ok(Some(llr)) = frame else {
            queue.flush(&mut take)?;
            return frame.map(drop);
        };
        queue.push(&llr);
        if queue.is_full() {
            queue.flush(&mut take)?;
        }
    }
}

/// A program that pipes in a frame may wait for its answer. So a second thread decodes whatever has come so far, while
/// this one waits for more.
fn decode_live(
    file: &mut LlrFile,
    mut queue: Queue,
    mut take: impl FnMut(Served<'_>) -> Result<()> + Send + 'static,
) -> Result<()> {
    let (sender, receiver) = mpsc::sync_channel::<Vec<f64>>(queue.capacity().div_ceil(4));
    let decode = move || {
        while let Ok(llr) = receiver.recv() {
            queue.push(&llr);
            while !queue.is_full()
                && let Ok(llr) = receiver.try_recv()
            {
                queue.push(&llr);
            }
            queue.flush(&mut take)?;
        }
        Ok(())
    };
    let decoding = std::thread::Builder::new().spawn(decode);
    let decoding = decoding.map_err(|error| Error::new(format!("cannot start a thread: {error}")))?;
    let mut read = || {
        while let Some(llr) = file.next_frame()? {
            if sender.send(llr).is_err() {
                break;
            }
        }
        Ok(())
    };
    let reading: Result<()> = read();
    drop(sender);
    let taking: Result<()> = decoding.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    taking.and(reading)
}
