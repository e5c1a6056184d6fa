//! Decoding a user's files, a stream of any length.

use super::batch::{Queue, Served};
use crate::compute::Compute;
use crate::design::Design;
use crate::error::{Error, Result};
use crate::llr::{LlrFile, LlrOptions};
use std::path::{Path, PathBuf};
use std::sync::mpsc;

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
        take: impl FnMut(Served<'_>) -> Result<()> + Send + 'static,
    ) -> Result<Vec<String>> {
        let mut file = LlrFile::open(&self.files, self.llr.clone(), design)?;
        let queue = Queue::new(design, compute, self.seed, keeps_sums);
        if let Some(frame) = self.frame {
            decode_one(&mut file, frame, queue, take)?;
        } else if self.files.iter().all(|path| path != Path::new("-") && path.is_file()) {
            decode_stored(&mut file, queue, take)?;
        } else {
            decode_live(&mut file, queue, take)?;
        }
        Ok(file.notes())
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
