//! Every format, as other files of its kind would have it. All hold `array:5:3`, unless they say otherwise.

use crate::cli::with_flags;
use crate::code::{Code, LoadOptions};
use crate::error::Result;
use crate::testing::{encodings, fuzz};
use clap::Parser;
use std::io::Write;

fn read(bytes: impl Into<Vec<u8>>, flags: &str) -> Result<Code> {
    #[derive(Parser)]
    struct Flags {
        #[command(flatten)]
        options: LoadOptions,
    }
    let options = Flags::parse_from(["dmbp"].into_iter().chain(flags.split_whitespace())).options;
    options.read(Box::new(std::io::Cursor::new(bytes.into())), "test".as_ref())
}

fn fixture(path: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Check `5 r + k` holds bit `5 c + (k + r c) mod 5` of each block column `c`.
fn checks() -> Vec<Vec<usize>> {
    (0..15).map(|check| (0..5).map(|c| 5 * c + (check % 5 + check / 5 * c) % 5).collect()).collect()
}

fn bits() -> Vec<Vec<usize>> {
    (0..25).map(|bit| (0..15).filter(|&check| checks()[check].contains(&bit)).collect()).collect()
}

fn joined(indices: &[usize], first: usize) -> String {
    indices.iter().map(|index| (index + first).to_string()).collect::<Vec<_>>().join(" ")
}

fn lines(lists: Vec<Vec<usize>>, line: impl Fn(usize, &[usize]) -> String) -> String {
    lists.iter().enumerate().map(|(number, list)| line(number, list) + "\n").collect()
}

fn pairs(line: impl Fn(usize, usize) -> String) -> String {
    lines(checks(), |check, bits| bits.iter().map(|&bit| line(check, bit)).collect::<Vec<_>>().join("\n"))
}

fn dense(lists: Vec<Vec<usize>>, width: usize, separator: &str) -> String {
    lines(lists, |_, list| {
        (0..width).map(|i| if list.contains(&i) { "1" } else { "0" }).collect::<Vec<_>>().join(separator)
    })
}

/// Texts with the flags that they need.
fn texts() -> Vec<(String, &'static str)> {
    let lists = |first| lines(checks(), |_, bits| joined(bits, first));
    let weights = format!("{}\n{}\n", "3 ".repeat(25), "5 ".repeat(15));
    let zero_based = |pad: &str| lines(bits(), |_, list| joined(list, 0) + pad) + &lists(0);
    let starts: Vec<usize> = (0..=15).map(|check| 5 * check).collect();
    let circulant = |i: usize| format!("  - row: {}\n    col: {}\n    shift: {}\n", i / 5, i % 5, i / 5 * i % 5);
    let in_source = [
        "int n = 25; /* a\n comment = {1, 2} */\nconst int8_t H[3][5] = {0,0,0,0,0,0,1,\n2,3,4,0,2,4,1,3,};\nint f() { return 1; }",
        "localparam int SHIFT [3][5] = '{'{0,0,0,0,0}, '{0,1,2,3,4},\n'{0,2,4,1,3}};",
        "constant H : table_t := ((0,0,0,0,0),\n(0,1,2,3,4),\n(0,2,4,1,3));",
        "def base():\n    \"\"\"x = [1, 2]\"\"\"\n    sizes = [5, 7]\n    B: list = [[0,0,0,0,0], # top\n [0,1,2,3,4], [0,2,4,1,3]]\n    return B",
        "{\"z\": 5, \"base\": [[0,0,0,0,0], [0,1,2,3,4], [0,2,4,1,3]]}",
        "array([[0, 0, 0, 0, 0],\n [0, 1, 2, 3, 4],\n [0, 2, 4, 1, 3]], dtype=int16)",
        "function H = f(z)\nH = [0 0 0 0 0; 0 1 2 3 4; 0 2 4 1 3]; % 3 by 5\nfor i = 1:3\n  x(i) = H(i, 1);\nend",
        "0 0 0 0 0\n0 1 2 3 4\n0 2 4 1 3\n\nNotes: the size is 5.\n2 of the checks are dependent\n",
        "sizes = {5, 7}\nShifts:\n0 0 0 0 0\n0 1 2 3 4\n0 2 4 1 3\nIt is used with the order = [1 2; 2 1]\n",
        "#define N 5\n#define H { \\\n{0,0,0,0,0}, \\\n{0,1,2,3,4}, \\\n{0,2,4,1,3} \\\n}\n",
        "! shifts\ndata h/ &\n 0,0,0,0,0, &\n 0,1,2,3,4, &\n 0,2,4,1,3/\n",
        "constant H : flat_t := (0,0,0,0,0, -- first\n0,1,2,3,4,\n0,2,4,1,3);",
        "{0,0,0,0,0},\n{0,1,2,3,4},\n{0,2,4,1,3},\n",
        "row,a,b,c,d,e\n1,0,0,0,0,0\n2,0,1,2,3,4\n3,0,2,4,1,3\n",
        "H =\n[0 0 0 0 0; 0 1 2 3 4; 0 2 4 1 3];\nz = 5;\n",
        "0,0;0,0;0,0;0,0;0,0\n0,0;1,0;2,0;3,0;4,0\n0,0;2,0;4,0;1,0;3,0\n",
        "%%MatrixMarket matrix array real general\n3 5\n0\n0\n0\n0\n1\n2\n0\n2\n4\n0\n3\n1\n0\n4\n3\n",
    ];
    let mut texts = vec![
        (lists(0), ""),
        (lists(1), "--circulant 5"),
        (format!("25 15\n{}", lists(1)), ""),
        (lines(checks(), |_, bits| joined(bits, 1) + " 0 0"), ""),
        (lines(checks(), |_, bits| joined(bits, 0) + " -1"), ""),
        (lines(checks(), |_, bits| format!("5 {}", joined(bits, 1))), ""),
        (lines(checks(), |check, bits| format!("row {}: {}", check + 1, joined(bits, 1))), ""),
        (lines(bits(), |_, checks| joined(checks, 1)), ""),
        (format!("25 15\n3 5\n{}", lines(bits(), |_, checks| joined(checks, 1))), ""),
        (format!("H = [{}];", lines(checks(), |_, bits| joined(bits, 1) + ";")), ""),
        (pairs(|check, bit| format!("{},{}", bit + 1, check + 1)), ""),
        (format!("15 25\n{}", pairs(|check, bit| format!("{} {}", check + 1, bit + 1))), ""),
        (format!("15 25 75\n{}", pairs(|check, bit| format!("{check} {bit} 1"))), ""),
        (format!("row,col,value\n{}", pairs(|check, bit| format!("{},{},1.0", check + 1, bit + 1))), ""),
        (format!("nc: 25\nmc: 15\n{}", pairs(|check, bit| format!("{check} {bit}"))), ""),
        (format!("15 25 75\n{}\n{}\n", joined(&starts, 1), joined(&checks().concat(), 1)), ""),
        (format!("25 15\n3 5\n{weights}{}", zero_based("")), ""),
        (format!("25 15\n4 5\n{weights}{}", zero_based(" -1")), ""),
        (format!("25 15\n4 5\n{weights}{}", zero_based(" 0")), ""),
        (dense(checks(), 25, ""), "--circulant 5"),
        (dense(bits(), 15, ","), "--transpose"),
        (format!("25 15\n{}", dense(checks(), 25, " ")), ""),
        (format!("n: 25\nk: 10\np: 5\nsm_array:\n{}", (0..15).map(circulant).collect::<String>()), ""),
        (
            format!(
                "%%MatrixMarket matrix coordinate complex general\n15 25 75\n{}",
                pairs(|check, bit| format!("{} {} 1 0", check + 1, bit + 1))
            ),
            "",
        ),
        ("A\n1 2 3 4\n4 3 2 2\nB\n0 0 0 0 0\n0 1 2 3 4\n0 2 4 1 3\n".into(), "--circulant 5 --matrix 2"),
        ("H = [1 1; 1 2];\nH = [0 0 0 0 0; 0 1 2 3 4; 0 2 4 1 3];".into(), "--circulant 5 --matrix H@2"),
        ("t[2][3][5] = {{{1,1},{1,2}},\n{{0,0,0,0,0},{0,1,2,3,4},{0,2,4,1,3}}};".into(), "--circulant 5 --matrix t[1]"),
        ("1 1 1 1 1\n1 2 3 4 5\n1 3 5 2 4\n".into(), "--circulant 5 --empty-block 0"),
        ("0 1 2 3 3\n0 4 9 14 19\n1 8 16 7 12\n".into(), "--circulant 5 --scale-shifts 20"),
        ("00 00 00 00 00\n00 01 02 03 04\n0a 0c 0e 0b 0d\n".into(), "--circulant 5 --reduce-shifts"),
    ];
    texts.extend(in_source.map(|text| (text.to_owned(), "--circulant 5")));
    texts
}

const BINARIES: [(&str, &str); 14] = [
    ("inputs/h.pchk", ""),
    ("inputs/h_dense.mat", ""),
    ("inputs/h_octave_sparse.mat", ""),
    ("inputs/h_sparse.npz", ""),
    ("arrays/sparse.mat", ""),
    ("arrays/logical.mat", ""),
    ("arrays/several.mat", "--matrix code.H"),
    ("arrays/several.mat", "--matrix bases{2} --circulant 5"),
    ("arrays/fortran.npy", ""),
    ("arrays/base.npy", "--circulant 5"),
    ("arrays/lists.npy", ""),
    ("arrays/csc.npz", ""),
    ("arrays/coo.npz", ""),
    ("arrays/several.npz", "--matrix Ht --transpose"),
];

#[track_caller]
fn assert_is_the_code(bytes: Vec<u8>, flags: &str) {
    let shown = String::from_utf8_lossy(&bytes).into_owned();
    let code = read(bytes, flags).unwrap_or_else(|e| panic!("{shown}\n{e}"));
    assert_eq!(code.fingerprint(), "4a099960e83f1683", "{shown}");
    assert!(code.notes().iter().all(|note| note.starts_with("note: ")), "{shown}\n{:?}", code.notes());
}

#[test]
fn every_text_gives_the_same_code() {
    for (text, flags) in texts() {
        // A name that counts lines holds only while no line is added.
        let encodings = encodings(&text).into_iter().take(if flags.contains('@') { 2 } else { usize::MAX });
        encodings.for_each(|bytes| assert_is_the_code(bytes, flags));
    }
}

#[test]
fn every_binary_file_gives_the_same_code_and_so_does_its_gzip() {
    for (path, flags) in BINARIES {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(&fixture(path)).unwrap();
        assert_is_the_code(fixture(path), flags);
        assert_is_the_code(packer.finish().unwrap(), flags);
    }
}

#[test]
fn a_doubtful_table_of_shifts_has_a_warning_whose_advice_ends_it() {
    let cases = [
        ("3 255 11 0 255 0\n255 10 2 13 0 255\n12 5 255 7 0 0\n", "--circulant 14", "--empty-block 255"),
        ("3 255 11 0 255 0\n255 10 2 13 0 255\n12 5 255 7 0 0\n", "--circulant 384", "--empty-block 255"),
        ("4 0 12 1 0 1\n0 11 3 0 1 0\n13 6 0 8 1 1\n", "--circulant 27", "--empty-block 0"),
        ("-1 94 73 -1\n27 -1 22 79\n", "--circulant 24", "--scale-shifts 96"),
        ("4 2 24\n-1 94 73 -1\n27 -1 22 79\n", "", "--reduce-shifts"),
    ];
    for (text, flags, advice) in cases {
        let notes = with_flags(read(text, flags).unwrap().notes().join("\n"));
        assert!(notes.starts_with("warning: test: ") && notes.contains(advice), "{text}: {notes}");
        assert_eq!(read(text, &format!("{flags} {advice}")).unwrap().notes(), [""; 0], "{text}");
    }
}

#[test]
fn what_is_not_read_is_named_and_no_hint_leads_astray() {
    let gapped = lines(checks(), |_, bits| joined(&bits.iter().map(|bit| 2 * bit).collect::<Vec<_>>(), 1));
    let unsorted = lines(checks(), |_, bits| joined(&bits.iter().rev().copied().collect::<Vec<_>>(), 0));
    let cases: [(Vec<u8>, &str, &str); 17] = [
        (gapped.clone().into(), "", "give --code-format lists"),
        (gapped.into(), "--circulant 5 --more-checks", "give --code-format lists"),
        (unsorted.into(), "", "--count-from 0"),
        (dense(bits(), 15, " ").into(), "", "if each row is a bit give --transpose"),
        ("1 0 1 1\n0 1 1 0\n".into(), "--circulant 7", "the file is the matrix itself"),
        ("0, 176\n12, 239\n0, 352\n24, 431\n".repeat(4).into(), "", "as in 0+176"),
        ("54 9318 14392 27561\n55 7263 4635 2530\n0 14567 24965\n1 3908 100\n".into(), "", "DVB address table"),
        ("H = [0 1 2 4; 1 2 0 3]';".into(), "--circulant 5", "test:1: a row of 1 entries"),
        ("H = np.array([[1, 2, 3, 4], [2, 3, 1, 4]]) - 1".into(), "--circulant 5", "test:1: a row of 2 entries"),
        ("a = [1 2 2 1; 0 1 1 2];\nb = [0 1 2 2; 0 0 1 1];".into(), "", "one of a (line 1), b (line 2)"),
        ("0 1 2 2\n1 2 0 0\nand one more:\n1 1 2 0\n".into(), "--circulant 5", "several matrices"),
        (fixture("arrays/several.npz"), "", "one of H (15 by 25), Ht (25 by 15)"),
        (fixture("arrays/several.npz"), "--matrix G", "--matrix is \"G\", but the file holds H"),
        (fixture("arrays/old.mat"), "", "MAT-file of version 4"),
        (b"MATLAB 7.3 MAT-file, Platform: GLNXA64\0\0".into(), "", "save(..., '-v7')"),
        (fixture("inputs/h.pchk")[..200].into(), "", "cut short"),
        (fixture("inputs/h.pchk"), "--empty-block 0", "--empty-block is for a table of shifts"),
    ];
    for (bytes, flags, expected) in cases {
        let message = with_flags(read(bytes, flags).unwrap_err());
        assert!(message.contains(expected) && !message.contains("give --circulant"), "{expected}: {message}");
    }
}

#[test]
fn fuzz_index_lists_and_source_code() {
    let texts = texts();
    let samples: Vec<&[u8]> = texts.iter().map(|(text, _)| text.as_bytes()).collect();
    let flags = ["", "", "--circulant 5", "--circulant 5", "--code-format lists", "--code-format coordinates"];
    fuzz(&samples, |bytes| read(bytes, flags[bytes.len() % flags.len()]).map(drop));
}

#[test]
fn fuzz_binary_code_files() {
    let files = BINARIES.map(|(path, _)| fixture(path));
    fuzz(&files.each_ref().map(Vec::as_slice), |bytes| read(bytes, ["", "--circulant 5"][bytes.len() % 2]).map(drop));
}
