//! The flags of a design.

use crate::arith::Rounding;
use crate::channel::{Channel, LinkSettings};
use crate::design::{Dialect, Ratio, Settings, Stages, UpdateOrder};
use serde::de::{DeserializeOwned, IntoDeserializer};

flags! {
    SettingsFlags for Settings {
        /// dmbp, min-sum, rescue, dmbp-float, min-sum-float, rescue-float, sum-product, dmbp-sum-product, dc, algorithm-e,
        /// lp or milp; chain stages with + [default: dmbp]
        #[arg(long, value_name = "NAME")]
        decoder: Option<Stages>,

        /// awgn, bsc, rayleigh or flash [default: awgn]
        #[arg(long, value_name = "NAME", value_parser = by_name::<Channel>)]
        channel: Option<Channel>,

        /// Input width, 1 to 16
        #[arg(long, value_name = "BITS")]
        llr_bits: Option<u32>,

        /// Shift the inputs left by this many bits as they load, so that spare message bits give resolution [default: 0]
        #[arg(long, value_name = "BITS")]
        input_shift: Option<u32>,

        /// Message width, 3 to 16
        #[arg(long, value_name = "BITS")]
        msg_bits: Option<u32>,

        /// Sum width, 3 to 16
        #[arg(long, value_name = "BITS")]
        sum_bits: Option<u32>,

        /// Input steps for a received amplitude of 1; on the BSC, the level of a received bit
        #[arg(long, value_name = "STEPS", allow_negative_numbers = true)]
        scale: Option<Ratio>,

        /// Input steps for an LLR of 1, for LLR files, QAM and fading [default: --scale at the code's usual noise level]
        #[arg(long, value_name = "STEPS", allow_negative_numbers = true)]
        llr_scale: Option<Ratio>,

        /// The belief scale of DMBP and rescue, above 0 and at most 1, such as 0.405 or 13/32
        #[arg(long, value_name = "Z", allow_hyphen_values = true)]
        z: Option<Ratio>,

        /// Signed powers of two that stand for Z in fixed point, 1 to 7 [default: as many as make Z exact, else 3]
        #[arg(long, value_name = "N")]
        z_terms: Option<u32>,

        /// half-away, half-even, toward-zero, half-up or floor [default: half-away]
        #[arg(long, value_name = "NAME", value_parser = by_name::<Rounding>)]
        rounding: Option<Rounding>,

        /// Iteration limit, 1 to 65535 [default: 50]
        #[arg(long, value_name = "N")]
        max_iter: Option<u32>,

        /// The iterations of min-sum that rescue makes before its second phase [default: from --max-iter]
        #[arg(long, value_name = "T")]
        rescue_after: Option<u32>,

        /// layered or flooding, for floating-point belief propagation [default: flooding]
        #[arg(long, value_name = "NAME", value_parser = by_name::<UpdateOrder>)]
        schedule: Option<UpdateOrder>,

        /// Min-sum's normalization, above 0 and at most 1 [default: 3/4 in fixed point without --offset, else 1; for
        /// rescue, from the code]
        #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
        factor: Option<Ratio>,

        /// Min-sum's offset: whole steps in fixed point, an LLR in floating point [default: 0]
        #[arg(long, value_name = "OFFSET", allow_negative_numbers = true)]
        offset: Option<Ratio>,

        /// How your min-sum differs from ours, joined by commas: twos-complement, q-bits=BITS|none, q-plus-r, clamp-after,
        /// factor-rounding=up|added-shifts|subtracted-shifts|signed-floor, zero-is-0, test-input, flooding,
        /// known-as-input [default: none]
        #[arg(long, value_name = "WORDS")]
        dialect: Option<Dialect>,

        /// The energy margin of dc [default: 0.01]
        #[arg(long, value_name = "EPSILON", allow_negative_numbers = true)]
        epsilon: Option<Ratio>,

        /// The most binary constraints that milp may add [default: 10]
        #[arg(long, value_name = "N")]
        max_binaries: Option<u32>,

        #[command(flatten)]
        link: LinkSettings,
    }
}

/// Parses a flag's value by the name that a design file uses for it.
fn by_name<T: DeserializeOwned>(name: &str) -> Result<T, serde::de::value::Error> {
    T::deserialize(name.into_deserializer())
}
