//! Design files, and the form of a design inside other stored formats.

use super::{Design, HardwareOptions, Settings};
use crate::code::{Code, LoadOptions, StoredCode};
use crate::error::{Error, Result};
use crate::files::{Folder, read_text};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const VERSION: i64 = 1;

/// The design file that holds a core's options in a folder of RTL.
const OPTIONS_FILE: &str = "options.toml";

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

    /// The same, but with nothing that depends on which file the code came from.
    pub fn without_file_name(self) -> Self {
        Self { code: self.code.without_file_name(), ..self }
    }

    pub fn to_design(&self) -> Result<Design> {
        Design::new(&self.code.to_code(&LoadOptions::default())?, &self.settings)
    }
}

/// A design file as it was read, before flags override it.
#[derive(Debug, Clone)]
pub(crate) struct DesignFile {
    pub settings: Settings,
    code: Option<toml::Value>,
    pub options: LoadOptions,
    pub hardware: HardwareOptions,
    path: PathBuf,
}

impl DesignFile {
    /// Reads a design file, or the design in the folder of a vector set or a width search.
    pub fn read(path: &Path) -> Result<Self> {
        let (manifest, chosen) = (path.join("manifest.json"), path.join("design.toml"));
        if !path.is_dir() {
            return Self::parse(&read_text(path)?, path);
        } else if !manifest.exists() && chosen.is_file() {
            return Self::read(&chosen);
        }
        #[derive(Deserialize)]
        struct Manifest {
            design: StoredDesign,
        }
        let path = manifest;
        let Manifest { design } = super::read_manifest(&path)?;
        let code = toml::Value::try_from(design.code).map_err(Error::new)?;
        let (options, hardware) = Default::default();
        Ok(Self { settings: design.settings, code: Some(code), options, hardware, path })
    }

    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let text = &without_title(text);
        let blame = |e: toml::de::Error| match e.span().map(|span| text.as_bytes().split_at(span.start.min(text.len())))
        {
            Some((before, after)) => {
                let line = before.iter().filter(|&&byte| byte == b'\n').count() + 1;
                let near: Vec<u8> = after.iter().copied().take_while(|&byte| byte != b'\n').collect();
                let comma = near.iter().skip_while(|byte| byte.is_ascii_digit()).take(2).collect::<Vec<_>>();
                let decimal = matches!(comma[..], [b',', b'0'..=b'9']);
                Error::at_line(path, line, if decimal { "a decimal comma; write a decimal point" } else { e.message() })
            }
            None => Error::in_file(path, e.message()),
        };
        #[derive(Deserialize)]
        struct Head {
            version: Option<i64>,
            code: Option<toml::Value>,
        }
        let head: Head = toml::from_str(text).map_err(blame)?;
        if let Some(version) = head.version.filter(|&v| v != VERSION) {
            return Err(Error::in_file(path, format!("design version {version}; this dmbp reads version {VERSION}")));
        }
        let mut table = toml::de::DeTable::parse(text).map_err(blame)?;
        for key in LoadOptions::KEYS.into_iter().chain(HardwareOptions::KEYS).chain(["version", "code", "codes"]) {
            table.get_mut().remove(key);
        }
        // Each key is tried by itself first, since an error among flattened fields does not know its place.
        for (key, value) in table.get_ref() {
            let alone = toml::Spanned::new(key.span(), [(key.clone(), value.clone())].into_iter().collect());
            Settings::deserialize(toml::de::Deserializer::from(alone)).map_err(blame)?;
        }
        let settings = Settings::deserialize(toml::de::Deserializer::from(table)).map_err(blame)?;
        let options = toml::from_str(text).map_err(blame)?;
        let hardware = toml::from_str(text).map_err(blame)?;
        Ok(Self { settings, code: head.code, options, hardware, path: path.to_owned() })
    }

    /// The file's code. A relative path counts from the file's folder.
    pub fn code(&self, flags: &LoadOptions) -> Result<Code> {
        let options = flags.over(&self.options);
        match &self.code {
            None => Err(Error::new("it names no code; add `code = \"...\"` or give --code")),
            Some(toml::Value::String(name)) => {
                Code::load_with(name, self.path.parent().unwrap_or(Path::new("")), &options)
            }
            Some(whole) => {
                StoredCode::deserialize(whole.clone()).map_err(Error::new).and_then(|code| code.to_code(&options))
            }
        }
        .map_err(|e| Error::in_file(&self.path, e))
    }
}

/// Blanks a first line of plain words. One that begins like a key is left for the parser to refuse.
pub(super) fn without_title(text: &str) -> String {
    let first = text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    let word = first
        .split([' ', ':', '\t'])
        .find(|word| !word.is_empty())
        .unwrap_or_default()
        .to_lowercase()
        .replace('_', "-");
    let is_key = toml::from_str::<Settings>(&format!("{word:?} = []"))
        .is_err_and(|e| !e.message().starts_with("unknown field"))
        || LoadOptions::KEYS.contains(&&*word)
        || HardwareOptions::KEYS.contains(&&*word)
        || first
            .split_once(':')
            .is_some_and(|(key, value)| !key.trim().contains(' ') && value.trim().parse::<f64>().is_ok());
    if first.contains(['=', '[']) || is_key { text.to_owned() } else { text.replacen(first, "", 1) }
}

impl Design {
    /// Reads a design file, or the design in a vector set's folder.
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

impl HardwareOptions {
    /// The options that [`Self::add_to`] has left in a folder, or none.
    pub fn in_folder(folder: &Path) -> Result<Self> {
        let path = folder.join(OPTIONS_FILE);
        if path.is_file() { Ok(DesignFile::read(&path)?.hardware) } else { Ok(Self::default()) }
    }

    pub fn add_to(&self, folder: &mut Folder) -> Result<()> {
        if *self == Self::default() {
            folder.retire(OPTIONS_FILE);
            return Ok(());
        }
        folder.add(OPTIONS_FILE, toml::to_string(self).map_err(Error::new)?)
    }
}
