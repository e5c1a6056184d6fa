//! A decoder or an encoder: whatever `rtl`, `synth` and `cosim` work on.

use super::encoder::Encoder;
use super::memories::Ram;
use super::rtl::Sizes;
use super::{Hardware, VectorSet};
use crate::design::{DesignFamily, FamilyRequest, HardwareOptions};
use crate::error::{Error, Result, ensure};

#[derive(Debug, Clone)]
pub(crate) enum Circuit {
    Decoder(Box<Hardware>),
    Encoder(Box<Encoder>),
}

/// A core as it is asked for.
#[derive(Debug, Clone, clap::Args)]
pub(crate) struct CoreRequest {
    #[command(flatten)]
    family: FamilyRequest,
    #[command(flatten)]
    options: HardwareOptions,
}

impl CoreRequest {
    /// The core, and what the user should know of it.
    pub fn resolve(&self) -> Result<(Circuit, Vec<String>)> {
        let family = self.family.resolve()?;
        let is_in_order_alone = || Circuit::over(&family, &self.options, &HardwareOptions::default()).is_ok();
        let circuit = Circuit::new(&family, &self.options).map_err(|error| match &self.family.design.code.design {
            Some(path) if is_in_order_alone() => Error::in_file(path, error),
            _ => error,
        })?;
        let notes = match &circuit {
            Circuit::Decoder(hardware) => hardware.notes(),
            Circuit::Encoder(_) => {
                family.first().notes().iter().cloned().chain(self.family.idle_in_encoder()).collect()
            }
        };
        Ok((circuit, notes))
    }
}

impl Circuit {
    /// The `given` options override those that were stored with the designs.
    pub fn new(family: &DesignFamily, given: &HardwareOptions) -> Result<Self> {
        Self::over(family, given, &family.first().background.hardware)
    }

    pub(super) fn over(family: &DesignFamily, given: &HardwareOptions, stored: &HardwareOptions) -> Result<Self> {
        let options = given.over(stored)?;
        Ok(match options.encoder {
            true => Self::Encoder(Encoder::new(family, &options)?.into()),
            false => Self::Decoder(Hardware::with_only(family, &options)?.into()),
        })
    }

    pub fn family(&self) -> &DesignFamily {
        match self {
            Self::Decoder(hardware) => &hardware.family,
            Self::Encoder(encoder) => &encoder.family,
        }
    }

    pub fn options(&self) -> &HardwareOptions {
        match self {
            Self::Decoder(hardware) => &hardware.options,
            Self::Encoder(encoder) => &encoder.options,
        }
    }

    /// The decoder, if its own ports are those of the top. Only then has it trace ports and a cycle model.
    pub fn modelled(&self) -> Result<&Hardware> {
        match self {
            Self::Decoder(hardware) if !hardware.options.is_wrapped() => Ok(hardware),
            Self::Decoder(_) => {
                Err(Error::new("a `wrapper` has no trace ports and no cycle model; give `wrapper` none"))
            }
            Self::Encoder(_) => Err(Error::new("an encoder has no trace ports and no cycle model")),
        }
    }

    pub(super) fn sizes(&self) -> Sizes {
        match self {
            Self::Decoder(hardware) => Sizes::new(hardware),
            Self::Encoder(encoder) => encoder.sizes(),
        }
    }

    pub(super) fn memories(&self) -> Vec<Ram> {
        let (mut all, note_bits) = match self {
            Self::Decoder(hardware) => (hardware.memories(), 2 + self.sizes().get("PART_BITS") + hardware.count_bits()),
            Self::Encoder(encoder) => (encoder.memories(), 2),
        };
        let notes = Ram::new("u_notes", "what the wrapper keeps of each frame", 16, note_bits);
        all.extend(self.options().is_wrapped().then_some(notes));
        all
    }

    /// The set as this core sees it.
    pub(super) fn as_it_takes(&self, set: &VectorSet) -> Result<VectorSet> {
        let kind = |is_encoder: bool| if is_encoder { "an encoder" } else { "a decoder" };
        let [of_set, own] = [set.family.is_encoder(), self.options().encoder].map(kind);
        ensure!(of_set == own, "the set is for {of_set}, but the core is {own}");
        match self {
            Self::Decoder(hardware) => hardware.as_it_takes(set),
            Self::Encoder(encoder) => encoder.as_it_takes(set),
        }
    }
}
