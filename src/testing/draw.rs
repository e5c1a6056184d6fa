//! The codes, designs and frames of property tests. Each part is drawn by itself, so a failure shrinks to a small code,
//! plain settings and little noise.

use crate::arith::Rounding;
use crate::channel::{Channel, Frame, GROUP, Source, Values};
use crate::code::{Circulant, Code};
use crate::design::{CheckRule, Design, Escape, LayerOrder, Settings, Stage, Stages};
use crate::files::Ratio;
use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;

const MOST_LAYERS: usize = 5;
const MOST_COLUMNS: usize = 13;
const LARGEST_SIZE: u32 = 16;
const MOST_BITS: usize = MOST_COLUMNS * LARGEST_SIZE as usize;

prop_compose! {
    /// A small code with information bits. It may have empty blocks, two diagonals in a block, and punctured bits, and may
    /// be in a form.
    pub(crate) fn code()(
        size in select(&[1, 1, 2, 3, 5, 8, LARGEST_SIZE][..]),
        blocks in vec(vec((option::weighted(0.7, 0..LARGEST_SIZE), any::<bool>()), MOST_COLUMNS), 1..=MOST_LAYERS),
        more_columns in 2..=MOST_COLUMNS - MOST_LAYERS,
        has_doubles: bool,
        is_punctured in weighted(0.2),
        form in option::weighted(0.25, any::<u64>()),
    ) -> Code {
        let columns = blocks.len() + more_columns;
        let mut layers = Vec::new();
        for row in &blocks {
            let mut layer = Vec::new();
            for (column, &(shift, is_double)) in (0..).zip(&row[..columns]) {
                let Some(shift) = shift else { continue };
                let diagonals = if has_doubles && is_double && size > 1 { 2 } else { 1 };
                layer.extend((0..diagonals).map(|diagonal| Circulant { column, shift: (shift + diagonal) % size }));
            }
            if layer.is_empty() {
                layer.push(Circulant { column: 0, shift: 0 });
            }
            layers.push(layer);
        }
        let punctured = if is_punctured { (0..size).collect() } else { Vec::new() };
        let code = Code::new("drawn", size as usize, columns, layers, punctured).unwrap();
        form.and_then(|seed| crate::design::random::form(seed, &code)).unwrap_or(code)
    }
}

/// The input's width and shift, the message's and the sum's widths, and Z. Half of them suit 8-bit lanes.
fn words() -> impl Strategy<Value = ((u32, u32), u32, u32, f64)> {
    let input = |most: u32| prop_oneof![7 => (3..=most, Just(0)), 3 => (1..=4u32, 0..=5u32)];
    prop_oneof![(input(8), 3..=7u32, 3..=8u32, 0.2..0.52), (input(16), 3..=16u32, 3..=16u32, 0.2..1.0)]
}

prop_compose! {
    /// Any settings of a fixed-point decoder, which may have known bits.
    pub(crate) fn settings(stage: Stage)(
        ((llr_bits, input_shift), msg_bits, sum_bits, z) in words(),
        (fill, z_terms, rounding) in (0.1..0.7f64, 1..=4u32, select(&Rounding::ALL[..])),
        (factor, offset, is_exact) in (0.4..1.05f64, 0..=2u32, weighted(0.15)),
        (max_iter, first_phase) in (1..=12u32, 0..=12u32),
        (is_bsc, is_biased) in (weighted(0.15), weighted(0.4)),
        known in option::weighted(0.2, 1..=4u32),
    ) -> Settings {
        let mut settings = Settings {
            decoder: Some(Stages(vec![stage])),
            channel: is_bsc.then_some(Channel::Bsc),
            llr_bits: Some(llr_bits),
            input_shift: Some(input_shift),
            msg_bits: Some(msg_bits),
            sum_bits: Some(sum_bits),
            scale: Some(Ratio((f64::from(1 << llr_bits) * fill).max(0.5))),
            z: Some(Ratio(z)),
            z_terms: Some(z_terms),
            rounding: Some(rounding),
            max_iter: Some(max_iter),
            factor: stage.uses_factor().then_some(Ratio(factor.min(1.0))),
            exact_factor: stage.uses_factor() && is_exact && msg_bits < 8,
            offset: stage.uses_factor().then_some(Ratio(offset.into())),
            rescue_after: stage.is_rescue().then_some(first_phase % (max_iter + 1)),
            escape: (stage.is_rescue() && is_biased).then_some(Escape::Bias),
            ..Settings::default()
        };
        settings.link.block.shorten = known.map(|count| count.to_string());
        settings
    }
}

/// Those designs of the drawn codes and settings that are valid.
pub(crate) fn design_with(settings: impl Strategy<Value = Settings>) -> impl Strategy<Value = Design> {
    (code(), settings)
        .prop_filter_map("the settings suit the code", |(code, settings)| Design::new(&code, &settings).ok())
}

pub(crate) fn design_of(stage: Stage) -> impl Strategy<Value = Design> {
    design_with(settings(stage))
}

/// The same settings with the phi rule, whose tables are derived or else are any that it accepts.
fn with_phi(settings: impl Strategy<Value = Settings>) -> impl Strategy<Value = Settings> {
    let falling = |most: u8| {
        vec(prop_oneof![1..=most, 1..=9u8], 1..=70).prop_map(|mut list| {
            list.sort_by_key(|&entry| std::cmp::Reverse(entry));
            list
        })
    };
    (settings, 0.5..8.0f64, option::weighted(0.3, (falling(255), falling(254)))).prop_map(|(settings, steps, lists)| {
        let fitting = |mut list: Vec<u8>| {
            list.truncate((1 << (settings.msg_bits.unwrap_or(3) - 1)) - 1);
            list
        };
        let (phi_table, phi_bounds) = lists.map(|(table, bounds)| (fitting(table), fitting(bounds))).unzip();
        let llr_scale = Some(Ratio(steps / f64::from(1 << settings.input_shift.unwrap_or(0))));
        Settings {
            check_rule: Some(CheckRule::Phi),
            llr_scale,
            exact_factor: false,
            phi_table,
            phi_bounds,
            factor: None,
            offset: None,
            ..settings
        }
    })
}

/// A design of any fixed-point decoder and check rule. Some have an input table, and some their layers in another order.
pub(crate) fn design() -> impl Strategy<Value = Design> {
    let settings = prop_oneof![
        2 => settings(Stage::Dmbp),
        1 => settings(Stage::MinSum),
        1 => with_phi(settings(Stage::MinSum)),
        2 => settings(Stage::Rescue),
        2 => with_phi(settings(Stage::Rescue)),
    ];
    let extras = (option::weighted(0.15, vec(1..=40i16, 1..=4)), option::weighted(0.2, any::<u32>()));
    (code(), settings, extras).prop_filter_map("the settings suit the code", |(code, mut settings, (levels, order))| {
        if let Some(levels) = levels {
            settings.scale = Some(Ratio(levels[0].into()));
            settings.input_table = Some(levels.iter().flat_map(|&level| [level, -level]).chain([0]).collect());
            settings.llr_bits = None;
        }
        settings.layer_order = order.map(|keys| {
            let mut layers: Vec<u32> = (0..code.layer_count() as u32).collect();
            layers.sort_by_key(|layer| keys >> (4 * (layer % 7)) & 15);
            LayerOrder::Listed(layers)
        });
        Design::new(&code, &settings).ok()
    })
}

/// Min-sum in any dialect.
pub(crate) fn dialect_design() -> impl Strategy<Value = Design> {
    let one_of = |words: &'static [&'static str]| option::of(select(words).prop_map(str::to_owned));
    let roundings = select(&["up", "added-shifts", "subtracted-shifts", "signed-floor"][..]);
    let words = (
        one_of(&["twos-complement"]),
        option::of(prop_oneof![Just("q-bits=none".to_owned()), (3..=16).prop_map(|bits| format!("q-bits={bits}"))]),
        one_of(&["q-plus-r", "flooding"]),
        one_of(&["clamp-after"]),
        option::of(roundings.prop_map(|name| format!("factor-rounding={name}"))),
        one_of(&["zero-is-0"]),
        one_of(&["test-input"]),
        one_of(&["known-as-input"]),
        one_of(&["stop-on-the-fly"]),
        option::weighted(0.2, Just("sticky-sums".to_owned())),
    );
    design_with((settings(Stage::MinSum), words).prop_map(|(settings, words)| {
        let words: Vec<String> = <[Option<String>; 10]>::from(words).into_iter().flatten().collect();
        Settings { dialect: words.join(",").parse().ok(), ..settings }
    }))
}

/// A frame for any of the drawn codes.
#[derive(Debug, Clone)]
pub(crate) struct Noisy {
    /// Its bits repeat as the information.
    data: u64,
    /// Added to the amplitudes, in 64ths. It repeats too, so it can shrink in length.
    noise: Vec<i8>,
}

pub(crate) fn noisy() -> impl Strategy<Value = Noisy> {
    let noise = prop_oneof![vec(-70..=70i8, 1..=MOST_BITS / 2), vec(-127..=127i8, 1..=MOST_BITS / 2)];
    (any::<u64>(), noise).prop_map(|(data, noise)| Noisy { data, noise })
}

impl Noisy {
    pub fn frame(&self, design: &Design) -> Frame {
        let map = design.bit_map().unwrap();
        let data: Vec<bool> = (0..map.information().len()).map(|bit| self.data >> (bit % 64) & 1 == 1).collect();
        let sent = map.encode(&data);
        let mut input = Vec::new();
        let mut llr = Vec::new();
        for (bit, (&is_one, &noise)) in (0..).zip(sent.iter().zip(self.noise.iter().cycle())) {
            let relative = if map.unsent().contains(&bit) { 0.0 } else { 1.0 + f64::from(noise) / 64.0 };
            let amplitude = if is_one { -relative } else { relative };
            input.push(design.amplitude_quantizer().quantize(amplitude));
            llr.push(2.0 * amplitude);
        }
        Frame { sent, input, llr }
    }
}

/// Drawn frames as a source. Its frame 0 is the first of them.
pub(crate) struct Listed(pub Vec<Frame>);

impl Listed {
    pub fn new(design: &Design, frames: &[Noisy]) -> Self {
        Self(frames.iter().map(|noisy| noisy.frame(design)).collect())
    }

    pub fn numbers(&self) -> std::ops::Range<u64> {
        0..self.0.len() as u64
    }
}

impl Source for Listed {
    fn n(&self) -> usize {
        self.0[0].sent.len()
    }

    fn load(&self, group: u64, mut values: Values<'_>, sent: &mut [u64]) {
        sent.fill(0);
        for (lane, frame) in self.0.iter().skip(group as usize * GROUP).take(GROUP).enumerate() {
            for (bit, &is_one) in frame.sent.iter().enumerate() {
                let sign = if is_one { -1 } else { 1 };
                values.set(bit, lane, sign * frame.input[bit], f32::from(sign) * frame.llr[bit] as f32);
                sent[bit] |= u64::from(is_one) << lane;
            }
        }
    }
}
