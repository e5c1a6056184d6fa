//! Real blocks for a core of several codes. Each has a link of its own, and its frames are noisy ones or those of files.

use super::{Recipe, SetWriter};
use crate::channel::{LinkSettings, Noise, Source, Transmission};
use crate::design::{Design, DesignFamily, Settings};
use crate::error::{Error, Result, ensure};
use crate::files::{keys, line_at, read_text};
use crate::llr::{LlrFile, LlrOptions};
use serde::Deserialize;
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default)]
pub(super) struct Block {
    /// One of the core's codes, by its name or its number. A core of one code needs none.
    pub code: Option<toml::Value>,
    /// A file of LLRs, or one for each transmission.
    #[serde(deserialize_with = "paths")]
    pub input: Vec<PathBuf>,
    pub frames: Option<u64>,
    pub ebn0: Option<f64>,
    #[serde(flatten)]
    pub link: Settings,
    /// The file and the line that it is from.
    #[serde(skip)]
    pub place: Option<(PathBuf, usize)>,
}

/// The keys of a block, beside those of a link.
const KEYS: [&str; 7] = ["code", "input", "frames", "ebn0", "channel", "scale", "llr-scale"];

fn paths<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Vec<PathBuf>, D::Error> {
    let error = |_| serde::de::Error::custom("input takes a file's name, or a list of names");
    keys::one_or_more(from).map(Option::unwrap_or_default).map_err(error)
}

impl Block {
    /// Reads the `[[block]]` tables of a file. Their paths count from its folder.
    pub fn read_all(path: &Path) -> Result<Vec<Self>> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct File {
            block: Vec<toml::Spanned<toml::Table>>,
        }
        let text = read_text(path)?;
        let file: File = toml::from_str(&text).map_err(|error| {
            Error::at_line(
                path,
                line_at(&text, error.span().map_or(0, |span| span.start)),
                keys::quoted(error.message()),
            )
        })?;
        let known = [KEYS.map(String::from).to_vec(), keys::known::<LinkSettings>()].concat();
        let block = |table: toml::Spanned<toml::Table>| {
            let line = line_at(&text, table.span().start);
            if let Some(key) = table.get_ref().keys().find(|key| !known.contains(key)) {
                let cause = format!("{key:?} is not a key of a block; choose from {}", known.join(", "));
                return Err(Error::at_line(path, line, cause));
            }
            let block = table.into_inner().try_into::<Self>();
            let block = block.map_err(|error| Error::at_line(path, line, keys::quoted(error.message())))?;
            let input = block.input.iter().map(|name| path.parent().unwrap_or(Path::new("")).join(name)).collect();
            Ok(Self { input, place: Some((path.to_owned(), line)), ..block })
        };
        file.block.into_iter().map(block).collect()
    }

    fn code_number(&self, family: &DesignFamily) -> Result<usize> {
        let count = family.members().len();
        let Some(code) = &self.code else {
            ensure!(
                count == 1,
                "the core has {count} codes, so the frames need one: give `frame-code`, or in a block code"
            );
            return Ok(0);
        };
        let name = code.as_str().map_or_else(|| code.to_string(), str::to_owned);
        let by_name = family.members().iter().position(|design| design.code.name() == name);
        let number = by_name.or(name.parse().ok()).filter(|&number| number < count);
        number.ok_or_else(|| Error::new(format!("{name:?} is no name or number of the core's {count} codes")))
    }

    /// Adds its frames, and returns notes. `shared` holds the settings that the command gives to every block.
    pub fn add_to(
        &self,
        writer: &mut SetWriter,
        shared: &Settings,
        recipe: &Recipe,
        llr: &LlrOptions,
    ) -> Result<Vec<String>> {
        let added =
            self.design(writer.family(), shared).and_then(|design| self.add_frames(writer, &design, recipe, llr));
        match &self.place {
            Some((path, line)) => added.map_err(|error| Error::at_line(path, *line, error)),
            None => added,
        }
    }

    fn design(&self, family: &DesignFamily, shared: &Settings) -> Result<Design> {
        ensure!(
            self.input.is_empty() || (self.frames.is_none() && self.ebn0.is_none()),
            "frames and ebn0 are for noisy frames, and this block has an input"
        );
        family.on_link(self.code_number(family)?, &keys::over(&self.link, shared)?)
    }

    fn add_frames(
        &self,
        writer: &mut SetWriter,
        design: &Design,
        recipe: &Recipe,
        llr: &LlrOptions,
    ) -> Result<Vec<String>> {
        let link = format!("{}{}", design.code.name(), design.link_settings);
        let placing = writer.family().place(design);
        let placing = placing.ok_or_else(|| Error::new(format!("no frame of this core can carry {link}")))?;
        let mut notes = Vec::from_iter(design.hopeless_link().map(|note| format!("{note} ({link})")));
        if usize::from(placing.choice.fillers) < design.known.len() && !writer.family().has_fillers() {
            notes
                .push("note: without `frame-fillers`, the core only gets the largest input for a known bit".to_owned());
        }
        if !self.input.is_empty() {
            let mut file = LlrFile::open(&self.input, llr.clone(), design)?;
            let next = || Ok(file.next_input()?.map(|input| placing.inputs(&input)));
            writer.add_inputs(placing.choice, &format!("an LLR file, {link}"), next)?;
            return Ok([notes, file.notes()].concat());
        }
        let points = match self.ebn0 {
            Some(db) => vec![design.ebn0_at(Noise::ebn0(db))?],
            None => recipe.points(design)?,
        };
        let (count, mut drawn) = (self.frames.unwrap_or(recipe.frames), 0);
        for (turn, &db) in (0..).zip(&points) {
            let source = Transmission::new(design.link(db)?, recipe.seed);
            let share = (count + points.len() as u64 - 1 - turn) / points.len() as u64;
            let mut frames = (drawn..drawn + share).map(|number| placing.inputs(&source.frame(number).input));
            writer.add_inputs(placing.choice, &format!("{link} at {db} dB"), || Ok(frames.next()))?;
            drawn += share;
        }
        Ok(notes)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn fuzz_block_files() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("blocks.toml");
        let sample = b"[[block]]\ncode = \"nr:2:7\"\nrate-match = [60, 40]\nrv = [0, 2]\ninput = [\"a\", \"b\"]\n";
        crate::testing::fuzz(&[sample], |bytes| {
            std::fs::write(&path, bytes).unwrap();
            super::Block::read_all(&path).map(drop)
        });
    }
}
