//! Writing a vector set, a frame at a time.

use super::{Control, Manifest, Vector, VectorSet};
use crate::channel::LlrFile;
use crate::code::Code;
use crate::design::{Design, StoredDesign};
use crate::error::{Error, Result, ensure};
use crate::files::{Folder, Format, pack_hex};
use crate::hw::rtl::{Sizes, localparams};
use std::path::Path;

pub(crate) struct SetWriter {
    design: Design,
    folder: Folder,
    layers: bool,
    labels: Vec<String>,
    iterations: usize,
}

/// A line for each circulant: its layer, column and shift in 32 bits each.
pub(super) fn code_file(code: &Code) -> String {
    let lines = code
        .layers()
        .enumerate()
        .flat_map(|(layer, circulants)| circulants.iter().map(move |c| (layer, c.column, c.shift)));
    lines.map(|(layer, column, shift)| format!("{layer:08x}{column:08x}{shift:08x}\n")).collect()
}

pub(super) fn sizes_file(design: &Design, frames: usize, iterations: usize) -> String {
    let sizes =
        Sizes::new(design, None).named.into_iter().chain([("FRAMES", frames), ("TOTAL_ITERATIONS", iterations)]);
    format!("// The sizes of this vector set, to be included inside a module.\n{}", localparams("", sizes))
}

impl SetWriter {
    pub fn new(design: &Design, path: &Path, layers: bool) -> Result<Self> {
        design.require_hardware()?;
        Ok(Self { design: design.clone(), folder: Folder::new(path)?, layers, labels: Vec::new(), iterations: 0 })
    }

    fn add_words(&mut self, name: &str, values: &[impl Into<i32> + Copy], bits: u32) -> Result<()> {
        let words =
            values.chunks(self.design.code.circulant_size()).map(|word| pack_hex(word.iter().copied(), bits) + "\n");
        self.folder.add(name, words.collect::<String>())
    }

    /// If the set has layers and the vector has none, the core supplies them for the vector's iterations.
    pub fn add(&mut self, vector: &Vector) -> Result<()> {
        let [llr, msg, sum] = [self.design.llr, self.design.msg, self.design.sum].map(|width| width.bits());
        self.add_words("llr.hex", &vector.input, llr)?;
        self.add_words("bits.hex", &vector.bits, 1)?;
        self.add_words("sums.hex", &vector.sums, sum)?;
        self.folder.add("control.hex", format!("{:05x}\n", vector.control.word()))?;
        self.folder.add("status.hex", format!("{:05x}\n", u32::from(vector.success) << 16 | vector.iterations))?;
        if self.layers {
            let control = Control { limit: vector.iterations as u16, full_run: true };
            let computed = match vector.layers {
                None => Vector::new(&self.design, String::new(), control, vector.input.clone(), true)?.layers,
                Some(_) => None,
            };
            for layers in vector.layers.iter().chain(&computed) {
                self.add_words("layer_s.hex", &layers.s, sum)?;
                self.add_words("layer_q.hex", &layers.q, msg)?;
            }
        }
        self.labels.push(vector.label.clone());
        self.iterations += vector.iterations as usize;
        Ok(())
    }

    /// Adds every frame of a user's file.
    pub fn add_file(&mut self, file: &mut LlrFile) -> Result<()> {
        while let Some(input) = file.next_input()? {
            let label = format!("frame {} of an LLR file", self.labels.len());
            self.add(&Vector::new(&self.design, label, Control::default(), input, self.layers)?)?;
        }
        Ok(())
    }

    /// Returns the number of frames.
    pub fn finish(mut self) -> Result<usize> {
        let frames = self.labels.len();
        ensure!(frames > 0, "a vector set needs at least one frame");
        self.folder.add("code.hex", code_file(&self.design.code))?;
        self.folder.add("sizes.svh", sizes_file(&self.design, frames, self.iterations))?;
        let manifest = Manifest {
            layers: self.layers,
            frames: self.labels,
            design: StoredDesign::new(&self.design).without_file_name(),
        };
        self.folder
            .add("manifest.json", serde_json::to_string(&Format::VECTORS.tag(manifest)).map_err(Error::new)? + "\n")?;
        ["layer_s.hex", "layer_q.hex"].into_iter().filter(|_| !self.layers).for_each(|name| self.folder.retire(name));
        self.folder.commit()?;
        Ok(frames)
    }
}

impl VectorSet {
    pub fn write(&self, path: &Path, layers: bool) -> Result<()> {
        let mut writer = SetWriter::new(&self.design, path, layers)?;
        self.frames.iter().try_for_each(|vector| writer.add(vector))?;
        writer.finish().map(drop)
    }
}
