//! Seeded random designs and cores, for regressions and property tests.

use super::hardware::Hardware;
use super::wrapper::stream_bits;
use super::{Circuit, Schedule};
use crate::channel::Stream;
use crate::code::{Circulant, Code};
use crate::design::{Design, DesignFamily, HardwareOptions, LayerOrder, Sequencer, Settings, random};
use crate::error::Result;
use crate::files::keys;
use rand::RngExt;

/// The first seed of a stream whose code the hardware can take.
fn code_seed(seeds: Stream) -> u64 {
    let mut seeds = (0..).map(|attempt| seeds.at(attempt) % 1_000_000_000);
    seeds.find(|&seed| random::code(seed).and_then(|code| Schedule::check(&code)).is_ok()).unwrap_or(0)
}

/// A DMBP design.
pub(super) fn random_design(seeds: Stream) -> Result<Design> {
    let seed = code_seed(seeds);
    Design::new(&random::code(seed)?, &random::settings(seed))
}

/// A core of any decoder, for one code or several, with any options that its codes allow.
pub(super) fn random_core(seeds: Stream) -> Result<Hardware> {
    let mut random = seeds.branch(0).generator(0);
    let has_choice = random.random_bool(0.35);
    let mut codes = Vec::new();
    for number in 1..=if has_choice { random.random_range(1..=3) } else { 1 } {
        let code = random::code(code_seed(seeds.branch(number)))?;
        let is_plain = random.random_bool(0.4) && (!has_choice || has_no_private_column(&code));
        codes.push(if is_plain { code } else { like_5g(&code, &mut random)? });
        while has_choice && random.random_bool(0.7) {
            let Ok(halved) = halved(&codes[codes.len() - 1]) else { break };
            codes.push(halved);
        }
    }
    // One core in four has its first code in a form, if it has one that the hardware takes.
    if seeds.at(2).is_multiple_of(4) {
        let form = |code: &Code| random::form(seeds.at(3), code).filter(|form| Schedule::check(form).is_ok());
        codes[0] = form(&codes[0]).unwrap_or(codes[0].clone());
    }
    // A punctured code does not go with every input width.
    let fussiest = codes.iter().max_by_key(|code| code.punctured().len()).unwrap_or(&codes[0]);
    let settings = random::any_settings(seeds.at(0) % 1_000_000_000, fussiest);
    let family = if has_choice {
        // Only the layers that every frame has may move.
        let fast = Settings { layer_order: Some(LayerOrder::Fast), ..settings.clone() };
        let natural = Settings { layer_order: None, ..settings.clone() };
        let family = DesignFamily::new(&codes, &settings).or_else(|_| DesignFamily::new(&codes, &fast))?;
        if codes[0].is_form() { DesignFamily::new(&codes, &natural)? } else { family }
    } else {
        // One in three has known bits, if its code allows.
        let (draw, mut shortened) = (seeds.at(1), settings.clone());
        shortened.link.block.shorten =
            draw.is_multiple_of(3).then(|| (1 + draw / 3 % codes[0].k() as u64 / 2).to_string());
        DesignFamily::single(Design::new(&codes[0], &shortened).or_else(|_| Design::new(&codes[0], &settings))?)
    };

    let size = family.most(Code::circulant_size);
    let divisors: Vec<usize> = (1..=size).filter(|&lanes| size.is_multiple_of(lanes)).collect();
    let none = HardwareOptions::default;
    let wishes = [
        (0.5, HardwareOptions { in_flight: Some(2), ..none() }),
        (0.3, HardwareOptions { sequencer: Some(Sequencer::Queued), ..none() }),
        (0.6, HardwareOptions { lanes: Some(divisors[random.random_range(0..divisors.len().max(2) - 1)]), ..none() }),
        (0.4, HardwareOptions { beat: Some(random.random_range(1..=size)), ..none() }),
        (0.6, HardwareOptions { sent_only: true, ..none() }),
        (0.5, HardwareOptions { information_only: true, ..none() }),
        (0.3, HardwareOptions { block_ram_words: Some(0), block_ram_bits: Some(0), ..none() }),
        (0.2, HardwareOptions { prefix: Some("Other_2".to_owned()), ..none() }),
        (0.1, HardwareOptions { tabled_turns: true, ..none() }),
    ];
    let mut hardware = Hardware::new(&family, &none())?;
    for (chance, wish) in wishes {
        if random.random_bool(chance) {
            hardware = Hardware::new(&family, &keys::over(&wish, &hardware.options)?).unwrap_or(hardware);
        }
    }
    Ok(hardware)
}

/// The same, or the encoder of its codes, with a wrapper if that is `given`. One decoder in four takes fillers if it can.
pub(super) fn random_circuit(seeds: Stream, given: &HardwareOptions) -> Result<Circuit> {
    let (hardware, mut random) = (random_core(seeds)?, seeds.branch(100).generator(0));
    let (family, none, mut stored) = (&hardware.family, HardwareOptions::default, hardware.options.clone());
    let mut first = HardwareOptions { encoder: given.encoder, ..none() };
    let mut wishes = vec![(0.25, HardwareOptions { frame_fillers: true, ..none() })];
    if given.encoder {
        wishes.push((0.6, HardwareOptions { lanes: stored.lanes, ..none() }));
        wishes.push((0.7, HardwareOptions { beat: Some(random.random_range(1..=12u32) as usize), ..none() }));
    }
    if given.is_wrapped() {
        first.wrapper = given.wrapper;
        first.stream_bits = given.stream_bits.or(Some(8 << random.random_range(0..5u32)));
        wishes.push((1.0, HardwareOptions { beat: stored.beat.take(), ..none() }));
    }
    // Some lists have no encoder, some codes no information, and some inputs are too wide for a byte.
    let mut circuit = match Circuit::over(family, &first, &stored) {
        Err(_) if stream_bits(&first, 0).is_ok() => return random_circuit(seeds.branch(101), given),
        circuit => circuit?,
    };
    for (_, wish) in wishes.into_iter().filter(|wish| random.random_bool(wish.0)) {
        circuit = Circuit::over(family, &wish, circuit.options()).unwrap_or(circuit);
    }
    Ok(circuit)
}

/// Whether no frame can leave out a layer of the code.
fn has_no_private_column(code: &Code) -> bool {
    let is_last = |circulant: &Circulant| circulant.column as usize + 1 == code.block_columns();
    code.layers().take(code.layer_count() - 1).flatten().any(is_last)
}

/// The code with one diagonal in a block, and a new last column for each layer, which a frame may leave out with it. Its
/// first column may be punctured.
fn like_5g(code: &Code, random: &mut impl RngExt) -> Result<Code> {
    let (size, columns) = (code.circulant_size(), code.block_columns());
    // The first layer holds every old column, so that no choice of layers leaves one without a check.
    let mut layers: Vec<Vec<Circulant>> = code.layers().map(<[_]>::to_vec).collect();
    layers[0].extend((0..columns as u32).map(|column| Circulant { column, shift: column % size as u32 }));
    for (number, layer) in layers.iter_mut().enumerate() {
        layer.sort_by_key(|circulant| circulant.column);
        layer.dedup_by_key(|circulant| circulant.column);
        layer.push(Circulant { column: (columns + number) as u32, shift: 0 });
    }
    let punctured = if random.random_bool(0.5) { (0..size as u32).collect() } else { Vec::new() };
    Code::new(code.name(), size, columns + layers.len(), layers, punctured)
}

/// The code with circulants of half the size, and its shifts modulo that.
fn halved(code: &Code) -> Result<Code> {
    let size = code.circulant_size() as u32 / 2;
    crate::error::ensure!(code.circulant_size().is_multiple_of(2), "the size is odd");
    let reduced = |layer: &[Circulant]| layer.iter().map(|&c| Circulant { shift: c.shift % size, ..c }).collect();
    let punctured = (0..code.punctured().len() as u32 / 2).collect();
    Code::new(code.name(), size as usize, code.block_columns(), code.layers().map(reduced).collect(), punctured)
}
