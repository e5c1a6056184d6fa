//! Inputs that come as words of a few bits, each of which stands for a value.
//!
//! Inside the crate an input is always its value. Words exist only at the ports, in files and in the libraries' calls.

use super::Width;
use crate::error::{Error, Result, ensure};

const MOST_WORDS: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct InputTable {
    /// By word.
    values: [i16; MOST_WORDS],
    listed: usize,
    /// The distinct values that are listed, ascending.
    levels: [i16; MOST_WORDS],
    distinct: usize,
}

impl InputTable {
    pub fn new(values: &[i16]) -> Result<Self> {
        let listed = values.len();
        ensure!((2..=MOST_WORDS).contains(&listed), "`input-table` needs from 2 to {MOST_WORDS} values, not {listed}");
        ensure!(!values.contains(&i16::MIN), "`input-table` has {}, which has no negation in 16 bits", i16::MIN);
        let mut levels = values.to_vec();
        levels.sort_unstable();
        levels.dedup();
        ensure!(
            levels[0] < 0 && levels[levels.len() - 1] > 0,
            "`input-table` needs a value above 0, for bit 0, and one below 0, for bit 1"
        );
        let padded = |list: &[i16]| std::array::from_fn(|i| list.get(i).copied().unwrap_or(0));
        Ok(Self { values: padded(values), listed, levels: padded(&levels), distinct: levels.len() })
    }

    pub fn values(&self) -> &[i16] {
        &self.values[..self.listed]
    }

    pub fn levels(&self) -> &[i16] {
        &self.levels[..self.distinct]
    }

    /// The levels that are not negative.
    pub fn magnitudes(&self) -> &[i16] {
        &self.levels()[self.levels().partition_point(|&level| level < 0)..]
    }

    pub fn top(&self) -> i16 {
        self.levels[self.distinct - 1]
    }

    pub fn has_zero(&self) -> bool {
        self.levels().contains(&0)
    }

    pub fn is_symmetric(&self) -> bool {
        self.levels().iter().copied().eq(self.levels().iter().rev().map(|level| -level))
    }

    pub fn word_bits(&self) -> u32 {
        self.listed.next_power_of_two().ilog2()
    }

    /// The narrowest width that holds every value.
    pub fn value_width(&self) -> Result<Width> {
        Width::of_input(self.top().max(-self.levels[0]).ilog2() + 2)
    }

    /// The value of a word, which may be given as unsigned or as two's complement.
    pub fn value(&self, word: i32) -> Result<i16> {
        let count = 1 << self.word_bits();
        let number = (-count / 2..count).contains(&word).then(|| word.rem_euclid(count) as usize);
        let value = number.and_then(|number| self.values().get(number).copied());
        value.ok_or_else(|| Error::new(format!("{word} is none of the {} words of `input-table`", self.listed)))
    }

    /// The word for a level. Where several stand for it, they take turns.
    pub fn word(&self, level: i16, turn: usize) -> i16 {
        let words = (0..).zip(self.values()).filter(|(_, value)| **value == level);
        words.clone().nth(turn % words.count().max(1)).map_or(0, |(word, _)| word)
    }

    /// The nearest level. Halfway between two it is the one further from 0, and for 0 itself the positive one.
    pub fn nearest(&self, value: f64) -> i16 {
        let levels = self.levels();
        let above = levels.partition_point(|&level| f64::from(level) < value).clamp(1, levels.len() - 1);
        let middle = (f64::from(levels[above - 1]) + f64::from(levels[above])) / 2.0;
        levels[if value > middle || (value == middle && middle >= 0.0) { above } else { above - 1 }]
    }

    /// The value above which the nearest level exceeds `input`.
    pub fn edge_above(&self, input: i32) -> f64 {
        let levels = self.levels();
        match levels.partition_point(|&level| i32::from(level) <= input) {
            0 => f64::NEG_INFINITY,
            above if above == levels.len() => f64::INFINITY,
            above => (f64::from(levels[above - 1]) + f64::from(levels[above])) / 2.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_and_values_go_both_ways() {
        let table = InputTable::new(&[7, 2, -2, -7, 2]).unwrap();
        assert_eq!((table.word_bits(), table.value_width().unwrap().bits()), (3, 4));
        assert_eq!([0, 3, 4, -4].map(|word| table.value(word).unwrap()), [7, -7, 2, 2]);
        assert!([5, 8, -5].iter().all(|&word| table.value(word).is_err()));
        assert_eq!([0, 1, 2].map(|turn| table.word(2, turn)), [1, 4, 1]);
    }

    #[test]
    fn a_value_goes_to_the_nearest_level() {
        let table = InputTable::new(&[7, 2, -2, -7]).unwrap();
        assert_eq!(
            [-99.0, -4.5, -4.4, -0.1, 0.0, 4.4, 4.5].map(|value| table.nearest(value)),
            [-7, -7, -2, -2, 2, 2, 7]
        );
        assert_eq!(
            [-8, -7, 1, 2, 7].map(|input| table.edge_above(input)),
            [f64::NEG_INFINITY, -4.5, 0.0, 4.5, f64::INFINITY]
        );
        assert!(table.is_symmetric() && !InputTable::new(&[0, 1, -2, -1]).unwrap().is_symmetric());
    }
}
