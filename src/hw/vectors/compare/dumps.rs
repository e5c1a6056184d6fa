//! The files that a user's bench wrote, as words that can be read in any layout.

use crate::error::{Error, Result};
use crate::files::{Lines, hex_words, open};
use crate::hw::vectors::layout::{Dumped, Packing, Part, Radix};
use std::path::{Path, PathBuf};

/// The files of results that a bench wrote.
#[derive(Debug, Clone, Default, clap::Args)]
#[group(required = true, multiple = true)]
pub(crate) struct Dumps {
    /// The decoded bits of all frames
    #[arg(long, value_name = "FILE")]
    pub bits: Option<PathBuf>,

    /// Their final sums
    #[arg(long, value_name = "FILE")]
    pub sums: Option<PathBuf>,

    /// The iterations of each frame
    #[arg(long, value_name = "FILE")]
    pub iterations: Option<PathBuf>,

    /// For each frame, 1 if every check holds and otherwise 0
    #[arg(long, value_name = "FILE")]
    pub success: Option<PathBuf>,

    /// The sums of all bits after each layer of each iteration
    #[arg(long, value_name = "FILE")]
    pub layer_sums: Option<PathBuf>,

    /// Each layer's new messages q
    #[arg(long, value_name = "FILE")]
    pub layer_messages: Option<PathBuf>,

    /// Each layer's new replies r
    #[arg(long, value_name = "FILE")]
    pub layer_replies: Option<PathBuf>,
}

/// What a layer computes, in the order in which it does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Signal {
    Message,
    Reply,
    Sum,
}

impl Dumps {
    /// The files of final results that are given.
    pub(super) fn open_results(&self) -> Result<Vec<(Part, Dump)>> {
        let Self { bits, sums, iterations, success, .. } = self;
        open_given([(Part::Bits, bits), (Part::Sums, sums), (Part::Iterations, iterations), (Part::Success, success)])
    }

    pub(super) fn open_layers(&self) -> Result<Vec<(Signal, Dump)>> {
        let Self { layer_messages, layer_replies, layer_sums, .. } = self;
        open_given([(Signal::Message, layer_messages), (Signal::Reply, layer_replies), (Signal::Sum, layer_sums)])
    }
}

fn open_given<T, const N: usize>(files: [(T, &Option<PathBuf>); N]) -> Result<Vec<(T, Dump)>> {
    let given = files.into_iter().filter_map(|(kind, path)| Some((kind, path.as_deref()?)));
    given.map(|(kind, path)| Ok((kind, Dump::open(path)?))).collect()
}

pub(super) struct Dump {
    pub path: PathBuf,
    /// All words, one after another.
    text: String,
    /// Where each word ends in that text, and its line in the file.
    words: Vec<(usize, usize)>,
}

/// Values of a dump, each with its line. There are fewer than were asked for if the file ends.
pub(super) type Values = Vec<(Dumped, usize)>;

impl Dump {
    fn open(path: &Path) -> Result<Self> {
        let (mut lines, mut text, mut words) = (Lines::new(open(path)?.0, path)?, String::new(), Vec::new());
        while let Some(line) = lines.next_line()? {
            for word in hex_words(&line.replace(',', " ")) {
                text += word;
                words.push((text.len(), lines.number));
            }
        }
        Ok(Self { path: path.to_owned(), text, words })
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn word(&self, index: usize) -> &str {
        &self.text[index.checked_sub(1).map_or(0, |before| self.words[before].0)..self.words[index].0]
    }

    /// The words that so many values take. They begin a new word, and in decimal each number is a word.
    pub fn words_for(packing: &Packing, values: usize) -> usize {
        let is_decimal = packing.layout.radix == Radix::Decimal;
        if is_decimal { values.next_multiple_of(packing.count) } else { values.div_ceil(packing.count) }
    }

    /// `count` values from the word `start` on. The rest of their last word may hold anything.
    pub fn read(&self, packing: &Packing, start: usize, count: usize) -> Result<Values> {
        let mut values = Vec::new();
        for index in start..self.len().min(start + Self::words_for(packing, count)) {
            let line = self.words[index].1;
            let word = packing.read(self.word(index)).map_err(|error| Error::at_line(&self.path, line, error))?;
            values.extend(word.into_iter().map(|value| (value, line)));
        }
        values.truncate(count);
        Ok(values)
    }

    /// How a value that was read differs from the expected one, if it does.
    pub fn difference(&self, values: &Values, place: usize, expected: i64) -> Option<String> {
        let path = self.path.display();
        match values.get(place) {
            Some((Some(value), _)) if *value == expected => None,
            Some((value, line)) => {
                let value = value.map_or("x".to_owned(), |value| value.to_string());
                Some(format!("expected {expected}, got {value} ({path}:{line})"))
            }
            None => Some(format!("{path} ends before it")),
        }
    }

    /// The file and the line of the first word with an unknown digit.
    pub fn first_unknown(&self) -> Option<String> {
        let index = (0..self.len()).find(|&index| self.word(index).contains(['x', 'X', 'z', 'Z']))?;
        Some(format!("{}:{}", self.path.display(), self.words[index].1))
    }

    /// A difference if there are words from `start` on.
    pub fn excess(&self, start: usize) -> Option<String> {
        self.words.get(start).map(|(_, line)| format!("{}:{line} goes on after the last frame", self.path.display()))
    }
}
