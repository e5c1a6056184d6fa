//! Values as the words of a user's file, and back.

use super::{Layout, Radix, WordOrder};
use crate::error::{Error, Result, ensure};
use crate::files::excerpt;

/// A value that a bench gave, or `None` for one with an `x` or a `z` in it.
pub(in crate::hw::vectors) type Dumped = Option<i64>;

/// The words of one file: `count` values of `bits` bits each.
pub(in crate::hw::vectors) struct Packing {
    pub layout: Layout,
    pub count: usize,
    pub bits: u32,
    pub is_signed: bool,
}

impl Packing {
    fn field(&self, value: i64) -> u64 {
        let top = 1 << (self.bits - 1);
        // A signed value of one bit is its sign.
        if self.is_signed && (self.layout.sign_magnitude || self.bits == 1) {
            let sign = if value < 0 { top } else { 0 };
            sign | (value.unsigned_abs() & (top - 1))
        } else {
            value.cast_unsigned() & (2 * top - 1)
        }
    }

    fn value(&self, field: u64) -> i64 {
        let top = 1 << (self.bits - 1);
        let field = field.cast_signed();
        if !self.is_signed || field < top {
            field
        } else if self.layout.sign_magnitude {
            top - field
        } else {
            field - 2 * top
        }
    }

    fn digit_bits(&self) -> usize {
        if self.layout.radix == Radix::Hex { 4 } else { 1 }
    }

    /// One line. `values` may be fewer than a word holds.
    pub fn write(&self, values: &[i64]) -> String {
        let mut values = values.to_vec();
        values.resize(self.count, 0);
        if self.layout.radix == Radix::Decimal {
            return values.iter().map(i64::to_string).collect::<Vec<_>>().join(" ");
        }
        if self.layout.word_order == WordOrder::HighFirst {
            values.reverse();
        }
        let bits_of = |&value: &i64| (0..self.bits).map(move |bit| (self.field(value) >> bit & 1) as u32);
        let bits: Vec<u32> = values.iter().flat_map(bits_of).collect();
        let digits =
            bits.chunks(self.digit_bits()).map(|bits| bits.iter().rev().fold(0, |digit, bit| digit << 1 | bit));
        digits.rev().filter_map(|digit| char::from_digit(digit, 16)).collect()
    }

    /// The values of a word, which in decimal is a single number. Zeros on its left may be left out.
    pub fn read(&self, word: &str) -> Result<Vec<Dumped>> {
        let is_unknown = |c: char| "xXzZuU".contains(c);
        if self.layout.radix == Radix::Decimal {
            let number = word.parse().ok();
            ensure!(number.is_some() || word.chars().all(is_unknown), "{} is not a decimal number", excerpt(word));
            return Ok(vec![number]);
        }
        let step = self.digit_bits();
        let name = if self.layout.radix == Radix::Hex { "hexadecimal" } else { "binary" };
        let refusal = || Error::new(format!("{} is not a {name} word", excerpt(word)));
        let mut bits: Vec<Option<u64>> = Vec::new();
        for c in word.chars().rev().filter(|&c| c != '_') {
            let digit = if is_unknown(c) { None } else { Some(c.to_digit(1 << step).ok_or_else(refusal)?) };
            bits.extend((0..step).map(|bit| digit.map(|digit| u64::from(digit >> bit & 1))));
        }
        // As in Verilog, an unknown digit on the left reaches up to the top of the word.
        let width = self.count * self.bits as usize;
        let fill = bits.last().ok_or_else(refusal)?.map(|_| 0);
        ensure!(!bits.iter().skip(width).any(|&bit| bit == Some(1)), "{} is not a word of {width} bits", excerpt(word));
        bits.resize(width, fill);
        let field = |bits: &[Option<u64>]| bits.iter().rev().try_fold(0, |field, &bit| Some(field << 1 | bit?));
        let mut values: Vec<Dumped> =
            bits.chunks(self.bits as usize).map(|bits| Some(self.value(field(bits)?))).collect();
        if self.layout.word_order == WordOrder::HighFirst {
            values.reverse();
        }
        Ok(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn packing(layout: Layout, bits: u32) -> Packing {
        Packing { layout, count: 3, bits, is_signed: true }
    }

    #[test]
    fn each_layout_writes_its_word_and_reads_it() {
        let plain = Layout::default();
        let high_first = Layout { word_order: WordOrder::HighFirst, ..plain };
        for (layout, bits, word) in [
            (plain, 5, "1fc1"),
            (high_first, 5, "07c7"),
            (high_first, 8, "01fe07"),
            (Layout { sign_magnitude: true, ..high_first }, 8, "018207"),
            (Layout { radix: Radix::Binary, ..plain }, 4, "011111100001"),
            (plain, 32, "00000007fffffffe00000001"),
        ] {
            assert_eq!(packing(layout, bits).write(&[1, -2, 7]), word);
            assert_eq!(packing(layout, bits).read(word).unwrap(), [Some(1), Some(-2), Some(7)]);
        }
        assert_eq!(packing(Layout { radix: Radix::Decimal, ..plain }, 5).write(&[1, -2]), "1 -2 0");
        assert_eq!(packing(plain, 1).write(&[-1, 1, -1]), "5");
    }

    #[test]
    fn unknown_digits_are_never_numbers() {
        let bytes = packing(Layout::default(), 8);
        assert_eq!(bytes.read("01x2_03").unwrap(), [Some(3), None, Some(1)]);
        assert_eq!(bytes.read("z03").unwrap(), [Some(3), None, None]);
        assert_eq!(bytes.read("3").unwrap(), [Some(3), Some(0), Some(0)]);
        assert!(["1000000", "-1", "_", "@10", "g"].iter().all(|word| bytes.read(word).is_err()));
    }
}
