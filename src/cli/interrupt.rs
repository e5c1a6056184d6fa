//! Ctrl-C.

use super::Status;
use crate::compute::Compute;

/// From now on the first Ctrl-C or termination signal asks the work to stop and save, and a second ends the process.
pub(super) fn catch(compute: &Compute) {
    let compute = compute.clone();
    // Without a handler the process simply dies, which checkpoints survive too.
    let _ = ctrlc::set_handler(move || {
        if compute.is_cancelled() {
            std::process::exit(130);
        }
        compute.cancel();
    });
}

/// How a command came out that has saved what it could.
pub(super) fn status(compute: &Compute) -> Status {
    if compute.is_cancelled() { Status::Interrupted } else { Status::Done }
}
