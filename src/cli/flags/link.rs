//! The flags of a link.

use crate::channel::{BlockSettings, Demapper, LinkSettings, Modulation};

flags! {
    BlockSettingsFlags for BlockSettings {
        /// bpsk, qpsk, qam16, qam64 or qam256; with --rate-match it also sets the bit interleaver [default: bpsk]
        #[arg(long, value_name = "NAME", help_heading = "Link", hide_possible_values = true)]
        modulation: Option<Modulation>,

        /// Information bits that are 0 and are not sent: a count of the last ones, or ranges such as 0-17
        #[arg(long, value_name = "BITS", help_heading = "Link")]
        shorten: Option<String>,

        /// The filler bits that end a 5G code block's information
        #[arg(long, value_name = "F", help_heading = "Link")]
        fillers: Option<u32>,

        /// Send E bits of a 5G code block, as TS 38.212 picks and interleaves them
        #[arg(long, value_name = "E", help_heading = "Link")]
        rate_match: Option<u32>,

        /// The redundancy version, 0 to 3; or several, as in 0,2, for transmissions that are combined [default: 0]
        #[arg(long, value_name = "R", help_heading = "Link", value_delimiter = ',', num_args = 1)]
        rv: Option<Vec<u32>>,

        /// The length of rate matching's circular buffer [default: all of the codeword after its punctured bits]
        #[arg(long, value_name = "NCB", help_heading = "Link")]
        buffer: Option<u32>,
    }
}

flags! {
    LinkSettingsFlags for LinkSettings {
        #[command(flatten)]
        block: BlockSettings,

        /// exact or max-log, for QAM [default: exact]
        #[arg(long, value_name = "NAME", help_heading = "Link", hide_possible_values = true)]
        demapper: Option<Demapper>,

        /// The read thresholds of --channel flash: 1, 3 or 7 [default: 1, or as --thresholds or --levels imply]
        #[arg(long, value_name = "N", help_heading = "Link")]
        reads: Option<u32>,

        /// The flash thresholds above the middle one, where the cell's levels are at -1 and 1 [default: the best ones]
        #[arg(long, value_name = "T,..", help_heading = "Link", value_delimiter = ',', allow_hyphen_values = true)]
        thresholds: Option<Vec<f64>>,

        /// The input magnitude of each flash region, from the middle outwards [default: in proportion to their LLRs]
        #[arg(long, value_name = "L,..", help_heading = "Link", value_delimiter = ',', allow_hyphen_values = true)]
        levels: Option<Vec<i32>>,
    }
}

choices!(Modulation {
    Bpsk = "bpsk",
    Qpsk = "qpsk",
    Qam16 = "qam16",
    Qam64 = "qam64",
    Qam256 = "qam256",
});

choices!(Demapper {
    Exact = "exact": "From the likelihoods of all points",
    MaxLog = "max-log": "From the nearest point with the bit at 0, and the nearest with it at 1",
});
