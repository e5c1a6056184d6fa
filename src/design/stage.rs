//! The names of the decoding algorithms.

use crate::error::{Error, Result};
use serde::{Deserialize, Serialize};
use serde_with::{DeserializeFromStr, SerializeDisplay};
use std::fmt;
use std::str::FromStr;

/// One decoding algorithm.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    Dmbp,
    MinSum,
    Rescue,
    DmbpFloat,
    MinSumFloat,
    RescueFloat,
    SumProduct,
    DmbpSumProduct,
    Dc,
    AlgorithmE,
    Lp,
    Milp,
}

/// In the order of the variants.
const NAMES: [(Stage, &str); 12] = [
    (Stage::Dmbp, "dmbp"),
    (Stage::MinSum, "min-sum"),
    (Stage::Rescue, "rescue"),
    (Stage::DmbpFloat, "dmbp-float"),
    (Stage::MinSumFloat, "min-sum-float"),
    (Stage::RescueFloat, "rescue-float"),
    (Stage::SumProduct, "sum-product"),
    (Stage::DmbpSumProduct, "dmbp-sum-product"),
    (Stage::Dc, "dc"),
    (Stage::AlgorithmE, "algorithm-e"),
    (Stage::Lp, "lp"),
    (Stage::Milp, "milp"),
];

impl Stage {
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    pub fn is_fixed_point(self) -> bool {
        matches!(self, Self::Dmbp | Self::MinSum | Self::Rescue)
    }

    /// Whether it is floating-point belief propagation, which has a choice of schedule.
    pub fn is_float_bp(self) -> bool {
        matches!(
            self,
            Self::DmbpFloat | Self::MinSumFloat | Self::RescueFloat | Self::SumProduct | Self::DmbpSumProduct
        )
    }

    pub fn uses_z(self) -> bool {
        matches!(self, Self::Dmbp | Self::DmbpFloat | Self::DmbpSumProduct) || self.is_rescue()
    }

    /// Whether it scales its replies by a factor, or takes an offset from them.
    pub fn uses_factor(self) -> bool {
        matches!(self, Self::MinSum | Self::MinSumFloat) || self.is_rescue()
    }

    pub fn is_rescue(self) -> bool {
        matches!(self, Self::Rescue | Self::RescueFloat)
    }
}

/// Algorithms tried in turn, each from the channel's input, until one finds a codeword.
#[derive(Debug, Clone, PartialEq, Eq, SerializeDisplay, DeserializeFromStr)]
pub(crate) struct Stages(pub Vec<Stage>);

impl FromStr for Stages {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let stage = |name: &str| {
            let known = NAMES.iter().find(|entry| entry.1 == name.trim()).map(|entry| entry.0);
            let names = NAMES.map(|entry| entry.1).join(", ");
            known.ok_or_else(|| Error::new(format!("unknown decoder {name:?}; choose from {names}, joined by +")))
        };
        text.split('+').map(stage).collect::<Result<_>>().map(Self)
    }
}

impl fmt::Display for Stages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(|stage| stage.name()).collect::<Vec<_>>().join("+"))
    }
}

/// The order in which floating-point belief propagation updates its messages.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum UpdateOrder {
    Layered,
    Flooding,
}

impl fmt::Display for UpdateOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
