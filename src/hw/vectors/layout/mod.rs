//! Inputs and results in the layout of the user's own bench.

mod compare;
mod settings;
mod words;

pub(crate) use compare::{Dumps, FrameComparison, compare};
pub(crate) use settings::{Layout, LayoutRequest, Radix, WordOrder};

use super::Vector;
use crate::design::Design;
use crate::error::{Result, ensure};
use words::Packing;

/// What a file holds for each frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Inputs,
    Bits,
    Sums,
    Iterations,
    Success,
}

impl Part {
    pub const ALL: [Self; 5] = [Self::Inputs, Self::Bits, Self::Sums, Self::Iterations, Self::Success];

    pub fn file_name(self) -> &'static str {
        match self {
            Self::Inputs => "inputs.txt",
            Self::Bits => "expected_bits.txt",
            Self::Sums => "expected_sums.txt",
            Self::Iterations => "expected_iterations.txt",
            Self::Success => "expected_success.txt",
        }
    }

    pub fn name(self) -> &'static str {
        self.file_name().trim_start_matches("expected_").trim_end_matches(".txt")
    }
}

impl Layout {
    const MOST_IN_A_WORD: u32 = 1 << 20;

    /// Refuses a layout that has no meaning, or that cannot hold the design's values.
    pub fn check(&self, design: &Design) -> Result<()> {
        let most = Self::MOST_IN_A_WORD;
        for (name, count) in [("values-per-word", self.values_per_word), ("bits-per-word", self.bits_per_word)] {
            ensure!((1..=most).contains(&count), "{name} is {count}, but must be from 1 to {most}");
        }
        let field = self.field_bits;
        let least = design.llr.bits();
        ensure!(
            field == 1 || (least..=32).contains(&field),
            "field-bits is {field}, but must be from the input's {least} bits to 32"
        );
        ensure!(
            self.radix != Radix::Decimal
                || (!self.sign_magnitude && field == 1 && self.word_order == WordOrder::LowFirst),
            "decimal values are signed numbers from left to right, with no sign-magnitude, field-bits or word-order"
        );
        ensure!(
            !design.dialect.twos_complement || !(self.sign_magnitude || self.positive_is_1),
            "the dialect twos-complement uses the most negative code, which sign-magnitude and positive-is-1 \
             cannot hold"
        );
        Ok(())
    }

    fn packing(&self, part: Part, design: &Design) -> Packing {
        let (count, bits, is_signed) = match part {
            Part::Inputs => (self.values_per_word, design.llr.bits().max(self.field_bits), true),
            Part::Sums => (self.values_per_word, design.sum.bits().max(self.field_bits), true),
            Part::Bits => (self.bits_per_word, 1, false),
            Part::Iterations => (1, 16, false),
            Part::Success => (1, 1, false),
        };
        Packing { layout: *self, count: count as usize, bits, is_signed }
    }

    /// The bits of the codeword that a part has values for, in order.
    fn positions(&self, part: Part, design: &Design) -> Vec<usize> {
        let code = &design.code;
        match part {
            Part::Inputs if self.sent_inputs => {
                (0..code.n()).filter(|&bit| code.punctured().binary_search(&(bit as u32)).is_err()).collect()
            }
            Part::Bits | Part::Sums if self.information_outputs => {
                code.information_positions().iter().map(|&bit| bit as usize).collect()
            }
            Part::Inputs | Part::Bits | Part::Sums => (0..code.n()).collect(),
            Part::Iterations | Part::Success => vec![0],
        }
    }

    /// A frame's values at the positions of a part, with the user's signs.
    fn values(&self, part: Part, design: &Design, frame: &Vector) -> Vec<i64> {
        let sign = if self.positive_is_1 { -1 } else { 1 };
        // The most negative input counts as the one above it, which can be negated.
        let lowest = if self.positive_is_1 || self.sign_magnitude { -design.llr.max() } else { i32::MIN };
        let value = |bit: usize| match part {
            Part::Inputs => sign * i64::from(i32::from(frame.input[bit]).max(lowest)),
            Part::Bits => frame.bits[bit].into(),
            Part::Sums => sign * i64::from(frame.sums[bit]),
            Part::Iterations => frame.iterations.into(),
            Part::Success => frame.success.into(),
        };
        self.positions(part, design).into_iter().map(value).collect()
    }

    /// A frame's lines of a part's file.
    pub(super) fn lines(&self, part: Part, design: &Design, frame: &Vector) -> Result<String> {
        if part == Part::Inputs && self.sent_inputs {
            let given = design.code.punctured().iter().find(|&&bit| frame.input[bit as usize] != 0);
            ensure!(given.is_none(), "{} gives an input to a punctured bit, which sent-inputs leaves out", frame.label);
        }
        let packing = self.packing(part, design);
        Ok(self.values(part, design, frame).chunks(packing.count).map(|word| packing.write(word) + "\n").collect())
    }
}
