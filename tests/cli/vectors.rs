//! Vector sets and traces.

use crate::{Scratch, root};

/// The committed sets of DMBP on one code.
pub fn small_sets() -> Vec<(String, String)> {
    all_sets().into_iter().filter(|set| !set.1.contains("--decoder")).collect()
}

/// The name and the flags of each set in `testvectors`.
pub fn all_sets() -> Vec<(String, String)> {
    let list = std::fs::read_to_string(root().join("testvectors/sets.txt")).unwrap();
    let sets = list.lines().filter(|line| !line.starts_with('#')).map(|line| line.split_once(' ').unwrap());
    sets.map(|(name, flags)| (name.to_owned(), flags.to_owned())).collect()
}

#[test]
fn the_committed_sets_and_tables_regenerate_byte_for_byte() {
    let scratch = Scratch::new();
    for (name, flags) in all_sets() {
        scratch.ok(&format!(
            "dmbp vectors {flags} --out {name} && diff -r -x .dmbp-files {name} testvectors/{name} && dmbp check {name}"
        ));
    }
    assert!(scratch.ok("cat testvectors/*/* | wc -c").trim().parse::<u32>().unwrap() < 3_000_000);
    scratch.ok("dmbp rtl --code array:47:4 --out rtl");
    for name in ["dmbp_pkg.sv", "dmbp_table.sv", "dmbp_parity.sv", "dmbp_code_table.sv", "dmbp_known_table.sv"] {
        assert_eq!(
            scratch.read(&format!("rtl/{name}")),
            std::fs::read_to_string(root().join("rtl_model/generated").join(name)).unwrap()
        );
    }
}

#[test]
fn check_finds_a_flipped_bit_in_each_file() {
    // The set, the file, its line from 0, and what `check` must end with and say.
    let cases = [
        ("half-away", "llr", 8, 1, "MISMATCH in frame 1"),
        ("half-away", "control", 8, 1, "MISMATCH in frame 8"),
        ("half-away", "bits", 8, 1, "frame 1, bit 7"),
        ("half-away", "sums", 8, 1, "the sum of bit 7"),
        ("half-away", "status", 1, 1, "success: the set has 0"),
        ("half-away", "layer_q", 8, 1, "layer 1, circulant 8, lane 0, q"),
        ("half-away", "layer_s", 8, 1, "layer 1, circulant 8, lane 0, s"),
        ("half-away", "code", 8, 2, "code.hex:9: it does not agree"),
        ("known-bits", "known", 0, 2, "known.hex:1: it does not agree"),
        ("three-codes", "shape", 0, 2, "shape.hex:1: it does not agree"),
        ("three-codes", "choice", 0, 2, ".hex:"),
    ];
    for (set, file, line, status, words) in cases {
        let scratch = Scratch::new();
        scratch.ok(&format!("cp -r testvectors/{set} set"));
        match file {
            // Their lowest bits are counts, and the frame would keep its result or change its length.
            "status" => scratch.replace("set/status.hex", "10001", "00001"),
            "control" => {
                scratch.ok(&format!("sed -i '{}s/^0/1/' set/control.hex", line + 1));
            }
            _ => scratch.flip(&format!("set/{file}.hex"), line),
        }
        scratch.says(status, "dmbp check set", words);
    }
    for set in ["half-away", "known-bits", "three-codes"] {
        for file in Scratch::new().ok(&format!("cd testvectors/{set} && ls *.hex")).lines() {
            assert!(cases.iter().any(|case| format!("{}.hex", case.1) == file), "{file} has no case");
        }
    }
}

#[test]
fn many_frames_give_the_same_set_on_the_kernels_as_on_the_core() {
    let scratch = Scratch::new();
    for design in ["--code array:11:3 --decoder rescue", "--codes array:7:3,array:5:3 --decoder min-sum"] {
        // Only the core gives layers.
        scratch.ok(&format!("dmbp vectors {design} --max-iter 4 --frames 300 --no-sweeps --out fast"));
        scratch.ok(&format!("dmbp vectors {design} --max-iter 4 --frames 300 --layers --no-sweeps --out slow"));
        scratch.ok("for file in fast/*.hex; do cmp $file slow/${file#fast/} || exit 1; done");
        assert_eq!(scratch.ok("dmbp check fast --json"), scratch.ok("dmbp check slow --json"));
        scratch.flip("fast/sums.hex", 1000);
        scratch.says(1, "dmbp check fast --no-float", "MISMATCH");
        scratch.ok("rm -r fast slow");
    }
}

#[test]
fn check_shows_where_fixed_and_float_part() {
    let scratch = Scratch::new();
    scratch.ok(
        "dmbp vectors --code array:11:3 --llr-bits 12 --msg-bits 14 --sum-bits 16 --ebn0 5 --no-directed --out wide",
    );
    let (wide, narrow) =
        (scratch.json("dmbp check wide --json"), scratch.json("dmbp check testvectors/half-up --json"));
    assert!(
        wide.iter().all(|frame| frame["outcome_differs"] == false && frame["sum_distance_rms"].as_f64().unwrap() < 3.0)
    );
    assert!(
        narrow
            .iter()
            .any(|frame| frame["outcome_differs"] == true && frame["sum_distance_max"].as_f64().unwrap() > 1.0)
    );
}

#[test]
fn a_damaged_set_is_refused_by_name() {
    let scratch = Scratch::new();
    for file in scratch.ok("ls testvectors/half-away").lines() {
        for damage in ["rm", "truncate -s 0", "sed -i '$d'"] {
            scratch.ok(&format!("rm -rf set && cp -r testvectors/half-away set && {damage} set/{file}"));
            scratch.says(2, "dmbp check set", file);
            scratch.says(2, "dmbp cosim set --simulator icarus", file);
        }
    }
}

#[test]
fn a_second_reader_finds_the_sums_in_the_trace() {
    let scratch = Scratch::new();
    scratch.ok("dmbp trace testvectors/example --out frame.vcd");
    assert!(scratch.read("frame.vcd").is_ascii() && scratch.read("frame.vcd").ends_with('\n'));
    let mut wave = wellen::simple::read(scratch.path("frame.vcd")).unwrap();
    let hierarchy = wave.hierarchy();
    let names: Vec<_> = hierarchy
        .all_vars()
        .map(|var| (hierarchy[var].full_name(hierarchy).replace(".[", "["), hierarchy[var].signal_ref()))
        .collect();
    let signal = names.iter().find(|var| var.0 == "dmbp_tb.dut.m_axis_tdata").unwrap().1;
    wave.load_signals(&[signal]);
    let values = wave.get_signal(signal).unwrap().iter_changes().map(|(_, value)| value.to_bit_string().unwrap());
    let words: Vec<String> =
        values.filter_map(|bits| u32::from_str_radix(&bits, 2).ok()).map(|word| format!("{word:04x}\n")).collect();
    assert_eq!(words.concat(), scratch.read("testvectors/example/sums.hex"));

    let save = scratch.read("frame.gtkw");
    let shown: Vec<&str> = save.lines().filter(|line| line.starts_with("dmbp_tb")).collect();
    assert_eq!(shown.len(), names.len());
    assert!(shown.iter().zip(&names).all(|(shown, var)| shown.starts_with(&var.0)));
    assert!(save.contains("@420\ndmbp_tb.dut.u_datapath.g_lane[1].u_lane.q_new[3:0]"));
}

#[test]
fn a_users_files_in_the_folder_survive() {
    let scratch = Scratch::new();
    scratch.ok("mkdir set && echo mine > set/notes.txt && dmbp vectors --code array:5:2 --out set");
    scratch.ok("dmbp vectors --code array:7:2 --out set && dmbp check set");
    scratch.ok("echo edited >> set/sums.hex && cp -r set before");
    scratch.says(2, "dmbp vectors --code array:5:2 --out set", "sums.hex: exists");
    scratch.ok("diff -r set before && grep mine set/notes.txt");
}

#[test]
fn check_counts_what_the_quantizer_loses() {
    let scratch = Scratch::new();
    let design = "--code array:11:3 --decoder min-sum --max-iter 10";
    scratch.ok(&format!("dmbp vectors {design} --llr-bits 2 --ebn0 4 --frames 200 --no-sweeps --out set"));
    let frames = scratch.json("dmbp check set --json");
    let count = |key: &str| frames.iter().filter(|frame| frame[key] == true).count() as u64;
    let errors = |flags: &str| {
        let point = scratch.json(&format!("dmbp sim {flags} --ebn0 4 --max-frames 200 --json")).remove(0);
        point["frame_errors"].as_u64().unwrap()
    };
    assert_eq!(count("core_decodes"), 200 - errors("--design set"));
    let float = 200 - errors("--design set --decoder min-sum-float --schedule layered");
    assert!(count("unquantized_decodes").abs_diff(float) <= 1 && float > count("core_decodes") + 20);

    scratch.says(1, "dmbp check set --max-lost 0.05", "more than --max-lost allows");
    scratch.ok("dmbp check set --max-lost 1");
    scratch.ok(&format!("dmbp vectors {design} --ebn0 6 --no-sweeps --out good && dmbp check good --max-lost 0"));
    scratch.ok(&format!("dmbp vectors {design} --frames 0 --no-sweeps --out none"));
    scratch.says(2, "dmbp check none --max-lost 0.5", "none of the set's 0 noisy frames");
}
