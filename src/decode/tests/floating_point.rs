use super::{run, transmission};
use crate::channel::{Channel, Source, Values};
use crate::code::{Circulant, Code};
use crate::compute::Isa;
use crate::decode::reference::Rules;
use crate::decode::{Decoder, Limits, Reference};
use crate::design::{Design, Settings, Stage, UpdateOrder};
use crate::files::Ratio;
use crate::testing::draw::{self, Listed};
use crate::testing::seeded;
use proptest::collection::vec;
use proptest::prelude::*;

const DECODERS: [&str; 5] = ["dmbp-float", "min-sum-float", "sum-product", "dmbp-sum-product", "algorithm-e"];

fn design(code: &Code, decoder: &str, layered: bool, max_iter: u32) -> Design {
    let settings = Settings {
        decoder: Some(decoder.parse().unwrap()),
        schedule: (layered && decoder != "algorithm-e").then_some(UpdateOrder::Layered),
        z: Some(Ratio(0.4)),
        max_iter: Some(max_iter),
        ..Settings::default()
    };
    Design::new(code, &settings).unwrap()
}

fn reference(design: &Design) -> Reference {
    Reference::new(design, Rules::new(design, design.stages.0[0]).unwrap())
}

fn single_check(degree: u32) -> Code {
    let layer = (0..degree).map(|column| Circulant { column, shift: 0 }).collect();
    Code::new("check", 1, degree as usize, vec![layer], Vec::new()).unwrap()
}

/// The same LLRs in every frame.
struct Repeated(Vec<f64>);

impl Source for Repeated {
    fn n(&self) -> usize {
        self.0.len()
    }

    fn load(&self, _group: u64, mut values: Values<'_>, sent: &mut [u64]) {
        sent.fill(0);
        self.0.iter().enumerate().for_each(|(bit, &l)| values.fill(bit..bit + 1, 0, l as f32));
    }
}

/// Flooding belief propagation on a dense matrix, written from the textbook's tanh rule and the paper's equations.
fn textbook(code: &Code, llr: &[f64], stage: Stage, z: f64, iterations: u32) -> Vec<f64> {
    let checks: Vec<&[u32]> = code.graph().checks().collect();
    let mut to_check: Vec<Vec<f64>> = vec![llr.to_vec(); code.m()];
    let mut sums = Vec::new();
    for _ in 0..iterations {
        let mut to_bit = vec![vec![0.0; code.n()]; code.m()];
        for (a, bits) in checks.iter().enumerate() {
            for &i in *bits {
                let others = || bits.iter().filter(|&&j| j != i).map(|&j| to_check[a][j as usize]);
                to_bit[a][i as usize] = match stage {
                    Stage::SumProduct | Stage::DmbpSumProduct => {
                        2.0 * others().map(|m| (m / 2.0).tanh()).product::<f64>().atanh()
                    }
                    _ => {
                        others().map(f64::abs).fold(f64::INFINITY, f64::min)
                            * others().map(f64::signum).product::<f64>()
                    }
                };
            }
        }
        sums = (0..code.n()).map(|i| llr[i] + to_bit.iter().map(|row| row[i]).sum::<f64>()).collect();
        for (q, r) in to_check.iter_mut().zip(&to_bit) {
            for i in 0..code.n() {
                q[i] = if stage.uses_z() { z * sums[i] - (r[i] - q[i]) / 2.0 } else { sums[i] - r[i] };
            }
        }
    }
    sums
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_reference_equals_the_textbook(noisy in draw::noisy(), kind in 0usize..4) {
        let design = design(&Code::load("array:7:3").unwrap(), DECODERS[kind], false, 6);
        let (mut reference, llr) = (reference(&design), noisy.frame(&design).llr);
        // The textbook's tanh loses its precision at large LLRs.
        let llr: Vec<f64> = llr.iter().map(|l| l / 2.0).collect();
        let iterations = reference.decode(&llr, 0).unwrap().iterations;
        let expected = textbook(&design.code, &llr, design.stages.0[0], 0.4, iterations);
        for (ours, theirs) in reference.sums().iter().zip(expected) {
            prop_assert!((ours - theirs).abs() < 1e-8, "{} against {}", ours, theirs);
        }
    }

    #[test]
    fn the_kernel_follows_the_reference(
        code in draw::code(),
        frames in vec(draw::noisy(), 1..20),
        kind in 0usize..5,
        layered: bool,
    ) {
        // A check on a single bit sends a certainty, next to which `f32` and `f64` sums lose different things.
        prop_assume!(code.graph().checks().all(|bits| bits.len() > 1));
        let design = design(&code, DECODERS[kind], layered, 3);
        let (mut reference, source) = (reference(&design), Listed::new(&design, &frames));
        let (records, _) = run(&design, Isa::Auto, &source, source.numbers());
        for ((_, success, iterations, wrong_bits, sums), frame) in records.into_iter().zip(&source.0) {
            // A punctured bit can be left with a sum that is all rounding error. Only that may change a decision.
            let is_clear = |sum: &f64| sum.abs() > 1e-3;
            for max_iter in 1..=iterations {
                let exact = reference.decode_within(&frame.llr, 0, Limits { max_iter, early_stop: false }).unwrap();
                if reference.sums().iter().all(is_clear) {
                    prop_assert_eq!(exact.success, success && max_iter == iterations);
                }
            }
            for (bit, (ours, exact)) in sums.iter().zip(reference.sums()).enumerate() {
                prop_assert!((ours - exact).abs() < 1e-3 * (1.0 + exact.abs()), "{} against {}", ours, exact);
                prop_assert!(!is_clear(exact) || wrong_bits.contains(&bit) == ((*exact < 0.0) != frame.sent[bit]));
            }
        }
    }

    #[test]
    fn every_instruction_set_gives_the_same_floats(
        code in draw::code(),
        frames in vec(draw::noisy(), 1..40),
        kind in 0usize..6,
        layered: bool,
    ) {
        let design = design(&code, DECODERS.get(kind).unwrap_or(&"dc"), layered && kind < 5, 20);
        let source = Listed::new(&design, &frames);
        let expected = run(&design, Isa::Auto, &source, source.numbers());
        for isa in Isa::available() {
            prop_assert_eq!(&run(&design, isa, &source, source.numbers()), &expected);
        }
    }

    #[test]
    fn sum_product_is_accurate_at_any_llr(draws in vec(-1.0..1.0f64, 2..300), base in -3.0..12.0f64, spread in -3.0..12.0f64) {
        let design = design(&single_check(draws.len() as u32), "sum-product", false, 1);
        let llr = draws.iter().map(|&draw| (base.exp() + spread.exp() * draw.abs()).copysign(draw) as f32);
        let source = Repeated(llr.map(f64::from).collect());
        let mut reference = reference(&design);
        reference.decode(&source.0, 0).unwrap();
        let (records, _) = run(&design, Isa::Auto, &source, 0..1);
        for ((ours, exact), l) in records[0].4.iter().zip(reference.sums()).zip(&source.0) {
            prop_assert!((ours - exact).abs() < 2e-5 + 1e-6 * (l.abs() + exact.abs()), "{} against {}", ours, exact);
        }
    }
}

/// On the BSC the first iteration is all ties, so the two must draw the same lots. Later, rounding breaks some ties.
#[test]
fn the_dc_kernel_follows_the_scalar_decoder() {
    let code = Code::load("array:11:3").unwrap();
    for (channel, max_iter, most) in [(Channel::Awgn, 12, 3), (Channel::Bsc, 1, 0)] {
        let design = Design { channel, ..design(&code, "dc", false, max_iter) };
        let source = transmission(&design, 3.5, 1);
        let [vector, scalar] = [Isa::Auto, Isa::Scalar].map(|isa| run(&design, isa, &source, 0..600).0);
        assert!(scalar.iter().filter(|record| !record.3.is_empty()).count() > 10);
        let differing = vector.iter().zip(&scalar).filter(|(a, b)| (a.1, a.2, &a.3) != (b.1, b.2, &b.3)).count();
        assert!(differing <= most, "{differing} frames differ on {design}");
    }
}

#[test]
fn infinite_llrs_decode_and_nan_is_refused() {
    let code = Code::load("array:5:3").unwrap();
    for decoder in DECODERS.into_iter().chain(["dmbp", "min-sum", "dc", "lp", "milp"]) {
        let mut decoder = design(&code, decoder, false, 300).decoder();
        let mut llr = vec![f64::INFINITY; 25];
        llr[3] = -2.0;
        assert!(decoder.decode(&llr, 0).unwrap().success && decoder.bits() == [false; 25]);
        llr[4] = f64::NAN;
        assert!(decoder.decode(&llr, 0).unwrap_err().to_string().contains("bit 4 is NaN"));
        assert!(decoder.decode(&llr[1..], 0).unwrap_err().to_string().contains("24 LLRs"));
    }
}

#[test]
fn normalization_offset_and_algorithm_e_follow_their_definitions() {
    let llr = [4.0, -2.0, 6.0];
    let mut scaled =
        reference(&Design { factor: Some(0.75), offset: 0.5, ..design(&single_check(3), "min-sum-float", false, 1) });
    scaled.decode(&llr, 0).unwrap();
    assert_eq!(scaled.sums(), [4.0 - 1.0, -2.0 + 2.5, 6.0 - 1.0]);
    let mut signs = reference(&design(&single_check(3), "algorithm-e", false, 1));
    signs.decode(&llr, 0).unwrap();
    assert_eq!(signs.sums(), [2.0 - 1.0, -2.0 + 1.0, 2.0 - 1.0]);
}

#[test]
fn ties_fall_evenly_and_follow_the_seed() {
    for decoder in ["dmbp-float", "dc", "lp"] {
        let mut decoder = design(&single_check(2), decoder, false, 50).decoder();
        let mut ones = |seeds: std::ops::Range<u64>| {
            seeds.filter(|&seed| decoder.decode(&[1.5, -1.5], seed).unwrap().success && decoder.bits()[0]).count()
        };
        let count = ones(0..400);
        assert!((160..=240).contains(&count), "{count} of 400");
        assert_eq!(ones(0..400), count);
    }
}

#[test]
fn a_chain_passes_on_exactly_the_frames_that_fail() {
    let code = Code::load("array:11:3").unwrap();
    let [first, second, chain] = ["algorithm-e", "dmbp", "algorithm-e+dmbp"].map(|name| {
        let design = design(&code, name, false, 10);
        run(&design, Isa::Auto, &transmission(&design, 5.0, 1), 0..500).0
    });
    assert!((50..450).contains(&first.iter().filter(|record| record.1).count()));
    for ((first, second), chain) in first.into_iter().zip(second).zip(chain) {
        assert_eq!(chain, if first.1 { first } else { (second.0, second.1, first.2 + second.2, second.3, second.4) });
    }
}
