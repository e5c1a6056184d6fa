//! `dmbp decode` on many frames, from files and from pipes.

use crate::Scratch;
use crate::support::DMBP;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

const DESIGN: &str = "--code array:11:3 --decoder rescue";

/// A folder whose `llr.f32` has so many noisy frames.
fn with_frames(count: u64) -> Scratch {
    let design = dmbp::Design::builder(&dmbp::Code::load("array:11:3").unwrap()).build().unwrap();
    let llr = design.frames(4.0, 1, 0..count).unwrap().llr;
    let scratch = Scratch::new();
    scratch.write("llr.f32", llr.iter().flat_map(|&llr| (llr as f32).to_le_bytes()).collect::<Vec<u8>>());
    scratch
}

#[test]
fn files_and_pipes_give_the_scalar_cores_output() {
    let scratch = with_frames(1000);
    for flags in ["--sums", "--json --sums --information"] {
        let expected = scratch.ok(&format!("dmbp decode {DESIGN} {flags} llr.f32 --isa scalar"));
        assert!(expected.contains("failed") || expected.contains("false"));
        assert_eq!(scratch.ok(&format!("dmbp decode {DESIGN} {flags} llr.f32")), expected);
        assert_eq!(scratch.ok(&format!("cat llr.f32 | dmbp decode {DESIGN} {flags} --format f32")), expected);
    }
}

#[test]
fn frames_keep_their_numbers_from_one_batch_to_the_next() {
    let scratch = with_frames(40_000);
    let lines = scratch.ok(&format!("dmbp decode {DESIGN} llr.f32 | cut -d : -f 1"));
    assert!(lines.lines().map(str::to_owned).eq((0..40_000).map(|frame| format!("frame {frame}"))));
}

#[test]
fn the_frames_before_a_fault_are_answered() {
    let scratch = with_frames(100);
    scratch.ok("truncate -s -4 llr.f32");
    for line in [format!("dmbp decode {DESIGN} llr.f32"), format!("dmbp decode {DESIGN} --format f32 < llr.f32")] {
        assert_eq!(scratch.expect(2, &line).lines().count(), 99);
    }
}

#[test]
fn a_pipe_gets_each_answer_before_it_sends_the_next_frame() {
    // If an answer is held back, `timeout` ends the command, and the line is empty.
    let mut command = Command::new("timeout");
    command.args(["60", DMBP, "decode", "--code", "array:3:2"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    for frame in 0..5 {
        writeln!(input, "5.5 -2 3 7 4 -1 6 2 -8").unwrap();
        let mut line = String::new();
        output.read_line(&mut line).unwrap();
        assert!(line.starts_with(&format!("frame {frame}: decoded")), "{line}");
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

/// With no factor and words that never saturate, min-sum on whole numbers is the same in both kinds of arithmetic.
#[test]
fn floating_point_shows_its_layers_as_the_core_does() {
    let scratch = Scratch::new();
    let shown = |decoder: &str| {
        let flags = "--code array:3:2 --factor 1 --llr-scale 1 tests/fixtures/example.txt --sums --layers --json";
        scratch.ok(&format!("dmbp decode {flags} --decoder {decoder}")).replace("-0.0", "0").replace(".0", "")
    };
    assert_eq!(shown("min-sum-float --schedule layered"), shown("min-sum --msg-bits 9"));
    assert_ne!(shown("min-sum-float --schedule flooding"), shown("min-sum --msg-bits 9"));
    scratch.says(2, "dmbp decode --code array:3:2 --decoder lp --sums tests/fixtures/example.txt", "and not lp");
}
