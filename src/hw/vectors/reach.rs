//! Bounds on every message and sum, which prove that some limits are never reached.
//!
//! A bit that is in few checks cannot fill a wide sum, whatever the frame. The bounds start at the largest input and are
//! raised until they hold for one more layer too, and so for any number of iterations.

use super::unrolled::{Fault, Flaw, Word};
use crate::decode::{Check, Datapath, DialectPath, Phase, Rule};
use crate::design::{Design, QBits};
use crate::error::Result;

/// Bounds that still rise after this many rounds prove nothing.
const MOST_ROUNDS: usize = 300;

pub(super) struct Reach<'a> {
    design: &'a Design,
    path: Datapath,
    /// `None` if there are no bounds.
    bounds: Option<Bounds>,
}

/// For each circulant, magnitudes that its values never pass before they saturate.
#[derive(Clone, PartialEq, Eq)]
struct Bounds {
    message: Vec<i32>,
    sum: Vec<i32>,
}

impl<'a> Reach<'a> {
    pub fn new(design: &'a Design) -> Result<Self> {
        let path = Datapath::of(design)?;
        Ok(Self { design, path, bounds: Bounds::new(design, &path) })
    }

    /// Whether no frame can show the fault.
    pub fn rules_out(&self, fault: Fault) -> bool {
        let (threshold, circulant) = (fault.threshold(self.design), fault.edge / self.design.code.circulant_size());
        let is_beyond = |bounds: &Bounds| match fault.word {
            Word::Message => bounds.message[circulant] < threshold,
            Word::Sum => bounds.sum[circulant] < threshold,
        };
        // Min-sum uses a message's magnitude only for replies, and the correction may give the top two the same.
        let is_blurred = || {
            let is_kept = matches!(self.path.rule, Rule::Dmbp { .. }) || self.path.dialect.q_plus_r;
            fault.flaw == Flaw::Short
                && !is_kept
                && replies(&self.path, threshold).eq(replies(&self.path, threshold - 1))
        };
        self.bounds.as_ref().is_some_and(is_beyond)
            || (fault.word == Word::Message && (self.path.dialect.q_bits == QBits::Exact || is_blurred()))
    }
}

impl Bounds {
    fn new(design: &Design, path: &Datapath) -> Option<Self> {
        // A sticky sum jumps past any bound.
        if path.dialect.sticky_sums {
            return None;
        }
        // For each magnitude, the largest reply of a check whose minimum is at most that.
        let mut largest = vec![0];
        for minimum in 1..=-path.dialect.lowest(design.q_width()) {
            largest.push(replies(path, minimum).map(i32::abs).fold(largest[largest.len() - 1], i32::max));
        }
        let circulants = design.code.circulants().len();
        let mut bounds = Self { message: vec![largest_input(path); circulants], sum: vec![0; circulants] };
        for _ in 0..MOST_ROUNDS {
            let next = bounds.raised(design, path, &largest);
            if next == bounds {
                return Some(bounds);
            }
            bounds = next;
        }
        None
    }

    fn raised(&self, design: &Design, path: &Datapath, replies: &[i32]) -> Self {
        let (code, dialect, q_width) = (&design.code, path.dialect, design.q_width());
        let (largest_q, largest_s) = (-dialect.lowest(q_width), -dialect.lowest(path.sum));
        let q: Vec<i32> = self.message.iter().map(|&message| message.min(largest_q)).collect();
        let mut r = Vec::new();
        for layer in 0..code.layer_count() {
            let mut check = Check { min1: largest_q as i16, min2: largest_q as i16, ..Check::default() };
            // The circulant that lacks an edge does not bound the replies of that edge's check.
            let is_whole = |c: usize| code.missing_slot().is_none_or(|slot| slot / code.circulant_size() != c);
            code.layer_range(layer).filter(|&c| is_whole(c)).for_each(|c| check.absorb(q[c] as i16));
            let minimum = |c: usize| if is_whole(c) { check.reply(q[c] as i16) } else { check.min1 };
            r.extend(code.layer_range(layer).map(|c| replies[minimum(c) as usize]));
        }

        // A sum is its input and its replies, unless it is held, or a saturation or a second diagonal has dropped a part.
        let mut totals = vec![largest_input(path); code.block_columns()];
        let mut drifts = vec![dialect.q_plus_r && code.has_several_diagonals(); code.block_columns()];
        design.held_bits(dialect).iter().for_each(|&bit| drifts[code.column_of(bit as usize)] = true);
        for (c, circulant) in code.circulants().iter().enumerate() {
            let column = circulant.column as usize;
            totals[column] = totals[column].saturating_add(r[c]);
            drifts[column] |= totals[column] > path.sum.max() || (dialect.q_plus_r && self.message[c] > q_width.max());
        }

        let mut next = self.clone();
        for (c, circulant) in code.circulants().iter().enumerate() {
            let (total, drifts) = (totals[circulant.column as usize], drifts[circulant.column as usize]);
            // A message rises with s and q, and goes one way with r, so it is largest at a corner.
            for (sign, reply) in [(1, r[c]), (1, -r[c]), (-1, r[c]), (-1, -r[c])] {
                let s = if drifts { largest_s } else { total - r[c] + reply };
                let [s, q, r] = [s, q[c], reply].map(|value| (sign * value).clamp(-32768, 32767) as i16);
                for &phase in phases(path) {
                    next.message[c] = next.message[c].max(path.message(phase, s, q, r).abs());
                }
            }
            next.sum[c] = match drifts && !dialect.flooding {
                true if dialect.q_plus_r => q[c] + r[c],
                true => largest_s + 2 * r[c],
                false => total,
            };
        }
        next
    }
}

fn largest_input(path: &Datapath) -> i32 {
    -path.dialect.lowest(path.llr) << path.input_shift
}

fn phases(path: &Datapath) -> &'static [Phase] {
    if matches!(path.rule, Rule::Rescue { .. }) { &[Phase::First, Phase::Second] } else { &[Phase::First] }
}

/// The replies of a check with this minimum, of each sign and in each phase. The phi rule gives these at most.
fn replies(path: &Datapath, minimum: i32) -> impl Iterator<Item = i32> {
    let checks = [false, true].map(|parity| Check { min1: minimum as i16, min2: minimum as i16, parity, rest: 0 });
    let reply = |phase: Phase, check: Check| match DialectPath::new(path) {
        Some(dialect) => dialect.reply(check, 0),
        None => path.reply(phase, check, 0),
    };
    phases(path).iter().flat_map(move |&phase| checks.map(|check| reply(phase, check).into()))
}
