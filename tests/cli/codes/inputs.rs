//! Files as people keep them. `tests/fixtures/inputs/INDEX.tsv` gives a command for each, and its right result.

use crate::Scratch;

const ARRAY: &str = "fingerprint 4a099960e83f1683";
const DECODED: &str = "decoded, iterations 1, bits 1011001110011110111111000";

/// For each file of the index: the exit status of its command, what that says, and for a refusal or a warning, the
/// flags that it advises and what they give.
const RESULTS: [(&str, i32, &str, &str, &str); 37] = [
    ("llr_hard_bits.txt", 0, DECODED, "", ""),
    ("base_for_96.txt", 0, "reduced modulo 12", "--scale-shifts 96", "fingerprint 1c1b129790af0393"),
    ("h_dense.txt", 0, ARRAY, "", ""),
    ("llr_sent_only_column.txt", 0, "also fits 5 frames of the 20", "--sent-only", "frame 4: decoded"),
    ("llr_readmemb.mem", 0, DECODED, "", ""),
    ("base_zero_empty.csv", 0, "warning", "--empty-block 0", "fingerprint 05f7cca11949e7ed"),
    ("h_row_lists.txt", 0, ARRAY, "", ""),
    ("llr_int16.bin", 2, "16-bit integers", "--format i16", DECODED),
    ("llr_int8_text.txt", 0, "all values are whole", "--quantized --llr-bits 8", DECODED),
    ("h_dense.mat", 0, ARRAY, "", ""),
    ("h_sparse.npz", 0, ARRAY, "", ""),
    ("h.pchk", 0, ARRAY, "", ""),
    ("base.xlsx", 2, "this is a spreadsheet; save it as CSV", "", ""),
    ("h_printed_rows.txt", 0, ARRAY, "", ""),
    ("h_octave_sparse.mat", 0, ARRAY, "", ""),
    ("h_pairs.txt", 0, ARRAY, "", ""),
    ("h_csc.txt", 0, ARRAY, "", ""),
    ("h_zero_based.alist", 0, ARRAY, "", ""),
    ("h_numpy_literal.py", 0, ARRAY, "", ""),
    ("h_bit_strings.mem", 0, ARRAY, "", ""),
    ("h_keyed_pairs.txt", 0, "punctured    20-24", "", ""),
    ("base_c_array.h", 0, ARRAY, "", ""),
    ("base_then_code.m", 0, ARRAY, "", ""),
    ("two_bases.m", 2, "several matrices; give --matrix NAME, with one of a.base (line 2), b.base", "", ""),
    ("nr_style_table.csv", 2, "nr:GRAPH:LIFTING", "", ""),
    ("base_hex.mem", 0, "fingerprint 05f7cca11949e7ed", "", ""),
    (
        "ira_addresses.csv",
        2,
        "address table, but its addresses do not reach every check; the codes of DVB-S2 and S2X are built in",
        "",
        "",
    ),
    ("llr.mat", 0, DECODED, "", ""),
    ("llr_radix16.coe", 0, DECODED, "", ""),
    ("llr_addressed.hex", 0, DECODED, "", ""),
    ("llr_frame_word.mem", 0, DECODED, "", ""),
    ("llr_labelled.txt", 0, "frame 1: decoded, iterations 1, bits 1011001110011110111111000", "", ""),
    ("llr_frames_in_columns.txt", 0, "frame 2: decoded, iterations 1, bits 1011001110011110111111000", "", ""),
    ("info_bit_per_line.txt", 0, "1011001110011110111111000", "", ""),
    ("llr_semicolons.csv", 0, DECODED, "", ""),
    ("unsigned.mtx", 0, "N = 7, M = 3, rank 3, K = 4, 12 edges", "", ""),
    ("dense.mtx", 0, "N = 7, M = 3, rank 3, K = 4, 12 edges", "", ""),
];

fn with_inputs() -> Scratch {
    let scratch = Scratch::new();
    scratch.ok("cp tests/fixtures/inputs/* tests/fixtures/arrays/* .");
    scratch
}

#[test]
fn every_row_of_the_index_gives_its_right_result() {
    let scratch = with_inputs();
    // The Fano plane, whose rank over GF(2) is 4.
    let symmetric = ("symmetric.mtx", 0, "N = 7, M = 7, rank 4, K = 3, 21 edges", "", "");
    for row in scratch.read("INDEX.tsv").lines().skip(1) {
        let [file, command, ..] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        if command == "-" {
            continue;
        }
        let (_, status, words, advice, result) =
            *RESULTS.iter().chain([&symmetric]).find(|known| known.0 == file).unwrap();
        scratch.says(status, command, words);
        if advice.is_empty() {
            assert!(!scratch.run(command).stderr.contains("warning"), "{command}");
        } else {
            scratch.says(status, command, advice);
            let advised = format!("{} {advice}", command.replace("--format i8", ""));
            scratch.says(0, &advised, result);
            assert!(!scratch.run(&advised).stderr.contains("warning"), "{advised}");
        }
    }
    scratch.says(0, "dmbp decode --code array:5:3 llr_good.txt --quantized", DECODED);
    scratch.says(0, "dmbp decode --code array:5:3 llr_radix10.coe", DECODED);
    scratch.says(0, "dmbp decode --code array:5:3 codeword.txt", DECODED);
    scratch.says(0, "dmbp code info base_for_96_scaled_to_12.txt --circulant 12", "fingerprint 1c1b129790af0393");
    scratch.says(0, "dmbp code info two_bases.m --circulant 5 --matrix a.base", ARRAY);
    scratch.says(0, "dmbp code info h_keyed_pairs.txt --puncture none", ARRAY);
}

#[test]
fn arrays_that_scipy_wrote_decode() {
    let scratch = with_inputs();
    for (file, frames) in [("frames.mat", 3), ("frames_fortran.npy", 3), ("several.npz --variable llr", 1)] {
        assert_eq!(scratch.ok(&format!("dmbp decode --code sparse.mat {file}")).matches(DECODED).count(), frames);
    }
    scratch.says(2, "dmbp decode --code array:5:3 several.npz", "give --variable NAME");
}

#[test]
fn a_design_file_takes_the_code_files_flags_as_keys() {
    let scratch = with_inputs();
    scratch.write("a.toml", "code = \"base_for_96.txt\"\ncirculant = 12\nscale-shifts = 96\n");
    scratch.says(0, "dmbp code info --design a.toml", "fingerprint 1c1b129790af0393");
    scratch.says(2, "dmbp code info array:5:3 --transpose", "--transpose is for a code file");
}

#[test]
fn a_file_that_unpacks_past_the_limits_is_refused_in_little_memory() {
    let scratch = with_inputs();
    // A member of the archive states 3 GiB.
    let mut archive = std::fs::read(scratch.path("h_sparse.npz")).unwrap();
    let directory = archive.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    archive[directory + 24..directory + 28].copy_from_slice(&(3u32 << 30).to_le_bytes());
    scratch.write("large.npz", archive);
    // Members of a gzip file follow each other, and these come to 2 GiB.
    scratch.ok("yes '0 1 0 1 0 1 0 1' | tr '\\n' ' ' | head -c 8M | gzip > part && for i in $(seq 256); do cat part; done > large.gz");
    for file in ["large.npz", "large.gz"] {
        scratch.says(2, &format!("ulimit -v 1048576; dmbp code info {file}"), "limit of");
    }
}
