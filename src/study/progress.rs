//! Live progress on a terminal, and Ctrl-C.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on the first Ctrl-C or termination signal asks studies to stop and save, and a second ends the process.
pub(crate) fn catch_interrupts() {
    // Without a handler the process simply dies, which checkpoints survive too.
    let _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
}

pub(crate) fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// A bar with the time left. It is drawn only if standard error is a terminal, and erased when dropped.
pub(super) struct Progress(ProgressBar);

/// While one lives, new bars on its thread stay hidden: they are steps of a study that has a bar of its own.
pub(super) struct Quiet(bool);

thread_local! {
    static QUIET: Cell<bool> = const { Cell::new(false) };
}

impl Quiet {
    pub fn new() -> Self {
        Self(QUIET.replace(true))
    }
}

impl Drop for Quiet {
    fn drop(&mut self) {
        QUIET.set(self.0);
    }
}

impl Progress {
    const STEPS: u64 = 1 << 30;

    pub fn new(title: String) -> Self {
        if QUIET.get() {
            return Self(ProgressBar::hidden());
        }
        let style = ProgressStyle::with_template("{prefix} [{bar:24}] {eta} left  {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        Self(ProgressBar::new(Self::STEPS).with_style(style).with_prefix(title).with_finish(ProgressFinish::AndClear))
    }

    pub fn advance(&self, fraction: f64) {
        self.0.inc((fraction * Self::STEPS as f64) as u64);
    }

    pub fn show(&self, fraction: f64, message: String) {
        self.0.set_position((fraction.min(1.0) * Self::STEPS as f64) as u64);
        self.0.set_message(message);
    }
}
