//! Bit-accurate models of layered, fixed-point LDPC decoders: min-sum, difference-map belief propagation (DMBP;
//! Yedidia, Wang and Draper, arXiv:1001.1730), and rescue, which has DMBP's low error floor in min-sum's memory.
//!
//! | to | use |
//! |---|---|
//! | get a code by name, from a file or from a matrix | [`Code`] |
//! | choose a decoder and its widths | [`Design::builder`], [`Design::load`] |
//! | have them chosen by simulation | [`DesignBuilder::tune`], [`DesignBuilder::explore`] |
//! | decode one frame, and see every layer | [`Core`]; [`Design::decoder`] for any algorithm |
//! | decode many frames fast | [`Batch`] |
//! | measure error rates, and estimate floors | [`Simulation`], [`FloorEstimator`] |
//! | choose threads, follow progress and cancel | [`Compute`] |
//! | write golden vectors and RTL | [`Vectors`], [`Design::write_rtl`] |
//!
//! A positive input means bit 0. Cosimulation and synthesis are the work of the `dmbp` command.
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

mod system;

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

mod api;
mod c_api;
mod cli;

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
#[cfg(test)]
mod testing;

pub use api::{ErrorRate, Explored, Floor, FloorEstimator, Frames, Simulation, Tuned, Vector, Vectors};
pub use arith::Rounding;
pub use channel::Channel;
#[doc(hidden)]
pub use cli::{main as command_line, run as command_line_of};
pub use code::Code;
pub use compute::{Compute, Progress};
pub use decode::{Batch, Core, Decoded, Decoder, LayerState, Limits, Outcome, Saturations};
pub use design::{Design, DesignBuilder};
pub use error::{Error, ErrorKind, Result};
