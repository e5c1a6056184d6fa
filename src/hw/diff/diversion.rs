//! Keeping what a library prints out of the results.

use std::io::Write;
use std::os::fd::{AsFd, AsRawFd, OwnedFd, RawFd};

/// While this lives, what is printed to standard output goes to standard error.
pub(super) struct Diversion(OwnedFd);

impl Diversion {
    pub fn new() -> Option<Self> {
        let kept = std::io::stdout().as_fd().try_clone_to_owned().ok()?;
        Self::send_stdout_to(&std::io::stderr());
        Some(Self(kept))
    }

    #[allow(unsafe_code)]
    fn send_stdout_to(file: &impl AsRawFd) {
        unsafe extern "C" {
            fn dup2(from: RawFd, to: RawFd) -> RawFd;
        }
        let _ = std::io::stdout().flush();
        // SAFETY: both descriptors are open, and stay so.
        unsafe { dup2(file.as_raw_fd(), std::io::stdout().as_raw_fd()) };
    }
}

impl Drop for Diversion {
    fn drop(&mut self) {
        Self::send_stdout_to(&self.0);
    }
}
