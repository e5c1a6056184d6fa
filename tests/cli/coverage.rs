//! What `vectors` and `cosim` say that they covered.

use crate::Scratch;
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// How many checks of a set of one code are the only one that the bits of some failed frame break.
fn checks_that_fail_alone(scratch: &Scratch, set: &str, size: usize) -> usize {
    let words = |name: &str| -> Vec<u128> {
        scratch.read(&format!("{set}/{name}.hex")).lines().map(|line| u128::from_str_radix(line, 16).unwrap()).collect()
    };
    let (circulants, bits, status) = (words("code"), words("bits"), words("status"));
    let mut alone = BTreeSet::new();
    for (columns, _) in bits.chunks(bits.len() / status.len()).zip(status).filter(|frame| frame.1 >> 16 == 0) {
        let mut failing = BTreeSet::new();
        for (circulant, lane) in circulants.iter().flat_map(|word| (0..size).map(move |lane| (word, lane))) {
            let [layer, column, shift] = [64, 32, 0].map(|place| (circulant >> place) as u32 as usize);
            if columns[column] >> ((lane + shift) % size) & 1 == 1 && !failing.remove(&(layer, lane)) {
                failing.insert((layer, lane));
            }
        }
        if failing.len() == 1 {
            alone.extend(failing);
        }
    }
    alone.len()
}

fn coverage(scratch: &Scratch, flags: &str) -> Value {
    scratch.json(&format!("dmbp vectors {flags} --json --out set"))[0]["coverage"].take()
}

#[test]
fn every_check_of_a_wifi_code_fails_alone_and_every_limit_shows() {
    let scratch = Scratch::new();
    let found = coverage(&scratch, "--code wifi:648:1/2 --decoder min-sum");
    assert_eq!(found["checks"], json!({"total": 324, "covered": 324, "impossible": 0}));
    assert_eq!(checks_that_fail_alone(&scratch, "set", 27), 324);
    assert_eq!(found["message_wraps"], json!({"total": 4752, "covered": 4752, "impossible": 0}));
    // The sums of bits in two or three checks cannot overflow.
    assert_eq!(found["sum_wraps"], json!({"total": 4752, "covered": 1944, "impossible": 2808}));
    assert_eq!(found["cut_short"], false);

    assert_eq!(coverage(&scratch, "--code wifi:648:1/2 --decoder min-sum --no-sweeps"), Value::Null);
    assert!(checks_that_fail_alone(&scratch, "set", 27) < 10);
}

#[test]
fn the_limits_are_covered_under_every_way_to_stop() {
    for flags in ["--no-early-stop", "--no-early-stop --no-controls", "--dialect stop-on-the-fly --no-controls"] {
        let design = "--code array:5:3 --decoder min-sum --llr-bits 5 --msg-bits 5 --sum-bits 6 --max-iter 4";
        let found = coverage(&Scratch::new(), &format!("{design} {flags}"));
        assert_eq!(found["sum_wraps"], json!({"total": 150, "covered": 150, "impossible": 0}), "{flags}");
    }
}

#[test]
fn a_budget_that_ends_a_sweep_names_the_flag_that_raises_it() {
    let (scratch, design) = (Scratch::new(), "--code array:3:2 --max-iter 20000 --frames 0");
    let has_long_run = || scratch.read("set/manifest.json").contains("past a counter for max-iter");
    scratch.says(0, &format!("dmbp vectors {design} --out set"), "--sweep-effort");
    assert!(!has_long_run());
    coverage(&scratch, &format!("{design} --sweep-effort 2"));
    assert!(has_long_run());
}

#[test]
fn sets_without_sweeps_keep_their_released_bytes() {
    for (flags, digest) in [
        ("--code wifi:648:1/2 --no-sweeps", "e5743ae07a518386"),
        ("--codes nr:2:2,nr:1:3 --decoder rescue --no-sweeps", "ae764f36989389ce"),
        ("--code array:7:3 --decoder min-sum --dialect twos-complement --no-sweeps", "951cccbc7764127c"),
        ("--codes wifi --no-directed", "80ccaf8d4049b2a0"),
    ] {
        let line = format!("dmbp vectors {flags} --out set && cd set && LC_ALL=C cat *.hex manifest.json | sha256sum");
        Scratch::new().says(0, &line, digest);
    }
}

#[test]
fn cosim_lists_the_situations_that_it_never_met() {
    let scratch = Scratch::new();
    scratch.ok(
        "dmbp vectors --codes tests/fixtures/extended.qc,array:3:2 --max-iter 2 --frames 2 --no-directed --out set",
    );
    let line = "dmbp cosim set --in-flight 2 --simulator icarus --traffic plain";
    scratch.says(0, line, "never met: a limit of 65535");
    let situations = &scratch.json(&format!("{line} --json"))[0]["situations"];
    let never_met = situations["never_met"].as_array().unwrap();
    assert!(never_met.contains(&json!("both frames wait for a test at once")), "{situations}");
    assert_eq!(never_met.iter().filter(|words| words.as_str().unwrap().contains("right after")).count(), 1);
}

#[test]
fn the_bench_leaves_an_idle_cycle_after_every_reset() {
    let scratch = Scratch::new();
    scratch.ok("dmbp rtl --design testvectors/example --in-flight 2 --out rtl");
    let checker = "logic was_reset = 1;\nalways @(posedge clk_i) begin\n\
        if (was_reset && s_axis_tvalid) $fatal(1, \"tvalid after a reset\");\nwas_reset <= rst_i;\nend\nendmodule";
    scratch.replace("rtl/dmbp_decoder.sv", "endmodule", checker);
    scratch.ok("dmbp vectors --design testvectors/example --frames 2 --no-sweeps --out set");
    let line = "dmbp cosim set --rtl rtl --simulator icarus --match cycles --no-reproduction";
    scratch.ok(line);
    scratch.replace("rtl/dmbp_decoder.sv", "was_reset <= rst_i;", "was_reset <= rst_i || $time < 40;");
    scratch.says(1, line, "tvalid after a reset");
}
