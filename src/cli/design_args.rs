//! The design flags, the same on every command that takes a decoder.

use super::console;
use crate::code::{Code, LoadOptions};
use crate::design::{Design, DesignFile, Settings};
use crate::error::{Error, Result};
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Design")]
pub(super) struct CodeArgs {
    /// A built-in code such as array:47:4 (see `dmbp code list`), or a parity-check file
    #[arg(long, value_name = "CODE")]
    pub code: Option<String>,

    /// A design file, or the folder of a vector set or of `explore`; flags override it
    #[arg(long, value_name = "FILE.toml")]
    pub design: Option<PathBuf>,

    #[command(flatten)]
    pub options: LoadOptions,
}

impl CodeArgs {
    /// The code, and the design file's settings.
    pub fn load(&self) -> Result<(Code, Settings)> {
        let file = self.design.as_deref().map(DesignFile::read).transpose()?;
        let code = match (&self.code, &file) {
            (Some(name), Some(file)) => Code::load_with(name, Path::new(""), &self.options.over(&file.options))?,
            (Some(name), None) => Code::load_with(name, Path::new(""), &self.options)?,
            (None, Some(file)) => file.code(&self.options)?,
            (None, None) => return Err(Error::new("no code: give --code CODE or --design FILE.toml")),
        };
        Ok((code, file.map(|file| file.settings).unwrap_or_default()))
    }
}

#[derive(Debug, Clone, clap::Args)]
pub(super) struct DesignArgs {
    #[command(flatten)]
    pub code: CodeArgs,

    #[command(flatten, next_help_heading = "Design")]
    pub settings: Settings,
}

impl DesignArgs {
    /// The code, and all settings that the user gave.
    pub fn given(&self) -> Result<(Code, Settings)> {
        let (code, stored) = self.code.load()?;
        Ok((code, self.settings.clone().over(stored)))
    }

    pub fn resolve(&self) -> Result<Design> {
        let (code, settings) = self.given()?;
        let design = Design::new(&code, &settings).map_err(|error| match &self.code.design {
            // The file is to blame if the flags alone are in order.
            Some(path) if Design::new(&code, &self.settings).is_ok() => Error::in_file(path, error),
            _ => error,
        })?;
        for flag in
            self.settings.keys().into_iter().filter(|key| !design.settings().keys().contains(key) && key != "schedule")
        {
            console::note(format_args!("note: --{flag} has no effect on {}", design.stages));
        }
        Ok(design)
    }
}
