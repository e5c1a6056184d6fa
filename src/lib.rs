//! From a parity-check matrix to a verified LDPC decoder.

mod error;
mod files;

mod arith;
mod code;

mod channel;

mod design;

mod decode;

mod hw;

mod study;

mod report;

mod c_api;
mod cli;

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
#[cfg(test)]
mod testing;

pub use arith::Rounding;
pub use channel::Channel;
#[doc(hidden)]
pub use cli::main as command_line;
pub use code::Code;
pub use decode::{Core, Decoder, Outcome, Saturations};
pub use design::{Design, DesignBuilder};
pub use error::{Error, Result};
