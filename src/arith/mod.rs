//! Run-time-width saturating arithmetic, rounding, shift-add constants, the phi tables and the quantizer.

mod input_table;
mod phi;
mod quantizer;
mod rounding;
mod shift_add;
mod width;

pub(crate) use input_table::InputTable;
pub(crate) use phi::Phi;
pub(crate) use quantizer::Quantizer;
pub use rounding::Rounding;
pub(crate) use shift_add::ShiftAdd;
pub(crate) use width::Width;
