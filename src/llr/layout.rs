//! How a file of decoder inputs holds its values, where that is not as ours do.

use crate::error::{Error, Result, ensure};
use std::str::FromStr;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct InputLayout {
    pub(super) coding: Coding,
    pub(super) positive_is_1: bool,
    pub(super) high_first: bool,
    /// With this, each frame begins a new word.
    pub(super) values_per_word: Option<u32>,
    pub(super) field_bits: Option<u32>,
    /// Whether frames have all bits but the punctured ones.
    pub(super) sent_inputs: bool,
}

/// What a field's bits stand for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Coding {
    #[default]
    TwosComplement,
    SignMagnitude,
    /// The unsigned number, less half of its range.
    OffsetBinary,
}

impl Coding {
    /// The value of a field, from its number as two's complement or as unsigned.
    pub fn value(self, number: f64, bits: u32) -> f64 {
        let half = 2f64.powi(bits.cast_signed() - 1);
        let unsigned = number.rem_euclid(2.0 * half);
        match self {
            // A single bit is a sign alone.
            Self::SignMagnitude if bits > 1 && unsigned >= half => half - unsigned,
            Self::OffsetBinary => unsigned - half,
            _ => number,
        }
    }
}

impl FromStr for InputLayout {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut layout = Self::default();
        for word in text.split(',').map(str::trim) {
            let count = |digits: &str, most: u32| {
                let count = digits.parse().ok().filter(|count| (1..=most).contains(count));
                count.ok_or_else(|| Error::new(format!("{word:?} needs a number from 1 to {most}")))
            };
            let is_first_coding = layout.coding == Coding::TwosComplement;
            match word.split_once('=').unwrap_or((word, "")) {
                ("sign-magnitude" | "offset-binary", _) => {
                    ensure!(
                        is_first_coding && !word.contains('='),
                        "give just one of sign-magnitude and offset-binary"
                    );
                    layout.coding = if word == "offset-binary" { Coding::OffsetBinary } else { Coding::SignMagnitude };
                }
                ("positive-is-1", "") => layout.positive_is_1 = true,
                ("high-first", "") => layout.high_first = true,
                ("sent-inputs", "") => layout.sent_inputs = true,
                ("values-per-word", digits) => layout.values_per_word = Some(count(digits, 1 << 20)?),
                ("field-bits", digits) => layout.field_bits = Some(count(digits, 32)?),
                _ => {
                    return Err(Error::new(format!(
                        "{word:?} is not one of sign-magnitude, offset-binary, positive-is-1, high-first, sent-inputs, \
                         values-per-word=N and field-bits=B"
                    )));
                }
            }
        }
        Ok(layout)
    }
}
