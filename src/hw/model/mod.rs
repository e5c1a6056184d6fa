//! The cycle-accurate model of the RTL and of its bench. Its parts have the names of the modules that they model.

mod context;
mod decoder;
mod fixed;
mod loader;
mod orders;
mod pipeline;
mod probes;
mod queued;
mod timing;
mod traffic;
mod unloader;
mod wave;

#[cfg(test)]
pub(super) use traffic::Cycle;
pub(super) use traffic::play;
pub(crate) use wave::write_trace;
pub(super) use wave::{save_file, trace_text};
