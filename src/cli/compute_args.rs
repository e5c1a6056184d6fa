//! The flags that say what to compute with.

use super::progress::{Bars, Journal};
use crate::compute::{Compute, Isa};
use std::io::IsTerminal;
use std::time::Duration;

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
        Bars::on(Compute::with(self.threads, self.isa))
    }

    /// The same, and elsewhere it goes to a line for each step.
    pub fn with_journal(self, limit: Option<Duration>) -> Compute {
        if std::io::stderr().is_terminal() {
            return self.compute();
        }
        let journal = Journal::new(limit);
        self.compute().on_progress(move |progress| journal.show(progress))
    }
}
