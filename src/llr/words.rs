//! LLRs as the words of a memory: what `$readmemh` and `$readmemb` read, and Xilinx's `.coe`.

use super::{Lengths, Reader};
use crate::error::{Error, Result, ensure};
use crate::files::{Lines, excerpt, is_prose, sign_extend};
use bitvec::field::BitField;
use bitvec::vec::BitVec;
use std::collections::VecDeque;

/// The words of a file, without its comments, addresses and keys.
pub(super) struct Words {
    pub lines: Lines,
    ready: VecDeque<String>,
    part: Part,
    in_comment: bool,
    /// The address of the next word, once there has been a word or an address.
    address: Option<u64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Part {
    Memory,
    BeforeVector,
    Vector,
    AfterVector,
}

impl Words {
    pub fn new(lines: Lines, is_coe: bool) -> Self {
        let part = if is_coe { Part::BeforeVector } else { Part::Memory };
        Self { lines, ready: VecDeque::new(), part, in_comment: false, address: None }
    }

    pub fn next(&mut self) -> Result<Option<String>> {
        while self.ready.is_empty() {
            let Some(line) = self.lines.next_line()? else { break };
            let line = self.without_comments(&line).to_ascii_lowercase();
            let text = self.vector_in(&line);
            let words = || text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty());
            let is_word = |word: &str| word.chars().all(|c| c.is_ascii_hexdigit() || "@_xz".contains(c));
            let is_title = self.address.is_none() && is_prose(text) && !words().all(is_word);
            if !is_title {
                for word in words() {
                    self.add(word)?;
                }
            }
        }
        Ok(self.ready.pop_front())
    }

    fn without_comments(&mut self, mut line: &str) -> String {
        let mut text = String::new();
        loop {
            if self.in_comment {
                let Some((_, after)) = line.split_once("*/") else { return text };
                line = after;
                self.in_comment = false;
            }
            let end = ["//", "#", "/*"].into_iter().filter_map(|mark| line.find(mark)).min().unwrap_or(line.len());
            text += &line[..end];
            text.push(' ');
            let Some(after) = line[end..].strip_prefix("/*") else { return text };
            line = after;
            self.in_comment = true;
        }
    }

    /// In a `.coe`, the words stand between `memory_initialization_vector=` and a semicolon, and a line that begins
    /// with a semicolon is a comment.
    fn vector_in<'a>(&mut self, mut line: &'a str) -> &'a str {
        if self.part == Part::Memory {
            return line;
        } else if line.trim_start().starts_with(';') {
            return "";
        } else if self.part == Part::BeforeVector
            && let Some((_, rest)) = line.split_once("_vector")
        {
            line = rest.trim_start_matches([' ', '\t', '=']);
            self.part = Part::Vector;
        }
        match (self.part, line.split_once(';')) {
            (Part::Vector, Some((words, _))) => {
                self.part = Part::AfterVector;
                words
            }
            (Part::BeforeVector, _) => "",
            // Whatever follows the vector is refused, and not lost.
            _ => line,
        }
    }

    fn add(&mut self, word: &str) -> Result<()> {
        let Some(address) = word.strip_prefix('@') else {
            self.address = Some(self.address.unwrap_or(0).wrapping_add(1));
            self.ready.push_back(word.strip_prefix("0x").unwrap_or(word).replace('_', ""));
            return Ok(());
        };
        let refusal = |_| self.lines.blame(format!("{} is not an address", excerpt(word)));
        let address = u64::from_str_radix(&address.replace('_', ""), 16).map_err(refusal)?;
        match self.address.replace(address) {
            Some(next) if next != address => {
                Err(self.lines.blame(format!("the address jumps from @{next:x} to {word}; words must follow in order")))
            }
            _ => Ok(()),
        }
    }
}

/// How a word holds its values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// A signed decimal number.
    Decimal,
    /// Two's complement of this many bits, printed as an unsigned decimal.
    Unsigned(u32),
    Fields(Fields),
}

/// Two's complement fields.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Fields {
    /// The bits in a digit: 1 or 4.
    pub digit_bits: u32,
    pub count: usize,
    pub bits: u32,
    /// Whether the first is in the highest bits, and not in the lowest.
    pub high_first: bool,
}

impl Form {
    fn count(self) -> usize {
        if let Self::Fields(fields) = self { fields.count } else { 1 }
    }

    pub fn field_bits(self) -> Option<u32> {
        match self {
            Self::Decimal => None,
            Self::Unsigned(bits) | Self::Fields(Fields { bits, .. }) => Some(bits),
        }
    }

    pub fn values(self, word: &str) -> Result<Vec<f64>> {
        match self {
            Self::Decimal => {
                Ok(vec![word.parse().map_err(|_| Error::new(format!("{} is not a number", excerpt(word))))?])
            }
            Self::Unsigned(bits) => match word.parse::<u32>() {
                Ok(field) if u64::from(field) >> bits == 0 => Ok(vec![sign_extend(field, bits).into()]),
                _ => Err(Error::new(format!("{} is not an unsigned word of {bits} bits", excerpt(word)))),
            },
            Self::Fields(fields) => fields.values(word),
        }
    }
}

impl Fields {
    pub fn values(self, word: &str) -> Result<Vec<f64>> {
        let Self { digit_bits, count, bits, high_first } = self;
        let name = if digit_bits == 1 { "binary" } else { "hexadecimal" };
        let mut all = BitVec::<u32>::new();
        for digit in word.chars().rev() {
            let digit = digit.to_digit(1 << digit_bits);
            let digit = digit.ok_or_else(|| Error::new(format!("{} is not a {name} word", excerpt(word))))?;
            all.extend((0..digit_bits).map(|bit| digit >> bit & 1 == 1));
        }
        let width = count * bits as usize;
        // A single negative value may be sign-extended to fill its digits.
        let extended = count == 1 && all.len() > width && all.len() <= 64 && all[width - 1..].all();
        ensure!(
            !all.is_empty() && (extended || all.last_one().is_none_or(|top| top < width)),
            "{} is not a word of {width} bits; check `llr-bits`",
            excerpt(word)
        );
        all.resize(width, false);
        let values = all.chunks(bits as usize).map(|field| f64::from(sign_extend(field.load_le(), bits)));
        Ok(if high_first { values.rev().collect() } else { values.collect() })
    }
}

pub(super) struct MemoryFile {
    words: Words,
    form: Form,
    lengths: Lengths,
    /// The zeros that fill the last word of each frame.
    padding: usize,
    values: Vec<f64>,
    frames: usize,
}

impl MemoryFile {
    pub fn new(words: Words, form: Form, lengths: Lengths, padding: usize) -> Self {
        Self { words, form, lengths, padding, values: Vec::new(), frames: 0 }
    }
}

impl Reader for MemoryFile {
    fn frame(&mut self) -> Result<Option<Vec<f64>>> {
        let length = self.lengths.usual;
        while self.values.len() < length + self.padding {
            match self.words.next()? {
                Some(word) => self.values.extend(self.form.values(&word).map_err(|e| self.words.lines.blame(e))?),
                // Zeros may fill the last word of the file.
                None if self.values.len() < self.form.count() && self.values.iter().all(|&value| value == 0.0) => {
                    return Ok(None);
                }
                None => return Err(self.blame(self.lengths.unfinished(self.frames * length + self.values.len()))),
            }
        }
        self.frames += 1;
        let frame = self.values.drain(..length).collect();
        if self.values.drain(..self.padding).any(|value| value != 0.0) {
            return Err(self.blame(
                "each frame should begin a new word, with zeros to fill its last, but this one does not end so".into(),
            ));
        }
        Ok(Some(frame))
    }

    fn blame(&self, cause: String) -> Error {
        self.words.lines.blame(cause)
    }
}
