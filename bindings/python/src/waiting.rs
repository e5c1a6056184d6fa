//! Long work on a thread of its own. The calling thread waits without the interpreter lock, and wakes to answer Ctrl-C.

use crate::errors::exception;
use dmbp::Compute;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::Builder;
use std::time::Duration;

/// The longest time between two looks at signals and progress.
const INTERVAL: Duration = Duration::from_millis(50);

/// Receives a result. An error of Ctrl-C or of `between` ends the wait.
fn wait<T: Send>(
    py: Python<'_>,
    receiver: Receiver<dmbp::Result<T>>,
    mut between: impl FnMut() -> PyResult<()>,
) -> PyResult<T> {
    let receiver = Mutex::new(receiver);
    loop {
        let received = py.detach(|| receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(INTERVAL));
        py.check_signals()?;
        between()?;
        match received {
            Ok(result) => return result.map_err(exception),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err("dmbp's worker has failed")),
        }
    }
}

/// Runs work that can be cancelled. `progress` is called on the calling thread, with a task, a fraction and a message.
pub(crate) fn for_study<T: Send>(
    py: Python<'_>,
    threads: u32,
    progress: Option<Bound<'_, PyAny>>,
    work: impl FnOnce(&Compute) -> dmbp::Result<T> + Send,
) -> PyResult<T> {
    let latest = Arc::new(Mutex::new(None));
    let reported = latest.clone();
    let compute = &Compute::new().threads(threads).on_progress(move |progress| {
        if !progress.finished {
            let report = (progress.task.to_owned(), progress.fraction, progress.message.to_owned());
            *reported.lock().unwrap_or_else(PoisonError::into_inner) = Some(report);
        }
    });
    let tell = || {
        let report = latest.lock().unwrap_or_else(PoisonError::into_inner).take();
        match (&progress, report) {
            (Some(callback), Some(report)) => callback.call1(report).map(drop),
            _ => Ok(()),
        }
    };
    let (sender, receiver) = mpsc::channel();
    std::thread::scope(|scope| {
        let worker = Builder::new().spawn_scoped(scope, move || drop(sender.send(work(compute))))?;
        let result = wait(py, receiver, tell);
        compute.cancel();
        // If the worker panicked, the wait has said so.
        let _ = py.detach(|| worker.join());
        result
    })
}

/// Runs work that cannot be cancelled. After Ctrl-C it goes on to its end unseen, so no folder is left half written.
pub(crate) fn for_task<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> dmbp::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = mpsc::channel();
    Builder::new().spawn(move || drop(sender.send(work())))?;
    wait(py, receiver, || Ok(()))
}
