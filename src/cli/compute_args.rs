//! The flags that say what to compute with.

use super::progress::Bars;
use crate::compute::{Compute, Isa};

#[derive(Debug, Clone, Copy, clap::Args)]
#[command(next_help_heading = "Computing")]
pub(super) struct ComputeArgs {
    /// Threads [default: all cores]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u32).range(1..=4096))]
    threads: Option<u32>,

    /// Instruction set
    #[arg(long, value_name = "NAME", default_value = "auto")]
    isa: Isa,
}

impl ComputeArgs {
    /// Progress goes to a bar, if standard error is a terminal.
    pub fn compute(self) -> Compute {
        let bars = Bars::default();
        Compute::with(self.threads, self.isa).on_progress(move |progress| bars.show(progress))
    }
}
