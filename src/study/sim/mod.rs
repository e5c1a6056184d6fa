//! Error rates by plain Monte Carlo, with counts that depend on the design, the seed and the limits alone.

mod checkpoint;
mod merge;
mod plan;
mod point;
mod retry;
mod run;
mod slurm;
mod sweep;

pub(crate) use checkpoint::Checkpoint;
pub(crate) use merge::merge;
pub(crate) use plan::{Plan, Shard, round_end};
pub(crate) use point::Point;
pub(crate) use retry::retry;
pub(crate) use run::Simulation;
pub(crate) use slurm::SlurmJob;
pub(crate) use sweep::Sweep;

#[cfg(test)]
mod tests;
