//! The decoder's input: its width or its table, and the words in which users give and get it.

use super::{Design, Settings};
use crate::arith::{InputTable, Width};
use crate::channel::BitMap;
use crate::code::Code;
use crate::error::{Result, ensure};

/// The width of an input's value, and the table if there is one.
pub(super) fn resolve(
    given: &Settings,
    usual_bits: u32,
    code: &Code,
    map: &BitMap,
) -> Result<(Width, Option<InputTable>)> {
    let table = given.input_table.as_deref().map(InputTable::new).transpose()?;
    let (shift, name) = (given.input_shift.unwrap_or(0), code.name());
    let width =
        table.map_or_else(|| Width::of_input(given.llr_bits.unwrap_or(usual_bits)), |table| table.value_width())?;
    let (bits, most) = (width.bits(), Width::MAX_BITS - width.bits().max(2));
    if let Some(table) = &table {
        let (count, word_bits) = (table.values().len(), table.word_bits());
        let llr_bits = given.llr_bits.unwrap_or(word_bits);
        ensure!(
            llr_bits == word_bits,
            "`llr-bits` {llr_bits} clashes with `input-table`, whose {count} values need `llr-bits` {word_bits}"
        );
        ensure!(shift <= most, "input-shift is {shift}, but with this `input-table` it must be at most {most}");
        ensure!(
            table.has_zero() || map.unsent().is_empty(),
            "`input-table` has no value 0 for the punctured bits of {name}"
        );
    }
    ensure!(shift <= most, "input-shift is {shift}, but with llr-bits {bits} it must be at most {most}");
    ensure!(
        !width.is_sign_only() || map.unsent().is_empty(),
        "llr-bits is 1, which has no value 0 for the punctured bits of {name}; give llr-bits 2"
    );
    Ok((width, table))
}

impl Design {
    /// The width of an input at a port or in a file.
    pub(crate) fn word_bits(&self) -> u32 {
        self.input_table.map_or(self.llr.bits(), |table| table.word_bits())
    }

    /// The numbers whose low bits a port or a file holds for these inputs.
    pub(crate) fn port_words(&self, inputs: &[i16]) -> Vec<i16> {
        match self.input_table {
            Some(_) => self.words_of(inputs.to_vec()),
            None => inputs.iter().map(|&value| self.llr.word(value)).collect(),
        }
    }

    /// Inputs as the libraries give them: a table's words, or else their values.
    pub(crate) fn words_of(&self, mut inputs: Vec<i16>) -> Vec<i16> {
        if let Some(table) = &self.input_table {
            inputs.iter_mut().enumerate().for_each(|(bit, input)| *input = table.word(*input, bit));
        }
        inputs
    }

    /// The value of an input that a user has given. Refuses one that does not fit its word.
    pub(crate) fn value_of(&self, input: i32) -> Result<i16> {
        if let Some(table) = &self.input_table {
            return table.value(input);
        }
        let (bits, max) = (self.llr.bits(), self.llr.max());
        ensure!((-(1 << (bits - 1))..=max).contains(&input), "the input {input} does not fit {bits} bits");
        Ok(input as i16)
    }
}
