//! The choices that make up a layout.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Radix {
    Hex,
    Binary,
    Decimal,
}

/// Where a word has its first value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum WordOrder {
    LowFirst,
    HighFirst,
}

/// How a bench keeps frames in its files. Each frame begins a new word, and its last word is filled with zeros.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) struct Layout {
    pub radix: Radix,
    /// Inputs in a word, and sums too.
    pub values_per_word: u32,
    pub bits_per_word: u32,
    pub word_order: WordOrder,
    /// The least room that an input or a sum has in its word.
    pub field_bits: u32,
    pub sign_magnitude: bool,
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
            positive_is_1: false,
            sent_inputs: false,
            information_outputs: false,
        }
    }
}
