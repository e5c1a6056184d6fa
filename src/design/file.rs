//! Design files, and the form of a design inside other stored formats.

use super::{Design, Settings};
use crate::code::{Code, LoadOptions, StoredCode};
use crate::error::{Error, Result};
use crate::files::read_text;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const VERSION: i64 = 1;

/// A whole design, code included, that needs no other file and no default.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredDesign {
    #[serde(flatten)]
    settings: Settings,
    code: StoredCode,
}

impl StoredDesign {
    pub fn new(design: &Design) -> Self {
        Self { settings: design.settings(), code: StoredCode::new(&design.code) }
    }

    pub fn to_design(&self) -> Result<Design> {
        Design::new(&self.code.to_code()?, &self.settings)
    }
}

/// What results say of their design: every setting, and a fingerprint in place of the code.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct DesignId {
    /// The design in words.
    pub label: String,
    pub code: String,
    pub fingerprint: String,
    pub n: usize,
    pub k: usize,
    #[serde(flatten)]
    pub settings: Settings,
}

impl DesignId {
    pub fn new(design: &Design) -> Self {
        let code = &design.code;
        let (label, settings) = (design.to_string(), design.settings());
        Self {
            label,
            code: code.name().to_owned(),
            fingerprint: code.fingerprint(),
            n: code.n(),
            k: code.k(),
            settings,
        }
    }
}

/// The name of the code's file does not matter.
impl PartialEq for DesignId {
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint && self.settings == other.settings
    }
}

/// A design file as it was read, before flags override it.
#[derive(Debug)]
pub(crate) struct DesignFile {
    pub settings: Settings,
    code: Option<toml::Value>,
    options: LoadOptions,
    path: PathBuf,
}

impl DesignFile {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&read_text(path)?, path)
    }

    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let blame = |e: toml::de::Error| match e.span() {
            Some(span) => {
                Error::at_line(path, text.bytes().take(span.start).filter(|&b| b == b'\n').count() + 1, e.message())
            }
            None => Error::in_file(path, e.message()),
        };
        #[derive(Deserialize)]
        struct Head {
            version: Option<i64>,
            code: Option<toml::Value>,
            circulant: Option<usize>,
        }
        let head: Head = toml::from_str(text).map_err(blame)?;
        if let Some(version) = head.version.filter(|&v| v != VERSION) {
            return Err(Error::in_file(path, format!("design version {version}; this dmbp reads version {VERSION}")));
        }
        let mut table = toml::de::DeTable::parse(text).map_err(blame)?;
        for key in ["version", "code", "circulant"] {
            table.get_mut().remove(key);
        }
        let settings = Settings::deserialize(toml::de::Deserializer::from(table)).map_err(blame)?;
        Ok(Self {
            settings,
            code: head.code,
            options: LoadOptions { circulant: head.circulant },
            path: path.to_owned(),
        })
    }

    /// The file's code. A relative path counts from the file's folder.
    pub fn code(&self, flags: &LoadOptions) -> Result<Code> {
        let options = LoadOptions { circulant: flags.circulant.or(self.options.circulant) };
        match &self.code {
            None => Err(Error::new("it names no code; add `code = \"...\"` or give --code")),
            Some(toml::Value::String(name)) => {
                Code::load_with(name, self.path.parent().unwrap_or(Path::new("")), &options)
            }
            Some(whole) => StoredCode::deserialize(whole.clone()).map_err(Error::new).and_then(|code| code.to_code()),
        }
        .map_err(|e| Error::in_file(&self.path, e))
    }
}

impl Design {
    /// Reads a design file.
    ///
    /// # Errors
    /// If the file or its code cannot be read, or a setting is out of range.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let file = DesignFile::read(path.as_ref())?;
        Self::new(&file.code(&LoadOptions::default())?, &file.settings).map_err(|e| Error::in_file(path.as_ref(), e))
    }

    /// The text of a design file that holds the whole design, code included.
    pub(crate) fn to_toml(&self) -> Result<String> {
        Ok(format!("version = {VERSION}\n{}", toml::to_string(&StoredDesign::new(self)).map_err(Error::new)?))
    }
}
