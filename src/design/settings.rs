//! A design as the user gives it. docs/designs.md describes each setting.

use super::{AsCore, CheckRule, Dialect, Escape, LayerOrder, Stage, Stages, UpdateOrder};
use crate::arith::Rounding;
use crate::channel::{Channel, LinkSettings};
use crate::files::Ratio;
use crate::files::keys::{by_name, one_or_more};
use clap::Args;
use serde::{Deserialize, Serialize};

/// Settings that are left out get a default that suits the code and the channel.
#[serde_with::skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", default)]
pub(crate) struct Settings {
    /// dmbp, min-sum, rescue, dmbp-float, min-sum-float, rescue-float, sum-product, dmbp-sum-product, dc, algorithm-e,
    /// lp or milp; chain stages with + [default: dmbp]
    #[arg(long, value_name = "NAME")]
    pub decoder: Option<Stages>,

    /// awgn, bsc, rayleigh or flash [default: awgn]
    #[arg(long, value_name = "NAME", value_parser = by_name::<Channel>)]
    pub channel: Option<Channel>,

    /// Input width, 1 to 16
    #[arg(long, value_name = "BITS")]
    pub llr_bits: Option<u32>,

    /// The value that each input word stands for, by the word's unsigned number, as in 7,2,-2,-7. It sets --llr-bits
    #[arg(long, value_name = "V0,V1,..", value_delimiter = ',', allow_hyphen_values = true)]
    #[serde(deserialize_with = "one_or_more")]
    pub input_table: Option<Vec<i16>>,

    /// Shift the inputs left by this many bits as they load, so that spare message bits give resolution [default: 0]
    #[arg(long, value_name = "BITS")]
    pub input_shift: Option<u32>,

    /// Message width, 3 to 16
    #[arg(long, value_name = "BITS")]
    pub msg_bits: Option<u32>,

    /// Sum width, 3 to 16
    #[arg(long, value_name = "BITS")]
    pub sum_bits: Option<u32>,

    /// Input steps for a received amplitude of 1; on the BSC, the level of a received bit
    #[arg(long, value_name = "STEPS", allow_negative_numbers = true)]
    pub scale: Option<Ratio>,

    /// Input steps for an LLR of 1, for LLR files, QAM and fading [default: --scale at the code's usual noise level]
    #[arg(long, value_name = "STEPS", allow_negative_numbers = true)]
    pub llr_scale: Option<Ratio>,

    /// The belief scale of DMBP and rescue, above 0 and at most 1, such as 0.405 or 13/32
    #[arg(long, value_name = "Z", allow_hyphen_values = true)]
    pub z: Option<Ratio>,

    /// Signed powers of two that stand for Z in fixed point, 1 to 7 [default: as many as make Z exact, else 3]
    #[arg(long, value_name = "N")]
    pub z_terms: Option<u32>,

    /// half-away, half-even, toward-zero, half-up or floor [default: half-away]
    #[arg(long, value_name = "NAME", value_parser = by_name::<Rounding>)]
    pub rounding: Option<Rounding>,

    /// Iteration limit, 1 to 65535 [default: 50]
    #[arg(long, value_name = "N")]
    pub max_iter: Option<u32>,

    /// Run every frame to its iteration limit
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub no_early_stop: bool,

    /// The iterations of min-sum that rescue makes before its second phase [default: from --max-iter]
    #[arg(long, value_name = "T")]
    pub rescue_after: Option<u32>,

    /// Rescue's second phase: scale, or bias, which also frees bits that are in four checks or more [default: scale]
    #[arg(long, value_name = "NAME", value_parser = by_name::<Escape>)]
    pub escape: Option<Escape>,

    /// layered or flooding, for floating-point belief propagation [default: flooding]
    #[arg(long, value_name = "NAME", value_parser = by_name::<UpdateOrder>)]
    pub schedule: Option<UpdateOrder>,

    /// The order of the layers in an iteration: natural, fast, or their numbers from 0, as in 2,0,1 [default: natural]
    #[arg(long, value_name = "ORDER")]
    pub layer_order: Option<LayerOrder>,

    /// How a check of min-sum or rescue makes its replies: min, or phi to come near sum-product. With phi, the decoder
    /// is rescue unless given [default: min]
    #[arg(long, value_name = "NAME", value_parser = by_name::<CheckRule>)]
    pub check_rule: Option<CheckRule>,

    /// The phi rule's term for each magnitude from 0, each up to 255 [default: from --llr-scale]
    #[arg(long, value_name = "P,..", value_delimiter = ',', hide_short_help = true)]
    #[serde(deserialize_with = "one_or_more")]
    pub phi_table: Option<Vec<u8>>,

    /// The largest sum of terms that allows a reply of 1, of 2, and so on [default: from --llr-scale]
    #[arg(long, value_name = "B,..", value_delimiter = ',', hide_short_help = true)]
    #[serde(deserialize_with = "one_or_more")]
    pub phi_bounds: Option<Vec<u8>>,

    /// Min-sum's normalization, above 0 and at most 1 [default: 3/4 in fixed point without --offset, else 1; for
    /// rescue, from the code]
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
    pub factor: Option<Ratio>,

    /// Give fixed point the replies of the factor itself, as in floor(m * 4 / 5), and not those of the nearest 64ths
    #[arg(long, hide_short_help = true)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub exact_factor: bool,

    /// Min-sum's offset: whole steps in fixed point, an LLR in floating point [default: 0]
    #[arg(long, value_name = "OFFSET", allow_negative_numbers = true)]
    pub offset: Option<Ratio>,

    /// How your min-sum differs from ours, joined by commas: twos-complement, q-bits=BITS|none, q-plus-r, clamp-after,
    /// factor-rounding=up|added-shifts|subtracted-shifts|signed-floor, zero-is-0, test-input, flooding,
    /// known-as-input, stop-on-the-fly, sticky-sums [default: none]
    #[arg(long, value_name = "WORDS")]
    pub dialect: Option<Dialect>,

    /// The energy margin of dc [default: 0.01]
    #[arg(long, value_name = "EPSILON", allow_negative_numbers = true)]
    pub epsilon: Option<Ratio>,

    /// The most binary constraints that milp may add [default: 10]
    #[arg(long, value_name = "N")]
    pub max_binaries: Option<u32>,

    /// Decode the link as a core for several codes does: with-fillers if that has --frame-fillers, else without-fillers
    #[arg(long, value_name = "KIND", help_heading = "Link", hide_possible_values = true)]
    pub as_core: Option<AsCore>,

    #[command(flatten)]
    #[serde(flatten)]
    pub link: LinkSettings,
}

impl Settings {
    /// Only the settings that describe the link, and not the decoder.
    pub fn of_link(&self) -> Self {
        Self { channel: self.channel, as_core: self.as_core, link: self.link.clone(), ..Self::default() }
    }

    /// These settings of a file, less those that have no place beside the `given` ones.
    pub(super) fn beside(mut self, given: &Self) -> Self {
        // The LLR scale restates the scale, a table sets the input width, and the number of terms belongs to one Z.
        self.llr_scale.take_if(|_| given.scale.is_some());
        self.llr_bits.take_if(|_| given.input_table.is_some());
        self.z_terms.take_if(|_| given.z.is_some());
        if let Some(stages) = &given.decoder {
            let lacks = |kind: fn(Stage) -> bool| !stages.0.iter().copied().any(kind);
            self.rescue_after.take_if(|_| lacks(Stage::is_rescue));
            self.escape.take_if(|_| lacks(Stage::is_rescue));
            self.factor.take_if(|_| lacks(Stage::uses_factor));
            self.offset.take_if(|_| lacks(Stage::uses_factor));
            self.dialect.take_if(|_| lacks(|stage| stage == Stage::MinSum));
            self.schedule.take_if(|_| lacks(Stage::is_float_bp));
        }
        let takes_phi = |stage: &Stage| stage.uses_factor() && stage.is_fixed_point();
        let lacks_phi = given.decoder.as_ref().is_some_and(|stages| !stages.0.iter().any(takes_phi));
        if lacks_phi || given.check_rule == Some(CheckRule::Min) {
            (self.check_rule, self.phi_table, self.phi_bounds) = (None, None, None);
        }
        self.exact_factor &= self.factor.is_some() && !given.has_phi();
        if given.has_phi() {
            (self.factor, self.offset, self.dialect) = (None, None, None);
        }
        self.link = self.link.beside(&given.link, given.channel);
        self
    }
}
