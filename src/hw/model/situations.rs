//! The situations that a core's control can be in, and which of them a cosimulation met.

use super::meetings::Meeting;
use super::rehearsal::Rehearsal;
use crate::hw::vectors::{past_the_counter, usual_pairs};
use crate::hw::{Circuit, Vector, VectorSet};
use serde::Serialize;
use std::collections::BTreeSet;
use std::fmt;

/// The text names at most this many that were never met.
const MOST_SHOWN: usize = 12;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Situations {
    pub met: usize,
    pub never_met: Vec<String>,
    /// Meetings of frames that no timing in a search brought about in this core. Its codes may rule them out.
    pub out_of_reach: Vec<String>,
}

impl Situations {
    /// Those of some runs of one set.
    pub(in crate::hw) fn new(set: &VectorSet, circuit: &Circuit, runs: &[Rehearsal]) -> Self {
        let mut all = Self::default();
        if !set.family.is_encoder() {
            all.add_limits(set);
        }
        if set.family.has_choice() {
            all.add_choices(set);
        }
        if !set.family.is_encoder() {
            all.add("hard output", runs.iter().any(|run| run.has_hard));
        }
        all.add("a misplaced tlast", runs.iter().any(|run| run.has_misframed));
        for meeting in circuit.modelled().map(Meeting::all).unwrap_or_default() {
            let is_met = runs.iter().any(|run| run.met.contains(&meeting));
            if !is_met && runs.iter().any(|run| run.not_found.contains(&meeting)) {
                all.out_of_reach.push(meeting.words().to_owned());
            } else {
                all.add(meeting.words(), is_met);
            }
        }
        all
    }

    fn add(&mut self, words: impl Into<String>, is_met: bool) {
        if is_met { self.met += 1 } else { self.never_met.push(words.into()) }
    }

    fn add_limits(&mut self, set: &VectorSet) {
        let max_iter = set.design.max_iter;
        let limit = |frame: &Vector| frame.control.limits(max_iter).max_iter;
        let mut add = |words: &str, is_it: &dyn Fn(&Vector) -> bool| {
            self.add(words, set.frames.iter().any(|frame| !frame.unknown && is_it(frame)));
        };
        add("a frame stops early", &|frame| frame.iterations < limit(frame));
        add("a frame fails at its limit", &|frame| !frame.success);
        add("a frame decodes just at its limit", &|f| f.success && f.iterations == limit(f) && !f.control.full_run);
        add("a frame decodes with no early stop", &|frame| frame.success && frame.control.full_run);
        add("a frame runs to the design's limit", &|frame| frame.control.limit == 0 && frame.iterations == max_iter);
        add("a limit of 1", &|frame| frame.control.limit == 1);
        add("a limit of 65535", &|frame| frame.control.limit == u16::MAX);
        if let Some(count) = past_the_counter(max_iter) {
            add(&format!("{count} iterations, past a counter for max-iter"), &|frame| {
                frame.iterations >= u32::from(count)
            });
        }
    }

    fn add_choices(&mut self, set: &VectorSet) {
        let (family, frames) = (&set.family, &set.frames);
        let choices: BTreeSet<(usize, usize)> =
            frames.iter().map(|frame| (frame.choice.code.into(), frame.choice.layers.into())).collect();
        let has = |code: usize, layers: usize| choices.contains(&(code, layers));
        for (code, design) in family.members().iter().enumerate() {
            let (least, all) = (family.least_layers(code), design.code.layer_count());
            self.add(format!("code {code} with all its layers"), has(code, 0) || has(code, all));
            if least < all {
                self.add(format!("code {code} with its fewest layers"), has(code, least));
            }
        }
        let (count, layers) = (family.members().len(), family.first().code.layer_count());
        self.add("the first unknown code number", has(count, 0));
        self.add("the code number 255", has(255, 0));
        if family.least_layers(0) > 1 && layers < 255 {
            self.add("one layer too few", has(0, family.least_layers(0) - 1));
        }
        if layers < 255 {
            self.add("one layer too many", has(0, layers + 1));
            self.add("255 layers", has(0, 255));
        }
        if family.has_fillers() {
            self.add("a frame with fillers", frames.iter().any(|frame| frame.choice.fillers > 0 && !frame.unknown));
            self.add("too many fillers", frames.iter().any(|frame| frame.choice.fillers > 0 && frame.unknown));
        }
        let pairs = frames.windows(2).filter(|pair| !pair[0].unknown && !pair[1].unknown);
        let pairs: BTreeSet<(usize, usize)> =
            pairs.map(|pair| (pair[0].choice.code.into(), pair[1].choice.code.into())).collect();
        for (first, second) in usual_pairs(family) {
            self.add(format!("code {second} right after code {first}"), pairs.contains(&(first, second)));
        }
    }
}

impl fmt::Display for Situations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "met {} of {} situations of the control", self.met, self.met + self.never_met.len())?;
        for words in self.never_met.iter().take(MOST_SHOWN) {
            write!(f, "\nnever met: {words}")?;
        }
        if self.never_met.len() > MOST_SHOWN {
            write!(f, "\nnever met: {} more, which --json lists", self.never_met.len() - MOST_SHOWN)?;
        }
        if !self.out_of_reach.is_empty() {
            write!(f, "\nout of reach in this core: {} more, which --json lists", self.out_of_reach.len())?;
        }
        Ok(())
    }
}
