use super::{check_kernels, check_symmetry, run};
use crate::code::{Circulant, Code};
use crate::compute::Isa;
use crate::decode::dialect::DialectPath;
use crate::decode::{Core, Datapath, Decoder, Limits, Reference};
use crate::design::{Design, Dialect, Settings, Stage};
use crate::files::Ratio;
use crate::testing::draw::{self, Listed};
use crate::testing::seeded;
use proptest::collection::vec;
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_kernel_equals_the_core(design in draw::dialect_design(), frames in vec(draw::noisy(), 1..70)) {
        check_kernels(&design, &frames)?;
    }

    #[test]
    fn a_dialect_that_claims_symmetry_has_it(
        design in draw::dialect_design().prop_filter("it claims symmetry", |design| design.dialect.is_symmetric()),
        noisy in draw::noisy(),
    ) {
        check_symmetry(&design, &noisy)?;
    }

    #[test]
    fn naming_our_own_width_for_q_changes_nothing(ours in draw::design_of(Stage::MinSum), noisy in draw::noisy()) {
        let named = Design { dialect: format!("q-bits={}", ours.msg.bits()).parse().unwrap(), ..ours.clone() };
        let source = Listed::new(&ours, &[noisy]);
        prop_assert_eq!(run(&named, Isa::Scalar, &source, 0..1), run(&ours, Isa::Scalar, &source, 0..1));
    }

    #[test]
    fn wide_flooding_is_floating_point_flooding(noisy in draw::noisy()) {
        // With a factor of 1 nothing is rounded, and in three iterations nothing saturates.
        let builder = Design::builder(&Code::load("array:7:3").unwrap()).decoder("min-sum").set("dialect", "flooding");
        let design = builder.llr_bits(6).msg_bits(15).sum_bits(16).factor(1.0).build().unwrap();
        let (input, limits) = (noisy.frame(&design).input, Limits { max_iter: 3, early_stop: false });
        let (mut core, mut reference) = (Core::of_values(&design).unwrap(), Reference::of_core(&design).unwrap());
        core.decode_within(&input, limits).unwrap();
        reference.decode_within(&input.iter().map(|&l| l.into()).collect::<Vec<f64>>(), 0, limits).unwrap();
        prop_assert_eq!(core.sums().iter().map(|&s| s.into()).collect::<Vec<f64>>(), reference.sums());
    }

    #[test]
    fn a_dialect_is_read_as_it_is_written(design in draw::dialect_design()) {
        prop_assert_eq!(design.dialect.to_string().parse::<Dialect>().unwrap(), design.dialect);
    }
}

/// Min-sum with 5-bit inputs and sums, 4-bit replies and one iteration, on checks of three bits.
fn small(dialect: &str, factor: f64, checks: &[[u32; 3]]) -> Design {
    let layers = checks.iter().map(|bits| bits.map(|column| Circulant { column, shift: 0 }).to_vec()).collect();
    let code = Code::new("small", 1, 1 + 2 * checks.len(), layers, Vec::new()).unwrap();
    let settings = Settings {
        decoder: "min-sum".parse().ok(),
        dialect: Some(dialect.parse().unwrap()),
        llr_bits: Some(5),
        msg_bits: Some(4),
        sum_bits: Some(5),
        factor: Some(Ratio(factor)),
        max_iter: Some(1),
        ..Settings::default()
    };
    Design::new(&code, &settings).unwrap()
}

fn decode(design: &Design, input: &[i16]) -> (Vec<i16>, u32, bool) {
    let mut core = Core::of_values(design).unwrap();
    let outcome = core.decode(&input.iter().map(|&l| f64::from(l) / design.llr_scale).collect::<Vec<_>>(), 0).unwrap();
    (core.sums().to_vec(), outcome.iterations, outcome.success)
}

/// The table of docs/dialects.md.
#[test]
fn each_word_changes_what_it_says() {
    for (dialect, sums) in [
        ("none", [-15, -14, 7]),
        ("twos-complement", [-16, -14, 7]),
        ("q-plus-r", [-9, -9, 7]),
        ("q-bits=none,clamp-after", [-15, -14, 9]),
    ] {
        assert_eq!(decode(&small(dialect, 0.75, &[[0, 1, 2]]), &[-16, -12, 2]).0, sums, "{dialect}");
    }
    let one_check = |dialect: &str, input: &[i16]| decode(&small(dialect, 1.0, &[[0, 1, 2]]), input);
    assert_eq!(one_check("none", &[0, 0, 5]), (vec![0, 0, 5], 1, false));
    assert_eq!(one_check("zero-is-0", &[0, 0, 5]), (vec![0, 0, 5], 1, true));
    assert_eq!(one_check("test-input", &[1, -2, -5]), (vec![1, -2, -5], 0, true));
    // The second check sees bit 2 at 1 + 3 when layered, and at 1 when flooding.
    let two_checks = |dialect: &str| decode(&small(dialect, 1.0, &[[0, 1, 2], [2, 3, 4]]), &[3, 4, 1, 5, 6]).0;
    assert_eq!([two_checks("none"), two_checks("flooding")], [[4, 5, 9, 9, 10], [4, 5, 9, 6, 7]]);
}

#[test]
fn the_factor_rounds_as_hardware_writes_it() {
    type Formula = fn(i32) -> i32;
    let formulas: [(&str, f64, Formula); 5] = [
        ("up", 0.75, |m| (3 * m + 3) / 4),
        ("subtracted-shifts", 0.75, |m| m - (m >> 2)),
        ("subtracted-shifts", 0.8125, |m| m - (m >> 3) - (m >> 4)),
        ("added-shifts", 0.875, |m| (m >> 1) + (m >> 2) + (m >> 3)),
        ("added-shifts", 1.0, |m| m),
    ];
    let path = |name: &str, factor: f64| {
        DialectPath::new(&Datapath::of(&small(&format!("factor-rounding={name}"), factor, &[[0, 1, 2]])).unwrap())
            .unwrap()
    };
    for (name, factor, formula) in formulas {
        let path = path(name, factor);
        assert!((0..200).all(|m| [false, true].map(|sign| path.scale(m, sign)) == [formula(m); 2]), "{name}");
    }
    let path = path("signed-floor", 0.75);
    assert!((-200i32..200).all(|r| r.signum() * path.scale(r.abs(), r < 0) == (3 * r) >> 2));
}
