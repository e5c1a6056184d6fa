//! A link as the user gives it, beside its channel. Each field is a key of a design file, as in docs/links.md.

use super::{Channel, Demapper, Modulation};
use crate::arith::Width;
use crate::error::{Result, ensure};
use serde::{Deserialize, Deserializer, Serialize};

/// What decides which bits are sent, and in what order.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct BlockSettings {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modulation: Option<Modulation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shorten: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fillers: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate_match: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rv: Option<Vec<u32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffer: Option<u32>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", from = "Keys")]
pub(crate) struct LinkSettings {
    #[serde(flatten)]
    pub block: BlockSettings,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demapper: Option<Demapper>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reads: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub thresholds: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub levels: Option<Vec<i32>>,
}

/// The same keys on one level. A struct that is flattened twice over would leave them to be refused as unknown.
#[derive(Default, Deserialize)]
#[serde(rename_all = "kebab-case", default)]
struct Keys {
    modulation: Option<Modulation>,
    #[serde(deserialize_with = "count_or_ranges")]
    shorten: Option<String>,
    fillers: Option<u32>,
    rate_match: Option<u32>,
    #[serde(deserialize_with = "one_or_more")]
    rv: Option<Vec<u32>>,
    buffer: Option<u32>,
    demapper: Option<Demapper>,
    reads: Option<u32>,
    #[serde(deserialize_with = "one_or_more")]
    thresholds: Option<Vec<f64>>,
    #[serde(deserialize_with = "one_or_more")]
    levels: Option<Vec<i32>>,
}

impl From<Keys> for LinkSettings {
    fn from(keys: Keys) -> Self {
        let Keys { modulation, shorten, fillers, rate_match, rv, buffer, demapper, reads, thresholds, levels } = keys;
        let block = BlockSettings { modulation, shorten, fillers, rate_match, rv, buffer };
        Self { block, demapper, reads, thresholds, levels }
    }
}

fn one_or_more<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Option<Vec<T>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "rv, thresholds and levels take a number or a list of numbers")]
    enum Written<T> {
        One(T),
        More(Vec<T>),
    }
    Ok(Some(match Written::deserialize(deserializer)? {
        Written::One(value) => vec![value],
        Written::More(values) => values,
    }))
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
    /// These settings, with `base` filling in what they leave out.
    pub fn over(self, base: Self) -> Self {
        Self {
            modulation: self.modulation.or(base.modulation),
            shorten: self.shorten.or(base.shorten),
            fillers: self.fillers.or(base.fillers),
            rate_match: self.rate_match.or(base.rate_match),
            rv: self.rv.or(base.rv),
            buffer: self.buffer.or(base.buffer),
        }
    }

    pub fn modulation(&self) -> Modulation {
        self.modulation.unwrap_or(Modulation::Bpsk)
    }

    /// The redundancy version of each transmission.
    pub fn versions(&self) -> &[u32] {
        self.rv.as_deref().unwrap_or(&[0])
    }
}

impl LinkSettings {
    /// Keys that a resolved link leaves out where they change nothing.
    pub const IMPLIED_KEYS: [&str; 3] = ["modulation", "shorten", "fillers"];

    /// These settings, with `base` filling in what they leave out.
    pub fn over(self, base: Self) -> Self {
        // Thresholds and levels are for one number of reads.
        let same_reads = self.reads.is_none() || self.reads == base.reads;
        Self {
            block: self.block.over(base.block),
            demapper: self.demapper.or(base.demapper),
            reads: self.reads.or(base.reads),
            thresholds: self.thresholds.or(base.thresholds.filter(|_| same_reads)),
            levels: self.levels.or(base.levels.filter(|_| same_reads)),
        }
    }

    /// The settings in one spelling, once they are known to suit the channel. Plain BPSK has none. `input` is the
    /// width of a fixed-point decoder's input.
    pub fn resolve(&self, channel: Channel, input: Option<Width>) -> Result<Self> {
        let (block, modulation) = (&self.block, self.block.modulation());
        ensure!(
            modulation == Modulation::Bpsk || !channel.is_hard(),
            "--modulation {modulation} clashes with --channel {channel}, which carries one bit at a time"
        );
        let block = BlockSettings {
            modulation: block.modulation.filter(|&modulation| modulation != Modulation::Bpsk),
            shorten: block.shorten.clone().filter(|bits| bits != "0"),
            fillers: block.fillers.filter(|&count| count > 0),
            rv: if block.rate_match.is_some() { Some(block.versions().to_vec()) } else { block.rv.clone() },
            ..block.clone()
        };
        // With one bit on an axis, the two demappers are the same.
        let demapper = (modulation.axis_bits() > 1).then_some(self.demapper.unwrap_or(Demapper::Exact));
        ensure!(
            self.demapper.is_none() || !channel.is_hard(),
            "--demapper clashes with --channel {channel}, which has no symbols to demap"
        );
        let resolved = Self { block, demapper, ..self.clone() };
        if channel == Channel::Flash {
            return resolved.for_flash(input);
        }
        let for_flash = [
            ("reads", self.reads.is_some()),
            ("thresholds", self.thresholds.is_some()),
            ("levels", self.levels.is_some()),
        ];
        for (flag, given) in for_flash {
            ensure!(!given, "--{flag} clashes with --channel {channel}; it is for --channel flash");
        }
        Ok(resolved)
    }

    fn for_flash(mut self, input: Option<Width>) -> Result<Self> {
        ensure!(
            self.block.rate_match.is_none(),
            "--rate-match clashes with --channel flash; use --shorten or --puncture"
        );
        self.levels = self.levels.map(|levels| upper_half(levels, |level| -level.max(-i32::MAX)));
        self.thresholds = self.thresholds.map(|thresholds| {
            let mut upper = upper_half(thresholds, |threshold| -threshold);
            upper.retain(|&threshold| threshold != 0.0);
            upper
        });
        let by_thresholds = self.thresholds.as_ref().map(|thresholds| 2 * thresholds.len() as u32 + 1);
        let by_levels = self.levels.as_ref().map(|levels| (2 * levels.len() as u32).saturating_sub(1));
        let (source, reads) = [("--reads", self.reads), ("--thresholds", by_thresholds), ("--levels", by_levels)]
            .into_iter()
            .find_map(|(flag, reads)| Some((flag, reads?)))
            .unwrap_or(("--reads", 1));
        ensure!([1, 3, 7].contains(&reads), "{source} gives {reads} reads, but there must be 1, 3 or 7");
        for (flag, implied) in [("--thresholds", by_thresholds), ("--levels", by_levels)] {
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
        if let Some(input) = input {
            let bits = input.bits();
            let max = input.max();
            let top = top.unwrap_or(0);
            ensure!(top <= max, "--levels has {top}, which clashes with --llr-bits {bits}, whose largest is {max}");
            ensure!(
                reads == 1 || !input.is_sign_only(),
                "--reads {reads} clashes with --llr-bits 1, which is a hard read"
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
            block.rate_match.map(|count| format!("E = {count}, rv {}", joined(block.versions()))),
            block.buffer.map(|length| format!("buffer {length}")),
        ];
        parts.into_iter().flatten().try_for_each(|part| write!(f, ", {part}"))
    }
}
