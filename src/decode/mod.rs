//! The decoders: the bit-accurate core, its vector twin, the floating-point references and the paper's others.

mod batch;
mod chain;
mod core;
mod datapath;
mod decoder;
mod dialect;
mod difference_map;
mod divide_concur;
mod history;
mod inspect;
mod linear;
mod reference;
mod request;
mod state;
mod vector;

#[cfg(test)]
mod tests;

pub use batch::{Batch, Decoded};
pub(crate) use batch::{Clips, Pipeline, Served, Slice};
pub(crate) use core::checks_hold;
pub use core::{Core, LayerState};
pub(crate) use datapath::{Check, Datapath, Phase, Rule};
pub(crate) use decoder::frame_seeds;
pub use decoder::{Decoder, Limits, Outcome};
pub(crate) use dialect::DialectPath;
pub(crate) use history::{EdgeUpdate, Step, steps};
pub(crate) use inspect::{Inspector, ShownLayer};
pub(crate) use reference::Reference;
pub(crate) use request::DecodeRequest;
pub use state::Saturations;
