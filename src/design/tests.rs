use super::*;
use crate::code::LoadOptions;
use crate::error::Result;
use crate::files::Lines;
use crate::testing::{encodings, fuzz, random_design, seeded};
use proptest::prelude::*;
use std::path::Path;

const FILE: &str = "version = 1\n# réglé\ncode = \"array:5:3\"\npuncture = \"0-4\"\nmsg-bits = 7\nz = \"13/32\"\nrounding = \"floor\"\n";

fn read(bytes: impl Into<Vec<u8>>) -> Result<Design> {
    let file = DesignFile::parse(&Lines::of_bytes(bytes)?.into_text()?, Path::new("test"))?;
    Design::new(&file.code(&LoadOptions::default())?, &file.settings)
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_written_design_reads_back_the_same(seed: u64) {
        let design = random_design(seed);
        let back = read(design.to_toml().unwrap()).unwrap();
        prop_assert_eq!((DesignId::new(&back), back.z), (DesignId::new(&design), design.z));
    }
}

#[test]
fn design_files_read_in_every_encoding_and_under_a_title() {
    for bytes in [FILE.to_owned(), format!("Décodeur, rev B\n{FILE}")].iter().flat_map(|text| encodings(text)) {
        let design = read(bytes).unwrap();
        assert_eq!((design.msg.bits(), design.z.value(), design.code.sent_bits()), (7, 0.40625, 20));
    }
}

#[test]
fn refusals_name_the_line_and_the_cause() {
    let cases = [
        ("code = \"array:5:3\"\n\nmsg-bit = 7\n", "test:3: unknown field `msg-bit`"),
        ("code = \"array:5:3\"\nz = \"0,4\"\n", "test:2: \"0,4\" is not a finite number"),
        ("code = \"array:5:3\"\nz = 0,4\n", "test:2: a decimal comma"),
        ("code = \"array:5:3\"\nz = nan\n", "test:2:"),
        ("msg-bits 7\ncode = \"array:5:3\"\n", "test:1:"),
        ("code = \"array:5:3\"\nsum-bits = 17\n", "sum-bits is 17"),
        ("code = \"array:5:3\"\nfactor = 0.5\n", "belong to min-sum"),
        ("code = \"array:5:3\"\nschedule = \"flooding\"\n", "always layered"),
        ("msg_bits: 4\ncode = \"array:5:3\"\n", "test:1:"),
        ("version = 2\n", "design version 2"),
        ("z = 0.4\n", "names no code"),
    ];
    for (text, expected) in cases {
        let message = read(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{text:?}: {message}");
    }
}

#[test]
fn fuzz_design_files() {
    let whole = random_design(3).to_toml().unwrap();
    fuzz(&[FILE.as_bytes(), whole.as_bytes()], |bytes| read(bytes).map(|design| assert!(design.z.value() <= 1.0)));
}
