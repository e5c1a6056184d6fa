//! Min-sum in a dialect, on the core's memories. docs/dialects.md is its description.

use super::datapath::{Check, Correction, Datapath, Rule};
use super::state::{Saturations, State};
use crate::arith::{Rounding, Width};
use crate::code::Code;
use crate::design::{Dialect, FactorRounding};

/// The arithmetic of min-sum in a dialect.
#[derive(Debug, Clone, Copy)]
pub(crate) struct DialectPath {
    pub dialect: Dialect,
    pub correction: Correction,
    pub rounding: Rounding,
    pub q: Width,
    pub msg: Width,
    pub sum: Width,
    /// With sticky sums, the magnitude past which they stick. `q` and `msg` are then as wide as the sums.
    pub sticks_past: Option<i32>,
}

impl DialectPath {
    /// `None` for our own arithmetic, which has faster code.
    pub fn new(path: &Datapath) -> Option<Self> {
        let Datapath { dialect, rule: Rule::MinSum(correction), rounding, msg, sum, .. } = *path else { return None };
        let (q, sticks_past) = (dialect.q_width(msg, sum), dialect.sticky_sums.then_some(msg.max()));
        let msg = dialect.r_width(msg, sum);
        (!dialect.is_ours()).then_some(Self { dialect, correction, rounding, q, msg, sum, sticks_past })
    }

    /// `q`, from a sum and the old reply.
    fn message(&self, s: i16, r: i16, count: &mut u64) -> i16 {
        let exact = i32::from(s) - i32::from(r);
        let Some(most) = self.sticks_past else { return self.saturate(self.q, exact, count) };
        let q = if i32::from(s).abs() > most { s.into() } else { exact.clamp(-most, most) };
        *count += u64::from(q != exact);
        q as i16
    }

    /// The sum that follows `old`.
    fn new_sum(&self, old: i16, exact: i32, count: &mut u64) -> i16 {
        let s = match self.sticks_past {
            Some(most) if i32::from(old).abs() > most => old.into(),
            Some(most) if exact.abs() > most => exact.signum() * self.sum.max(),
            _ => return self.saturate(self.sum, exact, count),
        };
        *count += u64::from(s != exact);
        s as i16
    }

    fn saturate(&self, width: Width, value: i32, count: &mut u64) -> i16 {
        let saturated = value.clamp(self.dialect.lowest(width), width.max());
        *count += u64::from(saturated != value);
        saturated as i16
    }

    /// A check that has seen no message yet.
    pub fn empty_check(&self) -> Check {
        let largest = -self.dialect.lowest(self.q) as i16;
        Check { min1: largest, min2: largest, ..Check::default() }
    }

    /// The factor times a magnitude, for a reply of this sign.
    pub fn scale(&self, magnitude: i32, is_negative: bool) -> i32 {
        let numerator = self.correction.factor.numerator();
        let fraction = self.correction.factor.fraction_bits();
        // The magnitude shifted right once for each set bit of a constant, and the results added.
        let shifts = |constant: i32| -> i32 {
            (0..=fraction).filter(|bit| constant >> bit & 1 == 1).map(|bit| magnitude >> (fraction - bit)).sum()
        };
        let product = numerator * magnitude;
        match self.dialect.factor_rounding {
            FactorRounding::AsDesign => self.rounding.shift_right(product, fraction),
            FactorRounding::SignedFloor if !is_negative => product >> fraction,
            FactorRounding::Up | FactorRounding::SignedFloor => -(-product >> fraction),
            FactorRounding::AddedShifts => shifts(numerator),
            FactorRounding::SubtractedShifts => magnitude - shifts((1 << fraction) - numerator),
        }
    }

    /// The reply `r` of `check` to the edge that sent `q`.
    pub fn reply(&self, check: Check, q: i16) -> i16 {
        let plain = i32::from(check.reply(q));
        let minimum = if self.dialect.clamp_after { plain.abs() } else { plain.abs().min(self.msg.max()) };
        let magnitude = (self.scale(minimum, plain < 0) - i32::from(self.correction.offset)).max(0);
        self.saturate(self.msg, plain.signum() * magnitude, &mut 0)
    }
}

/// What the core needs, beyond its own state, to decode in a dialect.
#[derive(Debug, Clone)]
pub(super) struct DialectCore {
    pub path: DialectPath,
    /// The first sum of each bit, which flooding starts from in every iteration.
    first: Vec<i16>,
    /// Flooding's next sums, before saturation.
    totals: Vec<i32>,
    /// The old replies of the current layer.
    r: Vec<i16>,
}

impl DialectCore {
    pub fn new(code: &Code, path: DialectPath) -> Self {
        let longest_layer = code.graph().max_check_degree() * code.circulant_size();
        Self { path, first: vec![0; code.n()], totals: vec![0; code.n()], r: vec![0; longest_layer] }
    }

    /// Begins a frame whose inputs `l` are in the place of the sums.
    pub fn load(&mut self, state: &mut State, saturations: &mut Saturations) {
        for s in &mut state.s {
            *s = self.path.new_sum(0, (*s).into(), &mut saturations.load);
        }
        self.first.copy_from_slice(&state.s);
        state.q.fill(0);
        state.checks.fill(Check::default());
    }

    pub fn update_layer(&mut self, code: &Code, layer: usize, state: &mut State, saturations: &mut Saturations) {
        let Self { path, first, totals, r } = self;
        let lanes = code.circulant_size();
        let range = code.layer_range(layer);
        let s = &mut state.s;
        let circulants = &code.circulants()[range.clone()];
        let q = &mut state.q[range.start * lanes..range.end * lanes];
        let checks = &mut state.checks[layer * lanes..][..lanes];
        let missing = code.missing_in(layer);

        for (lane, check) in checks.iter_mut().enumerate() {
            let old = std::mem::replace(check, path.empty_check());
            for (i, &circulant) in circulants.iter().enumerate() {
                let edge = i * lanes + lane;
                if missing == Some(edge) {
                    continue;
                }
                r[edge] = path.reply(old, q[edge]);
                q[edge] = path.message(s[code.bit(circulant, lane)], r[edge], &mut saturations.message);
                check.absorb(q[edge]);
            }
        }
        if path.dialect.flooding && layer == 0 {
            totals.iter_mut().zip(&*first).for_each(|(total, &l)| *total = l.into());
        }
        for (i, &circulant) in circulants.iter().enumerate() {
            for (lane, &check) in checks.iter().enumerate() {
                let (edge, bit) = (i * lanes + lane, code.bit(circulant, lane));
                if missing == Some(edge) {
                    continue;
                }
                let r_new = i32::from(path.reply(check, q[edge]));
                if path.dialect.flooding {
                    totals[bit] += r_new;
                } else if path.dialect.q_plus_r {
                    s[bit] = path.new_sum(s[bit], i32::from(q[edge]) + r_new, &mut saturations.sum);
                } else {
                    let exact = i32::from(s[bit]) + r_new - i32::from(r[edge]);
                    s[bit] = path.new_sum(s[bit], exact, &mut saturations.sum);
                }
            }
        }
        if path.dialect.flooding && layer + 1 == code.layer_count() {
            for (s, &total) in s.iter_mut().zip(&*totals) {
                *s = path.saturate(path.sum, total, &mut saturations.sum);
            }
        }
    }
}
