//! The one way from what the user gives to a design. The command, the libraries and the C functions all take it.

use super::origins::{Merged, Origins};
use super::{AsCore, Codes, Design, DesignFamily, DesignFile, Settings};
use crate::code::{Code, LoadOptions};
use crate::error::{Error, Result};
use crate::files::keys;
use clap::Args;
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, Default, Args)]
#[command(next_help_heading = "Design")]
pub(crate) struct CodeRequest {
    /// A built-in code such as array:47:4 (see `dmbp code list`), or a parity-check file
    #[arg(long, value_name = "CODE")]
    pub code: Option<String>,

    /// A design file, the folder of a vector set or of `explore`, or a named design such as nr; flags override it
    #[arg(long, value_name = "FILE.toml")]
    pub design: Option<PathBuf>,

    #[command(flatten)]
    pub options: LoadOptions,

    /// A code that the caller has already.
    #[arg(skip)]
    pub loaded: Option<Code>,
}

#[derive(Debug, Clone, Default, Args)]
pub(crate) struct DesignRequest {
    #[command(flatten)]
    pub code: CodeRequest,

    #[command(flatten, next_help_heading = "Design")]
    pub settings: Settings,
}

/// For the commands that take several codes for one core.
#[derive(Debug, Clone, Default, Args)]
pub(crate) struct FamilyRequest {
    #[command(flatten)]
    pub design: DesignRequest,

    /// Several codes for one core, numbered from 0; wifi stands for all twelve of 802.11n, nr for all 102 of 5G,
    /// dvbs2 for all 21 of DVB-S2, dvbs2:short for its ten short ones, and ar4ja for its nine
    #[arg(long, value_name = "A,B,C", value_delimiter = ',', conflicts_with = "code", help_heading = "Design")]
    pub codes: Option<Vec<String>>,
}

impl CodeRequest {
    pub fn file(&self) -> Result<Option<DesignFile>> {
        self.design.as_deref().map(DesignFile::read).transpose()
    }

    fn options(&self, file: Option<&DesignFile>) -> Result<LoadOptions> {
        keys::over(&self.options, file.map_or(&LoadOptions::default(), |file| &file.options))
    }

    pub fn load(&self, file: Option<&DesignFile>) -> Result<Code> {
        match (&self.loaded, &self.code, file) {
            (Some(code), ..) => Ok(code.clone()),
            (_, Some(name), _) => Code::load_with(name, Path::new(""), &self.options(file)?),
            (_, _, Some(file)) => file.code(&self.options(Some(file))?),
            _ => Err(Error::new("no code: give `code` CODE or `design` FILE.toml")),
        }
    }
}

impl DesignRequest {
    pub fn of_file(path: &Path) -> Self {
        Self { code: CodeRequest { design: Some(path.to_owned()), ..CodeRequest::default() }, ..Self::default() }
    }

    pub fn resolve(&self) -> Result<Design> {
        let file = self.code.file()?;
        let codes = Codes::One(self.code.load(file.as_ref())?);
        Ok(self.family(&codes, file.as_ref())?.first().clone())
    }

    /// For a search: the code, all settings that are not left to it, and notes.
    pub fn fixed(&self) -> Result<(Code, Settings, Vec<String>)> {
        let file = self.code.file()?;
        let code = self.code.load(file.as_ref())?;
        let Merged { settings, notes, .. } = self.merge(&Codes::One(code.clone()), file.as_ref())?;
        Ok((code, settings, notes))
    }

    fn merge(&self, codes: &Codes, file: Option<&DesignFile>) -> Result<Merged> {
        let mut notes: Vec<String> = codes.list().iter().flat_map(Code::notes).cloned().collect();
        let Some(file) = file else {
            return Ok(Merged { settings: self.settings.clone(), chosen: self.settings.clone(), notes });
        };
        let CodeRequest { code, options, loaded, .. } = &self.code;
        let is_replaced = code.is_some() || loaded.is_some() || *options != LoadOptions::default();
        let own = is_replaced.then(|| file.code(&file.options).ok().map(Codes::One)).flatten();
        let origins = Origins { given: &self.settings, stored: &file.stored, derived: &file.derived };
        let merged = origins.merge(own.as_ref().unwrap_or(codes), codes)?;
        notes.extend(
            file.notes.iter().chain(&merged.notes).map(|note| format!("note: {}: {note}", file.path.display())),
        );
        Ok(Merged { notes, ..merged })
    }

    fn family(&self, codes: &Codes, file: Option<&DesignFile>) -> Result<DesignFamily> {
        let Merged { settings, chosen, mut notes } = self.merge(codes, file)?;
        let family = codes.family(&settings).map_err(|error| match file {
            // The file is to blame if what is given is in order by itself.
            Some(file) if codes.family(&self.settings).is_ok() => Error::in_file(&file.path, error),
            _ => error,
        })?;
        notes.extend(self.idle_settings(family.first()));
        notes.extend(self.settings.factor.and_then(|_| family.first().inexact_factor()));
        notes.extend(family.first().coarse_read());
        notes.extend(family.first().hopeless_link());
        if file.is_none() && !family.has_choice() {
            notes.extend(family.first().poor_default(&self.code, &self.settings));
        }
        let hardware = file.map(|file| file.hardware.clone()).unwrap_or_default();
        if !family.has_choice() && (hardware.frame_fillers || file.is_some_and(DesignFile::has_codes)) {
            notes.extend(family.first().unlike(AsCore::new(hardware.frame_fillers)));
        }
        Ok(family.with_background(super::Background { chosen, hardware, notes }))
    }

    fn idle_settings(&self, design: &Design) -> Vec<String> {
        let used = keys::given(&design.settings());
        // These are left out of a design's settings where they have their usual values.
        let is_implied = |key: &str| {
            ["schedule", "check-rule", "dialect", "modulation", "shorten", "fillers"].contains(&key)
                || (key == "layer-order" && design.is_layered())
                || (key == "input-shift" && self.settings.input_shift == Some(0))
        };
        let given = keys::given(&self.settings);
        let idle = given.keys().filter(|key| !used.contains_key(*key) && !is_implied(key));
        let how = |key: &str| if key == "layer-order" { " without a layered schedule" } else { "" };
        idle.map(|key| format!("note: `{key}` has no effect on {}{}", design.stages, how(key))).collect()
    }
}

impl FamilyRequest {
    /// Whether it asks for a list of codes, given its design file.
    pub fn is_list(&self, file: Option<&DesignFile>) -> bool {
        let CodeRequest { code, loaded, .. } = &self.design.code;
        self.codes.is_some() || (code.is_none() && loaded.is_none() && file.is_some_and(DesignFile::has_codes))
    }

    /// A note on the settings that were given and that an encoder does not use.
    pub fn idle_in_encoder(&self) -> Option<String> {
        let (given, used) = (keys::given(&self.design.settings), keys::known::<crate::channel::BlockSettings>());
        let idle: Vec<String> = given.keys().filter(|key| !used.contains(key)).map(|key| format!("`{key}`")).collect();
        (!idle.is_empty()).then(|| format!("note: an encoder has no use for {}", idle.join(", ")))
    }

    pub fn resolve(&self) -> Result<DesignFamily> {
        let request = &self.design.code;
        let file = request.file()?;
        let options = request.options(file.as_ref())?;
        let listed = match (&self.codes, &file) {
            (Some(names), _) => Some(Codes::load(names, Path::new(""), &options)?),
            (None, Some(file)) if self.is_list(Some(file)) => file.codes(&options)?,
            _ => None,
        };
        let codes = listed.map_or_else(|| request.load(file.as_ref()).map(Codes::One), Ok)?;
        self.design.family(&codes, file.as_ref())
    }
}

impl DesignFamily {
    /// Reads a design file with `code` or `codes`, or the designs in a vector set's folder.
    pub fn load(path: &Path) -> Result<Self> {
        FamilyRequest { design: DesignRequest::of_file(path), codes: None }.resolve()
    }
}
