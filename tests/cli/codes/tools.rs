//! Files as programs, data tools and instruments write them. They are in `tests/fixtures/tools`.

use crate::Scratch;

fn with_files() -> Scratch {
    let scratch = Scratch::new();
    scratch.ok("cp tests/fixtures/tools/* tests/fixtures/layouts/sent.txt .");
    scratch
}

/// The bits of each frame that a `decode` command prints.
fn bits(scratch: &Scratch, command: &str) -> Vec<String> {
    let frames = scratch.json(&format!("dmbp decode {command} --json"));
    frames.iter().map(|frame| frame["bits"].as_str().or(frame["information"].as_str()).unwrap().to_owned()).collect()
}

fn lines(scratch: &Scratch, name: &str) -> Vec<String> {
    scratch.read(name).lines().map(|line| line.replace(' ', "")).collect()
}

fn fingerprint(scratch: &Scratch, code: &str) -> String {
    let output = scratch.run(&format!("dmbp code info {code} --json"));
    assert!(output.status == 0 && !output.stderr.contains("warning"), "{code}: {}", output.stderr);
    serde_json::from_str::<serde_json::Value>(&output.stdout).unwrap()["fingerprint"].to_string()
}

#[test]
fn one_code_is_read_from_every_language() {
    let scratch = with_files();
    let rows = ["-1, 1, 2, 5, 12, 10, -1, 2", "9, 12, -1, 3, 8, 9, 1, 2", "3, 8, 9, 11, -1, 10, 2, 10"];
    scratch.write("flow.yml", format!("size: 13\nbase: [[{}]]\n", rows.join("],\n  [")));
    scratch.write("block.yml", format!("base:\n  - [{}]\n", rows.join("]\n  - [")));
    scratch.write(
        "sized.sv",
        format!("localparam int H [3][8] = '{{'{{{}}}}};\n", rows.join("},\n'{").replace(", 1", ", 8'sd1")),
    );
    scratch.write("noted.vhd", scratch.read("base_flat.vhd").replace("2,\n", "2, -- layer 7 (of 9)\n"));
    scratch.write("new.f90", format!("! 3 rows\nh = (/ {} /)\n", rows.join(", &\n  ")));
    let plain = fingerprint(&scratch, "base_plain.txt --circulant 13");
    for file in ["base_nan.m", "base_flat.vhd", "flow.yml", "block.yml", "sized.sv", "noted.vhd", "new.f90"] {
        assert_eq!(fingerprint(&scratch, &format!("{file} --circulant 13")), plain, "{file}");
    }
    for file in ["sdfec.yml", "rows_in_braces.inc", "macro.h", "checks.f90"] {
        assert_eq!(fingerprint(&scratch, file), plain, "{file}");
    }
}

#[test]
fn what_has_no_certain_reading_is_refused_by_what_it_is() {
    let scratch = with_files();
    scratch.write("reshaped.f90", "h = reshape((/ 1, 2, 0, 4, &\n 3, 1, 2, 2 /), (/ 4, 2 /))\n");
    let cases = [
        ("masks.c", "rows of bits in hexadecimal"),
        ("shift_params.vh --circulant 13", "no row of numbers"),
        ("shift_rom.coe --circulant 13", "this .coe file"),
        ("shift_rom.coe", "this .coe file"),
        ("ra_rows.c", "flat array, which has no shape"),
        ("reshaped.f90 --circulant 5", "reshaped.f90:2"),
        ("two_structs.txt --matrix H", "a.H (12 by 24), b.H"),
    ];
    for (code, words) in cases {
        scratch.says(2, &format!("dmbp code info {code}"), words);
    }
    assert_ne!(
        fingerprint(&scratch, "two_structs.txt --matrix a.H"),
        fingerprint(&scratch, "two_structs.txt --matrix b.H")
    );
    scratch.says(2, "dmbp decode u8.mat --code array:3:2 --format unsigned --llr-bits 6", "for words in text");
    scratch.says(2, "dmbp decode table_plain.txt --code array:5:3 --per-word 5", "--per-word is for words");
}

#[test]
fn sizes_labels_and_addresses_are_read() {
    let scratch = with_files();
    scratch.says(0, "dmbp code info proto_sizes.txt", "N = 8, M = 3, rank 3, K = 5, 20 edges");
    scratch.says(0, "dmbp code info with_empty.txt", "N = 24, M = 12");
    scratch.says(0, "dmbp code info generator.txt", "may be a generator");
    scratch.says(0, "dmbp code info staircase.txt --circulant 8", "2 layers");
    for flags in ["", "--circulant 360"] {
        scratch.says(
            0,
            &format!("dmbp code info addresses.cc {flags}"),
            "N = 2520, M = 1080, rank 1080, K = 1440, 8639 edges",
        );
    }
    // A table of the standard, whose last checks have no address.
    let tables = std::fs::read_to_string(crate::root().join("src/code/dvb_tables.txt")).unwrap();
    let table = tables.split("\n\n").find_map(|table| table.strip_prefix("dvbs2x:7/15:short 16200\n")).unwrap();
    scratch.write("standard.txt", table);
    assert_eq!(fingerprint(&scratch, "standard.txt"), fingerprint(&scratch, "dvbs2x:7/15:short"));

    scratch.ok("sed -E '1s/.*/\"\",\"V1\",\"V2\",\"V3\",\"V4\",\"V5\",\"V6\",\"V7\"/; 4s/^2/\"3\"/; 3s/^1/\"2\"/; 2s/^0/\"1\"/' row_labels.csv > r.csv");
    scratch.ok("sed 's/$/,/' row_labels.csv > commas.csv; sed -E 's/^([0-9]),/\\1.0,/' row_labels.csv > points.csv");
    scratch.ok("sed '1a -,-,-,-,-,-,-,-' row_labels.csv > units.csv");
    scratch.ok("sed -E 's/^([^,]*),(.*)/\\2,\\1/' row_labels.csv > last.csv");
    scratch.says(0, "dmbp code info last.csv --circulant 7", "its last column counts the rows");
    for file in ["row_labels.csv", "r.csv", "commas.csv", "points.csv", "units.csv"] {
        assert_eq!(fingerprint(&scratch, &format!("{file} --circulant 7")), "\"5d48805519672604\"");
    }
    scratch.write("bare.txt", "0 3 -1 2 5 1\n1 4 2 -1 0 3\n2 -1 6 1 1 0\n3 0 0 4 -1 2\n");
    scratch.says(0, "dmbp code info bare.txt --circulant 7", "its first column counts the rows");
    fingerprint(&scratch, "bare.txt --circulant 7 --code-format base");
}

#[test]
fn llrs_come_from_tables_prints_and_programs() {
    let scratch = with_files();
    let sums = |file: &str| scratch.ok(&format!("dmbp decode {file} --sums --json"));
    scratch.ok("tr -d '\"' < from_r.csv | sed 's/^/\"/; s/$/\"/; s/,/\"\\t\"/g' > quoted.tsv");
    scratch.ok("tr , ';' < pandas.csv > semicolons.csv");
    for file in
        ["pandas.csv", "semicolons.csv", "from_r.csv", "quoted.tsv", "indexed.csv", "indexed.csv --variable llr"]
    {
        assert_eq!(sums(&format!("{file} --code array:5:3")), sums("table_plain.txt --code array:5:3"), "{file}");
    }
    scratch.says(2, "dmbp decode ila.csv --code array:5:3 --quantized", "\"TRIGGER\", \"llr[5:0]\"]");
    scratch.ok("tail -n +2 ila.csv | cut -d, -f4 > column.txt");
    let quantized = |file: &str| sums(&format!("{file} --code array:5:3 --quantized"));
    assert_eq!(quantized("ila.csv --variable 'llr[5:0]'"), quantized("column.txt"));

    scratch.ok("tr -d '[]\\n' < numpy_print.txt > line.txt");
    for file in ["numpy_list.txt", "numpy_print.txt"] {
        assert_eq!(sums(&format!("{file} --code array:7:3")), sums("line.txt --code array:7:3"), "{file}");
    }
    scratch.says(2, "dmbp decode llr_in_source.h --code array:11:3", "one of rx_llr (121), rx_bits (121)");
    let chosen = bits(&scratch, "llr_in_source.h --code array:11:3 --variable rx_llr");
    assert_eq!(chosen, lines(&scratch, "sent.txt")[..1]);
    scratch.ok("tail -n +2 dated.coe > bare.coe");
    assert_eq!(sums("dated.coe --code array:3:2"), sums("bare.coe --code array:3:2"));
}

#[test]
fn fillers_may_be_marked_or_recovered() {
    let scratch = with_files();
    let encode = |pipe: &str| scratch.ok(&format!("{pipe} | dmbp encode --code nr:2:7 --fillers 30"));
    let plain = encode("sed 's/ -1//g' info_fillers.txt");
    assert!(plain.starts_with("1001000110010111000101111001001011011000"));
    for pipe in ["cat info_fillers.txt", "sed 's/-1/-/g; s/ //g' info_fillers.txt", "tr ' ' '\\n' < info_fillers.txt"] {
        assert_eq!(encode(pipe), plain, "{pipe}");
    }
    scratch.says(2, "sed 's/^1 0/-1 1 0/' info_fillers.txt | dmbp encode --code nr:2:7 --fillers 30", "\"-1\" is not");
    let recovered = bits(&scratch, "recovered.npy --code nr:2:7 --fillers 30 --information");
    assert_eq!(recovered, ["1000001001001010010001100101110001011110"]);
    let harq = "--code nr:2:7 --rate-match 100,140 --rv 0,2 --modulation qpsk";
    assert_eq!(bits(&scratch, &format!("harq.txt {harq} --information")), lines(&scratch, "harq_info.txt"));
}

#[test]
fn a_hint_from_the_data_leads_to_the_sent_bits() {
    let scratch = with_files();
    for (command, hint, sent, most_lost) in [
        ("weak.txt --code wifi:648:1/2 --information", "try --llr-scale", "weak_info.txt", 0),
        ("amplitudes.npy --code wifi:648:5/6", "try --llr-scale", "amplitudes_sent.txt", 3),
        ("flipped.txt --code wifi:648:1/2 --information", "give --negate", "flipped_info.txt", 0),
    ] {
        let said = scratch.run(&format!("dmbp decode {command}")).stderr;
        let value =
            said.split(hint).nth(1).unwrap_or_else(|| panic!("{said}")).split(" in place").next().unwrap().trim();
        let advised = format!("{command} {} {value}", hint.split(' ').next_back().unwrap());
        let lost =
            bits(&scratch, &advised).iter().zip(lines(&scratch, sent)).filter(|(ours, sent)| *ours != sent).count();
        assert!(
            lost <= most_lost && !scratch.run(&format!("dmbp decode {advised}")).stderr.contains("warning"),
            "{advised}"
        );
    }
    scratch.says(0, "dmbp decode amplitudes.npy --code wifi:648:5/6", "look like amplitudes");

    let flash = "flash_2bit.mem --code array:11:3 --llr-bits 2 --format binary";
    let said = scratch.run(&format!("dmbp decode {flash}")).stderr;
    assert!(said.contains("give --input-table") && !said.contains("--llr-scale"), "{said}");
    assert_eq!(bits(&scratch, &format!("{flash} --input-table 4,12,-4,-12")), ["0".repeat(121)]);
}

#[test]
fn other_peoples_arithmetic_has_its_settings() {
    let scratch = with_files();
    let design = "--code one_check.txt --circulant 1 --quantized --decoder min-sum --rounding floor --max-iter 1";
    let sums =
        |flags: &str| scratch.json(&format!("dmbp decode {design} {flags} --sums --json"))[0]["sums"].to_string();
    let sticky = "sticky.txt --llr-bits 7 --msg-bits 7 --sum-bits 8 --dialect q-plus-r,zero-is-0";
    assert_eq!(sums(sticky), "[90,41,41,17]");
    assert_eq!(sums(&format!("{sticky},sticky-sums")), "[127,127,127,127]");

    // The first bit is in one check, so its sum is its reply: floor(60 * 4 / 5), where 51/64 gives 47.
    scratch.write("frame.txt", "0 60 60 -1\n");
    let fifths = "frame.txt --llr-bits 7 --msg-bits 7 --sum-bits 9 --factor 4/5";
    assert!(sums(fifths).starts_with("[47,") && sums(&format!("{fifths} --exact-factor")).starts_with("[48,"));
    let vectors = "dmbp vectors --code array:7:3 --decoder min-sum --factor 4/5 --rounding floor --frames 1 --out set";
    scratch.says(0, vectors, "--exact-factor keeps them");
    scratch.ok(&format!("{vectors} --exact-factor && dmbp cosim set --simulator icarus --traffic plain"));
    scratch.says(
        0,
        "dmbp sim --code array:11:3 --channel flash --thresholds 0.2,0.5 --rber 0.01 --max-frames 64",
        "5 reads",
    );
}
