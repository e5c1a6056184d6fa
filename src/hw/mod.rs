//! The hardware: its schedule and cycle model, golden vectors, RTL, and the tools that simulate and synthesize it.

mod adapt;
mod blocks;
mod circuit;
mod cosim;
mod diff;
mod encoder;
mod hardware;
mod layer_trace;
mod memories;
mod model;
mod modules;
mod ops;
mod parts;
mod ports;
mod random;
mod rtl;
mod schedule;
mod simulator;
mod stages;
mod steps;
mod streams;
mod synth;
mod tuser;
mod vectors;
mod wrapper;

#[cfg(test)]
mod tests;

pub(crate) use blocks::Block;
pub(crate) use circuit::{Circuit, CoreRequest};
pub(crate) use cosim::{Case, CosimRequest, Outcome, RtlSources, UserRtl};
pub(crate) use diff::{Comparison, DiffOptions, Difference, diff};
pub(crate) use hardware::Hardware;
pub(crate) use layer_trace::write_layer_trace;
pub(crate) use model::write_trace;
pub(crate) use rtl::write_rtl;
pub(crate) use schedule::Schedule;
pub(crate) use simulator::{Simulator, Verdict};
pub(crate) use synth::{Decoding, FpgaFamily, Synthesis, Work};
pub(crate) use vectors::compare::{CompareRequest, Compared, Fault, Found, FrameComparison, Match, Narrowing};
pub(crate) use vectors::{
    Control, FailureSet, FloatCheck, FrameCheck, Losses, Recipe, SetWriter, Vector, VectorSet, VectorsRequest, Written,
};
