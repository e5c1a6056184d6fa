//! Progress on standard error.

use super::console;
use crate::compute::{Compute, Progress};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// A bar for each task in turn, with the time left. It is drawn only on a terminal, and erased when its task ends.
#[derive(Default)]
pub(super) struct Bars(Mutex<Option<ProgressBar>>);

impl Bars {
    const STEPS: u64 = 1 << 30;

    pub fn on(compute: Compute) -> Compute {
        let bars = Self::default();
        compute.on_progress(move |progress| bars.show(progress))
    }

    fn show(&self, progress: Progress<'_>) {
        let mut current = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if progress.finished {
            *current = None;
            return;
        }
        let bar = current.get_or_insert_with(|| Self::bar(progress.task));
        bar.set_position((progress.fraction * Self::STEPS as f64) as u64);
        bar.set_message(progress.message.to_owned());
    }

    fn bar(title: &str) -> ProgressBar {
        let style = ProgressStyle::with_template("{prefix} [{bar:24}] {eta} left  {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        let bar = ProgressBar::new(Self::STEPS).with_style(style);
        bar.with_prefix(title.to_owned()).with_finish(ProgressFinish::AndClear)
    }
}

/// Lines for a log: one for each step, and more while a step lasts.
pub(super) struct Journal {
    limit: Option<Duration>,
    started: Instant,
    /// The last message, and when it was written.
    last: Mutex<(String, Instant)>,
}

impl Journal {
    /// The longest silence while work goes on.
    const INTERVAL: Duration = Duration::from_secs(10);

    pub fn new(limit: Option<Duration>) -> Self {
        Self { limit, started: Instant::now(), last: Mutex::new((String::new(), Instant::now())) }
    }

    pub fn show(&self, Progress { task, message, .. }: Progress<'_>) {
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        if !message.is_empty() && (last.0 != message || last.1.elapsed() >= Self::INTERVAL) {
            let limit = self.limit.map_or(String::new(), |limit| format!(" of {}", limit.as_secs()));
            console::note(format_args!("{task}: {}{limit} s: {message}", self.started.elapsed().as_secs()));
            *last = (message.to_owned(), Instant::now());
        }
    }
}
