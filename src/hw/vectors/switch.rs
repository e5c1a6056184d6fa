//! Directed frames for rescue's switch from min-sum to its second phase.

use super::{Control, Stimulus};
use crate::channel::{Frame, Source, Stream, Transmission};
use crate::decode::{Core, Limits, Outcome};
use crate::design::{Design, Stage};
use crate::error::Result;
use rand::RngExt;

/// The search ends after this many frames, or this many updates of an edge.
const MOST_TRIES: usize = 3000;
const MOST_UPDATES: usize = 80_000_000;

/// The search takes a new pattern of noise after this many frames.
const TRIES_FOR_A_PATTERN: usize = 100;

/// The frames that end around the switch, and one that only the second phase decodes. Other decoders have none.
///
/// With `controls`, some end there because their limits say so. The others decode there, and are those that a search
/// finds.
pub(super) fn frames(design: &Design, seed: u64, controls: bool) -> Result<Vec<Stimulus>> {
    let switch = design.rescue_after;
    if !design.has(Stage::Rescue) {
        return Ok(Vec::new());
    }
    let source = Transmission::new(design.link(design.nominal_ebn0() - 2.5)?, Stream::new(seed, "switch").at(0));
    let mut frames = Vec::new();
    // A switch that the design's limit never reaches matters only to a frame with a higher limit of its own.
    if controls && switch <= design.max_iter.max(64) {
        let input = source.frame(0).input;
        for (place, limit) in ends(switch).chain([("two iterations after", switch + 2)]) {
            if let Ok(limit) = u16::try_from(limit) {
                let label = format!("cut off {place} the switch");
                frames.push(Stimulus { label, control: Control { limit, full_run: true }, input: input.clone() });
            }
        }
    }
    if switch < design.max_iter {
        frames.extend(Search::new(design)?.run(&source, seed)?);
    }
    Ok(frames)
}

/// The last iterations of the frames that are wanted, in words and as numbers.
fn ends(switch: u32) -> impl Iterator<Item = (&'static str, u32)> {
    let ends = [("just before", switch.saturating_sub(1)), ("at", switch), ("just after", switch + 1)];
    ends.into_iter().filter(|end| end.1 > 0)
}

/// Frames that take about as long as the first phase are rare in a channel's noise. So the search takes noise out of a
/// frame that fails, and goes on from the result if that still fails. The results that do not are barely decodable.
struct Search<'a> {
    design: &'a Design,
    rescue: Core,
    min_sum: Core,
    /// The labels of the frames that are wanted, and the inputs that have been found for them.
    ends: Vec<(String, u32, Option<Vec<i16>>)>,
    rescued: Option<Vec<i16>>,
    updates: usize,
}

impl<'a> Search<'a> {
    fn new(design: &'a Design) -> Result<Self> {
        let never_switching = Design { rescue_after: design.max_iter, ..design.clone() };
        let ends = ends(design.rescue_after).map(|(place, end)| (format!("decodes {place} the switch"), end, None));
        let (rescue, min_sum) = (Core::of_values(design)?, Core::of_values(&never_switching)?);
        Ok(Self { design, rescue, min_sum, ends: ends.collect(), rescued: None, updates: 0 })
    }

    fn run(mut self, source: &Transmission, seed: u64) -> Result<Vec<Stimulus>> {
        let (n, mut random) = (self.design.code.n(), Stream::new(seed, "switch").generator(1));
        let patterns: Vec<Frame> = source.frames(0, u64::MAX >> (64 - MOST_TRIES / TRIES_FOR_A_PATTERN));
        let level = self.design.amplitude_quantizer().quantize(1.0).max(1);
        'search: for pattern in patterns {
            let mut clean: Vec<i16> = pattern.sent.iter().map(|&bit| if bit { -level } else { level }).collect();
            self.design.code.erase_punctured(&mut clean);
            let (mut failing, mut step) = (pattern.input, n / 8);
            for _ in 0..TRIES_FOR_A_PATTERN {
                if self.updates > MOST_UPDATES || self.is_done() {
                    break 'search;
                }
                let mut input = failing.clone();
                let mut noisy: Vec<usize> = (0..n).filter(|&bit| input[bit] != clean[bit]).collect();
                for _ in 0..step.max(1 + noisy.len() / 200).min(noisy.len()) {
                    let bit = noisy.swap_remove(random.random_range(0..noisy.len() as u32) as usize);
                    input[bit] = clean[bit];
                }
                if self.try_frame(&input)?.success {
                    step = step * 2 / 3;
                } else {
                    failing = input;
                }
            }
        }
        let rescued = ("only the second phase decodes it".to_owned(), self.rescued);
        let wanted = self.ends.into_iter().map(|(label, _, input)| (label, input)).chain([rescued]);
        Ok(wanted.filter_map(|(label, input)| Some(Stimulus::new(&label, Control::default(), input?))).collect())
    }

    fn is_done(&self) -> bool {
        self.rescued.is_some() && self.ends.iter().all(|end| end.2.is_some())
    }

    /// Decodes a frame, and keeps it if it is wanted.
    fn try_frame(&mut self, input: &[i16]) -> Result<Outcome> {
        let Design { max_iter, rescue_after, .. } = *self.design;
        let max_iter = if self.rescued.is_none() { max_iter } else { rescue_after + 1 };
        let limits = Limits { max_iter, early_stop: true };
        let outcome = self.rescue.decode_within(input, limits)?;
        self.updates += outcome.iterations as usize * self.design.code.edges();
        if !outcome.success {
            return Ok(outcome);
        }
        if let Some(end) = self.ends.iter_mut().find(|end| end.1 == outcome.iterations) {
            end.2.get_or_insert_with(|| input.to_vec());
        }
        if self.rescued.is_none() && outcome.iterations > rescue_after {
            let plain = self.min_sum.decode_quantized(input)?;
            self.updates += plain.iterations as usize * self.design.code.edges();
            self.rescued = (!plain.success).then(|| input.to_vec());
        }
        Ok(outcome)
    }
}
