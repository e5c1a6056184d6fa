//! Run-time-width saturating arithmetic, rounding, shift-add constants and the quantizer.

mod quantizer;
mod rounding;
mod shift_add;
mod width;

pub(crate) use quantizer::Quantizer;
pub use rounding::Rounding;
pub(crate) use shift_add::ShiftAdd;
pub(crate) use width::Width;
