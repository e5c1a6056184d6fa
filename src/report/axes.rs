//! What a plot of error rates may have on its axes.

/// How noisy the link is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum XAxis {
    #[default]
    Ebn0,
    Esn0,
    Sigma,
    Crossover,
    #[value(alias = "rber")]
    RawBer,
    Rate,
}

/// How often decoding fails.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum YAxis {
    #[default]
    Wer,
    Ber,
    InformationBer,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Axes {
    pub x: XAxis,
    pub y: YAxis,
}

impl XAxis {
    /// Its field in a result.
    pub(super) fn field(self) -> &'static str {
        match self {
            Self::Ebn0 => "ebn0_db",
            Self::Esn0 => "esn0_db",
            Self::Sigma => "sigma",
            Self::Crossover => "crossover",
            Self::RawBer => "raw_ber",
            Self::Rate => "rate",
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Ebn0 => "Eb/N0 (dB)",
            Self::Esn0 => "Es/N0 (dB)",
            Self::Sigma => "sigma of the noise",
            Self::Crossover => "crossover probability",
            Self::RawBer => "raw bit error rate",
            Self::Rate => "rate",
        }
    }

    pub(super) fn is_probability(self) -> bool {
        matches!(self, Self::Crossover | Self::RawBer)
    }
}

impl YAxis {
    /// Its field in a result.
    pub(super) fn field(self) -> &'static str {
        match self {
            Self::Wer => "wer",
            Self::Ber => "ber",
            Self::InformationBer => "information_ber",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Wer => "Word error rate",
            Self::Ber => "Bit error rate",
            Self::InformationBer => "Bit error rate of the information",
        }
    }
}
