//! `dmbp completions`.

use super::{Cli, Status, console};
use crate::error::Result;
use clap::CommandFactory;

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dmbp completions bash > dmbp.bash")]
pub(super) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "dmbp", &mut script);
        console::print(String::from_utf8_lossy(&script).trim_end())?;
        Ok(Status::Done)
    }
}
