//! Directed frames that reach the corners of the datapath and of the iteration limit.

use super::{Control, Stimulus, Vector};
use crate::channel::{Frame, Stream};
use crate::design::Design;
use crate::error::Result;
use rand::RngExt;

/// Frames that cannot decode are cut short, where frames may have limits of their own.
const SHORT: Control = Control { limit: 4, full_run: false };

const LOUD_FRAMES: usize = 64;

/// With `sent_only`, the inputs of punctured bits will be set to 0, so frames are judged that way.
pub(super) fn corners(design: &Design, noisy: &Frame, seed: u64, sent_only: bool) -> Result<Vec<Stimulus>> {
    let (n, max) = (design.code.n(), design.llr.max() as i16);
    let (level, third) = (design.amplitude_quantizer().quantize(1.0).max(1), (max / 3).max(1));
    let mut random = Stream::new(seed, "directed").generator(1);
    let codeword = |zero: i16, one: i16| noisy.sent.iter().map(|&bit| if bit { one } else { zero }).collect::<Vec<_>>();
    let mut with_errors = |mut input: Vec<i16>, count: usize| {
        for _ in 0..count {
            let bit = random.random_range(0..n as u32) as usize;
            input[bit] = if noisy.sent[bit] { input[bit].abs() } else { -input[bit].abs() };
        }
        input
    };
    let plain = Control::default();
    let full_run = |limit| Control { limit, full_run: true };
    let few = 1 + design.code.m() / 64;
    let past_limit =
        if design.max_iter <= 64 { Control { limit: design.max_iter as u16 + 1, full_run: false } } else { SHORT };
    let mut frames = vec![
        ("clean", plain, codeword(level, -level)),
        ("all-zero input", past_limit, vec![0; n]),
        ("full scale, positive", plain, vec![max; n]),
        ("full scale, negative", SHORT, vec![-max; n]),
        ("most negative input code", plain, codeword(max, -max - 1)),
        ("ties", plain, with_errors(codeword(third, -third), few)),
        ("saturating", full_run(4), with_errors(codeword(max, -max), few)),
        ("saturating, with many errors", full_run(3), with_errors(codeword(max, -max), 4 * few)),
        ("noisy, one iteration", Control { limit: 1, full_run: false }, noisy.input.clone()),
        ("noisy, no early stop", full_run(5), noisy.input.clone()),
    ];
    let decode = |input: &[i16]| {
        let mut input = input.to_vec();
        if sent_only {
            design.code.erase_punctured(&mut input);
        }
        Vector::new(design, String::new(), plain, input, false)
    };
    // A limit register that is too narrow reads this as 1, which shows if the frame needs more.
    let mut slow = None;
    for input in (1..=8).map(|errors| with_errors(codeword(third, -third), errors * few)) {
        let decoded = decode(&input)?;
        if decoded.success && decoded.iterations > 1 {
            slow = Some(input);
            break;
        }
    }
    frames.extend(slow.map(|input| ("a limit of 32769", Control { limit: 0x8001, full_run: false }, input)));
    let mut uniform = |low: i16, high: i16| (0..n).map(|_| random.random_range(low..=high)).collect::<Vec<_>>();
    frames.push(("ties around zero", SHORT, uniform(-2, max.min(2))));
    // A small code may decode random values by chance, and all-zero input never does.
    let mut hopeless = vec![0; n];
    for input in (0..20).map(|_| uniform(-max - 1, max)) {
        if !decode(&input)?.success {
            hopeless = input;
            break;
        }
    }
    frames.push(("never converging", plain, hopeless));
    if !design.dialect.is_ours() {
        frames.extend(loud_frames(design, noisy, seed).into_iter().map(|input| ("loud, with errors", plain, input)));
    }
    Ok(frames.into_iter().map(|(label, control, input)| Stimulus::new(label, control, input)).collect())
}

/// Codewords near full scale with more and more errors. Dialects differ where a saturated sum meets a reply of the other
/// sign, which noisy frames at a low scale never bring about.
fn loud_frames(design: &Design, noisy: &Frame, seed: u64) -> Vec<Vec<i16>> {
    let max = design.llr.max() as i16;
    let mut random = Stream::new(seed, "loud").generator(1);
    let mut frames = Vec::new();
    for step in 1..=LOUD_FRAMES {
        // The last frame has about one error for every two checks.
        let wrong_share = (design.code.m() * step) as f64 / (2 * LOUD_FRAMES * design.code.n()) as f64;
        let mut input = Vec::new();
        for &bit in &noisy.sent {
            let magnitude = random.random_range(max / 2..=max);
            let is_wrong = random.random_bool(wrong_share.min(0.5));
            input.push(if bit == is_wrong { magnitude } else { -magnitude });
        }
        frames.push(input);
    }
    frames
}
