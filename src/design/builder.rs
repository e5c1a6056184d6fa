//! Making a design from Rust.

use super::{CodeRequest, Design, DesignRequest, FamilyRequest, Settings};
use crate::arith::Rounding;
use crate::channel::Channel;
use crate::code::Code;
use crate::error::{Error, Result, ensure};
use crate::files::keys;
use std::fmt::Display;
use std::path::Path;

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
    request: DesignRequest,
    /// The first key that could not be set.
    refusal: Option<Error>,
}

impl Design {
    /// Starts a design for `code`.
    pub fn builder(code: &Code) -> DesignBuilder {
        let code = CodeRequest { loaded: Some(code.clone()), ..CodeRequest::default() };
        DesignBuilder { request: DesignRequest { code, settings: Settings::default() }, refusal: None }
    }
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident: $type:ty;)*) => {$(
        $(#[$doc])*
        pub fn $name(self, $name: $type) -> Self {
            self.set(stringify!($name), $name)
        }
    )*};
}

impl DesignBuilder {
    /// Starts from a design file or a vector set's folder, and takes the code from there too.
    pub fn of_file(path: impl AsRef<Path>) -> Self {
        Self { request: DesignRequest::of_file(path.as_ref()), refusal: None }
    }

    setters! {
        /// The algorithm, or a chain of them such as `sum-product+dmbp-float`. The default is `dmbp`.
        decoder: &str;
        /// The channel that the defaults should suit, and that simulations use.
        channel: Channel;
        /// The input width, from 1 to 16.
        llr_bits: u32;
        /// The bits by which inputs are shifted left as they load.
        input_shift: u32;
        /// The message width, from 3 to 16.
        msg_bits: u32;
        /// The sum width, from 3 to 16.
        sum_bits: u32;
        /// Input steps for a received amplitude of 1.
        scale: f64;
        /// Input steps for an LLR of 1.
        llr_scale: f64;
        /// The belief scale, above 0 and at most 1.
        z: f64;
        /// How many signed powers of two stand for Z in fixed point.
        z_terms: u32;
        /// Min-sum's normalization, above 0 and at most 1.
        factor: f64;
        /// Min-sum's offset: whole steps in fixed point, and an LLR in floating point.
        offset: f64;
        /// How the fixed-point core rounds.
        rounding: Rounding;
        /// The iteration limit, from 1 to 65535.
        max_iter: u32;
        /// The iterations of min-sum that rescue makes before its second phase.
        rescue_after: u32;
    }

    /// Any setting by its key in a design file, such as `schedule`, `dialect`, `modulation` or `rate-match`. The value
    /// is written as after the flag, or as in TOML. [`Self::build`] reports a key or a value that is not understood.
    pub fn set(mut self, key: &str, value: impl Display) -> Self {
        let one = keys::parse::<Settings>(&[(key, &value.to_string())], &keys::known::<Settings>());
        match one.and_then(|one| keys::over(&one, &self.request.settings)) {
            Ok(settings) => self.request.settings = settings,
            Err(error) => self.refusal = self.refusal.or(Some(error)),
        }
        self
    }

    /// Takes what is left out from a design file, or from the design in a vector set's folder, as `--design` does.
    pub fn based_on(mut self, path: impl AsRef<Path>) -> Self {
        self.request.code.design = Some(path.as_ref().to_owned());
        self
    }

    pub(crate) fn into_request(self) -> Result<FamilyRequest> {
        self.refusal.map_or(Ok(FamilyRequest { design: self.request, codes: None }), Err)
    }

    /// Resolves and checks the settings.
    ///
    /// # Errors
    /// If a setting is unknown or out of range, or the file of [`Self::based_on`] cannot be read.
    pub fn build(self) -> Result<Design> {
        let family = self.into_request()?.resolve()?;
        let count = family.members().len();
        ensure!(count == 1, "the file has {count} codes; use load_all");
        Ok(family.first().clone())
    }
}
