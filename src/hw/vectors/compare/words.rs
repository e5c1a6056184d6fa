//! The bits that a user's encoder sent, against a set.

use super::FrameComparison;
use super::dumps::Dump;
use crate::error::Result;
use crate::hw::VectorSet;
use crate::hw::vectors::layout::{Layout, Part};
use crate::hw::vectors::words::sent_bit;

pub(super) fn compare(set: &VectorSet, layout: Layout, dump: &Dump) -> Result<Vec<FrameComparison>> {
    let (packing, mut start, mut frames) = (layout.packing(Part::Bits, &set.design), 0, Vec::new());
    for (frame, vector) in set.frames.iter().enumerate() {
        let values = dump.read(&packing, start, vector.bits.len())?;
        start += Dump::words_for(&packing, vector.bits.len());
        let wrong = |(number, &bit): (usize, &bool)| {
            let difference = dump.difference(&values, number, bit.into())?;
            Some(format!("{}: {difference}", sent_bit(&set.family, vector.choice, number)))
        };
        let mut differences = Vec::from_iter(vector.bits.iter().enumerate().find_map(wrong));
        differences.extend(dump.excess(start).filter(|_| frame + 1 == set.frames.len()));
        let label = vector.label.clone();
        frames.push(FrameComparison {
            frame,
            label,
            has_control: false,
            differences,
            fault: None,
            layers_skipped: false,
        });
    }
    Ok(frames)
}
