//! Two waveforms, compared at each rising clock edge.

#[cfg(unix)]
mod diversion;
mod pairs;
mod wave;

use crate::error::{Result, ensure};
use pairs::{NameMap, Pairing};
use serde::Serialize;
use std::path::{Path, PathBuf};
use wave::{Value, Wave};
use wellen::SignalRef;

#[derive(Debug, Clone, Default, clap::Args)]
pub(crate) struct DiffOptions {
    /// The first file's clock, by its full name or the end of it [default: the topmost clk_i, clk or clock]
    #[arg(long, value_name = "NAME")]
    pub clock: Option<String>,

    /// A file of lines "FIRST SECOND", each a signal's or a scope's full name in the two files
    #[arg(long, value_name = "FILE")]
    pub map: Option<PathBuf>,

    /// Compare only the signals that the map names
    #[arg(long, requires = "map")]
    pub mapped_only: bool,

    /// Pass over signals of the first file that the second lacks, which otherwise count as a difference
    #[arg(long)]
    pub common_only: bool,

    /// How many cycles later things happen in the second file
    #[arg(long, value_name = "CYCLES", default_value_t = 0, allow_negative_numbers = true)]
    pub delay: i32,
}

#[derive(Debug, Serialize)]
pub(crate) struct Difference {
    pub signal: String,
    pub first: String,
    pub second: String,
}

#[derive(Debug, Serialize)]
pub(crate) struct Comparison {
    pub equal: bool,
    pub signals: usize,
    /// Signals of the first file that the second lacks.
    pub unmatched: Vec<String>,
    pub cycles: [usize; 2],
    /// The first cycle with a difference, counted from 0, and its clock edge's time in the first file.
    pub cycle: Option<usize>,
    pub time: Option<u64>,
    /// Every signal that differs in that cycle.
    pub differences: Vec<Difference>,
    /// Whether the files are as long as each other, but for the delay.
    pub lengths_agree: bool,
    /// Signals that were `x` in the first file in every cycle that was compared.
    pub never_known: Vec<String>,
    /// The number of signals that only the second file has.
    pub only_in_second: usize,
}

impl Value {
    fn is_unknown(&self) -> bool {
        matches!(self, Self::Bits(bits) if bits.bytes().all(|bit| bit == b'x'))
    }

    /// An `x` in this value matches anything. A narrower value is filled with zeros.
    fn accepts(&self, other: &Self) -> bool {
        let (Self::Bits(first), Self::Bits(second)) = (self, other) else { return self.is_unknown() || self == other };
        let width = first.len().max(second.len());
        let bits = |value: &str| value.bytes().rev().chain(std::iter::repeat(b'0')).take(width).collect::<Vec<_>>();
        first == "x" || bits(first).into_iter().zip(bits(second)).all(|(a, b)| a == b'x' || a == b)
    }

    /// Bits come with the numbers that they stand for.
    fn show(self) -> String {
        let bits = match self {
            Self::Bits(bits) => bits,
            Self::Text(text) => return text,
        };
        match u32::from_str_radix(&bits, 2) {
            Ok(value) if bits.len() > 1 && bits.starts_with('1') => {
                format!("{bits} ({value}, or {} signed)", crate::files::sign_extend(value, bits.len().min(32) as u32))
            }
            Ok(value) if bits.len() > 1 => format!("{bits} ({value})"),
            _ => bits,
        }
    }
}

/// The two files' clocks, and the other signals in pairs.
fn paired([a, b]: [&Wave; 2], options: &DiffOptions) -> Result<([SignalRef; 2], Pairing)> {
    let map = options.map.as_deref().map(|path| NameMap::read(path, [a, b])).transpose()?.unwrap_or_default();
    let clock_names = options.clock.as_deref().map_or(vec!["clk_i", "clk", "clock"], |name| vec![name]);
    let clock = a.clock(&clock_names)?;
    let their_name = map.get(&clock.name).unwrap_or(clock.name.clone());
    let their_clock = match b.variables.iter().find(|var| var.name == their_name) {
        Some(clock) => clock.signal,
        None => b.clock(&clock_names)?.signal,
    };

    let is_clock = |name: &str| a.variables.iter().any(|var| var.signal == clock.signal && var.name == name);
    let counterpart = |name: &str| map.get(name).or_else(|| (!options.mapped_only).then(|| name.to_owned()));
    let Pairing { mut pairs, mut unmatched, extra } = Pairing::new(a, b, counterpart);
    // Copies of the clock need not be in the second file. Those that are there are compared, but prove nothing.
    let their_clock_is_paired = pairs.iter().any(|pair| pair.second.signal == their_clock);
    let extra = if their_clock_is_paired { extra } else { extra.saturating_sub(1) };
    unmatched.retain(|name| !is_clock(name));
    pairs.retain(|pair| (pair.first.signal, pair.second.signal) != (clock.signal, their_clock));
    ensure!(
        pairs.iter().any(|pair| pair.first.signal != clock.signal),
        "the two files have no signal in common besides the clock; pair their scopes with `map`"
    );
    Ok(([clock.signal, their_clock], Pairing { pairs, unmatched, extra }))
}

pub(crate) fn diff(first: &Path, second: &Path, options: &DiffOptions) -> Result<Comparison> {
    let mut a = Wave::read(first)?;
    let mut b = Wave::read(second)?;
    let ([clock, their_clock], Pairing { pairs, unmatched, extra }) = paired([&a, &b], options)?;

    let mut ours = a.samples(clock)?;
    let mut others = b.samples(their_clock)?;
    let skipped = (-i64::from(options.delay)).max(0) as usize;
    let delay = options.delay.max(0) as usize;
    ensure!(skipped < ours.len() && delay < others.len(), "`delay` leaves no cycle to compare");
    ours = ours.split_off(skipped);
    others = others.split_off(delay);
    a.load(pairs.iter().map(|pair| pair.first.signal))?;
    b.load(pairs.iter().map(|pair| pair.second.signal))?;

    let mut known = vec![false; pairs.len()];
    let mut differences = Vec::new();
    let found = ours.iter().zip(&others).position(|(&our_time, &their_time)| {
        for (pair, known) in pairs.iter().zip(&mut known) {
            let first = pair.first.value(&a, our_time);
            let second = pair.second.value(&b, their_time);
            *known |= !first.is_unknown();
            if !first.accepts(&second) {
                differences.push(Difference { signal: pair.name.clone(), first: first.show(), second: second.show() });
            }
        }
        !differences.is_empty()
    });
    ensure!(
        found.is_some() || pairs.iter().zip(&known).any(|(pair, &known)| known && pair.first.signal != clock),
        "{}: every signal that the files share is x at every clock edge, so there is nothing to compare",
        first.display()
    );
    let never_known = pairs.iter().zip(&known).filter(|(_, known)| !**known && found.is_none());
    // Of two runs that stop together, the earlier has cycles at its end that the later never reached.
    let lengths_agree = ours.len() <= others.len() + delay && others.len() <= ours.len() + skipped;
    Ok(Comparison {
        equal: found.is_none() && lengths_agree && (unmatched.is_empty() || options.common_only),
        signals: pairs.len(),
        unmatched,
        cycles: [ours.len(), others.len()],
        cycle: found.map(|cycle| cycle + skipped),
        time: found.map(|cycle| a.edge_time(ours[cycle])),
        differences,
        lengths_agree,
        never_known: never_known.map(|(pair, _)| pair.name.clone()).collect(),
        only_in_second: extra,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fuzz_waveforms() {
        let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/benches");
        let names = ["plain.vcd", "real_a.vcd", "slices_0.vcd", "unnamed_top.vcd", "undefined_start.vcd"];
        let samples = names.map(|name| std::fs::read(fixtures.join(name)).unwrap());
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("wave.vcd");
        crate::testing::fuzz(&samples.each_ref().map(Vec::as_slice), |bytes| {
            std::fs::write(&path, bytes).unwrap();
            diff(&path, &fixtures.join(names[bytes.len() % names.len()]), &DiffOptions::default()).map(drop)
        });
    }
}
