//! A link as the user gives it, beside its channel. Each field is a key of a design file, as in docs/links.md.

use super::{Channel, Demapper, Modulation};
use crate::arith::{InputTable, Width};
use crate::error::{Result, ensure};
use crate::files::keys::{one_alone, one_or_more};
use clap::Args;
use serde::{Deserialize, Deserializer, Serialize};

/// What decides which bits are sent, and in what order.
#[serde_with::skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", default)]
pub(crate) struct BlockSettings {
    /// bpsk, qpsk, qam16, qam64 or qam256; with --rate-match it also sets the bit interleaver [default: bpsk]
    #[arg(long, value_name = "NAME", help_heading = "Link", hide_possible_values = true)]
    pub modulation: Option<Modulation>,

    /// Information bits that are 0 and are not sent: a count of the last ones, or ranges such as 0-17
    #[arg(long, value_name = "BITS", help_heading = "Link")]
    #[serde(deserialize_with = "count_or_ranges")]
    pub shorten: Option<String>,

    /// The filler bits that end a 5G code block's information
    #[arg(long, value_name = "F", help_heading = "Link")]
    pub fillers: Option<u32>,

    /// Send E bits of a 5G code block, as TS 38.212 picks and interleaves them; or a length for each --rv, as in 100,140
    #[arg(long, value_name = "E", help_heading = "Link", value_delimiter = ',', num_args = 1)]
    #[serde(deserialize_with = "one_or_more", serialize_with = "one_alone")]
    pub rate_match: Option<Vec<u32>>,

    /// The redundancy version, 0 to 3; or several, as in 0,2, for transmissions that are combined [default: 0]
    #[arg(long, value_name = "R", help_heading = "Link", value_delimiter = ',', num_args = 1)]
    #[serde(deserialize_with = "one_or_more")]
    pub rv: Option<Vec<u32>>,

    /// The length of rate matching's circular buffer [default: all of the codeword after its punctured bits]
    #[arg(long, value_name = "NCB", help_heading = "Link")]
    pub buffer: Option<u32>,
}

#[serde_with::skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", default)]
pub(crate) struct LinkSettings {
    #[command(flatten)]
    #[serde(flatten)]
    pub block: BlockSettings,

    /// exact or max-log, for QAM [default: exact]
    #[arg(long, value_name = "NAME", help_heading = "Link", hide_possible_values = true)]
    pub demapper: Option<Demapper>,

    /// The read thresholds of --channel flash: an odd number up to 15 [default: 1, or as --thresholds, --levels or
    /// --input-table imply]
    #[arg(long, value_name = "N", help_heading = "Link")]
    pub reads: Option<u32>,

    /// The flash thresholds above the middle one, where the cell's levels are at -1 and 1 [default: the best ones]
    #[arg(long, value_name = "T,..", help_heading = "Link", value_delimiter = ',', allow_hyphen_values = true)]
    #[serde(deserialize_with = "one_or_more")]
    pub thresholds: Option<Vec<f64>>,

    /// The input magnitude of each flash region, from the middle outwards [default: in proportion to their LLRs]
    #[arg(long, value_name = "L,..", help_heading = "Link", value_delimiter = ',', allow_hyphen_values = true)]
    #[serde(deserialize_with = "one_or_more")]
    pub levels: Option<Vec<i32>>,
}

fn count_or_ranges<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "shorten takes a count, or ranges such as \"0-17\"")]
    enum Written {
        Count(u32),
        Ranges(String),
    }
    Ok(Some(match Written::deserialize(deserializer)? {
        Written::Count(count) => count.to_string(),
        Written::Ranges(ranges) => ranges,
    }))
}

impl BlockSettings {
    pub fn modulation(&self) -> Modulation {
        self.modulation.unwrap_or(Modulation::Bpsk)
    }

    /// The redundancy version of each transmission.
    pub fn versions(&self) -> &[u32] {
        self.rv.as_deref().unwrap_or(&[0])
    }

    /// Removes the settings that cut bits from a codeword, and returns them.
    pub fn take_cuts(&mut self) -> Self {
        let modulation = self.modulation.take();
        std::mem::replace(self, Self { modulation, ..Self::default() })
    }

    /// The bits of each transmission, if they are rate-matched.
    pub fn lengths(&self) -> Result<Option<Vec<usize>>> {
        let (Some(lengths), count) = (&self.rate_match, self.versions().len()) else { return Ok(None) };
        ensure!(
            lengths.len() == 1 || lengths.len() == count,
            "`rate-match` has {} lengths, but `rv` has {count}; give one length, or one for each",
            lengths.len()
        );
        Ok(Some(lengths.iter().cycle().take(count).map(|&length| length as usize).collect()))
    }
}

impl LinkSettings {
    /// These settings of a file, less those that have no place beside the `given` ones and their `channel`.
    pub fn beside(mut self, given: &Self, channel: Option<Channel>) -> Self {
        if channel.is_some_and(Channel::is_hard) {
            (self.block.modulation, self.demapper) = (None, None);
        }
        // Thresholds and levels are for one number of reads.
        let other_reads = given.reads.is_some() && given.reads != self.reads;
        if other_reads || channel.is_some_and(|channel| channel != Channel::Flash) {
            (self.reads, self.thresholds, self.levels) = (None, None, None);
        }
        self
    }

    /// The settings in one spelling, once they are known to suit the channel. Plain BPSK has none. `input` is the
    /// width of a fixed-point decoder's input.
    pub fn resolve(&self, channel: Channel, input: Option<Width>, table: Option<&InputTable>) -> Result<Self> {
        let (block, modulation) = (&self.block, self.block.modulation());
        ensure!(
            modulation == Modulation::Bpsk || !channel.is_hard(),
            "`modulation` {modulation} clashes with `channel` {channel}, which carries one bit at a time"
        );
        let block = BlockSettings {
            modulation: block.modulation.filter(|&modulation| modulation != Modulation::Bpsk),
            shorten: block.shorten.clone().filter(|bits| bits != "0"),
            fillers: block.fillers.filter(|&count| count > 0),
            rate_match: block.lengths()?.map(|lengths| {
                let are_equal = lengths.iter().all(|&length| length == lengths[0]);
                lengths.iter().take(if are_equal { 1 } else { usize::MAX }).map(|&length| length as u32).collect()
            }),
            rv: if block.rate_match.is_some() { Some(block.versions().to_vec()) } else { block.rv.clone() },
            ..block.clone()
        };
        // With one bit on an axis, the two demappers are the same.
        let demapper = (modulation.axis_bits() > 1).then_some(self.demapper.unwrap_or(Demapper::Exact));
        ensure!(
            self.demapper.is_none() || !channel.is_hard(),
            "`demapper` clashes with `channel` {channel}, which has no symbols to demap"
        );
        let resolved = Self { block, demapper, ..self.clone() };
        if channel == Channel::Flash {
            return resolved.for_flash(input, table);
        }
        let for_flash = [
            ("reads", self.reads.is_some()),
            ("thresholds", self.thresholds.is_some()),
            ("levels", self.levels.is_some()),
        ];
        for (flag, given) in for_flash {
            ensure!(!given, "`{flag}` clashes with `channel` {channel}; it is for `channel` flash");
        }
        Ok(resolved)
    }

    fn for_flash(mut self, input: Option<Width>, table: Option<&InputTable>) -> Result<Self> {
        ensure!(
            self.block.rate_match.is_none(),
            "`rate-match` clashes with `channel` flash; use `shorten` or `puncture`"
        );
        self.levels = self.levels.map(|levels| upper_half(levels, |level| -level.max(-i32::MAX)));
        self.thresholds = self.thresholds.map(|thresholds| {
            let mut upper = upper_half(thresholds, |threshold| -threshold);
            upper.retain(|&threshold| threshold != 0.0);
            upper
        });
        let by_thresholds = self.thresholds.as_ref().map(|thresholds| 2 * thresholds.len() as u32 + 1);
        let by_levels = self.levels.as_ref().map(|levels| (2 * levels.len() as u32).saturating_sub(1));
        let by_table = table.map(|table| 2 * table.magnitudes().len() as u32 - 1);
        let (source, reads) = [
            ("`reads`", self.reads),
            ("`thresholds`", by_thresholds),
            ("`levels`", by_levels),
            ("`input-table`", by_table),
        ]
        .into_iter()
        .find_map(|(flag, reads)| Some((flag, reads?)))
        .unwrap_or(("`reads`", 1));
        ensure!(
            reads % 2 == 1 && reads <= 15,
            "{source} gives {reads} reads, but there must be an odd number up to 15"
        );
        for (flag, implied) in [("`thresholds`", by_thresholds), ("`levels`", by_levels)] {
            let implied = implied.unwrap_or(reads);
            ensure!(implied == reads, "{flag} is for {implied} reads, which clashes with the {reads} of {source}");
        }
        if let Some(thresholds) = &self.thresholds {
            let ascend = thresholds.is_sorted_by(|a, b| a < b) && thresholds.iter().all(|t| (1e-6..=100.0).contains(t));
            ensure!(ascend, "thresholds must ascend, above 0 and up to 100; those below 0 mirror them");
        }
        let top = self.levels.iter().flatten().copied().max();
        if let Some(levels) = &self.levels {
            ensure!(
                levels.is_sorted() && levels[0] >= 0 && top > Some(0),
                "levels are magnitudes from the middle outwards, so none may be negative or below the one before"
            );
        }
        if let Some(table) = table {
            ensure!(
                table.is_symmetric(),
                "a flash read mirrors itself, so `input-table` needs each value with both signs"
            );
            let is_listed = |level: &i32| table.levels().iter().any(|listed| i32::from(*listed) == *level);
            ensure!(self.levels.iter().flatten().all(is_listed), "`levels` has a value that `input-table` lacks");
        }
        if let Some(input) = input {
            let bits = input.bits();
            let max = input.max();
            let top = top.unwrap_or(0);
            ensure!(top <= max, "`levels` has {top}, which clashes with `llr-bits` {bits}, whose largest is {max}");
            ensure!(
                reads == 1 || !input.is_sign_only(),
                "`reads` {reads} clashes with `llr-bits` 1, which is a hard read"
            );
        }
        Ok(Self { reads: Some(reads), ..self })
    }

    /// Whether the inputs may be LLRs times `llr-scale`, and not amplitudes times `scale`.
    pub fn may_scale_llrs(&self, channel: Channel) -> bool {
        channel == Channel::Rayleigh || self.demapper.is_some() || self.block.rate_match.is_some()
    }
}

/// A list that mirrors itself about its middle, in either order, as its upper half. Any other list stays as it is.
fn upper_half<T: Copy + PartialOrd>(mut list: Vec<T>, negate: impl Fn(T) -> T) -> Vec<T> {
    if list.len() > 1 && list.iter().zip(list.iter().rev()).all(|(&low, &high)| low == negate(high)) {
        if list[0] > list[list.len() - 1] {
            list.reverse();
        }
        list.drain(..list.len() / 2);
    }
    list
}

/// What follows the channel's name in a design's description.
impl std::fmt::Display for LinkSettings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        fn joined<T: ToString>(values: &[T]) -> String {
            values.iter().map(T::to_string).collect::<Vec<_>>().join("/")
        }
        let block = &self.block;
        let parts = [
            block.modulation.map(|modulation| modulation.to_string()),
            self.demapper.map(|demapper| format!("{demapper} demapper")),
            self.reads.map(|reads| if reads == 1 { "1 read".to_owned() } else { format!("{reads} reads") }),
            self.thresholds.as_deref().map(|thresholds| format!("thresholds {}", joined(thresholds))),
            self.levels.as_deref().map(|levels| format!("levels {}", joined(levels))),
            block.shorten.as_ref().map(|bits| format!("shortened by {bits}")),
            block.fillers.map(|count| format!("{count} fillers")),
            block
                .rate_match
                .as_deref()
                .map(|lengths| format!("E = {}, rv {}", joined(lengths), joined(block.versions()))),
            block.buffer.map(|length| format!("buffer {length}")),
        ];
        parts.into_iter().flatten().try_for_each(|part| write!(f, ", {part}"))
    }
}
