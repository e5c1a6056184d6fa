//! `dmbp decode`.

use super::decode_output::{OutputArgs, Printer};
use super::design_args::DesignArgs;
use super::flags::ComputeArgs;
use super::{Status, console};
use crate::decode::Queue;
use crate::design::Stage;
use crate::error::{Error, Result};
use crate::llr::{LlrFile, LlrOptions};
use std::path::{Path, PathBuf};
use std::sync::mpsc;

/// Decode a file of LLRs
#[derive(clap::Args)]
#[command(after_help = "A positive LLR means bit 0.\n\nExample:\n  dmbp decode --code array:47:4 frames.npy --json")]
pub(super) struct Args {
    /// The LLRs, or - for standard input; with several --rv, perhaps a file for each
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,

    /// The seed of the floating-point decoders' tie-breaking coins
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,

    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    llr: LlrOptions,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    compute: ComputeArgs,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let design = self.design.resolve()?;
        let mut file = LlrFile::combining(&self.files, self.llr, &design)?;
        let queue = Queue::new(&design, &self.compute.compute(), self.seed, self.output.shows_sums());
        let printer = self.output.printer(&design)?;
        console::note(if design.any(Stage::is_fixed_point) && !design.scales_llrs() {
            format!("{design}, llr-scale {}", design.llr_scale)
        } else {
            design.to_string()
        });
        if self.files.iter().all(|path| path != Path::new("-") && path.is_file()) {
            decode_stored(&mut file, queue, printer)?;
        } else {
            decode_live(&mut file, queue, printer)?;
        }
        file.notes().iter().for_each(console::note);
        Ok(Status::Done)
    }
}

/// Decodes as many frames at a time as the queue holds. Those before a fault in the file are printed too.
fn decode_stored(file: &mut LlrFile, mut queue: Queue, mut printer: Printer) -> Result<()> {
    loop {
        let next = file.next_frame();
        let Ok(Some(llr)) = next else {
            queue.flush(|frames| printer.print(frames))?;
            return next.map(drop);
        };
        queue.push(&llr);
        if queue.is_full() {
            queue.flush(|frames| printer.print(frames))?;
        }
    }
}

/// A program that pipes in a frame may wait for its answer. So a second thread decodes whatever has come so far, while
/// this one waits for more.
fn decode_live(file: &mut LlrFile, mut queue: Queue, mut printer: Printer) -> Result<()> {
    let (sender, receiver) = mpsc::sync_channel::<Vec<f64>>(queue.capacity().div_ceil(4));
    let decode = move || {
        while let Ok(llr) = receiver.recv() {
            queue.push(&llr);
            while !queue.is_full()
                && let Ok(llr) = receiver.try_recv()
            {
                queue.push(&llr);
            }
            queue.flush(|frames| printer.print(frames))?;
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
    let printing: Result<()> = decoding.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    printing.and(reading)
}
