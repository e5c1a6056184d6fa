//! From a received axis to the LLRs of its bits, in all lanes of a group at once.
//!
//! Only additions, multiplications, divisions and comparisons are used, each rounded by itself, so the result is the
//! same on every platform and instruction set. The loops are plain, so that the compiler turns them into vector code.

use crate::channel::modulation::level;
use crate::channel::{Demapper, GROUP};
use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// A number in each lane.
pub(super) type Row = [f32; GROUP];

/// Adding this to a number below 2^22 rounds it to a whole one, which then stands in the low bits of the sum.
const ROUNDER: f32 = 12_582_912.0;

/// The least likelihood that counts, as a power of two. It limits an exact LLR to about 83.
const LEAST_POWER: f32 = -120.0;

#[inline(always)]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// 2 to the power `x`, from `LEAST_POWER` to 0, to 3 parts in a million: Taylor's series around the nearest integer.
#[inline(always)]
fn exp2(x: f32) -> f32 {
    let rounded = x + ROUNDER;
    let y = (x - (rounded - ROUNDER)) * LN_2;
    let series = 1.0 + y * (1.0 + y * (1.0 / 2.0 + y * (1.0 / 6.0 + y * (1.0 / 24.0 + y * (1.0 / 120.0)))));
    f32::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 23))
}

/// The natural logarithm of a positive number, to 2e-6: its exponent, and the series of 2 artanh for the rest.
#[inline(always)]
fn ln(x: f32) -> f32 {
    let exponent = x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()).cast_signed() >> 23;
    let rest = f32::from_bits(x.to_bits().wrapping_sub(exponent.cast_unsigned() << 23));
    let z = (rest - 1.0) / (rest + 1.0);
    exponent as f32 * LN_2 + z * (2.0 + z * z * (2.0 / 3.0 + z * z * (2.0 / 5.0)))
}

/// The LLR of each bit of an axis with `BITS` bits and `POINTS` levels. The logarithm of the likelihood of level `a`
/// is `slope * a - curvature * a^2`, but for a constant.
#[inline(always)]
pub(super) fn demap<const BITS: usize, const POINTS: usize, const LANES: usize>(
    demapper: Demapper,
    slope: &[f32; LANES],
    curvature: &[f32; LANES],
) -> [[f32; LANES]; BITS] {
    let levels: [f32; POINTS] = const {
        let mut levels = [0.0; POINTS];
        let mut label = 0;
        while label < POINTS {
            levels[label] = level(label, BITS) as f32;
            label += 1;
        }
        levels
    };
    let is_one = |label: usize, bit: usize| label >> (BITS - 1 - bit) & 1;
    let mut llrs = [[0.0; LANES]; BITS];
    if BITS == 1 || demapper == Demapper::MaxLog {
        for lane in 0..LANES {
            let mut best = [[f32::MIN; 2]; BITS];
            for (label, a) in levels.into_iter().enumerate() {
                let metric = slope[lane] * a - curvature[lane] * (a * a);
                for (bit, best) in best.iter_mut().enumerate() {
                    best[is_one(label, bit)] = larger(best[is_one(label, bit)], metric);
                }
            }
            for (llrs, [zero, one]) in llrs.iter_mut().zip(best) {
                llrs[lane] = zero - one;
            }
        }
        return llrs;
    }

    let mut metrics = [[0.0; LANES]; POINTS];
    let mut best = [f32::MIN; LANES];
    for (metric, a) in metrics.iter_mut().zip(levels) {
        for lane in 0..LANES {
            metric[lane] = slope[lane] * (a * LOG2_E) - curvature[lane] * (a * a * LOG2_E);
            best[lane] = larger(best[lane], metric[lane]);
        }
    }
    for metric in &mut metrics {
        for lane in 0..LANES {
            metric[lane] = exp2(larger(metric[lane] - best[lane], LEAST_POWER));
        }
    }
    for (bit, llrs) in llrs.iter_mut().enumerate() {
        let mut sums = [[0.0; LANES]; 2];
        for (label, likelihood) in metrics.iter().enumerate() {
            sums[is_one(label, bit)].iter_mut().zip(likelihood).for_each(|(sum, likelihood)| *sum += likelihood);
        }
        for lane in 0..LANES {
            llrs[lane] = ln(sums[0][lane] / sums[1][lane]);
        }
    }
    llrs
}

#[cfg(test)]
mod tests {
    use super::*;

    /// TS 38.211, 5.1.5: the real part is (1 - 2 b0) (4 - (1 - 2 b2) (2 - (1 - 2 b4))).
    fn level_of_64_qam(label: usize) -> f64 {
        let [s0, s2, s4] = [2, 1, 0].map(|place| 1.0 - 2.0 * (label >> place & 1) as f64);
        s0 * (4.0 - s2 * (2.0 - s4))
    }

    #[test]
    fn both_demappers_give_their_textbook_llrs() {
        for variance in [0.5, 3.0, 40.0] {
            let received: Row = std::array::from_fn(|lane| (lane as f32 - 31.3) * 0.27);
            let (slope, curvature) = (received.map(|y| y / variance), [0.5 / variance; GROUP]);
            let [exact, max_log] =
                [Demapper::Exact, Demapper::MaxLog].map(|kind| demap::<3, 8, GROUP>(kind, &slope, &curvature));
            for (bit, lane) in (0..3).flat_map(|bit| (0..GROUP).map(move |lane| (bit, lane))) {
                let metrics = |value: usize| {
                    let labels = (0..8).filter(move |label| label >> (2 - bit) & 1 == value);
                    labels.map(|label| {
                        -(f64::from(received[lane]) - level_of_64_qam(label)).powi(2) / f64::from(2.0 * variance)
                    })
                };
                let [zero, one] = [0, 1].map(|value| metrics(value).map(f64::exp).sum::<f64>().ln());
                assert!((zero - one).abs() > 70.0 || (f64::from(exact[bit][lane]) - (zero - one)).abs() < 1e-4);
                let [zero, one] = [0, 1].map(|value| metrics(value).fold(f64::MIN, f64::max));
                assert!((f64::from(max_log[bit][lane]) - (zero - one)).abs() < 1e-4);
            }
        }
    }
}
