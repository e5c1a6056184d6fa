use super::transmission;
use crate::channel::{Channel, Source};
use crate::code::Code;
use crate::design::Design;
use crate::testing::random_code;

fn cost(llr: &[f64], bits: &[bool]) -> f64 {
    llr.iter().zip(bits).filter(|(_, one)| **one).map(|(l, _)| l).sum()
}

#[test]
fn integral_lp_and_unlimited_milp_equal_brute_force() {
    let small = (0..60).map(random_code).filter(|code| code.k() <= 10 && code.n() <= 40);
    let (mut integral, mut fractional, mut limited_gave_up) = (0, 0, 0);
    for (seed, code) in (0..).zip(small.chain([Code::load("array:5:3").unwrap()])) {
        let word = |i: u32| code.encode(&(0..code.k()).map(|bit| i >> bit & 1 == 1).collect::<Vec<_>>()).unwrap();
        let codewords: Vec<Vec<bool>> = (0..1 << code.k()).map(word).collect();
        let channel = if seed % 3 == 0 { Channel::Bsc } else { Channel::Awgn };
        let design = Design::builder(&code).channel(channel).decoder("milp").build().unwrap();
        let [mut lp, mut limited, mut milp] =
            [0, 1, u32::MAX].map(|max_binaries| Design { max_binaries, ..design.clone() }.decoder());
        for frame in transmission(&design, 0.0, seed).frames(0, 0xff_ffff) {
            let best = codewords.iter().map(|word| cost(&frame.llr, word)).fold(f64::INFINITY, f64::min);
            let is_best = |bits: &[bool]| code.is_codeword(bits) && cost(&frame.llr, bits) < best + 1e-3;
            assert!(milp.decode(&frame.llr, 0).unwrap().success && is_best(milp.bits()));
            if lp.decode(&frame.llr, 0).unwrap().success {
                assert!(is_best(lp.bits()));
                integral += 1;
            } else {
                fractional += 1;
                limited_gave_up += usize::from(!limited.decode(&frame.llr, 0).unwrap().success);
            }
        }
    }
    assert!(integral > 100 && fractional > 30, "{integral} integral, {fractional} fractional");
    assert!(0 < limited_gave_up && limited_gave_up < fractional);
}

#[test]
fn divide_and_concur_corrects_a_single_error() {
    let design = Design::builder(&Code::load("array:11:3").unwrap()).decoder("dc").build().unwrap();
    let (mut decoder, sent) = (design.decoder(), transmission(&design, 5.0, 1).frame(0).sent);
    for wrong in 0..sent.len() {
        let llr: Vec<f64> = (0..sent.len()).map(|bit| if sent[bit] == (bit == wrong) { 4.0 } else { -4.0 }).collect();
        assert!(decoder.decode(&llr, 0).unwrap().success && decoder.bits() == sent, "bit {wrong}");
    }
}
