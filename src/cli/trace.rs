//! `dmbp trace`.

use super::progress::Bars;
use super::{Status, console};
use crate::compute::Compute;
use crate::design::{HardwareOptions, Wrapper};
use crate::error::{Result, ensure};
use crate::hw::{Circuit, VectorSet, write_layer_trace, write_trace};
use std::path::PathBuf;

/// Write the VCD of one frame, and a GTKWave save file beside it
///
/// The waveform is the cycle model's. For a dialect it has a step for each layer.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dmbp trace vectors --frame 0 --out frame.vcd")]
pub(super) struct Args {
    /// A vector set
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// The frame, counted from 0
    #[arg(long, value_name = "I", default_value_t = 0)]
    frame: usize,

    /// The VCD to write
    #[arg(long, value_name = "FILE.vcd")]
    out: PathBuf,

    #[command(flatten)]
    options: HardwareOptions,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let is_vcd = self.out.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("vcd"));
        ensure!(is_vcd, "{}: traces are VCD, so the name must end in .vcd", self.out.display());
        let set = VectorSet::read(&self.folder)?.only(self.frame)?;
        let (count, unit) = if set.design.dialect.is_ours() {
            // Of a core that was stored with a wrapper, the trace is that of the core alone.
            let bare = HardwareOptions { wrapper: self.options.wrapper.or(Some(Wrapper::None)), ..self.options };
            (
                write_trace(&set, Circuit::new(&set.family, &bare)?.modelled()?, &self.out, &Bars::on(Compute::new()))?,
                "cycles",
            )
        } else {
            ensure!(self.options == HardwareOptions::default(), "a dialect has no RTL, so it takes no hardware flags");
            (write_layer_trace(&set, &self.out)?, "layers")
        };
        console::note(format_args!(
            "wrote {count} {unit} of frame {} ({}) to {}",
            self.frame,
            set.frames[0].label,
            self.out.display()
        ));
        Ok(Status::Done)
    }
}
