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
    /// What orders the reads and writes [default: queued with --codes or --in-flight 2, else fixed]
    #[arg(long, value_name = "NAME")]
    pub sequencer: Option<Sequencer>,

    /// Frames that are decoded at once, 1 or 2 [default: 1]
    #[arg(long, value_name = "FRAMES")]
    pub in_flight: Option<usize>,

    /// Fold a single code onto this divisor of its circulant size [default: the circulant size]
    #[arg(long, value_name = "N")]
    pub lanes: Option<usize>,

    /// Values in a beat of either stream [default: a whole block column]
    #[arg(long, value_name = "VALUES")]
    pub beat: Option<usize>,

    /// Leave the punctured block columns out of the input stream
    #[arg(long)]
    pub sent_only: bool,

    /// Send only the information bits in the output stream
    #[arg(long)]
    pub information_only: bool,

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
