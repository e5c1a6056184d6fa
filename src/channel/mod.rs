//! Links: what is sent of a codeword, over which medium, and the seeded frames that the receiver gets.

mod bins;
mod bit_map;
mod gaussian;
mod link;
mod media;
mod modulation;
mod operating_point;
mod random;
mod rate_match;
mod settings;
mod source;
mod transmission;

#[cfg(test)]
mod link_tests;
#[cfg(test)]
mod tests;

pub(crate) use bit_map::BitMap;
pub(crate) use gaussian::{normal_quantile, normal_tail};
pub(crate) use link::{Level, Link};
pub(crate) use modulation::{Demapper, Modulation};
pub(crate) use operating_point::{Measure, Noise, NoiseLevels, OperatingPoint};
pub(crate) use random::{Stream, coin};
pub(crate) use rate_match::layers_sent;
pub(crate) use settings::{BlockSettings, LinkSettings};
pub(crate) use source::{Apart, Frame, GROUP, Sample, Source, Values, lanes_of};
pub(crate) use transmission::Transmission;

use serde::{Deserialize, Serialize};

/// The channel that a design is tuned for and simulated on.
///
/// ```
/// # use dmbp::{Channel, Code, Design};
/// let design = Design::builder(&Code::load("array:7:3")?).channel(Channel::Bsc).build()?;
/// assert_eq!(design.channel(), Channel::Bsc);
/// # Ok::<(), dmbp::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Channel {
    /// Additive white Gaussian noise.
    Awgn,
    /// The binary symmetric channel that hard decisions on AWGN give.
    Bsc,
    /// AWGN after independent Rayleigh fading of each symbol, whose gain the receiver knows.
    Rayleigh,
    /// A flash cell of two levels with Gaussian noise, read at 1, 3 or 7 thresholds.
    Flash,
}

impl Channel {
    /// Whether the receiver sees only a few levels, so that a crossover probability describes the channel.
    pub(crate) fn is_hard(self) -> bool {
        matches!(self, Self::Bsc | Self::Flash)
    }
}

impl std::fmt::Display for Channel {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}
