//! What the failing frames have in common, where a bench gives only final results.
//!
//! An error spreads from its check to the bits of that check, and from there ever further. So the place of a fault is
//! among those that touch a wrong value in every failing frame. That is a hint and no proof: later layers may hide the
//! first wrong value, and a few failing frames may share a place by chance.

use crate::arith::Width;
use crate::code::Code;
use crate::decode::Core;
use crate::design::Design;
use crate::error::Result;
use crate::hw::vectors::{Vector, VectorSet};
use serde::Serialize;
use std::collections::BTreeSet;

/// The most frames of each kind that are looked at for saturation.
const SAMPLE: usize = 300;

/// Each list is empty unless it rules something out.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Narrowing {
    pub columns: Vec<usize>,
    pub lanes: Vec<usize>,
    pub layers: Vec<usize>,
    /// As a layer and a lane.
    pub checks: Vec<(usize, usize)>,
    /// Whether a message or a sum reaches its limit in every failing frame, but not in every other.
    pub only_saturating_fail: bool,
}

/// What all sets have in common, unless that is all of `total` things, or more than `most`.
fn shared<T: Ord + Copy>(sets: impl Iterator<Item = BTreeSet<T>>, total: usize, most: usize) -> Vec<T> {
    let common = sets.reduce(|common, set| &common & &set).unwrap_or_default();
    if common.len() < total && common.len() <= most { common.into_iter().collect() } else { Vec::new() }
}

/// A value that only just reaches a limit counts too, since a limit that is off by one shows there.
fn reaches_a_limit(design: &Design, frame: &Vector) -> Result<bool> {
    let any_at = |values: &[i16], width: Width| values.iter().any(|&value| i32::from(value).abs() >= width.max());
    let mut reaches = false;
    Core::of_values(design)?.decode_observed(&frame.input, frame.control.limits(design.max_iter), |_, _, state| {
        reaches = reaches || any_at(&state.q, design.q_width()) || any_at(&state.s, design.sum);
    })?;
    Ok(reaches)
}

impl Narrowing {
    /// `wrong_bits` has for each frame the bits with a wrong sum or decision, or `None` if the frame matches.
    pub(super) fn new(set: &VectorSet, expected: &[Vector], wrong_bits: &[Option<Vec<usize>>]) -> Result<Self> {
        let failing = || expected.iter().zip(wrong_bits).filter_map(|(frame, bits)| Some((frame, bits.as_ref()?)));
        let telling = || failing().filter(|(_, bits)| !bits.is_empty());
        let checks: Vec<BTreeSet<(usize, usize)>> = telling()
            .map(|(frame, bits)| {
                let code = set.design_of(frame).code;
                let checks = bits.iter().flat_map(|&bit| code.graph().checks_of(bit)).map(|&check| check as usize);
                checks.map(|check| (check / code.circulant_size(), check % code.circulant_size())).collect()
            })
            .collect();
        let columns = telling().map(|(frame, bits)| {
            let code = set.design_of(frame).code;
            bits.iter().map(|&bit| code.column_of(bit)).collect()
        });
        let of_checks = |part: fn(&(usize, usize)) -> usize, total: usize| {
            shared(checks.iter().map(|checks| checks.iter().map(part).collect()), total, total.div_ceil(2).min(8))
        };

        let all_saturate = |frames: &mut dyn Iterator<Item = &Vector>| {
            frames.take(SAMPLE).try_fold(true, |all, frame| {
                if all { reaches_a_limit(&set.design_of(frame), frame) } else { Ok(false) }
            })
        };
        let mut matching = expected.iter().zip(wrong_bits).filter(|(_, bits)| bits.is_none()).map(|(frame, _)| frame);
        let most = |measure: fn(&Code) -> usize| set.family.most(measure);
        Ok(Self {
            columns: shared(
                columns,
                most(|code| code.block_columns()),
                most(|code| code.block_columns().div_ceil(2).min(8)),
            ),
            lanes: of_checks(|check| check.1, most(|code| code.circulant_size())),
            layers: of_checks(|check| check.0, most(|code| code.layer_count())),
            checks: shared(checks.iter().cloned(), most(|code| code.m()), 4),
            only_saturating_fail: all_saturate(&mut failing().map(|(frame, _)| frame))?
                && !all_saturate(&mut matching)?,
        })
    }
}
