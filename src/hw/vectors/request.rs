//! One vector set, as the command and the libraries ask for it.

use super::coverage::Coverage;
use super::layout::LayoutRequest;
use super::{Recipe, SetWriter};
use crate::channel::NoiseLevels;
use crate::design::DesignFamily;
use crate::error::{Error, Result, ensure};
use crate::files::whole_number;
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

    /// Take the frames from this LLR file, or - for standard input, and add none
    #[arg(long, value_name = "FILE", conflicts_with_all = ["frames", "NoiseLevels", "seed"])]
    pub input: Option<PathBuf>,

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

    pub fn write(&self, family: &DesignFamily, folder: &Path) -> Result<Written> {
        ensure!(self.input.is_some() || self.llr == LlrOptions::default(), "the LLR file flags need `input`");
        let layout = self.layout.over(None)?;
        let mut writer = SetWriter::new(family, folder, self.layers)?.with_layout(layout)?;
        let (notes, coverage) = if let Some(path) = &self.input {
            ensure!(!family.has_choice(), "an LLR file does not say which code a frame has; give `code` with `input`");
            let doubt = (layout.is_some() && self.llr.input_layout.is_none()).then_some(LAYOUT_OF_INPUT);
            let mut read = || {
                let mut file = LlrFile::open(std::slice::from_ref(path), self.llr.clone(), family.first())?;
                writer.add_inputs("an LLR file", || file.next_input()).map(|()| file.notes())
            };
            let explain = |error: Error| {
                error.reworded(|text| doubt.map_or(text.into(), |doubt| format!("{text}. Note that {doubt}")))
            };
            let notes = read().map_err(explain)?;
            (doubt.map(|doubt| format!("note: {}: {doubt}", path.display())).into_iter().chain(notes).collect(), None)
        } else {
            let sent_only = layout.is_some_and(|layout| layout.sent_inputs);
            let coverage =
                self.recipe(family).make_within(family, !self.no_sweeps, sent_only, |vector| writer.add(&vector))?;
            (coverage.iter().flat_map(|coverage| coverage.notes.clone()).collect(), coverage)
        };
        Ok(Written { frames: writer.finish()?, notes, coverage })
    }
}
