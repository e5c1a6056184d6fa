//! The cycle-accurate model of the RTL and of its bench.

mod control;
mod pipeline;
mod traffic;
mod wave;

pub(super) use traffic::{Cycle, play};
pub(crate) use wave::write_trace;
