//! One validated description of a decoder. It drives the model, the vectors, the RTL and the simulator.

mod builder;
mod cost;
mod defaults;
mod file;
pub(crate) mod random;
mod resolved;
mod settings;
mod stage;

#[cfg(test)]
mod tests;

pub use builder::DesignBuilder;
pub(crate) use cost::Memory;
pub(crate) use file::{DesignFile, DesignId, StoredDesign};
pub use resolved::Design;
pub(crate) use settings::{Ratio, Settings};
pub(crate) use stage::{Stage, Stages, UpdateOrder};
