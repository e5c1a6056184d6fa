//! How a design is built in hardware. None of this changes a result.

use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

/// What decides the order of a core's reads and writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Sequencer {
    /// A table of cycles for one code and one frame, with the verdict at once.
    Fixed,
    /// Any code and up to two frames, with one rotator fewer and the verdict a pass later.
    Queued,
}

/// Each field is a key of a design file, as in docs/hardware.md.
#[derive(Debug, Clone, Default, PartialEq, Eq, Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", default)]
#[command(next_help_heading = "Hardware")]
pub(crate) struct HardwareOptions {
    /// What orders the reads and writes [default: queued where the core needs it, else fixed]
    #[arg(long, value_name = "NAME")]
    pub sequencer: Option<Sequencer>,

    /// Frames that are decoded at once, 1 or 2 [default: 1]
    #[arg(long, value_name = "FRAMES")]
    pub in_flight: Option<usize>,

    /// Fold a code onto this divisor of its circulant size; with --codes, each onto its largest that fits [default: the
    /// circulant size]
    #[arg(long, value_name = "N")]
    pub lanes: Option<usize>,

    /// Give every turn of a folded code its own words in the queued sequencer's tables: larger, and at times faster
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub tabled_turns: bool,

    /// Values in a beat of either stream [default: the circulant size, or 4 or 8 in a core with transposers]
    #[arg(long, value_name = "VALUES")]
    pub beat: Option<usize>,

    /// Leave the punctured block columns out of the input stream
    #[arg(long)]
    pub sent_only: bool,

    /// Send only the information bits in the output stream
    #[arg(long)]
    pub information_only: bool,

    /// Let each frame give the number of known bits that end its information bits
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub frame_fillers: bool,

    /// A memory with fewer words goes to LUT RAM [default: 33]
    #[arg(long, value_name = "WORDS")]
    pub block_ram_words: Option<u32>,

    /// A memory with fewer bits goes to LUT RAM [default: 4096]
    #[arg(long, value_name = "BITS")]
    pub block_ram_bits: Option<u32>,

    /// Stands for dmbp in every module, package, type and macro name
    #[arg(long, value_name = "NAME")]
    pub prefix: Option<String>,
}

impl HardwareOptions {
    pub fn prefix(&self) -> &str {
        self.prefix.as_deref().unwrap_or("dmbp")
    }
}
