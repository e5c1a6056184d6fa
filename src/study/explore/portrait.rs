//! The curves and histograms of the designs that a report shows.

use super::lab::{Depth, Lab, Run};
use super::{Candidate, Goal, Yardstick};
use crate::arith::Width;
use crate::channel::{Source, Transmission};
use crate::decode::{Core, Limits};
use crate::design::Design;
use crate::error::Result;
use crate::study::Curve;

/// How often each value of a word occurs.
#[derive(Debug, Clone)]
pub(crate) struct Histogram {
    pub name: &'static str,
    pub max: i32,
    /// From `-max` to `max`.
    pub counts: Vec<u64>,
    /// The share of the values that saturation changed.
    pub saturated: f64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Portrait {
    pub curves: Vec<Curve>,
    /// The first design's inputs, messages and sums.
    pub histograms: Vec<Histogram>,
    pub subject: String,
}

impl Portrait {
    pub(super) fn new(lab: &mut Lab, reference: &Yardstick, goal: Goal, shown: &[&Candidate]) -> Result<Self> {
        lab.show(0.95, "curves".to_owned());
        let mut curves = Vec::new();
        let shown_designs = shown.iter().map(|candidate| (&candidate.design, candidate.confirmed));
        for (design, confirmed) in std::iter::once((&reference.design, false)).chain(shown_designs) {
            let mut points = Vec::new();
            for ebn0_db in
                [-0.6, -0.4, -0.2, 0.0, 0.2].map(|offset| ((reference.ebn0_db + offset) * 100.0).round() / 100.0)
            {
                points.push((ebn0_db, lab.waterfall(design, ebn0_db, Run { errors: 100, ..goal.run(200, true) })?.wer));
            }
            curves.push(Curve { label: design.to_string(), estimated: false, points });
            let mut points = Vec::new();
            for ebn0_db in [-0.5, 0.0]
                .map(|offset| reference.floor_ebn0_db + offset)
                .into_iter()
                .filter(|_| reference.floor.is_some())
            {
                // The frames that chose a design flatter it.
                let depth =
                    if confirmed && ebn0_db == reference.floor_ebn0_db { Depth::Confirm } else { Depth::Search };
                points.extend(
                    lab.floor(design, ebn0_db, depth)?.filter(|floor| floor.value > 0.0).map(|floor| (ebn0_db, floor)),
                );
            }
            curves.push(Curve { label: design.to_string(), estimated: true, points });
        }
        let Some(first) = shown.first() else { return Ok(Self { curves, ..Self::default() }) };
        Ok(Self {
            curves,
            histograms: histograms(&first.design, reference.ebn0_db, lab.seed(true))?,
            subject: first.design.to_string(),
        })
    }
}

/// Over 64 frames: the inputs, and the messages and sums after each iteration.
fn histograms(design: &Design, ebn0_db: f64, seed: u64) -> Result<Vec<Histogram>> {
    let link = design.link(ebn0_db)?;
    let empty = |name, width: Width, saturated| Histogram {
        name,
        max: width.max(),
        counts: vec![0; 2 * width.max() as usize + 1],
        saturated,
    };
    let add = |histogram: &mut Histogram, values: &[i16]| {
        values.iter().for_each(|&v| histogram.counts[(i32::from(v) + histogram.max) as usize] += 1)
    };
    let (mut inputs, mut messages, mut sums) = (
        empty("inputs", design.llr, link.clip_probability()),
        empty("messages", design.msg, 0.0),
        empty("sums", design.sum, 0.0),
    );
    let (mut core, mut updates) = (Core::new(design)?, 0.0);
    for frame in Transmission::new(link, seed).frames(0, u64::MAX) {
        add(&mut inputs, &frame.input);
        let outcome = core.decode_observed(
            &frame.input,
            Limits { max_iter: design.max_iter, early_stop: true },
            |_, layer, state| {
                if layer + 1 == design.code.layer_count() {
                    add(&mut messages, &state.q);
                    add(&mut sums, &state.s);
                }
            },
        )?;
        updates += f64::from(outcome.iterations) * design.code.edges() as f64;
        messages.saturated += core.saturations().message as f64;
        sums.saturated += core.saturations().sum as f64;
    }
    (messages.saturated, sums.saturated) = (messages.saturated / updates, sums.saturated / updates);
    Ok(vec![inputs, messages, sums])
}
