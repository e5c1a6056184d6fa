//! Error floors.
mod point;
pub(crate) use point::FloorPoint;
