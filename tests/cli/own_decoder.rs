//! From a first mismatch to the faulty lane, with the serial example and with dumps in other dialects and layouts.

use crate::Scratch;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

const RESULTS: &str = "--bits bits.txt --sums sums.txt --iterations iterations.txt --success success.txt";
const DIALECT: &str =
    "twos-complement,q-bits=7,q-plus-r,clamp-after,factor-rounding=subtracted-shifts,zero-is-0,test-input";

impl Scratch {
    fn serial_set(&self, flags: &str) {
        let frames = "--frames 30 --no-sweeps --no-controls --bits-per-word 49";
        self.ok(&format!("dmbp vectors --design examples/serial.toml {frames} {flags} --out set"));
    }

    /// Runs the example on the set, after an edit of its source.
    fn run_serial(&self, stop: u32, edit: Option<(&str, &str)>) {
        self.write("dut.sv", self.read("examples/serial_decoder.sv"));
        edit.into_iter().for_each(|(from, to)| self.replace("dut.sv", from, to));
        self.ok(&format!("iverilog -g2012 -Pserial_tb.STOP={stop} -o dut.vvp dut.sv examples/serial_tb.sv"));
        self.ok("vvp -n dut.vvp +inputs=set/inputs.txt");
    }

    /// The lines of JSON of a command that must find a difference.
    fn differences(&self, line: &str) -> Vec<Value> {
        self.expect(1, line).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

#[test]
fn the_serial_example_matches_with_each_stopping_rule_and_fails_with_a_bug() {
    let scratch = Scratch::new();
    let rules = [String::new(), "--no-early-stop".to_owned(), format!("--dialect {DIALECT},stop-on-the-fly")];
    let layers =
        "--layer-sums layer_sums.txt --layer-messages messages.txt --layer-replies replies.txt --edge-order check";
    for (stop, flags) in (0..).zip(&rules) {
        scratch.serial_set(flags);
        scratch.ok("dmbp check set --no-float");
        scratch.run_serial(stop, None);
        scratch.says(0, &format!("dmbp compare set {RESULTS} {layers}"), "layer messages, layer replies, layer sums");

        // Against a set of another rule, only the data can match.
        scratch.serial_set(&rules[usize::from(stop == 0)]);
        scratch.run_serial(stop, None);
        scratch.says(1, &format!("dmbp compare set {RESULTS}"), "--find-dialect");
        scratch.says(0, &format!("dmbp compare set {RESULTS} --their-iterations"), "Stopping was not checked");
        let found = scratch.json(&format!("dmbp compare set {RESULTS} --find-dialect --json")).remove(0);
        assert_eq!(found["no-early-stop"], stop == 1);
        assert_eq!(found["dialect"].as_str().unwrap().contains("stop-on-the-fly"), stop == 2);

        scratch.serial_set(flags);
        scratch.run_serial(stop, Some(("LOWEST_SUM = -64", "LOWEST_SUM = -63")));
        scratch.says(1, &format!("dmbp compare set {RESULTS}"), "only frames that saturate");
        scratch.says(1, &format!("dmbp compare set {RESULTS} --their-iterations"), "FAIL: frame");
        scratch.says(1, &format!("dmbp compare set {RESULTS} --find-dialect"), "none matches");
    }
}

#[test]
fn a_bench_with_sign_magnitude_inputs_gets_its_dialect_even_with_a_bug() {
    let scratch = Scratch::new();
    let decoder = "examples/serial_decoder.sv";
    let source = scratch.read(decoder).replace("<= llr_i;", "<= llr_i[5] ? -7'(llr_i[4:0]) : 7'(llr_i[4:0]);");
    let run = |source: &str| {
        scratch.write("dut.sv", source);
        scratch.ok("iverilog -g2012 -o dut.vvp dut.sv examples/serial_tb.sv && vvp -n dut.vvp +inputs=set/inputs.txt");
    };
    let vectors = "dmbp vectors --code array:7:3 --decoder min-sum --llr-bits 6 --msg-bits 6 --sum-bits 7 --max-iter 6 \
                   --frames 30 --scale 24 --no-controls --out set";
    let find = format!("dmbp compare set {RESULTS} --find-dialect");
    scratch.ok(&format!("{vectors} --no-sweeps --sign-magnitude"));
    run(&source);
    let flags = scratch.json(&format!("{find} --json"))[0]["flags"].as_str().unwrap().to_owned();
    assert!(flags.contains("twos-complement") && flags.ends_with("--sign-magnitude-inputs"), "{flags}");

    let buggy = source.replace("(magnitude < min2)", "(magnitude < min2 && !(check == 17 && last_edge))");
    run(&buggy);
    let said = scratch.expect(1, &find);
    let nearest = said.split_once("The nearest matches 38 of 43 frames").unwrap().1;
    assert!(nearest.contains("twos-complement") && nearest.contains("--sign-magnitude-inputs"), "{said}");

    // The directed frames and the sweeps do without the most negative input.
    scratch.ok(&format!("{vectors} {flags} && dmbp check set --no-float"));
    run(&source);
    scratch.says(0, &format!("dmbp compare set {RESULTS}"), "PASS");
    run(&buggy);
    let layers = "--layer-replies replies.txt --edge-order check";
    let compare = format!("dmbp compare set {RESULTS} {layers}");
    let said = scratch.expect(1, &compare);
    assert!(said.contains("first differ in layer 2, lane 3") && !said.contains("--find-dialect"), "{said}");

    let next = said.split_once("the next that differ are ").unwrap().1.split([',', '\n']).next().unwrap();
    scratch.says(1, &format!("{compare} --frame {next}"), &format!("FAIL: frame {next}, iteration"));
    scratch.says(2, &format!("{compare} --frame 9999"), "--frame must be below");
}

#[test]
fn a_dump_of_narrower_messages_is_told_from_a_bug() {
    let scratch = Scratch::new();
    let vectors = "dmbp vectors --design examples/serial.toml --frames 3 --no-directed --bits-per-word 49";
    scratch.ok(&format!("{vectors} --dialect twos-complement,q-bits=none,zero-is-0,test-input --out set"));
    scratch.run_serial(0, None);
    scratch.says(1, "dmbp compare set --layer-messages messages.txt --edge-order check", "give the dialect q-bits=7");
}

/// A fault's place as a layer, a lane and a block column, as far as it has them, and the signal that it spoils.
type Place = (Option<u64>, Option<u64>, Option<u64>, &'static str);

/// A condition, and the value that a signal has under it.
const FAULTS: [(Place, &str); 10] = [
    ((None, Some(4), None, "message"), "7'(clamp(s_old - r_old, -63, 63))"),
    ((Some(1), None, None, "message"), "7'(s_old - r_old)"),
    ((Some(2), Some(6), Some(3), "message"), "7'(clamp(s_old, LOWEST_SUM, HIGHEST_SUM))"),
    ((None, Some(0), None, "reply"), "6'(clamp(parity ^ q_kept[6] ? -scaled : scaled, -31, 31))"),
    ((Some(2), None, None, "reply"), "6'(clamp(parity ^ q_kept[6] ? ~scaled : scaled, LOWEST_REPLY, HIGHEST_REPLY))"),
    ((Some(0), Some(2), Some(5), "reply"), "6'(clamp(parity ? -scaled : scaled, LOWEST_REPLY, HIGHEST_REPLY))"),
    ((Some(1), Some(3), None, "reply"), "6'(parity ^ q_kept[6] ? -scaled : scaled)"),
    ((None, Some(5), None, "sum"), "7'(clamp(q_kept + r_new, -63, 63))"),
    ((Some(0), None, None, "sum"), "7'(clamp(q_kept + r_new, -32, 31))"),
    ((Some(1), Some(1), Some(6), "sum"), "7'(q_kept + r_new)"),
];

#[test]
fn the_dumps_after_each_layer_name_the_place_of_ten_faults() {
    let scratch = Scratch::new();
    // Only the sweeps drive single edges to their limits.
    scratch.ok("dmbp vectors --design examples/serial.toml --frames 30 --no-controls --bits-per-word 49 --out set");
    let (mut narrowed, mut misled) = (0, 0);
    for ((layer, lane, column, signal), value) in FAULTS {
        let terms = [("check / P", layer), ("check % P", lane), ("column", column)];
        let terms: Vec<String> = terms.iter().filter_map(|(name, at)| Some(format!("{name} == {}", (*at)?))).collect();
        let (wire, dump) = match signal {
            "message" => ("q_new = ", "--layer-messages messages.txt"),
            "reply" => ("r_new = ", "--layer-replies replies.txt"),
            _ => ("s_new = ", "--layer-sums layer_sums.txt"),
        };
        scratch.run_serial(0, Some((wire, &format!("{wire}{} ? {value} : ", terms.join(" && ")))));

        let all = "--layer-messages messages.txt --layer-replies replies.txt --layer-sums layer_sums.txt";
        for dumps in [all, dump] {
            let frames = scratch.differences(&format!(
                "dmbp compare set {dumps} --iterations iterations.txt --edge-order check --json"
            ));
            let faults: Vec<&Value> = frames.iter().filter_map(|frame| frame.get("fault")).collect();
            assert!(!faults.is_empty(), "{value}");
            for fault in faults {
                let found = [&fault["layer"], &fault["lane"], &(fault["bit"].as_u64().unwrap() / 7).into()];
                let is_there =
                    [layer, lane, column].iter().zip(found).all(|(at, found)| at.is_none_or(|at| *found == at));
                assert!(is_there && fault["signal"] == signal, "{terms:?}, {value}: {fault}");
            }
        }

        // The final results give hints. Where later layers hide the first wrong value, those can point elsewhere.
        let said = scratch.expect(1, &format!("dmbp compare set {RESULTS} --out shortest"));
        let hint = |kind: &str| {
            said.lines().find_map(|line| line.split_once(&format!("a bit of {kind} "))).map(|(_, list)| list)
        };
        let hints = [("layer", layer), ("lane", lane), ("block column", column)].map(|(kind, at)| hint(kind).zip(at));
        let is_right = hints.iter().flatten().all(|(list, at)| list.contains(&at.to_string()));
        narrowed += usize::from(is_right && hints.iter().any(Option::is_some));
        misled += usize::from(!is_right);
        println!("{terms:?} {signal}: {:?}", said.lines().filter(|line| line.starts_with("hint")).collect::<Vec<_>>());
    }
    println!("{narrowed} narrowed, {misled} misled");
    assert!(narrowed >= 4 && misled <= 2);
    scratch.ok("vvp -n dut.vvp +inputs=shortest/inputs.txt");
    scratch.says(1, &format!("dmbp compare shortest {RESULTS}"), "0 of 1 frames match");
}

/// A set of one dialect and layout stands in for a bench. DMBP_DIALECT_CODE gives another code.
#[test]
fn random_dialects_and_layouts_are_found() {
    let scratch = Scratch::new();
    let code = std::env::var("DMBP_DIALECT_CODE").unwrap_or("array:7:3".into());
    let design = format!("--code {code} --decoder min-sum --msg-bits 6 --sum-bits 7 --factor 13/16 --max-iter 8");
    scratch.ok(&format!("dmbp vectors {design} --frames 60 --no-sweeps --no-controls --radix decimal --out set"));
    let mut random = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(1);
    let mut pick = |choices: &[&'static str]| choices[random.random_range(0..choices.len())];
    for _ in 0..30 {
        let words = [
            pick(&["", "twos-complement"]),
            pick(&["", "q-bits=none", "q-bits=7", "q-bits=5"]),
            pick(&["", "q-plus-r", "flooding"]),
            pick(&["", "clamp-after"]),
            pick(&["", "", "factor-rounding=up", "factor-rounding=added-shifts", "factor-rounding=signed-floor"]),
            pick(&["", "zero-is-0"]),
            pick(&["", "test-input"]),
            pick(&["", "", "stop-on-the-fly"]),
        ];
        let dialect = words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(",");
        let signs = if dialect.contains("twos") { "" } else { pick(&["", "--sign-magnitude", "--positive-is-1"]) };
        let flags = [
            &format!("--dialect {}", if dialect.is_empty() { "none" } else { &dialect }),
            pick(&["", "--rounding floor", "--rounding half-even"]),
            pick(&["", "", "", "--no-early-stop"]),
            pick(&["--radix hex", "--radix binary", "--word-order high-first", "--field-bits 8"]),
            pick(&["", "--values-per-word 4", "--values-per-word 7 --bits-per-word 32"]),
            pick(&["", "--information-outputs"]),
            signs,
        ];
        let again = |flags: &str, out: &str| {
            scratch.ok(&format!("dmbp vectors {design} --input set/llr.hex {flags} --out {out}"));
        };
        again(&flags.join(" "), "theirs");
        let dumps =
            ["bits", "sums", "iterations", "success"].map(|part| format!("--{part} theirs/expected_{part}.txt"));
        let started = std::time::Instant::now();
        let found = scratch.json(&format!("dmbp compare set {} --find-dialect --json", dumps.join(" ")));
        println!("{:.1} s, {} equal: {}", started.elapsed().as_secs_f64(), found.len(), found[0]["flags"]);
        again(found[0]["flags"].as_str().unwrap(), "found");
        scratch.ok(&format!("dmbp compare found {}", dumps.join(" ")));
    }
}

#[test]
fn a_dialects_trace_has_the_values_that_decode_prints() {
    let scratch = Scratch::new();
    scratch.serial_set("--ebn0 2");
    scratch.says(0, "dmbp trace set --frame 3 --out model.vcd", "layers of frame 3");
    let frame = scratch.json("dmbp decode set/llr.hex --design set --frame 3 --layers --json").remove(0);
    assert_eq!(frame, scratch.json("dmbp decode set/llr.hex --design set --layers --json")[3]);
    scratch.says(2, "dmbp decode set/llr.hex --design set --frame 9999", "--frame is 9999, but the file has only");

    let text = scratch.read("model.vcd");
    let mut parser = vcd::Parser::new(text.as_bytes());
    let header = parser.parse_header().unwrap();
    let id = |path: &[&str]| header.find_var(path).unwrap().code;
    let (clock, reply) = (id(&["model", "clk_i"]), id(&["model", "lane[2]", "edge[5]", "r_new"]));
    let (mut value, mut sampled) = (0, Vec::new());
    for command in parser {
        match command.unwrap() {
            vcd::Command::ChangeVector(code, bits) if code == reply => {
                value = i64::from_str_radix(&bits.to_string(), 2).unwrap()
            }
            vcd::Command::ChangeScalar(code, vcd::Value::V1) if code == clock => sampled.push((value ^ 32) - 32),
            _ => {}
        }
    }
    let printed: Vec<i64> =
        frame["layers"].as_array().unwrap().iter().map(|layer| layer["r"][5 * 7 + 2].as_i64().unwrap()).collect();
    assert!(printed.len() >= 3 && sampled == printed, "{sampled:?}");
}

#[test]
fn no_early_stop_holds_in_simulations_and_in_our_rtl() {
    let scratch = Scratch::new();
    for decoder in ["dmbp", "rescue", "sum-product"] {
        let run = format!("dmbp sim --code array:7:3 --decoder {decoder} --max-iter 7 --ebn0 6 --max-frames 64 --json");
        assert_eq!(scratch.json(&format!("{run} --no-early-stop"))[0]["mean_iterations"], 7.0);
        assert!(scratch.json(&run)[0]["mean_iterations"].as_f64().unwrap() < 3.0);
    }
    scratch.ok("dmbp vectors --code array:5:3 --max-iter 3 --no-early-stop --no-controls --out set");
    assert!(scratch.json("dmbp check set --no-float --json").iter().all(|frame| frame["iterations"] == 3));
    scratch.ok("dmbp cosim set --simulator icarus --traffic plain");
    scratch.says(2, "dmbp sim --code array:5:3 --ebn0 3 --decoder lp --no-early-stop", "--no-early-stop is for");
}

#[test]
fn what_was_not_compared_is_not_counted_as_matching() {
    let scratch = Scratch::new();
    scratch.serial_set("--ebn0 2");
    scratch.run_serial(0, None);
    let said = scratch.expect(1, "dmbp compare set --layer-messages messages.txt --junit layers.xml");
    assert!(said.contains("0 of 107 frames match") && said.contains("in another order; see --edge-order"), "{said}");
    assert_eq!(scratch.read("layers.xml").matches("<skipped").count(), 106);

    scratch.says(0, &format!("dmbp compare set {RESULTS} --their-iterations"), "after your 0 to 6 iterations");
    scratch.says(2, "dmbp compare set --iterations iterations.txt --their-iterations", "would judge nothing");
    let find = "dmbp compare set --sums edited.txt --find-dialect";
    scratch.says(1, &format!("sed '9s/.*/xx/' sums.txt > edited.txt; {find}"), "edited.txt:9 has an x");
    scratch.says(1, &format!("sed 9d sums.txt > edited.txt; {find}"), "5242 in edited.txt");
}
