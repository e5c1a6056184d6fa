//! Making a design from Rust.

use super::{Design, DesignFile, Ratio, Settings};
use crate::arith::Rounding;
use crate::channel::Channel;
use crate::code::Code;
use crate::error::{Error, Result};
use crate::files::with_key;
use std::fmt::Display;
use std::path::{Path, PathBuf};

/// Collects a design's settings. What is left out gets a default that suits the code and the channel.
///
/// Each method is the command's flag of the same name, and [`Self::set`] takes any flag.
///
/// ```
/// use dmbp::{Code, Design};
///
/// let code = Code::load("wifi:648:1/2")?;
/// let design = Design::builder(&code).decoder("rescue").msg_bits(6).offset(1.0).set("modulation", "qam16").build()?;
/// assert_eq!(design.msg_bits(), 6);
/// assert!(Design::builder(&code).set("msg-bitz", 6).build().is_err());
/// # Ok::<(), dmbp::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct DesignBuilder {
    code: Code,
    decoder: Option<String>,
    settings: Settings,
    file: Option<PathBuf>,
    /// The first key that could not be set.
    refusal: Option<Error>,
}

impl Design {
    /// Starts a design for `code`.
    pub fn builder(code: &Code) -> DesignBuilder {
        DesignBuilder { code: code.clone(), decoder: None, settings: Settings::default(), file: None, refusal: None }
    }
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident: $type:ty => $wrap:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(mut self, $name: $type) -> Self {
            self.settings.$name = Some($wrap($name));
            self
        }
    )*};
}

impl DesignBuilder {
    /// The algorithm, or a chain of them such as `sum-product+dmbp-float`. The default is `dmbp`.
    pub fn decoder(mut self, decoder: &str) -> Self {
        self.decoder = Some(decoder.to_owned());
        self
    }

    setters! {
        /// The channel that the defaults should suit, and that simulations use.
        channel: Channel => Channel::from;
        /// The input width, from 1 to 16.
        llr_bits: u32 => u32::from;
        /// The bits by which inputs are shifted left as they load.
        input_shift: u32 => u32::from;
        /// The message width, from 3 to 16.
        msg_bits: u32 => u32::from;
        /// The sum width, from 3 to 16.
        sum_bits: u32 => u32::from;
        /// Input steps for a received amplitude of 1.
        scale: f64 => Ratio;
        /// Input steps for an LLR of 1.
        llr_scale: f64 => Ratio;
        /// The belief scale, above 0 and at most 1.
        z: f64 => Ratio;
        /// How many signed powers of two stand for Z in fixed point.
        z_terms: u32 => u32::from;
        /// Min-sum's normalization, above 0 and at most 1.
        factor: f64 => Ratio;
        /// Min-sum's offset: whole steps in fixed point, and an LLR in floating point.
        offset: f64 => Ratio;
        /// How the fixed-point core rounds.
        rounding: Rounding => Rounding::from;
        /// The iteration limit, from 1 to 65535.
        max_iter: u32 => u32::from;
        /// The iterations of min-sum that rescue makes before its second phase.
        rescue_after: u32 => u32::from;
    }

    /// Any setting by its key in a design file, such as `schedule`, `dialect`, `modulation` or `rate-match`. The value
    /// is written as after the flag, or as in TOML. [`Self::build`] reports a key or a value that is not understood.
    pub fn set(mut self, key: &str, value: impl Display) -> Self {
        let table = toml::Table::try_from(&self.settings).map_err(Error::new);
        match table.and_then(|mut table| with_key(&mut table, key, &value.to_string())) {
            Ok(settings) => self.settings = settings,
            Err(error) => self.refusal = self.refusal.or(Some(error)),
        }
        if key == "decoder" {
            self.decoder = None;
        }
        self
    }

    /// Takes what is left out from a design file, or from the design in a vector set's folder, as `--design` does.
    pub fn based_on(mut self, path: impl AsRef<Path>) -> Self {
        self.file = Some(path.as_ref().to_owned());
        self
    }

    /// Resolves and checks the settings.
    ///
    /// # Errors
    /// If a setting is unknown or out of range, or the file of [`Self::based_on`] cannot be read.
    pub fn build(mut self) -> Result<Design> {
        if let Some(error) = self.refusal {
            return Err(error);
        }
        if let Some(decoder) = &self.decoder {
            self.settings.decoder = Some(decoder.parse()?);
        }
        if let Some(path) = &self.file {
            self.settings = self.settings.over(DesignFile::read(path)?.settings);
        }
        Design::new(&self.code, &self.settings)
    }
}
