//! Error rates by plain Monte Carlo, with counts that depend on the design, the seed and the limits alone.

mod checkpoint;
mod merge;
mod plan;
mod point;
mod request;
mod retry;
mod run;
mod slurm;

pub(crate) use checkpoint::Checkpoint;
pub(crate) use merge::merge;
pub(crate) use plan::{Plan, Shard, round_end};
pub(crate) use point::Point;
pub(crate) use request::{RunRequest, SimRequest};
pub(crate) use retry::retry;
pub(crate) use run::Simulation;
pub(crate) use slurm::SlurmJob;

#[cfg(test)]
mod tests;
