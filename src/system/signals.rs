//! Ctrl-C, a termination signal and a lost terminal. Only the command catches them, and never the libraries.

use super::leftovers::hold;
use crate::compute::Compute;
use std::sync::OnceLock;

static IS_CATCHING: OnceLock<()> = OnceLock::new();
static STOPPABLE: OnceLock<Compute> = OnceLock::new();

/// From now on a signal ends other programs and removes what is half written, and then the process dies of it. A signal
/// that was ignored, as under `nohup`, stays ignored.
pub(crate) fn catch() {
    #[cfg(unix)]
    IS_CATCHING.get_or_init(unix::listen);
}

pub(super) fn are_caught() -> bool {
    IS_CATCHING.get().is_some()
}

/// The first signal will only cancel this work, so that it can save what it has.
pub(crate) fn first_cancels(compute: &Compute) {
    STOPPABLE.get_or_init(|| compute.clone());
}

/// Never returns if a signal is ending the process. What then fails for want of its files is not worth a message.
pub(crate) fn give_way() {
    drop(hold());
}

/// Ends a program, and if it leads a group, all that it has started.
pub(super) fn end(child: &mut std::process::Child) {
    #[cfg(unix)]
    if are_caught() {
        return unix::kill_group(child.id());
    }
    let _ = child.kill();
}

#[cfg(unix)]
#[allow(unsafe_code)]
mod unix {
    use super::{STOPPABLE, hold};
    use libc::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, c_int};

    pub fn listen() {
        let wanted = [SIGINT, SIGTERM, SIGHUP, SIGQUIT].into_iter().filter(|&signal| !is_ignored(signal));
        // Without a listener the process simply dies, which all that it stores survives too.
        let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
        std::thread::spawn(move || signals.forever().for_each(answer));
    }

    fn answer(signal: c_int) {
        let mut leftovers = hold();
        let stoppable = STOPPABLE.get().filter(|compute| !compute.is_cancelled() && signal != SIGQUIT);
        stoppable.iter().for_each(|compute| compute.cancel());
        leftovers.children.iter().copied().for_each(kill_group);
        if stoppable.is_none() {
            leftovers.remove_all();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    }

    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: zeros are a valid `sigaction`, and with no new action the call only writes the old one there.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
        }
    }

    /// The leader must not have been waited for, or its number may be another's.
    pub fn kill_group(leader: u32) {
        // SAFETY: the call takes no pointer.
        unsafe { libc::killpg(leader.cast_signed(), libc::SIGKILL) };
    }
}
