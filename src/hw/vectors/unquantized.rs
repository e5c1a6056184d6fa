//! A set's noisy frames as they were before the quantizer, and what the core loses of them against floating point.

use super::Vector;
use crate::channel::{Source, Transmission};
use crate::decode::{Decoder, Reference};
use crate::design::Design;
use crate::error::{Result, ensure};
use serde::Serialize;

/// Which of the two gives the codeword that was sent.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Unquantized {
    pub core_decodes: bool,
    pub unquantized_decodes: bool,
}

/// A noisy frame's label says all that is needed to draw it again: its number, its seed and its Eb/N0.
fn origin(label: &str) -> Option<(u64, u64, f64)> {
    match label.split(' ').collect::<Vec<_>>()[..] {
        ["noisy:", "frame", number, "of", "seed", seed, "at", ebn0_db, "dB"] => {
            Some((number.parse().ok()?, seed.parse().ok()?, ebn0_db.parse().ok()?))
        }
        _ => None,
    }
}

impl Unquantized {
    /// `None` unless the frame is a noisy one, whose inputs are still those that its label stands for.
    pub(super) fn of(design: &Design, core: &Vector) -> Result<Option<Self>> {
        let Some((number, seed, ebn0_db)) = origin(&core.label) else { return Ok(None) };
        let link = design.link(ebn0_db)?;
        // The reference counts in the core's steps, as its offset does.
        let steps = link.llr_quantizer().scale * f64::from(1 << design.input_shift);
        let frame = Transmission::new(link, seed).frame(number);
        if frame.input != core.input {
            return Ok(None);
        }
        let llr: Vec<f64> = frame.llr.iter().map(|llr| llr * steps).collect();
        let mut reference = Reference::of_core(design)?;
        let outcome = reference.decode_within(&llr, number, core.control.limits(design.max_iter))?;
        Ok(Some(Self {
            core_decodes: core.success && core.bits == frame.sent,
            unquantized_decodes: outcome.success && reference.bits() == frame.sent,
        }))
    }
}

/// Counts of noisy frames.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Losses {
    pub noisy: usize,
    pub core_decodes: usize,
    pub unquantized_decodes: usize,
    /// Those that only floating point decodes.
    pub lost: usize,
}

impl Losses {
    pub fn new(frames: impl Iterator<Item = Unquantized>) -> Self {
        let mut losses = Self::default();
        for Unquantized { core_decodes, unquantized_decodes } in frames {
            losses.noisy += 1;
            losses.core_decodes += usize::from(core_decodes);
            losses.unquantized_decodes += usize::from(unquantized_decodes);
            losses.lost += usize::from(unquantized_decodes && !core_decodes);
        }
        losses
    }

    /// Whether the core loses at most this share of what floating point decodes. With nothing to lose there is no verdict.
    pub fn are_within(self, share: f64) -> Result<bool> {
        ensure!(
            self.unquantized_decodes > 0,
            "`max-lost` cannot be judged: floating point decodes none of the set's {} noisy frames",
            self.noisy
        );
        Ok(self.lost as f64 / self.unquantized_decodes as f64 <= share)
    }
}
