//! Two waveforms, compared at each rising clock edge.

use crate::error::{Error, Result, ensure};
use crate::files::read_text;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use wellen::simple::Waveform;
use wellen::{SignalRef, TimeTableIdx};

#[derive(Debug, Clone, clap::Args)]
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
}

struct Wave {
    path: PathBuf,
    wave: Waveform,
    /// In the order of the file.
    signals: Vec<(String, SignalRef)>,
}

/// The waveform library panics on some malformed files.
fn guarded<T>(path: &Path, action: impl FnOnce() -> Result<T>) -> Result<T> {
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(action));
    std::panic::set_hook(hook);
    result.unwrap_or_else(|_| Err(Error::in_file(path, "not a well-formed VCD or FST file")))
}

impl Wave {
    fn read(path: &Path) -> Result<Self> {
        std::fs::File::open(path).map_err(|e| Error::in_file(path, e))?;
        let wave = guarded(path, || {
            wellen::simple::read(path).map_err(|e| Error::in_file(path, format!("not a VCD or FST file: {e}")))
        })?;
        let hierarchy = wave.hierarchy();
        // Verilator puts everything in a scope called TOP, and writes g[3] as g(3).
        let name = |full: String| {
            full.strip_prefix("TOP.").unwrap_or(&full).replace('(', "[").replace(')', "]").replace(".[", "[")
        };
        let vars = hierarchy.all_vars().map(|var| &hierarchy[var]).filter(|var| var.length(hierarchy).is_some());
        let signals = vars.map(|var| (name(var.full_name(hierarchy)), var.signal_ref())).collect();
        Ok(Self { path: path.to_owned(), wave, signals })
    }

    fn load(&mut self, signals: &[SignalRef]) -> Result<()> {
        guarded(&self.path, || {
            self.wave.load_signals(signals);
            Ok(())
        })
    }

    /// The topmost signal whose name ends in one of `names`.
    fn clock(&self, names: &[&str]) -> Result<(String, SignalRef)> {
        let named = |full: &str| names.iter().any(|name| full == *name || full.ends_with(&format!(".{name}")));
        let found =
            self.signals.iter().filter(|signal| named(&signal.0)).min_by_key(|signal| signal.0.matches('.').count());
        found.cloned().ok_or_else(|| {
            Error::in_file(
                &self.path,
                format!("no signal {}; name the clock with --clock or in the map", names.join(" or ")),
            )
        })
    }

    /// The instants just before each rising edge.
    fn samples(&mut self, clock: SignalRef) -> Result<Vec<TimeTableIdx>> {
        self.load(&[clock])?;
        let changes = self.wave.get_signal(clock).map_or(&[][..], |signal| signal.time_indices());
        let rises = |&at: &TimeTableIdx| at > 0 && self.value(clock, at) == "1" && self.value(clock, at - 1) == "0";
        let mut samples: Vec<TimeTableIdx> = changes.iter().copied().filter(rises).map(|at| at - 1).collect();
        samples.dedup();
        ensure!(!samples.is_empty(), "{}: the clock never rises", self.path.display());
        Ok(samples)
    }

    fn value(&self, signal: SignalRef, at: TimeTableIdx) -> String {
        let signal = self.wave.get_signal(signal);
        let value = signal
            .and_then(|signal| signal.get_offset(at).map(|offset| signal.get_value_at(&offset, offset.elements - 1)));
        value.and_then(|value| value.to_bit_string()).unwrap_or_else(|| "x".to_owned())
    }
}

/// An `x` in the first file matches anything. A narrower value is filled with zeros.
fn matches(first: &str, second: &str) -> bool {
    let bits = |value: &str| {
        value.bytes().rev().chain(std::iter::repeat(b'0')).take(first.len().max(second.len())).collect::<Vec<_>>()
    };
    first == "x" || bits(first).into_iter().zip(bits(second)).all(|(a, b)| a == b'x' || a == b)
}

fn show(bits: &str) -> String {
    match u32::from_str_radix(bits, 2) {
        Ok(value) if bits.len() > 1 && bits.starts_with('1') => {
            format!("{bits} ({value}, or {} signed)", crate::files::sign_extend(value, bits.len().min(32) as u32))
        }
        Ok(value) if bits.len() > 1 => format!("{bits} ({value})"),
        _ => bits.to_owned(),
    }
}

/// The map's pairs, longest first. Each must name something in both files.
fn read_map(path: &Path, waves: [&Wave; 2]) -> Result<Vec<[String; 2]>> {
    let mut pairs = Vec::new();
    for (line, text) in (1..).zip(read_text(path)?.lines()) {
        let words = crate::files::hex_words(text)
            .filter(|word| *word != "=")
            .map(|word| word.strip_prefix("TOP.").unwrap_or(word));
        match words.collect::<Vec<_>>()[..] {
            [] => {}
            [first, second] => {
                for (name, wave) in [first, second].into_iter().zip(waves) {
                    if !wave.signals.iter().any(|signal| within(&signal.0, name).is_some()) {
                        return Err(Error::at_line(
                            path,
                            line,
                            format!("{} has no signal or scope {name}", wave.path.display()),
                        ));
                    }
                }
                pairs.push([first.to_owned(), second.to_owned()]);
            }
            _ => return Err(Error::at_line(path, line, "expected two names")),
        }
    }
    pairs.sort_by_key(|pair| std::cmp::Reverse(pair[0].len()));
    Ok(pairs)
}

/// What follows `scope` in `name`, if the name is that scope or lies in it.
fn within<'a>(name: &'a str, scope: &str) -> Option<&'a str> {
    name.strip_prefix(scope).filter(|rest| rest.is_empty() || rest.starts_with('.'))
}

pub(crate) fn diff(first: &Path, second: &Path, options: &DiffOptions) -> Result<Comparison> {
    let (mut a, mut b) = (Wave::read(first)?, Wave::read(second)?);
    let map = options.map.as_deref().map(|path| read_map(path, [&a, &b])).transpose()?.unwrap_or_default();
    let mapped = |name: &str| map.iter().find_map(|[from, to]| within(name, from).map(|rest| format!("{to}{rest}")));
    let theirs: BTreeMap<String, SignalRef> = b.signals.iter().cloned().collect();
    let clock_names = options.clock.as_deref().map_or(vec!["clk_i", "clk", "clock"], |name| vec![name]);
    let (clock_name, clock) = a.clock(&clock_names)?;
    let their_clock = theirs
        .get(&mapped(&clock_name).unwrap_or(clock_name))
        .copied()
        .map_or_else(|| b.clock(&clock_names).map(|found| found.1), Ok)?;
    let wanted =
        a.signals.iter().filter(|signal| signal.1 != clock && (!options.mapped_only || mapped(&signal.0).is_some()));
    let pair = |(name, ours): &(String, SignalRef)| {
        Some((name.clone(), *ours, *theirs.get(&mapped(name).unwrap_or(name.clone()))?))
    };
    let pairs: Vec<_> = wanted.clone().filter_map(pair).collect();
    let unmatched: Vec<String> =
        wanted.filter(|signal| pair(signal).is_none()).map(|signal| signal.0.clone()).collect();
    ensure!(
        !pairs.is_empty(),
        "the two files have no signal in common besides the clock; pair their scopes with --map"
    );

    let (mut ours, mut others) = (a.samples(clock)?, b.samples(their_clock)?);
    let (skipped, delay) = ((-i64::from(options.delay)).max(0) as usize, options.delay.max(0) as usize);
    ensure!(skipped < ours.len() && delay < others.len(), "--delay leaves no cycle to compare");
    (ours, others) = (ours.split_off(skipped), others.split_off(delay));
    a.load(&pairs.iter().map(|pair| pair.1).collect::<Vec<_>>())?;
    b.load(&pairs.iter().map(|pair| pair.2).collect::<Vec<_>>())?;
    let differences_at = |cycle: usize| {
        let values = pairs.iter().map(|(name, x, y)| (name, a.value(*x, ours[cycle]), b.value(*y, others[cycle])));
        let differing = values.filter(|(_, x, y)| !matches(x, y));
        differing
            .map(|(name, x, y)| Difference { signal: name.clone(), first: show(&x), second: show(&y) })
            .collect::<Vec<_>>()
    };
    let found =
        (0..ours.len().min(others.len())).map(|cycle| (cycle, differences_at(cycle))).find(|found| !found.1.is_empty());
    Ok(Comparison {
        equal: found.is_none()
            && ours.len().abs_diff(others.len()) <= skipped + delay
            && (unmatched.is_empty() || options.common_only),
        signals: pairs.len(),
        unmatched,
        cycles: [ours.len(), others.len()],
        cycle: found.as_ref().map(|found| found.0 + skipped),
        time: found.as_ref().map(|found| a.wave.time_table()[ours[found.0] as usize + 1]),
        differences: found.map(|found| found.1).unwrap_or_default(),
    })
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 5;
        let Self { signals, unmatched, cycles: [first, second], .. } = self;
        match self.cycle.zip(self.time) {
            Some((cycle, time)) => writeln!(f, "first difference in cycle {cycle}, before the edge at time {time}:")?,
            None if self.equal => writeln!(f, "no difference in {} cycles", first.min(second))?,
            None if first == second => {
                writeln!(f, "the values agree, but signals are missing; pair them with --map, or give --common-only")?
            }
            None => writeln!(f, "the values agree, but the first file has {first} cycles and the second {second}")?,
        }
        for Difference { signal, first, second } in self.differences.iter().take(SHOWN) {
            writeln!(f, "  {signal}: {first} against {second}")?;
        }
        if self.differences.len() > SHOWN {
            writeln!(f, "  and {} more", self.differences.len() - SHOWN)?;
        }
        write!(f, "{signals} signals compared")?;
        unmatched
            .first()
            .map_or(Ok(()), |name| write!(f, "; the second file lacks {}, such as {name}", unmatched.len()))
    }
}
