//! What the fixed-point core holds of a frame.

use super::datapath::Check;

/// How often saturation changed a value in one frame, at each place where it can.
///
/// ```
/// # let design = dmbp::Design::builder(&dmbp::Code::load("array:5:3")?).llr_bits(5).build()?;
/// let mut core = dmbp::Core::new(&design)?;
/// core.decode_quantized(&[99; 25])?;
/// assert_eq!(core.saturations().input, 25);
/// # Ok::<(), dmbp::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Saturations {
    /// Inputs beyond the input width's symmetric range, such as its most negative code.
    pub input: u64,
    /// Inputs that did not fit their first sum, counted by bit, or their first message, counted by edge.
    pub load: u64,
    /// Updates of a message.
    pub message: u64,
    /// Updates of a sum.
    pub sum: u64,
}

/// The decoder's memories. `P` is the circulant size.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct State {
    /// The sum of each bit.
    pub s: Vec<i16>,
    /// The message of each edge, at `circulant * P + lane`. That of a missing edge stays 0.
    pub q: Vec<i16>,
    /// Each check, at `layer * P + lane`.
    pub checks: Vec<Check>,
}
