//! The flags that describe the files of the user's own bench.

use crate::hw::{Layout, Radix, WordOrder};
use clap::builder::{PossibleValuesParser, TypedValueParser};

const RADIXES: &[(&str, Radix)] = &[("hex", Radix::Hex), ("binary", Radix::Binary), ("decimal", Radix::Decimal)];
const WORD_ORDERS: &[(&str, WordOrder)] = &[("low-first", WordOrder::LowFirst), ("high-first", WordOrder::HighFirst)];

#[derive(Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Your layout")]
pub(super) struct LayoutArgs {
    /// How numbers are written. With this or any flag below, `vectors` also writes inputs.txt [default: hex]
    #[arg(long, value_name = "NAME", value_parser = named(RADIXES))]
    radix: Option<Radix>,

    /// Inputs or sums in a word [default: 1]
    #[arg(long, value_name = "N")]
    values_per_word: Option<u32>,

    /// Decoded bits in a word [default: as many as values]
    #[arg(long, value_name = "N")]
    bits_per_word: Option<u32>,

    /// The end of a word that has its first value [default: low-first]
    #[arg(long, value_name = "NAME", value_parser = named(WORD_ORDERS))]
    word_order: Option<WordOrder>,

    /// Widen each input or sum to at least this many bits
    #[arg(long, value_name = "BITS")]
    field_bits: Option<u32>,

    /// Values are a sign and a magnitude, not two's complement
    #[arg(long)]
    sign_magnitude: bool,

    /// A positive value means bit 1
    #[arg(long)]
    positive_is_1: bool,

    /// The inputs leave out the punctured bits
    #[arg(long)]
    sent_inputs: bool,

    /// The bits and sums are those of the information bits alone
    #[arg(long)]
    information_outputs: bool,
}

fn named<T: Copy + Send + Sync>(names: &'static [(&str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names.iter().map(|entry| entry.0))
        .try_map(|name| names.iter().find(|entry| entry.0 == name).map(|entry| entry.1).ok_or("no such name"))
}

impl LayoutArgs {
    /// The layout that the flags describe, if any is given.
    pub fn layout(&self) -> Option<Layout> {
        let plain = Layout { bits_per_word: self.values_per_word.unwrap_or(1), ..Layout::default() };
        (*self != Self::default()).then(|| self.over(plain))
    }

    /// A layout with the changes that the flags ask for.
    pub fn over(&self, base: Layout) -> Layout {
        Layout {
            radix: self.radix.unwrap_or(base.radix),
            values_per_word: self.values_per_word.unwrap_or(base.values_per_word),
            bits_per_word: self.bits_per_word.unwrap_or(base.bits_per_word),
            word_order: self.word_order.unwrap_or(base.word_order),
            field_bits: self.field_bits.unwrap_or(base.field_bits),
            sign_magnitude: self.sign_magnitude || base.sign_magnitude,
            positive_is_1: self.positive_is_1 || base.positive_is_1,
            sent_inputs: self.sent_inputs || base.sent_inputs,
            information_outputs: self.information_outputs || base.information_outputs,
        }
    }
}
