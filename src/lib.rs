//! A bit-accurate model of a layered, fixed-point difference-map belief propagation (DMBP) LDPC decoder.
//!
//! DMBP is from Yedidia, Wang and Draper, "Divide & Concur and Difference-Map BP Decoders for LDPC codes"
//! (arXiv:1001.1730). This library is the model, for a Rust bench or tool. Golden vectors, RTL, cosimulation and
//! error-rate studies are the work of the `dmbp` command, which the README describes.
//!
//! A [`Code`] and some settings make a [`Design`]. Its [`Core`] computes exactly what the hardware does, on integers.
//! [`Design::decoder`] gives any of the algorithms, floating-point ones included, behind the [`Decoder`] trait. A
//! positive input means bit 0.
//!
//! ```
//! use dmbp::{Code, Core, Decoder, Design};
//!
//! let code = Code::load("array:47:4")?;
//! let design = Design::builder(&code).llr_bits(6).msg_bits(6).sum_bits(8).z(7.0 / 16.0).build()?;
//!
//! // Send a codeword, and receive two of its bits wrongly.
//! let information: Vec<bool> = (0..code.k()).map(|i| i % 3 == 0).collect();
//! let sent = code.encode(&information)?;
//! let mut llr: Vec<f64> = sent.iter().map(|&bit| if bit { -6.0 } else { 6.0 }).collect();
//! llr[7] *= -0.5;
//! llr[1000] *= -0.5;
//!
//! let mut core = Core::new(&design)?;
//! let input: Vec<i16> = llr.iter().map(|&l| design.quantize(l)).collect();
//! let outcome = core.decode_quantized(&input)?;
//! assert!(outcome.success);
//! assert_eq!(core.bits(), sent);
//! println!("{} iterations, first sum {}, {:?}", outcome.iterations, core.sums()[0], core.saturations());
//!
//! // The same frame through a floating-point yardstick.
//! let mut reference = Design::builder(&code).decoder("sum-product").build()?.decoder();
//! assert!(reference.decode(&llr, 1)?.success);
//! # Ok::<(), dmbp::Error>(())
//! ```

// A module uses only those above it.

mod error;

mod compute;
mod files;

mod arith;
mod code;

mod channel;

mod design;

mod llr;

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
pub use compute::{Compute, Progress};
pub use decode::{Core, Decoder, Outcome, Saturations};
pub use design::{Design, DesignBuilder};
pub use error::{Error, ErrorKind, Result};
