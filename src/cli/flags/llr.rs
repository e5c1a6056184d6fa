//! The flags that say how to read a file of LLRs.

use crate::llr::{FramesIn, LlrFormat, LlrOptions};

flags! {
    #[command(next_help_heading = "LLR file")]
    LlrOptionsFlags for LlrOptions {
        /// [default: by the contents; hex and the raw formats by that extension]
        #[arg(long, value_name = "NAME")]
        format: Option<LlrFormat>,

        /// The values are decoder inputs already [default for words and for binary integers]
        #[arg(long, conflicts_with = "real")]
        quantized: bool,

        /// The values are real LLRs, to be multiplied by --llr-scale [default for text and floats]
        #[arg(long)]
        real: bool,

        /// A positive value means bit 1
        #[arg(long)]
        negate: bool,

        /// Frames hold only the bits that are sent [default with any known bits, or with --rate-match]
        #[arg(long)]
        sent_only: bool,

        /// Frames hold all N bits [default otherwise]; a line or an array's shape needs neither flag
        #[arg(long, conflicts_with = "sent_only")]
        all_bits: bool,

        /// Which way the frames run [default: the way that fits the code]
        #[arg(long, value_name = "WAY")]
        frames_in: Option<FramesIn>,

        /// The values in each hexadecimal or binary word, the first in the lowest bits [default: as many as fit]
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1 << 21))]
        per_word: Option<u32>,

        /// The array to take from a file that holds several
        #[arg(long, value_name = "NAME")]
        variable: Option<String>,
    }
}

choices!(LlrFormat {
    Text = "text" | "csv": "Decimal numbers: a frame on each line or in each column, or a value on each line",
    Bits = "bits": "Hard decisions, 0 or 1",
    Hex = "hex": "Two's complement words as $readmemh reads them, each with one value or with several",
    Binary = "binary": "The same as $readmemb reads them",
    Unsigned = "unsigned": "Two's complement words of --llr-bits, printed as unsigned decimals",
    Npy = "npy": "A NumPy array",
    Mat = "mat": "A MATLAB file",
    F32 = "f32": "Raw little-endian 32-bit floats",
    F64 = "f64": "Raw little-endian 64-bit floats",
    I8 = "i8": "Raw signed bytes",
    I16 = "i16": "Raw little-endian 16-bit integers",
    I32 = "i32": "Raw little-endian 32-bit integers",
    I64 = "i64": "Raw little-endian 64-bit integers",
});

choices!(FramesIn {
    Rows = "rows",
    Columns = "columns",
});
