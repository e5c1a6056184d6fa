//! Text as people and their tools save it: UTF-8 or UTF-16, with or without a byte-order mark, and any line ends.
//! Bytes of another code page become U+FFFD, which is harmless in a comment and refused in a number.

use super::unpack::{MAX_TEXT_BYTES, open_bounded};
use crate::error::{Error, Result};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

/// Opens a file, or standard input for `-`. Also returns its name for messages.
pub(crate) fn open(path: &Path) -> Result<(Box<dyn Read>, PathBuf)> {
    if path == Path::new("-") {
        return Ok((Box::new(io::stdin()), "standard input".into()));
    }
    Ok((Box::new(File::open(path).map_err(|e| Error::in_file(path, e))?), path.to_owned()))
}

/// The first bytes of a stream, and the whole stream again.
pub(crate) fn peek(mut source: Box<dyn Read>, count: u64, path: &Path) -> Result<(Vec<u8>, Box<dyn Read>)> {
    let mut head = Vec::new();
    source.by_ref().take(count).read_to_end(&mut head).map_err(|e| Error::in_file(path, e))?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(source))))
}

/// A text stream, line by line.
pub(crate) struct Lines {
    source: BufReader<Box<dyn Read>>,
    pub path: PathBuf,
    /// The number of the last line that was returned.
    pub number: usize,
    after_return: bool,
    /// How many more bytes may be read.
    allowance: u64,
    whole_file: bool,
}

impl Lines {
    /// For a stream of any length.
    pub fn new(source: Box<dyn Read>, path: &Path) -> Result<Self> {
        let (head, source) = peek(source, 4, path)?;
        let unmarked = match head[..] {
            [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => {
                return Err(Error::in_file(path, "it is in UTF-32; save it as UTF-8"));
            }
            [1..0x80, 0, 1..=255, 0] => Some(encoding_rs::UTF_16LE),
            [0, 1..0x80, 0, 1..=255] => Some(encoding_rs::UTF_16BE),
            _ => None,
        };
        let decoded =
            DecodeReaderBytesBuilder::new().encoding(unmarked).utf8_passthru(true).strip_bom(true).build(source);
        Ok(Self::of_utf8(Box::new(decoded), path, 1))
    }

    /// For text that is decoded already, and began at `first_line` of its file.
    pub fn of_utf8(source: Box<dyn Read>, path: &Path, first_line: usize) -> Self {
        Self {
            source: BufReader::with_capacity(1 << 16, source),
            path: path.to_owned(),
            number: first_line - 1,
            after_return: false,
            allowance: MAX_TEXT_BYTES,
            whole_file: false,
        }
    }

    /// For a stream whose contents will all be held in memory.
    pub fn bounded(source: Box<dyn Read>, path: &Path) -> Result<Self> {
        Ok(Self { whole_file: true, ..Self::new(source, path)? })
    }

    /// For a file whose contents will all be held in memory.
    pub fn of_file(path: &Path) -> Result<Self> {
        Self::bounded(Box::new(open_bounded(path)?), path)
    }

    #[cfg(test)]
    pub fn of_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        Self::new(Box::new(Cursor::new(bytes.into())), Path::new("test"))
    }

    /// An error about the last line that was returned.
    pub fn blame(&self, cause: impl std::fmt::Display) -> Error {
        Error::at_line(&self.path, self.number.max(1), cause)
    }

    /// The rest of the text, with `\n` after each line.
    pub fn into_text(mut self) -> Result<String> {
        let mut text = String::new();
        while let Some(line) = self.next_line()? {
            text.push_str(&line);
            text.push('\n');
        }
        Ok(text)
    }

    pub fn next_line(&mut self) -> Result<Option<String>> {
        let mut line = Vec::new();
        if !self.whole_file {
            self.allowance = MAX_TEXT_BYTES;
        }
        loop {
            let buffer = self.source.fill_buf().map_err(|e| Error::in_file(&self.path, e))?;
            // The line feed of a CR LF ends no line of its own.
            let after_return = std::mem::take(&mut self.after_return);
            if after_return && buffer.first() == Some(&b'\n') {
                self.source.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r' | 0));
            let ending = end.map(|end| buffer[end]);
            let taken = end.map_or(buffer.len(), |end| end + 1);
            line.extend_from_slice(&buffer[..end.unwrap_or(taken)]);
            self.source.consume(taken);
            let refuse = |cause: String| Err(Error::at_line(&self.path, self.number + 1, cause));
            if ending == Some(0) {
                return refuse("a zero byte, so this is not text".to_owned());
            } else if taken as u64 > self.allowance {
                return refuse(format!("the text is longer than the limit of {} MiB", MAX_TEXT_BYTES >> 20));
            } else if taken == 0 && line.is_empty() {
                return Ok(None);
            }
            self.allowance -= taken as u64;
            if ending.is_some() || taken == 0 {
                self.number += 1;
                self.after_return = ending == Some(b'\r');
                // DOS ends a file with Ctrl-Z.
                line.pop_if(|byte| *byte == 0x1a);
                return Ok(Some(
                    String::from_utf8(line).unwrap_or_else(|e| String::from_utf8_lossy(e.as_bytes()).into_owned()),
                ));
            }
        }
    }
}

/// A whole text file, with `\n` after each line.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    Lines::of_file(path)?.into_text()
}

/// The line, from 1, that holds a text's byte `offset`.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}
