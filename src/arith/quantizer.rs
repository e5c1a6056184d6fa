//! From real values to the decoder's inputs. Files, channels, vector sets and batches all come through here.

use super::{InputTable, Width};
use fearless_simd::{Level, dispatch};

/// Multiplies by `scale`, rounds to the nearest with halves away from zero, and saturates.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Quantizer {
    pub scale: f64,
    pub width: Width,
    /// Whether it saturates at the most negative code, and not at the one above.
    pub twos_complement: bool,
    /// If there is one, the input is its nearest level instead.
    pub table: Option<InputTable>,
}

impl Quantizer {
    pub fn symmetric(scale: f64, width: Width) -> Self {
        Self { scale, width, twos_complement: false, table: None }
    }

    /// The input before saturation.
    #[inline(always)]
    pub fn nearest(&self, value: f64) -> f64 {
        match &self.table {
            Some(table) => table.nearest(value * self.scale).into(),
            None => self.rounded(value),
        }
    }

    #[inline(always)]
    fn rounded(&self, value: f64) -> f64 {
        let sign = if value < 0.0 { -1.0 } else { 1.0 };
        if self.width.is_sign_only() { sign } else { (value * self.scale).round() }
    }

    #[inline(always)]
    pub fn quantize(&self, value: f64) -> i16 {
        self.saturated(self.nearest(value))
    }

    #[inline(always)]
    fn saturated(&self, whole: f64) -> i16 {
        // A whole number plus this stands in the low bits of the sum. Unlike a cast, that becomes vector code.
        const SHIFTER: f64 = 1.5 * (1u64 << 52) as f64;
        let (lowest, highest) = (self.width.lowest(self.twos_complement), self.width.max());
        (whole.max(lowest.into()).min(highest.into()) + SHIFTER).to_bits() as i16
    }

    /// The same in the single precision of the demappers, for a symmetric quantizer without a table.
    #[inline(always)]
    pub fn quantize_f32(&self, value: f32) -> i16 {
        const SHIFTER: f32 = 1.5 * (1u32 << 23) as f32;
        let (least, most) = (f32::from(self.width.is_sign_only()), self.width.max() as f32);
        // Comparisons take one instruction, where `max` and `min` take several to look for NaN.
        let steps = (value * self.scale as f32).abs();
        let steps = if steps > least { steps } else { least };
        let steps = if steps < most { steps } else { most };
        let even = (steps + SHIFTER) - SHIFTER;
        let away = if steps - even == 0.5 { even + 1.0 } else { even };
        (away.copysign(value) + SHIFTER).to_bits() as i16
    }

    /// Quantizes many values, and tells whether all of them were numbers.
    pub fn quantize_all<T: Copy + Into<f64>>(self, values: &[T], inputs: &mut [i16]) -> bool {
        if self.table.is_some() {
            inputs.iter_mut().zip(values).for_each(|(input, &value)| *input = self.quantize(value.into()));
            return values.iter().all(|&value| !value.into().is_nan());
        }
        let mut any_nan = false;
        dispatch!(Level::new(), _simd => for (input, &value) in inputs.iter_mut().zip(values) {
            any_nan |= value.into().is_nan();
            *input = self.saturated(self.rounded(value.into()));
        });
        !any_nan
    }

    /// Saturates values that are quantized already.
    pub fn saturate_all<T: Copy + Into<i16>>(self, values: &[T], inputs: &mut [i16]) {
        if let Some(table) = &self.table {
            return inputs
                .iter_mut()
                .zip(values)
                .for_each(|(input, &value)| *input = table.nearest(value.into().into()));
        }
        let (lowest, highest) = (self.width.lowest(self.twos_complement) as i16, self.width.max() as i16);
        for (input, &value) in inputs.iter_mut().zip(values) {
            let value = value.into();
            *input = if self.width.is_sign_only() && value == 0 { 1 } else { value.max(lowest).min(highest) };
        }
    }

    /// The largest input.
    pub fn top(&self) -> i16 {
        self.table.map_or(self.width.max() as i16, |table| table.top())
    }

    /// The smallest positive value that saturation changes.
    pub fn clip_level(self) -> f64 {
        if self.width.is_sign_only() { f64::INFINITY } else { (f64::from(self.top()) + 0.5) / self.scale }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fixed::types::{I8F0, I16F16};

    #[test]
    fn one_bit_is_a_sign_and_two_have_three_levels() {
        let [one, two] = [1, 2].map(|bits| Quantizer::symmetric(1.0, Width::of_input(bits).unwrap()));
        let values = [-9.0, -0.2, 0.0, 0.2, 9.0];
        assert_eq!(values.map(|value| one.quantize(value)), [-1, -1, 1, 1, 1]);
        assert_eq!(values.map(|value| one.quantize_f32(value as f32)), [-1, -1, 1, 1, 1]);
        assert_eq!(values.map(|value| two.quantize(value)), [-1, 0, 0, 0, 1]);
    }

    #[test]
    fn every_form_quantizes_like_the_fixed_crate() {
        let symmetric = Quantizer::symmetric(0.25, Width::of_input(8).unwrap());
        for quarters in -600i16..600 {
            let nearest = I8F0::saturating_from_num((I16F16::from_num(quarters) / 4).round()).to_num::<i16>();
            assert_eq!(Quantizer { twos_complement: true, ..symmetric }.quantize(quarters.into()), nearest);
            assert_eq!(symmetric.quantize(quarters.into()), nearest.max(-127));
            assert_eq!(symmetric.quantize_f32(quarters.into()), nearest.max(-127));
        }
    }
}
