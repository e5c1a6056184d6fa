//! The flags that name the user's RTL.

use crate::error::{Result, ensure};
use crate::hw::UserRtl;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Your RTL")]
pub(super) struct RtlArgs {
    /// A folder of RTL: the files of its files.f, or else all its .v and .sv files [default: ours]
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,

    /// A source file; may be repeated
    #[arg(long, value_name = "FILE")]
    source: Vec<PathBuf>,

    /// A folder of include files; may be repeated
    #[arg(long, value_name = "DIR")]
    include: Vec<PathBuf>,

    /// The module to test [default: the name of ours]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
}

impl RtlArgs {
    /// `ours` is our module's name, if it is not the decoder's.
    pub fn find(&self, ours: Option<&str>) -> Result<Option<UserRtl>> {
        if self.rtl.is_none() && self.source.is_empty() {
            ensure!(self.top.is_none() && self.include.is_empty(), "--top and --include need --rtl or --source");
            return Ok(None);
        }
        UserRtl::find(self.rtl.as_deref(), &self.source, &self.include, self.top.as_deref().or(ours)).map(Some)
    }
}
