//! What the user may say of an LLR file. docs/codes.md describes each format and option.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LlrFormat {
    Text,
    Bits,
    Hex,
    Binary,
    Unsigned,
    Npy,
    Mat,
    F32,
    F64,
    I8,
    I16,
    I32,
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
            "i16" => Some(Self::I16),
            "i32" => Some(Self::I32),
            "i64" => Some(Self::I64),
            _ => None,
        }
    }
}

/// Which way the frames of a table or an array run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FramesIn {
    Rows,
    Columns,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct LlrOptions {
    pub format: Option<LlrFormat>,
    pub quantized: bool,
    pub real: bool,
    pub negate: bool,
    pub sent_only: bool,
    pub all_bits: bool,
    pub frames_in: Option<FramesIn>,
    pub per_word: Option<u32>,
    pub variable: Option<String>,
}
