//! One published curve, on a built-in code.

use crate::Scratch;

/// Eb/N0, word error rate and word errors of plain layered min-sum at 10 iterations on Wi-Fi 648 at rate 5/6. They are
/// from AFF3CT's error_rate_references, LDPC_N648_K540_hlayered_NMS_i10_Wi-Fi.txt.
const CURVE: [(f64, f64, f64); 4] =
    [(3.4, 3.21e-1, 200.0), (3.8, 7.68e-2, 105.0), (4.2, 1.09e-2, 104.0), (4.6, 7.45e-4, 101.0)];

/// Whether every point is within three standard deviations of the published one.
fn matches_the_curve(flags: &str) -> bool {
    CURVE.iter().all(|&(ebn0_db, published, errors)| {
        let design = "--code wifi:648:5/6 --decoder min-sum-float --max-iter 10";
        let ours =
            &Scratch::new().json(&format!("dmbp sim {design} {flags} --ebn0 {ebn0_db} --min-errors 100 --json"))[0];
        let deviation = (1.0 / errors + 1.0 / ours["frame_errors"].as_f64().unwrap()).sqrt();
        (ours["wer"].as_f64().unwrap() / published).ln().abs() < 3.0 * deviation
    })
}

#[test]
fn layered_min_sum_has_its_published_error_rates() {
    assert!(matches_the_curve("--schedule layered"));
    assert!(!matches_the_curve("--schedule layered --factor 3/4"));
}
