//! The choices that make up a layout.

use crate::error::Result;
use crate::files::keys;
use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Radix {
    Hex,
    Binary,
    Decimal,
}

/// Where a word has its first value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum WordOrder {
    LowFirst,
    HighFirst,
}

/// How a bench keeps frames in its files. Each frame begins a new word, and its last word is filled with zeros.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
pub(crate) struct Layout {
    pub radix: Radix,
    /// Inputs in a word, and sums too.
    pub values_per_word: u32,
    pub bits_per_word: u32,
    pub word_order: WordOrder,
    /// The least room that an input or a sum has in its word.
    pub field_bits: u32,
    pub sign_magnitude: bool,
    /// Whether the inputs are a sign and a magnitude, whatever the other values are.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub sign_magnitude_inputs: bool,
    pub positive_is_1: bool,
    /// Whether the inputs leave out the punctured bits.
    pub sent_inputs: bool,
    /// Whether the bits and the sums are those of the information bits alone.
    pub information_outputs: bool,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            radix: Radix::Hex,
            values_per_word: 1,
            bits_per_word: 1,
            word_order: WordOrder::LowFirst,
            field_bits: 1,
            sign_magnitude: false,
            sign_magnitude_inputs: false,
            positive_is_1: false,
            sent_inputs: false,
            information_outputs: false,
        }
    }
}

impl Layout {
    /// The settings in which it differs from `other`, as flags.
    pub fn flags_beside(&self, other: &Self) -> Vec<String> {
        let (own, others) = (keys::given(self), keys::given(other));
        let flag = |(key, value): (&String, &serde_json::Value)| match value.to_string().trim_matches('"') {
            "true" => format!("--{key}"),
            value => format!("--{key} {value}"),
        };
        let changed = own.iter().filter(|(key, value)| others.get(*key) != Some(value)).map(flag);
        changed.chain(others.keys().filter(|key| !own.contains_key(*key)).map(|key| format!("no --{key}"))).collect()
    }

    /// The flags of `vectors` that give it.
    pub fn flags(&self) -> Vec<String> {
        let mut flags = self.flags_beside(&Self { bits_per_word: self.values_per_word, ..Self::default() });
        if flags.is_empty() {
            flags.push("--radix hex".to_owned());
        }
        flags
    }
}

/// What the user says of a layout.
#[derive(Debug, Clone, Default, PartialEq, Args, Serialize)]
#[serde(rename_all = "kebab-case")]
#[command(next_help_heading = "Your layout")]
pub(crate) struct LayoutRequest {
    /// How numbers are written. With this or any flag below, `vectors` also writes inputs.txt [default: hex]
    #[arg(long, value_name = "NAME")]
    pub radix: Option<Radix>,

    /// Inputs or sums in a word [default: 1]
    #[arg(long, value_name = "N")]
    pub values_per_word: Option<u32>,

    /// Decoded bits in a word [default: as many as values]
    #[arg(long, value_name = "N")]
    pub bits_per_word: Option<u32>,

    /// The end of a word that has its first value [default: low-first]
    #[arg(long, value_name = "NAME")]
    pub word_order: Option<WordOrder>,

    /// Widen each input or sum to at least this many bits
    #[arg(long, value_name = "BITS")]
    pub field_bits: Option<u32>,

    /// Values are a sign and a magnitude, not two's complement
    #[arg(long)]
    pub sign_magnitude: bool,

    /// Only the inputs are a sign and a magnitude
    #[arg(long, conflicts_with = "sign_magnitude")]
    pub sign_magnitude_inputs: bool,

    /// A positive value means bit 1
    #[arg(long)]
    pub positive_is_1: bool,

    /// The inputs leave out the punctured bits
    #[arg(long)]
    pub sent_inputs: bool,

    /// The bits and sums are those of the information bits alone
    #[arg(long)]
    pub information_outputs: bool,
}

impl LayoutRequest {
    /// A stored layout with the changes that are asked for. There is none if neither says anything.
    pub fn over(&self, stored: Option<Layout>) -> Result<Option<Layout>> {
        let plain = Layout { bits_per_word: self.values_per_word.unwrap_or(1), ..Layout::default() };
        let base = stored.or((*self != Self::default()).then_some(plain));
        base.map(|base| keys::over(self, &base)).transpose()
    }
}
