//! Modulation, fading, flash, and the map of what is sent.

use super::*;
use crate::code::Code;
use crate::design::{Design, Settings};
use clap::Parser;

fn design(code: &str, flags: &str) -> Design {
    #[derive(Parser)]
    struct Flags {
        #[command(flatten)]
        settings: Settings,
    }
    let settings = Flags::parse_from(["dmbp"].into_iter().chain(flags.split_whitespace())).settings;
    Design::new(&Code::load(code).unwrap(), &settings).unwrap()
}

fn link_at(design: &Design, measure: Measure, value: f64) -> Link {
    design.link(design.ebn0_at(Noise { measure, value }).unwrap()).unwrap()
}

/// The LLRs of some groups, relative to the bits that were sent.
fn relative_llrs(link: &Link, groups: u64) -> Vec<f32> {
    let (n, source) = (link.code.n(), Transmission::new(link.clone(), 1));
    let (mut sent, mut llrs) = (vec![0; n], vec![0.0; n * GROUP * groups as usize]);
    for (group, llrs) in (0..).zip(llrs.chunks_mut(n * GROUP)) {
        source.load(group, Values::F32(llrs), &mut sent);
    }
    llrs
}

/// Cho and Yoon's bit error rate of Gray-coded square QAM (IEEE Trans. Commun. 50(7), 2002), with `tail(snr)` the
/// probability of an error at that Es/N0 of BPSK.
fn closed_form(bits: usize, esn0: f64, tail: impl Fn(f64) -> f64) -> f64 {
    if bits == 1 {
        return tail(esn0);
    }
    let (side, mut sum) = (1usize << (bits / 2), 0.0);
    for (k, i) in (1..=bits / 2).flat_map(|k| (0..side - (side >> k)).map(move |i| (k, i))) {
        let turns = (i << (k - 1)) as f64 / side as f64;
        let weight = (-1f64).powf(turns.floor()) * (f64::from(1 << (k - 1)) - (turns + 0.5).floor());
        sum += 2.0 / side as f64 * weight * tail((2 * i + 1).pow(2) as f64 * 1.5 * esn0 / (side * side - 1) as f64);
    }
    sum / (bits / 2) as f64
}

#[test]
fn uncoded_error_rates_match_their_closed_forms() {
    let awgn: fn(f64) -> f64 = |snr| libm::erfc(snr.sqrt()) / 2.0;
    let rayleigh: fn(f64) -> f64 = |snr| (1.0 - (snr / (1.0 + snr)).sqrt()) / 2.0;
    for (name, bits, esn0_db) in
        [("bpsk", 1, 2.0), ("qpsk", 2, 5.0), ("qam16", 4, 11.0), ("qam64", 6, 16.0), ("qam256", 8, 21.0)]
    {
        for (channel, tail) in [("awgn", awgn), ("rayleigh", rayleigh)] {
            // Max-log's sign is that of the nearest point.
            let design = design("wifi:648:1/2", &format!("--modulation {name} --channel {channel} --demapper max-log"));
            let link = link_at(&design, Measure::Esn0, esn0_db);
            let (llrs, expected) = (relative_llrs(&link, 24), closed_form(bits, 10f64.powf(esn0_db / 10.0), tail));
            let measured = llrs.iter().filter(|&&llr| llr < 0.0).count() as f64 / llrs.len() as f64;
            println!("{name} on {channel}: {measured:.5} against {expected:.5}");
            assert!((measured - expected).abs() < 4.0 * (expected / llrs.len() as f64).sqrt(), "{name} on {channel}");
            assert!((link.crossover() / expected - 1.0).abs() < 1e-9, "{name} on {channel}");
            assert_eq!(link.operating_point().esn0_db, esn0_db);
        }
    }
}

/// If an LLR is true, a bit with the value L is wrong with the probability 1 / (1 + e^|L|).
#[test]
fn exact_llrs_predict_their_own_errors() {
    let cases = [
        ("wifi:648:1/2", "--modulation qam64", 7.0),
        ("wifi:648:1/2", "--modulation qam256 --channel rayleigh", 10.0),
        ("wifi:648:1/2", "--channel rayleigh", 3.0),
        ("wifi:648:1/2", "--channel flash --reads 7", 2.0),
        #[cfg(feature = "standard-codes")]
        ("nr:2:8", "--rate-match 1200 --modulation qpsk --channel rayleigh", 2.0),
        #[cfg(feature = "standard-codes")]
        ("nr:2:8", "--rate-match 1200 --channel bsc", 3.0),
    ];
    for (code, flags, ebn0_db) in cases {
        let mut llrs = relative_llrs(&design(code, flags).link(ebn0_db).unwrap(), 16);
        llrs.retain(|&llr| llr != 0.0);
        let predicted: f64 = llrs.iter().map(|&llr| 1.0 / (1.0 + f64::from(llr.abs()).exp())).sum();
        let wrong = llrs.iter().filter(|&&llr| llr < 0.0).count() as f64;
        assert!((wrong - predicted).abs() < 4.0 * predicted.sqrt(), "{flags}: {wrong} against {predicted}");
    }
}

#[test]
fn inputs_are_the_quantized_llrs_on_every_instruction_set() {
    for flags in [
        "--modulation qam16",
        "--modulation qam64",
        "--modulation qam256 --demapper max-log",
        "--modulation qam64 --llr-bits 9",
        "--modulation qam16 --channel rayleigh --llr-bits 1",
        "--channel rayleigh --shorten 9",
    ] {
        let design = design("array:7:3", flags);
        let mut source = Transmission::new(design.link(5.0).unwrap(), 3);
        let frames = source.frames(5, u64::MAX);
        for (&input, &llr) in frames.iter().flat_map(|frame| frame.input.iter().zip(&frame.llr)) {
            assert!([-1e-3, 1e-3].map(|slack| design.quantize(llr + slack)).contains(&input), "{flags}");
        }
        source.level = fearless_simd::Level::baseline();
        assert!(source.frames(5, u64::MAX) == frames, "{flags}");
    }
}

#[test]
fn flash_regions_have_their_levels_and_probabilities() {
    let design = design("wifi:648:5/6", "--channel flash --thresholds 0.5 --levels 3,11");
    // Q(2) = 0.02275, so sigma is 1/2, and the thresholds lie 1, 2 and 3 standard deviations below the cell.
    let source = Transmission::new(link_at(&design, Measure::Crossover, 0.022_750_132), 1);
    let frames: Vec<Frame> = (0..8).flat_map(|group| source.frames(group, u64::MAX)).collect();
    let relative: Vec<i16> =
        frames.iter().flat_map(|f| f.input.iter().zip(&f.sent)).map(|(&l, &one)| if one { -l } else { l }).collect();
    for (level, probability) in [(11, 0.84134), (3, 0.13591), (-3, 0.02140), (-11, 0.00135)] {
        let (count, expected) =
            (relative.iter().filter(|&&l| l == level).count() as f64, probability * relative.len() as f64);
        assert!((count - expected).abs() < 4.0 * expected.sqrt(), "{level}: {count} against {expected}");
    }
    assert!(
        frames[0]
            .llr
            .iter()
            .zip(&frames[0].input)
            .all(|(llr, &input)| llr / f64::from(input) == frames[0].llr[0] / f64::from(frames[0].input[0]))
    );
}

#[test]
fn default_thresholds_give_the_most_mutual_information() {
    // From a search by SciPy's Nelder-Mead, at sigma = 1/2.
    for (reads, expected) in [(3, &[0.3653][..]), (7, &[0.1630, 0.3574, 0.6478])] {
        let design = design("array:7:3", &format!("--channel flash --reads {reads}"));
        let read = link_at(&design, Measure::Crossover, 0.022_750_132).operating_point().read.unwrap();
        assert!(read.thresholds.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.0015), "{read:?}");
    }
}

#[test]
fn shortened_bits_are_zero_certain_and_outside_the_rate() {
    let design = design("wifi:648:1/2", "--shorten 100");
    let link = design.link(0.0).unwrap();
    assert!((link.sigma - (548.0f64 / 448.0).sqrt()).abs() < 1e-12);
    for frame in Transmission::new(link, 1).frames(0, 0xff) {
        assert!(design.code().is_codeword(&frame.sent) && frame.sent[..224].contains(&true));
        assert!((224..324).all(|bit| !frame.sent[bit] && frame.input[bit] == 31));
    }
}

#[cfg(feature = "standard-codes")]
#[test]
fn only_the_layers_that_are_sent_are_kept() {
    // Base graph 2 at Z = 8 has 400 bits in its buffer, from block column 2. Layer L has block column 10 + L to itself.
    let first = design("nr:2:8", "--rate-match 120");
    assert_eq!(first.code().fingerprint(), Code::load("nr:2:8:7").unwrap().fingerprint());
    // Version 2 starts at block column 2 + 25, so these 120 bits are those of layers 17 to 31.
    let both = design("nr:2:8", "--rate-match 120 --rv 0,2");
    assert_eq!(both.code().layer_count(), 7 + 15);
    let (whole, data) = (Code::load("nr:2:8").unwrap(), [true, false, false, true, true].repeat(16));
    let (map, expected) = (both.bit_map().unwrap(), whole.encode(&data).unwrap());
    let word = map.encode(&data);
    let sent: Vec<bool> = map.order().iter().map(|bit| word[bit.unwrap() as usize]).collect();
    assert_eq!(sent, [&expected[16..136], &expected[216..336]].concat());
    // A design that is stored and read again is the same.
    let again = crate::design::StoredDesign::new(&both).to_design().unwrap();
    assert_eq!(
        (again.code().fingerprint(), again.bit_map().unwrap().order()),
        (both.code().fingerprint(), map.order())
    );
}

#[cfg(feature = "standard-codes")]
#[test]
fn a_limited_buffer_moves_the_start_and_wraps_early() {
    // k0 = floor(43 * 200 / 400) * 8 = 168, which is bit 184. The buffer ends with bit 215, and fillers are 70 to 79.
    let block = BlockSettings {
        rate_match: Some(vec![90]),
        rv: Some(vec![3]),
        buffer: Some(200),
        fillers: Some(10),
        ..Default::default()
    };
    let map = BitMap::new(&Code::load("nr:2:8").unwrap(), &block).unwrap();
    assert!(map.order().iter().flatten().copied().eq((184..216).chain(16..70).chain(80..84)));
}

#[cfg(feature = "standard-codes")]
#[test]
fn c2_is_sent_with_the_standards_generator() {
    // CCSDS 131.0-B lists the first row of each circulant of the generator. These are the first 31 of the 511 bits for
    // the second block of information and for the last, and every such row ends with 0.
    let map = design("ccsds-c2:8160", "").bit_map().unwrap();
    assert_eq!((map.information().len(), map.order().len(), &map.order()[8158..]), (7136, 8160, &[None, None][..]));
    for block in 1..14 {
        let data: Vec<bool> = (18..7154).map(|bit| bit == 511 * block).collect();
        let word = map.encode(&data);
        assert!(!word[7154 + 510] && !word[8175], "{block}");
        let start =
            |first: usize| word[first..first + 31].iter().fold(0u32, |number, &bit| number << 1 | u32::from(bit));
        match block {
            1 => assert_eq!([start(7154), start(7665)], [0x62b2_1cf0, 0x64b7_1f48]),
            13 => assert_eq!([start(7154), start(7665)], [0x7273_e834, 0x087e_a120]),
            _ => {}
        }
    }
}

#[test]
fn known_bits_stay_known_inside_the_core() {
    let turned = |decoder: &str| {
        let design = design("wifi:648:5/6", &format!("--shorten 270 --scale 20 --max-iter 10 --decoder {decoder}"));
        let (mut core, mut turned) = (crate::decode::Core::of_values(&design).unwrap(), 0);
        for frame in Transmission::new(design.link(1.0).unwrap(), 1).frames(0, u64::MAX) {
            core.decode_quantized(&frame.input).unwrap();
            turned += core.sums()[270..540].iter().filter(|&&sum| sum <= 0).count();
        }
        turned
    };
    assert_eq!(["dmbp", "min-sum", "rescue"].map(turned), [0; 3]);
    assert!(turned("min-sum --llr-bits 4 --msg-bits 7 --dialect known-as-input") > 0);
}
