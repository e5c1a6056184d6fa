//! A design as the user gives it. Each field is a key of a design file, which docs/designs.md describes.

use super::{Dialect, Stage, Stages, UpdateOrder};
use crate::arith::Rounding;
use crate::channel::{Channel, LinkSettings};
use crate::error::{Error, Result};
use serde::{Deserialize, Deserializer, Serialize};
use std::str::FromStr;

/// Settings that are left out get a default that suits the code and the channel.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) struct Settings {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decoder: Option<Stages>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub channel: Option<Channel>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub llr_bits: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input_shift: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub msg_bits: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sum_bits: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<Ratio>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub llr_scale: Option<Ratio>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub z: Option<Ratio>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub z_terms: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rounding: Option<Rounding>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_iter: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rescue_after: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub schedule: Option<UpdateOrder>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub factor: Option<Ratio>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset: Option<Ratio>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dialect: Option<Dialect>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub epsilon: Option<Ratio>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_binaries: Option<u32>,
    #[serde(flatten)]
    pub link: LinkSettings,
}

impl Settings {
    /// The names of the settings that are given.
    pub fn keys(&self) -> Vec<String> {
        toml::Table::try_from(self).map(|table| table.keys().cloned().collect()).unwrap_or_default()
    }

    /// Only the settings that describe the link, and not the decoder.
    pub fn of_link(&self) -> Self {
        Self { channel: self.channel, link: self.link.clone(), ..Self::default() }
    }

    /// These settings, with `base` filling in what they leave out.
    pub fn over(self, base: Self) -> Self {
        // Another decoder leaves behind the settings that it does not have.
        let may_be = |kind: fn(Stage) -> bool| match &self.decoder {
            Some(stages) => stages.0.iter().copied().any(kind),
            None => true,
        };
        let has_phases = may_be(Stage::is_rescue);
        let has_correction = may_be(Stage::uses_factor);
        Self {
            decoder: self.decoder.or(base.decoder),
            channel: self.channel.or(base.channel),
            llr_bits: self.llr_bits.or(base.llr_bits),
            input_shift: self.input_shift.or(base.input_shift),
            msg_bits: self.msg_bits.or(base.msg_bits),
            sum_bits: self.sum_bits.or(base.sum_bits),
            // The LLR scale was derived from the scale, and the number of terms from Z, so each goes with its source.
            llr_scale: self.llr_scale.or(base.llr_scale.filter(|_| self.scale.is_none())),
            scale: self.scale.or(base.scale),
            z_terms: self.z_terms.or(base.z_terms.filter(|_| self.z.is_none())),
            z: self.z.or(base.z),
            rounding: self.rounding.or(base.rounding),
            max_iter: self.max_iter.or(base.max_iter),
            rescue_after: self.rescue_after.or(base.rescue_after.filter(|_| has_phases)),
            schedule: self.schedule.or(base.schedule),
            factor: self.factor.or(base.factor.filter(|_| has_correction)),
            offset: self.offset.or(base.offset.filter(|_| has_correction)),
            dialect: self.dialect.or(base.dialect),
            epsilon: self.epsilon.or(base.epsilon),
            max_binaries: self.max_binaries.or(base.max_binaries),
            link: self.link.over(base.link),
        }
    }
}

/// A finite number, written as a decimal or as a fraction.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Ratio(pub f64);

impl FromStr for Ratio {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        match (above.trim().parse::<f64>(), below.trim().parse::<f64>()) {
            (Ok(above), Ok(below)) if (above / below).is_finite() => Ok(Self(above / below)),
            _ => Err(Error::new(format!("{text:?} is not a finite number such as 0.405 or a fraction such as 13/32"))),
        }
    }
}

impl<'de> Deserialize<'de> for Ratio {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "expected a number such as 0.405 or a fraction such as \"13/32\"")]
        enum Written {
            Number(f64),
            Text(String),
        }
        let text = match Written::deserialize(deserializer)? {
            Written::Number(number) => number.to_string(),
            Written::Text(text) => text,
        };
        text.parse().map_err(serde::de::Error::custom)
    }
}
