//! Stimulus files in the layouts of users' benches.

use crate::Scratch;
use rand::{RngExt, SeedableRng};

#[test]
fn any_layout_that_is_written_reads_back() {
    let scratch = Scratch::new();
    let mut random = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..80 {
        let (bits, count) = ([1, 2, 5, 6, 8, 16][random.random_range(0..6)], random.random_range(1..=30));
        let (radix, format) = [("hex", "hex"), ("binary", "binary"), ("decimal", "text")][random.random_range(0..3)];
        let link = if bits > 1 { ["", "--puncture 0-4", "--shorten 3"][random.random_range(0..3)] } else { "" };
        let field = random.random_range(bits.max(2)..=32);
        let in_words = radix != "decimal";
        let options = [
            (true, format!("--values-per-word {count}"), format!("values-per-word={count}")),
            (random.random_bool(0.4), "--positive-is-1".into(), "positive-is-1".into()),
            (random.random_bool(0.4), "--sent-inputs".into(), "sent-inputs".into()),
            (in_words && random.random_bool(0.4), "--sign-magnitude".into(), "sign-magnitude".into()),
            (in_words && random.random_bool(0.4), "--word-order high-first".into(), "high-first".into()),
            (in_words && random.random_bool(0.4), format!("--field-bits {field}"), format!("field-bits={field}")),
        ];
        let (flags, words): (Vec<String>, Vec<String>) =
            options.into_iter().filter(|option| option.0).map(|option| (option.1, option.2)).unzip();
        let (design, words) = (format!("--code array:5:3 --llr-bits {bits} {link}"), words.join(","));
        let frames = "--frames 5 --no-directed";
        scratch.ok(&format!("dmbp vectors {design} {frames} --radix {radix} {} --out set", flags.join(" ")));
        let all_bits = if words.contains("sent-inputs") { "" } else { "--all-bits" };
        let input = format!("--input stimulus --format {format} --input-layout {words} {all_bits}");
        scratch.ok(&format!("cp set/inputs.txt stimulus && dmbp vectors {design} {input} --out back"));
        assert_eq!(scratch.read("back/llr.hex"), scratch.read("set/llr.hex"), "{design} {input}");
    }
}

const DESIGN: &str = "--code array:11:3 --decoder min-sum --llr-bits 6";

fn decoded_bits(scratch: &Scratch, flags: &str) -> Vec<String> {
    let frames = scratch.json(&format!("dmbp decode {flags} --json"));
    assert!(frames.iter().all(|frame| frame["success"] == true), "{flags}");
    frames.iter().map(|frame| frame["bits"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn stimulus_files_give_the_bits_that_were_sent() {
    let scratch = Scratch::new();
    scratch.ok("cp tests/fixtures/layouts/* .");
    let sent: Vec<String> = scratch.read("sent.txt").lines().map(|line| line.replace(' ', "")).collect();
    for (file, flags, words) in [
        ("stim_signmag.mem", "--sign-magnitude", "sign-magnitude"),
        ("stim_high_first.mem", "--values-per-word 11 --word-order high-first", "values-per-word=11,high-first"),
        ("stim_positive_is_1.mem", "--positive-is-1", "positive-is-1"),
        ("stim_bytes.mem", "--field-bits 8 --values-per-word 11", "field-bits=8,values-per-word=11"),
    ] {
        let vectors =
            format!("dmbp vectors {DESIGN} --no-controls --format hex --radix hex --input {file} {flags} --out set");
        let unaided = scratch.run(&vectors);
        assert!(unaided.stderr.contains("say only how the set is written"), "{}", unaided.stderr);
        assert_eq!(scratch.run(&format!("{vectors} --input-layout {words}")).stderr, "");
        assert_eq!(scratch.read("set/inputs.txt"), scratch.read(file));
        assert_eq!(decoded_bits(&scratch, &format!("{DESIGN} {file} --format hex --input-layout {words}")), sent);
    }

    let bytes = "soft_offset.u8 --code array:11:3 --llr-bits 8";
    assert_eq!(decoded_bits(&scratch, &format!("{bytes} --input-layout offset-binary,positive-is-1")), sent);
    scratch.says(2, &format!("dmbp decode {bytes}"), "give --input-layout offset-binary");
    scratch.says(2, &format!("dmbp decode {bytes} --input-layout offset-binary,high-first"), "are for words");
    let plain = format!("dmbp decode {DESIGN} stim_plain.txt --input-layout");
    scratch.says(
        2,
        &format!("{plain} sign-magnitude"),
        "stim_plain.txt:1: value 1 of frame 0 is -8, but --input-layout needs unsigned",
    );
    scratch.says(2, &format!("{plain} low-first"), "is not one of");
}
