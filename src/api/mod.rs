//! What the library exports of the commands. Like `cli`, it fills in their requests and presents their results.

mod code;
mod design;
mod floor;
mod link;
mod search;
mod simulation;
mod vectors;

pub use floor::{Floor, FloorEstimator};
pub use link::Frames;
pub use search::{Explored, Tuned};
pub use simulation::{ErrorRate, Simulation};
pub use vectors::{Vector, Vectors};
