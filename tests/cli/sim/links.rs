//! Modulation, fading, flash, shortening and rate matching, through the commands.

use crate::Scratch;

const LINKS: &[&str] = &[
    "--code array:11:3 --modulation qam64 --esn0 17",
    "--code array:11:3 --modulation qam16 --demapper max-log --channel rayleigh --ebn0 13",
    "--code array:11:3 --channel flash --reads 3 --shorten 20 --crossover 0.03",
    #[cfg(feature = "standard-codes")]
    "--code nr:2:4 --fillers 6 --rate-match 64 --rv 0,2,0 --modulation qpsk --ebn0 3",
];

#[test]
fn every_link_counts_the_same_on_any_threads_instructions_or_shards() {
    let scratch = Scratch::new();
    for link in LINKS {
        let sim = format!("dmbp sim {link} --max-frames 300 --json");
        let whole = scratch.ok(&format!("{sim} --threads 1"));
        assert!(scratch.json(&sim)[0]["information_bit_errors"].as_u64().unwrap() > 0, "{link}");
        assert_eq!(scratch.ok(&format!("{sim} --threads 3 --isa scalar")), whole, "{link}");
        let shards =
            format!("{sim} --shard 0/2 > a.jsonl && {sim} --shard 1/2 > b.jsonl && dmbp merge a.jsonl b.jsonl --json");
        assert_eq!(scratch.ok(&shards), whole, "{link}");
    }
}

#[test]
fn every_link_gives_vectors_that_carry_their_design() {
    for link in LINKS {
        let scratch = Scratch::new();
        scratch.ok(&format!("dmbp vectors {link} --no-controls --no-sweeps --out set && dmbp check set"));
        let point = link.rsplit_once(" --").unwrap().1;
        scratch.ok(&format!(
            "dmbp vectors --design set --{point} --no-controls --no-sweeps --out again && diff -r set again"
        ));
        scratch.ok("dmbp vectors --design set --input set/llr.hex --out read && cmp set/sums.hex read/sums.hex");
    }
}

#[test]
fn a_point_is_the_same_however_it_is_given() {
    let scratch = Scratch::new();
    let point =
        |flags: &str| scratch.json(&format!("dmbp sim --code wifi:648:1/2 --max-frames 64 --json {flags}")).remove(0);
    let near = |value: &serde_json::Value, expected: f64| (value.as_f64().unwrap() - expected).abs() < 1e-4;
    // Q(2) = 0.02275 is a sigma of 1/2, and so an Es/N0 of 2. At rate 1/2, Eb/N0 is 4.
    let bsc = point("--channel bsc --crossover 0.02275013");
    assert!(near(&bsc["sigma"], 0.5) && near(&bsc["esn0_db"], 3.0103) && near(&bsc["ebn0_db"], 6.0206));
    assert!(bsc["crossover"] == 0.02275013 && bsc["rate"] == 0.5);
    // Three bits of information in each symbol.
    let qam = point("--modulation qam64 --esn0 10");
    assert!(near(&qam["ebn0_db"], 10.0 - 4.7712) && near(&qam["sigma"], 0.05f64.sqrt()) && qam["crossover"].is_null());
    assert_eq!(point(&format!("--modulation qam64 --ebn0 {}", qam["ebn0_db"])), qam);
    let wrong = qam["information_bit_errors"].as_f64().unwrap();
    assert!(
        wrong > 0.0
            && wrong < qam["bit_errors"].as_f64().unwrap()
            && near(&qam["information_ber"], wrong / 64.0 / 324.0)
    );
    assert_eq!(point("--modulation qpsk --ebn0 1.5")["bit_errors"], point("--ebn0 1.5")["bit_errors"]);
}

#[test]
fn plots_take_any_measure_as_an_axis() {
    let scratch = Scratch::new();
    let sim = "dmbp sim --code array:7:3 --channel flash --crossover 0.004,0.05 --max-frames 640";
    scratch.ok(&format!("{sim} --out a.jsonl --csv > a.csv"));
    for (axis, title) in
        [("esn0", "Es/N0 (dB)"), ("sigma", "sigma"), ("crossover", "crossover probability"), ("rate", "rate")]
    {
        scratch.ok(&format!("dmbp plot a.jsonl a.csv -x {axis} -y information-ber --out a.svg"));
        assert!(scratch.read("a.svg").contains(title) && scratch.read("a.svg").contains("of the information"));
    }
    scratch.ok("dmbp sim --code array:7:3 --ebn0 3 --max-frames 64 --out b.jsonl");
    scratch.says(2, "dmbp plot b.jsonl -x crossover --out b.svg", "b.jsonl:1: this result has no crossover");
}

#[test]
fn a_design_file_takes_the_links_flags_as_keys() {
    let scratch = Scratch::new();
    scratch.write(
        "a.toml",
        "code = \"array:7:3\"\nchannel = \"flash\"\nshorten = 3\nthresholds = 0.4\nlevels = [-9, -2, 2, 9]\n",
    );
    scratch.says(0, "dmbp code info --design a.toml", "flash, 3 reads, thresholds 0.4, levels 2/9, shortened by 3");
    scratch.write("b.toml", "code = \"array:7:3\"\nmodulaton = \"qpsk\"\n");
    scratch.says(2, "dmbp code info --design b.toml", "b.toml:2: \"modulaton\" is not a setting");
}

#[test]
fn a_known_bit_is_never_decoded_as_1() {
    let scratch = Scratch::new();
    // All other bits of a codeword whose last information bit is 1.
    let word = scratch.ok("echo 101100111001 | dmbp encode --code array:5:3");
    scratch.write("a.txt", word.trim().chars().map(|bit| if bit == '1' { "-9 " } else { "9 " }).collect::<String>());
    let frame = &scratch.json("dmbp decode --code array:5:3 --shorten 1 a.txt --json")[0];
    let known = scratch.json("dmbp code info array:5:3 --shorten 1 --json")[0]["known"][0].as_u64().unwrap() as usize;
    assert!(frame["success"] == false && frame["bits"].as_str().unwrap().as_bytes()[known] == b'0', "{frame}");
}

#[cfg(feature = "standard-codes")]
#[test]
fn a_combination_that_makes_no_sense_names_both_settings() {
    let scratch = Scratch::new();
    let cases = [
        ("array:7:3 --ebn0 3 --channel bsc --modulation qam16", "--modulation", "--channel"),
        ("array:7:3 --ebn0 3 --channel flash --modulation qpsk", "--modulation", "--channel"),
        ("array:7:3 --ebn0 3 --channel bsc --demapper exact", "--demapper", "--channel"),
        ("array:7:3 --crossover 0.01", "--crossover", "--channel"),
        ("array:7:3 --ebn0 3 --esn0 3", "--ebn0", "--esn0"),
        ("array:7:3 --ebn0 3 --reads 3", "--reads", "--channel"),
        ("array:7:3 --ebn0 3 --channel flash --reads 7 --levels 1,2", "--levels", "--reads"),
        ("array:7:3 --ebn0 3 --channel flash --levels 1,40 --llr-bits 6", "--levels", "--llr-bits"),
        ("array:7:3 --ebn0 3 --channel flash --reads 3 --llr-bits 1", "--reads", "--llr-bits"),
        ("array:7:3 --ebn0 3 --rate-match 40", "--rate-match", "--code"),
        ("array:7:3 --ebn0 3 --fillers 4", "--fillers", "--code"),
        ("array:7:3 --ebn0 3 --shorten 30", "--shorten", "--code"),
        ("nr:2:8 --ebn0 3 --rv 2", "--rv", "--rate-match"),
        ("nr:2:8 --ebn0 3 --rate-match 100 --modulation qam64", "--rate-match", "--modulation"),
        ("nr:2:8 --ebn0 3 --rate-match 100 --buffer 401", "--buffer", "--code"),
        ("nr:2:8 --ebn0 3 --rate-match 100 --channel flash", "--rate-match", "--channel"),
        ("nr:2:8 --ebn0 3 --rate-match 100 --puncture 0-3", "--rate-match", "--puncture"),
        ("nr:2:8 --ebn0 3 --rate-match 60", "--rate-match", "--fillers"),
        ("nr:2:8:5 --ebn0 3 --rate-match 200", "--rate-match", "--code"),
        ("nr:2:8 --ebn0 3 --shorten 2 --fillers 2", "--shorten", "--fillers"),
    ];
    for (arguments, first, second) in cases {
        let output = scratch.run(&format!("dmbp sim --code {arguments}"));
        assert!(
            output.status == 2 && output.stderr.contains(first) && output.stderr.contains(second),
            "{arguments}: {}",
            output.stderr
        );
    }
}

/// Sionna 1.2.1 made these counts in 4000 frames each: `LDPC5GEncoder(200, 384, num_bits_per_symbol)`, and 20 flooding
/// iterations of `boxplus`. It counts the frames whose information bits are wrong.
#[cfg(feature = "standard-codes")]
#[test]
fn coded_5g_error_rates_match_sionna() {
    let scratch = Scratch::new();
    let cases = [
        ("qpsk --ebn0 1.75", 463.0),
        ("qam16 --ebn0 4", 509.0),
        ("qam64 --ebn0 6.5", 600.0),
        ("qam64 --ebn0 6.5 --demapper max-log", 599.0),
        ("qam16 --ebn0 6.5 --channel rayleigh", 578.0),
    ];
    for (flags, theirs) in cases {
        let block = "--code nr:2:26 --fillers 60 --rate-match 384 --decoder sum-product --max-iter 20";
        let point = &scratch.json(&format!("dmbp sim {block} --modulation {flags} --max-frames 4000 --json"))[0];
        let ours = point["information_frame_errors"].as_f64().unwrap();
        println!("{flags}: {ours} against {theirs}");
        assert!((ours - theirs).abs() < 3.0 * (ours + theirs).sqrt(), "{flags}: {ours} against {theirs}");
    }
}
