//! A run of the bench as the model plays it beforehand.

use super::meetings::{Meeting, find_scenes};
use super::traffic::{Cycle, play};
use crate::error::Result;
use crate::hw::{Circuit, VectorSet};
use std::collections::BTreeSet;

#[derive(Default)]
pub(in crate::hw) struct Rehearsal {
    pub stress: bool,
    pub cycles: u64,
    /// The text of `cycles.hex`.
    pub strobes: String,
    /// The text of `meetings.hex`, which only the stress traffic has.
    pub scenes: String,
    pub(super) met: BTreeSet<Meeting>,
    /// The meetings for which a search found no scene.
    pub(super) not_found: Vec<Meeting>,
    /// Whether a frame left with hard output, and whether one left misframed.
    pub(super) has_hard: bool,
    pub(super) has_misframed: bool,
}

impl Rehearsal {
    pub fn new(set: &VectorSet, circuit: &Circuit, stress: bool) -> Result<Self> {
        let mut rehearsal = Self { stress, ..Self::default() };
        let Ok(hardware) = circuit.modelled() else {
            // With no model, only what the traffic is sure to have counts.
            return Ok(Self { has_hard: stress, has_misframed: stress && set.frames.len() > 1, ..rehearsal });
        };
        rehearsal.cycles = play(set, hardware, stress, |cycle| {
            if !cycle.in_reset() {
                rehearsal.observe(cycle);
            }
            Ok(())
        })?;
        let mut wanted = Meeting::all(hardware);
        wanted.retain(|meeting| meeting.is_rare() || !rehearsal.met.contains(meeting));
        if stress && let Some((scenes, not_found)) = find_scenes(set, hardware, &wanted)? {
            rehearsal.met.extend(wanted.into_iter().filter(|meeting| !not_found.contains(meeting)));
            (rehearsal.scenes, rehearsal.not_found) = (scenes, not_found);
        }
        Ok(rehearsal)
    }

    fn observe(&mut self, Cycle { model, inputs }: &Cycle<'_>) {
        // From bit 0 up: input ready, output valid, trace valid, layer done, and the traced column.
        let traced = model.traced().map_or(0, |(column, closes)| column << 4 | usize::from(closes) << 3 | 4);
        let word = traced | usize::from(model.output().is_some()) << 1 | usize::from(model.input_ready());
        self.strobes += &format!("{word:x}\n");

        model.meetings(inputs, &mut |meeting| _ = self.met.insert(meeting));
        if let Some((_, _, report)) = model.output() {
            self.has_hard |= !report.tag.soft && !report.tag.is_rejected();
            self.has_misframed |= report.tag.misframed;
        }
    }
}
