//! Reading a vector set. Unlike `$readmemh`, it refuses a file that is missing, short, long or too wide.

use super::layout::Layout;
use super::sizes::{Totals, code_file, known_file, lengths_line, shape_line, sizes_file};
use super::words::WORD;
use super::{Control, Layers, Manifest, Vector, VectorSet, as_values};
use crate::code::{Code, LoadOptions};
use crate::design::{Background, Choice, DesignFamily, HardwareOptions, read_manifest};
use crate::error::{Error, Result, ensure};
use crate::files::{Lines, hex_words, open, read_text, sign_extend, unpack_hex};
use crate::hw::tuser::{FULL_RUN, ITERATIONS, MISFRAMED, SUCCESS, UNKNOWN};
use crate::system::Folder;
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

    /// The lowest `used` fields of each of the next words. The other fields must be 0.
    fn unsigned(&mut self, words: usize, used: usize, frame: usize) -> Result<Vec<u32>> {
        let mut fields = Vec::new();
        for _ in 0..words {
            let word = self
                .next()?
                .ok_or_else(|| self.lines.blame(format!("the file is short: it ends before frame {frame} does")))?;
            let all = unpack_hex(&word, self.lanes, self.bits).map_err(|e| self.lines.blame(e))?;
            if all[used..].iter().any(|&field| field != 0) {
                return Err(self.lines.blame(format!("frame {frame} has {used} lanes, but one above them is not 0")));
            }
            fields.extend(&all[..used]);
        }
        Ok(fields)
    }

    fn signed(&mut self, words: usize, used: usize, frame: usize) -> Result<Vec<i16>> {
        let fields = self.unsigned(words, used, frame)?;
        Ok(fields.into_iter().map(|field| sign_extend(field, self.bits) as i16).collect())
    }

    /// So many bits, which begin a word.
    fn bits(&mut self, count: usize, frame: usize) -> Result<Vec<bool>> {
        let mut bits = self.unsigned(count / self.lanes, self.lanes, frame)?;
        bits.extend(self.unsigned(usize::from(!count.is_multiple_of(self.lanes)), count % self.lanes, frame)?);
        Ok(bits.into_iter().map(|bit| bit == 1).collect())
    }

    fn one(&mut self, frame: usize) -> Result<u32> {
        Ok(self.unsigned(1, 1, frame)?[0])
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

/// The files that hold something for each frame.
struct FrameFiles {
    llr: Words,
    sums: Words,
    bits: Words,
    control: Words,
    status: Words,
    choice: Option<Words>,
    layers: Option<[Words; 2]>,
}

impl FrameFiles {
    fn open(folder: &Path, family: &DesignFamily, layers: bool) -> Result<Self> {
        let (design, lanes) = (family.first(), family.most(Code::circulant_size));
        let wide = |name: &str, bits: u32| Words::open(&folder.join(name), lanes, bits);
        let single = |name: &str, bits: u32| Words::open(&folder.join(name), 1, bits);
        Ok(Self {
            llr: wide("llr.hex", design.word_bits())?,
            sums: wide("sums.hex", design.sum.bits())?,
            bits: wide("bits.hex", 1)?,
            control: single("control.hex", FULL_RUN.end())?,
            status: single("status.hex", if family.has_choice() { UNKNOWN } else { SUCCESS }.end())?,
            choice: family
                .has_choice()
                .then(|| single("choice.hex", if family.has_fillers() { 32 } else { 16 }))
                .transpose()?,
            layers: match layers {
                true => Some([wide("layer_s.hex", design.sum.bits())?, wide("layer_q.hex", design.q_width().bits())?]),
                false => None,
            },
        })
    }

    fn next(&mut self, family: &DesignFamily, frame: usize, label: &str) -> Result<Vector> {
        let choice = self.choice.as_mut().map(|file| file.one(frame)).transpose()?;
        let choice = choice.map(Choice::from_word).unwrap_or_default();
        let design = family.shape(choice);
        let (lanes, columns) = (design.code.circulant_size(), design.code.block_columns());
        let status = self.status.one(frame)?;
        if MISFRAMED.get(status) != 0 {
            return Err(self.status.lines.blame("bit 17 must be 0"));
        }
        let steps = ITERATIONS.get(status) as usize * design.code.circulants().len();
        let layers = match &mut self.layers {
            Some([s, q]) => Some(Layers { s: s.signed(steps, lanes, frame)?, q: q.signed(steps, lanes, frame)? }),
            None => None,
        };
        let words = self.llr.signed(columns, lanes, frame)?;
        let input = match &design.input_table {
            Some(table) => {
                let values = words.iter().map(|&word| table.value(i32::from(word) & ((1 << table.word_bits()) - 1)));
                values
                    .collect::<Result<_>>()
                    .map_err(|error| self.llr.lines.blame(format!("frame {frame}: {error}")))?
            }
            None => as_values(&design, words),
        };
        Ok(Vector {
            label: label.replace(char::is_control, " "),
            control: Control::from_word(self.control.one(frame)?),
            choice,
            input,
            bits: self.bits.unsigned(columns, lanes, frame)?.into_iter().map(|bit| bit == 1).collect(),
            sums: self.sums.signed(columns, lanes, frame)?,
            iterations: ITERATIONS.get(status),
            success: SUCCESS.get(status) != 0,
            unknown: UNKNOWN.get(status) != 0,
            layers,
        })
    }

    fn finish(self) -> Result<()> {
        let always = [self.llr, self.sums, self.bits, self.control, self.status];
        always.into_iter().chain(self.choice).chain(self.layers.into_iter().flatten()).try_for_each(Words::finish)
    }
}

/// The frames of an encoder's set.
fn read_words(folder: &Path, family: &DesignFamily, labels: &[String]) -> Result<Vec<Vector>> {
    let open = |name: &str, lanes, bits| Words::open(&folder.join(name), lanes, bits);
    let (mut data, mut sent) = (open("data.hex", WORD, 1)?, open("sent.hex", WORD, 1)?);
    let (mut choices, mut status) = (open("choice.hex", 1, 16)?, open("status.hex", 1, UNKNOWN.end())?);
    let mut frames = Vec::new();
    for (frame, label) in labels.iter().enumerate() {
        let (choice, report) = (Choice::from_word(choices.one(frame)?), status.one(frame)?);
        if u64::from(report) & !UNKNOWN.put(true) != 0 {
            return Err(status.lines.blame("an encoder's status has only bit 18"));
        }
        let map = family.shape(choice).bit_map()?;
        frames.push(Vector {
            label: label.replace(char::is_control, " "),
            control: Control::default(),
            choice,
            input: data.bits(map.information().len(), frame)?.into_iter().map(i16::from).collect(),
            bits: sent.bits(map.order().len(), frame)?,
            sums: Vec::new(),
            iterations: 0,
            success: false,
            unknown: report != 0,
            layers: None,
        });
    }
    [data, sent, choices, status].into_iter().try_for_each(Words::finish)?;
    require(&folder.join("lengths.hex"), &frames.iter().map(lengths_line).collect::<String>())?;
    require_totals(folder, family, &frames).map(|()| frames)
}

impl Manifest {
    fn family(&self) -> Result<DesignFamily> {
        let design = self.design.to_design()?;
        design.fixed_stage()?;
        let Some(codes) = &self.codes else { return Ok(DesignFamily::single(design)) };
        let codes = codes.iter().map(|code| code.to_code(&LoadOptions::default())).collect::<Result<Vec<_>>>()?;
        let family = DesignFamily::new(&codes, &design.settings())?;
        ensure!(family.first().code.fingerprint() == design.code.fingerprint(), "its design is not that of code 0");
        family.as_list(self.fillers)
    }
}

impl VectorSet {
    pub fn read(folder: &Path) -> Result<Self> {
        Ok(Self::read_with_layout(folder)?.0)
    }

    /// The set, and the layout of its files for the user's bench. Those files are not read.
    pub fn read_with_layout(folder: &Path) -> Result<(Self, Option<Layout>)> {
        let (_turn, path) = (Folder::steady(folder), folder.join("manifest.json"));
        ensure!(path.exists(), "{}: not a vector set: it has no manifest.json", folder.display());
        let manifest: Manifest = read_manifest(&path)?;
        let family = manifest.family().map_err(|e| Error::in_file(&path, e))?;
        let (chosen, hardware) = (family.first().settings(), HardwareOptions::in_folder(folder)?.unwrap_or_default());
        let hardware = HardwareOptions {
            frame_fillers: hardware.frame_fillers || manifest.fillers,
            encoder: manifest.encoder,
            ..hardware
        };
        let family = family.with_background(Background { chosen, hardware, notes: Vec::new() });
        ensure!(!manifest.frames.is_empty(), "{}: it lists no frame", path.display());

        if manifest.encoder {
            let family = family.for_encoder().map_err(|e| Error::in_file(&path, e))?;
            let frames = read_words(folder, &family, &manifest.frames)?;
            return Ok((Self::of_family(family, frames), manifest.layout));
        }
        let mut files = FrameFiles::open(folder, &family, manifest.layers)?;
        let frames = manifest.frames.iter().enumerate().map(|(frame, label)| files.next(&family, frame, label));
        let frames = frames.collect::<Result<Vec<_>>>()?;
        files.finish()?;

        require(&folder.join("code.hex"), &code_file(&family))?;
        if let Some(text) = known_file(family.first()) {
            require(&folder.join("known.hex"), &text)?;
        }
        if family.has_choice() {
            let shapes: String = frames.iter().map(|frame| shape_line(&family, frame.choice)).collect();
            require(&folder.join("shape.hex"), &shapes)?;
        }
        // If an iteration count is wrong, the totals may be the core's instead: that difference is its frame's to report.
        if let Err(error) = require_totals(folder, &family, &frames) {
            let again = frames.iter().map(|frame| Vector::chosen(&family, frame.choice, frame.stimulus(), false));
            require_totals(folder, &family, &again.collect::<Result<Vec<_>>>()?).map_err(|_| error)?;
        }
        Ok((Self::of_family(family, frames), manifest.layout))
    }
}

/// Refuses include files that do not describe these frames.
fn require_totals(folder: &Path, family: &DesignFamily, frames: &[Vector]) -> Result<()> {
    let mut totals = Totals::default();
    frames.iter().for_each(|frame| totals.add(&family.shape(frame.choice).code, frame));
    require(&folder.join("sizes.svh"), &sizes_file(family, &totals)?)?;
    if family.has_choice() && !family.is_encoder() {
        require(&folder.join("choices.svh"), &totals.choices_file(family))
    } else {
        Ok(())
    }
}
