use super::bins::Bins;
use super::gaussian::Uniforms;
use super::*;
use crate::arith::{Quantizer, Width};
use crate::code::Code;
use crate::design::Design;
use crate::testing::{draw, seeded};
use proptest::prelude::*;

fn array_link(channel: Channel, ebn0_db: f64) -> Link {
    Design::builder(&Code::load("array:47:4").unwrap()).channel(channel).build().unwrap().link(ebn0_db).unwrap()
}

#[test]
fn noise_follows_the_true_rate() {
    // Q(sqrt(2 * 2024/2209 * 10^0.7)) = Q(3.0306), from a table of the normal distribution.
    assert!((array_link(Channel::Bsc, 7.0).crossover() / 1.2205e-3 - 1.0).abs() < 1e-3);
    assert!((array_link(Channel::Awgn, 0.0).unit_llr() - 4.0 * 2024.0 / 2209.0).abs() < 1e-5);
}

#[test]
fn bins_reach_into_the_far_tails() {
    // With sigma = 1/8 an input of 0 or less lies 7.5 standard deviations out, where the tail is 3.1909e-14.
    let bins = Bins::new(0.125, Quantizer::symmetric(8.0, Width::new("", 6).unwrap()));
    let edge = 3.1909e-14 * 2f64.powi(64);
    assert_eq!([bins.input((edge * 0.999) as u64), bins.input((edge * 1.001) as u64)], [0, 1]);
    assert_eq!([bins.input(!((edge * 0.999) as u64)), bins.input(!((edge * 1.001) as u64))], [16, 15]);
}

#[test]
fn awgn_inputs_have_the_bins_probabilities() {
    let link = array_link(Channel::Awgn, 2.0);
    let (source, max) = (Transmission::new(link.clone(), 1), link.quantizer.width.max());
    let (mut values, mut sent, mut seen) = (vec![0; 2209 * GROUP], vec![0; 2209], vec![0.0; 2 * max as usize + 1]);
    for group in 0..100 {
        source.load(group, Values::I8(&mut values), &mut sent);
        values.iter().for_each(|&v| seen[(i32::from(v) + max) as usize] += 1.0);
    }
    let above = |level: i32| match level {
        _ if level < -max => 1.0,
        _ if level >= max => 0.0,
        _ => normal_tail(((f64::from(level) + 0.5) / link.quantizer.scale - 1.0) / link.sigma),
    };
    let expected = (-max..=max).map(|level| (above(level - 1) - above(level)) * 100.0 * values.len() as f64);
    let chi_squared: f64 = seen.iter().zip(expected).map(|(seen, expected)| (seen - expected).powi(2) / expected).sum();
    // The 0.1% and 99.9% points for 62 degrees of freedom.
    assert!((33.2..102.2).contains(&chi_squared), "{chi_squared}");
}

#[test]
fn the_bsc_flips_every_position_at_its_rate_in_random_codewords() {
    let link = array_link(Channel::Bsc, 3.0);
    let frames: Vec<Frame> =
        (0..20).flat_map(|group| Transmission::new(link.clone(), 1).frames(group, u64::MAX)).collect();
    let flips = |bit: usize| frames.iter().filter(|f| (f.input[bit] < 0) != f.sent[bit]).count() as f64;
    let expected = link.crossover() * frames.len() as f64;
    assert!((0..2209).all(|bit| (flips(bit) - expected).abs() < 5.0 * expected.sqrt()));
    assert!(((0..2209).map(flips).sum::<f64>() - 2209.0 * expected).abs() < 4.0 * (2209.0 * expected).sqrt());
    for frame in &frames {
        assert!(link.code.is_codeword(&frame.sent) && (980..1230).contains(&frame.sent.iter().filter(|&&b| b).count()));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_form_of_a_frame_is_the_same_noise(
        design in draw::design(),
        seed: u64,
        group in 0u64..1 << 40,
        ebn0 in -3.0..12.0,
    ) {
        prop_assume!(design.channel == Channel::Awgn && design.known.is_empty());
        let link = design.link(ebn0).unwrap();
        let (n, source) = (link.code.n(), Transmission::new(link.clone(), seed));
        let (mut sent, mut real) = (vec![0; n], vec![0.0; n * GROUP]);
        let (mut narrow, mut wide) = (vec![0; n * GROUP], vec![0; n * GROUP]);
        source.load(group, Values::I8(&mut narrow), &mut sent);
        source.load(group, Values::I16(&mut wide), &mut sent);
        source.load(group, Values::F32(&mut real), &mut sent);
        for at in 0..n * GROUP {
            let noise = Uniforms::new(seed).normal(group * n as u64 + (at / GROUP) as u64, at % GROUP);
            let is_punctured = link.code.punctured().contains(&((at / GROUP) as u32));
            let y = if is_punctured { 0.0 } else { 1.0 + link.sigma * noise };
            prop_assert_eq!(wide[at], link.quantizer.quantize(y));
            prop_assert!(link.quantizer.width.bits() > 8 || i16::from(narrow[at]) == wide[at]);
            prop_assert!((f64::from(real[at] / link.unit_llr()) - y).abs() < 2e-5);
        }
    }
}

#[test]
fn the_register_search_settles_numbers_next_to_a_threshold() {
    let source = Transmission::new(array_link(Channel::Awgn, 5.0), 2);
    let (mut sent, mut narrow, mut wide) = (vec![0; 2209], vec![0; 2209 * GROUP], vec![0; 2209 * GROUP]);
    for group in 0..20 {
        source.load(group, Values::I8(&mut narrow), &mut sent);
        source.load(group, Values::I16(&mut wide), &mut sent);
        assert!(narrow.iter().zip(&wide).all(|(&a, &b)| i16::from(a) == b));
    }
}
