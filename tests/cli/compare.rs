//! Files in a user's layout, and the comparison of a bench's results with a set.

use crate::Scratch;

const EXAMPLE: &str = "dmbp vectors --design testvectors/example --quantized --input tests/fixtures/example.txt";

/// The worked example of docs/datapath.md has the inputs 5 -2 3 7 4 -1 6 2 -8, and the bits 010011001.
#[test]
fn each_layout_holds_the_worked_example() {
    let scratch = Scratch::new();
    for (flags, inputs, bits) in [
        ("--radix hex", "5 e 3 7 4 f 6 2 8", "0 1 0 0 1 1 0 0 1"),
        ("--values-per-word 4", "73e5 26f4 0008", "2 3 1"),
        ("--values-per-word 4 --word-order high-first --bits-per-word 8", "5e37 4f62 8000", "4c 80"),
        ("--values-per-word 5 --field-bits 8", "040703fe05 00f80206ff", "12 09"),
        ("--values-per-word 9 --sign-magnitude", "f269473a5", "132"),
        ("--values-per-word 3 --radix binary --positive-is-1", "110100101011 000111001001 011111101010", "010 110 100"),
        ("--values-per-word 9 --radix decimal", "5 -2 3 7 4 -1 6 2 -8", "0 1 0 0 1 1 0 0 1"),
    ] {
        scratch.ok(&format!("{EXAMPLE} {flags} --out set"));
        let words = |name: &str| scratch.read(name).split_whitespace().collect::<Vec<_>>().join(" ");
        assert_eq!([words("set/inputs.txt"), words("set/expected_bits.txt")], [inputs, bits], "{flags}");
        let dumps = ["bits", "sums", "iterations", "success"].map(|part| format!("--{part} set/expected_{part}.txt"));
        scratch.says(0, &format!("dmbp compare set {}", dumps.join(" ")), "all 1 frames match in bits, sums, iter");
    }
    assert_eq!(scratch.read("set/expected_sums.txt"), "8 -2 5 13 -5 -5 12 3 -5\n");
    scratch.ok(&format!("{EXAMPLE} --out set && test ! -e set/inputs.txt"));
}

#[test]
fn sent_inputs_and_information_outputs_are_all_that_a_frame_needs() {
    let scratch = Scratch::new();
    let design = "--design testvectors/half-even";
    let layout = "--radix decimal --values-per-word 35 --bits-per-word 1 --sent-inputs --information-outputs";
    scratch.ok(&format!("dmbp vectors {design} --no-controls {layout} --out set"));
    let decoded =
        scratch.json(&format!("dmbp decode {design} --quantized --sent-only --information --json set/inputs.txt"));
    let bits: String = decoded.iter().map(|frame| frame["bits"].as_str().unwrap()).collect();
    assert!(decoded.len() > 25 && bits.len() == 21 * decoded.len());
    assert_eq!(scratch.read("set/expected_bits.txt").replace('\n', ""), bits);
    scratch.says(
        2,
        &format!("dmbp vectors {design} --input testvectors/half-even/llr.hex {layout} --out set"),
        "punctured",
    );
}

#[test]
fn a_dump_that_is_wrong_short_long_or_unknown_fails_at_its_place() {
    let scratch = Scratch::new();
    scratch.ok("dmbp vectors --code array:5:2 --frames 3 --no-directed --values-per-word 8 --radix binary --out set");
    for (change, status, words) in [
        ("cat", 0, "PASS"),
        ("sed '4s/^0/x/; 1i // a comment'", 0, "PASS"),
        ("sed '6{s/0$/a/; s/1$/0/; s/a$/1/}'", 1, "FAIL: frame 1, bit 8: expected"),
        ("sed '10s/^./x/'", 1, ", got x (mine:10)"),
        ("sed '$d'", 1, "frame 2, bit 24: mine ends before it"),
        ("sed d", 1, "frame 0, bit 0: mine ends before it"),
        ("sed '$p'", 1, "mine:13 goes on after the last frame"),
        ("sed '2s/^/1/'", 2, "mine:2: "),
        ("sed '3s/^./2/'", 2, "is not a binary word"),
    ] {
        scratch.says(
            status,
            &format!("{change} set/expected_bits.txt > mine; dmbp compare set --bits mine --junit 'a&b.xml'"),
            words,
        );
        let report = scratch.read("a&b.xml");
        let report = roxmltree::Document::parse(&report).unwrap();
        let count = |tag: &str| report.descendants().filter(|node| node.has_tag_name(tag)).count();
        assert_eq!([count("failure") > 0, count("error") > 0], [status == 1, status == 2], "{change}");
        assert_eq!(count("testcase"), if status == 2 { 1 } else { 3 });
    }
    scratch.says(2, "dmbp compare set", "--bits");
    scratch.says(2, "dmbp compare set --bits none", "none");
    scratch.says(2, "dmbp compare set --bits mine --junit ./mine", "also reads this file");
    scratch.says(0, "dmbp compare set --bits set/bits.hex --radix hex --bits-per-word 5", "PASS");
}

/// Lane 1 of layer 1 in the worked example has the messages -1 -2 7 and the replies -2 -1 1.
#[test]
fn decode_shows_the_worked_examples_layers_and_sums() {
    let scratch = Scratch::new();
    let decode = "dmbp decode --design testvectors/example --quantized tests/fixtures/example.txt";
    let frame = &scratch.json(&format!("{decode} --layers --sums --json"))[0];
    let lane = |name: &str| [1, 4, 7].map(|edge| frame["layers"][1][name][edge].as_i64().unwrap());
    assert_eq!([lane("q"), lane("r")], [[-1, -2, 7], [-2, -1, 1]]);
    assert_eq!(frame["layers"][0]["s"].to_string(), "[11,0,4,12,2,-4,11,0,-8]");
    assert_eq!(frame["sums"], frame["layers"][1]["s"]);
    scratch.says(0, &format!("{decode} --sums"), "\n  sums 8 -2 5  13 -5 -5  12 3 -5\n");
    scratch.says(2, &format!("{decode} --sums --decoder dc"), "show one stage that passes messages");
}

#[test]
fn layouts_and_dialects_with_no_meaning_are_refused() {
    let scratch = Scratch::new();
    for (flags, words) in [
        ("--values-per-word 0", "values-per-word is 0"),
        ("--field-bits 4", "field-bits is 4"),
        ("--radix decimal --sign-magnitude", "decimal values"),
        ("--decoder min-sum --dialect twos-complement --positive-is-1", "most negative code"),
        ("--dialect flooding", "belongs to min-sum, but the decoder is dmbp"),
        ("--decoder min-sum --dialect floding", "\"floding\" is not one of"),
        ("--decoder min-sum --dialect flooding,q-plus-r", "no meaning"),
        ("--decoder min-sum --sum-bits 16 --dialect q-bits=none", "q needs 17 bits"),
    ] {
        scratch.says(2, &format!("dmbp vectors --code array:5:2 {flags} --out set"), words);
    }
}

#[test]
fn a_dialect_goes_through_sets_and_results_but_earns_no_certificate_unless_symmetric() {
    let scratch = Scratch::new();
    let design = "--code array:7:3 --decoder min-sum --channel bsc --max-iter 8 --dialect";
    scratch.ok(&format!("dmbp vectors {design} q-bits=none,test-input,flooding,twos-complement --layers --out set"));
    scratch.says(0, "dmbp check set", "decoded in 0 ");
    scratch.flip("set/layer_q.hex", 30);
    scratch.says(1, "dmbp check set", "lane 0, q");
    for command in ["rtl --design set --out rtl", "cosim set"] {
        scratch.says(2, &format!("dmbp {command}"), "our RTL has no dialects");
    }
    let sim = "dmbp sim --design set --ebn0 5 --min-errors 30 --json";
    assert_eq!(scratch.ok(sim), scratch.ok(&format!("{sim} --isa scalar")));
    assert!(scratch.ok(sim).contains("\"dialect\":\"twos-complement,test-input,flooding,q-bits=none\""));

    // The census certifies a weight only if one codeword speaks for all.
    let census = |dialect: &str| scratch.ok(&format!("dmbp floor {design} {dialect} --max-weight 1"));
    assert!(census("flooding,q-bits=none").contains("in every codeword."), "{}", census("flooding,q-bits=none"));
    for lopsided in ["twos-complement", "zero-is-0", "factor-rounding=signed-floor"] {
        assert!(!census(lopsided).contains("in every codeword."), "{}", census(lopsided));
    }
}

/// At this code's default scale the noisy frames are too quiet to saturate anything.
#[test]
fn the_default_frames_tell_dialects_apart_at_a_low_scale() {
    let scratch = Scratch::new();
    let design = "--code array:5:3 --decoder min-sum --llr-bits 5 --msg-bits 5 --sum-bits 6 --offset 1 --max-iter 8";
    let common = "twos-complement,clamp-after,zero-is-0";
    scratch.ok(&format!("dmbp vectors {design} --dialect {common},q-bits=6,q-plus-r --no-controls --out set"));
    for (words, status) in [("q-bits=6,q-plus-r", 0), ("q-bits=none,q-plus-r", 1), ("q-bits=6", 1)] {
        let other =
            format!("dmbp vectors {design} --dialect {common},{words} --input set/llr.hex --radix hex --out other");
        scratch.expect(status, &format!("{other} && dmbp compare set --sums other/expected_sums.txt"));
    }
}

#[test]
fn a_frame_with_limits_of_its_own_is_pointed_out() {
    let scratch = Scratch::new();
    for (flag, folder) in [("", "with"), ("--no-controls", "without")] {
        scratch.ok(&format!("dmbp vectors --code array:5:3 --max-iter 8 --radix hex {flag} --out {folder}"));
    }
    scratch.says(1, "dmbp compare with --iterations without/expected_iterations.txt", "--no-controls");
}
