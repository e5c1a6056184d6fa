//! All that the core computes for one frame, edge by edge, for a person who looks for a fault.

use super::{Core, Datapath, LayerState, Limits, Outcome};
use crate::design::Design;
use crate::error::Result;

/// One layer of one iteration. The lists of edges go by circulant and then by lane.
pub(crate) struct Step<'a> {
    design: &'a Design,
    path: &'a Datapath,
    pub after: LayerState<'a>,
    /// The sums as the layer found them, and its messages and replies of the iteration before.
    s: &'a [i16],
    q: &'a [i16],
    r: &'a [i16],
}

/// The update of one edge, under the names of docs/datapath.md.
#[derive(Debug, Clone, Copy)]
pub(crate) struct EdgeUpdate {
    pub circulant: usize,
    pub bit: usize,
    /// Its place in the layer's lists.
    pub place: usize,
    pub s: i16,
    pub q: i16,
    pub r: i16,
    /// `q_new` before its saturation.
    pub exact_q: i32,
    pub q_new: i16,
    /// The smallest `|q_new|` of the other edges, if there are any.
    pub minimum: Option<u16>,
    pub r_new: i16,
    pub s_new: i16,
}

impl Step<'_> {
    /// The edges of one check of the layer.
    pub fn check(&self, lane: usize) -> Vec<EdgeUpdate> {
        let (code, after) = (&self.design.code, &self.after);
        let (lanes, circulants) = (code.circulant_size(), code.layer_range(after.layer));
        let places =
            || (lane..after.q.len()).step_by(lanes).filter(|&place| code.missing_in(after.layer) != Some(place));
        let edge = |place: usize| {
            let circulant = circulants.start + place / lanes;
            let bit = code.bit(code.circulants()[circulant], lane);
            let (s, q, r) = (self.s[bit], self.q[place], self.r[place]);
            EdgeUpdate {
                circulant,
                bit,
                place,
                s,
                q,
                r,
                exact_q: self.path.message(self.path.phase(after.iteration), s, q, r),
                q_new: after.q[place],
                minimum: places().filter(|&other| other != place).map(|other| after.q[other].unsigned_abs()).min(),
                r_new: after.r[place],
                s_new: after.s[bit],
            }
        };
        places().map(edge).collect()
    }
}

/// Decodes a frame, and shows `observe` every step.
pub(crate) fn steps(
    design: &Design,
    input: &[i16],
    limits: Limits,
    mut observe: impl FnMut(&Step<'_>),
) -> Result<Outcome> {
    let (code, path, mut core) = (&design.code, &Datapath::of(design)?, Core::of_values(design)?);
    let lanes = code.circulant_size();
    core.decode_within(input, Limits { max_iter: 0, early_stop: false })?;
    let mut s = core.sums().to_vec();
    let first_q = |bit: usize| path.msg.saturate(path.load(input[bit].into()).into());
    let mut q: Vec<i16> =
        code.circulants().iter().flat_map(|&c| (0..lanes).map(move |lane| first_q(code.bit(c, lane)))).collect();
    let mut r = vec![0; code.slots()];
    core.decode_by_layer(input, limits, |after| {
        let circulants = code.layer_range(after.layer);
        let edges = circulants.start * lanes..circulants.end * lanes;
        observe(&Step { design, path, after, s: &s, q: &q[edges.clone()], r: &r[edges.clone()] });
        s.copy_from_slice(after.s);
        q[edges.clone()].copy_from_slice(after.q);
        r[edges].copy_from_slice(after.r);
    })
}
