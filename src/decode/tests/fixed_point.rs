use super::{check_kernels, check_symmetry, run, transmission};
use crate::arith::Rounding;
use crate::channel::Source;
use crate::code::Code;
use crate::compute::Isa;
use crate::decode::{Core, Datapath, Decoder, Limits, Phase, Reference, Saturations};
use crate::design::{Design, Settings, Stage};
use crate::files::Ratio;
use crate::testing::{draw, seeded};
use fixed::types::I32F32;
use proptest::collection::vec;
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_kernel_equals_the_core(design in draw::design(), frames in vec(draw::noisy(), 1..100)) {
        check_kernels(&design, &frames)?;
    }

    #[test]
    fn kernels_that_skip_the_codewords_find_the_cores_wrong_bits(design in draw::design(), ebn0_db in -2.0..6.0, seed: u64) {
        prop_assume!(design.code.k() > 0);
        let source = transmission(&design, ebn0_db, seed);
        let without_sums = |isa| {
            let (mut records, clips) = run(&design, isa, &source, 60..130);
            records.iter_mut().for_each(|record| record.4.clear());
            (records, clips)
        };
        prop_assert_eq!(without_sums(Isa::Auto), without_sums(Isa::Scalar));
    }

    #[test]
    fn the_message_is_the_formula_rounded_once(design in draw::design_of(Stage::Dmbp), s: i16, q: i16, r: i16) {
        let design = Design { rounding: Rounding::HalfAway, ..design };
        let [z, exact_s, exact_q, exact_r] = [design.z.value(), s.into(), q.into(), r.into()].map(I32F32::from_num);
        let expected = (z * exact_s - (exact_r - exact_q) / 2).round();
        prop_assert_eq!(Datapath::of(&design).unwrap().message(Phase::First, s, q, r), expected.to_num::<i32>());
    }

    #[test]
    fn adding_a_codeword_only_flips_signs(design in draw::design(), noisy in draw::noisy()) {
        check_symmetry(&design, &noisy)?;
    }

    #[test]
    fn success_means_a_codeword(design in draw::design(), noisy in draw::noisy()) {
        let mut core = Core::of_values(&design).unwrap();
        let outcome = core.decode_quantized(&noisy.frame(&design).input).unwrap();
        let undecided = design.code.graph().edge_bits().iter().any(|&bit| core.sums()[bit as usize] == 0);
        prop_assert_eq!(outcome.success, design.code.is_codeword(core.bits()) && !undecided);
    }

    #[test]
    fn wide_words_follow_the_layered_reference(
        noisy in draw::noisy(),
        z in 0.3..0.5,
        rows in 2u32..=4,
        decoder in 0usize..3,
    ) {
        let code = Code::load(&format!("array:7:{rows}")).unwrap();
        let wide = Design::builder(&code).decoder(["dmbp", "min-sum", "rescue"][decoder]);
        let wide = wide.llr_bits(16).msg_bits(16).sum_bits(16).z(z).max_iter(2).build().unwrap();
        let design = Design { scale: 500.0, rescue_after: 1, ..wide };
        let (mut core, mut reference) = (Core::of_values(&design).unwrap(), Reference::of_core(&design).unwrap());
        let input = noisy.frame(&design).input;
        let llr: Vec<f64> = input.iter().map(|&l| l.into()).collect();
        let iterations = reference.decode(&llr, 0).unwrap().iterations;
        core.decode_within(&input, Limits { max_iter: iterations, early_stop: false }).unwrap();
        prop_assert_eq!(core.saturations(), Saturations::default());
        // DMBP halves an old rounding error in each iteration, and min-sum passes it on whole.
        let tolerance = if decoder == 0 { 8.0 } else { 24.0 };
        for (&fixed, float) in core.sums().iter().zip(reference.sums()) {
            prop_assert!((f64::from(fixed) - float).abs() < tolerance, "{} against {}", fixed, float);
        }
    }
}

#[test]
fn the_symmetry_test_fails_on_lopsided_rounding() {
    let code = Code::load("array:7:3").unwrap();
    let design = Design::builder(&code).rounding(Rounding::Floor).max_iter(1).build().unwrap();
    let (mut core, frame) = (Core::of_values(&design).unwrap(), transmission(&design, 2.0, 1).frame(0));
    let mut magnitudes = |input: Vec<i16>| {
        core.decode_quantized(&input).unwrap();
        core.sums().iter().map(|s| s.abs()).collect::<Vec<_>>()
    };
    let flipped = frame.input.iter().zip(&frame.sent).map(|(&l, &one)| if one { -l } else { l }).collect();
    assert_ne!(magnitudes(frame.input.clone()), magnitudes(flipped));
}

#[test]
fn counts_saturation_at_each_place() {
    // Four bits of degree 2. Inputs 15 (one from 16) load as sums of 7 and messages of 3; then Z s + q / 2 = 5 and
    // s + r = 10 saturate at all eight edges.
    let settings = Settings {
        llr_bits: Some(5),
        msg_bits: Some(3),
        sum_bits: Some(4),
        z: Some(Ratio(0.5)),
        ..Settings::default()
    };
    let mut core = Core::of_values(&Design::new(&Code::load("array:2:2").unwrap(), &settings).unwrap()).unwrap();
    assert!(core.decode_quantized(&[15, 15, 15, 16]).unwrap().success);
    assert_eq!(core.saturations(), Saturations { input: 1, load: 12, message: 8, sum: 8 });
}

#[test]
fn a_failure_in_the_last_check_of_a_full_word_is_seen() {
    // 64 checks of degree 2, all at full scale, so that a disagreeing pair never settles.
    use crate::code::Circulant;
    let layer = vec![Circulant { column: 0, shift: 0 }, Circulant { column: 1, shift: 0 }];
    let code = Code::new("pairs", 64, 2, vec![layer], Vec::new()).unwrap();
    let mut core = Core::of_values(&Design::builder(&code).max_iter(1).build().unwrap()).unwrap();
    let mut input = vec![9; 128];
    assert!(core.decode_quantized(&input).unwrap().success);
    input[127] = -9;
    assert!(!core.decode_quantized(&input).unwrap().success);
}

#[test]
fn a_core_is_refused_for_any_other_decoder() {
    let design = |name| Design::builder(&Code::load("array:5:3").unwrap()).decoder(name).build().unwrap();
    assert!(["sum-product", "min-sum+dc"].iter().all(|name| Core::of_values(&design(name)).is_err()));
}
