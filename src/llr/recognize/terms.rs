//! What is expected of an LLR file, and what is found out about it.

use crate::error::{Error, Result};
use crate::llr::layout::InputLayout;
use crate::llr::options::{LlrFormat, LlrOptions};
use crate::llr::{Lengths, Meaning, Reader};
use std::path::Path;

/// What the design and the user expect of a file.
pub(in crate::llr) struct Expected {
    pub lengths: Lengths,
    /// The input width, and the values in a word of a vector set.
    pub bits: u32,
    pub lanes: usize,
    pub options: LlrOptions,
}

impl Expected {
    pub fn layout(&self) -> InputLayout {
        self.options.input_layout.unwrap_or_default()
    }

    /// What the values mean: as the user says, or else as is `usual` for their format.
    pub(super) fn meaning(&self, usual: Meaning) -> Meaning {
        match self.options {
            LlrOptions { format: Some(LlrFormat::Bits), .. } => Meaning::Bits,
            LlrOptions { quantized: true, .. } => Meaning::Quantized,
            LlrOptions { real: true, .. } => Meaning::Real,
            LlrOptions { input_layout: Some(_), .. } => Meaning::Quantized,
            _ => usual,
        }
    }

    /// What binary numbers mean, from their type and from the first of them.
    pub(super) fn meaning_of_numbers(&self, integer: bool, first: impl Iterator<Item = f64>) -> Meaning {
        let by_type = if integer { Meaning::Quantized } else { Meaning::Real };
        self.meaning(if are_hard_bits(first) { Meaning::Bits } else { by_type })
    }
}

/// Zeros and ones, and both of them.
pub(super) fn are_hard_bits(values: impl Iterator<Item = f64>) -> bool {
    let mut has_zero = false;
    let mut has_one = false;
    for value in values {
        if value == 0.0 {
            has_zero = true;
        } else if value == 1.0 {
            has_one = true;
        } else {
            return false;
        }
    }
    has_zero && has_one
}

/// What only the size of the whole file can settle.
#[derive(Debug, Clone, Copy)]
pub(in crate::llr) enum Doubt {
    None,
    /// Nothing in the file shows where a frame ends.
    Length,
    /// Its `rows` or its `columns` are taken for frames, and the others might fit too.
    Direction(&'static str),
}

pub(in crate::llr) struct Recognized {
    pub reader: Box<dyn Reader>,
    pub meaning: Meaning,
    pub doubt: Doubt,
    /// Whether the values are two's complement words whose width the design gives.
    pub in_words: bool,
    /// The bits of a value, if the file has words or raw integers.
    pub field_bits: Option<u32>,
    /// How the file is understood, where it does not say so itself.
    pub notes: Vec<String>,
}

impl Recognized {
    pub(super) fn new(reader: impl Reader + 'static, meaning: Meaning, doubt: Doubt) -> Self {
        Self { reader: Box::new(reader), meaning, doubt, in_words: false, field_bits: None, notes: Vec::new() }
    }
}

pub(super) fn refuse_variable(path: &Path, expected: &Expected) -> Result<()> {
    match expected.options.variable {
        Some(_) => Err(Error::in_file(path, "it holds no arrays with names; leave out `variable`")),
        None => Ok(()),
    }
}
