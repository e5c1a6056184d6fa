//! Constants that hardware multiplies by with a few shifts and adds.

use fixed::types::U4F12;
use std::fmt;

/// A constant in (0, 1] that is a sum of signed powers of two, none smaller than 2^-12.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ShiftAdd(U4F12);

/// One term of a [`ShiftAdd`]: plus or minus `2^-shift`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Term {
    pub negative: bool,
    pub shift: u32,
}

impl ShiftAdd {
    /// Every constant of 12 fraction bits has a form with this many terms.
    pub const MAX_TERMS: u32 = 7;

    /// The constant of at most `terms` terms that is nearest to `target`. Of two equally near, the one with fewer
    /// terms wins, then the smaller.
    pub fn nearest(target: f64, terms: u32) -> Self {
        let key = |c: &Self| ((c.value() - target).abs(), c.term_count());
        (1..=U4F12::ONE.to_bits())
            .map(|bits| Self(U4F12::from_bits(bits)))
            .filter(|c| c.term_count() <= terms)
            .fold(Self(U4F12::DELTA), |best, c| if key(&c) < key(&best) { c } else { best })
    }

    /// The constant equal to `value`, if there is one.
    pub fn exact(value: f64) -> Option<Self> {
        U4F12::checked_from_num(value).filter(|c| *c == value && *c > 0 && *c <= 1).map(Self)
    }

    pub fn value(self) -> f64 {
        self.0.to_num()
    }

    /// The fewest fraction bits that hold the constant, and at least 1.
    pub fn fraction_bits(self) -> u32 {
        (U4F12::FRAC_NBITS - self.0.trailing_zeros()).max(1)
    }

    /// The constant times `2^fraction_bits`.
    pub fn numerator(self) -> i32 {
        i32::from(self.0.to_bits() >> (U4F12::FRAC_NBITS - self.fraction_bits()))
    }

    pub fn term_count(self) -> u32 {
        let (plus, minus) = self.digits();
        (plus | minus).count_ones()
    }

    /// The terms, largest first.
    pub fn terms(self) -> impl Iterator<Item = Term> {
        let (plus, minus) = self.digits();
        (0..=U4F12::FRAC_NBITS).filter_map(move |shift| {
            let digit = 1 << (U4F12::FRAC_NBITS - shift);
            ((plus | minus) & digit != 0).then_some(Term { negative: minus & digit != 0, shift })
        })
    }

    /// The sum written out, as in `1/2 - 1/8 + 1/32`.
    pub fn expansion(self) -> String {
        let mut text = String::new();
        for term in self.terms() {
            if !text.is_empty() {
                text += if term.negative { " - " } else { " + " };
            }
            text += &if term.shift == 0 { "1".to_owned() } else { format!("1/{}", 1 << term.shift) };
        }
        text
    }

    /// The +1 and -1 digits of the non-adjacent form, which has the fewest terms of all signed-digit forms.
    fn digits(self) -> (u32, u32) {
        let once = u32::from(self.0.to_bits());
        let thrice = 3 * once;
        ((thrice & !once) >> 1, (once & !thrice) >> 1)
    }
}

impl fmt::Display for ShiftAdd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == 1 { f.write_str("1") } else { write!(f, "{}/{}", self.numerator(), 1 << self.fraction_bits()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn approximates_the_papers_values() {
        let show = |z, terms| ShiftAdd::nearest(z, terms).to_string();
        assert_eq!(
            [show(0.405, 3), show(0.445, 2), show(0.445, 3), show(0.35, 3)],
            ["13/32", "7/16", "57/128", "11/32"]
        );
        assert_eq!(ShiftAdd::nearest(0.405, 3).expansion(), "1/2 - 1/8 + 1/32");
        assert_eq!(ShiftAdd::exact(0.405), None);
        // Midway between two constants: the one with fewer terms, then the smaller.
        assert_eq!([show(0.5 - 0.5 / 4096.0, 2), show(0.375, 1)], ["1/2", "1/4"]);
    }

    #[test]
    fn terms_and_fraction_both_equal_the_constant() {
        for bits in 1..=4096 {
            let c = ShiftAdd::exact(f64::from(bits) / 4096.0).unwrap();
            let sum: f64 = c.terms().map(|t| if t.negative { -1.0 } else { 1.0 } / f64::from(1 << t.shift)).sum();
            assert_eq!(sum, c.value());
            assert_eq!(f64::from(c.numerator()) / f64::from(1 << c.fraction_bits()), c.value());
            assert!(c.term_count() <= ShiftAdd::MAX_TERMS);
        }
    }

    #[test]
    fn no_two_term_sum_is_nearer() {
        let powers = || (0..=12).map(|s| 1.0 / f64::from(1 << s)).flat_map(|p| [p, -p, 0.0]);
        for target in (1..100).map(|i| f64::from(i) / 100.0) {
            let best = powers().flat_map(|a| powers().map(move |b| (a + b - target).abs())).fold(1.0, f64::min);
            assert_eq!((ShiftAdd::nearest(target, 2).value() - target).abs(), best);
        }
    }
}
