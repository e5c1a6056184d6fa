//! Which file a module of a library comes from. The simulators differ in that, so it is decided here for both: a source
//! goes before a file of `-v`, and that before a folder of `-y`. Among those of one kind, the first wins.

use super::FileList;
use crate::error::{Error, Result};
use crate::files::read_text;
use crate::hw::modules::declarations;
use crate::hw::simulator::is_identifier;
use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

impl FileList {
    /// The files of `-v` that repeat a module, with blank lines in its place.
    pub fn trimmed_library_files(&self) -> Result<BTreeMap<PathBuf, String>> {
        let mut declared = HashSet::new();
        for path in self.sources.iter().filter(|path| !self.library_files.contains(path)) {
            declared.extend(declarations(&read_text(path)?).into_iter().map(|(name, _)| name));
        }
        let mut trimmed = BTreeMap::new();
        for path in &self.library_files {
            let whole = read_text(path)?;
            let (modules, mut text) = (declarations(&whole), whole.clone());
            for (_, place) in modules.iter().filter(|(name, _)| declared.contains(name)) {
                let blank = whole[place.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' });
                text.replace_range(place.clone(), &blank.collect::<String>());
            }
            declared.extend(modules.into_iter().map(|(name, _)| name));
            if text != whole {
                trimmed.insert(path.clone(), text);
            }
        }
        Ok(trimmed)
    }

    /// The file that the folders of `-y` have for each module: by the order of the folders, and then of the endings.
    pub fn library(&self) -> Result<BTreeMap<String, PathBuf>> {
        let usual = [".v", ".sv"].map(String::from);
        let endings = if self.endings.is_empty() { &usual[..] } else { &self.endings };
        let mut library = BTreeMap::new();
        for folder in &self.libraries {
            let entries = folder.read_dir().map_err(|e| Error::in_file(folder, e))?.flatten();
            let names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
            for ending in endings {
                for module in
                    names.iter().filter_map(|name| name.strip_suffix(ending)).filter(|name| is_identifier(name))
                {
                    library.entry(module.to_owned()).or_insert(folder.join(format!("{module}{ending}")));
                }
            }
        }
        Ok(library)
    }
}
