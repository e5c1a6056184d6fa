//! The library's side of the commands, as `cli` is the terminal's. It has no logic of its own.

mod code;
mod design;
mod floor;
mod link;
mod simulation;
mod vectors;

pub use floor::{Floor, FloorEstimator};
pub use link::Frames;
pub use simulation::{ErrorRate, Simulation};
pub use vectors::{Vector, Vectors};
