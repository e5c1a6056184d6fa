//! The phi rule, from its settings to its RTL.

use crate::Scratch;

#[test]
fn it_closes_most_of_the_gap_between_offset_min_sum_and_sum_product() {
    let scratch = Scratch::new();
    let errors = |flags: &str| {
        let link = "--code nr:1:16 --max-iter 12 --ebn0 1 --max-frames 1000 --min-errors 3000";
        scratch.json(&format!("dmbp sim {link} {flags} --json"))[0]["frame_errors"].as_f64().unwrap()
    };
    let [best, phi, offset] =
        ["--decoder sum-product --schedule layered", "--check-rule phi", "--decoder rescue"].map(errors);
    assert!(best > 30.0 && offset > 2.0 * best && phi < (best + offset) / 2.0, "{best} {phi} {offset}");
}

#[test]
fn both_sequencers_and_the_block_match_and_a_missing_tie_rule_fails() {
    let scratch = Scratch::new();
    let cosim = |set: &str| format!("dmbp cosim testvectors/{set} --simulator icarus --traffic plain --match cycles");
    scratch.ok(&format!("{} --in-flight 2", cosim("phi-rescue-table")));
    scratch.ok(&format!("dmbp rtl --design testvectors/phi --out rtl && {} --rtl rtl", cosim("phi")));
    let block = "dmbp block check --design testvectors/phi-rescue-table --simulator icarus";
    scratch.says(0, block, "every sum of terms");

    scratch.replace("rtl/dmbp_phi_check.sv", "min1 == min2 ? limit_rest : limit_all", "limit_all");
    scratch.expect(1, &format!("{} --rtl rtl --no-reproduction", cosim("phi")));
    let files = "rtl/dmbp_phi_check.sv rtl/dmbp_check.sv rtl/dmbp_lookup.sv";
    scratch.says(1, &format!("mkdir own && cp {files} own && {block} --rtl own"), "expected others");
}

/// A wrong table is planted in the manifest, so that the model plays the faulty decoder.
#[test]
fn the_default_set_shows_each_entry_that_is_wrong_by_one() {
    let scratch = Scratch::new();
    let design = "--code array:7:3 --check-rule phi --llr-bits 5 --msg-bits 6 --sum-bits 8 --llr-scale 3 --max-iter 4";
    let written = scratch.json(&format!("dmbp vectors {design} --out set --json")).remove(0);
    for cases in ["phi_terms", "phi_limits", "phi_ties", "phi_saturation"] {
        assert_eq!(written["coverage"][cases]["covered"], written["coverage"][cases]["total"], "{cases}");
    }
    let manifest: serde_json::Value = serde_json::from_str(&scratch.read("set/manifest.json")).unwrap();
    let decode =
        |flags: &str| scratch.run(&format!("dmbp decode --design set set/llr.hex --max-iter 1 --sums {flags}"));
    let (right, mut shown) = (decode("").stdout, 0);
    for key in ["phi-table", "phi-bounds"] {
        let list: Vec<i64> = serde_json::from_value(manifest["design"][key].clone()).unwrap();
        // P[0] changes no result.
        for (place, step) in (usize::from(key == "phi-table")..list.len()).flat_map(|place| [(place, 1), (place, -1)]) {
            let mut wrong = list.clone();
            wrong[place] += step;
            if wrong.is_sorted_by(|a, b| a >= b) {
                let words: Vec<String> = wrong.iter().map(i64::to_string).collect();
                let run = decode(&format!("--{key} {}", words.join(",")));
                assert!(run.status == 0 && run.stdout != right, "{key} {wrong:?}: {}", run.stderr);
                shown += 1;
            }
        }
    }
    assert!(shown > 35, "{shown}");
}

#[test]
fn stored_tables_stay_and_derived_ones_follow_the_scale() {
    let scratch = Scratch::new();
    let table = |flags: &str| {
        let design =
            scratch.json(&format!("dmbp sim {flags} --ebn0 9 --max-frames 1 --json")).remove(0)["design"].take();
        (design["decoder"].clone(), design["phi-table"].clone())
    };
    scratch.ok("dmbp vectors --code array:5:3 --check-rule phi --phi-table 9,4,1 --no-directed --out set");
    assert_eq!(table("--design set --llr-scale 2"), ("rescue".into(), [9, 4, 1].into()));
    assert_eq!(table("--design set --check-rule min"), ("rescue".into(), ().into()));
    assert_eq!(table("--design set --decoder dmbp"), ("dmbp".into(), ().into()));
    // 64 phi(1/4) is 133.4, 64 phi(1/2) is 90.04, and 27 phi(1/2) is 37.98.
    assert_eq!(table("--code array:5:3 --check-rule phi --llr-scale 4").1[1], 133);
    assert_eq!(table("--code array:5:3 --check-rule phi --llr-scale 2").1[1], 90);
    assert_eq!(table("--design testvectors/min-sum --check-rule phi --msg-bits 6 --llr-scale 2").1[1], 38);
}

#[test]
fn the_defaults_follow_the_codes_rate() {
    let scratch = Scratch::new();
    for (flags, steps, first_phase) in [
        ("--code nr:2:16", 5.0, 50),
        ("--code wifi:648:1/2", 4.0, 50),
        ("--code wifi:1944:5/6", 2.0, 25),
        ("--code wifi:1944:5/6 --channel flash --reads 3", 4.0, 34),
        ("--code wifi:1944:5/6 --llr-bits 5", 1.5, 25),
    ] {
        let run = scratch.json(&format!("dmbp sim {flags} --check-rule phi --ebn0 9 --max-frames 1 --json")).remove(0);
        // A flash link's scale is a whole number, which moves the steps a little.
        let slack = if flags.contains("flash") { 0.2 } else { 0.0 };
        assert!((run["design"]["llr-scale"].as_f64().unwrap() - steps).abs() <= slack, "{flags}: {run}");
        assert_eq!(run["design"]["rescue-after"], first_phase, "{flags}");
    }
}

#[test]
fn what_has_no_meaning_beside_it_is_refused() {
    let scratch = Scratch::new();
    for (flags, cause) in [
        ("--check-rule phi --decoder dmbp", "belongs to min-sum and rescue"),
        ("--check-rule phi --decoder min-sum-float", "its twin is sum-product"),
        ("--check-rule phi --offset 1", "--offset clashes with --check-rule phi"),
        ("--check-rule phi --dialect flooding", "--dialect clashes"),
        ("--check-rule phi --llr-scale 99", "hold at most 45"),
        ("--check-rule phi --phi-bounds 3,9", "must not rise"),
        ("--decoder min-sum --phi-table 9,3", "belong to --check-rule phi"),
    ] {
        scratch.says(2, &format!("dmbp sim --code array:5:3 {flags} --ebn0 3"), cause);
    }
}
