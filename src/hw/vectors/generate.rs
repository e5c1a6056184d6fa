//! The frames of a vector set: noisy ones, and directed ones that reach the corners of the datapath.

use super::{Control, SetWriter, Vector};
use crate::channel::{Frame, GROUP, Source, Stream, Transmission};
use crate::design::Design;
use crate::error::Result;
use rand::RngExt;
use std::path::Path;

/// Frames that cannot decode are cut short, where frames may have limits of their own.
const SHORT: Control = Control { limit: 4, full_run: false };

#[derive(Debug, Clone)]
pub(crate) struct Recipe {
    /// The number of noisy frames.
    pub frames: u64,
    pub seed: u64,
    /// The noisy frames take these in turn. If there are none, they lie around the waterfall.
    pub ebn0: Vec<f64>,
    pub directed: bool,
    /// Whether directed frames may have their own iteration limits and stopping rules.
    pub controls: bool,
    pub layers: bool,
}

impl Recipe {
    /// Makes the noisy frames, then the directed ones.
    pub fn make(&self, design: &Design, mut take: impl FnMut(Vector) -> Result<()>) -> Result<()> {
        let nominal = design.nominal_ebn0();
        let around = [0.0, 0.7, -0.3].map(|offset| ((nominal + offset) * 10.0).round() / 10.0);
        let ebn0 = if self.ebn0.is_empty() { &around[..] } else { &self.ebn0 };
        let sources: Vec<Transmission> =
            ebn0.iter().map(|&db| Ok(Transmission::new(design.link(db)?, self.seed))).collect::<Result<_>>()?;
        for group in 0..self.frames.div_ceil(GROUP as u64) {
            let numbers = group * GROUP as u64..self.frames.min((group + 1) * GROUP as u64);
            let turn = |number: u64| (number % ebn0.len() as u64) as usize;
            let lanes = |i: usize| {
                numbers
                    .clone()
                    .filter(|&number| turn(number) == i)
                    .fold(0, |mask, number| mask | 1 << (number % GROUP as u64))
            };
            let draw = |(i, source): (usize, &Transmission)| {
                if lanes(i) == 0 { Vec::new() } else { source.frames(group, lanes(i)) }.into_iter()
            };
            let mut frames: Vec<_> = sources.iter().enumerate().map(draw).collect();
            for (number, frame) in numbers.clone().filter_map(|number| Some((number, frames[turn(number)].next()?))) {
                let label = format!("noisy: frame {number} of seed {} at {} dB", self.seed, ebn0[turn(number)]);
                take(Vector::new(design, label, Control::default(), frame.input, self.layers)?)?;
            }
        }
        if self.directed {
            let noisy =
                Transmission::new(design.link(nominal - 0.3)?, Stream::new(self.seed, "directed").at(0)).frame(0);
            for (label, control, input) in directed(design, &noisy, self.seed)? {
                let control = if self.controls { control } else { Control::default() };
                take(Vector::new(design, label.to_owned(), control, input, self.layers)?)?;
            }
        }
        Ok(())
    }
}

fn directed(design: &Design, noisy: &Frame, seed: u64) -> Result<Vec<(&'static str, Control, Vec<i16>)>> {
    let (n, max) = (design.code.n(), design.llr.max() as i16);
    let level = design.llr.quantize(design.scale).max(1);
    let mut random = Stream::new(seed, "directed").generator(1);
    let codeword = |zero: i16, one: i16| noisy.sent.iter().map(|&bit| if bit { one } else { zero }).collect::<Vec<_>>();
    let mut with_errors = |mut input: Vec<i16>, count: usize| {
        for _ in 0..count {
            let bit = random.random_range(0..n as u32) as usize;
            input[bit] = if noisy.sent[bit] { input[bit].abs() } else { -input[bit].abs() };
        }
        input
    };
    let (plain, full_run, few) =
        (Control::default(), |limit| Control { limit, full_run: true }, 1 + design.code.m() / 64);
    let past_limit =
        if design.max_iter <= 64 { Control { limit: design.max_iter as u16 + 1, full_run: false } } else { SHORT };
    let mut frames = vec![
        ("clean", plain, codeword(level, -level)),
        ("all-zero input", past_limit, vec![0; n]),
        ("full scale, positive", plain, vec![max; n]),
        ("full scale, negative", SHORT, vec![-max; n]),
        ("most negative input code", plain, codeword(max, -max - 1)),
        ("ties", plain, with_errors(codeword(max / 3, -max / 3), few)),
        ("saturating", full_run(4), with_errors(codeword(max, -max), few)),
        ("saturating, with many errors", full_run(3), with_errors(codeword(max, -max), 4 * few)),
        ("noisy, one iteration", Control { limit: 1, full_run: false }, noisy.input.clone()),
        ("noisy, no early stop", full_run(5), noisy.input.clone()),
    ];
    // A limit register that is too narrow reads this as 1, which shows if the frame needs more.
    let mut slow = None;
    for input in (1..=8).map(|errors| with_errors(codeword(max / 3, -max / 3), errors * few)) {
        let decoded = Vector::new(design, String::new(), plain, input.clone(), false)?;
        if decoded.success && decoded.iterations > 1 {
            slow = Some(input);
            break;
        }
    }
    frames.extend(slow.map(|input| ("a limit of 32769", Control { limit: 0x8001, full_run: false }, input)));
    let mut uniform = |low: i16, high: i16| (0..n).map(|_| random.random_range(low..=high)).collect::<Vec<_>>();
    frames.push(("ties around zero", SHORT, uniform(-2, 2)));
    // A small code may decode random values by chance, and all-zero input never does.
    let mut hopeless = vec![0; n];
    for input in (0..20).map(|_| uniform(-max - 1, max)) {
        if !Vector::new(design, String::new(), plain, input.clone(), false)?.success {
            hopeless = input;
            break;
        }
    }
    frames.push(("never converging", plain, hopeless));
    Ok(frames)
}

/// Writes labelled frames as a set.
pub(crate) fn save_frames(
    design: &Design,
    path: &Path,
    frames: impl IntoIterator<Item = (String, Frame)>,
) -> Result<usize> {
    let mut writer = SetWriter::new(design, path, false)?;
    for (label, frame) in frames {
        writer.add(&Vector::new(design, label, Control::default(), frame.input, false)?)?;
    }
    writer.finish()
}
