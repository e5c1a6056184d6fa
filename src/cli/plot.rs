//! `dmbp plot`.

use super::{Status, console};
use crate::error::{Result, ensure};
use crate::report::{Axes, XAxis, YAxis, error_rate_plot_on, read_curves};
use crate::system::write_file;
use std::path::PathBuf;

/// Draw result files as an SVG
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  dmbp plot fixed.jsonl float.jsonl --label 'fixed point' --label 'floating point' --out wer.svg"
)]
pub(super) struct Args {
    /// Results of `sim` (JSON lines or CSV), `merge` or `floor`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The SVG to write
    #[arg(long, value_name = "FILE.svg")]
    out: PathBuf,

    /// The horizontal axis
    #[arg(long, short = 'x', alias = "x", alias = "axis", value_name = "NAME", default_value = "ebn0")]
    x_axis: XAxis,

    /// The vertical axis
    #[arg(long, short = 'y', alias = "y", value_name = "NAME", default_value = "wer")]
    y_axis: YAxis,

    /// The plot's title [default: the vertical axis's]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    /// The legend's text for each file in turn [default: its design]
    #[arg(long, value_name = "TEXT")]
    label: Vec<String>,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        ensure!(self.label.len() <= self.files.len(), "there are more labels than files");
        let is_svg = self.out.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("svg"));
        ensure!(is_svg, "{}: plots are SVG, so the name must end in .svg", self.out.display());
        let axes = Axes { x: self.x_axis, y: self.y_axis };
        let curves = read_curves(&self.files, &self.label, axes)?;
        let title = self.title.as_deref().unwrap_or(axes.y.title());
        write_file(&self.out, error_rate_plot_on(axes, title, &curves)?)?;
        console::note(format_args!("wrote {}", self.out.display()));
        Ok(Status::Done)
    }
}
