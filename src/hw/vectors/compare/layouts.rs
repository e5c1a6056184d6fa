//! The layouts in which a bench's files could have been written, judged from their shape alone.

use super::dumps::Dump;
use super::results::Results;
use crate::hw::vectors::VectorSet;
use crate::hw::vectors::layout::{Layout, Part, Radix, WordOrder};

/// `given` comes first, and the others by how little they differ from it.
pub(super) fn layouts(set: &VectorSet, given: Layout, dumps: &[(Part, Dump)]) -> Vec<Layout> {
    let has_sums = dumps.iter().any(|(part, _)| *part == Part::Sums);
    let mut layouts = vec![given];
    for radix in [Radix::Hex, Radix::Binary, Radix::Decimal] {
        for information_outputs in [false, true] {
            let base = Layout { radix, information_outputs, ..given };
            let base = if radix == Radix::Decimal { base.as_decimal() } else { base };
            let mut shapes = vec![base];
            for dump in dumps.iter().filter(|(part, _)| matches!(part, Part::Bits | Part::Sums)) {
                shapes = shapes.into_iter().flat_map(|shape| word_shapes(set, shape, dump)).collect();
            }
            // Each bit of a variant's number turns one switch the other way.
            for (shape, variant) in
                shapes.into_iter().flat_map(|shape| (0..if has_sums { 8 } else { 2 }).map(move |n| (shape, n)))
            {
                let is_high_first = (shape.word_order == WordOrder::HighFirst) ^ (variant & 1 != 0);
                let layout = Layout {
                    word_order: if is_high_first { WordOrder::HighFirst } else { WordOrder::LowFirst },
                    sign_magnitude: shape.sign_magnitude ^ (variant & 2 != 0),
                    // The bench has read the inputs as they were written.
                    sign_magnitude_inputs: shape.sign_magnitude_inputs || (shape.sign_magnitude && variant & 2 != 0),
                    positive_is_1: shape.positive_is_1 ^ (variant & 4 != 0),
                    ..shape
                };
                if layout.check_form(&set.design).is_ok() && !layouts.contains(&layout) {
                    layouts.push(layout);
                }
            }
        }
    }
    layouts.retain(|&layout| Results::new(set, layout, dumps).fit());
    layouts.sort_by_cached_key(|layout| layout.flags_beside(&given).len());
    layouts
}

impl Layout {
    fn as_decimal(self) -> Self {
        Self {
            word_order: WordOrder::LowFirst,
            field_bits: 1,
            sign_magnitude: false,
            sign_magnitude_inputs: false,
            ..self
        }
    }
}

/// The counts of values in a word, and for sums their widths, that give a file its number of words and their length.
fn word_shapes(set: &VectorSet, base: Layout, file: &(Part, Dump)) -> Vec<Layout> {
    let (part, dump) = file;
    let digits = (0..dump.len()).map(|word| dump.word(word).chars().filter(|&c| c != '_').count()).max().unwrap_or(0);
    let (digit_bits, least) = (if base.radix == Radix::Hex { 4 } else { 1 }, set.design.sum.bits());
    let with = |count: usize, bits: u32| match part {
        Part::Sums => Layout { values_per_word: count as u32, field_bits: if bits > least { bits } else { 1 }, ..base },
        _ => Layout { bits_per_word: count as u32, ..base },
    };
    let shapes: Vec<Layout> = if base.radix == Radix::Decimal {
        // Only the zeros that fill a frame's last line show the count, so the least that fits stands for all.
        let longest = dump.len().div_ceil(set.frames.len()).max(set.family.most(|code| code.n()));
        let fits = |&layout: &Layout| Results::new(set, layout, [file]).fit();
        let fills = |count: &usize| dump.len().is_multiple_of(*count);
        return Vec::from_iter(
            [base].into_iter().chain((1..=longest).filter(fills).map(|count| with(count, 0))).find(fits),
        );
    } else {
        let counts = |bits: u32| {
            let most = digits * digit_bits / bits as usize;
            (most.saturating_sub(3).max(1)..=most)
                .filter(move |count| (count * bits as usize).div_ceil(digit_bits) == digits)
        };
        let widths = if *part == Part::Sums { least..=32 } else { 1..=1 };
        widths.flat_map(|bits| counts(bits).map(move |count| with(count, bits))).collect()
    };
    shapes
        .into_iter()
        .filter(|&layout| layout.check_form(&set.design).is_ok() && Results::new(set, layout, [file]).fit())
        .collect()
}
