//! What long work runs on, who hears of its progress, and how it is stopped.

mod isa;
mod progress;
pub(crate) mod threads;

pub(crate) use isa::Isa;
pub use progress::Progress;
pub(crate) use progress::Task;

use crate::error::{Error, ErrorKind, Result};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

type Observer = dyn Fn(Progress<'_>) + Send + Sync;

/// The threads of long work, its progress and its cancellation. None of these changes a result.
///
/// Clones share the cancellation, so another thread or the progress callback can keep one to stop the work.
///
/// ```
/// use dmbp::{Code, Compute, Design, ErrorKind, Simulation};
///
/// let design = Design::builder(&Code::load("array:11:3")?).build()?;
/// let stopper = Compute::new().threads(2);
/// let compute = stopper.clone().on_progress(move |progress| {
///     println!("{}: {}", progress.task, progress.message);
///     stopper.cancel();
/// });
/// let endless = Simulation::new(&design).max_frames(u64::MAX).run(5.0, &compute);
/// assert_eq!(endless.unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), dmbp::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Compute {
    threads: Option<u32>,
    pub(crate) isa: Isa,
    /// When to give up, as if the work had been cancelled.
    pub(crate) deadline: Option<Instant>,
    cancelled: Arc<AtomicBool>,
    observer: Option<Arc<Observer>>,
}

impl Compute {
    /// All cores, and no reports of progress.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn with(threads: Option<u32>, isa: Isa) -> Self {
        Self { threads, isa, ..Self::default() }
    }

    /// Uses this many threads, up to 4096, or one for each core if it is 0.
    #[must_use]
    pub fn threads(self, threads: u32) -> Self {
        Self { threads: (threads > 0).then_some(threads.min(4096)), ..self }
    }

    /// Has `observer` called several times a second while the work goes on, perhaps from other threads.
    #[must_use]
    pub fn on_progress(self, observer: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Ends the work that runs on this or on a clone, and any that is started later, with [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// The same with no reports, for the steps of a study that makes its own.
    pub(crate) fn quiet(&self) -> Self {
        Self { observer: None, ..self.clone() }
    }

    pub(crate) fn stopped(&self) -> bool {
        self.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Fails if the work is to stop.
    pub(crate) fn check(&self) -> Result<()> {
        if self.stopped() { Err(Error::of_kind(ErrorKind::Cancelled, "the work was cancelled")) } else { Ok(()) }
    }

    pub(crate) fn thread_count(&self) -> usize {
        threads::count(self.threads)
    }
}

impl fmt::Debug for Compute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Compute");
        fields.field("threads", &self.threads).field("cancelled", &self.is_cancelled()).finish_non_exhaustive()
    }
}
