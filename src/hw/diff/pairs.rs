//! Which signal of the second file each signal of the first is compared with.

use super::wave::{Value, Variable, Wave};
use crate::error::{Error, Result};
use crate::files::{hex_words, read_text};
use std::collections::{HashMap, HashSet};
use std::path::Path;
use wellen::{SignalRef, TimeTableIdx};

/// The user's pairs of names, longest first.
#[derive(Default)]
pub(super) struct NameMap(Vec<[String; 2]>);

/// What follows `scope` in `name`, if the name is that scope or lies in it.
fn within<'a>(name: &'a str, scope: &str) -> Option<&'a str> {
    name.strip_prefix(scope).filter(|rest| rest.is_empty() || rest.starts_with('.'))
}

impl NameMap {
    /// Each pair must name something in both files.
    pub fn read(path: &Path, waves: [&Wave; 2]) -> Result<Self> {
        let mut pairs = Vec::new();
        for (line, text) in (1..).zip(read_text(path)?.lines()) {
            let words = hex_words(text).filter(|word| *word != "=");
            match words.map(|word| word.strip_prefix("TOP.").unwrap_or(word)).collect::<Vec<_>>()[..] {
                [] => {}
                [first, second] => {
                    for (name, wave) in [first, second].into_iter().zip(waves) {
                        if !wave.variables.iter().any(|var| within(&var.name, name).is_some()) {
                            let cause = format!("{} has no signal or scope {name}", wave.path.display());
                            return Err(Error::at_line(path, line, cause));
                        }
                    }
                    pairs.push([first.to_owned(), second.to_owned()]);
                }
                _ => return Err(Error::at_line(path, line, "expected two names")),
            }
        }
        pairs.sort_by_key(|pair| std::cmp::Reverse(pair[0].len()));
        Ok(Self(pairs))
    }

    /// The name in the second file, if the map gives one.
    pub fn get(&self, name: &str) -> Option<String> {
        self.0.iter().find_map(|[from, to]| within(name, from).map(|rest| format!("{to}{rest}")))
    }
}

/// A whole variable, or one bit of it by its place from the left.
#[derive(Debug, Clone, Copy)]
pub(super) struct Probe {
    pub signal: SignalRef,
    place: Option<usize>,
}

impl Probe {
    fn whole(variable: &Variable) -> Self {
        Self { signal: variable.signal, place: None }
    }

    pub fn value(self, wave: &Wave, at: TimeTableIdx) -> Value {
        match (wave.value(self.signal, at), self.place) {
            (Value::Bits(bits), Some(place)) => Value::Bits(bits.get(place..=place).unwrap_or("x").to_owned()),
            (value, _) => value,
        }
    }
}

pub(super) struct Pair {
    pub name: String,
    pub first: Probe,
    pub second: Probe,
}

#[derive(Default)]
pub(super) struct Pairing {
    pub pairs: Vec<Pair>,
    /// What the first file has and the second lacks.
    pub unmatched: Vec<String>,
    /// The number of names in the second file that nothing is paired with.
    pub extra: usize,
}

/// The variables of each name, in the order in which the names first appear.
fn by_name(wave: &Wave) -> Vec<(&str, Vec<&Variable>)> {
    let mut groups = Vec::<(&str, Vec<&Variable>)>::new();
    let mut places = HashMap::new();
    for variable in &wave.variables {
        let place = *places.entry(&*variable.name).or_insert(groups.len());
        if place == groups.len() {
            groups.push((&variable.name, Vec::new()));
        }
        let is_repeat = |known: &&Variable| (known.signal, known.range) == (variable.signal, variable.range);
        if !groups[place].1.iter().any(is_repeat) {
            groups[place].1.push(variable);
        }
    }
    groups
}

impl Pairing {
    /// `counterpart` gives the second file's name for a name of the first, or `None` to leave it out.
    pub fn new(first: &Wave, second: &Wave, counterpart: impl Fn(&str) -> Option<String>) -> Self {
        let theirs: HashMap<&str, Vec<&Variable>> = by_name(second).into_iter().collect();
        let mut pairing = Self::default();
        let mut used = HashSet::new();
        for (name, ours) in by_name(first) {
            let Some(their_name) = counterpart(name) else { continue };
            match theirs.get(&*their_name) {
                Some(theirs) => {
                    pairing.add(name, &ours, theirs);
                    used.insert(their_name);
                }
                None => pairing.unmatched.push(name.to_owned()),
            }
        }
        pairing.extra = theirs.len() - used.len();
        pairing
    }

    fn add(&mut self, name: &str, ours: &[&Variable], theirs: &[&Variable]) {
        let is_slice = |variable: &Variable| variable.width == 1 && variable.range.is_some_and(|range| range.0 != 0);
        if let ([one], [other]) = (ours, theirs)
            && (one.range.is_none() || other.range.is_none() || !(is_slice(one) || is_slice(other)))
        {
            self.pairs.push(Pair { name: name.to_owned(), first: Probe::whole(one), second: Probe::whole(other) });
            return;
        }
        // Slices are paired bit by bit. Where a file has the same bit twice, they are paired in order.
        let mut waiting: HashMap<Option<i64>, Vec<Probe>> = HashMap::new();
        for (bit, probe) in theirs.iter().rev().flat_map(|variable| probes(variable)) {
            waiting.entry(bit).or_default().push(probe);
        }
        for (bit, first) in ours.iter().flat_map(|variable| probes(variable)) {
            let name = bit.map_or(name.to_owned(), |bit| format!("{name}[{bit}]"));
            match waiting.get_mut(&bit).and_then(Vec::pop) {
                Some(second) => self.pairs.push(Pair { name, first, second }),
                None => self.unmatched.push(name),
            }
        }
    }
}

/// Each bit of a variable with its number, or the whole of one that has no bits.
fn probes(variable: &Variable) -> Vec<(Option<i64>, Probe)> {
    if variable.width == 0 {
        return vec![(None, Probe::whole(variable))];
    }
    let bit = |(place, bit)| (Some(bit), Probe { signal: variable.signal, place: Some(place) });
    variable.bits().enumerate().map(bit).collect()
}
