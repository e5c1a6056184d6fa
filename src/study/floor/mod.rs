//! Error floors far below the reach of plain simulation. docs/floors.md has the methods.

// What the code itself allows.
mod absorbing;
mod automorphisms;
mod beam;
mod bound;
mod catalog;
mod codewords;
mod completion;
mod exhaustive;
mod finds;
mod halves;
mod sent;
mod symmetry;

// The census of error patterns.
mod census;
mod patterns;

// Importance sampling.
mod escapes;
mod estimator;
mod ladder;
mod missed;
mod mixture;
mod noise;
mod sampling;
mod shares;
mod tally;
mod targets;
mod weigh;

mod endings;
mod point;
mod request;

#[cfg(test)]
mod tests;

pub(crate) use absorbing::{Class, SearchLimits, Sets};
pub(crate) use bound::Bound;
pub(crate) use census::{Census, CensusLimits, Weight};
pub(crate) use codewords::Codewords;
pub(crate) use endings::{Endings, LARGEST_SET};
pub(crate) use escapes::Escapes;
pub(crate) use estimator::{Doubt, Estimator};
pub(crate) use missed::Missed;
pub(crate) use point::{FloorPoint, FloorRun, Method};
pub(crate) use request::{Curve, Finding, FloorRequest};
pub(crate) use sampling::{Accuracy, Sampled, Sampler, judged};
pub(crate) use sent::SentCode;
