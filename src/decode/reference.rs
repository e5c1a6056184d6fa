//! Floating-point belief propagation in plain `f64`: min-sum or sum-product, with or without the difference map.
//!
//! Flooding DMBP is section IV of Yedidia, Wang and Draper, "Divide & Concur and Difference-Map BP Decoders for LDPC
//! codes" (arXiv:1001.1730), step for step. The layered form is the fixed-point core without rounding or saturation.
//! Richardson and Urbanke's Algorithm E is flooding min-sum on the signs alone.

use super::Limits;
use super::datapath::{Correction, Datapath, Rule};
use super::decoder::{Decoder, Outcome, Sealed, check_frame, coins};
use crate::channel::coin;
use crate::code::{Code, Grid};
use crate::design::{Design, Escape, Stage, UpdateOrder};
use crate::error::Result;
use std::ops::Range;

/// Min-sum's messages grow geometrically. They stop here, far above any real LLR, so that sums stay finite in `f32`.
pub(super) const CERTAIN: f64 = 1e30;

/// The update rules of a floating-point stage.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rules {
    pub layered: bool,
    /// The belief scale, if the difference map is on.
    pub z: Option<f64>,
    pub rescue: Option<Rescue>,
    /// If the checks follow sum-product, the size of an LLR of 1. Rescue's second phase takes minima even so.
    pub sum_product: Option<f64>,
    /// Whether inputs and messages are reduced to -1, 0 or +1.
    pub ternary: bool,
    pub factor: f64,
    pub offset: f64,
}

/// Rescue's second phase.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rescue {
    /// The iterations before it.
    pub after: u32,
    /// 2Z, by which it multiplies the sums.
    pub gain: f64,
    pub escape: Escape,
}

impl Rules {
    /// The rules of a stage, if it is one that they can describe.
    pub fn new(design: &Design, stage: Stage) -> Option<Self> {
        let (min_sum, ternary) = (stage.uses_factor(), stage == Stage::AlgorithmE);
        (stage.is_float_bp() || ternary).then_some(Self {
            layered: design.schedule == UpdateOrder::Layered && !ternary,
            z: (stage.uses_z() && !stage.is_rescue()).then_some(design.z_target),
            rescue: stage.is_rescue().then_some(Rescue {
                after: design.rescue_after,
                gain: 2.0 * design.z_target,
                escape: design.escape,
            }),
            sum_product: matches!(stage, Stage::SumProduct | Stage::DmbpSumProduct).then_some(1.0),
            ternary,
            factor: design.factor.filter(|_| min_sum).unwrap_or(1.0),
            offset: if min_sum { design.offset } else { 0.0 },
        })
    }

    /// The fixed-point datapath with unlimited widths and no rounding. The phi rule stands for sum-product, in which an
    /// LLR of 1 is `steps`.
    fn of_path(path: Datapath, steps: f64) -> Self {
        let sum_product = path.phi.map(|_| steps);
        let plain =
            Self { layered: true, z: None, rescue: None, sum_product, ternary: false, factor: 1.0, offset: 0.0 };
        let corrected = |by: Correction| Self { factor: by.factor.value(), offset: by.offset.into(), ..plain };
        match path.rule {
            Rule::Dmbp { z } => Self { z: Some(z.value()), ..plain },
            Rule::MinSum(correction) => corrected(correction),
            Rule::Rescue { correction, z, after, escape } => {
                Self { rescue: Some(Rescue { after, gain: 2.0 * z.value(), escape }), ..corrected(correction) }
            }
        }
    }

    /// Rescue's second phase, if an iteration (from 1) belongs to it.
    fn second_phase(self, iteration: u32) -> Option<Rescue> {
        self.rescue.filter(|rescue| iteration > rescue.after)
    }

    /// Algorithm E counts the channel twice in its first iteration.
    pub fn channel_weight(self, iteration: u32) -> f64 {
        if self.ternary && iteration == 1 { 2.0 } else { 1.0 }
    }

    /// Brings an input or a message into range.
    fn limit(self, value: f64) -> f64 {
        if self.ternary && value != 0.0 { value.signum() } else { value.clamp(-CERTAIN, CERTAIN) }
    }

    /// The LLR of the sum of two bits.
    fn combine(self, a: f64, b: f64) -> f64 {
        let (low, high) = (a.abs().min(b.abs()), a.abs().max(b.abs()));
        let softened = |unit: f64| unit * (((-low - high) / unit).exp().ln_1p() - ((low - high) / unit).exp().ln_1p());
        let correction = self.sum_product.map_or(0.0, softened);
        (low + correction).max(0.0) * a.signum() * b.signum()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Reference {
    code: Code,
    rules: Rules,
    limits: Limits,
    /// For each bit, `L` plus its incoming `r`. The paper's belief is Z times this.
    s: Vec<f64>,
    /// Bit-to-check messages.
    q: Vec<f64>,
    /// Check-to-bit messages.
    r: Vec<f64>,
    bits: Vec<bool>,
}

impl Reference {
    /// What the core would compute with unlimited widths. Its LLRs are in the core's steps, as [`Datapath::load`] gives
    /// them.
    pub fn of_core(design: &Design) -> Result<Self> {
        let rules = Rules::of_path(Datapath::of(design)?, design.steps_for_an_llr());
        Ok(Self::new(design, Rules { layered: !design.dialect.flooding, ..rules }))
    }

    /// The decoder of a design that is one stage of floating-point message passing.
    pub fn of_design(design: &Design) -> Option<Self> {
        let [stage] = design.stages.0[..] else { return None };
        Some(Self::new(design, Rules::new(design, stage)?))
    }

    pub(super) fn new(design: &Design, rules: Rules) -> Self {
        let code = design.code.clone();
        let s = vec![0.0; code.n()];
        let q = vec![0.0; code.edges()];
        let bits = vec![false; code.n()];
        Self { rules, limits: design.limits(), s, r: q.clone(), q, bits, code }
    }

    /// The final sums of the last frame.
    pub fn sums(&self) -> &[f64] {
        &self.s
    }

    /// The paper's overshoot correction `q = b - (r - q) / 2`, or plain BP's `q = s - r`, where rescue scales `s`.
    fn update_messages(&mut self, edges: Range<usize>, iteration: u32) {
        let gain = self.rules.second_phase(iteration).map_or(1.0, |rescue| rescue.gain);
        for edge in edges {
            let s = self.s[self.code.graph().edge_bits()[edge] as usize];
            let q = self.q[edge];
            let r = self.r[edge];
            self.q[edge] = self.rules.limit(self.rules.z.map_or(gain * s - r, |z| z * s - (r - q) / 2.0));
        }
    }

    /// Each reply combines the messages before its edge with those after it.
    fn update_replies(&mut self, checks: Range<usize>, iteration: u32) {
        let second_phase = self.rules.second_phase(iteration);
        let has_bias = second_phase.is_some_and(|rescue| rescue.escape == Escape::Bias);
        let rules = match second_phase {
            Some(_) => Rules { factor: 1.0, offset: 0.0, sum_product: None, ..self.rules },
            None => self.rules,
        };
        for edges in checks.map(|check| self.code.graph().edges_of(check)) {
            let mut before = CERTAIN;
            for edge in edges.clone() {
                self.r[edge] = before;
                before = rules.combine(before, self.q[edge]);
            }
            let factor = if has_bias && before > 0.0 { 0.5 } else { rules.factor };
            let mut after = CERTAIN;
            for edge in edges.rev() {
                let r = rules.combine(self.r[edge], after);
                self.r[edge] = (factor * r.abs() - rules.offset).max(0.0).copysign(r);
                after = rules.combine(after, self.q[edge]);
            }
        }
    }

    fn add_replies(&mut self, edges: Range<usize>, sign: f64) {
        edges.for_each(|edge| self.s[self.code.graph().edge_bits()[edge] as usize] += sign * self.r[edge]);
    }

    fn set_sums(&mut self, llr: &[f64], weight: f64) {
        self.s.iter_mut().zip(llr).for_each(|(s, &l)| *s = weight * self.rules.limit(l));
    }

    fn flooding_pass(&mut self, llr: &[f64], iteration: u32) {
        if iteration > 1 {
            self.update_messages(0..self.code.edges(), iteration);
        }
        self.update_replies(0..self.code.m(), iteration);
        self.set_sums(llr, self.rules.channel_weight(iteration));
        self.add_replies(0..self.code.edges(), 1.0);
    }

    fn update_layer(&mut self, layer: usize, iteration: u32) {
        let (edges, lanes) = (self.code.edges_in(layer), self.code.circulant_size());
        self.update_messages(edges.clone(), iteration);
        self.add_replies(edges.clone(), -1.0);
        self.update_replies(layer * lanes..(layer + 1) * lanes, iteration);
        self.add_replies(edges, 1.0);
    }

    /// A layer's `q` and `r`, by circulant and then by lane as the core has them, and all sums.
    pub fn layer_state(&self, layer: usize) -> [Vec<f64>; 3] {
        let (grid, first) = (Grid::of_layer(&self.code, layer), self.code.edges_in(layer).start);
        let in_order = |values: &[f64]| {
            let lanes = |circulant| (0..self.code.circulant_size()).map(move |lane| grid.edge(lane, circulant));
            (0..grid.degree).flat_map(lanes).map(|edge| edge.map_or(0.0, |edge| values[first + edge])).collect()
        };
        [in_order(&self.q), in_order(&self.r), self.s.clone()]
    }

    /// As [`Decoder::decode`], within other limits than the design's.
    pub fn decode_within(&mut self, llr: &[f64], seed: u64, limits: Limits) -> Result<Outcome> {
        self.decode_observed(llr, seed, limits, |_, _, _| {})
    }

    /// The same, and shows `observe` the iteration, the layer and the decoder after every layer. With flooding, all
    /// layers of an iteration end together.
    pub fn decode_observed(
        &mut self,
        llr: &[f64],
        seed: u64,
        limits: Limits,
        mut observe: impl FnMut(u32, usize, &Self),
    ) -> Result<Outcome> {
        check_frame(llr, self.code.n())?;
        let coins = coins(seed);
        self.set_sums(llr, 1.0);
        self.q.iter_mut().zip(self.code.graph().edge_bits()).for_each(|(q, &bit)| *q = self.s[bit as usize]);
        self.r.fill(0.0);
        let mut iterations = 0;
        loop {
            iterations += 1;
            if !self.rules.layered {
                self.flooding_pass(llr, iterations);
            }
            for layer in 0..self.code.layer_count() {
                if self.rules.layered {
                    self.update_layer(layer, iterations);
                }
                observe(iterations, layer, self);
            }
            for (bit, &s) in self.s.iter().enumerate() {
                self.bits[bit] = if s == 0.0 { coin(coins, iterations, bit) } else { s < 0.0 };
            }
            let success = self.code.is_codeword(&self.bits);
            if (success && limits.early_stop) || iterations >= limits.max_iter {
                return Ok(Outcome { success, iterations });
            }
        }
    }
}

impl Sealed for Reference {}

impl Decoder for Reference {
    fn decode(&mut self, llr: &[f64], seed: u64) -> Result<Outcome> {
        self.decode_within(llr, seed, self.limits)
    }

    fn bits(&self) -> &[bool] {
        &self.bits
    }
}
