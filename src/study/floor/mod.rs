//! Error floors far below the reach of plain simulation.

mod absorbing;
mod census;
mod patterns;
mod point;
mod sampling;
mod shifted;

#[cfg(test)]
mod tests;

pub(crate) use absorbing::{Class, SearchLimits, Sets};
pub(crate) use census::{Census, CensusLimits, Weight};
pub(crate) use point::{FloorPoint, Method, past_waterfall};
pub(crate) use sampling::{Sampled, Sampler, is_trusted};
