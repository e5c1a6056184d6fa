//! Faults that need the right frame at the right time. Each must fail on default vectors, by the outputs alone.

use crate::support::Scratch;

/// A file, a piece of its text, and what stands there instead.
type Edit<'a> = (&'a str, &'a str, &'a str);

const NEXT_SHAPE: Edit = ("context", "test_bank_o ? tag_1_q.shape : tag_0_q.shape", "job_q.shape");
const ONE_TEST_FOR_BOTH: Edit = ("sequencer", "test && tested_frame == FRAME", "test && untested[f]");
const NARROW_COUNTER: Edit =
    ("context", "logic [15:0] iteration_q;", "logic [$clog2(dmbp_pkg::MAX_ITER+1)-1:0] iteration_q;");

fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "the RTL no longer has `{from}`");
    text.replacen(from, to, 1)
}

/// Plants each edit in turn in the core of a design.
fn each_fails(design: &str, options: &str, simulator: &str, edits: &[Edit]) {
    let scratch = Scratch::new();
    scratch.expect(0, &format!("dmbp vectors {design} --out set && dmbp rtl --design set {options} --out rtl"));
    let cosim = format!("dmbp cosim set --rtl rtl --match outputs --simulator {simulator} --no-reproduction");
    assert!(!scratch.expect(0, &cosim).contains("never met"));
    for (file, from, to) in edits {
        let path = format!("rtl/dmbp_{file}.sv");
        let right = scratch.read(&path);
        scratch.write(&path, edited(&right, from, to));
        print!("{to}: {}", scratch.expect(1, &cosim));
        scratch.write(&path, right);
    }
}

/// Each edit gives the new sum of `examples/serial_decoder.sv`, whose arithmetic is a dialect, a fault where `place` holds.
fn each_fails_in_the_dialect(edits: &[(String, &str)]) {
    let scratch = Scratch::new();
    let examples = crate::support::root().join("examples");
    let examples = examples.display();
    scratch.expect(
        0,
        &format!(
            "cp '{examples}'/serial* . && dmbp vectors --design serial.toml --no-controls --bits-per-word 49 --out set"
        ),
    );
    let compare = "iverilog -g2012 -o serial.vvp serial_decoder.sv serial_tb.sv && vvp -n serial.vvp +inputs=set/inputs.txt \
        || exit 2; dmbp compare set --bits bits.txt --sums sums.txt --iterations iterations.txt --success success.txt";
    scratch.expect(0, compare);
    let (right, sum) = (scratch.read("serial_decoder.sv"), "clamp(q_kept + r_new, LOWEST_SUM, HIGHEST_SUM)");
    for (place, limits) in edits {
        let faulty = format!("{place} ? clamp(q_kept + r_new, {limits}) : {sum}");
        scratch.write("serial_decoder.sv", edited(&right, sum, &faulty));
        scratch.expect(1, compare);
    }
}

const WRAPS: [&str; 2] = ["LOWEST_SUM, 999", "-999, HIGHEST_SUM"];
const SHORT: &str = "LOWEST_SUM + 1, HIGHEST_SUM";

#[test]
fn a_codeword_test_that_leaves_out_one_check_fails() {
    each_fails(
        "--code tests/fixtures/extended.qc --max-iter 3",
        "",
        "icarus",
        &[("stop", "|syndrome", "|(syndrome & ~(1 << 9))")],
    );
}

#[test]
fn a_sum_that_wraps_on_one_edge_fails_and_so_does_a_short_limit_in_one_lane() {
    each_fails_in_the_dialect(&[("edge_index == 17".to_owned(), WRAPS[0]), ("check % P == 3".to_owned(), SHORT)]);
}

#[test]
fn faults_between_two_frames_in_flight_fail() {
    let design = "--codes tests/fixtures/extended.qc,array:3:2 --decoder min-sum --max-iter 3";
    each_fails(design, "--in-flight 2", "icarus", &[NEXT_SHAPE, ONE_TEST_FOR_BOTH, NARROW_COUNTER]);
}

#[test]
#[ignore = "it takes minutes; run it with `make mutants`"]
fn the_same_faults_fail_on_standard_codes_and_on_more_edges() {
    each_fails("--code wifi:648:1/2", "", "verilator", &[("stop", "|syndrome", "|(syndrome & ~(324'd1 << 200))")]);
    let edits = [NEXT_SHAPE, ONE_TEST_FOR_BOTH, NARROW_COUNTER];
    each_fails("--codes nr:2:2,nr:2:5,nr:1:3,nr:2:7", "--in-flight 2", "verilator", &edits);
    let edges = (0..147).step_by(13).map(|edge| (format!("edge_index == {edge}"), WRAPS[edge % 2]));
    let lanes = (0..7).map(|lane| (format!("check % P == {lane}"), SHORT));
    each_fails_in_the_dialect(&edges.chain(lanes).collect::<Vec<_>>());
}
