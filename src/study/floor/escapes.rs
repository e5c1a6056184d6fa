//! The paper's experiment: how often a decoder escapes when it is started near an absorbing set.

use super::Class;
use super::mixture::unit;
use super::noise::BitNoise;
use crate::channel::{GROUP, Source, Stream, Transmission, Values};
use crate::compute::Compute;
use crate::decode::Slice;
use crate::design::Design;
use crate::error::Result;
use crate::study::Pool;
use serde::Serialize;
use std::ops::ControlFlow;

const PUSHES: usize = 4;
const AMPLITUDES: [f64; PUSHES] = [0.3, 0.0, -0.3, -0.6];
const FLIP_CHANCES: [f64; PUSHES] = [0.3, 0.5, 0.7, 0.9];

/// The most frames for each class and push.
const TRIALS: u64 = 500;

/// What became of the frames that started near the sets of one class.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Escapes {
    pub a: usize,
    pub b: usize,
    pub count: usize,
    /// On AWGN the mean amplitude of the set's bits, where +1 was sent. Elsewhere the chance that each is wrong.
    pub push: [f64; PUSHES],
    pub started: [u64; PUSHES],
    pub escaped: [u64; PUSHES],
    /// The part of the estimate that came from frames near these sets, by the nearest push.
    pub wer: [f64; PUSHES],
}

impl Escapes {
    /// Adds to the part of the push that is nearest to `push`.
    pub(super) fn credit(&mut self, push: f64, wer: f64) {
        let distance = |index: &usize| (self.push[*index] - push).abs();
        let nearest = (0..PUSHES).min_by(|x, y| distance(x).total_cmp(&distance(y)));
        self.wer[nearest.unwrap_or(0)] += wer;
    }
}

/// Frames that go through the classes and pushes in turn.
struct Started<'a> {
    plain: Transmission,
    noise: BitNoise,
    classes: &'a [Class],
    pushes: [f64; PUSHES],
    draws: Stream,
}

impl Started<'_> {
    /// A frame's class and push.
    fn cell(&self, frame: u64) -> (usize, usize) {
        (frame as usize / PUSHES % self.classes.len(), frame as usize % PUSHES)
    }
}

impl Source for Started<'_> {
    fn n(&self) -> usize {
        self.plain.n()
    }

    fn load(&self, group: u64, mut values: Values<'_>, sent: &mut [u64]) {
        self.plain.load(group, values.reborrow(), sent);
        for lane in 0..GROUP {
            let frame = group * GROUP as u64 + lane as u64;
            let ((class, push), draws) = (self.cell(frame), self.draws.branch(frame));
            let (mut sets, push) = (self.classes[class].sets(), self.pushes[push]);
            let set = sets.nth((draws.at(0) % sets.len() as u64) as usize).unwrap_or_default();
            for (draw, &bit) in (1..).zip(set) {
                let (input, llr) = self.noise.pushed(push, unit(draws.at(draw)));
                values.set(bit as usize, lane, input, llr);
            }
        }
        self.plain.link().puncture(&mut values);
    }
}

/// Decodes at most `most_frames` frames.
pub(super) fn measure(
    design: &Design,
    classes: &[Class],
    ebn0_db: f64,
    seed: u64,
    most_frames: u64,
    compute: &Compute,
) -> Result<Vec<Escapes>> {
    let cells = (classes.len() * PUSHES) as u64;
    let trials = (most_frames / cells.max(1)).min(TRIALS);
    let pushes = if design.channel.is_hard() { FLIP_CHANCES } else { AMPLITUDES };
    let untried = |class: &Class| Escapes {
        a: class.a,
        b: class.b,
        count: class.sets().len(),
        push: pushes,
        started: [trials; PUSHES],
        escaped: [0; PUSHES],
        wer: [0.0; PUSHES],
    };
    let mut table: Vec<Escapes> = classes.iter().map(untried).collect();
    let plain = Transmission::new(design.link(ebn0_db)?, seed);
    let source =
        Started { noise: BitNoise::new(plain.link(), 0), plain, classes, pushes, draws: Stream::new(seed, "pushes") };
    Pool::new(design, compute)?.run(
        0..trials * cells,
        |_| u64::MAX,
        |pipeline, frames| {
            let mut escaped = Vec::new();
            pipeline.run(&source, seed, &Slice::covering(frames).collect::<Vec<_>>(), |decoded| {
                escaped.extend((!decoded.is_error()).then_some(decoded.frame));
            })?;
            Ok(escaped)
        },
        |_, escaped| {
            for (class, push) in escaped.into_iter().map(|frame| source.cell(frame)) {
                table[class].escaped[push] += 1;
            }
            Ok(ControlFlow::Continue(()))
        },
    )?;
    Ok(table)
}
