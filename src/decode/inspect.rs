//! What a decoder held while it decoded a frame, in fixed or in floating point.

use super::{Core, Reference, Served, frame_seeds};
use crate::design::Design;
use crate::error::{Error, Result};
use serde::Serialize;
use serde_json::{Value, json};

/// As [`LayerState`](super::LayerState), with numbers of either kind.
#[derive(Serialize)]
pub(crate) struct ShownLayer {
    pub iteration: u32,
    pub layer: usize,
    pub q: Value,
    pub r: Value,
    pub s: Value,
}

pub(crate) enum Inspector {
    Fixed(Box<Core>),
    Float(Box<Reference>),
}

impl Inspector {
    pub fn new(design: &Design) -> Result<Self> {
        let fixed = Core::of_values(design).ok().map(|core| Self::Fixed(Box::new(core)));
        fixed.or_else(|| Reference::of_design(design).map(|reference| Self::Float(Box::new(reference)))).ok_or_else(
            || {
                Error::new(format!(
                    "`sums` and `layers` show one stage that passes messages, and not {}",
                    design.stages
                ))
            },
        )
    }

    /// The final sums of one of the served frames, and if they are wanted, its layers.
    pub fn inspect(
        &mut self,
        design: &Design,
        served: &Served<'_>,
        index: usize,
        wants_layers: bool,
    ) -> Result<(Value, Vec<ShownLayer>)> {
        let (frame, mut layers) = (index * design.code.n()..(index + 1) * design.code.n(), Vec::new());
        match self {
            Self::Fixed(_) if !wants_layers => Ok((json!(served.decoded.sums[frame]), layers)),
            Self::Fixed(core) => {
                core.decode_by_layer(&served.inputs[frame], design.limits(), |state| {
                    let [q, r, s] = [state.q, state.r, state.s].map(|values| json!(values));
                    layers.push(ShownLayer { iteration: state.iteration, layer: state.layer, q, r, s });
                })?;
                Ok((json!(core.sums()), layers))
            }
            Self::Float(reference) => {
                let seed = frame_seeds(served.seed).at(served.first + index as u64);
                reference.decode_observed(&served.llr[frame], seed, design.limits(), |iteration, layer, state| {
                    if wants_layers {
                        let [q, r, s] = state.layer_state(layer).map(Value::from);
                        layers.push(ShownLayer { iteration, layer, q, r, s });
                    }
                })?;
                Ok((json!(reference.sums()), layers))
            }
        }
    }
}
