//! Spreading frames over threads, with results that arrive in frame order.

use crate::channel::GROUP;
use crate::compute::{Compute, Isa};
use crate::decode::Pipeline;
use crate::design::{Design, Stage};
use crate::error::{Error, ErrorKind, Result, ensure};
use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

/// A chunk should be long next to the draining of its last lanes, and short next to a person's patience.
const CHUNK_TIME: Duration = Duration::from_millis(500);

/// One pipeline for each thread.
pub(crate) struct Pool {
    pipelines: Vec<Pipeline>,
    compute: Compute,
    /// The frames of the first chunk. Later ones follow from how long it takes.
    first_chunk: u64,
    /// Every chunk is a multiple of this.
    least_chunk: u64,
}

/// The next chunk to hand out.
struct Queue {
    number: u64,
    start: u64,
    size: u64,
}

impl Pool {
    pub fn new(design: &Design, compute: &Compute) -> Result<Self> {
        // The scalar floating-point decoders compute in `f64`. Their counts must not mix with the `f32` kernels'.
        let in_f32 = design.any(|stage| !stage.is_fixed_point() && !matches!(stage, Stage::Lp | Stage::Milp));
        ensure!(compute.isa != Isa::Scalar || !in_f32, "`isa` scalar is for fixed-point decoders; try `isa` auto");
        let pipelines = (0..compute.thread_count()).map(|_| Pipeline::new(design, compute.isa));
        let pipelines = pipelines.collect::<Result<_>>()?;
        // One frame of a linear program can take seconds.
        let least_chunk = if matches!(design.stages.0[0], Stage::Lp | Stage::Milp) { 1 } else { GROUP as u64 };
        Ok(Self { pipelines, compute: compute.clone(), first_chunk: least_chunk, least_chunk })
    }

    /// From then on, runs end at once. The chunks in hand are dropped.
    pub fn end_at(&mut self, deadline: Option<Instant>) {
        self.compute.deadline = deadline;
    }

    /// For a short run of so many frames, which small chunks would spend on draining their lanes.
    pub fn sharing(self, frames: u64, design: &Design) -> Self {
        let quick = 1_000_000_000 / (design.code.edges() as u64 * u64::from(design.max_iter)).max(1);
        let first_chunk = frames.div_ceil(self.pipelines.len() as u64).min(quick).max(1).next_multiple_of(GROUP as u64);
        Self { first_chunk, ..self }
    }

    /// Cuts `frames` into chunks, runs `work` on each, and gives `consume` the results in order until it breaks or the
    /// run is stopped. A chunk that starts at `f` ends at or before `cut(f)`. Its size otherwise depends on timing, so
    /// `consume` may break reproducibly only at cuts.
    pub fn run<T: Send>(
        &mut self,
        frames: Range<u64>,
        cut: impl Fn(u64) -> u64 + Sync,
        work: impl Fn(&mut Pipeline, Range<u64>) -> Result<T> + Sync,
        consume: impl FnMut(Range<u64>, T) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let queue = Mutex::new(Queue { number: 0, start: frames.start, size: self.first_chunk });
        let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let claim = || {
            let mut queue = lock();
            let chunk = queue.start..queue.start.saturating_add(queue.size).min(cut(queue.start)).min(frames.end);
            let number = queue.number;
            queue.number += 1;
            queue.start = chunk.end.max(queue.start);
            (!chunk.is_empty()).then_some((number, chunk))
        };
        let stop = AtomicBool::new(false);
        let (compute, least_chunk) = (&self.compute, self.least_chunk);
        let (sender, receiver) = mpsc::sync_channel(self.pipelines.len());
        std::thread::scope(|scope| {
            for pipeline in &mut self.pipelines {
                pipeline.compute = Some(compute.clone());
                let sender = sender.clone();
                // The worker takes its own sender and pipeline, and only borrows these.
                let claim = &claim;
                let lock = &lock;
                let work = &work;
                let stop = &stop;
                let worker = move || {
                    while let Some((number, chunk)) = claim() {
                        if stop.load(Ordering::Relaxed) || compute.stopped() {
                            break;
                        }
                        let started = Instant::now();
                        let result = work(pipeline, chunk.clone());
                        let growth = CHUNK_TIME.div_duration_f64(started.elapsed()).min(4.0);
                        let size = ((chunk.end - chunk.start) as f64 * growth) as u64;
                        lock().size = size.clamp(1, 1 << 40).next_multiple_of(least_chunk);
                        if sender.send((number, (chunk, result))).is_err() {
                            break;
                        }
                    }
                };
                if let Err(error) = std::thread::Builder::new().spawn_scoped(scope, worker) {
                    drop(receiver);
                    return Err(Error::new(format!("cannot start a thread: {error}; try fewer `threads`")));
                }
            }
            drop(sender);
            let outcome = consume_in_order(&receiver, consume);
            stop.store(true, Ordering::Relaxed);
            // This frees any worker that waits to send.
            drop(receiver);
            outcome
        })
    }
}

/// A chunk's frames, and the result of the work on them.
type Done<T> = (Range<u64>, Result<T>);

/// Gives `consume` the chunks in the order of their numbers, until it breaks or the workers have ended.
fn consume_in_order<T>(
    receiver: &mpsc::Receiver<(u64, Done<T>)>,
    mut consume: impl FnMut(Range<u64>, T) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let mut early = BTreeMap::new();
    let mut due = 0;
    for (number, done) in receiver {
        early.insert(number, done);
        while let Some((chunk, result)) = early.remove(&due) {
            due += 1;
            let is_stopped = result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Cancelled);
            if is_stopped || consume(chunk, result?)?.is_break() {
                return Ok(());
            }
        }
    }
    Ok(())
}
