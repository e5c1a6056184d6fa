//! How a design is built in hardware. None of this changes a result.

use serde::{Deserialize, Serialize};

/// What decides the order of a core's reads and writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Sequencer {
    /// A table of cycles for one code and one frame, with the verdict at once.
    Fixed,
    /// Any code and up to two frames, with one rotator fewer and the verdict a pass later.
    Queued,
}

/// Each field is a key of a design file, as in docs/hardware.md.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", default)]
pub(crate) struct HardwareOptions {
    pub sequencer: Option<Sequencer>,
    pub in_flight: Option<usize>,
    pub lanes: Option<usize>,
    pub beat: Option<usize>,
    pub sent_only: bool,
    pub information_only: bool,
    pub block_ram_words: Option<u32>,
    pub block_ram_bits: Option<u32>,
    pub prefix: Option<String>,
}

impl HardwareOptions {
    pub const KEYS: [&str; 9] = [
        "sequencer",
        "in-flight",
        "lanes",
        "beat",
        "sent-only",
        "information-only",
        "block-ram-words",
        "block-ram-bits",
        "prefix",
    ];

    /// These options, with `base` filling in what they leave out.
    pub fn over(&self, base: &Self) -> Self {
        Self {
            sequencer: self.sequencer.or(base.sequencer),
            in_flight: self.in_flight.or(base.in_flight),
            lanes: self.lanes.or(base.lanes),
            beat: self.beat.or(base.beat),
            sent_only: self.sent_only || base.sent_only,
            information_only: self.information_only || base.information_only,
            block_ram_words: self.block_ram_words.or(base.block_ram_words),
            block_ram_bits: self.block_ram_bits.or(base.block_ram_bits),
            prefix: self.prefix.clone().or_else(|| base.prefix.clone()),
        }
    }

    pub fn prefix(&self) -> &str {
        self.prefix.as_deref().unwrap_or("dmbp")
    }
}
