//! The ways to state how noisy a link is.

use super::media::FlashRead;
use super::{Channel, Link, normal_quantile};
use crate::error::{Result, ensure};
use crate::files::Sweep;
use serde::{Deserialize, Serialize};

/// What a number that gives the noise level is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    /// The energy of an information bit over the noise density, in dB.
    Ebn0,
    /// The same for the energy of a whole symbol.
    Esn0,
    Crossover,
}

/// A noise level as the user gives it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Noise {
    pub measure: Measure,
    pub value: f64,
}

#[derive(Debug, Clone, Default, clap::Args)]
#[group(multiple = false)]
pub(crate) struct NoiseLevels {
    /// Eb/N0 in dB: a value, START:STEP:END, or a list of them with commas
    #[arg(long, value_name = "DB", allow_hyphen_values = true)]
    pub ebn0: Option<Sweep>,

    /// Es/N0 in dB, in place of --ebn0; Es is the energy of a whole symbol
    #[arg(long, value_name = "DB", allow_hyphen_values = true)]
    pub esn0: Option<Sweep>,

    /// The crossover probability of the BSC or the raw bit error rate of flash, in place of --ebn0
    #[arg(long, visible_alias = "rber", value_name = "P", allow_hyphen_values = true)]
    pub crossover: Option<Sweep>,
}

impl NoiseLevels {
    pub fn of_ebn0(ebn0_db: &[f64]) -> Self {
        Self { ebn0: Some(Sweep(ebn0_db.to_vec())), ..Self::default() }
    }

    /// The points as they were given. There are none if nothing was.
    pub fn given(&self) -> Vec<Noise> {
        let flags = [(Measure::Ebn0, &self.ebn0), (Measure::Esn0, &self.esn0), (Measure::Crossover, &self.crossover)];
        let values = |(measure, sweep): (Measure, &Option<Sweep>)| {
            sweep.iter().flat_map(|sweep| &sweep.0).map(|&value| Noise { measure, value }).collect::<Vec<_>>()
        };
        flags.into_iter().flat_map(values).collect()
    }
}

impl Noise {
    pub fn ebn0(value: f64) -> Self {
        Self { measure: Measure::Ebn0, value }
    }
}

impl Measure {
    /// For a column of a table.
    pub fn heading(self) -> &'static str {
        match self {
            Self::Ebn0 => "Eb/N0",
            Self::Esn0 => "Es/N0",
            Self::Crossover => "RBER",
        }
    }
}

impl std::fmt::Display for Noise {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.measure {
            Measure::Ebn0 => write!(f, "{} dB", self.value),
            Measure::Esn0 => write!(f, "Es/N0 {} dB", self.value),
            Measure::Crossover => write!(f, "RBER {}", self.value),
        }
    }
}

/// What a result states of its link, beside Eb/N0.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct OperatingPoint {
    pub esn0_db: f64,
    /// The standard deviation of the noise on each axis, where a symbol's mean energy is 1.
    pub sigma: f64,
    /// On the BSC and in flash, the same as `raw_ber`.
    pub crossover: Option<f64>,
    /// The bit error rate before decoding.
    pub raw_ber: f64,
    /// Information bits for each bit that is sent.
    pub rate: f64,
    /// The thresholds and levels of a flash read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub read: Option<FlashRead>,
}

/// Nine digits, so that a figure which went to Eb/N0 and back is the one that the user gave.
fn tidy(value: f64) -> f64 {
    format!("{value:.8e}").parse().unwrap_or(value)
}

impl Link {
    /// Es/N0 less Eb/N0, in dB.
    fn symbol_gain_db(&self) -> f64 {
        10.0 * libm::log10(self.map.rate() * self.modulation().bits() as f64)
    }

    pub fn operating_point(&self) -> OperatingPoint {
        let variance = self.sigma * self.sigma / self.modulation().axes() as f64;
        let raw_ber = tidy(self.crossover());
        OperatingPoint {
            // Adding 0 turns -0 into 0.
            esn0_db: (-1e10 * libm::log10(2.0 * variance)).round() / 1e9 + 0.0,
            sigma: tidy(variance.sqrt()),
            crossover: self.channel.is_hard().then_some(raw_ber),
            raw_ber,
            rate: self.map.rate(),
            read: (self.channel == Channel::Flash).then(|| FlashRead::new(self)),
        }
    }

    /// The Eb/N0 in dB at which a link like this one has that noise.
    pub fn ebn0_at(&self, Noise { measure, value }: Noise) -> Result<f64> {
        let esn0_db = match measure {
            Measure::Ebn0 => return Ok(value),
            Measure::Esn0 => value,
            Measure::Crossover => {
                let channel = self.channel;
                ensure!(
                    channel.is_hard(),
                    "`crossover` clashes with `channel` {channel}, whose values are soft; give `channel` bsc or flash"
                );
                ensure!(value > 0.0 && value < 0.5, "crossover is {value}, but must be above 0 and below 0.5");
                10.0 * libm::log10(normal_quantile(value).powi(2) / 2.0)
            }
        };
        // Rounded as a list of values is, so that it can be given again as --ebn0.
        Ok(((esn0_db - self.symbol_gain_db()) * 1e12).round() / 1e12)
    }

    /// The dB that this link needs beyond BPSK on AWGN to make as few raw errors, judged at its own noise level.
    pub fn loss_to_bpsk_db(&self) -> f64 {
        let axis_bits = self.modulation().axis_bits() as f64;
        let target = super::normal_tail(1.0 / (self.sigma * axis_bits.sqrt()));
        let mut link = self.clone();
        let mut low = 0.0;
        let mut high = 30.0;
        for _ in 0..20 {
            let middle = (low + high) / 2.0;
            link.sigma = self.sigma * libm::exp10(-middle / 20.0);
            if link.crossover() > target { low = middle } else { high = middle }
        }
        low
    }
}
