//! Parity-check structure, constructions, file formats, rank and encoder.

mod address_table;
mod blocks;
mod builtin;
mod circulant;
#[cfg(feature = "standard-codes")]
mod dvb;
mod encoder;
mod form;
mod formats;
mod girth;
mod graph;
mod grid;
mod layout;
mod limits;
mod load;
mod matrix;
mod nr;
#[cfg(feature = "standard-codes")]
mod standard;
mod stored;
mod triangle;
mod wifi;

#[cfg(test)]
mod tests;

pub(crate) use blocks::{Blocks, Gap};
pub(crate) use builtin::{C2_AS_SENT, FAMILIES};
pub(crate) use circulant::Circulant;
pub(crate) use formats::{write_alist, write_qc};
pub(crate) use girth::girth;
pub(crate) use graph::Graph;
pub(crate) use grid::Grid;
pub(crate) use load::{LoadOptions, bit_list};
pub use matrix::Code;
pub(crate) use nr::NrShape;
pub(crate) use stored::StoredCode;
