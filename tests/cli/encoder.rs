//! The encoder's vectors and RTL.

use crate::Scratch;

#[test]
fn a_set_has_the_codewords_of_encode_and_each_bit_alone() {
    let scratch = Scratch::new();
    scratch.says(
        0,
        "dmbp vectors --code array:7:3 --shorten 2-4 --encoder --bits-per-word 1 --out set",
        "each bit of the data stands alone",
    );
    let encoded = scratch.ok("dmbp encode set/inputs.txt --design set");
    assert_eq!(encoded.replace('\n', ""), scratch.read("set/expected_bits.txt").replace('\n', ""));
    let data = scratch.read("set/data.hex");
    assert!((0..27).all(|bit| data.lines().any(|line| line == format!("{:08x}", 1 << bit))));
    scratch.ok("dmbp vectors --design set --input set/inputs.txt --out again && cmp set/sent.hex again/sent.hex");
}

#[test]
fn check_compare_and_cosim_name_the_first_wrong_bit_and_its_block() {
    let scratch = Scratch::new();
    scratch.ok("dmbp vectors --code array:7:3 --encoder --out set && dmbp check set && cp set/sent.hex mine");
    let compare = "dmbp compare set --bits mine --bits-per-word 32";
    scratch.ok(compare);
    let place = "sent bit 32 (bit 32 of the codeword, place 4 of block column 4)";
    scratch.flip("mine", 3);
    scratch.says(1, compare, &format!("FAIL: frame 1, {place}"));
    scratch.ok("dmbp check compare-failure && head -n -1 set/sent.hex > mine");
    scratch.says(1, compare, "mine ends before it");
    scratch.flip("set/sent.hex", 3);
    scratch.says(1, "dmbp check set", place);
    scratch.says(1, "dmbp cosim set --simulator icarus --out failure", &format!("frame 1, {place}"));
    scratch.ok("ls failure/set/rtl.vcd && sed -i '$d' set/data.hex");
    scratch.says(2, "dmbp check set", "data.hex:39: the file is short");
}

#[test]
fn the_bench_fails_for_another_code_and_takes_a_users_encoder() {
    let scratch = Scratch::new();
    scratch.ok("dmbp vectors --code tests/fixtures/small.qc --encoder --out set");
    let cosim = "dmbp cosim set --simulator icarus --no-reproduction";
    scratch.ok("dmbp rtl --code tests/fixtures/small.qc --reverse-shifts --encoder --out other");
    scratch.says(1, &format!("{cosim} --rtl other"), "generated for another design");
    scratch.ok("dmbp rtl --code tests/fixtures/small.qc --out decoder");
    scratch.says(2, &format!("{cosim} --rtl decoder"), "the set is for an encoder, but the core is a decoder");
    scratch.ok("dmbp rtl --design set --beat 3 --prefix mine --out rtl && rm rtl/*.toml");
    scratch.ok(&format!("{cosim} --rtl rtl --top mine_encoder --beat 3"));
}

#[test]
#[cfg(feature = "standard-codes")]
fn each_kind_of_code_passes_in_icarus_and_says_its_method() {
    let scratch = Scratch::new();
    for (code, options, method) in [
        ("wifi:648:5/6 --shorten 100", "--lanes 9", "a dual diagonal"),
        ("nr:2:7 --fillers 30 --rate-match 60,40 --rv 0,2 --modulation qpsk", "--wrapper axi", "a dual diagonal"),
        ("dvbs2:8/9:short", "", "an accumulator"),
        ("ccsds-tc:128", "--beat 5", "block-circulant parity tables"),
        ("array:9:3", "--lanes 3", "block-circulant parity tables"),
        ("tests/fixtures/unstructured.alist", "--beat 1", "a dense table"),
    ] {
        scratch.ok(&format!("dmbp vectors --code {code} --encoder --no-directed --frames 2 --out set"));
        scratch.says(0, &format!("dmbp rtl --design set {options} --out rtl"), method);
        let (top, traffic) =
            (if options.contains("axi") { "_axi" } else { "" }, if code.contains("dvb") { "plain" } else { "both" });
        scratch.ok(&format!("verilator --lint-only -Wall --top-module dmbp_encoder{top} -F rtl/files.f"));
        scratch.ok(&format!("dmbp cosim set --rtl rtl --simulator icarus --traffic {traffic}"));
    }
}

#[test]
#[cfg(feature = "standard-codes")]
fn lists_and_random_cores_pass_in_verilator() {
    let scratch = Scratch::new();
    scratch.ok("dmbp vectors --codes nr:2:12,dvbs2:8/9:short,nr:1:5,ccsds-c2:8160 --encoder --no-sweeps --out set");
    scratch.ok("dmbp rtl --design set --lanes 73 --out rtl && dmbp cosim set --rtl rtl --traffic stress");
    scratch.ok("dmbp vectors --code nr:1:5:9 --encoder --out one && dmbp cosim one --rtl rtl --traffic plain");
    scratch.says(0, "dmbp cosim --encoder --random-cores 4", "4 of 4 designs match");
}

#[test]
fn synth_reports_it() {
    let report = Scratch::new().json("dmbp synth --code array:5:3 --encoder --beat 4 --no-clock --json").remove(0);
    assert!(report["luts"].as_u64().unwrap() > 50 && report["method"] == "parity-tables");
    assert_eq!(report["bits_per_cycle"], 12.0 / report["cycles_per_frame"].as_f64().unwrap());
}

#[test]
fn what_cannot_work_is_refused_with_the_reason() {
    let scratch = Scratch::new();
    scratch.ok("dmbp vectors --code array:5:3 --encoder --out set");
    for (line, words) in [
        ("rtl --design set --in-flight 2 --out rtl", "--in-flight is not for an --encoder"),
        ("rtl --design set --frame-fillers --out rtl", "fillers as zeros"),
        ("rtl --design set --lanes 2 --out rtl", "must divide the circulant size, 5"),
        ("rtl --design set --wrapper axi --beat 12 --out rtl", "give --stream-bits alone"),
        ("rtl --code dvbs2:1/2 --puncture 64000 --encoder --out rtl", "over 226799 steps"),
        ("trace set --out frame.vcd", "no cycle model"),
        ("check set --max-lost 0.1", "is for a decoder's set"),
        ("compare set --sums set/sent.hex", "give --bits alone"),
    ] {
        scratch.says(2, &format!("dmbp {line}"), words);
    }
    scratch.says(0, "dmbp rtl --design designs/wifi.toml --encoder --max-iter 3 --out rtl", "no use for --max-iter");
}
