//! Real blocks on a core for several codes: fillers, rate matching, and the wrapper.
#![cfg(feature = "standard-codes")]

use crate::Scratch;

const CORE: &str =
    "--codes nr:2:6,nr:2:5 --decoder rescue --llr-bits 4 --msg-bits 6 --sum-bits 8 --scale 3 --max-iter 4";
const QUICK: &str = "--simulator icarus --traffic plain --no-reproduction";

#[test]
fn each_retransmission_may_have_its_own_length() {
    let scratch = Scratch::new();
    let (data, link) = ("1011001110001010111100001100101011100010", "--code nr:2:7 --fillers 30 --modulation qpsk");
    let encode = |flags: &str| scratch.ok(&format!("echo {data} | dmbp encode {link} {flags}"));
    let lines = [encode("--rate-match 44 --rv 0"), encode("--rate-match 70 --rv 2")];
    assert_eq!(encode("--rate-match 44,70 --rv 0,2"), lines.concat());
    scratch.write("first", &lines[0]);
    scratch.write("second", &lines[1]);
    scratch.ok("cat first second > lines && tr -d '\\n' < lines > joined && cat first first > twice");
    let decode = |files: &str| format!("dmbp decode {files} {link} --rate-match 44,70 --rv 0,2 --information");
    for files in ["first second", "lines", "joined"] {
        scratch.says(0, &decode(files), data);
    }
    scratch.says(2, &decode("twice"), "twice:2: 44 values, but transmission 2 has 70");
    scratch.says(2, &format!("dmbp sim {link} --rate-match 44,70 --ebn0 3"), "has 2 lengths, but --rv has 1");
    let point = |lengths: &str| {
        scratch
            .json(&format!("dmbp sim {link} --rate-match {lengths} --rv 0,2 --ebn0 3 --max-frames 64 --json"))
            .remove(0)
    };
    assert_eq!(point("44,70")["rate"], 40.0 / 114.0);
    assert_eq!((point("60,60"), &point("60")["design"]["rate-match"]), (point("60"), &60.into()));
}

#[test]
fn a_link_that_cannot_decode_without_noise_gets_a_note() {
    let scratch = Scratch::new();
    for (version, errors) in [(0, 0), (2, 64)] {
        let output = scratch
            .run(&format!("dmbp sim --code nr:1:8 --rate-match 240 --rv {version} --ebn0 30 --max-frames 64 --json"));
        assert_eq!(output.stderr.contains("cannot decode even without noise"), errors > 0, "{}", output.stderr);
        assert!(output.stdout.contains(&format!("\"frame_errors\":{errors},")), "{}", output.stdout);
    }
}

/// The frames of `sim`, with a gap in their layers, lose in the RTL just what `sim` says.
#[test]
fn sim_as_a_core_predicts_the_frames_of_that_core() {
    let link = "--fillers 20 --rate-match 48,24 --rv 0,2";
    let mut errors = Vec::new();
    for (option, kind) in [("--frame-fillers", "with-fillers"), ("", "without-fillers")] {
        let scratch = Scratch::new();
        scratch.ok(&format!("dmbp rtl {CORE} {option} --lanes 3 --out rtl"));
        let sim = format!("dmbp sim --design rtl --code nr:2:6 {link} --ebn0 3 --max-frames 40 --min-errors 40");
        scratch.says(0, &sim, &format!("give --as-core {kind}"));
        let point = scratch.json(&format!("{sim} --as-core {kind} --json")).remove(0);
        scratch.ok(&format!(
            "dmbp vectors --design rtl --frame-code nr:2:6 {link} --ebn0 3 --frames 40 --no-directed --out set"
        ));
        scratch.ok("dmbp cosim set --rtl rtl --match cycles --traffic plain");
        let frames = scratch.json("dmbp check set --no-float --json");
        let iterations: u64 = frames.iter().map(|frame| frame["iterations"].as_u64().unwrap()).sum();
        assert_eq!(point["mean_iterations"], iterations as f64 / 40.0);
        let failures = frames.iter().filter(|frame| frame["success"] == false).count() as u64;
        assert_eq!(point["frame_errors"], failures + point["undetected"].as_u64().unwrap());
        errors.push((scratch.read("set/sums.hex"), point["frame_errors"].as_u64().unwrap()));
    }
    assert!(errors[0].0 != errors[1].0 && errors[0].1 > 0);
}

#[test]
fn a_set_for_one_code_runs_on_a_core_for_several() {
    let scratch = Scratch::new();
    scratch.ok(&format!("dmbp rtl {CORE} --frame-fillers --out with && dmbp rtl {CORE} --out without"));
    let vectors =
        |flags: &str| scratch.ok(&format!("dmbp vectors --design without {flags} --no-directed --frames 2 --out set"));
    let cosim = |rtl: &str| scratch.ok(&format!("dmbp cosim set --rtl {rtl} {QUICK}"));
    vectors("--code nr:2:5 --fillers 7 --rate-match 80");
    assert!(!cosim("with").contains("another way") && cosim("without").contains("2 frames in another way"));
    vectors("--code nr:2:5 --rate-match 60,20 --rv 0,3");
    assert!(cosim("with").contains("2 frames in another way"));

    scratch.ok("mv without/dmbp_design.toml core.toml");
    scratch.says(2, &format!("dmbp cosim set --rtl without {QUICK}"), "give the core's --design");
    scratch.ok(&format!("dmbp cosim set --rtl without --design core.toml {QUICK}"));
    scratch.ok("dmbp vectors --design core.toml --code nr:2:5 --msg-bits 5 --no-directed --out other");
    scratch.says(2, &format!("dmbp cosim other --rtl with {QUICK}"), "make the set with the core's --design");
    scratch.ok("dmbp vectors --design core.toml --code nr:2:4 --no-directed --out other");
    scratch.says(2, &format!("dmbp cosim other --design core.toml {QUICK}"), "nr:2:4, which the core lacks");
    scratch.says(1, &format!("dmbp cosim other --rtl with {QUICK}"), "generated for another design");
}

#[test]
fn a_file_of_blocks_gives_each_its_own_link_and_names_what_is_wrong() {
    let scratch = Scratch::new();
    scratch.ok("mkdir a && echo 10110011100010101111000011001010 | dmbp encode --code nr:2:5 --fillers 18 --rate-match 70 > a/sent");
    let blocks = "[[block]]\ncode = \"nr:2:5\"\nfillers = 18\nrate-match = 70\ninput = \"sent\"\n\n\
                  [[block]]\ncode = 0\nrate-match = 100\nmodulation = \"qam16\"\nframes = 2\nebn0 = 9\n";
    let vectors = format!("dmbp vectors {CORE} --frame-fillers --blocks a/blocks.toml --out set");
    scratch.write("a/blocks.toml", blocks);
    scratch.ok(&format!("{vectors} && dmbp check set && dmbp cosim set {QUICK}"));
    // 70 bits after 10 punctured ones and 18 fillers end in block column 19, which is of layer 9. 100 after 12 end in 18.
    assert_eq!(scratch.read("set/choice.hex"), "00120a01\n00000900\n00000900\n");
    assert!(scratch.read("set/bits.hex").starts_with("0d\n0e\n"));
    for (right, wrong, words) in [
        ("code = 0", "code = 2", "blocks.toml:7: \"2\" is no name or number"),
        ("frames", "msg-bits", "blocks.toml:7: \"msg-bits\" is not a key of a block"),
        ("= 70", "= 72", "a/sent:1: "),
        ("fillers = 18", "fillers = 50", "blocks.toml:1: --fillers 50 clashes"),
    ] {
        scratch.write("a/blocks.toml", blocks.replace(right, wrong));
        scratch.says(2, &vectors, words);
    }
    scratch.says(2, &format!("dmbp vectors {CORE} --input a/sent --out set"), "give --frame-code");
}

#[test]
fn fillers_are_held_in_every_kind_of_core_and_a_fault_in_that_fails() {
    let scratch = Scratch::new();
    scratch.ok("dmbp vectors --code wifi:648:5/6 --frame-fillers --max-iter 2 --no-sweeps --frames 2 --out wifi");
    assert!(scratch.read("wifi/choice.hex").lines().any(|line| line == "021b0000"));
    scratch.ok("dmbp cosim wifi --lanes 9 --in-flight 2 --wrapper axi");
    scratch.ok("dmbp vectors --code nr:2:4:4 --frame-fillers --max-iter 2 --no-sweeps --frames 2 --out set");
    scratch
        .ok("dmbp rtl --design set --lanes 2 --out rtl && dmbp cosim set --rtl rtl --match cycles --simulator icarus");
    scratch.replace("rtl/dmbp_sequencer.sv", "turn < unfilled_3", "1'b0");
    scratch.says(1, &format!("dmbp cosim set --rtl rtl --match outputs {QUICK}"), "FAIL set");
}

#[test]
fn the_wrapper_passes_at_any_width_and_its_faults_fail() {
    let scratch = Scratch::new();
    for (set, bits) in [("rescue-hard", 8), ("phi-rescue-table", 64), ("form", 16), ("three-codes", 1024)] {
        scratch.ok(&format!("dmbp cosim testvectors/{set} --wrapper axi --stream-bits {bits} --traffic stress"));
    }
    scratch.ok("dmbp vectors --code array:7:3 --max-iter 2 --no-sweeps --frames 60 --out set");
    for (file, right, wrong, words) in [
        ("decoder_axi", "is_short || had_holes", "had_holes", "misframed"),
        ("decoder_axi", "> 8 * b", ">= 8 * b", "tkeep"),
        ("sidebands", "(is_leaving || !m_axis_status_tvalid)", "1'b1", "FAIL"),
    ] {
        scratch.ok("rm -rf rtl && dmbp rtl --design set --wrapper axi --out rtl");
        scratch.replace(&format!("rtl/dmbp_{file}.sv"), right, wrong);
        scratch.says(1, "dmbp cosim set --rtl rtl --simulator icarus --no-reproduction", words);
    }
}

#[test]
fn what_cannot_work_is_refused_with_the_reason() {
    let scratch = Scratch::new();
    for (flags, words) in [
        ("--code array:7:3 --frame-fillers", "fill the first block columns"),
        ("--code wifi:648:1/2 --shorten 0-3 --frame-fillers", "this link has others"),
        ("--code wifi:648:1/2 --frame-fillers --sequencer fixed", "takes no fillers"),
        ("--code array:7:3 --stream-bits 32", "is for a core with --wrapper axi"),
        ("--code array:7:3 --wrapper axi --stream-bits 48", "a power of two"),
        ("--code array:7:3 --wrapper axi --stream-bits 32 --beat 7", "only 4 bytes"),
        ("--code array:7:3 --wrapper axi --llr-bits 9", "in a byte"),
    ] {
        scratch.says(2, &format!("dmbp rtl {flags} --out rtl"), words);
    }
    scratch.says(2, "dmbp cosim testvectors/example --wrapper axi --match cycles", "no trace ports");
}
