//! The decoders: the bit-accurate core, its vector twin, the floating-point references and the paper's others.

mod batch;
mod chain;
mod core;
mod datapath;
mod decoder;
mod dialect;
mod difference_map;
mod divide_concur;
mod linear;
mod reference;
mod vector;

#[cfg(test)]
mod tests;

pub(crate) use batch::{Clips, Pipeline, Slice};
pub use core::{Core, Saturations};
pub(crate) use core::{LayerState, Limits, checks_hold};
pub(crate) use datapath::{Check, Datapath, Phase};
#[allow(unused_imports)]
pub(crate) use datapath::{Correction, Rule};
pub(crate) use decoder::frame_seeds;
pub use decoder::{Decoder, Outcome};
pub(crate) use reference::Reference;
