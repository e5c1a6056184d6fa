//! One validated description of a decoder. It drives the model, the vectors, the RTL and the simulator.

mod advice;
mod as_core;
mod builder;
mod check_rule;
mod codes;
mod cost;
mod defaults;
mod dialect;
mod escape;
mod factor;
mod family;
mod file;
mod hardware;
mod id;
mod input;
mod layer_order;
mod link;
mod named;
mod origins;
pub(crate) mod random;
mod request;
mod resolved;
mod settings;
mod stage;

#[cfg(test)]
mod tests;

pub(crate) use as_core::AsCore;
pub use builder::DesignBuilder;
pub(crate) use check_rule::CheckRule;
use codes::Codes;
pub(crate) use cost::Memory;
pub(crate) use dialect::{Dialect, FactorRounding, QBits};
pub(crate) use escape::Escape;
pub(crate) use family::{Choice, DesignFamily};
pub(crate) use file::{CORE_FILE, DesignFile, StoredDesign, read_manifest};
pub(crate) use hardware::{HardwareOptions, Sequencer, Wrapper};
pub(crate) use id::DesignId;
pub(crate) use layer_order::LayerOrder;
pub(crate) use request::{CodeRequest, DesignRequest, FamilyRequest};
pub(crate) use resolved::Background;
pub use resolved::Design;
pub(crate) use settings::Settings;
pub(crate) use stage::{Stage, Stages, UpdateOrder};
