//! Users' values as the fixed-point core takes them, many at a time.

use crate::design::Design;
use fearless_simd::{Level, dispatch};

/// The range and the scale of a design's inputs. The core gives the same results for a value and for its steps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Steps {
    scale: f64,
    lowest: i16,
    highest: i16,
    is_sign_only: bool,
}

impl Steps {
    pub fn of(design: &Design) -> Self {
        Self {
            scale: design.llr_scale,
            lowest: design.dialect.lowest(design.llr) as i16,
            highest: design.llr.max() as i16,
            is_sign_only: design.llr.is_sign_only(),
        }
    }

    /// Quantizes real LLRs, and tells whether all of them were numbers.
    pub fn of_real<T: Copy + Into<f64>>(self, llr: &[T], steps: &mut [i16]) -> bool {
        dispatch!(Level::new(), _simd => self.round_all(llr, steps))
    }

    #[inline(always)]
    fn round_all<T: Copy + Into<f64>>(self, llr: &[T], steps: &mut [i16]) -> bool {
        // A whole number plus this stands in the low bits of the sum. Unlike a cast, that vectorizes.
        const SHIFTER: f64 = 1.5 * (1u64 << 52) as f64;
        let lowest = f64::from(self.lowest);
        let highest = f64::from(self.highest);
        let mut any_nan = false;
        for (step, &llr) in steps.iter_mut().zip(llr) {
            let value = llr.into() * self.scale;
            any_nan |= value.is_nan();
            let sign = if value < 0.0 { -1.0 } else { 1.0 };
            let nearest = if self.is_sign_only { sign } else { value.round() };
            *step = (nearest.max(lowest).min(highest) + SHIFTER).to_bits() as i16;
        }
        !any_nan
    }

    /// Saturates values that are quantized already.
    pub fn of_quantized<T: Copy + Into<i16>>(self, input: &[T], steps: &mut [i16]) {
        for (step, &value) in steps.iter_mut().zip(input) {
            let value = value.into();
            *step = if self.is_sign_only && value == 0 { 1 } else { value.max(self.lowest).min(self.highest) };
        }
    }
}
