//! Seeded random codes and settings, for regressions and property tests.

use super::Settings;
use crate::arith::Rounding;
use crate::channel::Stream;
use crate::code::{Circulant, Code};
use crate::error::Result;
use crate::files::Ratio;
use rand::RngExt;

/// A small code with information bits. It may have empty blocks, several diagonals in a block and punctured bits.
pub(crate) fn code(seed: u64) -> Result<Code> {
    let mut random = Stream::new(seed, "random code").generator(0);
    let size = [1, 1, 2, 3, 5, 8, 16][random.random_range(0..7)];
    let rows = random.random_range(1..=5);
    let columns = rows + random.random_range(2..=8);
    let most_diagonals = random.random_range(1..=2.min(size));
    let mut layers = vec![Vec::new(); rows as usize];
    for layer in &mut layers {
        let always = random.random_range(0..columns);
        for column in 0..columns {
            if column == always || random.random_bool(0.7) {
                let first = random.random_range(0..size);
                let diagonals = random.random_range(1..=most_diagonals);
                layer.extend((0..diagonals).map(|d| Circulant { column, shift: (first + d) % size }));
            }
        }
    }
    let punctured = (0..size * u32::from(random.random_bool(0.2))).collect();
    Code::new(&format!("random-{seed}"), size as usize, columns as usize, layers, punctured)
}

/// A code like `code` in a form that may be folded, lack an edge and be interleaved, if it has one.
pub(crate) fn form(seed: u64, code: &Code) -> Option<Code> {
    let mut random = Stream::new(seed, "random form").generator(0);
    let size = code.circulant_size();
    let divisors: Vec<usize> = (2..=size).filter(|&divisor| size.is_multiple_of(divisor)).collect();
    // Half of them are folded as far as they can be, since only large circulants can be folded at all.
    let choices = if random.random_bool(0.5) { 1 } else { divisors.len().max(1) as u32 };
    let lanes = *divisors.get(random.random_range(0..choices) as usize)?;
    let slot = random.random_bool(0.6).then(|| random.random_range(0..code.slots() as u32) as usize);
    code.hidden(slot, random.random_bool(0.5), lanes)
}

/// Any fixed-point settings, half of them narrow enough for 8-bit lanes.
pub(crate) fn settings(seed: u64) -> Settings {
    let mut random = Stream::new(seed, "random design").generator(0);
    let narrow = random.random_bool(0.5);
    let llr_bits = random.random_range(3..=if narrow { 8 } else { 16 });
    Settings {
        llr_bits: Some(llr_bits),
        msg_bits: Some(random.random_range(3..=if narrow { 7 } else { 16 })),
        sum_bits: Some(random.random_range(3..=if narrow { 8 } else { 16 })),
        scale: Some(Ratio(f64::from(1 << llr_bits) * random.random_range(0.1..0.7))),
        z: Some(Ratio(random.random_range(0.2..if narrow { 0.52 } else { 1.0 }))),
        z_terms: Some(random.random_range(1..=4)),
        rounding: Some(Rounding::ALL[random.random_range(0..Rounding::ALL.len())]),
        max_iter: Some(random.random_range(1..=12)),
        ..Settings::default()
    }
}

/// The same for any of the fixed-point decoders, with any check rule, layer order and inputs that suit `code`.
pub(crate) fn any_settings(seed: u64, code: &Code) -> Settings {
    use super::{CheckRule, Escape, LayerOrder, Stage, Stages};
    use rand::seq::SliceRandom;
    let mut random = Stream::new(seed, "random decoder").generator(0);
    let stage = [Stage::Dmbp, Stage::MinSum, Stage::Rescue, Stage::Rescue][random.random_range(0..4)];
    let mut settings = Settings { decoder: Some(Stages(vec![stage])), ..settings(seed) };
    if stage.uses_factor() {
        settings.factor = Some(Ratio(random.random_range(0.4..1.0)));
        settings.offset = Some(Ratio(random.random_range(0..=2).into()));
    }
    if stage.is_rescue() {
        settings.rescue_after = Some(random.random_range(0..=settings.max_iter.unwrap_or(1)));
    }
    if random.random_bool(0.3) {
        let bits = random.random_range(1 + u32::from(!code.punctured().is_empty())..=4);
        settings.llr_bits = Some(bits);
        settings.input_shift = Some(random.random_range(0..=5));
        settings.scale = Some(Ratio(f64::from(1 << bits) * random.random_range(0.3..0.7)));
    }
    if random.random_bool(0.2) {
        let top = random.random_range(1..=40);
        let mut table = vec![top, -random.random_range(1..=top), 0];
        table.extend((0..random.random_range(0..=9)).map(|_| random.random_range(-top..=top)));
        table.shuffle(&mut random);
        (settings.llr_bits, settings.input_table) = (None, Some(table));
        settings.scale = Some(Ratio(f64::from(top) * random.random_range(0.3..1.0)));
    }
    if stage.uses_factor() && random.random_bool(0.4) {
        let steps = random.random_range(0.5..8.0) / f64::from(1 << settings.input_shift.unwrap_or(0));
        (settings.check_rule, settings.llr_scale) = (Some(CheckRule::Phi), Some(Ratio(steps)));
        (settings.factor, settings.offset) = (None, None);
    }
    if random.random_bool(0.3) {
        let mut layers: Vec<u32> = (0..code.layer_count() as u32).collect();
        layers.shuffle(&mut random);
        settings.layer_order = Some(LayerOrder::Listed(layers));
    }
    settings.escape = (stage.is_rescue() && random.random_bool(0.4)).then_some(Escape::Bias);
    settings
}
