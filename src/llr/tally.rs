//! What the values of a whole file show about the way that it was read.

use super::input::Scales;
use super::recognize::{Doubt, Expected, Recognized};
use super::{Lengths, Meaning};
use crate::arith::Quantizer;
use fearless_simd::{Level, dispatch};
use std::ops::RangeInclusive;

const MEAN_FRAMES: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Tally {
    frames: usize,
    /// The length of the last frame.
    length: usize,
    /// Values of bits that are sent, and those of them that saturate, that round to zero, and that are negative.
    values: u64,
    saturated: u64,
    zeros: u64,
    negative: u64,
    /// The sum of some of their magnitudes as inputs, and how many those are.
    steps: f64,
    summed: usize,
    /// Values that are not whole.
    fractional: u64,
    /// Whether any value has a decimal digit other than 0 and 1.
    not_binary: bool,
    /// The ends of the range of the values, once there are any.
    range: Option<(f64, f64)>,
    /// Values other than 0 for bits that are not sent.
    unsent_values: u64,
}

impl Tally {
    pub fn frames(&self) -> usize {
        self.frames
    }

    /// Counts a frame as it stands in the file. `unsent` are the places in it, in ascending order, of bits not sent.
    pub fn count(&mut self, frame: &[f64], unsent: &[u32], meaning: Meaning, quantizer: Quantizer) {
        self.frames += 1;
        self.length = frame.len();
        let (is_quantized, mut start) = (meaning == Meaning::Quantized, 0);
        for &place in unsent {
            let value = frame[place as usize];
            self.negative += u64::from(value < 0.0);
            self.unsent_values += u64::from(value != 0.0);
            self.count_sent(&frame[start..place as usize], is_quantized, quantizer);
            start = place as usize + 1;
        }
        self.count_sent(&frame[start..], is_quantized, quantizer);
    }

    fn count_sent(&mut self, values: &[f64], is_quantized: bool, quantizer: Quantizer) {
        let Some(&first) = values.first() else { return };
        let (low, high) = self.range.unwrap_or((first, first));
        let outside = dispatch!(Level::new(), _simd => self.count_kinds(values, is_quantized, quantizer, low..=high));
        // The first frames tell it well enough.
        if self.frames <= MEAN_FRAMES {
            self.steps +=
                values.iter().map(|value| (value.abs() * quantizer.scale).min(quantizer.top().into())).sum::<f64>();
            self.summed += values.len();
        }
        self.range = Some((low, high));
        if outside {
            self.range = Some(values.iter().fold((low, high), |(low, high), &value| (low.min(value), high.max(value))));
        }
        let is_binary = |value: &f64| value.to_string().bytes().all(|digit| b"01".contains(&digit));
        self.not_binary = self.not_binary || !values.iter().all(is_binary);
    }

    /// Counts without branches, so that it vectorizes. Returns whether any value lies outside `range`.
    #[inline(always)]
    fn count_kinds(
        &mut self,
        values: &[f64],
        is_quantized: bool,
        quantizer: Quantizer,
        range: RangeInclusive<f64>,
    ) -> bool {
        let gain = if is_quantized { 1.0 } else { quantizer.scale };
        // The most negative code is a legal word, if a saturated one.
        let highest = quantizer.clip_level() * quantizer.scale;
        let lowest = -highest - f64::from(is_quantized);
        let rounds_to_zero = if quantizer.quantize(0.0) == 0 { 0.5 } else { 0.0 };
        let [mut negative, mut saturated, mut zeros, mut fractional, mut outside] = [0; 5];
        for &value in values {
            let steps = value * gain;
            negative += u64::from(value < 0.0);
            saturated += u64::from((steps >= highest) | (steps <= lowest));
            zeros += u64::from(steps.abs() < rounds_to_zero);
            fractional += u64::from(value.fract() != 0.0);
            outside += u64::from((value < *range.start()) | (value > *range.end()));
        }
        self.values += values.len() as u64;
        self.negative += negative;
        self.saturated += saturated;
        self.zeros += zeros;
        self.fractional += fractional;
        outside > 0
    }

    /// `scales` are those of a fixed-point decoder.
    pub fn warnings(&self, file: &Recognized, expected: &Expected, scales: Option<Scales>) -> Vec<String> {
        let mut warnings = Vec::from_iter(self.of_shape(file.doubt, expected));
        let may_be_words =
            file.meaning == Meaning::Real && scales.is_some_and(|scales| scales.quantizer.table.is_some());
        if file.meaning != Meaning::Bits {
            warnings
                .extend(self.of_signs(file.in_words, may_be_words).or_else(|| self.of_scale(file.meaning, scales?)));
        }
        warnings
    }

    fn of_shape(&self, doubt: Doubt, expected: &Expected) -> Option<String> {
        let (Self { frames, length, .. }, options) = (self, &expected.options);
        let (total, Lengths { usual, other, other_holds, other_flag, .. }) = (frames * length, expected.lengths);
        // Zeros in just the places of punctured bits would be no accident.
        let is_settled = options.all_bits || (other < usual && self.unsent_values == 0);
        match doubt {
            Doubt::Length if *length == usual && total.is_multiple_of(other) && !is_settled => other_flag.map(|flag| {
                format!(
                    "it is read as {frames} frames of {length} values, but its length also fits {} frames of the \
                     {other} {other_holds}; give {flag} for those, or else {}",
                    total / other,
                    if other < usual { "`all-bits`" } else { "`sent-only`" }
                )
            }),
            Doubt::Direction(way) if expected.lengths.contains(*frames) && options.frames_in.is_none() => {
                Some(format!(
                    "its {way} are read as frames, but it would also fit the other way; give `frames-in` rows or columns"
                ))
            }
            _ => None,
        }
    }

    /// Without a negative value, any frame decodes to the all-zero codeword.
    fn of_signs(&self, in_words: bool, may_be_words: bool) -> Option<String> {
        let (low, high) = self.range.filter(|(low, high)| self.negative == 0 && low < high)?;
        let bits = (high + 1.0).log2().ceil().max(1.0);
        let look = if self.fractional > 0 && high <= 1.0 {
            "they look like probabilities p of a 1; convert them with ln((1 - p) / p)".to_owned()
        } else if self.fractional > 0 {
            "unless that is meant, their signs are lost".to_owned()
        } else if may_be_words {
            "they look like the words of `input-table`; give `quantized`".to_owned()
        } else if (low, high) == (0.0, 1.0) {
            "they look like hard bits; give `format` bits, and neither `real` nor `quantized`".to_owned()
        } else if in_words {
            format!("they look like words of {bits} bits; give `llr-bits` {bits}")
        } else if !self.not_binary {
            "they look like binary words; give `format` binary".to_owned()
        } else {
            format!(
                "they look like two's complement words: if unsigned decimals, give `format` unsigned `llr-bits` {bits}, \
                 and if hexadecimal, `format` hex"
            )
        };
        Some(format!("no value is negative, so every bit is received alike; {look}"))
    }

    /// A design that is tuned for a high rate clips about half of its inputs on purpose, so "most" is two thirds.
    fn of_scale(&self, meaning: Meaning, Scales { quantizer, hard_level: usual }: Scales) -> Option<String> {
        let mean = self.steps / self.summed as f64;
        let (low, high) = self.range?;
        let (saturated, zero) = (100 * self.saturated / self.values, 100 * self.zeros / self.values);
        let (bits, scale) = (quantizer.width.bits(), quantizer.scale);
        let needed = (high + 1.0).max(-low).log2().ceil() + 1.0;
        let wider =
            if needed > f64::from(bits) && needed <= 16.0 { format!(" `llr-bits` {needed}") } else { String::new() };
        if meaning == Meaning::Quantized && self.saturated > 0 {
            let remedy = if wider.is_empty() { "check `llr-bits`".to_owned() } else { format!("give{wider}") };
            Some(format!("{} inputs do not fit {bits} bits and saturate; {remedy}, or `real`", self.saturated))
        } else if saturated >= 10 && self.fractional == 0 {
            Some(format!(
                "{saturated}% of the inputs saturate at {bits} bits, and all values are whole; if they are decoder \
                 inputs already, give `quantized`{wider}, and if not, lower `llr-scale` from {scale}"
            ))
        } else if saturated > 66 {
            Some(format!("{saturated}% of the inputs saturate at {bits} bits; lower `llr-scale` from {scale}"))
        } else if zero > 50 && meaning == Meaning::Quantized {
            Some(format!(
                "{zero}% of the inputs are zero; if a word stands for another value, as for a weak read, give `input-table`"
            ))
        } else if meaning == Meaning::Real && mean > 0.0 && (zero > 50 || (4.0 * mean < usual && self.summed >= 100)) {
            let look =
                if (0.7..1.4).contains(&(mean / scale)) { ", and look like amplitudes and not LLRs" } else { "" };
            Some(format!(
                "the inputs use a small part of their range{look}: their mean is {mean:.1} steps, and {zero}% round to zero; \
                 try `llr-scale` {:.0} in place of {scale}",
                (scale * usual.max(2.0) / mean).ceil()
            ))
        } else {
            None
        }
    }
}
