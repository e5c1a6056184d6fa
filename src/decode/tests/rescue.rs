use super::{run, transmission};
use crate::channel::Source;
use crate::code::Code;
use crate::compute::Isa;
use crate::decode::{Check, Core, Datapath, Phase};
use crate::design::{Design, Escape, Memory, Settings, Stage, Stages, UpdateOrder};
use crate::testing::{draw, seeded};
use fixed::types::I32F32;
use proptest::prelude::*;

fn with_decoder(code: &Code, stage: Stage, settings: &Settings) -> Design {
    Design::new(code, &Settings { decoder: Some(Stages(vec![stage])), ..settings.clone() }).unwrap()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn rescue_is_min_sum_wherever_that_finishes_in_time(rescue in draw::design_of(Stage::Rescue), noisy in draw::noisy()) {
        let min_sum = Design { stages: Stages(vec![Stage::MinSum]), ..rescue.clone() };
        prop_assert!(Memory::of(&rescue).total() <= Memory::of(&min_sum).total());

        let (mut first, mut second) = (Core::of_values(&min_sum).unwrap(), Core::of_values(&rescue).unwrap());
        let input = noisy.frame(&rescue).input;
        let (expected, outcome) = (first.decode_quantized(&input).unwrap(), second.decode_quantized(&input).unwrap());
        if expected.iterations <= rescue.rescue_after {
            prop_assert_eq!((outcome, second.sums()), (expected, first.sums()));
        } else {
            prop_assert!(outcome.iterations > rescue.rescue_after);
        }
    }

    #[test]
    fn the_second_phase_scales_the_sum_and_not_the_reply(z in 0.1..1.0, s in -32767i16..=32767, r in -999i16..999) {
        let design = Design::builder(&Code::load("array:5:3").unwrap()).decoder("rescue").z(z).build().unwrap();
        let path = Datapath::of(&design).unwrap();
        let scaled = (I32F32::from_num(2.0 * design.z.value()) * I32F32::from_num(s)).round();
        prop_assert_eq!(path.message(Phase::Second, s, 0, r), scaled.to_num::<i32>() - i32::from(r));
        prop_assert_eq!(path.corrected(Phase::Second, r.abs()), r.abs());
    }
}

#[test]
fn with_bias_a_check_that_holds_halves_its_replies_in_the_second_phase() {
    let design = Design::builder(&Code::load("array:5:3").unwrap()).factor(1.0).set("escape", "bias").build().unwrap();
    let path = Datapath::of(&design).unwrap();
    let replies = |phase: Phase, messages: [i16; 3]| {
        let mut check = Check::empty(path.msg);
        messages.iter().for_each(|&q| check.absorb(q));
        messages.map(|q| path.reply(phase, check, q))
    };
    assert_eq!(replies(Phase::First, [7, -5, -4]), [4, -4, -5]);
    assert_eq!(replies(Phase::Second, [7, -5, -4]), [2, -2, -2]);
    assert_eq!(replies(Phase::Second, [7, 5, -4]), [-4, -4, 5]);
    // Beside a zero, the sign of the others must not decide the magnitude.
    assert_eq!(replies(Phase::Second, [7, 5, 0]), [0, 0, 5]);
    assert_eq!(replies(Phase::Second, [7, -5, 0]), [0, 0, -5]);
}

#[test]
fn the_floating_point_kernel_follows_the_reference_through_the_switch() {
    let code = Code::load("array:11:3").unwrap();
    for (schedule, escape, other) in [
        (UpdateOrder::Layered, Escape::Scale, Escape::Bias),
        (UpdateOrder::Layered, Escape::Bias, Escape::Scale),
        (UpdateOrder::Flooding, Escape::Scale, Escape::Bias),
        (UpdateOrder::Flooding, Escape::Bias, Escape::Scale),
    ] {
        let settings =
            Settings { schedule: Some(schedule), escape: Some(escape), max_iter: Some(6), ..Settings::default() };
        let design = with_decoder(&code, Stage::RescueFloat, &Settings { rescue_after: Some(2), ..settings });
        let source = transmission(&design, 3.0, 1);
        let differences = |other: &Design, isa| {
            let [ours, theirs] = [run(&design, Isa::Auto, &source, 0..640).0, run(other, isa, &source, 0..640).0];
            ours.iter().zip(&theirs).filter(|(a, b)| (a.1, a.2, &a.3) != (b.1, b.2, &b.3)).count()
        };
        assert!(differences(&design, Isa::Scalar) <= 2);
        assert!(differences(&Design { rescue_after: 3, ..design.clone() }, Isa::Auto) > 20);
        assert!(differences(&Design { escape: other, ..design.clone() }, Isa::Auto) > 20);
    }
}

#[test]
fn a_shift_is_the_same_as_inputs_multiplied_by_hand() {
    let code = Code::load("array:11:4").unwrap();
    let wide = Settings { llr_bits: Some(6), msg_bits: Some(6), sum_bits: Some(8), ..Settings::default() };
    for (stage, bits) in [(Stage::Dmbp, 3), (Stage::MinSum, 2), (Stage::Rescue, 1)] {
        let narrow = Settings { llr_bits: Some(bits), input_shift: Some(3), ..wide.clone() };
        let shifted = with_decoder(&code, stage, &narrow);
        let by_hand =
            with_decoder(&code, stage, &Settings { llr_bits: Some(6), input_shift: None, ..shifted.settings() });
        let (mut ours, mut theirs) = (Core::of_values(&shifted).unwrap(), Core::of_values(&by_hand).unwrap());
        for frame in transmission(&shifted, 4.0, 1).frames(0, 0xff) {
            let times_8: Vec<i16> = frame.input.iter().map(|l| 8 * l).collect();
            assert_eq!(ours.decode_quantized(&frame.input).unwrap(), theirs.decode_quantized(&times_8).unwrap());
            assert_eq!(ours.sums(), theirs.sums());
        }
    }
}

#[test]
fn an_input_of_one_bit_is_the_sign_of_what_was_received() {
    let design = Design::builder(&Code::load("array:11:4").unwrap()).llr_bits(1).build().unwrap();
    let frames = transmission(&design, 2.0, 1).frames(0, u64::MAX);
    let signs = |frame: &crate::channel::Frame| frame.llr.iter().map(|l| l.signum() as i16).collect::<Vec<_>>();
    assert!(frames.iter().all(|frame| frame.input == signs(frame)));
}
