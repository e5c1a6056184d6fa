//! `dmbp vectors`.

use super::design_args::FamilyArgs;
use super::layout_args::LayoutArgs;
use super::point_args::{POINT, PointArgs};
use super::results::whole_number;
use super::{Status, console};
use crate::design::DesignId;
use crate::error::{Result, ensure};
use crate::hw::{Recipe, SetWriter};
use crate::llr::{LlrFile, LlrOptions};
use std::path::PathBuf;

/// Write golden vectors
#[derive(clap::Args)]
#[command(
    after_help = "The noisy frames take the noise levels in turn. With none, they lie around the waterfall.\n\nExample:\n  dmbp vectors --code array:47:4 --frames 8 --seed 1 --out vectors"
)]
pub(super) struct Args {
    /// The folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Noisy frames; the directed ones follow them [default: 8, or one for each code if that is more]
    #[arg(long, value_name = "F", value_parser = whole_number)]
    frames: Option<u64>,

    /// The seed of all randomness
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,

    #[command(flatten)]
    point: PointArgs,

    /// Also write the state after every layer
    #[arg(long)]
    layers: bool,

    /// Leave out the directed frames
    #[arg(long)]
    no_directed: bool,

    /// Leave out only those that sweep the codeword test over the lanes, columns and layers
    #[arg(long)]
    no_sweeps: bool,

    /// Give no frame an iteration limit or stopping rule of its own, for a decoder that has neither
    #[arg(long)]
    no_controls: bool,

    /// Take the frames from this LLR file, or - for standard input, and add none
    #[arg(long, value_name = "FILE", conflicts_with_all = ["frames", POINT, "seed"])]
    input: Option<PathBuf>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    llr: LlrOptions,
    #[command(flatten)]
    design: FamilyArgs,
    #[command(flatten)]
    layout: LayoutArgs,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        ensure!(self.input.is_some() || self.llr == LlrOptions::default(), "the LLR file flags need --input");
        let family = self.design.resolve()?;
        let design = family.first();
        let layout = self.layout.layout();
        let mut writer = SetWriter::new(&family, &self.out, self.layers)?.with_layout(layout)?;
        if let Some(path) = &self.input {
            ensure!(!family.has_choice(), "an LLR file does not say which code a frame has; give --code with --input");
            let mut file = LlrFile::for_design(path, self.llr, design)?;
            writer.add_inputs("an LLR file", || file.next_input())?;
            file.notes().iter().for_each(console::note);
        } else {
            let ebn0 = self.point.given();
            let directed = !self.no_directed;
            let controls = !self.no_controls;
            let frames = self.frames.unwrap_or(family.members().len().max(8) as u64);
            let recipe = Recipe { frames, seed: self.seed, ebn0, directed, controls, layers: self.layers };
            let sent_only = layout.is_some_and(|layout| layout.sent_inputs);
            let notes = recipe.make_within(&family, !self.no_sweeps, sent_only, |vector| writer.add(&vector))?;
            notes.iter().for_each(console::note);
        }
        let frames = writer.finish()?;
        if self.json {
            let mut record = serde_json::json!({"design": DesignId::new(design), "frames": frames});
            if family.has_choice() {
                record["codes"] = family.members().iter().map(|design| design.code().name()).collect();
            }
            console::print_json(&record)?;
        } else {
            console::print(format_args!("{family}\nwrote {frames} frames to {}", self.out.display()))?;
        }
        Ok(Status::Done)
    }
}
