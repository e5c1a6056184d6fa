//! A stored frame against the core, and the core against floating point.

use super::solve::Solver;
use super::unquantized::Unquantized;
use super::words::sent_bit;
use super::{Vector, VectorSet};
use crate::code::Code;
use crate::compute::threads;
use crate::decode::{Datapath, Decoder, Limits, Reference};
use crate::error::Result;
use serde::Serialize;

#[derive(Debug, Serialize)]
pub(crate) struct FrameCheck {
    pub frame: usize,
    pub label: String,
    /// The frame's code, in a set that has several. It is `unknown` if the core has no such code.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<String>,
    /// Where the stored frame first differs from what the core computes.
    pub difference: Option<String>,
    pub success: bool,
    pub iterations: u32,
    #[serde(flatten)]
    pub float: Option<FloatCheck>,
}

/// The same algorithm in floating point, on the same inputs.
#[derive(Debug, Default, Serialize)]
pub(crate) struct FloatCheck {
    pub float_success: bool,
    pub float_iterations: u32,
    /// Whether the two differ in success, or find different codewords.
    pub outcome_differs: bool,
    /// The distance between the sums in input steps, after the core's iterations, with the floats clipped to its range.
    pub sum_distance_rms: f64,
    pub sum_distance_max: f64,
    /// For a noisy frame.
    #[serde(flatten)]
    pub unquantized: Option<Unquantized>,
}

fn first_difference<T: PartialEq + Copy>(stored: &[T], computed: &[T]) -> Option<(usize, T, T)> {
    stored.iter().zip(computed).position(|(a, b)| a != b).map(|at| (at, stored[at], computed[at]))
}

impl FrameCheck {
    pub fn unquantized(&self) -> Option<Unquantized> {
        self.float.as_ref()?.unquantized
    }
}

impl VectorSet {
    /// Checks every frame. The comparison `with_float` takes far longer than the rest.
    pub fn check(&self, with_float: bool) -> Result<Vec<FrameCheck>> {
        let (mut checks, mut cores, with_float) = (Vec::new(), Vec::new(), with_float && !self.family.is_encoder());
        let with_layers = self.frames.iter().any(|frame| frame.layers.is_some());
        let mut solver = Solver::new(&self.family, with_layers, |core: Vector| {
            checks.push(self.compare(checks.len(), &core));
            if with_float {
                cores.push(Vector { layers: None, ..core });
            }
            Ok(())
        });
        for frame in &self.frames {
            solver.add(frame.choice, frame.stimulus())?;
        }
        solver.flush()?;
        let floats = threads::map(cores.len(), threads::count(None), |frame| self.in_floats(&cores[frame]));
        for (check, float) in checks.iter_mut().zip(floats) {
            check.float = Some(float?);
        }
        Ok(checks)
    }

    fn compare(&self, frame: usize, core: &Vector) -> FrameCheck {
        let stored = &self.frames[frame];
        let code = self.design_of(stored).code;
        let name = if core.unknown { "unknown" } else { code.name() };
        FrameCheck {
            frame,
            label: stored.label.clone(),
            code: self.family.has_choice().then(|| name.to_owned()),
            difference: match first_difference(&stored.bits, &core.bits).filter(|_| self.family.is_encoder()) {
                Some((bit, stored, computed)) => {
                    let place = sent_bit(&self.family, core.choice, bit);
                    Some(format!("{place}: the set has {}, the core gives {}", u8::from(stored), u8::from(computed)))
                }
                None => describe_difference(&code, stored, core),
            },
            success: core.success,
            iterations: core.iterations,
            float: None,
        }
    }

    fn in_floats(&self, core: &Vector) -> Result<FloatCheck> {
        if core.unknown {
            return Ok(FloatCheck::default());
        }
        let design = &self.design_of(core);
        let path = Datapath::of(design)?;
        let llr: Vec<f64> = core.input.iter().map(|&l| path.load(l.into()).into()).collect();
        let (mut reference, limits) = (Reference::of_core(design)?, core.control.limits(design.max_iter));
        let float = reference.decode_within(&llr, 0, limits)?;
        let outcome_differs = float.success != core.success || (core.success && reference.bits() != core.bits);
        if float.iterations != core.iterations {
            reference.decode_within(&llr, 0, Limits { max_iter: core.iterations, early_stop: false })?;
        }
        let limit = f64::from(design.sum.max());
        let distance = |(&fixed, float): (&i16, &f64)| (f64::from(fixed) - float.clamp(-limit, limit)).abs();
        // A frame that ends before its first iteration has its inputs as its sums.
        let float_sums = if core.iterations == 0 { &llr } else { reference.sums() };
        let distances: Vec<f64> = core.sums.iter().zip(float_sums).map(distance).collect();
        Ok(FloatCheck {
            float_success: float.success,
            float_iterations: float.iterations,
            outcome_differs,
            sum_distance_rms: (distances.iter().map(|d| d * d).sum::<f64>() / distances.len() as f64).sqrt(),
            sum_distance_max: distances.into_iter().fold(0.0, f64::max),
            unquantized: Unquantized::of(design, core)?,
        })
    }
}

fn describe_difference(code: &Code, stored: &Vector, core: &Vector) -> Option<String> {
    let lanes = code.circulant_size();
    let show =
        |place: String, stored: i32, computed: i32| format!("{place}: the set has {stored}, the core gives {computed}");
    let in_layer = |signal: &str, (at, stored, computed): (usize, i16, i16)| {
        let (iteration, circulant) = (at / code.slots() + 1, at % code.slots() / lanes);
        let layer = (0..code.layer_count()).take_while(|&layer| code.layer_range(layer).end <= circulant).count();
        show(
            format!("iteration {iteration}, layer {layer}, circulant {circulant}, lane {}, {signal}", at % lanes),
            stored.into(),
            computed.into(),
        )
    };
    let layers = stored.layers.as_ref().zip(core.layers.as_ref());
    let early = layers
        .into_iter()
        .flat_map(|(a, b)| [("q", first_difference(&a.q, &b.q)), ("s", first_difference(&a.s, &b.s))]);
    let earliest = early.filter_map(|(signal, found)| Some((signal, found?))).min_by_key(|(_, found)| found.0);
    if let Some((signal, found)) = earliest {
        return Some(in_layer(signal, found));
    }
    let status = [
        ("unknown code", stored.unknown.into(), core.unknown.into()),
        ("iterations", stored.iterations as i32, core.iterations as i32),
        ("success", stored.success.into(), core.success.into()),
    ];
    if let Some((what, stored, computed)) = status.into_iter().find(|(_, stored, computed)| stored != computed) {
        return Some(show(what.to_owned(), stored, computed));
    }
    if let Some((bit, stored, computed)) = first_difference(&stored.sums, &core.sums) {
        return Some(show(format!("the sum of bit {bit}"), stored.into(), computed.into()));
    }
    let (bit, stored, computed) = first_difference(&stored.bits, &core.bits)?;
    Some(show(format!("bit {bit}"), stored.into(), computed.into()))
}
