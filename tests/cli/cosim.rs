//! RTL against the model, and the tools around it.

mod cores;

use crate::Scratch;
use crate::vectors::{all_sets, small_sets};

fn folders(sets: Vec<(String, String)>) -> Vec<String> {
    sets.into_iter().map(|set| format!("testvectors/{}", set.0)).filter(|set| !set.contains("array-47")).collect()
}

fn sets() -> Vec<String> {
    folders(all_sets())
}

#[test]
fn the_rtl_matches_in_every_cycle_under_icarus() {
    let results = Scratch::new().json(&format!(
        "dmbp cosim {} --random 1 --random-cores 1 --frames 3 --simulator icarus --json",
        sets().join(" ")
    ));
    assert!(
        results.len() >= 18 && results.iter().all(|result| result["passed"] == true && result["match"] == "cycles")
    );
    for result in results.iter().filter(|result| result["name"].as_str().unwrap().starts_with("random")) {
        assert_eq!(result["situations"]["never_met"], serde_json::json!([]), "{}", result["name"]);
    }
}

#[test]
fn the_rtl_matches_in_every_cycle_under_verilator() {
    let sets = folders(small_sets())[..3].join(" ") + " testvectors/rescue testvectors/three-codes";
    let line = format!("dmbp cosim testvectors/array-47-4 {sets} --random-cores 6 --frames 300 --json");
    let results = Scratch::new().json(&line);
    assert!(
        results.len() >= 12 && results.iter().all(|result| result["passed"] == true && result["match"] == "cycles")
    );
}

#[test]
fn every_design_lints_clean() {
    let scratch = Scratch::new();
    for set in sets() {
        scratch.ok(&format!("dmbp rtl --design {set} --out rtl && cd rtl && verilator --lint-only -Wall --top-module dmbp_decoder -f files.f"));
    }
}

#[test]
fn yosys_finds_both_kinds_of_memory() {
    let line = "dmbp synth --design testvectors/example --block-ram-words 3 --block-ram-bits 0 --no-clock --json";
    let found = &Scratch::new().json(line)[0];
    // All but the checks' memory, which has two words.
    assert!(found["block_rams"] == 6 && found["luts"].as_u64().unwrap() > 300, "{found}");
    assert!(found["cells"]["RAM32M"].as_u64().unwrap() > 0, "{found}");
}

/// Our RTL for a set with one piece of text replaced.
fn faulty(file: &str, from: &str, to: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.ok("dmbp rtl --design testvectors/half-away --out rtl");
    scratch.replace(&format!("rtl/{file}"), from, to);
    scratch
}

const RUN: &str = "dmbp cosim testvectors/half-away --rtl rtl --no-reproduction --simulator";

#[test]
fn a_flipped_expected_bit_fails_in_both_simulators() {
    let scratch = Scratch::new();
    scratch.ok("cp -r testvectors/half-away set");
    scratch.flip("set/bits.hex", 9);
    for simulator in ["icarus", "verilator"] {
        scratch.says(
            1,
            &format!("dmbp cosim set --no-reproduction --simulator {simulator}"),
            "frame 1, output column 2, lane 0, signal bit",
        );
    }
}

#[test]
fn rtl_for_another_z_fails_at_its_first_message() {
    let scratch = Scratch::new();
    scratch.ok("dmbp rtl --design testvectors/half-away --z 7/16 --out rtl");
    for simulator in ["icarus", "verilator"] {
        scratch.says(1, &format!("{RUN} {simulator}"), "frame 0, iteration 1, layer 0, lane ");
    }
    scratch.says(1, &format!("{RUN} icarus --match outputs"), "frame 0, ");
}

#[test]
fn x_outputs_and_a_hung_decoder_fail() {
    let unknown = faulty("dmbp_decoder.sv", ".s_i     (s_stored)", ".s_i('x)");
    unknown.says(1, &format!("{RUN} icarus"), "got X");
    unknown.says(1, &format!("{RUN} verilator"), "frame 0, output column 0");
    let hung = faulty("dmbp_decoder.sv", ".start_i (finish)", ".start_i(1'b0)");
    for simulator in ["icarus", "verilator"] {
        hung.says(1, &format!("{RUN} {simulator} --match outputs"), "the decoder hangs");
    }
    faulty("dmbp_decoder.sv", "endmodule", "initial #40 $finish;\nendmodule").says(
        1,
        &format!("{RUN} icarus"),
        "before the bench had passed",
    );
    faulty("dmbp_decoder.sv", "endmodule", "logic spin = 0;\ninitial #40 forever spin = !spin;\nendmodule").says(
        1,
        &format!("{RUN} icarus --time-limit 1"),
        "--time-limit",
    );
}

#[test]
fn each_depth_sees_what_it_promises() {
    // Waiting for an idle output before every frame changes the timing alone.
    let slower = faulty("dmbp_sequencer.sv", "<= full_i;", "<= full_i && !unloading_i;");
    slower.ok(&format!("{RUN} icarus --match layers"));
    slower.says(1, &format!("{RUN} icarus --match cycles"), ", cycle ");
    let mute = faulty("dmbp_decoder.sv", "trace_q_valid_o     = shown.valid", "trace_q_valid_o = 1'b0");
    mute.ok(&format!("{RUN} icarus --match outputs"));
    mute.says(1, &format!("{RUN} icarus"), "was not traced");
    let shy = faulty("dmbp_unloader.sv", "!m_axis_tvalid || m_axis_tready", "m_axis_tready");
    shy.says(1, &format!("{RUN} icarus --match outputs --traffic stress"), "the decoder hangs");
    let deaf = faulty("dmbp_unloader.sv", "!m_axis_tvalid || m_axis_tready", "1'b1");
    deaf.ok(&format!("{RUN} icarus --traffic plain"));
    deaf.says(1, &format!("{RUN} icarus"), "(under stress)");
}

#[test]
fn a_users_own_top_and_awkward_paths_work() {
    let scratch = faulty("dmbp_decoder.sv", "module dmbp_decoder", "module mine");
    scratch.ok("rm rtl/files.f && mv rtl \"it's \\$(my) rtl\" && cp -r testvectors/half-away 'a<b&c'");
    for simulator in ["icarus", "verilator"] {
        scratch.ok(&format!("dmbp cosim 'a<b&c' --rtl it* --top mine --simulator {simulator} --junit out.xml"));
    }
    assert!(
        roxmltree::Document::parse(&scratch.read("out.xml"))
            .unwrap()
            .descendants()
            .any(|node| node.attribute("name") == Some("a<b&c"))
    );
    scratch.says(2, "dmbp cosim 'a<b&c' --rtl it* --top 'mine;x'", "not a Verilog module name");
    scratch.says(2, "dmbp cosim 'a<b&c' --rtl it*", "no source declares the module dmbp_decoder");
    scratch.says(2, "d=$(which dmbp); PATH=/nowhere $d cosim 'a<b&c' --simulator icarus", "iverilog is not installed");
}

#[test]
fn a_failure_leaves_a_frame_that_fails_and_waveforms_that_differ() {
    let scratch = faulty("dmbp_message.sv", "folded[0] || at_end", "folded[0]");
    for simulator in ["icarus", "verilator"] {
        let left = format!("{simulator}/testvectors_half-away");
        scratch.expect(
            1,
            &format!(
                "dmbp cosim testvectors/half-away --rtl rtl --simulator {simulator} --out {simulator} --junit out.xml"
            ),
        );
        scratch.says(
            1,
            &format!("dmbp cosim {left} --rtl rtl --simulator icarus --no-reproduction"),
            "signal q of circulant",
        );
        scratch.says(1, &format!("dmbp diff {left}/model.vcd {left}/rtl.vcd"), "u_lane.q_new: ");
        assert!(
            roxmltree::Document::parse(&scratch.read("out.xml"))
                .unwrap()
                .descendants()
                .any(|node| node.has_tag_name("failure"))
        );
    }
}

#[test]
fn the_models_trace_equals_the_rtls_in_every_signal() {
    let scratch = Scratch::new();
    scratch.ok("dmbp vectors --design testvectors/half-even --frames 1 --ebn0 -2 --no-directed --layers --out set");
    scratch.ok("dmbp rtl --design set --out set && dmbp trace set --out model.vcd");
    scratch.ok("cd set && iverilog -g2012 -DDMBP_LAYERS -s dmbp_tb -c files.f dmbp_tb.sv && vvp -n a.out +vcd && mv rtl.vcd ..");
    scratch.ok("cd set && vvp -n a.out -fst +vcd && mv rtl.vcd ../rtl.fst");
    for other in ["rtl.vcd", "rtl.fst"] {
        let found = &scratch.json(&format!("dmbp diff model.vcd {other} --json"))[0];
        assert!(found["equal"] == true && found["signals"].as_u64().unwrap() > 90, "{found}");
    }
}

#[test]
fn diff_maps_names_and_counts_cycles() {
    let scratch = Scratch::new();
    let wave = |scope: &str, name: &str, period: u32, values: &[&str]| {
        let head = format!(
            "$timescale 1ns $end\n$scope module {scope} $end\n$var wire 1 ! clk $end\n$var wire 2 # {name} $end\n$upscope $end\n$enddefinitions $end\n"
        );
        (0..).zip(values).fold(head, |text, (i, value)| {
            text + &format!("#{}\n0!\nb{value} #\n#{}\n1!\n", 2 * i * period, (2 * i + 1) * period)
        })
    };
    scratch.write("a.vcd", wave("a", "count", 5, &["xx", "01", "10", "11"]));
    scratch.write("b.vcd", wave("b", "n", 7, &["11", "01", "10", "11"]));
    scratch.write("c.vcd", wave("b", "n", 7, &["11", "01", "xx", "11"]));
    scratch.write("late.vcd", wave("b", "n", 7, &["00", "00", "01", "10", "11"]));
    scratch.write("names", "a.count b.n\n");
    scratch.says(2, "dmbp diff a.vcd b.vcd", "no signal in common");
    scratch.says(0, "dmbp diff a.vcd b.vcd --map names", "no difference in 4 cycles");
    scratch.says(
        1,
        "dmbp diff a.vcd c.vcd --map names",
        "cycle 2, before the edge at time 25:\n  a.count: 10 (2, or -2 signed) against xx",
    );
    scratch.says(0, "dmbp diff a.vcd late.vcd --map names --delay 1", "no difference");
    scratch.says(1, "head -n -4 b.vcd > short.vcd; dmbp diff b.vcd short.vcd", "4 cycles and the second 3");
    scratch.ok(
        "sed 's/^$upscope/$var wire 1 % extra $end\\n&/' b.vcd > more.vcd && dmbp diff more.vcd b.vcd --common-only",
    );
    scratch.says(1, "dmbp diff more.vcd b.vcd", "such as b.extra");
    scratch.says(2, "dmbp diff a.vcd names", "names: not a");
    scratch.says(2, "echo a.cont b.n > names; dmbp diff a.vcd b.vcd --map names", "names:1: a.vcd has no signal");
}

#[test]
fn block_benches_pass_ours_and_fail_a_faulty_block() {
    let cases = [
        ("message", "folded[0] || at_end", "folded[0]"),
        ("check", "smallest ? min1_q", "smallest ? min2_q"),
        ("rotator", "i = 0", "i = 1"),
    ];
    for (block, from, to) in cases {
        let (scratch, line) = (Scratch::new(), format!("dmbp block {block} --design testvectors/half-away"));
        scratch.ok(&format!("{line} --out block --simulator icarus"));
        scratch.replace(&format!("block/dmbp_{block}.sv"), from, to);
        let simulator = if block == "message" { "verilator" } else { "icarus" };
        scratch.says(1, &format!("{line} --rtl block --simulator {simulator}"), "FAIL line ");
    }
    for set in ["half-even", "toward-zero", "half-up"] {
        Scratch::new().says(
            0,
            &format!("dmbp block message --design testvectors/{set} --simulator icarus"),
            "every s and d",
        );
    }
}

#[test]
fn rtl_of_another_design_is_pointed_out() {
    let scratch = Scratch::new();
    scratch.ok("dmbp vectors --code array:5:3 --out set && dmbp rtl --design set --z 3/8 --out stale");
    scratch.says(1, "dmbp cosim set --rtl stale --simulator icarus", "was generated for another design");
}
