//! Spreading frames over threads, with results that arrive in frame order.

use crate::channel::GROUP;
use crate::compute::{Compute, Isa};
use crate::decode::Pipeline;
use crate::design::{Design, Stage};
use crate::error::{Error, Result, ensure};
use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

/// A chunk should be long next to the draining of its last lanes, and short next to a person's patience.
const CHUNK_TIME: Duration = Duration::from_millis(200);

/// One pipeline for each thread.
pub(crate) struct Pool {
    pipelines: Vec<Pipeline>,
    compute: Compute,
}

/// The next chunk to hand out.
struct Queue {
    number: u64,
    start: u64,
    size: u64,
}

impl Pool {
    pub fn new(design: &Design, compute: &Compute) -> Result<Self> {
        // Their scalar twins compute in `f64`, whose counts must not be mixed with those of the kernels.
        let in_f32 = design.any(|stage| !stage.is_fixed_point() && !matches!(stage, Stage::Lp | Stage::Milp));
        ensure!(compute.isa != Isa::Scalar || !in_f32, "--isa scalar is for fixed-point decoders; try --isa auto");
        let pipelines = (0..compute.thread_count()).map(|_| Pipeline::new(design, compute.isa));
        Ok(Self { pipelines: pipelines.collect::<Result<_>>()?, compute: compute.clone() })
    }

    /// Cuts `frames` into chunks, runs `work` on each, and gives `consume` the results in order until it breaks or the
    /// run is stopped. A chunk that starts at `f` ends at or before `cut(f)`. Its size otherwise depends on timing, so
    /// `consume` may break reproducibly only at cuts.
    pub fn run<T: Send>(
        &mut self,
        frames: Range<u64>,
        cut: impl Fn(u64) -> u64 + Sync,
        work: impl Fn(&mut Pipeline, Range<u64>) -> Result<T> + Sync,
        mut consume: impl FnMut(Range<u64>, T) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let queue = Mutex::new(Queue { number: 0, start: frames.start, size: GROUP as u64 });
        let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let claim = || {
            let mut queue = lock();
            let chunk = queue.start..queue.start.saturating_add(queue.size).min(cut(queue.start)).min(frames.end);
            (queue.number, queue.start) = (queue.number + 1, chunk.end.max(queue.start));
            (!chunk.is_empty()).then_some((queue.number - 1, chunk))
        };
        let (stop, compute) = (AtomicBool::new(false), &self.compute);
        let (sender, receiver) = mpsc::sync_channel(self.pipelines.len());
        std::thread::scope(|scope| {
            for pipeline in &mut self.pipelines {
                let (sender, claim, lock, work, stop) = (sender.clone(), &claim, &lock, &work, &stop);
                let worker = move || {
                    while let Some((number, chunk)) =
                        claim().filter(|_| !stop.load(Ordering::Relaxed) && !compute.stopped())
                    {
                        let started = Instant::now();
                        let result = work(pipeline, chunk.clone());
                        let growth = CHUNK_TIME.div_duration_f64(started.elapsed()).min(4.0);
                        lock().size = (((chunk.end - chunk.start) as f64 * growth) as u64)
                            .clamp(1, 1 << 40)
                            .next_multiple_of(GROUP as u64);
                        if sender.send((number, (chunk, result))).is_err() {
                            break;
                        }
                    }
                };
                if let Err(error) = std::thread::Builder::new().spawn_scoped(scope, worker) {
                    drop(receiver);
                    return Err(Error::new(format!("cannot start a thread: {error}; try fewer --threads")));
                }
            }
            drop(sender);
            let (mut early, mut due) = (BTreeMap::new(), 0);
            let outcome = receiver.into_iter().try_for_each(|(number, done)| {
                early.insert(number, done);
                while let Some((chunk, result)) = early.remove(&due) {
                    due += 1;
                    match result.and_then(|result| consume(chunk, result)) {
                        Ok(ControlFlow::Continue(())) => {}
                        ending => return ControlFlow::Break(ending),
                    }
                }
                ControlFlow::Continue(())
            });
            stop.store(true, Ordering::Relaxed);
            outcome.break_value().transpose().map(drop)
        })
    }
}
