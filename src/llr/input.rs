//! One open LLR file: its values checked, counted, and turned into real LLRs.

use super::Meaning;
use super::layout::Coding;
use super::recognize::{Expected, Recognized, recognize};
use super::tally::Tally;
use crate::arith::{InputTable, Quantizer};
use crate::error::{Error, Result};
use fearless_simd::{Level, dispatch};
use std::io::Read;
use std::path::PathBuf;

pub(super) struct Input {
    file: Recognized,
    pub path: PathBuf,
    pub expected: Expected,
    tally: Tally,
}

/// What turns a file's values into real LLRs.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scales {
    pub quantizer: Quantizer,
    /// The input for a hard bit, and about that of a usual one.
    pub hard_level: f64,
}

impl Input {
    pub fn new(source: Box<dyn Read>, path: PathBuf, expected: Expected) -> Result<Self> {
        Ok(Self { file: recognize(source, &path, &expected)?, path, expected, tally: Tally::default() })
    }

    /// An error about the place that was read last.
    pub fn blame(&self, cause: String) -> Error {
        self.file.reader.blame(cause)
    }

    pub fn meaning(&self) -> Meaning {
        self.file.meaning
    }

    /// The LLRs of the next frame as the file has it. Given its length, `unsent` tells its places, in ascending order,
    /// that stand for bits which were not sent.
    pub fn next<'a>(&mut self, scales: Scales, unsent: impl Fn(usize) -> &'a [u32]) -> Result<Option<Vec<f64>>> {
        // How the file was understood may be why it cannot be read.
        let explained = |error: Error, notes: &[String]| match notes {
            [] => error,
            _ => error.reworded(|text| format!("{text} ({})", notes.join("; "))),
        };
        let Some(mut values) = self.checked().map_err(|error| explained(error, &self.file.notes))? else {
            return Ok(None);
        };
        match scales.quantizer.table.filter(|_| self.meaning() == Meaning::Quantized) {
            Some(table) => self.look_up(&table, &mut values)?,
            None => self.recode(&mut values)?,
        }
        let (unsent, meaning) = (unsent(values.len()), self.meaning());
        self.tally.count(&values, unsent, meaning, scales.quantizer);
        let negates = self.expected.options.negate || self.expected.layout().positive_is_1;
        let (sign, step) = (if negates { -1.0 } else { 1.0 }, scales.quantizer.scale);
        match meaning {
            Meaning::Real if !negates => {}
            Meaning::Real => values.iter_mut().for_each(|value| *value = -*value),
            // The word 0 of a single bit is +1, which must be negated too.
            Meaning::Quantized if scales.quantizer.width.is_sign_only() => {
                values.iter_mut().for_each(|value| *value = if *value == 0.0 { 1.0 } else { *value } * sign / step);
            }
            Meaning::Quantized => values.iter_mut().for_each(|value| *value *= sign / step),
            Meaning::Bits => {
                values.iter_mut().for_each(|value| *value = sign * (1.0 - 2.0 * *value) * scales.hard_level / step);
                // A bit that was not sent has no hard decision.
                unsent.iter().for_each(|&place| values[place as usize] = 0.0);
            }
        }
        Ok(Some(values))
    }

    /// Gives the words of an input table their values.
    fn look_up(&self, table: &InputTable, words: &mut [f64]) -> Result<()> {
        let layout = self.expected.layout();
        if layout.coding != Coding::TwosComplement || layout.positive_is_1 {
            let cause =
                "`input-table` says what each word stands for, so `input-layout` can give no coding and no sign";
            return Err(Error::in_file(&self.path, cause));
        }
        for (number, word) in (1..).zip(words) {
            let blame =
                |error| self.file.reader.blame(format!("value {number} of frame {}: {error}", self.tally.frames()));
            *word = table.value(*word as i32).map_err(blame)?.into();
        }
        Ok(())
    }

    /// The readers take every field as two's complement. This gives those of another coding their values.
    fn recode(&self, values: &mut [f64]) -> Result<()> {
        let layout = self.expected.layout();
        if layout.coding == Coding::TwosComplement {
            return Ok(());
        }
        let bits = self.file.field_bits.or(layout.field_bits).unwrap_or(self.expected.bits);
        let is_field = |value: &f64| value.fract() == 0.0 && (0.0..2f64.powi(bits.cast_signed())).contains(value);
        if let Some((number, value)) =
            (1..).zip(&*values).find(|(_, value)| self.file.field_bits.is_none() && !is_field(value))
        {
            let cause = format!(
                "value {number} of frame {} is {value}, but `input-layout` needs unsigned numbers of {bits} bits",
                self.tally.frames()
            );
            return Err(self.file.reader.blame(cause));
        }
        values.iter_mut().for_each(|value| *value = layout.coding.value(*value, bits));
        Ok(())
    }

    fn checked(&mut self) -> Result<Option<Vec<f64>>> {
        let frame = self.tally.frames();
        let Some(values) = self.file.reader.frame()? else {
            return if frame == 0 { Err(Error::in_file(&self.path, "there is no frame in it")) } else { Ok(None) };
        };
        if dispatch!(Level::new(), _simd => are_plainly_valid(&values, self.meaning())) {
            return Ok(Some(values));
        }
        for (number, &value) in (1..).zip(&values) {
            let cause = match self.meaning() {
                _ if value.is_nan() => "is NaN".to_owned(),
                Meaning::Quantized if value.fract() != 0.0 => format!("is {value}, but quantized inputs are whole"),
                Meaning::Bits if value != 0.0 && value != 1.0 => {
                    format!("is {value}, but hard bits are 0 or 1; if the file holds LLRs, give `real` or `quantized`")
                }
                _ => continue,
            };
            return Err(self.file.reader.blame(format!("value {number} of frame {frame} {cause}")));
        }
        Ok(Some(values))
    }

    /// `scales` are those of a fixed-point decoder.
    pub fn notes(&self, scales: Option<Scales>) -> Vec<String> {
        let path = self.path.display();
        let warnings = self.tally.warnings(&self.file, &self.expected, scales);
        let notes = self.file.notes.iter().map(|note| format!("note: {path}: {note}"));
        notes.chain(warnings.iter().map(|warning| format!("warning: {path}: {warning}"))).collect()
    }
}

/// A test without branches, which spares most frames the search for their first bad value.
#[inline(always)]
fn are_plainly_valid(values: &[f64], meaning: Meaning) -> bool {
    match meaning {
        Meaning::Real => values.iter().fold(true, |valid, value| valid & !value.is_nan()),
        Meaning::Quantized => values.iter().fold(true, |valid, value| valid & (value.fract() == 0.0)),
        Meaning::Bits => false,
    }
}
