//! Word widths with symmetric saturation.

use crate::error::{Result, ensure};

/// The width of a two's complement word whose most negative code is never produced, so that negation is exact.
///
/// A word of one bit, which only an input can be, is a sign alone: it stands for +1 or -1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Width(u32);

impl Width {
    pub const MIN_BITS: u32 = 3;
    pub const MAX_BITS: u32 = 16;

    /// `name` is the setting to blame when `bits` is out of range.
    pub fn new(name: &str, bits: u32) -> Result<Self> {
        let (min, max) = (Self::MIN_BITS, Self::MAX_BITS);
        ensure!((min..=max).contains(&bits), "{name} is {bits}, but a width must be from {min} to {max} bits");
        Ok(Self(bits))
    }

    /// The width of the decoder's input, which may be narrower than any other.
    pub fn of_input(bits: u32) -> Result<Self> {
        let max = Self::MAX_BITS;
        ensure!((1..=max).contains(&bits), "llr-bits is {bits}, but the input must be from 1 to {max} bits");
        Ok(Self(bits))
    }

    pub fn is_sign_only(self) -> bool {
        self.0 == 1
    }

    pub fn bits(self) -> u32 {
        self.0
    }

    /// The largest magnitude.
    pub fn max(self) -> i32 {
        if self.is_sign_only() { 1 } else { (1 << (self.0 - 1)) - 1 }
    }

    /// The lowest value, which with `twos_complement` is the most negative code.
    pub fn lowest(self, twos_complement: bool) -> i32 {
        -self.max() - i32::from(twos_complement && !self.is_sign_only())
    }

    /// The number whose low bits a port or a file holds for `value`. That is `value` itself, but a sign alone is 0 for
    /// +1. [`Self::saturate`] gives the value back.
    pub fn word(self, value: i16) -> i16 {
        if self.is_sign_only() { -i16::from(value < 0) } else { value }
    }

    pub fn saturate(self, value: i32) -> i16 {
        if self.is_sign_only() && value == 0 {
            return 1;
        }
        value.clamp(-self.max(), self.max()) as i16
    }

    /// Saturates, and adds one to `count` if that changed the value.
    pub fn saturate_counting(self, value: i32, count: &mut u64) -> i16 {
        *count += u64::from(value.abs() > self.max());
        self.saturate(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use fixed::types::I16F0;
    use proptest::prelude::*;

    #[test]
    fn refuses_widths_out_of_range() {
        assert!(Width::new("msg-bits", 2).unwrap_err().to_string().contains("msg-bits is 2"));
        assert!(Width::new("msg-bits", 17).is_err());
    }

    #[test]
    fn the_word_of_a_sign_is_0_for_plus_1() {
        let one = Width::of_input(1).unwrap();
        assert_eq!([1, -1].map(|value| one.word(value)), [0, -1]);
        assert_eq!([0, -1].map(|word| one.saturate(word)), [1, -1]);
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        /// A word placed in the top bits of a `fixed` number saturates where that number does.
        #[test]
        fn saturates_like_fixed(bits in 3u32..=16, value in -70_000i32..70_000, down in 0u32..14) {
            let value = value >> down;
            let at_top = I16F0::saturating_from_num(i64::from(value) << (16 - bits)).max(-I16F0::MAX);
            let expected = at_top.to_num::<i32>() / (1 << (16 - bits));
            let mut count = 0;
            prop_assert_eq!(i32::from(Width(bits).saturate_counting(value, &mut count)), expected);
            prop_assert_eq!(count, u64::from(expected != value));
        }
    }
}
