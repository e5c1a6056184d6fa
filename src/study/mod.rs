//! Monte Carlo simulation, error floors, tuning and the width search.

mod counts;
pub(crate) mod explore;
pub(crate) mod floor;
mod parallel;
pub(crate) mod sim;
mod statistics;
pub(crate) mod tune;

pub(crate) use counts::Counts;
pub(crate) use parallel::Pool;
pub(crate) use statistics::{Curve, Estimate};
