use super::*;
use crate::error::Result;
use crate::testing::{draw, fuzz, seeded};
use proptest::prelude::*;

fn read(bytes: impl Into<Vec<u8>>, options: &LoadOptions) -> Result<Code> {
    options.read(Box::new(std::io::Cursor::new(bytes.into())), "test".as_ref())
}

fn sized(circulant: usize) -> LoadOptions {
    LoadOptions { circulant: Some(circulant), ..LoadOptions::default() }
}

fn checks(code: &Code) -> Vec<Vec<u32>> {
    code.checks().collect()
}

fn sorted_checks(code: &Code) -> Vec<Vec<u32>> {
    let mut checks = checks(code);
    checks.iter_mut().for_each(|bits| bits.sort_unstable());
    checks.sort_unstable();
    checks
}

/// The pivot columns of plain Gaussian elimination from the right.
fn parity_positions(code: &Code) -> Vec<u32> {
    let mut rows: Vec<Vec<bool>> =
        code.graph().checks().map(|bits| (0..code.n() as u32).map(|b| bits.contains(&b)).collect()).collect();
    let mut pivots = Vec::new();
    for column in (0..code.n()).rev() {
        if let Some(at) = rows.iter().position(|row| row[column]) {
            let pivot = rows.swap_remove(at);
            rows.iter_mut()
                .filter(|row| row[column])
                .for_each(|row| row.iter_mut().zip(&pivot).for_each(|(a, b)| *a ^= b));
            pivots.push(column as u32);
        }
    }
    pivots
}

fn check_encoder(code: &Code, seed: u64) {
    let information: Vec<bool> =
        (0..code.k() as u64).map(|i| crate::channel::Stream::new(seed, "").at(i) & 1 == 1).collect();
    let word = code.encode(&information).unwrap();
    assert!(code.is_codeword(&word));
    assert_eq!(code.information_positions().iter().map(|&bit| word[bit as usize]).collect::<Vec<_>>(), information);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_encoder_agrees_with_gaussian_elimination(code in draw::code(), data: u64) {
        let parity = parity_positions(&code);
        let information: Vec<u32> = (0..code.n() as u32).filter(|bit| !parity.contains(bit)).collect();
        prop_assert_eq!(code.information_positions(), information);
        check_encoder(&code, data);
    }

    #[test]
    fn a_form_has_the_checks_of_its_matrix_and_is_stored_whole(code in draw::code()) {
        prop_assert_eq!(sorted_checks(&code), sorted_checks(code.plain()));
        let stored = StoredCode::new(&code).to_code(&LoadOptions::default()).unwrap();
        prop_assert_eq!((stored.fingerprint(), checks(&stored)), (code.fingerprint(), checks(&code)));
    }

    #[test]
    fn exports_read_back(code in draw::code()) {
        let code = code.plain().clone();
        let table = read(write_qc(&code).unwrap(), &LoadOptions::default()).unwrap();
        prop_assert_eq!(table.fingerprint(), code.fingerprint());
        prop_assert_eq!(checks(&Code::from_checks(code.n(), checks(&code), &[]).unwrap()), checks(&code));
        let expanded = read(write_alist(&code), &LoadOptions::default()).unwrap();
        prop_assert_eq!(checks(&expanded), checks(&code));
        prop_assert!(expanded.circulant_size() >= code.circulant_size());
    }
}

#[test]
fn the_array_code_is_the_papers() {
    let code = Code::load("array:47:4").unwrap();
    assert_eq!([code.n(), code.m(), code.rank(), code.k(), code.edges()], [2209, 188, 185, 2024, 8836]);
    assert_eq!(code.graph().bits_of(2 * 47 + 40)[5], 5 * 47 + (40 + 2 * 5) % 47);
    check_encoder(&code, 1);
}

#[test]
fn finds_parity_bits_far_from_the_end() {
    // The two checks differ only in bit 0, which is 200 bits away from where the search begins.
    let layer = |first| (first..200).map(|column| Circulant { column, shift: 0 }).collect();
    let code = Code::new("far", 1, 200, vec![layer(0), layer(1)], Vec::new()).unwrap();
    assert_eq!(code.information_positions(), (1..199).collect::<Vec<_>>());
    check_encoder(&code, 1);
}

#[test]
fn encodes_a_large_unstructured_code() {
    let draws = crate::channel::Stream::new(1, "large");
    let mut rows = vec![std::collections::BTreeSet::new(); 20_000];
    for edge in 0..120_000 {
        rows[(draws.at(edge) % 20_000) as usize].insert(edge as u32 / 3);
    }
    let layout = layout::Layout::from_checks(40_000, rows.into_iter().map(Vec::from_iter).collect(), None).unwrap();
    let code = layout.into_code("large").unwrap();
    assert!((19_800..=20_000).contains(&code.rank()));
    check_encoder(&code, 2);
}

#[test]
fn girths_match_the_literature() {
    let of = |code: Result<Code>| girth(&code.unwrap()).length;
    assert_eq!(of(Code::load("array:47:4")), Some(6));
    assert_eq!(of(Code::load("array:7:2")), Some(8));
    assert_eq!(of(Code::load("array:4:3")), Some(4));
    assert_eq!(of(Code::load("array:5:1")), None);
    // One ring through both block rows and columns, which closes after 7 turns.
    assert_eq!(of(read("2 2 7\n0 0\n0 1\n", &LoadOptions::default())), Some(28));
}

const QC: &str = "4 2 3\n0 -1 2 0+1\n1 2 -1 0\n";
const BARE: [&str; 9] = [
    "0 -1 2 0+1\n1 2 -1 0",
    "Base matrix, été 2024\n\n3,-11,5,0/4 # unreduced\n1,2,-,0,\n",
    "sep=;\n0;-1;2;0|1\n;;;\n1;2;-1;0",
    "% MATLAB\nZ = 3;\nH = [0 -1 2 (0, 1); 1 2 -1 0];",
    "H = [ ...\n 0, -1, ...\n 2, {0 1};\n 1, 2, -1, 0\n];",
    "array([[0, -1,\n 2, 0&1],\n [1, 2, -1, 0]])",
    "0 - 2 0+1; 1 2 - 0",
    "0.0e+00\t\u{2212}1.0\t2\t0+1\n1\t2\t-1\t0\n",
    "\"0\",\"-1\",\"2\",\"0+1\"\n\"1\",\"2\",\"-1\",\"0\"",
];
const HAMMING: [&str; 6] = [
    "7 3\n3 4\n1 1 2 1 2 2 3\n4 4 4\n1 0 0\n2 0 0\n1 2 0\n3 0 0\n1 3 0\n2 3 0\n1 2 3\n1 3 5 7\n2 3 6 7\n4 5 6 7\n",
    "# unpadded\n7\t3\n3 4\n1 1 2 1 2 2 3\n4 4 4\n# bits\n1\n2\n2 1\n3\n1 3\n2 3\n1 2 3\n1 3 5 7\n2 3 6 7\n4 5 6 7",
    "3 7 2\n4 3\n4 4 4\n1 1 2 1 2 2 3\n1 3 5 7\n2 3 6 7\n4 5 6 7\n1\n2\n1 2\n3\n1 3\n2 3\n1 2 3\n",
    "1 0 1 0 1 0 1\n0 1 1 0 0 1 1\n0 0 0 1 1 1 1\n",
    "%%MatrixMarket matrix coordinate pattern general\n% c\n\n3 7 12\n1 1\n1 3\n1 5\n1 7\n2 2\n2 3\n2 6\n2 7\n3 4\n3 5\n3 6\n3 7\n",
    "Hamming (7, 4) code by R. Hamming\n[1,0,1,0,1,0,1;0,1,1,0,0,1,1;0,0,0,1,1,1,1]",
];

#[test]
fn every_dialect_in_every_encoding_gives_the_same_code() {
    let qc = [vec![0, 8, 9, 10], vec![1, 6, 10, 11], vec![2, 7, 9, 11], vec![1, 5, 9], vec![2, 3, 10], vec![0, 4, 11]];
    let hamming = [vec![0, 2, 4, 6], vec![1, 2, 5, 6], vec![3, 4, 5, 6]];
    let bare = BARE.iter().chain([&QC]).map(|text| (text, sized(3), &qc[..]));
    for (text, options, expected) in bare.chain(HAMMING.iter().map(|text| (text, LoadOptions::default(), &hamming[..])))
    {
        for bytes in crate::testing::encodings(text) {
            assert_eq!(checks(&read(bytes, &options).unwrap_or_else(|e| panic!("{text}: {e}"))), expected, "{text}");
        }
    }
}

#[test]
fn puncturing_and_rotation_follow_the_file_and_the_flags() {
    let punctured = read(format!("{QC}\n1 1 0 1\n"), &LoadOptions::default()).unwrap();
    assert_eq!((punctured.m(), punctured.punctured(), punctured.rate()), (6, &[6, 7, 8][..], 6.0 / 9.0));
    let flags = LoadOptions { puncture: Some("0-1,5".into()), reverse_shifts: true, ..LoadOptions::default() };
    let code = read(QC, &flags).unwrap();
    assert_eq!((code.punctured(), &checks(&code)[0][..]), (&[0, 1, 5][..], &[0, 7, 9, 11][..]));
}

#[test]
fn refusals_name_the_line_and_the_cause() {
    let cases = [
        ("", None, "test:1: there is no row of numbers"),
        ("4 2 3\n0 1 2 0\n0 1 2\n", None, "test:3: a row of 3 entries"),
        ("4 2 3\n0 1 2 0\n", None, "test:2: the file ends after 1 of its 2 rows"),
        ("4 1 3\n0 1 2 0\n0 1 2 0\n", None, "test:3: a row after the header's 1"),
        ("4 1 3\n0 1 2 0\n", Some(5), "test:1: the header gives the circulant size 3"),
        ("4 1 3\n0 1 2 1+4\n", None, "test:2: \"1+4\" holds the same diagonal twice"),
        ("4 1 999999999\n0 1 2 0\n", None, "test:1: 3999999996 bits are past the limit"),
        ("0 1 x 0\n0 1 2 0\n", Some(3), "test:1: \"x\" is not a shift"),
        ("0 1 2 0\n", None, "give `circulant`"),
        ("0 1 2 0.5\n", Some(3), "\"0.5\" is not a shift"),
        ("0,0 1,0 2,0 0,0\n", Some(3), "decimal comma"),
        ("#N/A,1,2,0\n0,1,2,0\n", Some(3), "test:1: the spreadsheet error"),
        ("0 (1) 2 0\n", Some(3), "\"(1)\" is not a shift"),
        ("0,,2,0\n", Some(3), "test:1: cell 2 is empty"),
        ("[0 1 2 0\n", Some(3), "ends inside a matrix"),
        ("3000000 5\n1 1\n", None, "test:1: 3000000 bits are past the limit"),
        ("2 1 4\n1 2\n", Some(3), "circulant size 4"),
        ("3 1 4\n1 3\n", None, "GF(4)"),
        ("3 2\n1 2\n1 1 1\n2 1\n1\n1\n2\n1 3\n2\n", None, "test:6: the alist's halves disagree"),
        ("3 2\n1 2\n1 1 1\n2 1\n1\n1\n2\n1 2\n", None, "1 of a section's 2 lists are missing"),
        ("3 2\n1 2\n1 1 1\n2 1\n1\n1\n3\n1 2\n3\n", None, "test:7: the alist index 3"),
        (HAMMING[0], Some(2), "not made of circulants of size 2"),
        ("%%MatrixMarket matrix coordinate integer general\n2 3 1\n1 1 2\n", None, "test:3: the value \"2\""),
        (
            "%%MatrixMarket matrix coordinate integer symmetric\n2 3 1\n1 1 1\n",
            None,
            "test:2: a 2 by 3 matrix cannot be symmetric",
        ),
    ];
    for (text, circulant, expected) in cases {
        let message = read(text, &LoadOptions { circulant, ..LoadOptions::default() }).unwrap_err().to_string();
        assert!(message.contains(expected), "{text:?}: {message}");
    }
}

#[test]
fn fuzz_code_files() {
    let samples: Vec<&[u8]> = BARE.iter().chain(&HAMMING).chain([&QC]).map(|text| text.as_bytes()).collect();
    fuzz(&samples, |bytes| {
        let options = if bytes.len() % 2 == 0 { sized(3) } else { LoadOptions::default() };
        read(bytes, &options).map(|code| check_encoder(&code, 1))
    });
}

#[cfg(feature = "standard-codes")]
#[test]
fn built_in_codes_have_their_standards_sizes() {
    let cases = [
        // name, N, K, sent bits, circulant size
        ("nr:1:384", 26112, 8448, 25344, 384),
        ("nr:2:15", 780, 150, 750, 15),
        ("nr:1:24:4", 624, 528, 576, 24),
        ("ccsds-c2", 8176, 7156, 8176, 511),
        ("ar4ja:1/2:1024", 2560, 1024, 2048, 128),
        ("ar4ja:4/5:4096", 5632, 4096, 5120, 128),
        ("dvbs2:3/4", 64800, 48600, 64800, 1),
        ("dvbs2:9/10", 64800, 58320, 64800, 1),
        ("dvbs2:1/2:short", 16200, 7200, 16200, 1),
        ("dvbs2:3/4:short", 16200, 11880, 16200, 1),
        ("peg:100:50:3:7", 100, 50, 100, 1),
    ];
    for (name, n, k, sent, size) in cases {
        let code = Code::load(name).unwrap();
        assert_eq!([code.n(), code.k(), code.sent_bits(), code.circulant_size()], [n, k, sent, size], "{name}");
        check_encoder(&code, 3);
    }
    let liftings =
        [2, 3, 5, 7, 9, 11, 13, 15].into_iter().flat_map(|a| (0..8).map(move |j| a << j)).filter(|&z| z <= 384);
    assert_eq!(liftings.filter(|z| Code::load(&format!("nr:2:{z}")).unwrap().k() == 10 * z).count(), 51);
    let normal =
        [("1/4", 16200, 3240), ("1/3", 21600, 5400), ("2/5", 25920, 6480), ("3/5", 38880, 9720), ("2/3", 43200, 10800)];
    let high = [("4/5", 51840, 12600), ("5/6", 54000, 13320), ("8/9", 57600, 14400)];
    for (rate, k, short) in normal.into_iter().chain(high) {
        let sizes = ["", ":short"]
            .map(|form| Code::load(&format!("dvbs2:{rate}{form}")).map(|code| (code.n(), code.k())).unwrap());
        assert_eq!(sizes, [(64800, k), (16200, short)], "{rate}");
    }
    assert!(FAMILIES.iter().all(|family| Code::load(family.example).is_ok()));
    for bad in
        ["nr:3:16", "nr:1:17", "nr:1:16:2", "dvbs2:9/10:short", "peg:10:20:3", "array:1:1", "array:99999:3", "ar4ja"]
    {
        assert!(Code::load(bad).unwrap_err().to_string().starts_with(&format!("code {bad}: ")));
    }
}

/// Every standard sends its information bits first, and with those in place the parity bits can be only one thing.
#[cfg(feature = "standard-codes")]
#[test]
fn every_named_code_of_a_standard_has_its_information_bits_first() {
    let mut names = Vec::new();
    for (rate, k) in ["1/2", "2/3", "4/5"].into_iter().flat_map(|rate| [1024, 4096, 16384].map(|k| (rate, k))) {
        names.push(format!("ar4ja:{rate}:{k}"));
    }
    for (n, rate) in [648, 1296, 1944].into_iter().flat_map(|n| ["1/2", "2/3", "3/4", "5/6"].map(|rate| (n, rate))) {
        names.push(format!("wifi:{n}:{rate}"));
    }
    for rate in ["1/4", "1/3", "2/5", "1/2", "3/5", "2/3", "3/4", "4/5", "5/6", "8/9"] {
        names.extend([format!("dvbs2:{rate}"), format!("dvbs2:{rate}:short")]);
    }
    names.push("dvbs2:9/10".to_owned());
    for z in [2, 3, 5, 7, 9, 11, 13, 15].into_iter().flat_map(|a| (0..8).map(move |j| a << j)).filter(|&z| z <= 384) {
        names.extend([format!("nr:1:{z}"), format!("nr:2:{z}")]);
    }
    for name in names {
        let code = Code::load(&name).unwrap();
        assert!(code.information_positions().iter().copied().eq(0..(code.n() - code.m()) as u32), "{name}");
        assert_eq!(NrShape::of(&code).is_some(), name.starts_with("nr:"), "{name}");
        check_encoder(&code, 4);
    }
}

#[cfg(feature = "standard-codes")]
#[test]
fn dvb_s2_and_c2_have_their_known_forms() {
    let form = |name: &str, size: usize| Code::load_with(name, "".as_ref(), &sized(size)).unwrap();
    let doubles = |code: &Code| {
        let blocks = code.layers().flat_map(|layer| layer.chunk_by(|a, b| a.column == b.column));
        blocks.filter(|block| block.len() > 1).count() / code.turns()
    };
    assert_eq!([511, 73, 7].map(|size| doubles(&form("ccsds-c2", size))), [32, 5, 0]);
    for name in ["dvbs2:1/2", "dvbs2:3/4:short", "dvbs2x:1/3:medium"] {
        let (code, plain) = (form(name, 360), Code::load(name).unwrap());
        // Check 0 is not joined to the last bit.
        let wraps = Circulant { column: code.block_columns() as u32 - 1, shift: 359 };
        assert_eq!(code.blocks().gap, Some(Gap { layer: 0, circulant: wraps, lane: 0 }), "{name}");
        assert_eq!(code.bit(wraps, 0), code.n() - 1);
        assert_eq!(doubles(&code) == 0, name.starts_with("dvbs2x"), "{name}");
        assert_eq!(sorted_checks(&form(name, 45)), sorted_checks(&plain), "{name}");
    }
}

#[cfg(feature = "standard-codes")]
#[test]
fn dvb_s2x_and_telecommand_codewords_are_those_of_other_encoders() {
    use sha2::{Digest, Sha256};
    let information = |k: usize| {
        let next = |x: &u32| Some(x ^ x << 13).map(|x| x ^ x >> 17).map(|x| x ^ x << 5);
        std::iter::successors(Some(1), next).skip(1).take(k).map(|x| x & 1 == 1).collect::<Vec<bool>>()
    };
    let lines = include_str!("../../tests/fixtures/dvbs2x-codewords.txt").lines().filter(|line| !line.starts_with('#'));
    assert_eq!(lines.clone().count(), 34);
    for line in lines {
        let name = line.split(' ').next().unwrap();
        let code = Code::load(name).unwrap();
        let text: Vec<u8> =
            code.encode(&information(code.k())).unwrap().iter().map(|&bit| b'0' + u8::from(bit)).collect();
        let digest = crate::files::hex_digits(&Sha256::digest(text)[..8]);
        assert_eq!(format!("{name} {} {digest}", code.k()), line);
    }

    // That crate encodes with the standard's generator matrices, which it holds apart from the checks.
    use labrador_ldpc::LDPCCode::{TC128, TC256, TC512};
    let bytes = |bits: &[bool]| -> Vec<u8> {
        bits.chunks(8).map(|byte| byte.iter().fold(0, |word, &bit| word << 1 | u8::from(bit))).collect()
    };
    for theirs in [TC128, TC256, TC512] {
        let (code, data) = (Code::load(&format!("ccsds-tc:{}", theirs.n())).unwrap(), information(theirs.k()));
        let mut word = vec![0u8; theirs.n() / 8];
        theirs.copy_encode(&bytes(&data), &mut word);
        assert_eq!((bytes(&code.encode(&data).unwrap()), code.circulant_size()), (word, theirs.n() / 8));
    }
}
