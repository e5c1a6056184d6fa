use super::*;
use crate::code::{Code, LoadOptions};
use crate::testing::{encodings, fuzz};
use clap::Parser;

const FRAMES: [[f64; 4]; 2] = [[1.5, -2.0, 0.0, 7.5], [-8.0, 0.5, 3.0, -1.0]];
const TEXTS: [&str; 18] = [
    ",0,1,2,3\n0,1.5,-2,0,7.5\n1,-8,0.5,3,-1\n",
    "[1.5 -2 0\n 7.5]\n[-8 0.5 3\n -1]\n",
    "[np.float32(1.5), np.float32(-2), np.float32(0), np.float32(7.5)]\n[-8, 0.5, 3, -1]\n",
    "const float llr[] = {1.5f, -2.0f, 0,\n7.5f, -8, 0.5, 3, -1};\n",
    "1.5 -2 0 7.5\n-8 .5 +3 -1e0\n",
    "Mesure d'été\n# comment\nl0,l1,l2,l3\n\n1.5, -2, 0, 7.5\n-8, 0.5, 3, -1,\n",
    "0,1,2,3\n1.5,-2,0,7.5\n-8,0.5,3,-1",
    "llr\n1.5\n-2\n0\n7.5\n-8\n0.5\n3\n-1\n",
    "llr = [1.5 -2 0 7.5; -8 0.5 3 -1];",
    "1.5;-2;0;7.5\n-8;0.5;3;-1\n",
    "1,5;-2;0;7,5\n-8;0,5;3;-1\n",
    "frame 0\n1.5\n-2\n0\n7.5\nframe 1\n-8\n0.5\n3\n-1\ndone\n",
    "frame 0: 1.5 -2 0 7.5\nframe 1: -8 0.5 3 -1\n",
    "a = [1.5 -2 0 7.5];\nb = [-8 0.5 3 -1];\n",
    "1.5 -8\n-2 0.5\n0 3\n7.5 -1\n",
    "bit,a,b\n1,1.5,-8\n2,-2,0.5\n3,0,3\n4,7.5,-1\n",
    "# name: llr\n# type: matrix\n# rows: 4\n# columns: 2\n 1.5 -8\n -2 0.5\n 0 3\n 7.5 -1\n",
    "; LLRs\nmemory_initialization_radix = 10;\nmemory_initialization_vector = 1.5, -2, 0, 7.5,\n-8, 0.5, 3, -1;\n",
];
/// At a scale of 2, in 5 bits: 3, -4, 0, 15 and -16, 1, 6, -2. Each has its flags.
const WORDS: [(&str, &str); 9] = [
    ("// packed\n383\n1e0\n030\n3c6\n", "--format hex"),
    ("03 1c 00 0f\n0xf0 1 6 fe\n", "--format hex"),
    ("/* a frame\nin a word */ 7_8383\nf1830\n", "--format hex"),
    ("@10 03 1c 00 0f\n@14\n10 01 06 1e\n", ""),
    ("00011\n11100\n00000\n01111\n10000\n00001\n00110\n11110\n", ""),
    ("00000011 11111100 00000000 00001111\n11110000 00000001 00000110 11111110\n", ""),
    ("1110000011\n0111100000\n0000110000\n1111000110\n", ""),
    ("memory_initialization_radix=16;\nmemory_initialization_vector=\n03,1c,00,0f,10,01,06,1e;\n", ""),
    ("3 28 0 15 16 1 6 30\n", "--format unsigned"),
];

type Read = Result<(Vec<Vec<f64>>, String)>;

/// The frames and the notes of a file for `array:2:1`, with 5-bit inputs at a scale of 2.
fn read(bytes: impl Into<Vec<u8>>, name: &str, flags: &str) -> Read {
    #[derive(Parser)]
    struct Flags {
        #[command(flatten)]
        llr: LlrOptions,
        #[arg(long)]
        puncture: Option<String>,
    }
    let Flags { llr, puncture } = Flags::parse_from(["dmbp"].into_iter().chain(flags.split_whitespace()));
    let code = Code::load_with("array:2:1", Path::new(""), &LoadOptions { puncture, ..LoadOptions::default() })?;
    let design = Design::builder(&code).llr_bits(5).llr_scale(2.0).build()?;
    let mut file = LlrFile::new(vec![(Box::new(std::io::Cursor::new(bytes.into())), name.into())], llr, &design)?;
    let frames = std::iter::from_fn(|| file.next_frame().transpose()).collect::<Result<_>>()?;
    Ok((frames, file.notes().join("\n")))
}

fn npy(kind: &str, order: &str, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': {shape}, }}   \n");
    let start = [&b"\x93NUMPY\x01\x00"[..], &(header.len() as u16).to_le_bytes(), header.as_bytes()].concat();
    start.into_iter().chain(data).collect()
}

fn binaries() -> Vec<(Vec<u8>, &'static str)> {
    let values = || FRAMES.into_iter().flatten();
    let floats = || values().flat_map(|v| (v as f32).to_le_bytes());
    let by_bits = || (0..8).flat_map(|at| (FRAMES[at % 2][at / 2] as f32).to_le_bytes());
    let shorts = || values().flat_map(|v| ((2.0 * v) as i16).to_le_bytes());
    vec![
        (floats().collect(), "a.f32"),
        (values().flat_map(f64::to_le_bytes).collect(), "a.f64"),
        (values().map(|v| (2.0 * v) as i8 as u8).collect(), "a.i8"),
        (shorts().collect(), "a.i16"),
        (npy("<f4", "False", "(2, 4)", floats()), "a.bin"),
        (npy("<f4", "True", "(2, 4)", by_bits()), "a.npy"),
        (npy("<f4", "False", "(4, 2)", by_bits()), "a.npy"),
        (npy("<f4", "True", "(4, 2)", floats()), "a.npy"),
        (npy(">f8", "True", "(8,)", values().flat_map(f64::to_be_bytes)), "a.npy"),
        (npy("<i2", "False", "(2, 1, 4)", shorts()), "a.npy"),
    ]
}

#[test]
fn every_format_gives_the_same_frames() {
    let texts = TEXTS.iter().map(|text| (*text, "")).chain(WORDS);
    let encoded = texts.flat_map(|(text, flags)| encodings(text).into_iter().map(move |bytes| (bytes, "a.txt", flags)));
    for (bytes, name, flags) in encoded.chain(binaries().into_iter().map(|(bytes, name)| (bytes, name, ""))) {
        let shown = String::from_utf8_lossy(&bytes).into_owned();
        let (frames, notes) = read(bytes, name, flags).unwrap_or_else(|e| panic!("{shown}\n{e}"));
        assert!(frames == FRAMES && !notes.contains("warning"), "{shown}\n{frames:?}\n{notes}");
    }
}

#[test]
fn words_may_hold_values_of_two_frames_or_end_each_with_zeros() {
    for text in ["0383 060f 03c6", "0383 000f 1830 001e"] {
        assert_eq!(read(text, "a.hex", "--per-word 3").unwrap().0[..2], FRAMES, "{text}");
    }
}

#[test]
fn hard_bits_are_read_as_such_unless_they_are_called_llrs() {
    let hard: [Vec<u8>; 5] = [
        "0110".into(),
        "0 1 1 0".into(),
        "0\n1\n1\n0".into(),
        "0.0,1.0,1.0,0.0".into(),
        npy("|b1", "False", "(4,)", [0, 1, 1, 0]),
    ];
    for bytes in hard {
        let (frames, notes) = read(bytes, "a", "").unwrap();
        assert_eq!(frames[0].iter().map(|llr| llr.signum()).collect::<Vec<_>>(), [1.0, -1.0, -1.0, 1.0]);
        assert!(notes.contains("read as hard bits"));
    }
    assert_eq!(read("0110", "a", "--puncture 1").unwrap().0[0][1], 0.0);
    assert_eq!(read("0 1 1 0", "a", "--real").unwrap().0, [[0.0, 1.0, 1.0, 0.0]]);
    assert_eq!(read("1 1 1 1", "a", "").unwrap(), (vec![vec![1.0; 4]], String::new()));
}

#[test]
fn flags_and_puncturing_apply() {
    assert_eq!(read("1 2 -3\n", "a", "--puncture 1 --negate --quantized").unwrap().0, [[-0.5, 0.0, -1.0, 1.5]]);
    assert_eq!(read([1, 2, 3], "a.i8", "--puncture 1 --sent-only --real").unwrap().0, [[1.0, 0.0, 2.0, 3.0]]);
    let square = "1 -2 3 4\n5 6 7 -1\n2 2 -2 2\n3 3 3 -3\n";
    assert_eq!(read(square, "a", "--frames-in columns").unwrap().0[0], [1.0, 5.0, 2.0, 3.0]);
}

#[test]
fn a_warning_names_what_the_values_look_like() {
    let twelve = "1\n-2\n3\n".repeat(4);
    let cases: [(Vec<u8>, &str, &str, &str); 12] = [
        ("100.5 -90 80 1".into(), "a", "", "75% of the inputs saturate at 5 bits; lower `llr-scale`"),
        ("100 -90 80 1".into(), "a", "", "give `quantized` `llr-bits` 8"),
        ("0.1 -0.1 0.2 1".into(), "a", "", "75% round to zero; try `llr-scale`"),
        (vec![1, 254, 3, 99], "a.i8", "", "1 inputs do not fit 5 bits and saturate; give `llr-bits` 8"),
        ("3 28 5 15".into(), "a", "", "give `format` unsigned `llr-bits` 5"),
        ("3 28 5 15".into(), "a", "--quantized", "give `format` unsigned `llr-bits` 5"),
        ("11 11100 101 1111".into(), "a", "", "give `format` binary"),
        ("0.9 0.1 0.8 0.3".into(), "a", "", "probabilities"),
        ("0 1 1 0".into(), "a", "--quantized", "they look like hard bits"),
        ("3 c 5 f".into(), "a.hex", "", "give `llr-bits` 4"),
        (twelve.clone().into(), "a", "--puncture 1", "also fits 4 frames of the 3 without"),
        ("1 -2 3 4\n".repeat(4).into(), "a", "", "give `frames-in` rows or columns"),
    ];
    for (bytes, name, flags, expected) in cases {
        let notes = read(bytes, name, flags).unwrap().1;
        assert!(notes.contains("warning: ") && notes.contains(expected), "{expected}: {notes}");
    }
    assert_eq!(read(twelve, "a", "--puncture 1 --all-bits").unwrap().1, "");
    assert_eq!(read("1\n0\n-3\n2\n".repeat(3), "a", "--puncture 1").unwrap().1, "");
}

#[test]
fn raw_values_are_told_by_their_bytes() {
    let noise = crate::channel::Stream::new(1, "raw");
    for (amplitude, whole) in [(8.0, false), (8.0, true), (30.0, true), (900.0, true)] {
        let values = (0..100).map(|i| amplitude * (noise.at(i) as i64 as f64 / i64::MAX as f64));
        let values: Vec<f64> = values.map(|value| if whole { value.round() } else { value }).collect();
        let bytes = |pack: fn(f64) -> Vec<u8>| values.iter().flat_map(|&value| pack(value)).collect::<Vec<u8>>();
        let mut files = vec![
            ("f32", bytes(|v| (v as f32).to_le_bytes().into())),
            ("f64", bytes(|v| v.to_le_bytes().into())),
            ("i16", bytes(|v| (v as i16).to_le_bytes().into())),
            ("i32", bytes(|v| (v as i32).to_le_bytes().into())),
            ("i64", bytes(|v| (v as i64).to_le_bytes().into())),
        ];
        files.extend((amplitude < 128.0).then(|| ("i8", bytes(|v| (v as i8).to_le_bytes().into()))));
        for (format, bytes) in files {
            let advice = format!("give `format` {format}");
            let message = read(bytes.clone(), "a.bin", "").unwrap_err().to_string();
            assert!(message.ends_with(&advice), "{format} of {amplitude}: {message}");
            assert!(!read(bytes.clone(), "a.bin", &format!("--format {format}")).unwrap().1.contains("looks like raw"));
            for wrong in ["i8", "f32"].into_iter().filter(|&wrong| wrong != format) {
                let said = read(bytes.clone(), "a", &format!("--format {wrong}"))
                    .map_or_else(|e| e.to_string(), |read| read.1);
                assert!(said.contains(&advice) || said.contains("NaN"), "{format} as {wrong}: {said}");
            }
        }
    }
}

#[test]
fn refusals_name_the_place_and_the_cause() {
    let cases: [(Vec<u8>, &str, &str, &str); 23] = [
        ("1 2 3 4\n1 nan 3 4\n".into(), "a", "", "a:2: value 2 of frame 1 is NaN"),
        ("1 2.5 3 4\n".into(), "a", "--quantized", "a:1: value 2 of frame 0 is 2.5"),
        ("1 2 3\n".into(), "a", "", "a:1: a frame of 3 values, but the code's frame length is 4"),
        ("1 2 3 4\n1 2 x 4\n".into(), "a", "", "a:2: \"x\" is not a number"),
        ("1 2 x 4\n1 2 3 4\n".into(), "a", "", "a:1: \"x\" is not a number"),
        ("1 2 3 4\nNA NA NA NA\n".into(), "a", "", "a:2: \"NA\" is not a number"),
        ("1\n2\nnull\n4\n5\n".into(), "a", "", "a:4: words above this line end a frame of 2 values"),
        ("1,5 2,5\n".into(), "a", "", "decimal comma"),
        ("1,5;2.5;3;4\n".into(), "a", "", "decimal comma"),
        ("\"1,5\",2,3\n".into(), "a", "", "decimal comma"),
        ("1,5\n-2,5\n3,25\n4,0\n".into(), "a", "", "decimal comma"),
        ("1\n2\n3\n4\n5\n".into(), "a", "", "a:5: the file ends with a frame of 1 values"),
        ("1\n2\n3\n4\n5\n6\n".into(), "a", "--puncture 1", "so give `sent-only`"),
        ("# nothing\n".into(), "a", "", "there is no frame"),
        ("03\n12\n00\n15\n".into(), "a", "", "a:1: these look like hexadecimal words"),
        ("03 1c 40 0f\n".into(), "a.hex", "", "a.hex:1: \"40\" is not a word of 5 bits"),
        ("@0 03 1c\n@4 00 0f\n".into(), "a", "", "a:2: the address jumps from @2 to @4"),
        ("0123 ff07 0081 fe90\n".repeat(2).into(), "a.hex", "", "does not look like several of them"),
        (vec![0; 18], "a.f32", "", "the file ends with a frame of 0 values"),
        (vec![0; 16], "a", "", "give their type: `format` f32"),
        (npy("<f4", "False", "(3, 2)", [0; 24]), "a", "", "an array of 3 by 2 has a frame of 2 values"),
        (npy("<f4", "False", "(2, 4)", [0; 16]), "a", "", "as many values as its header says"),
        (npy("|u1", "False", "(4,)", [3, 250, 1, 2]), "a", "", "an unsigned array"),
    ];
    for (bytes, name, flags, expected) in cases {
        let message = read(bytes, name, flags).unwrap_err().to_string();
        assert!(message.contains(expected), "{expected}: {message}");
    }
}

/// A program that pipes in one frame waits for its result before it sends the next.
#[test]
fn a_frame_of_text_is_given_before_any_more_is_read() {
    struct Silent;
    impl std::io::Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::Error::other("read ahead"))
        }
    }
    let design = Design::builder(&Code::load("array:2:1").unwrap()).build().unwrap();
    let source = std::io::Read::chain(&b"1.5 -2 0 7.5\n"[..], Silent);
    let mut file = LlrFile::new(vec![(Box::new(source), "a".into())], LlrOptions::default(), &design).unwrap();
    assert_eq!(file.next_frame().unwrap().unwrap(), FRAMES[0]);
    assert!(file.next_frame().is_err());
}

#[test]
fn fuzz_llr_files() {
    let binaries = binaries();
    let texts = TEXTS.iter().chain(WORDS.iter().map(|(text, _)| text)).map(|text| text.as_bytes());
    let samples: Vec<&[u8]> = texts.chain(binaries.iter().map(|b| &b.0[..])).chain([&b"0110\n1001\n"[..]]).collect();
    let flags = ["", "", "", "--puncture 1", "--format hex", "--format f64", "--format i16", "--frames-in columns"];
    fuzz(&samples, |bytes| {
        let (frames, _) = read(bytes, "a", flags[bytes.len() % flags.len()])?;
        assert!(frames.iter().all(|frame| frame.len() == 4 && frame.iter().all(|l| !l.is_nan())));
        Ok(())
    });
}
