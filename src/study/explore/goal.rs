//! What a design must achieve. docs/explore.md describes each field.

use crate::error::{Result, ensure};
use serde::Serialize;

/// The floating-point decoder that designs are held against. Both are layered.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Reference {
    DmbpFloat,
    SumProduct,
}

#[derive(Debug, Clone, Copy, clap::Args, Serialize)]
#[command(next_help_heading = "Target")]
pub(crate) struct Goal {
    /// The word error rate at which the loss is measured
    #[arg(long, value_name = "RATE", default_value_t = 1e-3)]
    pub target_wer: f64,

    /// The floating-point decoder that --max-loss and --floor-factor are measured against
    #[arg(long, value_name = "NAME", default_value = "dmbp-float")]
    pub reference: Reference,

    /// The most that a design may lose against the reference
    #[arg(long, value_name = "DB", default_value_t = 0.1, allow_negative_numbers = true)]
    pub max_loss: f64,

    /// How many times higher than the reference's its error floor may be
    #[arg(long, value_name = "TIMES", default_value_t = 10.0)]
    pub floor_factor: f64,

    /// The highest word error rate that a design may have at --floor-ebn0 or --floor-rber, in place of --floor-factor
    #[arg(long, value_name = "RATE", requires = "floor_at", conflicts_with = "floor_factor")]
    pub floor_below: Option<f64>,

    /// Where floors are judged [default: 2 dB past the waterfall on AWGN, 3 dB in flash, 4 dB on the BSC]
    #[arg(long, value_name = "DB", group = "floor_at", allow_negative_numbers = true)]
    #[serde(rename = "floor_ebn0_db")]
    pub floor_ebn0: Option<f64>,

    /// The same as a raw bit error rate, on the BSC or in flash
    #[arg(long, value_name = "P", group = "floor_at", allow_negative_numbers = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor_rber: Option<f64>,

    /// Judge by the waterfall alone
    #[arg(long, conflicts_with_all = ["floor_factor", "floor_below", "floor_at"])]
    pub no_floor: bool,
}

impl Goal {
    pub(super) fn check(self) -> Result<()> {
        let Self { target_wer, max_loss, floor_factor, .. } = self;
        ensure!((1e-9..=0.2).contains(&target_wer), "target-wer is {target_wer}, but must be from 1e-9 to 0.2");
        ensure!((-1.0..=5.0).contains(&max_loss), "max-loss is {max_loss}, but must be from -1 to 5 dB");
        ensure!((1.0..=1e30).contains(&floor_factor), "floor-factor is {floor_factor}, but must be from 1 to 1e30");
        if let Some(limit) = self.floor_below {
            ensure!((1e-100..1.0).contains(&limit), "floor-below is {limit}, but must be a rate such as 1e-12");
        }
        Ok(())
    }

    /// The frames in which a design at the target makes about `errors` word errors.
    pub(super) fn frames_for(self, errors: u64) -> u64 {
        (errors as f64 / self.target_wer) as u64
    }
}
