//! Describing codes, encoding, and decoding files.

mod inputs;
mod tools;

use crate::Scratch;

#[test]
fn info_gives_the_array_codes_figures() {
    let info = &Scratch::new().json("dmbp code info array:47:4 --json")[0];
    let fields =
        ["n", "m", "rank", "k", "edges", "circulant", "girth", "state_bits"].map(|field| info[field].as_u64().unwrap());
    assert_eq!(fields, [2209, 188, 185, 2024, 8836, 47, 6, 2209 * 8 + 8836 * 6 + 188 * 11]);
}

#[test]
fn encoded_bits_come_back_through_every_decoder() {
    let scratch = Scratch::new();
    let code = "--code tests/fixtures/diagonals.qc";
    let information = "101100111000101011110";
    let sent = scratch.ok(&format!("echo {information} | dmbp encode {code} --sent-only"));
    let llr = |(i, bit): (usize, char)| {
        if i == 3 {
            if bit == '1' { "0.5 " } else { "-0.5 " }
        } else if bit == '1' {
            "-4 "
        } else {
            "4 "
        }
    };
    assert_eq!(sent.trim().len(), 35);
    scratch.write("frame.txt", sent.trim().chars().enumerate().map(llr).collect::<String>());
    for decoder in [
        "dmbp",
        "min-sum",
        "dmbp-float",
        "min-sum-float",
        "sum-product",
        "dmbp-sum-product",
        "milp",
        "algorithm-e+lp+dmbp",
    ] {
        let frame =
            &scratch.json(&format!("dmbp decode {code} --decoder {decoder} --information --json < frame.txt"))[0];
        assert!(frame["success"] == true && frame["bits"] == information, "{decoder}: {frame}");
    }
}

#[test]
fn decode_gives_the_vectors_results_on_their_inputs() {
    let scratch = Scratch::new();
    scratch.ok("dmbp vectors --code array:11:3 --no-controls --out set && dmbp vectors --design set --input set/llr.hex --out again");
    scratch.ok("cmp set/llr.hex again/llr.hex && cmp set/sums.hex again/sums.hex");
    scratch.says(2, "cp set/llr.hex llr.mem && dmbp decode --design set llr.mem", "llr.mem:1: ");
    let status = |frame: &serde_json::Value| {
        format!("{:05x}\n", u64::from(frame["success"] == true) << 16 | frame["iterations"].as_u64().unwrap())
    };
    assert_eq!(
        scratch.json("dmbp decode --design set set/llr.hex --json").iter().map(status).collect::<String>(),
        scratch.read("set/status.hex")
    );
}

#[test]
fn an_exported_code_gives_the_same_vectors() {
    let scratch = Scratch::new();
    scratch.ok("dmbp code export array:7:3 --out a.alist && dmbp code export array:7:3 --out a.qc");
    scratch.ok("dmbp vectors --code a.alist --no-sweeps --out one && dmbp vectors --code a.qc --no-sweeps --out two && diff -r one two");
}

#[cfg(feature = "standard-codes")]
#[test]
fn seeded_codes_keep_their_matrices() {
    // Stored results name these by fingerprint, so a new version of the crate that builds them must not change them.
    let scratch = Scratch::new();
    for (name, fingerprint) in [
        ("peg:100:50:3:7", "810d1a8cacdfa118"),
        ("nr:2:16", "3d857abf924d3037"),
        ("ar4ja:1/2:1024", "95c1a4af198e23d3"),
    ] {
        assert_eq!(scratch.json(&format!("dmbp code info {name} --json"))[0]["fingerprint"], fingerprint);
    }
}

#[test]
fn a_design_files_code_options_apply_to_a_code_given_by_flag() {
    let scratch = Scratch::new();
    scratch.write("design.toml", "puncture = \"0-4\"\n");
    assert_eq!(
        scratch.ok("echo 101100111000 | dmbp encode --design design.toml --code array:5:3 --sent-only").trim().len(),
        20
    );
}
