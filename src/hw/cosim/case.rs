//! The entries of a regression.

use crate::channel::Stream;
use crate::design::{DesignFamily, DesignFile, HardwareOptions};
use crate::error::Result;
use crate::files::keys;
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

    /// The options that are stored with it, where those can be known before it runs.
    pub fn stored_options(&self) -> Option<HardwareOptions> {
        let (Self::Set(path) | Self::Design(path, _)) = self else { return None };
        DesignFile::read(path).ok().map(|file| file.hardware)
    }

    /// The frames and the core. The `given` options override those of the RTL, or if it has none, the case's own.
    pub(super) fn load(
        &self,
        given: &HardwareOptions,
        of_rtl: Option<&HardwareOptions>,
    ) -> Result<(VectorSet, Hardware)> {
        let core = |family: &DesignFamily, own: &HardwareOptions| {
            let hardware = Hardware::with_only(family, &keys::over(given, of_rtl.unwrap_or(own))?);
            hardware.map_err(|error| error.reworded(|text| format!("{}: {text}", self.name())))
        };
        let (family, own, recipe) = match self {
            Self::Set(path) => {
                let set = VectorSet::read(path)?;
                let hardware = core(&set.family, &set.design.background.hardware)?;
                return Ok((hardware.as_it_takes(&set)?, hardware));
            }
            Self::Design(path, recipe) => {
                let family = DesignFamily::load(path)?;
                let own = family.first().background.hardware.clone();
                (family, own, recipe)
            }
            Self::Random(number, recipe) => {
                let design = random_design(Stream::new(recipe.seed, "regression").branch(*number))?;
                (DesignFamily::single(design), HardwareOptions::default(), recipe)
            }
            Self::RandomCore(number, recipe) => {
                let hardware = random_core(Stream::new(recipe.seed, "cores").branch(*number))?;
                (hardware.family, hardware.options, recipe)
            }
        };
        let hardware = core(&family, &own)?;
        let set = recipe.set(&family)?;
        Ok((hardware.as_it_takes(&set)?, hardware))
    }
}
