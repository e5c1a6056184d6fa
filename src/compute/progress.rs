//! Reports of how far work has got.

use super::{Compute, Observer};
use std::sync::Arc;

/// One report to the callback of [`Compute::on_progress`], which has an example.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The part of the work that is being done, such as `4.5 dB`.
    pub task: &'a str,
    /// An estimate of how much of that is done, from 0 to 1.
    pub fraction: f64,
    /// What it has found so far, in words.
    pub message: &'a str,
    /// Whether this is the task's last report.
    pub finished: bool,
}

/// A part of some work. It makes its last report when it is dropped.
pub(crate) struct Task {
    title: String,
    observer: Option<Arc<Observer>>,
}

impl Compute {
    pub(crate) fn task(&self, title: impl Into<String>) -> Task {
        let task = Task { title: title.into(), observer: self.observer.clone() };
        task.show(0.0, "");
        task
    }
}

impl Task {
    pub fn show(&self, fraction: f64, message: &str) {
        self.report(fraction.min(1.0), message, false);
    }

    fn report(&self, fraction: f64, message: &str, finished: bool) {
        if let Some(observer) = &self.observer {
            observer(Progress { task: &self.title, fraction, message, finished });
        }
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.report(1.0, "", true);
    }
}
