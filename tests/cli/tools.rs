//! What the tools around us expect.

use crate::Scratch;

#[test]
fn the_lint_is_clean_under_a_top_with_a_timescale() {
    let scratch = Scratch::new();
    scratch.write(
        "top.sv",
        "`timescale 1ns/1ps\n/* verilator lint_off PINMISSING */\nmodule top;\n  dmbp_decoder u ();\nendmodule\n",
    );
    for options in ["", "--in-flight 2 --beat 2"] {
        scratch.ok(&format!("dmbp rtl --code array:5:3 --decoder rescue {options} --out rtl"));
        for sources in ["top.sv -F rtl/files.f", "-F rtl/files.f top.sv"] {
            scratch.ok(&format!("verilator --lint-only -Wall --top-module top {sources}"));
        }
    }
}

#[test]
fn the_temporary_folder_may_have_a_space() {
    let scratch = Scratch::new();
    for line in [
        "cosim testvectors/example",
        "cosim testvectors/example --simulator icarus",
        "synth --code array:3:2 --no-clock",
    ] {
        scratch.ok(&format!("mkdir -p 'a b' && TMPDIR=\"$PWD/a b\" dmbp {line}"));
    }
}

#[test]
fn each_failing_set_has_a_folder_and_its_reason_in_junits_text() {
    let scratch = Scratch::new();
    scratch.ok(
        "cp -r testvectors/example 'x y' && cp -r testvectors/example x_y && cp -r 'x y' broken && rm broken/llr.hex",
    );
    scratch.ok("dmbp rtl --design x_y --z 1/4 --out rtl");
    scratch.expect(2, "dmbp cosim 'x y' x_y broken --rtl rtl --simulator icarus --out left --junit out.xml");
    assert_eq!(scratch.ok("ls left/*/rtl.vcd"), "left/x_y.2/rtl.vcd\nleft/x_y/rtl.vcd\n");

    let text = scratch.read("out.xml");
    let document = roxmltree::Document::parse(&text).unwrap();
    let reasons: Vec<_> =
        document.descendants().filter_map(|node| node.attribute("message").zip(node.text())).collect();
    assert_eq!(reasons.len(), 3, "{text}");
    assert!(reasons.iter().all(|(message, text)| text.contains(message)), "{text}");
}

#[test]
fn an_array_beyond_slurms_default_limit_gets_a_warning() {
    let scratch = Scratch::new();
    for (shards, warns) in [(1001, false), (1002, true)] {
        let output = scratch.run(&format!(
            "dmbp slurm --code array:5:2 --ebn0 3 --min-errors 5 --shards {shards} --dry-run --out job{shards}"
        ));
        assert_eq!((output.status, output.stderr.contains("MaxArraySize")), (0, warns), "{}", output.stderr);
    }
}
