//! What a bench dumped after each layer, against the model's steps.

use super::dumps::{Dump, Signal, Values};
use crate::arith::Width;
use crate::decode::{EdgeUpdate, Limits, Step, steps};
use crate::design::Design;
use crate::error::Result;
use crate::hw::vectors::Vector;
use crate::hw::vectors::layout::{Dumped, Layout};
use serde::Serialize;

/// The order of a layer's messages or replies in a dump.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum EdgeOrder {
    /// All lanes of one circulant, and then of the next
    Circulant,
    /// All edges of one check, and then of the next
    Check,
}

/// The first value of a frame that is not the model's.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Fault {
    pub iteration: u32,
    pub layer: usize,
    pub signal: Signal,
    pub bit: usize,
    /// There is neither if the layer does not hold the bit, whose sum should then have stayed as it was.
    pub lane: Option<usize>,
    pub circulant: Option<usize>,
    #[serde(skip)]
    pub difference: String,
    /// Whether the layer has just the right values of that signal, but at other places.
    pub is_reordered: bool,
    /// The edges of that lane's check, each with the user's message, reply and sum, as far as they were dumped.
    #[serde(skip)]
    pub check: Vec<(EdgeUpdate, [Option<Dumped>; 3])>,
}

/// The dumps, which are read from frame to frame.
pub(super) struct LayerDumps {
    layout: Layout,
    order: EdgeOrder,
    /// With each, the word at which its next layer begins.
    files: Vec<(Signal, Dump, usize)>,
}

impl LayerDumps {
    pub fn new(layout: Layout, order: EdgeOrder, dumps: Vec<(Signal, Dump)>) -> Self {
        Self { layout, order, files: dumps.into_iter().map(|(signal, dump)| (signal, dump, 0)).collect() }
    }

    /// Takes the layers of a frame's `iterations`.
    pub fn first_fault(&mut self, design: &Design, frame: &Vector, iterations: u32) -> Result<Option<Fault>> {
        let mut first = Ok(None);
        if !self.files.is_empty() && !frame.unknown {
            steps(design, &frame.input, Limits { max_iter: iterations, early_stop: false }, |step| {
                let starts = self.advance(design, step);
                if matches!(first, Ok(None)) {
                    first = self.fault_in(design, step, &starts);
                }
            })?;
        }
        first
    }

    /// Moves on by one layer, and returns where that begins in each file.
    fn advance(&mut self, design: &Design, step: &Step<'_>) -> Vec<usize> {
        let next = |(signal, _, start): &mut (Signal, Dump, usize)| {
            let (width, expected) = signal.of(design, step);
            std::mem::replace(start, *start + Dump::words_for(&self.layout.packing_of(width), expected.len()))
        };
        self.files.iter_mut().map(next).collect()
    }

    /// A signal's values in the model's order, and with the user's signs.
    fn read(&self, design: &Design, step: &Step<'_>, file: usize, start: usize) -> Result<Values> {
        let (signal, dump, _) = &self.files[file];
        let (width, expected) = signal.of(design, step);
        let hint = |message: &str| match *signal == Signal::Message && message.contains("is not a word of") {
            true => format!("{message}; if your q is wider than your replies, give the dialect q-bits=W"),
            false => message.to_owned(),
        };
        let values = dump.read(&self.layout.packing_of(width), start, expected.len()).map_err(|e| e.reworded(hint))?;
        if *signal == Signal::Sum || self.order == EdgeOrder::Circulant {
            return Ok(values);
        }
        let lanes = design.code.circulant_size();
        let by_check = |place: usize| place % lanes * (expected.len() / lanes) + place / lanes;
        Ok((0..expected.len()).map_while(|place| values.get(by_check(place)).copied()).collect())
    }

    fn fault_in(&self, design: &Design, step: &Step<'_>, starts: &[usize]) -> Result<Option<Fault>> {
        let (code, sign) = (&design.code, self.layout.sign());
        let read: Vec<Values> =
            (0..starts.len()).map(|file| self.read(design, step, file, starts[file])).collect::<Result<_>>()?;
        let first_difference = self.files.iter().zip(&read).find_map(|((signal, dump, _), values)| {
            // A dump may hold anything for a missing edge.
            let missing = code.missing_in(step.after.layer).filter(|_| *signal != Signal::Sum);
            let mut expected =
                signal.of(design, step).1.iter().enumerate().filter(|(place, _)| missing != Some(*place));
            expected.find_map(|(place, &value)| {
                Some((*signal, place, dump.difference(values, place, sign * i64::from(value))?))
            })
        });
        let Some((signal, place, difference)) = first_difference else { return Ok(None) };

        let mut edges =
            (0..code.circulant_size()).flat_map(|lane| step.check(lane).into_iter().map(move |edge| (lane, edge)));
        let wrong = edges.find(|(_, edge)| signal.place_of(edge) == place);
        let theirs = |edge: &EdgeUpdate, wanted: Signal| {
            let (_, values) = self.files.iter().zip(&read).find(|(file, _)| file.0 == wanted)?;
            Some(values.get(wanted.place_of(edge))?.0.map(|value| sign * value))
        };
        let sorted = |mut values: Vec<Dumped>| {
            values.sort_unstable();
            values
        };
        let ours = sorted(signal.of(design, step).1.iter().map(|&value| Some(sign * i64::from(value))).collect());
        let mut of_signal = self.files.iter().zip(&read).filter(|(file, _)| file.0 == signal);
        let is_reordered = of_signal.any(|(_, values)| sorted(values.iter().map(|value| value.0).collect()) == ours);
        let check = wrong.iter().flat_map(|(lane, _)| step.check(*lane));
        Ok(Some(Fault {
            iteration: step.after.iteration,
            layer: step.after.layer,
            signal,
            bit: wrong.map_or(place, |(_, edge)| edge.bit),
            lane: wrong.map(|(lane, _)| lane),
            circulant: wrong.map(|(_, edge)| edge.circulant),
            difference,
            is_reordered,
            check: check
                .map(|edge| (edge, [Signal::Message, Signal::Reply, Signal::Sum].map(|s| theirs(&edge, s))))
                .collect(),
        }))
    }

    pub fn excess(&self) -> impl Iterator<Item = String> {
        self.files.iter().filter_map(|(_, dump, start)| dump.excess(*start))
    }
}

impl Signal {
    /// Its width, and the model's values.
    fn of<'a>(self, design: &Design, step: &Step<'a>) -> (Width, &'a [i16]) {
        match self {
            Self::Message => (design.q_width(), step.after.q),
            Self::Reply => (design.msg, step.after.r),
            Self::Sum => (design.sum, step.after.s),
        }
    }

    fn place_of(self, edge: &EdgeUpdate) -> usize {
        if self == Self::Sum { edge.bit } else { edge.place }
    }
}

impl Fault {
    /// The width of the user's `q`, if the wrong value is the right negative one, without the sign bits above that width.
    pub fn narrower_q(&self) -> Option<u32> {
        let (edge, [theirs, ..]) = self.check.iter().find(|(edge, _)| Some(edge.circulant) == self.circulant)?;
        let (ours, theirs) = (i64::from(edge.q_new), (*theirs)??);
        let gap = u64::try_from(theirs - ours).ok()?;
        (ours < 0 && theirs >= -ours && gap.is_power_of_two()).then(|| gap.ilog2())
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { iteration, layer, bit, difference, .. } = self;
        let signal = ["q_new", "r_new", "s_new"][self.signal as usize];
        match self.lane.zip(self.circulant) {
            Some((lane, circulant)) => write!(
                f,
                "iteration {iteration}, layer {layer}, lane {lane}, {signal} of circulant {circulant} (bit {bit}): {difference}"
            ),
            None => write!(
                f,
                "iteration {iteration}, layer {layer}, the sum of bit {bit}, which is not in the layer: {difference}"
            ),
        }
    }
}
