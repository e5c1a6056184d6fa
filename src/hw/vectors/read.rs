//! Reading a vector set. Unlike `$readmemh`, it refuses a file that is missing, short, long or too wide.

use super::write::{code_file, sizes_file};
use super::{Control, Layers, Manifest, Vector, VectorSet};
use crate::error::{Error, Result, ensure};
use crate::files::{Format, Lines, hex_words, open, read_text, sign_extend, unpack_hex};
use std::collections::VecDeque;
use std::path::Path;

struct Words {
    lines: Lines,
    waiting: VecDeque<String>,
    lanes: usize,
    bits: u32,
}

impl Words {
    fn open(path: &Path, lanes: usize, bits: u32) -> Result<Self> {
        Ok(Self { lines: Lines::new(open(path)?.0, path)?, waiting: VecDeque::new(), lanes, bits })
    }

    fn next(&mut self) -> Result<Option<String>> {
        while self.waiting.is_empty()
            && let Some(line) = self.lines.next_line()?
        {
            self.waiting.extend(hex_words(&line).map(str::to_owned));
        }
        Ok(self.waiting.pop_front())
    }

    fn unsigned(&mut self, words: usize, frame: usize) -> Result<Vec<u32>> {
        let mut fields = Vec::new();
        for _ in 0..words {
            let word = self
                .next()?
                .ok_or_else(|| self.lines.blame(format!("the file is short: it ends before frame {frame} does")))?;
            fields.extend(unpack_hex(&word, self.lanes, self.bits).map_err(|e| self.lines.blame(e))?);
        }
        Ok(fields)
    }

    fn signed(&mut self, words: usize, frame: usize) -> Result<Vec<i16>> {
        Ok(self.unsigned(words, frame)?.into_iter().map(|field| sign_extend(field, self.bits) as i16).collect())
    }

    fn finish(mut self) -> Result<()> {
        self.next()?.map_or(Ok(()), |_| Err(self.lines.blame("the file goes on after the manifest's last frame")))
    }
}

/// Refuses a file whose words are not those of `expected`.
fn require(path: &Path, expected: &str) -> Result<()> {
    let (text, mut expected) = (read_text(path)?, expected.lines().flat_map(hex_words));
    for (line, word) in (1..).zip(text.lines()).flat_map(|(line, text)| hex_words(text).map(move |word| (line, word))) {
        if expected.next() != Some(word) {
            return Err(Error::at_line(path, line, "it does not agree with the manifest"));
        }
    }
    expected.next().map_or(Ok(()), |_| Err(Error::in_file(path, "the file is short")))
}

impl VectorSet {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join("manifest.json");
        ensure!(path.exists(), "{}: not a vector set: it has no manifest.json", folder.display());
        let manifest: Manifest = Format::VECTORS.parse(&read_text(&path)?, &path, 1)?;
        let design = manifest
            .design
            .to_design()
            .and_then(|d| d.require_hardware().map(|()| d))
            .map_err(|e| Error::in_file(&path, e))?;
        ensure!(!manifest.frames.is_empty(), "{}: it lists no frame", path.display());

        let (code, columns) = (&design.code, design.code.block_columns());
        let words = |name: &str, bits: u32| Words::open(&folder.join(name), code.circulant_size(), bits);
        let (mut llr, mut sums, mut bits) =
            (words("llr.hex", design.llr.bits())?, words("sums.hex", design.sum.bits())?, words("bits.hex", 1)?);
        let (mut control, mut status) =
            (Words::open(&folder.join("control.hex"), 1, 17)?, Words::open(&folder.join("status.hex"), 1, 17)?);
        let mut layers = match manifest.layers {
            true => Some([words("layer_s.hex", design.sum.bits())?, words("layer_q.hex", design.msg.bits())?]),
            false => None,
        };
        let mut frames = Vec::new();
        for (frame, label) in manifest.frames.into_iter().enumerate() {
            let state = status.unsigned(1, frame)?[0];
            let (iterations, steps) = (state & 0xffff, (state & 0xffff) as usize * code.circulants().len());
            frames.push(Vector {
                label: label.replace(char::is_control, " "),
                control: Control::from_word(control.unsigned(1, frame)?[0]),
                input: llr.signed(columns, frame)?,
                bits: bits.unsigned(columns, frame)?.into_iter().map(|bit| bit == 1).collect(),
                sums: sums.signed(columns, frame)?,
                iterations,
                success: state >> 16 == 1,
                layers: layers
                    .as_mut()
                    .map(|[s, q]| Ok::<_, Error>(Layers { s: s.signed(steps, frame)?, q: q.signed(steps, frame)? }))
                    .transpose()?,
            });
        }
        [llr, sums, bits, control, status]
            .into_iter()
            .chain(layers.into_iter().flatten())
            .try_for_each(Words::finish)?;
        require(&folder.join("code.hex"), &code_file(code))?;
        // If an iteration count is wrong, the total may be the core's instead: that difference is its frame's to report.
        let sizes = |frames: &[Vector]| {
            sizes_file(&design, frames.len(), frames.iter().map(|frame| frame.iterations as usize).sum())
        };
        require(&folder.join("sizes.svh"), &sizes(&frames)).or_else(|error| {
            let again = frames
                .iter()
                .map(|frame| Vector::new(&design, String::new(), frame.control, frame.input.clone(), false));
            require(&folder.join("sizes.svh"), &sizes(&again.collect::<Result<Vec<_>>>()?)).map_err(|_| error)
        })?;
        Ok(Self { design, frames })
    }
}
