//! Run-time-width saturating arithmetic, rounding and shift-add constants.

mod rounding;
mod shift_add;
mod width;

pub use rounding::Rounding;
pub(crate) use shift_add::ShiftAdd;
pub(crate) use width::Width;
