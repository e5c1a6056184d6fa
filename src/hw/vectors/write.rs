//! Writing a vector set, a frame at a time.

use super::layout::{Layout, Part};
use super::sizes::{Totals, code_file, format_version, known_file, lengths_line, shape_line, sizes_file};
use super::solve::Solver;
use super::words::WORD;
use super::{Control, Manifest, Stimulus, Vector, VectorSet};
use crate::code::{Code, StoredCode};
use crate::design::{Choice, Design, DesignFamily, StoredDesign};
use crate::error::{Error, Result, ensure};
use crate::files::{Format, pack_hex};
use crate::hw::rtl::FILE_LIST;
use crate::system::Folder;
use std::path::Path;

/// The files that only some sets have.
const OPTIONAL: &str = "llr.hex sums.hex bits.hex control.hex code.hex known.hex choice.hex shape.hex choices.svh \
    layer_s.hex layer_q.hex data.hex sent.hex lengths.hex";

pub(crate) struct SetWriter {
    family: DesignFamily,
    folder: Folder,
    layers: bool,
    layout: Option<Layout>,
    labels: Vec<String>,
    totals: Totals,
}

impl SetWriter {
    pub fn new(family: &DesignFamily, path: &Path, layers: bool) -> Result<Self> {
        family.first().fixed_stage()?;
        let mut folder = Folder::new(path)?;
        // In a folder that also holds RTL, the options are those of the RTL.
        if !path.join(FILE_LIST).exists() {
            family.first().background.hardware.add_to(&mut folder)?;
        }
        Ok(Self {
            family: family.clone(),
            folder,
            layers: layers && !family.is_encoder(),
            layout: None,
            labels: Vec::new(),
            totals: Totals::default(),
        })
    }

    pub fn family(&self) -> &DesignFamily {
        &self.family
    }

    /// Also writes each frame in the layout of the user's bench.
    pub fn with_layout(self, layout: Option<Layout>) -> Result<Self> {
        layout.iter().try_for_each(|layout| layout.check(self.family.first()))?;
        Ok(Self { layout, ..self })
    }

    /// Adds a word for each `lanes` values. Words are as wide as the widest code needs.
    fn add_words(&mut self, name: &str, values: &[impl Into<i32> + Copy], lanes: usize, bits: u32) -> Result<()> {
        let unused = self.family.most(Code::circulant_size) - lanes;
        let mut text = String::new();
        for word in values.chunks(lanes) {
            text += &pack_hex(word.iter().map(|&value| value.into()).chain(std::iter::repeat_n(0, unused)), bits);
            text.push('\n');
        }
        self.folder.add(name, text)
    }

    pub fn add(&mut self, vector: &Vector) -> Result<()> {
        let design = self.family.shape(vector.choice);
        if self.family.is_encoder() {
            self.add_encoded(&design, vector)?
        } else if let Some(input) = self.other_inputs(&design, vector) {
            return self.add(&Vector::chosen(
                &self.family,
                vector.choice,
                Stimulus { input, ..vector.stimulus() },
                self.layers,
            )?);
        } else {
            self.add_decoded(&design, vector)?
        }
        self.folder.add("status.hex", format!("{:05x}\n", vector.status()))?;
        if self.family.has_choice() || self.family.is_encoder() {
            let digits = if self.family.has_fillers() { 8 } else { 4 };
            self.folder.add("choice.hex", format!("{:0digits$x}\n", vector.choice.word()))?;
        }
        self.labels.push(vector.label.clone());
        self.totals.add(&design.code, vector);
        Ok(())
    }

    /// The inputs that the bench will get, if they can decode in another way than the frame's own.
    fn other_inputs(&self, design: &Design, vector: &Vector) -> Option<Vec<i16>> {
        let layout = self.layout.filter(|_| design.dialect.twos_complement)?;
        Some(layout.inputs_as_written(design, vector)).filter(|input| *input != vector.input)
    }

    fn add_encoded(&mut self, design: &Design, vector: &Vector) -> Result<()> {
        let data: Vec<i64> = vector.input.iter().map(|&bit| bit.into()).collect();
        let sent: Vec<i64> = vector.bits.iter().map(|&bit| bit.into()).collect();
        let ours = Layout { bits_per_word: WORD as u32, ..Layout::default() };
        let mut files = vec![("data.hex", ours, &data), ("sent.hex", ours, &sent)];
        if let Some(layout) = self.layout {
            files.extend([(Part::Inputs.file_name(), layout, &data), (Part::Bits.file_name(), layout, &sent)]);
        }
        for (name, layout, bits) in files {
            let packing = layout.packing(Part::Bits, design);
            self.folder
                .add(name, bits.chunks(packing.count).map(|word| packing.write(word) + "\n").collect::<String>())?;
        }
        self.folder.add("lengths.hex", lengths_line(vector))
    }

    /// If the set has layers and the vector has none, the core supplies them for the vector's iterations.
    fn add_decoded(&mut self, design: &Design, vector: &Vector) -> Result<()> {
        let lanes = design.code.circulant_size();
        self.add_words("llr.hex", &design.port_words(&vector.input), lanes, design.word_bits())?;
        self.add_words("bits.hex", &vector.bits, lanes, 1)?;
        self.add_words("sums.hex", &vector.sums, lanes, design.sum.bits())?;
        self.folder.add("control.hex", format!("{:05x}\n", vector.control.word()))?;
        if self.family.has_choice() {
            self.folder.add("shape.hex", shape_line(&self.family, vector.choice))?;
        }
        if self.layers {
            let computed = match vector.layers {
                None if vector.iterations == 0 => Some(super::Layers::default()),
                None => {
                    let control = Control { limit: vector.iterations as u16, full_run: true };
                    Vector::chosen(&self.family, vector.choice, Stimulus { control, ..vector.stimulus() }, true)?.layers
                }
                Some(_) => None,
            };
            for layers in vector.layers.iter().chain(&computed) {
                self.add_words("layer_s.hex", &layers.s, lanes, design.sum.bits())?;
                self.add_words("layer_q.hex", &layers.q, lanes, design.q_width().bits())?;
            }
        }
        if let Some(layout) = self.layout {
            for part in Part::ALL {
                self.folder.add(part.file_name(), layout.lines(part, design, vector)?)?;
            }
        }
        Ok(())
    }

    /// Adds frames of one choice for as long as `next` has inputs. Their labels say that they are of `origin`.
    pub fn add_inputs(
        &mut self,
        choice: Choice,
        origin: &str,
        mut next: impl FnMut() -> Result<Option<Vec<i16>>>,
    ) -> Result<()> {
        let (family, mut number) = (self.family.clone(), 0);
        let mut solver = Solver::new(&family, self.layers, |vector| self.add(&vector));
        while let Some(input) = next()? {
            solver.add(
                choice,
                Stimulus::new(&format!("frame {number} of {origin}"), Control::default().under(family.first()), input),
            )?;
            number += 1;
        }
        solver.flush()
    }

    /// Returns the number of frames.
    pub fn finish(self) -> Result<usize> {
        let Self { ref family, mut folder, layers, layout, labels, ref totals } = self;
        ensure!(totals.frames > 0, "a vector set needs at least one frame");
        folder.add("sizes.svh", sizes_file(family, totals)?)?;
        if !family.is_encoder() {
            folder.add("code.hex", code_file(family))?;
            known_file(family.first()).map_or(Ok(()), |text| folder.add("known.hex", text))?;
            family.has_choice().then(|| folder.add("choices.svh", totals.choices_file(family))).transpose()?;
        }
        OPTIONAL.split(' ').chain(Part::ALL.map(Part::file_name)).for_each(|name| folder.retire(name));
        let codes = family.members().iter().map(|design| StoredCode::new(&design.code).without_file_name());
        let manifest = Manifest {
            layers,
            frames: labels,
            design: StoredDesign::new(family.first()).without_file_name(),
            codes: family.has_choice().then(|| codes.collect()),
            fillers: family.has_fillers(),
            encoder: family.is_encoder(),
            layout,
        };
        let format = Format { version: format_version(family), ..Format::VECTORS };
        folder.add("manifest.json", serde_json::to_string(&format.tag(manifest)).map_err(Error::new)? + "\n")?;
        folder.commit()?;
        Ok(totals.frames)
    }
}

impl VectorSet {
    pub fn write(&self, path: &Path, layers: bool) -> Result<()> {
        let mut writer = SetWriter::new(&self.family, path, layers)?;
        self.frames.iter().try_for_each(|vector| writer.add(vector))?;
        writer.finish().map(drop)
    }
}
