//! The part of an error rate that may lie in sets which the search has not found.
//!
//! The sampler reaches the listed sets of a shape at once, and the others only by luck or by learning. Sets of one
//! shape are about equally harmful. So if the search has missed three for each that it listed, the failures that end
//! in unlisted ones should weigh three times as much as those that end in listed ones. What they lack is *missed*.

use super::catalog::{Shape, Unlisted};
use super::tally::Sums;
use super::targets::Targets;
use super::{Codewords, bound};
use crate::channel::Link;
use serde::Serialize;
use std::collections::BTreeMap;

/// An estimate is trusted only if no more than this part of it may be missing.
pub(super) const MOST_MISSED: f64 = 0.15;

#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Missed {
    /// The error rate that is thought to be missing from the estimate.
    pub wer: f64,
    /// The shape that makes the most of it.
    pub a: usize,
    pub b: usize,
    /// About the effort at which the search would find enough, unless there are more sets than the sampler can hold.
    pub effort_needed: Option<u32>,
}

/// `None` if nothing seems to be missing.
pub(super) fn missed(targets: &Targets, link: &Link, sums: &Sums) -> Option<Missed> {
    let codewords = &targets.codewords;
    let forced = bound::forced_by_weight(codewords, link);
    let mut parts = BTreeMap::new();
    let shapes = sums.listed.keys().copied().chain(forced.keys().map(|&weight| (weight, 0)));
    for shape in shapes.filter(|&shape| !targets.has_all(shape)) {
        let Unlisted { unseen, unseen_at_least, left_out } = codewords.unlisted(shape);
        let listed = sums.listed.get(&shape).copied().unwrap_or(0.0);
        // What codewords force is exact, so their likeliest number counts. A sampled weight is too noisy for that.
        let by_force = if shape.1 == 0 { forced.get(&shape.0).copied().unwrap_or(0.0) } else { 0.0 };
        let expected = (listed * (unseen_at_least + left_out)).max(by_force * (unseen + left_out));
        parts.insert(shape, (expected - (sums.endings.weight(shape) - listed)).max(0.0));
    }
    let wer: f64 = parts.values().sum();
    let (&(a, b), _) = parts.iter().max_by(|x, y| x.1.total_cmp(y.1)).filter(|_| wer > 0.0)?;
    let allowed = MOST_MISSED * sums.estimate().value / wer;
    Some(Missed { wer, a, b, effort_needed: effort_needed(codewords, (a, b), allowed) })
}

/// The effort that would leave this `part` of the unlisted sets of a shape.
fn effort_needed(codewords: &Codewords, shape: Shape, part: f64) -> Option<u32> {
    let Unlisted { unseen, left_out, .. } = codewords.unlisted(shape);
    if part >= 1.0 {
        return Some(codewords.effort);
    }
    // A search that meets each set x times on average misses 1 / (e^x - 1) for each that it finds, and x goes with the
    // effort. It aims at half of what is allowed, and at no less than one in a hundred.
    let meetings = |unseen: f64| unseen.recip().ln_1p();
    let wanted = (unseen * part / 2.0).clamp(0.01, 1.0);
    let times = (meetings(wanted) / meetings(unseen)).max(2.0).ceil();
    (left_out < unseen).then(|| (f64::from(codewords.effort.max(1)) * times) as u32)
}
