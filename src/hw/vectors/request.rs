//! One vector set, as the command and the libraries ask for it.

use super::blocks::Block;
use super::coverage::Coverage;
use super::layout::LayoutRequest;
use super::{Recipe, SetWriter};
use crate::channel::NoiseLevels;
use crate::design::{Choice, DesignFamily, FamilyRequest, HardwareOptions, Settings};
use crate::error::{Error, Result, ensure};
use crate::files::{Lines, Rows, keys, next_bits, open, whole_number};
use crate::llr::{LlrFile, LlrOptions};
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, Default, clap::Args)]
pub(crate) struct VectorsRequest {
    /// Noisy frames; the directed ones follow them [default: 8, or one for each code if that is more]
    #[arg(long, value_name = "F", value_parser = whole_number)]
    pub frames: Option<u64>,

    /// The seed of all randomness
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,

    #[command(flatten)]
    pub levels: NoiseLevels,

    /// Also write the state after every layer
    #[arg(long)]
    pub layers: bool,

    /// Leave out the directed frames
    #[arg(long)]
    pub no_directed: bool,

    /// Leave out only those that sweep the checks, the limits of each edge and the control
    #[arg(long)]
    pub no_sweeps: bool,

    /// Multiply the budgets of those sweeps [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub sweep_effort: Option<u16>,

    /// Give no frame an iteration limit or stopping rule of its own, for a decoder that has neither
    #[arg(long)]
    pub no_controls: bool,

    /// Take the frames from this LLR file, or - for standard input, and add none; for --encoder, from a file of bits
    #[arg(long, value_name = "FILE", conflicts_with_all = ["frames", "NoiseLevels", "seed"])]
    pub input: Option<PathBuf>,

    /// For the encoder: words of data, and the bits that are sent for them
    #[arg(long, conflicts_with_all = ["frame_fillers", "frame_code", "blocks", "NoiseLevels", "layers", "LlrOptions"])]
    pub encoder: bool,

    /// For a core whose frames give their fillers
    #[arg(long)]
    pub frame_fillers: bool,

    /// With several codes, the name or the number of the one that --input or every noisy frame has
    #[arg(long, value_name = "CODE")]
    pub frame_code: Option<String>,

    /// With several codes, take the frames from the blocks that this file lists, and add none
    #[arg(long, value_name = "FILE.toml", conflicts_with_all = ["input", "frame_code"])]
    pub blocks: Option<PathBuf>,

    #[command(flatten)]
    pub llr: LlrOptions,
    #[command(flatten)]
    pub layout: LayoutRequest,
}

const LAYOUT_OF_INPUT: &str = "the layout flags say only how the set is written. The file is read as signed numbers or \
    two's complement, positive for bit 0, with a word's first value in its lowest bits; for any other, give `input-layout`";

pub(crate) struct Written {
    pub frames: usize,
    pub notes: Vec<String>,
    /// That of the sweeps, if there are any.
    pub coverage: Option<Coverage>,
}

impl VectorsRequest {
    pub fn recipe(&self, family: &DesignFamily) -> Recipe {
        Recipe {
            frames: self.frames.unwrap_or(family.members().len().max(8) as u64),
            seed: self.seed,
            ebn0: self.levels.given(),
            directed: !self.no_directed,
            controls: !self.no_controls,
            layers: self.layers,
            sweep_effort: self.sweep_effort.unwrap_or(1),
        }
    }

    /// The codes of the set. If each frame names its own, also what the link cuts from the frames' codewords.
    pub fn resolve(&self, request: &FamilyRequest) -> Result<(DesignFamily, Settings)> {
        let given =
            HardwareOptions { encoder: self.encoder, frame_fillers: self.frame_fillers, ..HardwareOptions::default() };
        let (file, mut request, mut cuts) = (request.design.code.file()?, request.clone(), Settings::default());
        let hardware = given.over(&file.as_ref().map(|file| file.hardware.clone()).unwrap_or_default())?;
        if hardware.encoder {
            ensure!(
                self.blocks.is_none() && self.frame_code.is_none(),
                "`blocks` and `frame-code` are not for an encoder"
            );
            return Ok((request.resolve()?.for_encoder()?, cuts));
        }
        if !request.is_list(file.as_ref()) && !hardware.frame_fillers && self.blocks.is_none() {
            ensure!(self.frame_code.is_none(), "`frame-code` is for a set with `codes`");
            return Ok((request.resolve()?, cuts));
        }
        let given_cuts = request.design.settings.link.block.take_cuts();
        let family = request.resolve()?;
        cuts.link.block = keys::over(&given_cuts, &family.first().link_settings.block.clone().take_cuts())?;
        Ok((family.as_list(hardware.frame_fillers)?.with_hardware(hardware), cuts))
    }

    /// The blocks that the frames are of, unless they are the usual noisy ones.
    fn blocks(&self, family: &DesignFamily, cuts: &Settings) -> Result<Option<Vec<Block>>> {
        let one = Block {
            code: self.frame_code.clone().map(toml::Value::from),
            input: Vec::from_iter(self.input.clone()),
            ..Block::default()
        };
        if let Some(path) = &self.blocks {
            return Block::read_all(path).map(Some);
        } else if family.has_choice() && (one.code.is_some() || self.input.is_some()) {
            return Ok(Some(vec![one]));
        }
        let (count, frames) = (family.members().len() as u64, self.recipe(family).frames);
        let of_code = |code: u64| Block {
            code: Some(toml::Value::from(code as u32)),
            frames: Some(frames / count + u64::from(code < frames % count)),
            ..Block::default()
        };
        Ok((*cuts != Settings::default()).then(|| (0..count).map(of_code).collect()))
    }

    pub fn write(&self, family: &DesignFamily, cuts: &Settings, folder: &Path) -> Result<Written> {
        let has_files = self.input.is_some() || self.blocks.is_some();
        ensure!(has_files || self.llr == LlrOptions::default(), "the LLR file flags need `input`");
        let layout = self.layout.over(None)?;
        let mut writer = SetWriter::new(family, folder, self.layers)?.with_layout(layout)?;
        let (mut recipe, mut notes, mut coverage) = (self.recipe(family), Vec::new(), None);
        if let (true, Some(path)) = (family.is_encoder(), &self.input) {
            add_data(&mut writer, path)?;
        } else if let Some(blocks) = self.blocks(family, cuts)? {
            if self.blocks.is_some() {
                recipe.frames = self.frames.unwrap_or(1);
            }
            for block in blocks {
                let new = block.add_to(&mut writer, cuts, &recipe, &self.llr)?;
                notes.extend(Vec::from_iter(new.into_iter().filter(|note| !notes.contains(note))));
            }
            recipe.frames = 0;
        } else if let Some(path) = &self.input {
            notes = self.add_file(&mut writer, path, layout.is_some())?;
        }
        if !has_files {
            coverage = recipe
                .make_within(family, !self.no_sweeps, layout.unwrap_or_default(), |vector| writer.add(&vector))?;
            notes.extend(coverage.iter().flat_map(|coverage| coverage.notes.clone()));
            coverage.take_if(|_| family.is_encoder());
        }
        Ok(Written { frames: writer.finish()?, notes, coverage })
    }

    /// Adds the frames of a file to a set of one code, and returns notes.
    fn add_file(&self, writer: &mut SetWriter, path: &Path, has_layout: bool) -> Result<Vec<String>> {
        let doubt = (has_layout && self.llr.input_layout.is_none()).then_some(LAYOUT_OF_INPUT);
        let mut read = || {
            let mut file = LlrFile::open(&[path.to_owned()], self.llr.clone(), writer.family().first())?;
            writer.add_inputs(Choice::default(), "an LLR file", || file.next_input()).map(|()| file.notes())
        };
        let explain = |error: Error| {
            error.reworded(|text| doubt.map_or(text.into(), |doubt| format!("{text}. Note that {doubt}")))
        };
        let notes = read().map_err(explain)?;
        Ok(doubt.map(|doubt| format!("note: {}: {doubt}", path.display())).into_iter().chain(notes).collect())
    }
}

/// Adds to an encoder's set the words of a file, as `encode` reads them.
fn add_data(writer: &mut SetWriter, path: &Path) -> Result<()> {
    ensure!(
        !writer.family().has_choice(),
        "a file of data does not say which code a frame has; give `code` with `input`"
    );
    let (length, (source, name)) = (writer.family().first().bit_map()?.information().len(), open(path)?);
    let mut rows = Rows::new(Lines::new(source, &name)?);
    let has_fillers = !writer.family().first().known.is_empty();
    let next = || Ok(next_bits(&mut rows, length, has_fillers)?.map(|bits| bits.into_iter().map(i16::from).collect()));
    writer.add_inputs(Choice::default(), "a file of data", next)
}
