//! The entries of a regression.

use crate::channel::Stream;
use crate::design::{DesignFamily, DesignFile, HardwareOptions};
use crate::error::Result;
use crate::hw::random::{random_core, random_design};
use crate::hw::{Hardware, Recipe, VectorSet};
use std::path::PathBuf;

#[derive(Debug, Clone)]
pub(crate) enum Case {
    /// A vector set on disk.
    Set(PathBuf),
    /// A design file, with vectors that are made on the spot.
    Design(PathBuf, Recipe),
    /// The DMBP design of this number among those of the recipe's seed.
    Random(u64, Recipe),
    /// The same among cores of every decoder and option.
    RandomCore(u64, Recipe),
}

impl Case {
    pub fn name(&self) -> String {
        match self {
            Self::Set(path) | Self::Design(path, _) => path.display().to_string(),
            Self::Random(number, _) => format!("random-{number}"),
            Self::RandomCore(number, _) => format!("random-core-{number}"),
        }
    }

    /// The name as one component of a path.
    pub(super) fn folder_name(&self) -> String {
        let name = self.name().replace(|c: char| !c.is_alphanumeric() && c != '-', "_");
        match name.trim_matches('_') {
            "" => "set".to_owned(),
            name => name.to_owned(),
        }
    }

    /// The frames and the core. `options` override the case's own.
    pub(super) fn load(&self, options: &HardwareOptions) -> Result<(VectorSet, Hardware)> {
        let (family, own, recipe) = match self {
            Self::Set(path) => {
                let set = VectorSet::read(path)?;
                let hardware = Hardware::new(&set.family, &options.over(&HardwareOptions::in_folder(path)?))?;
                return Ok((hardware.as_it_takes(&set)?, hardware));
            }
            Self::Design(path, recipe) => (DesignFamily::load(path)?, DesignFile::read(path)?.hardware, recipe),
            Self::Random(number, recipe) => {
                let design = random_design(Stream::new(recipe.seed, "regression").branch(*number))?;
                (DesignFamily::single(design), HardwareOptions::default(), recipe)
            }
            Self::RandomCore(number, recipe) => {
                let hardware = random_core(Stream::new(recipe.seed, "cores").branch(*number))?;
                (hardware.family, hardware.options, recipe)
            }
        };
        let hardware = Hardware::new(&family, &options.over(&own));
        let hardware = hardware.map_err(|error| error.reworded(|text| format!("{}: {text}", self.name())))?;
        let set = recipe.set(&family)?;
        Ok((hardware.as_it_takes(&set)?, hardware))
    }
}
