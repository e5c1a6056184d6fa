//! Inputs and results in the layout of the user's own bench.

mod settings;
mod words;

pub(crate) use settings::{Layout, LayoutRequest, Radix, WordOrder};
pub(super) use words::{Dumped, Packing};

use super::Vector;
use crate::arith::Width;
use crate::design::Design;
use crate::error::{Result, ensure};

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
        self.check_form(design)?;
        ensure!(
            !design.dialect.twos_complement || !(self.sign_magnitude || self.positive_is_1),
            "the dialect twos-complement uses the most negative code, which sign-magnitude and positive-is-1 \
             cannot hold; if only the inputs have a sign and a magnitude, give `sign-magnitude-inputs`"
        );
        Ok(())
    }

    /// Only the first of those.
    pub(super) fn check_form(&self, design: &Design) -> Result<()> {
        let most = Self::MOST_IN_A_WORD;
        for (name, count) in [("values-per-word", self.values_per_word), ("bits-per-word", self.bits_per_word)] {
            ensure!((1..=most).contains(&count), "{name} is {count}, but must be from 1 to {most}");
        }
        let field = self.field_bits;
        let least = design.word_bits();
        ensure!(
            field == 1 || (least..=32).contains(&field),
            "field-bits is {field}, but must be from the input's {least} bits to 32"
        );
        ensure!(
            self.radix != Radix::Decimal
                || (!self.has_signed_magnitudes_in() && field == 1 && self.word_order == WordOrder::LowFirst),
            "decimal values are signed numbers from left to right, with no sign-magnitude, field-bits or word-order"
        );
        Ok(())
    }

    fn has_signed_magnitudes_in(&self) -> bool {
        self.sign_magnitude || self.sign_magnitude_inputs
    }

    /// The lowest input that its file can hold. A lower one is written as this.
    pub(super) fn lowest_input(&self, design: &Design) -> i16 {
        if self.positive_is_1 || self.has_signed_magnitudes_in() { -design.llr.max() as i16 } else { i16::MIN }
    }

    /// A frame's inputs as the bench gets them.
    pub(super) fn inputs_as_written(&self, design: &Design, frame: &Vector) -> Vec<i16> {
        let lowest = if design.input_table.is_some() { i16::MIN } else { self.lowest_input(design) };
        frame.input.iter().map(|&input| input.max(lowest)).collect()
    }

    pub(super) fn packing(&self, part: Part, design: &Design) -> Packing {
        let (count, bits) = match part {
            Part::Inputs if design.input_table.is_some() => {
                (self.values_per_word, design.word_bits().max(self.field_bits))
            }
            Part::Inputs => {
                return Self { sign_magnitude: self.has_signed_magnitudes_in(), ..*self }.packing_of(design.llr);
            }
            Part::Sums => return self.packing_of(design.sum),
            Part::Bits => (self.bits_per_word, 1),
            Part::Iterations => (1, 16),
            Part::Success => (1, 1),
        };
        Packing { layout: *self, count: count as usize, bits, is_signed: false }
    }

    /// For signed values of this width.
    pub(super) fn packing_of(&self, width: Width) -> Packing {
        let bits = width.bits().max(self.field_bits);
        Packing { layout: *self, count: self.values_per_word as usize, bits, is_signed: true }
    }

    /// 1, or -1 if the user's values have the other sign.
    pub(super) fn sign(&self) -> i64 {
        if self.positive_is_1 { -1 } else { 1 }
    }

    /// The length of [`Self::positions`].
    pub(super) fn count(&self, part: Part, design: &Design) -> usize {
        match part {
            Part::Inputs if self.sent_inputs => design.code.sent_bits(),
            Part::Bits | Part::Sums if self.information_outputs => design.code.k(),
            Part::Inputs | Part::Bits | Part::Sums => design.code.n(),
            Part::Iterations | Part::Success => 1,
        }
    }

    /// The bits of the codeword that a part has values for, in order.
    pub(super) fn positions(&self, part: Part, design: &Design) -> Vec<usize> {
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
    pub(super) fn values(&self, part: Part, design: &Design, frame: &Vector) -> Vec<i64> {
        let sign = self.sign();
        let lowest = self.lowest_input(design);
        // A table says what each word stands for, so its words have no sign to turn.
        let words = (part == Part::Inputs && design.input_table.is_some()).then(|| design.port_words(&frame.input));
        let value = |bit: usize| match part {
            Part::Inputs if let Some(words) = &words => words[bit].into(),
            Part::Inputs => sign * i64::from(frame.input[bit].max(lowest)),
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
