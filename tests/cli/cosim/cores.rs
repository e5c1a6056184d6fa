//! The hardware options, and what the RTL promises beyond its results.

use super::{RUN, faulty};
use crate::Scratch;

/// A core with nearly every option, for `testvectors/three-codes`.
const OPTIONS: &str = "--in-flight 2 --beat 2 --prefix other";

#[test]
fn a_folder_of_version_0_1_0_passes_at_every_depth() {
    let scratch = Scratch::new();
    let line = "dmbp cosim testvectors/half-even --rtl tests/fixtures/rtl-0.1.0 --simulator icarus";
    scratch.ok(&format!("{line} --match cycles"));
    for depth in ["outputs", "layers"] {
        scratch.ok(&format!("{line} --match {depth} --traffic plain"));
    }
}

#[test]
fn no_beat_is_taken_in_reset() {
    let scratch = Scratch::new();
    let run = |rtl: &str| {
        let sources = format!("$(sed 's|^|{rtl}/|' {rtl}/files.f) tests/fixtures/ready_in_reset_tb.sv");
        scratch.ok(&format!("iverilog -g2012 -o bench.vvp -s tb {sources} && vvp -n bench.vvp"))
    };
    scratch.ok("dmbp rtl --design testvectors/half-even --out rtl");
    assert_eq!(run("rtl").trim(), "misframed=0");
    assert!(run("tests/fixtures/rtl-0.1.0").contains("beat 1 accepted during reset"));
}

#[test]
fn a_folder_carries_its_options_and_lints_clean() {
    let scratch = Scratch::new();
    for (set, options) in
        [("three-codes", OPTIONS), ("half-up", "--lanes 2 --beat 3 --sequencer queued --prefix other")]
    {
        scratch.ok(&format!("rm -rf rtl && dmbp rtl --design testvectors/{set} {options} --out rtl"));
        scratch.ok("cd rtl && verilator --lint-only -Wall --top-module other_decoder -f files.f");
        scratch.ok("! grep -ri 'dmbp_' rtl/*.sv rtl/*.svh rtl/*.core rtl/files.f");
        scratch
            .ok(&format!("dmbp cosim testvectors/{set} --rtl rtl --match cycles --simulator icarus --traffic plain"));
    }
}

#[test]
fn every_file_has_a_licence_and_a_folder_no_stale_sequencer() {
    let scratch = Scratch::new();
    scratch.ok("dmbp rtl --code array:5:3 --in-flight 2 --out rtl");
    assert_eq!(scratch.run("grep -L SPDX-License-Identifier rtl/*.sv rtl/*.svh rtl/*.cpp").stdout, "");
    scratch.ok("dmbp rtl --code array:5:3 --out rtl && ! ls rtl/options.toml && ! ls rtl/dmbp_tester.sv");
}

#[test]
fn a_core_removes_only_its_own_stale_files() {
    let scratch = Scratch::new();
    scratch.ok("dmbp rtl --code array:7:3 --out rtl && dmbp rtl --code array:7:3 --prefix other --out rtl");
    scratch.ok("test -f rtl/dmbp_parity.sv && test -f rtl/other_parity.sv");
    scratch.ok("dmbp rtl --code array:7:3 --prefix other --sequencer queued --out rtl");
    scratch.ok("test -f rtl/dmbp_parity.sv && test ! -f rtl/other_parity.sv");
}

#[test]
fn two_cores_with_their_own_prefixes_run_in_one_bench() {
    let scratch = Scratch::new();
    scratch.ok("dmbp rtl --design testvectors/example --prefix left --out left");
    scratch.ok("dmbp vectors --design testvectors/rescue --frames 3 --no-directed --out set");
    scratch.ok("dmbp rtl --design set --in-flight 2 --prefix right --out right");
    // Each bench reads its own set, and the run ends once both have passed.
    for (core, set) in [("left", "testvectors/example"), ("right", "set")] {
        scratch.ok(&format!(
            r#"sed -i -E 's,"(sizes.svh|[a-z_]+\.hex)","{set}/\1",; s/\$finish;/both.{core}_done = 1;/' {core}/{core}_tb*"#
        ));
    }
    scratch.write(
        "both.sv",
        "module both; logic left_done, right_done; left_tb left(); right_tb right();
         initial wait (left_done && right_done) $finish; endmodule",
    );
    let sources = "$(for c in left right; do sed \"s|^|$c/|\" $c/files.f; echo $c/${c}_tb.sv; done)";
    let said = scratch.ok(&format!(
        "iverilog -g2012 -I. -Ileft -Iright -DLEFT_LAYERS -s both -o both.vvp {sources} both.sv && vvp -n both.vvp"
    ));
    assert!(said.contains("left_tb: PASS: 1 frames") && said.contains("right_tb: PASS: 3 frames"), "{said}");
}

#[test]
fn a_netlist_passes_the_vectors_of_its_source() {
    let scratch = Scratch::new();
    let design =
        "--code array:3:2 --decoder rescue --llr-bits 3 --msg-bits 3 --sum-bits 4 --max-iter 4 --rescue-after 2";
    scratch
        .ok(&format!("dmbp vectors {design} --no-sweeps --out set && dmbp rtl --design set --in-flight 2 --out rtl"));
    scratch.ok("cd rtl && yosys -q -p \"read_verilog -sv -defer $(echo $(cat files.f)); \
         synth -flatten -top dmbp_decoder; write_verilog -noattr ../netlist.v\"");
    scratch.says(0, "dmbp cosim set --source netlist.v --in-flight 2 --match cycles", "under stress");
}

#[test]
fn assertions_stop_a_schedule_that_breaks_its_promises() {
    // The frame would leave with wrong sums, but the assertion comes first.
    let scratch = Scratch::new();
    scratch.ok("dmbp rtl --design testvectors/example --sequencer queued --out rtl");
    scratch.replace("rtl/dmbp_context.sv", "wants_o && !pending_q[step.column]", "wants_o");
    for simulator in ["icarus", "verilator"] {
        let line = format!("dmbp cosim testvectors/example --rtl rtl --no-reproduction --simulator {simulator}");
        scratch.says(1, &line, "is read before its write");
    }
    let eager = faulty("dmbp_datapath.sv", "r1.valid && r1.first)", "r1.valid)");
    eager.says(1, &format!("{RUN} icarus"), "reads the word that it writes");
}

#[test]
fn a_failure_under_stress_leaves_a_set_that_fails_and_waveforms_that_differ() {
    let scratch = faulty("dmbp_datapath.sv", "unloading_i ? unload_i : r1.valid", "unloading_i || r1.valid");
    scratch.says(1, "dmbp cosim testvectors/half-away --rtl rtl --simulator icarus --out left", "(under stress)");
    let left = "left/testvectors_half-away";
    scratch.says(1, &format!("dmbp cosim {left} --rtl rtl --simulator icarus --no-reproduction"), "(under stress)");
    scratch.says(1, &format!("dmbp diff {left}/model.vcd {left}/rtl.vcd"), "m_axis_tdata");
}

#[test]
fn stress_finds_a_register_that_the_reset_misses() {
    // Each starts at 0, as on an FPGA, so that only a reset in mid-frame can show it.
    for (file, register, reset) in [
        ("loader", "overrun", "overrun <= 1'b0;"),
        ("loader", "started", "started <= 1'b0;"),
        ("loader", "full", "full    <= 1'b0;"),
        ("splitter", "fetched", "fetched    <= 1'b0;"),
    ] {
        let file = format!("dmbp_{file}.sv");
        let scratch = faulty(&file, reset, "");
        scratch.replace(&format!("rtl/{file}"), "endmodule", &format!("initial {register} = 0;\nendmodule"));
        scratch.says(1, &format!("{RUN} icarus --match outputs --traffic stress"), "(under stress)");
    }
}

#[test]
fn the_models_trace_equals_the_rtls_under_stress_with_options() {
    let scratch = Scratch::new();
    scratch.ok("dmbp vectors --design testvectors/three-codes --frames 4 --no-directed --out set");
    scratch.ok(&format!("dmbp rtl --design set {OPTIONS} --out rtl"));
    // A fault in the last cycles alone has cosim write both waveforms.
    scratch.replace(
        "rtl/other_decoder.sv",
        "endmodule",
        "logic last = 0;\nalways @(posedge clk_i) begin\n\
        if (last && !m_axis_tvalid) $fatal(1, \"frame 3, over\");\n\
        last <= dmbp_tb.stress && dmbp_tb.taken > 7;\nend\nendmodule",
    );
    scratch.says(1, "dmbp cosim set --rtl rtl --simulator icarus --out left", "frames 0 to 3 fail under stress");
    scratch.says(1, "dmbp diff left/set/model.vcd left/set/rtl.vcd", "cycles and the second");
}

#[test]
fn min_sums_blocks_pass_ours_and_fail_a_faulty_block() {
    let cases = [
        ("message", "min_sum_message", "(more || !positive)", "more"),
        ("scale", "scale", "PRODUCT_BITS'(HALF);", "0;"),
        ("check", "check", "smallest ? position_i : index_q", "position_i"),
    ];
    for (block, module, from, to) in cases {
        let scratch = Scratch::new();
        let line = format!("dmbp block {block} --code array:5:3 --decoder rescue --msg-bits 4 --sum-bits 6 --z 3/8");
        scratch.ok(&format!("{line} --factor 3/4 --out block --simulator icarus"));
        scratch.replace(&format!("block/dmbp_{module}.sv"), from, to);
        scratch.says(1, &format!("{line} --factor 3/4 --rtl block --simulator icarus"), "FAIL line ");
    }
}

#[test]
fn options_that_cannot_be_met_are_refused() {
    let scratch = Scratch::new();
    scratch.write("core.toml", "code = \"array:7:3\"\nin-flight = \"two\"\n");
    scratch.write("three.toml", "code = \"array:7:3\"\nin-flight = 3\n");
    for (flags, words) in [
        ("--code array:7:3 --lanes 2", "must divide the circulant size, 7"),
        ("--code array:7:3 --lanes 0", "must divide the circulant size, 7"),
        ("--code tests/fixtures/diagonals.qc --lanes 1", "several diagonals"),
        ("--codes array:7:3,array:5:3 --sequencer fixed", "takes one code and one frame"),
        ("--code array:7:3 --beat 8", "from 1 to the circulant size, 7"),
        ("--code array:7:3 --information-only", "to fill the first block columns"),
        ("--code array:7:3 --prefix 'a;b'", "must be a letter"),
        ("--code array:7:3 --decoder sum-product", "sum-product"),
        ("--design core.toml", "core.toml:2: "),
        ("--design three.toml", "three.toml: in-flight is 3"),
        ("--design <(cat three.toml)", "in-flight is 3"),
    ] {
        scratch.says(2, &format!("dmbp rtl {flags} --out rtl"), words);
    }
    scratch.ok("! ls rtl");
}
