//! Design files, and the form of a design inside other stored formats.

use super::codes::shortened;
use super::{Codes, Design, DesignFamily, DesignRequest, HardwareOptions, Settings, named};
use crate::channel::layers_sent;
use crate::code::{Code, FAMILIES, LoadOptions, StoredCode};
use crate::error::{Error, ErrorKind, Result};
use crate::files::{Format, keys, line_at, read_text};
use crate::system::Folder;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const VERSION: i64 = 1;

/// The design file that holds a core's options, in a folder of RTL or of vectors.
const OPTIONS_FILE: &str = "options.toml";

/// The design file of a core, in the folder of its RTL.
pub(crate) const CORE_FILE: &str = "dmbp_design.toml";

/// Reads a vector set's manifest of any version.
pub(crate) fn read_manifest<T: DeserializeOwned>(path: &Path) -> Result<T> {
    #[derive(Deserialize)]
    struct Head {
        version: u64,
    }
    let text = read_text(path)?;
    let version =
        serde_json::from_str(&text).ok().map(|head: Head| head.version).filter(|found| (1..=6).contains(found));
    Format { version: version.unwrap_or(6), ..Format::VECTORS }.parse(&text, path, 1)
}

/// A whole design, code included, that needs no other file and no default.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredDesign {
    #[serde(flatten, deserialize_with = "keys::only_known")]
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

/// The keys that only a file has.
#[derive(Debug, Clone, Default, Deserialize)]
struct Head {
    version: Option<i64>,
    code: Option<toml::Value>,
    codes: Option<CodeList>,
    /// The settings whose values were defaults when the file was written.
    #[serde(default)]
    derived: Vec<String>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(untagged, expecting = "codes must be a list of names, or names joined by commas")]
enum CodeList {
    Joined(String),
    Names(Vec<String>),
    Whole(Vec<StoredCode>),
}

/// A design file as it was read, before anything that is given overrides it.
#[derive(Debug, Clone, Default)]
pub(crate) struct DesignFile {
    pub(super) stored: Settings,
    pub(super) derived: Settings,
    head: Head,
    pub(super) options: LoadOptions,
    pub hardware: HardwareOptions,
    pub(super) path: PathBuf,
    pub(super) notes: Vec<String>,
}

impl DesignFile {
    /// Reads a design file, or the design in the folder of a vector set, of a width search or of RTL. Where there is no such
    /// path, it may be the name of one of our own.
    pub fn read(path: &Path) -> Result<Self> {
        let _turn = path.is_dir().then(|| Folder::steady(path));
        let (manifest, chosen) = (path.join("manifest.json"), path.join("design.toml"));
        let is_bare = path.extension().is_none() && path.components().count() == 1 && !path.exists();
        if let Some(name) = path.to_str().filter(|_| is_bare) {
            let cause =
                format!("{name}: there is no such file or folder, and the named designs are {}", named::names());
            return Self::parse(named::text(name).ok_or(Error::of_kind(ErrorKind::NotFound, cause))?, path);
        } else if !path.is_dir() {
            return Self::parse(&read_text(path)?, path);
        } else if !manifest.exists() && chosen.is_file() {
            return Self::read(&chosen);
        } else if let (false, Some(of_rtl)) = (manifest.exists(), Self::of_rtl(path)) {
            return Self::read(&of_rtl);
        }
        #[derive(Deserialize)]
        struct Manifest {
            design: StoredDesign,
            codes: Option<CodeList>,
            #[serde(default)]
            fillers: bool,
            #[serde(default)]
            encoder: bool,
        }
        let Manifest { design, codes, fillers, encoder } = read_manifest(&manifest)?;
        let head =
            Head { code: Some(toml::Value::try_from(design.code).map_err(Error::new)?), codes, ..Head::default() };
        let mut hardware = HardwareOptions::in_folder(path)?.unwrap_or_default();
        hardware.frame_fillers |= fillers;
        hardware.encoder = encoder;
        Ok(Self { stored: design.settings, head, hardware, path: manifest, ..Self::default() })
    }

    /// The design file in a folder that `rtl` wrote, if it has one.
    pub fn of_rtl(folder: &Path) -> Option<PathBuf> {
        let options = HardwareOptions::in_folder(folder).ok()??;
        Some(folder.join(options.prefixed(CORE_FILE))).filter(|path| path.is_file())
    }

    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let design_keys = keys::known::<Settings>();
        let mut known = [keys::known::<LoadOptions>(), keys::known::<HardwareOptions>(), design_keys.clone()].concat();
        known.extend(["version", "code", "codes", "derived"].map(String::from));
        let title = title(text, &known);
        let text = &text.replacen(title.unwrap_or_default(), "", 1);
        let blame = |error: toml::de::Error| blame(path, text, error.span(), &keys::quoted(error.message()));

        let head: Head = toml::from_str(text).map_err(blame)?;
        if let Some(version) = head.version.filter(|&v| v != VERSION) {
            return Err(Error::in_file(path, format!("design version {version}; this dmbp reads version {VERSION}")));
        } else if head.code.is_some() && head.codes.is_some() {
            return Err(Error::in_file(path, "it has both code and codes"));
        } else if let Some(key) = head.derived.iter().find(|key| !design_keys.contains(key)) {
            return Err(Error::in_file(path, format!("derived lists {key:?}, which is not a setting")));
        }
        // Each key is tried by itself first, since an error among flattened fields does not know its place.
        for (key, value) in toml::de::DeTable::parse(text).map_err(blame)?.get_ref() {
            if !known.iter().any(|known| known == key.get_ref()) {
                let cause = format!("{:?} is not a setting; choose from {}", key.get_ref(), known.join(", "));
                return Err(self::blame(path, text, Some(key.span()), &cause));
            }
            let alone = toml::Spanned::new(key.span(), [(key.clone(), value.clone())].into_iter().collect());
            Settings::deserialize(toml::de::Deserializer::from(alone)).map_err(blame)?;
        }
        let settings = keys::given(&toml::from_str::<Settings>(text).map_err(blame)?);
        let (derived, stored) = settings.into_iter().partition(|(key, _)| head.derived.contains(key));
        Ok(Self {
            stored: keys::from_entries(stored).map_err(|error| Error::in_file(path, error))?,
            derived: keys::from_entries(derived).map_err(|error| Error::in_file(path, error))?,
            head,
            options: toml::from_str(text).map_err(blame)?,
            hardware: toml::from_str(text).map_err(blame)?,
            path: path.to_owned(),
            notes: Vec::from_iter(title.map(|title| format!("{:?} is taken as a title", title.trim()))),
        })
    }

    /// All its settings, whatever their origins.
    pub fn settings(&self) -> Result<Settings> {
        keys::over(&self.stored, &self.derived)
    }

    /// A relative path counts from here.
    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub(super) fn code(&self, options: &LoadOptions) -> Result<Code> {
        match &self.head.code {
            None => Err(Error::new("it names no code; add `code = \"...\"` or give `code`")),
            Some(toml::Value::String(name)) => Code::load_with(name, self.folder(), options),
            Some(whole) => StoredCode::deserialize(whole.clone())
                .map_err(|error| Error::new(keys::quoted(error.message())))
                .and_then(|code| code.to_code(options)),
        }
        .map_err(|error| Error::in_file(&self.path, error))
    }

    pub(super) fn has_codes(&self) -> bool {
        self.head.codes.is_some()
    }

    /// Its list of codes, if it has one.
    pub(super) fn codes(&self, options: &LoadOptions) -> Result<Option<Codes>> {
        let load = |list: &CodeList| match list {
            CodeList::Joined(text) => {
                Codes::load(&Vec::from_iter(text.split(',').map(String::from)), self.folder(), options)
            }
            CodeList::Names(names) => Codes::load(names, self.folder(), options),
            CodeList::Whole(codes) => {
                codes.iter().map(|code| code.to_code(options)).collect::<Result<_>>().map(Codes::Many)
            }
        };
        self.head.codes.as_ref().map(load).transpose().map_err(|error| Error::in_file(&self.path, error))
    }
}

/// An error at a place in a design file's text.
fn blame(path: &Path, text: &str, span: Option<std::ops::Range<usize>>, cause: &str) -> Error {
    let Some(span) = span else { return Error::in_file(path, cause) };
    let (line, after) = (line_at(text, span.start), &text.as_bytes()[span.start.min(text.len())..]);
    let digits = after.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let is_decimal = matches!(after[digits..], [b',', b'0'..=b'9', ..]);
    Error::at_line(path, line, if is_decimal { "a decimal comma; write a decimal point" } else { cause })
}

/// A first line of plain words. One that may be a mistyped setting is no title, and is left for the parser to refuse.
fn title<'a>(text: &'a str, known: &[String]) -> Option<&'a str> {
    let first = text.lines().find(|line| !line.trim().is_empty())?;
    let words: Vec<&str> = first.split([' ', ':', '\t']).filter(|word| !word.is_empty()).collect();
    let letters = |text: &str| text.to_lowercase().replace(['-', '_'], "");
    let is_key = |count: usize| known.iter().any(|key| letters(key) == letters(&words[..count].concat()));
    let is_number = |word: &&str| word.parse::<crate::files::Ratio>().is_ok();
    let is_named_number = words.last().is_some_and(is_number)
        && (words.len() == 2 && first.contains(':') || words.len() <= 3 && words[0].starts_with(char::is_lowercase));
    let is_toml = first.contains(['=', '[']) || first.trim().starts_with('#');
    (!is_toml && !is_named_number && !(1..=words.len().min(3)).any(is_key)).then_some(first)
}

impl Design {
    /// Reads a design file, or the design in a vector set's folder.
    ///
    /// # Errors
    /// If the file or its code cannot be read, or a setting is out of range.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        DesignRequest::of_file(path.as_ref()).resolve()
    }

    /// The text of a design file that holds the whole design, code included.
    pub(crate) fn to_toml(&self) -> Result<String> {
        #[derive(Serialize)]
        struct File {
            version: i64,
            derived: Vec<String>,
            #[serde(flatten)]
            hardware: Option<HardwareOptions>,
            #[serde(flatten)]
            design: StoredDesign,
        }
        // The decoder that the phi rule or an escape implies must outlast them.
        let is_implied = self.phi.is_some() || self.background.chosen.escape.is_some();
        let implied = Settings { decoder: is_implied.then(|| self.stages.clone()), ..Settings::default() };
        let chosen = keys::given(&keys::over(&implied, &self.background.chosen)?);
        let derived = keys::given(&self.settings()).keys().filter(|key| !chosen.contains_key(*key)).cloned().collect();
        let hardware = Some(self.background.hardware.clone()).filter(|options| *options != HardwareOptions::default());
        toml::to_string(&File { version: VERSION, derived, hardware, design: StoredDesign::new(self) })
            .map_err(Error::new)
    }
}

impl DesignFamily {
    /// All that decides a core, by the keys of a design file. Built-in codes go by their names, and others are whole.
    pub fn entries(&self, options: &HardwareOptions) -> Result<keys::Entries> {
        let codes: Vec<&Code> = self.members().iter().map(Design::code).collect();
        let circulant = codes.iter().find(|code| code.is_form()).map(|code| code.circulant_size());
        let load = LoadOptions { circulant, ..LoadOptions::default() };
        let is_built_in = |code: &&Code| {
            FAMILIES.iter().any(|family| family.has(code.name()))
                && Code::load_with(code.name(), Path::new(""), &load).is_ok_and(|named| {
                    let named = layers_sent(&named, &self.first().link_settings.block, self.first().as_core.is_none());
                    named.is_ok_and(|named| named.fingerprint() == code.fingerprint())
                })
        };
        let mut entries = keys::Entries::new();
        let mut listed: Vec<serde_json::Value> = if codes.iter().all(is_built_in) {
            entries.extend(keys::given(&load));
            let names: Vec<String> = codes.iter().map(|code| code.name().to_owned()).collect();
            shortened(&names).into_iter().map(Into::into).collect()
        } else {
            let whole = codes.iter().map(|code| serde_json::to_value(StoredCode::new(code)).map_err(Error::new));
            whole.collect::<Result<_>>()?
        };
        let (key, value) = if self.has_choice() { ("codes", listed.into()) } else { ("code", listed.swap_remove(0)) };
        entries.shift_insert(0, key.to_owned(), value);
        let design = self.first();
        entries.extend(keys::given(&if self.is_encoder() {
            design.background.chosen.clone()
        } else {
            design.settings()
        }));
        entries.extend(keys::given(options));
        Ok(entries)
    }

    /// The text of a design file with those.
    pub fn to_toml(entries: &keys::Entries) -> Result<String> {
        Ok(format!("version = {VERSION}\n{}", toml::to_string(entries).map_err(Error::new)?))
    }
}

impl HardwareOptions {
    /// The options that [`Self::add_to`] has left in a folder. A folder of our RTL without that file has the defaults.
    pub fn in_folder(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(OPTIONS_FILE);
        if path.is_file() {
            let mut options = DesignFile::read(&path)?.hardware;
            // A folded core whose package does not know of counting turns has them in its tables.
            let package = std::fs::read_to_string(folder.join(format!("{}_pkg.sv", options.prefix())));
            options.tabled_turns |= options.lanes.is_some()
                && package.is_ok_and(|text| text.contains("QUEUED = 1'b1") && !text.contains("COUNTS_TURNS"));
            return Ok(Some(options));
        }
        Ok(folder.join("dmbp_pkg.sv").is_file().then(Self::default))
    }

    pub fn add_to(&self, folder: &mut Folder) -> Result<()> {
        if *self == Self::default() {
            folder.retire(OPTIONS_FILE);
            return Ok(());
        }
        folder.add(OPTIONS_FILE, toml::to_string(self).map_err(Error::new)?)
    }
}
