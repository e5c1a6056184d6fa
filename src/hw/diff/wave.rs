//! A waveform file: its signals by name, and their values at the edges of a clock.

use crate::error::{Error, Result, ensure};
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use wellen::simple::Waveform;
use wellen::{SignalRef, SignalValueRef, TimeTableIdx};

/// The most bits of a signal. Each takes memory, even if the file never gives it a value.
const WIDEST: u32 = 1 << 20;

/// One variable of the file. A vector may be dumped as several slices, which share its name.
#[derive(Debug, Clone)]
pub(super) struct Variable {
    pub name: String,
    /// The numbers of its leftmost and rightmost bits, if the file gives them.
    pub range: Option<(i64, i64)>,
    /// Its bits, or 0 for a real number, a string or an event.
    pub width: usize,
    pub signal: SignalRef,
}

impl Variable {
    /// The numbers of its bits, from the left.
    pub fn bits(&self) -> impl Iterator<Item = i64> {
        let (left, right) = self.range.unwrap_or((self.width as i64 - 1, 0));
        (0..self.width as i64).map(move |place| if left >= right { left - place } else { left + place })
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Value {
    /// From the left. A signal that has had no value yet is one `x`.
    Bits(String),
    /// A real number, a string, or how often an event has happened.
    Text(String),
}

pub(super) struct Wave {
    pub path: PathBuf,
    wave: Waveform,
    /// In the order of the file.
    pub variables: Vec<Variable>,
}

/// The waveform library panics on some malformed files, and prints remarks on others.
fn guarded<T>(path: &Path, action: impl FnOnce() -> Result<T>) -> Result<T> {
    // The hook and standard output belong to the whole process, so threads take turns with them.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    #[cfg(unix)]
    let _diversion = super::diversion::Diversion::new();
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(action));
    std::panic::set_hook(hook);
    result.unwrap_or_else(|_| Err(Error::in_file(path, "not a well-formed VCD or FST file")))
}

/// Refuses a VCD whose time goes back. The waveform library would drop the changes that follow.
fn check_times(path: &Path) -> Result<()> {
    let blame = |error: std::io::Error| Error::in_file(path, error);
    let mut file = BufReader::new(File::open(path).map_err(blame)?);
    if !file.fill_buf().map_err(blame)?.trim_ascii_start().starts_with(b"$") {
        return Ok(());
    }
    let (mut latest, mut line, mut number) = (0, Vec::new(), 0);
    while file.read_until(b'\n', &mut line).map_err(blame)? > 0 {
        number += 1;
        let word = line.trim_ascii_start().split(u8::is_ascii_whitespace).next().unwrap_or_default();
        if let Some(time) = word.strip_prefix(b"#").and_then(|digits| str::from_utf8(digits).ok()?.parse::<u64>().ok())
        {
            if time < latest {
                return Err(Error::at_line(path, number, format!("the time goes back from {latest} to {time}")));
            }
            latest = time;
        }
        line.clear();
    }
    Ok(())
}

/// Verilator puts everything in a scope called TOP or with no name, and writes g[3] as g(3).
fn plain_name(full: &str) -> String {
    full.strip_prefix("TOP.")
        .or(full.strip_prefix('.'))
        .unwrap_or(full)
        .replace('(', "[")
        .replace(')', "]")
        .replace(".[", "[")
}

/// VHDL's nine values as Verilog's four.
fn verilog_bit(bit: char) -> char {
    match bit {
        'u' | 'w' | '-' => 'x',
        'l' => '0',
        'h' => '1',
        other => other,
    }
}

impl Wave {
    pub fn read(path: &Path) -> Result<Self> {
        let kind = path.metadata().map_err(|e| Error::in_file(path, e))?;
        ensure!(kind.is_file(), "{}: a waveform is read several times, so it must be a plain file", path.display());
        check_times(path)?;
        let refusal = |error: wellen::WellenError| Error::in_file(path, format!("not a VCD or FST file: {error}"));
        let wave = guarded(path, || {
            let header = wellen::viewers::read_header_from_file(path, &Default::default()).map_err(refusal)?.hierarchy;
            for variable in header.all_vars().map(|variable| &header[variable]) {
                let (bits, name) = (variable.length(&header).unwrap_or(0), variable.full_name(&header));
                ensure!(bits <= WIDEST, "{}: {name} has {bits} bits, and the limit is {WIDEST}", path.display());
            }
            wellen::simple::read(path).map_err(refusal)
        })?;
        let hierarchy = wave.hierarchy();
        let variables = hierarchy.all_vars().map(|var| &hierarchy[var]).map(|var| Variable {
            name: plain_name(&var.full_name(hierarchy)),
            range: var.index().map(|index| (index.msb(), index.lsb())),
            width: var.length(hierarchy).unwrap_or(0) as usize,
            signal: var.signal_ref(),
        });
        Ok(Self { path: path.to_owned(), variables: variables.collect(), wave })
    }

    pub fn load(&mut self, signals: impl Iterator<Item = SignalRef>) -> Result<()> {
        let mut signals: Vec<SignalRef> = signals.collect();
        signals.sort_unstable();
        signals.dedup();
        guarded(&self.path, || {
            self.wave.load_signals(&signals);
            Ok(())
        })
    }

    /// The topmost signal whose name ends in one of `names`.
    pub fn clock(&self, names: &[&str]) -> Result<Variable> {
        let named = |full: &str| names.iter().any(|name| full == *name || full.ends_with(&format!(".{name}")));
        let found = self.variables.iter().filter(|var| named(&var.name));
        found.min_by_key(|var| var.name.matches('.').count()).cloned().ok_or_else(|| {
            let cause = format!("no signal {}; name the clock with `clock` or in the map", names.join(" or "));
            Error::in_file(&self.path, cause)
        })
    }

    /// The instants just before each rising edge.
    pub fn samples(&mut self, clock: SignalRef) -> Result<Vec<TimeTableIdx>> {
        self.load([clock].into_iter())?;
        let changes = self.wave.get_signal(clock).map_or(&[][..], |signal| signal.time_indices());
        let is = |level: &str, at: TimeTableIdx| matches!(self.value(clock, at), Value::Bits(bits) if bits == level);
        let rises = |&at: &TimeTableIdx| at > 0 && is("1", at) && is("0", at - 1);
        let mut samples: Vec<TimeTableIdx> = changes.iter().copied().filter(rises).map(|at| at - 1).collect();
        samples.dedup();
        ensure!(!samples.is_empty(), "{}: the clock never rises", self.path.display());
        Ok(samples)
    }

    /// The time of the edge that follows a sample.
    pub fn edge_time(&self, sample: TimeTableIdx) -> u64 {
        self.wave.time_table()[sample as usize + 1]
    }

    pub fn value(&self, signal: SignalRef, at: TimeTableIdx) -> Value {
        let unknown = || Value::Bits("x".to_owned());
        let Some(changes) = self.wave.get_signal(signal) else { return unknown() };
        if self.wave.hierarchy().get_signal_tpe(signal).and_then(|encoding| encoding.length()) == Some(0) {
            return Value::Text(format!("{} events", changes.time_indices().partition_point(|&time| time <= at)));
        }
        match changes.get_offset(at).map(|offset| changes.get_value_at(&offset, offset.elements - 1)) {
            Some(SignalValueRef::Real(number)) => Value::Text((number + 0.0).to_string()),
            Some(SignalValueRef::String(text)) => Value::Text(format!("{text:?}")),
            value => value
                .and_then(|value| value.to_bit_string())
                .map_or_else(unknown, |bits| Value::Bits(bits.chars().map(verilog_bit).collect())),
        }
    }
}
