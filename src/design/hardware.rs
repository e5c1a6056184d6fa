//! How a design is built in hardware. None of this changes a result.

use crate::error::{Result, ensure};
use crate::files::keys;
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

/// A shell around a core.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Wrapper {
    /// Streams of whole bytes with tkeep, control and status on streams of their own, and an active-low reset.
    Axi,
    /// The core's own ports.
    None,
}

/// Each field is a key of a design file, as in docs/hardware.md.
#[derive(Debug, Clone, Default, PartialEq, Eq, Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", default)]
#[command(next_help_heading = "Hardware")]
pub(crate) struct HardwareOptions {
    /// The encoder, in place of the decoder
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub encoder: bool,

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

    /// Values in a beat of either stream [default: the circulant size, or 4 or 8 in a core with transposers; 32 in an
    /// encoder]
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

    /// Put the core behind the streams that a DMA wants [default: none]
    #[arg(long, value_name = "NAME")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wrapper: Option<Wrapper>,

    /// The width of the wrapper's data streams, a power of two from 8 to 1024 [default: 32, or what --beat needs]
    #[arg(long, value_name = "BITS")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stream_bits: Option<usize>,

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

    /// A file's name or text, with the prefix in every name.
    pub fn prefixed(&self, text: &str) -> String {
        let [lower, upper] = [self.prefix(), &self.prefix().to_uppercase()].map(|prefix| format!("{prefix}_"));
        let pieces: Vec<String> = text.split("dmbp_").map(|piece| piece.replace("DMBP_", &upper)).collect();
        pieces.join(&lower)
    }

    pub fn is_wrapped(&self) -> bool {
        self.wrapper == Some(Wrapper::Axi)
    }

    /// `decoder` or `encoder`.
    pub fn kind(&self) -> &'static str {
        if self.encoder { "encoder" } else { "decoder" }
    }

    /// The name of the top module.
    pub fn top(&self) -> String {
        format!("{}_{}{}", self.prefix(), self.kind(), if self.is_wrapped() { "_axi" } else { "" })
    }

    /// The fewest words and the fewest bits of a memory in block RAM.
    pub fn block_ram(&self) -> [usize; 2] {
        [self.block_ram_words.unwrap_or(33), self.block_ram_bits.unwrap_or(4096)]
            .map(|n| n.min(i32::MAX as u32) as usize)
    }

    /// These given options over the `stored` ones, less those that have no place beside them.
    pub fn over(&self, stored: &Self) -> Result<Self> {
        let mut kept = stored.clone();
        if self.encoder && !stored.encoder {
            let Self { wrapper, stream_bits, block_ram_words, block_ram_bits, prefix, .. } = kept;
            kept = Self { wrapper, stream_bits, block_ram_words, block_ram_bits, prefix, ..Self::default() };
        }
        kept.stream_bits.take_if(|_| self.wrapper == Some(Wrapper::None));
        let all = keys::over(self, &kept)?;
        let (prefix, is_word) = (all.prefix(), |c: char| c.is_ascii_alphanumeric() || c == '_');
        ensure!(
            prefix.chars().all(is_word) && prefix.starts_with(|c: char| c.is_ascii_alphabetic()) && prefix.len() <= 64,
            "prefix is {prefix:?}, but must be a letter and then at most 63 letters, digits and underscores"
        );
        let for_decoders = [
            ("sequencer", all.sequencer.is_some(), "it has no iterations"),
            ("in-flight", all.in_flight.is_some(), "it always makes one codeword while it sends another"),
            ("tabled-turns", all.tabled_turns, "it always counts its turns"),
            ("frame-fillers", all.frame_fillers, "give a frame's fillers as zeros, or fix their number with `fillers`"),
        ];
        for (flag, is_given, reason) in for_decoders {
            ensure!(!all.encoder || !is_given, "`{flag}` is not for an `encoder`: {reason}");
        }
        Ok(all)
    }
}
