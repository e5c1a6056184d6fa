//! Parity-check structure, constructions, file formats, rank and encoder.

mod array;
mod encoder;
mod graph;
mod load;
mod matrix;
mod stored;

pub(crate) use graph::Graph;
pub(crate) use load::LoadOptions;
pub(crate) use matrix::Circulant;
pub use matrix::Code;
pub(crate) use stored::StoredCode;
