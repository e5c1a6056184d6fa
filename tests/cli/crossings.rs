//! Features that meet: stored designs under flags, dialects on links, and hardware options in vector sets.

use crate::Scratch;
use dmbp::{Code, Design};
use serde_json::Value;

/// Has rescue's defaults for a Wi-Fi code as `saved.toml`, which records their origins, and as `released.toml`.
fn with_stored_rescue() -> Scratch {
    let scratch = Scratch::new();
    let design = Design::builder(&Code::load("wifi:648:1/2").unwrap()).decoder("rescue").build().unwrap();
    design.save(scratch.path("saved.toml")).unwrap();
    scratch.ok("grep -v '^derived' saved.toml > released.toml && ! cmp saved.toml released.toml");
    scratch
}

fn resolved(scratch: &Scratch, flags: &str) -> Value {
    scratch.json(&format!("dmbp sim {flags} --ebn0 3 --max-frames 1 --json")).remove(0)["design"].clone()
}

#[test]
fn derived_values_are_derived_again_and_others_are_kept_with_a_note() {
    let scratch = with_stored_rescue();
    for flags in ["", "--max-iter 25", "--decoder dmbp", "--decoder rescue-float", "--msg-bits 5", "--channel bsc"] {
        let decoder = if flags.contains("decoder") { "" } else { "--decoder rescue" };
        let fresh = resolved(&scratch, &format!("--code wifi:648:1/2 {decoder} {flags}"));
        assert_eq!(resolved(&scratch, &format!("--design saved.toml {flags}")), fresh, "{flags}");
    }
    assert_eq!(resolved(&scratch, "--design released.toml --max-iter 25")["rescue-after"], 42);
    scratch.says(
        0,
        "dmbp code info --design released.toml --max-iter 25",
        "rescue-after = 42, whose default is now 21",
    );
    scratch.says(
        0,
        "dmbp code info --design released.toml --decoder dmbp",
        "z = 0.46875, whose default is now 0.484375",
    );
    for quiet in ["released.toml", "released.toml --rounding floor", "saved.toml --max-iter 25"] {
        assert_eq!(scratch.run(&format!("dmbp code info --design {quiet}")).stderr, "");
    }

    // As if a release with other defaults had written it.
    scratch.replace("saved.toml", "rescue-after = 42", "rescue-after = 40");
    assert_eq!(resolved(&scratch, "--design saved.toml")["rescue-after"], 40);
    assert_eq!(resolved(&scratch, "--design saved.toml --sum-bits 10")["rescue-after"], 40);
}

#[test]
fn a_stored_offset_changes_its_units_with_the_decoder() {
    let scratch = with_stored_rescue();
    let fixed = resolved(&scratch, "--design released.toml");
    let run = scratch.json("dmbp sim --design released.toml --decoder rescue-float --ebn0 2 --max-frames 512 --json");
    let llr = run[0]["design"]["offset"].as_f64().unwrap();
    assert!((llr - 2.0 / fixed["llr-scale"].as_f64().unwrap()).abs() < 1e-4);
    assert!(run[0]["frame_errors"].as_u64().unwrap() < 10);

    scratch.write("float.toml", format!("code = 'wifi:648:1/2'\ndecoder = 'rescue-float'\noffset = {llr}"));
    assert_eq!(resolved(&scratch, "--design float.toml --decoder rescue"), fixed);
}

#[test]
fn what_does_not_fit_the_flags_is_left_behind_with_a_note() {
    let scratch = Scratch::new();
    scratch.write("a.toml", "code = 'array:5:3'\ndecoder = 'min-sum'\ndialect = 'zero-is-0'\nfactor = 0.875");
    scratch.write("b.toml", "code = 'array:5:3'\nchannel = 'flash'\nreads = 3");
    scratch.says(0, "dmbp code info --design a.toml --decoder rescue", "not fitting what is given: dialect");
    scratch.says(0, "dmbp code info --design b.toml --channel awgn", "not fitting what is given: reads = 3");
    assert_eq!(resolved(&scratch, "--design a.toml --decoder rescue")["factor"], 0.875);
    assert_eq!(resolved(&scratch, "--design a.toml --decoder dmbp")["factor"], Value::Null);
    assert_eq!(resolved(&scratch, "--design a.toml --dialect none")["dialect"], Value::Null);
    scratch.says(2, "dmbp code info --design a.toml --rescue-after 9", "rescue-after belongs to rescue");
}

#[test]
fn a_vector_set_keeps_its_hardware_options() {
    let scratch = Scratch::new();
    scratch.write("core.toml", "code = 'array:5:3'\nin-flight = 2\nprefix = 'radio'");
    scratch.ok("dmbp vectors --design core.toml --no-directed --out set");
    let cosim = "dmbp cosim set --simulator icarus --traffic plain --json";
    assert_eq!(scratch.json(cosim)[0]["hardware"]["in-flight"], 2);
    scratch.ok("dmbp rtl --design set --out a && dmbp rtl --design core.toml --out b && diff -r a b");
    scratch.ok(&format!("rm a/options.toml && {cosim} --rtl a --match cycles"));
    // RTL that we wrote is tested as what it is.
    scratch.ok(&format!("dmbp rtl --code array:5:3 --out plain && {cosim} --rtl plain --match cycles"));
    scratch.ok("dmbp vectors --code array:5:3 --no-directed --out set");
    assert_eq!(scratch.json(cosim)[0]["hardware"]["in-flight"], Value::Null);
}

#[test]
fn decode_and_vectors_agree_in_a_dialect() {
    let scratch = Scratch::new();
    scratch.write("low.txt", "-50 9 9 9 9 9 9 9 9");
    let design = "--code array:3:2 --decoder min-sum --llr-bits 4 --dialect twos-complement";
    scratch.says(0, &format!("dmbp decode {design} low.txt --layers"), "q -8 7 7");
    scratch.says(0, &format!("dmbp vectors {design} --input low.txt --out set && head -1 set/llr.hex"), "778");

    // The nearest codeword has a 1 in the known bit.
    let word = scratch.ok("echo 0001 | dmbp encode --code array:3:2");
    scratch
        .write("word.txt", String::from_iter(word.trim().chars().map(|bit| if bit == '1' { "-50 " } else { "50 " })));
    let design = "--code array:3:2 --decoder min-sum --shorten 1 --dialect known-as-input --all-bits";
    let decoded = scratch.json(&format!("dmbp decode {design} word.txt --json"));
    let checked = scratch.json(&format!("dmbp vectors {design} --input word.txt --out set >&2; dmbp check set --json"));
    assert_eq!([&decoded[0]["success"], &checked[0]["success"]], [true, true]);
    assert_eq!(decoded[0]["bits"], word.trim());
}

#[test]
fn explore_takes_dialects_and_flash_reads() {
    let scratch = Scratch::new();
    let explore = "dmbp explore --code array:7:3 --target-wer 0.1 --max-loss 0.6 --no-floor --json";
    for flags in [
        "--decoder min-sum --dialect q-bits=8,q-plus-r,twos-complement",
        "--channel flash --thresholds 0.3 --levels 5,23",
    ] {
        assert_eq!(scratch.json(&format!("{explore} {flags}"))[0]["complete"], true);
    }
    let lost =
        "dmbp explore --code wifi:648:1/2 --channel flash --reads 3 --llr-bits 2 --target-wer 0.2 --time-limit 1";
    let found = scratch.json(&format!("{lost} --json")).remove(0);
    let hopeless: Vec<&Value> =
        found["candidates"].as_array().unwrap().iter().filter(|c| c["errors"] == c["frames"]).collect();
    assert!(!hopeless.is_empty() && hopeless.iter().all(|candidate| candidate["loss_db"].is_null()));
}

#[test]
fn floors_and_simulations_speak_of_the_link_as_it_was_given() {
    let scratch = Scratch::new();
    let sets = "dmbp floor --code array:5:3 --sets";
    assert_eq!(scratch.ok(&format!("{sets} --shorten 2")), scratch.ok(sets));
    let table = scratch.ok("dmbp floor --code array:5:3 --channel bsc --rber 0.002 --max-weight 2");
    assert!(table.contains("RBER") && table.contains("\n0.002 ") && !table.contains("Eb/N0"), "{table}");
    let flash = "dmbp sim --code array:7:3 --channel flash --reads 3 --ebn0 5 --max-frames 64";
    scratch.says(0, &format!("{flash} --llr-bits 2 --input-shift 3"), "erased or merged; raise --llr-bits from 2");
    assert_eq!(scratch.run(flash).stderr, "");
}
