use crate::code::Code;
use crate::compute::{Compute, Isa};
use crate::decode::{Batch, Core, Decoded, Decoder, Limits, frame_seeds};
use crate::design::Design;
use crate::error::ErrorKind;
use crate::testing::{draw, seeded};
use proptest::collection::vec;
use proptest::prelude::*;

fn fixed_point_design() -> impl Strategy<Value = Design> {
    prop_oneof![draw::design(), draw::dialect_design()]
}

/// What the core makes of each frame of `n` values.
fn one_by_one<T>(design: &Design, values: &[T], decode: impl Fn(&mut Core, &[T]) -> crate::Outcome) -> Decoded {
    let mut core = Core::of_values(design).unwrap();
    let mut all = Decoded { outcomes: Vec::new(), bits: Vec::new(), sums: Vec::new() };
    for frame in values.chunks(design.code.n()) {
        all.outcomes.push(decode(&mut core, frame));
        all.bits.extend(core.bits());
        all.sums.extend(core.sums());
    }
    all
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn real_values_decode_as_in_the_core(
        design in fixed_point_design(),
        // Quarters of a step, so that many lie halfway. They repeat to fill the frames.
        quarters in vec(prop_oneof![-12..12, -300_000..300_000], 1..200),
        frames in 0usize..150,
        threads in 1u32..4,
    ) {
        let design = Design { llr_scale: 2.0, ..design };
        let llr: Vec<f64> = quarters.iter().cycle().take(frames * design.code.n()).map(|&q| f64::from(q) / 8.0).collect();
        let expected = one_by_one(&design, &llr, |core, llr| core.decode(llr, 0).unwrap());
        for isa in Isa::available() {
            let batch = Batch::new(&design, &Compute::with(Some(threads), isa));
            prop_assert_eq!(&batch.decode(&llr, 0).unwrap(), &expected, "{:?}", isa);
        }
    }

    #[test]
    fn quantized_values_decode_as_in_the_core_within_any_limits(
        design in fixed_point_design(),
        values in vec(prop_oneof![-9..9i16, any::<i16>()], 1..200),
        frames in 0usize..150,
        limits in (1u32..6, any::<bool>()).prop_map(|(max_iter, early_stop)| Limits { max_iter, early_stop }),
    ) {
        let inputs: Vec<i16> = values.into_iter().cycle().take(frames * design.code.n()).collect();
        let expected = one_by_one(&design, &inputs, |core, input| core.decode_within(input, limits).unwrap());
        let mut batch = Batch::new(&design, &Compute::new().threads(2));
        // The kernels keep their memories from one call to the next.
        batch.decode_values(&inputs).unwrap();
        batch.set_limits(limits).unwrap();
        prop_assert_eq!(batch.decode_values(&inputs).unwrap(), expected);
    }
}

#[test]
fn a_floating_point_frame_has_the_coins_of_its_place() {
    let design =
        Design::builder(&Code::load("array:5:3").unwrap()).decoder("min-sum-float").max_iter(1).build().unwrap();
    let decoded = Batch::new(&design, &Compute::new().threads(3)).decode(&[0.0f32; 25 * 200], 7).unwrap();
    let mut decoder = design.decoder();
    for (frame, bits) in (0..).zip(decoded.bits.chunks(25)) {
        decoder.decode(&[0.0; 25], frame_seeds(7).at(frame)).unwrap();
        assert_eq!(bits, decoder.bits());
    }
    assert!(decoded.sums.is_empty() && decoded.bits[..25] != decoded.bits[25..50]);
}

#[test]
fn bad_frames_and_a_cancellation_are_errors() {
    for decoder in ["rescue", "sum-product"] {
        let design = Design::builder(&Code::load("array:5:3").unwrap()).decoder(decoder).build().unwrap();
        let (compute, mut llr) = (Compute::new(), vec![f64::INFINITY; 25 * 100]);
        let batch = Batch::new(&design, &compute);
        assert!(batch.decode(&llr, 1).unwrap().outcomes.iter().all(|outcome| outcome.success));
        assert!(batch.decode(&llr[1..], 1).unwrap_err().to_string().contains("2499 values"));
        llr[25 * 70 + 3] = f64::NAN;
        assert!(batch.decode(&llr, 1).unwrap_err().to_string().contains("bit 3 of frame 70 is NaN"));
        compute.cancel();
        assert_eq!(batch.decode(&llr[..25], 1).unwrap_err().kind(), ErrorKind::Cancelled);
    }
}
