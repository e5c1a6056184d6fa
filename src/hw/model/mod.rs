//! The cycle-accurate model of the RTL and of its bench. Its parts have the names of the modules that they model.

mod collector;
mod context;
mod decoder;
mod fixed;
mod loader;
mod meetings;
mod orders;
mod pipeline;
mod probes;
mod queued;
mod rehearsal;
mod situations;
mod timing;
mod traffic;
mod unloader;
mod walker;
mod wave;

pub(super) use rehearsal::Rehearsal;
pub(crate) use situations::Situations;
#[cfg(test)]
pub(super) use traffic::{Cycle, play};
pub(crate) use wave::write_trace;
pub(super) use wave::{save_file, stream_trace};
