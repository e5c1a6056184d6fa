//! How many cycles a core takes, found by running its model without any values.

use super::decoder::{Inputs, Model};
use super::loader::{Beat, Sideband};
use crate::design::Choice;
use crate::hw::hardware::{Hardware, Plan};
use crate::hw::streams::Streams;
use crate::hw::vectors::Control;

/// Frames that leave before the measuring begins, and that are measured.
const SETTLING: usize = 4;
const MEASURED: usize = 8;

/// Frames of more iterations are not run, since each further iteration takes as long as the one before.
const MOST_ITERATIONS: u32 = 50;

impl Hardware {
    /// The cycles that one more iteration adds to each frame of a code, if the streams hold nothing up.
    pub fn cycles_per_iteration(&self, code: usize) -> usize {
        match &self.plan {
            Plan::Fixed(schedule) => schedule.cycles_per_iteration(),
            Plan::Queued(_) => {
                let wide = self.widened();
                (wide.measure(code, 10) - wide.measure(code, 5)).div_ceil(5 * MEASURED)
            }
        }
    }

    /// The mean cycles from one frame of a code to the next, rounded up, when they come back to back and each runs to
    /// a limit of `iterations`.
    pub fn cycles_per_frame(&self, code: usize, iterations: u32) -> usize {
        let run = iterations.min(MOST_ITERATIONS);
        let measured = self.measure(code, run).div_ceil(MEASURED);
        if run == iterations {
            return measured;
        }
        // Narrow streams may hide the decoding, but no frame is faster than its own iterations.
        let wide = self.widened();
        let decoding = wide.measure(code, run).div_ceil(MEASURED);
        let longer = (iterations - run) as usize * self.cycles_per_iteration(code);
        let hidden = if self.is_queued() { measured.saturating_sub(decoding).min(longer) } else { 0 };
        measured + longer - hidden
    }

    /// The core with streams that take a block column in one cycle, for its timing alone.
    fn widened(&self) -> Self {
        let beat = self.streams.iter().map(|streams| streams.size).max().unwrap_or(1);
        let in_order = |streams: &Streams| Streams { first_interleaved: streams.columns - 1, ..streams.clone() };
        Self { beat, is_banked: false, streams: self.streams.iter().map(in_order).collect(), ..self.clone() }
    }

    /// The cycles that the measured frames take.
    fn measure(&self, code: usize, iterations: u32) -> usize {
        let choice = Choice::whole(code);
        let sideband =
            Sideband { choice, control: Control { limit: iterations as u16, full_run: false }, ..Sideband::default() };
        let beats = self.shape(choice).beats_in();
        let mut model = Model::new(self);
        let mut sent = 0;
        let mut ends = Vec::new();
        for cycle in 0.. {
            if model.output().is_some_and(|(_, last, _)| last) {
                ends.push(cycle);
                if ends.len() == SETTLING + MEASURED {
                    break;
                }
            }
            let beat = Beat { data: Vec::new(), last: (sent + 1) % beats == 0, sideband };
            sent += usize::from(model.input_ready());
            model.clock(&Inputs { reset: false, beat: Some(beat), ready: true });
        }
        ends[SETTLING + MEASURED - 1] - ends[SETTLING - 1]
    }
}
