//! How many values the words of a memory file hold.

use super::{Doubt, Expected, Recognized};
use crate::error::{Error, Result};
use crate::files::{Lines, excerpt};
use crate::llr::Meaning;
use crate::llr::replay::Replay;
use crate::llr::words::{Fields, Form, MemoryFile, Words};
use std::path::Path;

/// The most digits that are looked at.
const SAMPLE_DIGITS: usize = 1 << 22;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Radix {
    Binary,
    Hex,
    Decimal,
    Unsigned,
}

pub(super) fn recognize(
    source: Replay,
    path: &Path,
    (radix, is_coe): (Radix, bool),
    expected: &Expected,
) -> Result<Recognized> {
    let mut notes = Vec::new();
    let (layout, length) = (expected.layout(), expected.lengths.usual);
    let mut padding = layout.values_per_word.map_or(0, |count| length.next_multiple_of(count as usize) - length);
    let form = match radix {
        Radix::Decimal => Form::Decimal,
        Radix::Unsigned => Form::Unsigned(layout.field_bits.unwrap_or(expected.bits)),
        Radix::Binary | Radix::Hex => {
            let mut words = Words::new(Lines::bounded(source.look(), path)?, is_coe);
            let mut sample = Vec::new();
            let mut digits = 0;
            let mut first_line = 1;
            while digits < SAMPLE_DIGITS.min(64 * expected.lengths.usual)
                && let Some(word) = words.next()?
            {
                if sample.is_empty() {
                    first_line = words.lines.number;
                }
                digits += word.len().max(1);
                sample.push(word);
            }
            let digit_bits = if radix == Radix::Hex { 4 } else { 1 };
            let fields = fields(&sample, digit_bits, expected).map_err(|e| Error::at_line(path, first_line, e))?;
            if layout.values_per_word.is_none() && is_padded(&sample, fields, length) {
                padding = length.next_multiple_of(fields.count) - length;
            }
            let is_told = expected.options.per_word.or(layout.values_per_word).is_some();
            if fields.count > 1 && fields.count != expected.lanes && !is_told {
                let Fields { count, bits, .. } = fields;
                let end = if layout.high_first { "highest" } else { "lowest" };
                notes.push(format!("each word is read as {count} values of {bits} bits, the first in the {end} bits"));
            }
            Form::Fields(fields)
        }
    };
    let reader =
        MemoryFile::new(Words::new(Lines::new(source.finish(), path)?, is_coe), form, expected.lengths, padding);
    let usual = if radix == Radix::Decimal { Meaning::Real } else { Meaning::Quantized };
    let meaning = expected.meaning(usual);
    let doubt = if layout.values_per_word.is_some() && padding > 0 { Doubt::None } else { Doubt::Length };
    let (in_words, field_bits) = (radix != Radix::Decimal, form.field_bits());
    Ok(Recognized { notes, in_words, field_bits, ..Recognized::new(reader, meaning, doubt) })
}

fn fields(sample: &[String], digit_bits: u32, expected: &Expected) -> Result<Fields> {
    let layout = expected.layout();
    let bits = layout.field_bits.unwrap_or(expected.bits);
    let length = expected.lengths.usual;
    let of = |count: usize, bits: u32| Fields { digit_bits, count, bits, high_first: layout.high_first };
    let digits_of = |count: usize, bits: u32| (count * bits as usize).div_ceil(digit_bits as usize);
    let digits = sample.first().map_or(0, String::len);
    let word_bits = digits * digit_bits as usize;
    let is_even = sample.iter().all(|word| word.len() == digits);
    let all_fit = |fields: Fields| sample.iter().all(|word| fields.values(word).is_ok());
    if let Some(count) = expected.options.per_word.or(layout.values_per_word) {
        return Ok(of(count as usize, bits));
    } else if expected.lanes > 1 && digits == digits_of(expected.lanes, bits) {
        return Ok(of(expected.lanes, bits));
    } else if digit_bits == 1 && is_even && (2..2 * bits as usize).contains(&digits) {
        // Binary digits show the width of a value exactly.
        return Ok(of(1, digits as u32));
    } else if !is_even || word_bits < 2 * bits as usize || all_fit(of(1, bits)) {
        return Ok(of(1, bits));
    }

    // The values must fill the word, or come to a frame in a whole number of words.
    let most = word_bits / bits as usize;
    let divides = |count: usize| length.is_multiple_of(count) || count.is_multiple_of(length);
    let count = (most - 1..=most)
        .rev()
        .filter(|&count| count > 1 && digits_of(count, bits) == digits)
        .find(|&count| (divides(count) || count * bits as usize == word_bits) && all_fit(of(count, bits)));
    let whole_frame = (1..=16).find(|&other| digits_of(length, other) == digits && digits > 8);
    let word = excerpt(&sample[0]);
    match (count, whole_frame) {
        (Some(count), Some(other)) if !divides(count) => Err(Error::new(format!(
            "{word} could be a frame of {other}-bit values, or {count} of {bits} bits; give `llr-bits` {other}, or \
             `per-word` {count}"
        ))),
        (Some(count), _) if !is_one_wide_value(sample, of(count, bits)) => Ok(of(count, bits)),
        (None, Some(other)) => {
            Err(Error::new(format!("{word} looks like a frame of {other}-bit values; give `llr-bits` {other}")))
        }
        _ => Err(Error::new(format!(
            "{word} is not a word of {bits} bits, and does not look like several of them; check `llr-bits`, or give \
             `per-word` N"
        ))),
    }
}

/// The top field of a word that is really one wider value holds little but its sign.
fn is_one_wide_value(sample: &[String], fields: Fields) -> bool {
    let mut lowest = 0.0;
    let mut highest = 0.0;
    for values in sample.iter().filter_map(|word| fields.values(word).ok()) {
        lowest += values[0].abs();
        highest += values[fields.count - 1].abs();
    }
    sample.len() >= 8 && fields.count <= 4 && 3.0 * highest < lowest
}

/// Whether every frame of the sample would end with zeros that fill its last word.
fn is_padded(sample: &[String], fields: Fields, length: usize) -> bool {
    let words = length.div_ceil(fields.count);
    let used = length % fields.count;
    let is_filled = |frame: &[String]| {
        fields.values(&frame[words - 1]).is_ok_and(|values| values[used..].iter().all(|&value| value == 0.0))
    };
    used > 0 && sample.len() >= words && sample.chunks_exact(words).all(is_filled)
}
