//! What a user's bench dumped, against a vector set.

use super::words::{Dumped, Packing};
use super::{Layout, Part};
use crate::error::Result;
use crate::files::{Lines, hex_words, open};
use crate::hw::VectorSet;
use crate::hw::vectors::Control;
use serde::Serialize;
use std::collections::VecDeque;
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
}

impl Dumps {
    /// The files that are given.
    pub fn named(&self) -> impl Iterator<Item = (Part, &Path)> {
        let Self { bits, sums, iterations, success } = self;
        let all = [(Part::Bits, bits), (Part::Sums, sums), (Part::Iterations, iterations), (Part::Success, success)];
        all.into_iter().filter_map(|(part, path)| Some((part, path.as_deref()?)))
    }
}

#[derive(Debug, Serialize)]
pub(crate) struct FrameComparison {
    pub frame: usize,
    pub label: String,
    /// Whether the frame has an iteration limit or a stopping rule of its own.
    #[serde(skip)]
    pub has_control: bool,
    /// The first difference in each file that has one.
    pub differences: Vec<String>,
}

/// A dump, as a stream of values.
struct Dump<'a> {
    part: Part,
    path: &'a Path,
    lines: Lines,
    line: usize,
    packing: Packing,
    waiting: VecDeque<Dumped>,
}

impl Dump<'_> {
    fn next(&mut self) -> Result<Option<Dumped>> {
        while self.waiting.is_empty()
            && let Some(line) = self.lines.next_line()?
        {
            self.line += 1;
            for word in hex_words(&line.replace(',', " ")) {
                self.waiting.extend(self.packing.read(word).map_err(|error| self.lines.blame(error))?);
            }
        }
        Ok(self.waiting.pop_front())
    }

    /// Takes a frame's words, and describes the first value that is not as expected.
    fn compare(&mut self, positions: &[usize], expected: &[i64]) -> Result<Option<String>> {
        let mut first = None;
        for place in 0..expected.len().next_multiple_of(self.packing.count) {
            let dumped = self.next()?;
            if first.is_some() {
                continue;
            }
            // The rest of the frame's last word may hold anything.
            let Some((&wanted, bit)) = expected.get(place).zip(positions.get(place)) else { continue };
            let what = || match self.part {
                Part::Iterations | Part::Success => self.part.name().to_owned(),
                Part::Sums => format!("the sum of bit {bit}"),
                Part::Inputs | Part::Bits => format!("bit {bit}"),
            };
            let path = self.path.display();
            first = match dumped {
                Some(Some(value)) if value == wanted => None,
                Some(value) => {
                    let value = value.map_or("x".to_owned(), |value| value.to_string());
                    Some(format!("{}: expected {wanted}, got {value} ({path}:{})", what(), self.line))
                }
                None => Some(format!("{}: {path} ends before it", what())),
            };
        }
        Ok(first)
    }
}

/// Compares every frame. A dump that is short or long differs, and one that cannot be read is an error.
pub(crate) fn compare(set: &VectorSet, layout: &Layout, dumps: &Dumps) -> Result<Vec<FrameComparison>> {
    layout.check(&set.design)?;
    let mut files = Vec::new();
    for (part, path) in dumps.named() {
        let lines = Lines::new(open(path)?.0, path)?;
        let packing = layout.packing(part, &set.design);
        files.push(Dump { part, path, lines, line: 0, packing, waiting: VecDeque::new() });
    }
    let mut frames = Vec::new();
    for (frame, vector) in set.frames.iter().enumerate() {
        let design = set.design_of(vector);
        let mut differences = Vec::new();
        for file in &mut files {
            let positions = layout.positions(file.part, &design);
            let values = layout.values(file.part, &design, vector);
            if let Some(difference) = file.compare(&positions, &values)? {
                differences.push(difference);
            }
            if frame + 1 == set.frames.len() && file.next()?.is_some() {
                differences.push(format!("{}:{} goes on after the last frame", file.path.display(), file.line));
            }
        }
        let has_control = vector.control != Control::default();
        frames.push(FrameComparison { frame, label: vector.label.clone(), has_control, differences });
    }
    Ok(frames)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fuzz_dumps() {
        let set = VectorSet::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("testvectors/example")).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let dumps = Dumps { sums: Some(folder.path().join("sums")), ..Dumps::default() };
        let run = |bytes: &[u8]| {
            std::fs::write(folder.path().join("sums"), bytes).unwrap();
            compare(&set, &Layout { values_per_word: 3, ..Layout::default() }, &dumps)
        };
        let sample = include_bytes!("../../../../testvectors/example/sums.hex");
        assert!(run(sample).unwrap()[0].differences.is_empty());
        crate::testing::fuzz(&[sample], |bytes| run(bytes).map(drop));
    }
}
