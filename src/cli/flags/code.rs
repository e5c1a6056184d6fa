//! The flags that say how to read a code.

use crate::code::{CodeFormat, FileOptions, LoadOptions};

flags! {
    LoadOptionsFlags for LoadOptions {
        /// Circulant size, for a base matrix whose file lacks it [default: the largest that the matrix has]
        #[arg(long, value_name = "N")]
        circulant: Option<usize>,

        /// Rotate circulants the other way: check k holds bit k - shift, not k + shift
        #[arg(long)]
        reverse_shifts: bool,

        /// Bits that are not sent, counted from 0, such as 0-47,100; or none [default: the code's own]
        #[arg(long, value_name = "BITS")]
        puncture: Option<String>,

        /// The matrix has more checks than bits; otherwise an alist's larger size is taken as its bits
        #[arg(long)]
        more_checks: bool,

        #[command(flatten)]
        file: FileOptions,
    }
}

flags! {
    FileOptionsFlags for FileOptions {
        /// The matrix to take from a file that holds several
        #[arg(long, value_name = "NAME", help_heading = "Code file")]
        matrix: Option<String>,

        /// base, hex, lists or coordinates [default: what the file looks like]
        #[arg(long, value_name = "NAME", help_heading = "Code file", hide_possible_values = true)]
        code_format: Option<CodeFormat>,

        /// The first index in lists or coordinates, 0 or 1 [default: the smallest in the file]
        #[arg(long, value_name = "INDEX", help_heading = "Code file", value_parser = clap::value_parser!(u8).range(0..=1))]
        count_from: Option<u8>,

        /// The rows of the file's matrix are bits, not checks
        #[arg(long, help_heading = "Code file")]
        transpose: bool,

        /// The shifts are for this circulant size, and are scaled to --circulant, rounding down, as in WiMAX
        #[arg(long, value_name = "SIZE", help_heading = "Code file", conflicts_with = "reduce_shifts")]
        scale_shifts: Option<u32>,

        /// Shifts are meant modulo the circulant size, as in 5G, so do not warn of large ones
        #[arg(long, help_heading = "Code file")]
        reduce_shifts: bool,

        /// The number that marks an empty block, beside negative ones; with 0, shifts count from 1
        #[arg(long, value_name = "MARK", help_heading = "Code file", allow_negative_numbers = true)]
        empty_block: Option<i64>,
    }
}

choices!(CodeFormat {
    Base = "base": "A bare table of shifts",
    Hex = "hex": "The same in hexadecimal, with all digits F for an empty block",
    Lists = "lists": "On each line the bits of a check",
    Coordinates = "coordinates": "On each line the row and the column of a one",
});
