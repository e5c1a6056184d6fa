//! One pass of min-sum in a dialect, in lanes that are wide enough for every value to be exact.

use super::integer::{Integer, Mask};
use super::lanes::{Kernel, Pass};
use super::runs::{self, CheckRun};
use crate::arith::{Rounding, Width};
use crate::code::Code;
use crate::decode::batch::Clips;
use crate::decode::dialect::DialectPath;
use crate::design::FactorRounding;
use fearless_simd::prelude::*;

/// Whether lanes of 16 bits hold every value. Those of 32 always do.
pub(super) fn fits_16_bits(code: &Code, path: &DialectPath) -> bool {
    let [q, msg, sum] = [path.q, path.msg, path.sum].map(|width| i64::from(width.max()) + 1);
    let minimum = if path.dialect.clamp_after { q } else { q.min(msg) };
    let product = (minimum + 1) << path.correction.factor.fraction_bits();
    let replies = if path.dialect.flooding { code.graph().bit_degrees().max().unwrap_or(0) as i64 } else { 0 };
    product.max(sum.max(q) + msg * replies.max(2)) <= i64::from(i16::MAX)
}

/// A word's limits in every lane.
#[derive(Clone, Copy)]
struct Limits<V> {
    lowest: V,
    highest: V,
}

/// A check's smallest magnitude, its parity as a sign, and its replies: first to the other edges, then to that one.
#[derive(Clone, Copy)]
struct Check<V> {
    min1: V,
    signs: V,
    positive: [V; 2],
    negative: [V; 2],
}

pub(super) struct DialectKernel<S: Simd, T: Integer<S>> {
    simd: S,
    code: Code,
    path: DialectPath,
    input_shift: u32,
    runs: Vec<CheckRun>,
    held: Vec<u32>,
    /// The reply on each edge.
    r: Vec<T::Vector>,
    /// The messages and the checks of the current run.
    q: Vec<T::Vector>,
    checks: Vec<Check<T::Vector>>,
    /// Flooding's next sums.
    totals: Vec<T::Vector>,
    /// For the test on the fly: the sums as the current run found them, and the lanes that have failed in this pass.
    found: Vec<T::Vector>,
    unsettled: u64,
}

/// The datapath in lanes.
struct Unit<S: Simd, T: Integer<S>> {
    simd: S,
    path: DialectPath,
    zero: T::Vector,
    /// The lanes whose saturations are counted.
    counted: u64,
}

impl<S: Simd, T: Integer<S>> Unit<S, T> {
    #[inline(always)]
    fn limits(&self, width: Width) -> Limits<T::Vector> {
        Limits {
            lowest: T::splat(self.simd, self.path.dialect.lowest(width)),
            highest: T::splat(self.simd, width.max()),
        }
    }

    #[inline(always)]
    fn saturate(&self, limits: Limits<T::Vector>, value: T::Vector, count: &mut u64) -> T::Vector {
        let saturated = value.max(limits.lowest).min(limits.highest);
        if self.counted != 0 {
            *count += u64::from((saturated.simd_ne(value).to_bitmask() & self.counted).count_ones());
        }
        saturated
    }

    /// The magnitude shifted right once for each set bit of a constant, and the results added.
    #[inline(always)]
    fn shifts(&self, magnitude: T::Vector, mut constant: i32) -> T::Vector {
        let (mut total, fraction) = (self.zero, self.path.correction.factor.fraction_bits());
        while constant != 0 {
            total += magnitude >> (fraction - constant.trailing_zeros());
            constant &= constant - 1;
        }
        total
    }

    /// The positive and the negative reply for a minimum.
    #[inline(always)]
    fn replies(&self, minimum: T::Vector, numerator: i32, fraction: u32) -> [T::Vector; 2] {
        let (simd, DialectPath { dialect, correction, rounding, msg, .. }) = (self.simd, self.path);
        let limits = self.limits(msg);
        let minimum = if dialect.clamp_after { minimum } else { minimum.min(limits.highest) };
        let (product, whole) = (minimum * T::splat(simd, numerator), 1 << fraction);
        let (down, up) = (product >> fraction, (product + T::splat(simd, whole - 1)) >> fraction);
        let scaled = match (dialect.factor_rounding, rounding) {
            (FactorRounding::AsDesign, Rounding::Floor | Rounding::TowardZero) => [down; 2],
            (FactorRounding::AsDesign, Rounding::HalfEven) => {
                [(product + T::splat(simd, whole / 2 - 1) + (down & T::splat(simd, 1))) >> fraction; 2]
            }
            (FactorRounding::AsDesign, _) => [(product + T::splat(simd, whole / 2)) >> fraction; 2],
            (FactorRounding::Up, _) => [up; 2],
            (FactorRounding::SignedFloor, _) => [down, up],
            (FactorRounding::AddedShifts, _) => [self.shifts(minimum, numerator); 2],
            (FactorRounding::SubtractedShifts, _) => [minimum - self.shifts(minimum, whole - numerator); 2],
        };
        let offset = T::splat(simd, correction.offset.into());
        [
            (scaled[0] - offset).max(self.zero).min(limits.highest),
            (offset - scaled[1]).min(self.zero).max(limits.lowest),
        ]
    }

    /// The lanes in which a check fails on these sums.
    #[inline(always)]
    fn failing(&self, sums: &[T::Vector]) -> u64 {
        let (mut signs, mut zeros) = (self.zero, 0);
        for &s in sums {
            signs ^= s;
            zeros |= s.simd_eq(self.zero).to_bitmask();
        }
        signs.simd_lt(self.zero).to_bitmask() | if self.path.dialect.zero_is_0 { 0 } else { zeros }
    }

    #[inline(always)]
    fn reply(&self, check: &Check<T::Vector>, q: T::Vector) -> T::Vector {
        let is_smallest = q.abs().simd_eq(check.min1);
        let positive = is_smallest.select(check.positive[1], check.positive[0]);
        let negative = is_smallest.select(check.negative[1], check.negative[0]);
        (check.signs ^ q).simd_lt(self.zero).select(negative, positive)
    }
}

impl<S: Simd, T: Integer<S>> DialectKernel<S, T> {
    pub fn new(simd: S, code: &Code, path: DialectPath, input_shift: u32, held: &[u32]) -> Self {
        let (zero, runs) = (T::splat(simd, 0), runs::layered(code, held));
        let longest = runs::longest(code, &runs);
        let check = Check { min1: zero, signs: zero, positive: [zero; 2], negative: [zero; 2] };
        Self {
            simd,
            code: code.clone(),
            path,
            input_shift,
            runs,
            held: held.to_vec(),
            r: vec![zero; code.edges()],
            q: vec![zero; longest],
            checks: vec![check; code.circulant_size()],
            totals: vec![zero; if path.dialect.flooding { code.n() } else { 0 }],
            found: vec![zero; longest],
            unsettled: 0,
        }
    }

    #[inline(always)]
    fn update(&mut self, pass: Pass<'_, T::Vector>) -> Clips {
        let (simd, path, graph, Pass { s, l, fresh, counted, .. }) = (self.simd, self.path, self.code.graph(), pass);
        let (zero, fresh) = (T::splat(simd, 0), Mask::<S, T>::from_bitmask(simd, fresh));
        let (unit, mut clips) = (Unit::<S, T> { simd, path, zero, counted }, Clips::default());
        let (q_limits, sum_limits) = (unit.limits(path.q), unit.limits(path.sum));
        let numerator = path.correction.factor.numerator();
        let fraction = path.correction.factor.fraction_bits();
        let largest = T::splat(simd, path.empty_check().min1.into());
        let on_the_fly = path.dialect.stop_on_the_fly;
        self.unsettled = 0;
        if path.dialect.flooding {
            self.totals.copy_from_slice(l);
        }
        for CheckRun { checks: run, grid, held } in &self.runs {
            let all = graph.edges_of_all(run);
            let bits = &graph.edge_bits()[all.clone()];
            let r = &mut self.r[all.clone()];
            let q = &mut self.q[..all.len()];
            let checks = &mut self.checks[..run.len()];
            if on_the_fly {
                self.found.iter_mut().zip(bits).for_each(|(found, &bit)| *found = s[bit as usize]);
                for edges in (0..run.len()).map(|i| grid.edges_of(i)).filter(|edges| !edges.is_empty()) {
                    self.unsettled |= unit.failing(&self.found[edges]);
                }
            }
            for (i, check) in checks.iter_mut().enumerate() {
                let mut min1 = largest;
                let mut min2 = largest;
                let mut signs = zero;
                for edge in grid.edges_of(i) {
                    r[edge] = fresh.select(zero, r[edge]);
                    q[edge] = unit.saturate(q_limits, s[bits[edge] as usize] - r[edge], &mut clips.message);
                    min2 = min2.min(min1.max(q[edge].abs()));
                    min1 = min1.min(q[edge].abs());
                    signs ^= q[edge];
                }
                let first = unit.replies(min1, numerator, fraction);
                let second = unit.replies(min2, numerator, fraction);
                *check = Check { min1, signs, positive: [first[0], second[0]], negative: [first[1], second[1]] };
            }
            for circulant in 0..grid.degree {
                for (i, check) in checks.iter().enumerate() {
                    let Some(edge) = grid.edge(i, circulant) else { continue };
                    let (bit, r_new) = (bits[edge] as usize, unit.reply(check, q[edge]));
                    if path.dialect.flooding {
                        self.totals[bit] += r_new;
                    } else {
                        let rest = if path.dialect.q_plus_r { q[edge] } else { s[bit] - r[edge] };
                        s[bit] = unit.saturate(sum_limits, rest + r_new, &mut clips.sum);
                    }
                    r[edge] = r_new;
                }
            }
            for &bit in held {
                s[bit as usize] = sum_limits.highest;
            }
            if on_the_fly {
                for (&found, &bit) in self.found.iter().zip(bits) {
                    self.unsettled |= (found ^ s[bit as usize]).simd_lt(zero).to_bitmask();
                }
            }
        }
        for (bit, (s, &total)) in s.iter_mut().zip(&self.totals).enumerate() {
            let found = std::mem::replace(s, unit.saturate(sum_limits, total, &mut clips.sum));
            if on_the_fly && self.held.binary_search(&(bit as u32)).is_err() {
                self.unsettled |= (found ^ *s).simd_lt(zero).to_bitmask();
            }
        }
        clips
    }
}

impl<S: Simd, T: Integer<S>> Kernel<S> for DialectKernel<S, T> {
    type Sample = T;
    type Vector = T::Vector;
    const COIN_TIES: bool = false;

    #[inline(always)]
    fn starter(&self) -> impl Fn(T::Vector) -> (T::Vector, T::Vector) {
        let lowest = T::splat(self.simd, self.path.dialect.lowest(self.path.sum));
        let (highest, shift) = (T::splat(self.simd, self.path.sum.max()), self.input_shift);
        #[inline(always)]
        move |input| {
            let first = (input << shift).max(lowest).min(highest);
            (first, first)
        }
    }

    fn pass(&mut self, pass: Pass<'_, T::Vector>) -> Clips {
        let simd = self.simd;
        simd.vectorize(
            #[inline(always)]
            || self.update(pass),
        )
    }

    #[inline(always)]
    fn zero_is_0(&self) -> bool {
        self.path.dialect.zero_is_0
    }

    #[inline(always)]
    fn tests_input(&self) -> bool {
        self.path.dialect.test_input
    }

    fn unsettled(&self) -> Option<u64> {
        self.path.dialect.stop_on_the_fly.then_some(self.unsettled)
    }
}
