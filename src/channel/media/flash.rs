//! A flash cell at +1 or -1 with Gaussian noise, which is read by comparing it with a few thresholds.
//!
//! The thresholds are 0 and pairs at ±t. They cut the voltage into regions, and all that the decoder learns of a cell
//! is its region. The noise is that of AWGN at the same seed, so reads at more thresholds see the same cells.

use super::{Draw, Medium};
use crate::channel::bins::Bins;
use crate::channel::gaussian::Uniforms;
use crate::channel::link::with_exact_multiples;
use crate::channel::{Level, Link, Values, normal_tail};
use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};

/// The upper half of a read. The lower half mirrors it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct FlashRead {
    /// The thresholds above 0.
    pub thresholds: Vec<f64>,
    /// The fixed-point input of each region, from 0 outwards.
    pub levels: Vec<i32>,
}

impl FlashRead {
    pub(in crate::channel) fn new(link: &Link) -> Self {
        let settings = &link.settings;
        let max = link.quantizer.top();
        let pairs = settings.reads.unwrap_or(1) as usize / 2;
        let thresholds = settings.thresholds.clone().unwrap_or_else(|| best_thresholds(pairs, link.sigma));
        let levels = link.given_levels().unwrap_or_else(|| {
            // A hard decision's LLR has the level `scale`, as on the BSC, unless the outermost region would not fit.
            let llrs = region_llrs(&thresholds, link.sigma);
            let steps = (link.quantizer.scale / region_llrs(&[], link.sigma)[0]).min(f64::from(max) / llrs[pairs]);
            let least = |region: usize| i32::from(region == pairs);
            let level = |(region, llr): (usize, &f64)| match &link.quantizer.table {
                Some(table) => table.nearest((llr * steps).max(least(region) as f64 * f64::from(table.top()))).into(),
                None => ((llr * steps).round() as i32).max(least(region)),
            };
            llrs.iter().enumerate().map(level).collect()
        });
        Self { thresholds, levels }
    }
}

impl Link {
    /// The levels of a flash read, if they are given, or if the input table has one for each region.
    fn given_levels(&self) -> Option<Vec<i32>> {
        let regions = self.settings.reads.unwrap_or(1) as usize / 2 + 1;
        let table = self.quantizer.table.filter(|table| table.magnitudes().len() == regions);
        self.settings
            .levels
            .clone()
            .or(table.map(|table| table.magnitudes().iter().map(|&level| level.into()).collect()))
    }

    /// If the levels of a flash read are given, their steps for an LLR of 1, as the outermost has them.
    pub fn steps_of_given_levels(&self) -> Option<f64> {
        let top = *self.given_levels()?.last()?;
        Some(f64::from(top) / region_llrs(&FlashRead::new(self).thresholds, self.sigma).last()?)
    }
}

/// For each region above 0, the probabilities that a cell at +1 is read in it, and in its mirror image.
fn region_probabilities(thresholds: &[f64], sigma: f64) -> impl Iterator<Item = (f64, f64)> {
    let below = move |voltage: f64| normal_tail((1.0 - voltage) / sigma);
    let edges = || thresholds.iter().copied();
    let regions = [0.0].into_iter().chain(edges()).zip(edges().chain([f64::INFINITY]));
    regions.map(move |(low, high)| ((below(high) - below(low)).max(1e-300), (below(-low) - below(-high)).max(1e-300)))
}

/// The LLR of each region above 0. They never fall from one region to the next, even where the probabilities are too
/// small to compute.
fn region_llrs(thresholds: &[f64], sigma: f64) -> Vec<f64> {
    let mut llr = 1e-9;
    let mut llrs = Vec::new();
    for (right, wrong) in region_probabilities(thresholds, sigma) {
        llr = libm::log(right / wrong).max(llr);
        llrs.push(llr);
    }
    llrs
}

/// The thresholds that leave the least doubt about the bit, which is to say the most mutual information. Each in turn
/// is moved to its best place between its neighbours.
fn best_thresholds(count: usize, sigma: f64) -> Vec<f64> {
    let doubt = |thresholds: &[f64]| -> f64 {
        let entropy =
            |(right, wrong): (f64, f64)| right * libm::log1p(wrong / right) + wrong * libm::log1p(right / wrong);
        region_probabilities(thresholds, sigma).map(entropy).sum()
    };
    // No threshold is worth an LLR above 16, or a place that the noise hardly reaches.
    let limit = (8.0 * sigma * sigma).min(1.0 + 3.0 * sigma);
    let mut thresholds: Vec<f64> = (1..=count).map(|i| limit * i as f64 / (2 * count + 2) as f64).collect();
    for i in (0..count).cycle().take(40 * count) {
        let mut low = if i == 0 { 0.0 } else { thresholds[i - 1] };
        let mut high = *thresholds.get(i + 1).unwrap_or(&limit);
        for _ in 0..30 {
            let trials = [(2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0];
            thresholds[i] = trials[0];
            let lower = doubt(&thresholds);
            thresholds[i] = trials[1];
            let upper = doubt(&thresholds);
            if lower < upper {
                high = trials[1];
            } else {
                low = trials[0];
            }
        }
    }
    // Three significant digits, so that the figures shown are the figures used.
    thresholds.into_iter().map(|threshold| format!("{threshold:.2e}").parse().unwrap_or(threshold)).collect()
}

#[derive(Debug)]
pub(super) struct Flash {
    bins: Bins,
    thresholds: Vec<f32>,
    /// What the floating-point decoders get in each region.
    llrs: Vec<f32>,
}

impl Flash {
    pub fn new(link: &Link) -> Self {
        let FlashRead { thresholds, levels } = FlashRead::new(link);
        // The voltage at which the input first exceeds `level`, which is not negative.
        let edge_above = |level: i32| match levels.iter().position(|&higher| higher > level) {
            Some(0) => 0.0,
            Some(region) => thresholds[region - 1],
            None => f64::INFINITY,
        };
        let edge = |below: i32| if below >= 0 { edge_above(below) } else { -edge_above(-below - 1) };
        let bins = Bins::with_edges(link.sigma, link.quantizer.width.max(), edge);

        let true_llrs = region_llrs(&thresholds, link.sigma);
        let llrs = if link.settings.levels.is_some() {
            // The user's levels hold for them too, with the outermost at its true LLR.
            let step = with_exact_multiples(true_llrs[thresholds.len()] / f64::from(levels[thresholds.len()]));
            levels.iter().map(|&level| level as f32 * step).collect()
        } else {
            true_llrs.into_iter().map(with_exact_multiples).collect()
        };
        Self { bins, thresholds: thresholds.iter().map(|&threshold| threshold as f32).collect(), llrs }
    }
}

/// The regions of a read, from the highest voltage down. Those that no decoder can tell apart are one.
pub(in crate::channel) fn flash_levels(link: &Link) -> Vec<Level> {
    let (FlashRead { thresholds, levels }, llrs) = (FlashRead::new(link), Flash::new(link).llrs);
    let mut all = Vec::new();
    for (region, (right, wrong)) in region_probabilities(&thresholds, link.sigma).enumerate() {
        let (input, llr) = (levels[region] as i16, llrs[region]);
        all.insert(0, Level { chance: right, input, llr });
        all.push(Level { chance: wrong, input: -input, llr: -llr });
    }
    let merged = |alike: &[Level]| Level { chance: alike.iter().map(|level| level.chance).sum(), ..alike[0] };
    all.chunk_by(|a, b| a.llr == b.llr).map(merged).collect()
}

impl Medium for Flash {
    fn receive(&self, link: &Link, draw: Draw, _sent: &[u64], values: &mut Values<'_>) {
        let uniforms = Uniforms::new(draw.seed);
        let row = draw.group.wrapping_mul(link.code.n() as u64);
        let Values::F32(out) = values else {
            return dispatch!(draw.level, simd => self.bins.fill(simd, uniforms, row, values));
        };
        dispatch!(draw.level, _simd => uniforms.fill_real(row, 1.0, link.sigma as f32, out));
        for voltage in out.iter_mut() {
            let region = self.thresholds.iter().filter(|&&threshold| voltage.abs() > threshold).count();
            *voltage = self.llrs[region].copysign(*voltage);
        }
    }

    fn reads_codewords(&self) -> bool {
        false
    }

    /// Every level fits the input.
    fn clip_probability(&self, _link: &Link) -> f64 {
        0.0
    }
}
