//! Directed frames for the control: their options at the limits, and the order in which codes follow one another.
//!
//! Each is a clean, random codeword. It passes the codeword test of its own code and no other, so a test that takes
//! anything from another frame fails it.

use super::coverage::Coverage;
use super::generate::{Sink, counted_layers, fewest_layers};
use super::sweeps::Plan;
use super::{Control, Stimulus, Vector};
use crate::channel::{Source, Stream, Transmission};
use crate::design::{Choice, DesignFamily};
use crate::error::Result;
use std::collections::BTreeSet;

/// At an effort of 1: the circulants in the frames of the pairs, and in the iterations of the longest frame.
const MOST_CIRCULANTS: usize = 1 << 17;

/// The fewest iterations that overflow a counter which is just wide enough for `max_iter`, and then count 1 again.
pub(in crate::hw) fn past_the_counter(max_iter: u32) -> Option<u16> {
    u16::try_from((max_iter + 1).next_power_of_two() + 1).ok()
}

/// A round of stride `d` puts code `c + d` after every code `c`, so all strides give all ordered pairs. These are the
/// strides whose rounds fit a budget, and at least the one up and the one down.
fn strides(family: &DesignFamily, budget: usize) -> Vec<usize> {
    let count = family.members().len();
    let round: usize = family.members().iter().map(|design| 2 * design.code.circulants().len()).sum();
    let mut strides: Vec<usize> = (1..count).collect();
    strides.sort_by_key(|&stride| stride.min(count - stride));
    strides.truncate((budget / round).max(2));
    strides
}

/// The ordered pairs of codes that an effort of 1 asks for.
pub(in crate::hw) fn usual_pairs(family: &DesignFamily) -> Vec<(usize, usize)> {
    let count = family.members().len();
    let round = |stride: usize| (0..count).map(move |code| (code, (code + stride) % count));
    strides(family, MOST_CIRCULANTS).into_iter().flat_map(round).collect()
}

struct Sequences<'a> {
    family: &'a DesignFamily,
    plan: Plan,
    sink: Sink<'a>,
    /// The code of each frame since the last that the core does not know.
    codes: Vec<u8>,
}

/// Gives the frames, and adds what they cover.
pub(super) fn sweep(family: &DesignFamily, plan: Plan, coverage: &mut Coverage, sink: Sink) -> Result<()> {
    let mut sequences = Sequences { family, plan, sink, codes: Vec::new() };
    if plan.controls && family.first().early_stop {
        sequences.limits(coverage)?;
    }
    if family.has_choice() {
        sequences.unknown()?;
        sequences.layers()?;
        sequences.pairs(coverage)?;
    }
    let pairs: BTreeSet<&[u8]> = sequences.codes.windows(2).filter(|pair| pair[0] != pair[1]).collect();
    coverage.code_pairs.covered = pairs.len();
    coverage.code_pairs.total = family.members().len() * (family.members().len() - 1);
    Ok(())
}

fn full_run(limit: u16) -> Control {
    Control { limit, full_run: true }
}

impl Sequences<'_> {
    fn add(&mut self, label: &str, choice: Choice, control: Control) -> Result<()> {
        let input = self.codeword(choice)?;
        self.codes.push(choice.code);
        (self.sink)(choice, Stimulus::new(label, control, input))
    }

    fn codeword(&self, choice: Choice) -> Result<Vec<i16>> {
        let design = self.family.shape(choice);
        let source =
            Transmission::new(design.link(design.nominal_ebn0())?, Stream::new(self.plan.seed, "sequences").at(0));
        let level = (design.llr.max() as i16 / 2).max(1);
        Ok(source.frame(self.codes.len() as u64).sent.iter().map(|&bit| if bit { -level } else { level }).collect())
    }

    /// Whether the next frame would decode.
    fn next_decodes(&self, choice: Choice, control: Control) -> Result<bool> {
        let (design, mut input) = (self.family.shape(choice), self.codeword(choice)?);
        if self.plan.sent_only {
            design.code.erase_punctured(&mut input);
        }
        Ok(Vector::new(&design, String::new(), control, input, false)?.success)
    }

    fn circulants(&self, choice: Choice) -> usize {
        self.family.shape(choice).code.circulants().len()
    }

    /// The limit and the stopping rule at their ends, on the code that takes the fewest cycles.
    fn limits(&mut self, coverage: &mut Coverage) -> Result<()> {
        let choices = (0..self.family.members().len()).map(|code| fewest_layers(self.family, code));
        let choice = choices.min_by_key(|&choice| self.circulants(choice)).unwrap_or_default();
        let (design, most) = (self.family.shape(choice), self.plan.share(MOST_CIRCULANTS) / self.circulants(choice));
        // Only a frame that decodes can have the highest limit.
        if self.next_decodes(choice, Control::default())? {
            self.add("the highest limit", choice, Control { limit: u16::MAX, full_run: false })?;
        }
        self.add("decodes just at its limit", choice, Control { limit: 1, full_run: false })?;
        // Poor arithmetic may lose even a clean codeword in its second iteration.
        let shortest = if self.next_decodes(choice, full_run(2))? { 2 } else { 1 };
        for limit in shortest..=3 {
            self.add("a short run to its limit", choice, full_run(limit))?;
        }
        let long_runs = [
            ("no early stop, to the design's limit", Some((0, design.max_iter as usize))),
            ("past a counter for max-iter", past_the_counter(design.max_iter).map(|limit| (limit, limit.into()))),
        ];
        for (label, run) in long_runs {
            match run {
                Some((limit, iterations)) if iterations <= most => self.add(label, choice, full_run(limit))?,
                Some(_) => coverage.cut_short = true,
                None => {}
            }
        }
        Ok(())
    }

    /// The bench misplaces the `tlast` of every fourth frame, so one of these has both faults.
    fn unknown(&mut self) -> Result<()> {
        let frame = Stimulus::new("unknown choices in a row", Control::default(), self.codeword(Choice::default())?);
        self.codes.clear();
        (0..4).try_for_each(|_| (self.sink)(Choice::whole(u8::MAX.into()), frame.clone()))
    }

    /// Each code with its fewest layers and with all, by their number.
    fn layers(&mut self) -> Result<()> {
        for code in 0..self.family.members().len() {
            let fewest = fewest_layers(self.family, code);
            if fewest.layers > 0 {
                self.add("the fewest layers", fewest, full_run(2))?;
            }
            self.add("all layers", counted_layers(self.family, code), full_run(2))?;
        }
        Ok(())
    }

    /// Each code comes twice in a row, since two frames in flight take their places in turn.
    fn pairs(&mut self, coverage: &mut Coverage) -> Result<()> {
        let (count, strides) = (self.family.members().len(), strides(self.family, self.plan.share(MOST_CIRCULANTS)));
        coverage.cut_short |= strides.len() < count - 1;
        for stride in strides {
            let mut has_led = vec![false; count];
            while let Some(start) = has_led.iter().position(|&has_led| !has_led) {
                let mut code = start;
                while !std::mem::replace(&mut has_led[code], true) {
                    self.twice(code)?;
                    code = (code + stride) % count;
                }
                self.twice(start)?;
            }
        }
        Ok(())
    }

    fn twice(&mut self, code: usize) -> Result<()> {
        let choice = Choice::whole(code);
        while !self.codes.ends_with(&[choice.code; 2]) {
            self.add("codes back to back", choice, full_run(2))?;
        }
        Ok(())
    }
}
