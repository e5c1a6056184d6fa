//! The entries of a regression.

use super::Cosim;
use crate::channel::Stream;
use crate::design::{DesignFamily, DesignFile, HardwareOptions};
use crate::error::{Error, Result, ensure};
use crate::hw::random::{random_circuit, random_design};
use crate::hw::{Circuit, Recipe, VectorSet};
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

    /// The frames and the core. The given options override those of the RTL, or if it has none, those of the core's design or
    /// the case's own.
    pub(super) fn load(&self, cosim: &Cosim) -> Result<(VectorSet, Circuit)> {
        let (set, family, own) = match self {
            Self::Set(path) => {
                let set = VectorSet::read(path)?;
                let (family, own) = (set.family.clone(), set.design.background.hardware.clone());
                (Frames::Stored(set.into()), family, own)
            }
            Self::Design(path, recipe) => {
                let family = DesignFamily::load(path)?;
                let own = family.first().background.hardware.clone();
                (Frames::Made(recipe), family, own)
            }
            Self::Random(number, recipe) => {
                let design = random_design(Stream::new(recipe.seed, "regression").branch(*number))?;
                (Frames::Made(recipe), DesignFamily::single(design), HardwareOptions::default())
            }
            Self::RandomCore(number, recipe) => {
                let circuit = random_circuit(Stream::new(recipe.seed, "cores").branch(*number), &cosim.options)?;
                (Frames::Made(recipe), circuit.family().clone(), circuit.options().clone())
            }
        };
        let named = |error: Error| error.reworded(|text| format!("{}: {text}", self.name()));
        let of_core = cosim.core_for(&family).map_err(named)?;
        let stored =
            cosim.rtl_options.as_ref().or(of_core.map(|core| &core.first().background.hardware)).unwrap_or(&own);
        let circuit = Circuit::over(of_core.unwrap_or(&family), &cosim.options, stored).map_err(named)?;
        let set = match set {
            Frames::Stored(set) => *set,
            Frames::Made(recipe) if of_core.is_none() => recipe.set(circuit.family())?,
            Frames::Made(recipe) if circuit.options().encoder => recipe.set(&family.for_encoder()?)?,
            Frames::Made(recipe) => recipe.set(&family)?,
        };
        Ok((set, circuit))
    }
}

enum Frames<'a> {
    Stored(Box<VectorSet>),
    Made(&'a Recipe),
}

impl Cosim {
    /// The design of the core that the frames of `family` are to run on, unless that is their own. RTL that lacks their codes
    /// is tested as if it had them, and fails.
    fn core_for(&self, family: &DesignFamily) -> Result<Option<&DesignFamily>> {
        let Some((core, is_named)) = &self.core else {
            let options = self.rtl_options.clone().unwrap_or_default();
            let package = self.rtl.as_ref().and_then(|rtl| rtl.package(&options)).unwrap_or_default();
            ensure!(
                family.has_choice() || self.options.frame_fillers || !package.contains(" codes with the fingerprint"),
                "it is for one code, and the RTL for a list that its folder does not name; give the core's `design`"
            );
            return Ok(None);
        };
        let has_them = || core.has_choice() && family.members().iter().all(|design| core.place(design).is_some());
        Ok((*is_named || (!core.has_codes_of(family) && has_them())).then_some(core))
    }
}
