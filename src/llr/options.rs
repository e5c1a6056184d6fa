//! What the user may say of an LLR file. docs/codes.md describes each format and option.

use super::layout::InputLayout;
use clap::{Args, ValueEnum};

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum LlrFormat {
    /// Decimal numbers: a frame on each line or in each column, or a value on each line.
    #[value(alias = "csv")]
    Text,
    /// Hard decisions, 0 or 1.
    Bits,
    /// Two's complement words as $readmemh reads them, each with one value or with several.
    Hex,
    /// The same as $readmemb reads them.
    Binary,
    /// Two's complement words of --llr-bits, printed as unsigned decimals.
    Unsigned,
    /// A NumPy array.
    Npy,
    /// A MATLAB file.
    Mat,
    /// Raw little-endian 32-bit floats.
    F32,
    /// Raw little-endian 64-bit floats.
    F64,
    /// Raw signed bytes.
    I8,
    /// Raw unsigned bytes, for --input-layout offset-binary or sign-magnitude.
    U8,
    /// Raw little-endian 16-bit integers.
    I16,
    /// Raw little-endian 32-bit integers.
    I32,
    /// Raw little-endian 64-bit integers.
    I64,
}

impl LlrFormat {
    /// The format that a file's extension stands for. The other formats are told by their contents.
    pub(super) fn of_extension(extension: &str) -> Option<Self> {
        match extension {
            "hex" => Some(Self::Hex),
            "f32" => Some(Self::F32),
            "f64" => Some(Self::F64),
            "i8" => Some(Self::I8),
            "u8" => Some(Self::U8),
            "i16" => Some(Self::I16),
            "i32" => Some(Self::I32),
            "i64" => Some(Self::I64),
            _ => None,
        }
    }
}

/// Which way the frames of a table or an array run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum FramesIn {
    Rows,
    Columns,
}

#[derive(Debug, Clone, Default, PartialEq, Args)]
#[command(next_help_heading = "LLR file")]
pub(crate) struct LlrOptions {
    /// [default: by the contents; hex and the raw formats by that extension]
    #[arg(long, value_name = "NAME")]
    pub format: Option<LlrFormat>,

    /// The values are decoder inputs already [default for words and for binary integers]
    #[arg(long, conflicts_with = "real")]
    pub quantized: bool,

    /// The values are real LLRs, to be multiplied by --llr-scale [default for text and floats]
    #[arg(long)]
    pub real: bool,

    /// A positive value means bit 1
    #[arg(long)]
    pub negate: bool,

    /// Frames hold only the bits that are sent [default with any known bits, or with --rate-match]
    #[arg(long)]
    pub sent_only: bool,

    /// Frames hold all N bits [default otherwise]; a line or an array's shape needs neither flag
    #[arg(long, conflicts_with = "sent_only")]
    pub all_bits: bool,

    /// Which way the frames run [default: the way that fits the code]
    #[arg(long, value_name = "WAY")]
    pub frames_in: Option<FramesIn>,

    /// The values in each hexadecimal or binary word, the first in the lowest bits [default: as many as fit]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1 << 21))]
    pub per_word: Option<u32>,

    /// How the file holds decoder inputs, joined by commas: sign-magnitude, offset-binary, positive-is-1, high-first,
    /// values-per-word=N, field-bits=B, sent-inputs
    #[arg(long, value_name = "WORDS", conflicts_with = "negate")]
    pub input_layout: Option<InputLayout>,

    /// The array to take from a file that holds several, or the heading of the column to take from a table
    #[arg(long, value_name = "NAME")]
    pub variable: Option<String>,
}
