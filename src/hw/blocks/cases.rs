//! The cases of each block's bench, with a few words on what they cover.

use crate::channel::Stream;
use crate::decode::{Check, Datapath, Phase, Rule};
use crate::hw::rtl::address_bits;
use rand::RngExt;

/// Inputs are enumerated if there are at most this many, and otherwise this many are drawn.
const MOST_CASES: i64 = 1 << 17;

/// Values with their widths, the first lowest.
pub(super) type Fields = Vec<(i32, u32)>;

/// One cycle's inputs, the outputs that they lead to, and whether those are checked.
pub(super) struct Line(pub Fields, pub Fields, pub bool);

type Cases = (Vec<Line>, String);

fn sign_magnitude(value: i16, bits: u32) -> Fields {
    vec![(value.abs().into(), bits - 1), ((value < 0).into(), 1)]
}

/// A value within `max` of 0, of any order of magnitude, and often at a limit.
fn draw(random: &mut impl RngExt, max: i32) -> i32 {
    let magnitude = random.random_range(0..=max + max / 8).min(max);
    let shift = random.random_range(0..=max.ilog2());
    let value = if random.random_bool(0.5) { magnitude >> shift } else { magnitude };
    if random.random() { -value } else { value }
}

/// Pairs of values within their limits, and the word for whether that is all of them.
fn pairs(first: i32, second: i32, draws: Stream) -> (Vec<(i32, i32)>, &'static str) {
    if i64::from(2 * first + 1) * i64::from(2 * second + 1) <= MOST_CASES {
        return ((-first..=first).flat_map(|a| (-second..=second).map(move |b| (a, b))).collect(), "every");
    }
    let mut random = draws.generator(0);
    ((0..MOST_CASES).map(|_| (draw(&mut random, first), draw(&mut random, second))).collect(), "random")
}

/// The phases that the decoder has, and how to say so.
fn phases(path: &Datapath) -> (&'static [Phase], &'static str) {
    match path.rule {
        Rule::Rescue { .. } => (&[Phase::First, Phase::Second], ", in both phases"),
        _ => (&[Phase::First], ""),
    }
}

fn phase_bit(phase: Phase) -> (i32, u32) {
    ((phase == Phase::Second).into(), 1)
}

pub(super) fn dmbp_messages(path: &Datapath, draws: Stream) -> Cases {
    let Datapath { msg, sum, .. } = *path;
    let line = |(s, d): (i32, i32)| {
        let q = msg.saturate(path.message(Phase::First, s as i16, (d / 2) as i16, (d / 2 - d) as i16));
        Line(vec![(s, sum.bits()), (d, msg.bits() + 1)], sign_magnitude(q, msg.bits()), true)
    };
    let (pairs, which) = pairs(sum.max(), 2 * msg.max(), draws);
    (pairs.into_iter().map(line).collect(), format!("{which} s and d"))
}

pub(super) fn min_sum_messages(path: &Datapath, draws: Stream) -> Cases {
    let Datapath { msg, sum, .. } = *path;
    let (pairs, which) = pairs(sum.max(), msg.max(), draws);
    let (phases, both) = phases(path);
    let mut lines = Vec::new();
    for (s, r) in pairs {
        for &phase in phases {
            let q = msg.saturate(path.message(phase, s as i16, 0, r as i16));
            let inputs = vec![(s, sum.bits()), (-r, msg.bits()), phase_bit(phase)];
            lines.push(Line(inputs, sign_magnitude(q, msg.bits()), true));
        }
    }
    (lines, format!("{which} s and r{both}"))
}

pub(super) fn scalings(path: &Datapath) -> Cases {
    let (phases, both) = phases(path);
    let bits = path.msg.bits() - 1;
    let mut lines = Vec::new();
    for minimum in 0..=path.msg.max() {
        for &phase in phases {
            let magnitude = path.corrected(phase, minimum as i16);
            lines.push(Line(vec![(minimum, bits), phase_bit(phase)], vec![(magnitude.into(), bits)], true));
        }
    }
    (lines, format!("every magnitude{both}"))
}

/// The messages of many checks, and the degree up to which those are all checks.
fn messages(path: &Datapath, degree: usize, random: &mut impl RngExt) -> (Vec<Vec<i32>>, u32) {
    let max = path.msg.max();
    let values = i64::from(2 * max + 1);
    let exhaustive = (1..=3).take_while(|&degree| values.pow(degree) <= MOST_CASES / 4).last().unwrap_or(0);
    let every = |degree: u32| {
        (0..values.pow(degree))
            .map(move |case| (0..degree).map(|i| (case / values.pow(i) % values) as i32 - max).collect())
    };
    let mut checks: Vec<Vec<i32>> = (1..=exhaustive).flat_map(every).collect();
    let most = degree as u32;
    for _ in 0..2000 {
        let count = random.random_range(1..=most);
        checks.push((0..count).map(|_| draw(random, max)).collect());
    }
    (checks, exhaustive)
}

/// A check with the phi rule gives its outputs for one cycle. Its phase is listed with its last message.
pub(super) fn phi_checks(path: &Datapath, degree: usize, draws: Stream) -> Cases {
    let (bits, position_bits, mut random) = (path.msg.bits(), address_bits(degree), draws.generator(0));
    let (mut checks, exhaustive) = messages(path, degree, &mut random);
    // The fewest terms that make each sum, behind a weakest message that is alone or tied.
    for mut terms in path.phi.iter().flat_map(|phi| phi.ways_to_sums(degree.saturating_sub(1))).flatten() {
        let weakest = terms.iter().copied().min().unwrap_or(path.msg.max() as i16);
        terms.push(weakest);
        checks.push(terms.iter().map(|&m| m.into()).collect());
        terms.pop();
        checks.push(terms.iter().chain([&(weakest - 1).max(0)]).map(|&m| -i32::from(m)).collect());
    }
    let (phases, both) = phases(path);
    let mut lines = Vec::new();
    for (messages, &phase) in checks.iter().flat_map(|messages| phases.iter().map(move |phase| (messages, phase))) {
        let (mut check, mut index) = (Check::empty(path.msg), 0);
        for (i, &q) in messages.iter().enumerate() {
            if q.abs() < i32::from(check.min1) {
                index = i;
            }
            path.absorb(&mut check, q as i16);
            let magnitude = |is_weakest| (path.magnitude(phase, check, is_weakest).into(), bits - 1);
            let outputs =
                vec![magnitude(false), magnitude(true), (check.parity.into(), 1), (index as i32, position_bits)];
            let inputs = |q: i32, is_first: bool, is_valid: bool| {
                let flags = [phase_bit(phase), (is_first.into(), 1), (is_valid.into(), 1), (i as i32, position_bits)];
                [sign_magnitude(q as i16, bits), flags.to_vec()].concat()
            };
            // An idle cycle, whose other inputs must be ignored.
            if random.random_bool(0.1) {
                lines.push(Line(
                    inputs(draw(&mut random, path.msg.max()), random.random(), false),
                    outputs.clone(),
                    false,
                ));
            }
            lines.push(Line(inputs(q, i == 0, true), outputs, i + 1 == messages.len()));
        }
    }
    let all = format!("every check of up to {exhaustive} messages, every sum of terms");
    (lines, format!("{all}, and random checks of up to {degree}{both}"))
}

/// With `position_bits`, each message has a position, and the check gives that of its first smallest.
pub(super) fn checks(path: &Datapath, degree: usize, position_bits: Option<u32>, draws: Stream) -> Cases {
    let (bits, max, mut random) = (path.msg.bits(), path.msg.max(), draws.generator(0));
    let (checks, exhaustive) = messages(path, degree, &mut random);
    let mut lines = Vec::new();
    let mut held = None::<(Check, usize)>;
    let mut push = |q: i32, flags: [bool; 3], position: usize, held: Option<(Check, usize)>| {
        let mut inputs = sign_magnitude(q as i16, bits);
        inputs.extend(flags.map(|flag| (flag.into(), 1)));

        let (Check { min1, min2, parity, .. }, index) = held.unwrap_or_default();
        let mut outputs = vec![(min1.into(), bits - 1), (min2.into(), bits - 1), (parity.into(), 1)];
        if let Some(bits) = position_bits {
            inputs.push((position as i32, bits));
            outputs.push((index as i32, bits));
        }
        lines.push(Line(inputs, outputs, held.is_some()));
    };
    for messages in checks {
        let mut check = Check::empty(path.msg);
        let mut index = 0;
        for (i, &q) in messages.iter().enumerate() {
            // An idle cycle, whose other inputs must be ignored.
            if random.random_bool(0.1) {
                push(draw(&mut random, max), [random.random(), random.random(), false], i + 1, held);
            }
            if q.abs() < i32::from(check.min1) {
                index = i;
            }
            check.absorb(q as i16);
            let last = i + 1 == messages.len();
            if last {
                held = Some((check, index));
            }
            push(q, [last, i == 0, true], i, held);
        }
    }
    (lines, format!("every check of up to {exhaustive} messages, and random ones of up to {degree}"))
}

pub(super) fn rotations(path: &Datapath, lanes: usize, draws: Stream) -> Cases {
    let bits = path.sum.bits();
    let shift_bits = address_bits(lanes);
    let mut random = draws.generator(0);
    let mut lines = Vec::new();
    for shift in 0..lanes {
        // The digits of each lane's own number prove where it goes. Random words exercise every wire.
        let numbered = (0..shift_bits.div_ceil(bits))
            .map(|digit| (0..lanes).map(|lane| ((lane >> (digit * bits)) as i32, bits)).collect());
        let drawn: Vec<Fields> = (0..4).map(|_| (0..lanes).map(|_| (random.random(), bits)).collect()).collect();
        for word in numbered.chain(drawn) {
            let mut rotated: Fields = word.clone();
            rotated.rotate_left(shift);
            lines.push(Line([word, vec![(shift as i32, shift_bits)]].concat(), rotated, true));
        }
    }
    (lines, "every shift".to_owned())
}
