//! Folded cores, and codes in forms that renumber their bits or lack an edge.

use crate::Scratch;

const STAIRCASE: &str = "--code tests/fixtures/staircase.alist";

#[test]
fn a_form_keeps_the_order_of_the_bits_and_the_codewords() {
    let scratch = Scratch::new();
    let info =
        |flags: &str| scratch.json(&format!("dmbp code info tests/fixtures/staircase.alist {flags} --json")).remove(0);
    let (plain, form) = (info(""), info("--circulant 6"));
    assert_eq!([&plain["circulant"], &form["circulant"], &form["layers"]], [1, 6, 6]);
    for key in ["n", "k", "edges", "girth", "bit_degrees", "check_degrees", "information_positions"] {
        assert_eq!(plain[key], form[key], "{key}");
    }
    for line in ["echo 101100111000010011010111 | dmbp encode --code", "dmbp code export"] {
        let run = |flags: &str| scratch.ok(&format!("{line} tests/fixtures/staircase.alist {flags}"));
        assert_eq!(run(""), run("--circulant 6"), "{line}");
    }
}

#[test]
fn a_missing_edge_decodes_as_it_does_on_one_lane() {
    let scratch = Scratch::new();
    scratch.ok("dmbp vectors --code tests/fixtures/gap.alist --frames 40 --no-sweeps --radix decimal --out set");
    let decode = "dmbp decode set/inputs.txt --quantized --code tests/fixtures/gap.alist --sums --json";
    let results = |flags: &str| {
        let frames = scratch.json(&format!("{decode} {flags}"));
        frames
            .iter()
            .map(|frame| [&frame["sums"], &frame["iterations"]].map(|value| value.to_string()))
            .collect::<Vec<_>>()
    };
    assert!(results("").len() > 40 && results("")[0][0].len() > 16);
    assert_eq!(results(""), results("--circulant 4"));
    assert_eq!(results(""), results("--circulant 2"));
}

#[test]
fn rtl_says_that_a_faster_form_exists() {
    let scratch = Scratch::new();
    scratch.says(0, &format!("dmbp rtl {STAIRCASE} --out rtl"), "a far faster form, with --circulant 12");
    assert_eq!(scratch.run(&format!("dmbp rtl {STAIRCASE} --circulant 12 --out rtl")).stderr, "");
}

#[test]
fn the_tables_of_a_folded_core_do_not_grow_with_its_turns() {
    let scratch = Scratch::new();
    let lines = |options: &str| {
        scratch.ok(&format!("dmbp rtl --code array:15:2 --sequencer queued {options} --out rtl"));
        scratch.read("rtl/dmbp_steps.sv").lines().count()
    };
    assert_eq!(lines("--lanes 3"), lines(""));
    assert!(lines("--lanes 3 --tabled-turns") > lines("") + 100);
}

/// The folder stands in for one of a release, whose package knew nothing of counting turns.
#[test]
fn a_folded_folder_of_a_release_keeps_its_timing() {
    let scratch = Scratch::new();
    scratch.ok("dmbp rtl --design testvectors/half-up --lanes 2 --sequencer queued --tabled-turns --out rtl");
    scratch.ok("sed -i /tabled-turns/d rtl/options.toml");
    let cosim =
        "dmbp cosim testvectors/half-up --rtl rtl --match cycles --simulator icarus --traffic plain --no-reproduction";
    scratch.says(1, cosim, "cycle");
    scratch.ok("sed -i s/COUNTS_TURNS/ANOTHER_NAME/g rtl/*.sv");
    scratch.ok(cosim);
}

#[test]
fn a_fault_in_a_turn_is_named_by_the_layers_own_lane() {
    let scratch = Scratch::new();
    scratch.ok("dmbp vectors --code array:15:2 --frames 2 --no-directed --out set");
    scratch.ok("dmbp rtl --design set --lanes 5 --in-flight 2 --out rtl");
    // Lane 2 of turn 1.
    let wrong = "= k == 2 && r6.layer == 1 ? its_q ^ 1 : its_q;";
    scratch.replace("rtl/dmbp_datapath.sv", "= its_q;", wrong);
    scratch.says(
        1,
        "dmbp cosim set --rtl rtl --simulator icarus --no-reproduction",
        "iteration 1, layer 0, lane 7, signal q",
    );
}

#[test]
fn what_a_form_cannot_do_is_refused() {
    let scratch = Scratch::new();
    for (flags, words) in [
        ("--circulant 5", "not made of circulants of size 5"),
        ("--circulant 12 --reverse-shifts", "no table of shifts"),
        ("--circulant 12 --lanes 6", "--circulant 6 gives the code in that form"),
        ("--circulant 12 --beat 3", "take one of 1, 2, 4"),
        ("--circulant 12 --sequencer fixed", "cannot leave out the edge"),
        ("--circulant 12 --puncture 48-59 --sent-only", "interleaved parity bits"),
    ] {
        scratch.says(2, &format!("dmbp rtl {STAIRCASE} {flags} --out rtl"), words);
    }
    scratch.says(2, "dmbp rtl --code tests/fixtures/gap.alist --circulant 2 --lanes 1 --out rtl", "again");
    scratch.says(2, "dmbp rtl --codes array:4:2,array:6:2 --lanes 2 --tabled-turns --out rtl", "for a single code");
}
