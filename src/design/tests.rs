use super::*;
use crate::error::Result;
use crate::files::{Lines, Ratio};
use crate::testing::{draw, encodings, fuzz, seeded};
use proptest::prelude::*;
use std::path::Path;

const FILE: &str = "version = 1\n# réglé\ncode = \"array:5:3\"\npuncture = \"0-4\"\nmsg-bits = 7\nz = \"13/32\"\nrounding = \"floor\"\n";

fn read(bytes: impl Into<Vec<u8>>) -> Result<Design> {
    let file = DesignFile::parse(&Lines::of_bytes(bytes)?.into_text()?, Path::new("test"))?;
    Design::new(&file.code(&file.options)?, &file.settings()?)
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_written_design_reads_back_the_same(design in prop_oneof![draw::design(), draw::dialect_design()]) {
        let back = read(design.to_toml().unwrap()).unwrap();
        prop_assert_eq!(DesignId::new(&back), DesignId::new(&design));
        prop_assert!(!design.any(Stage::uses_z) || back.z == design.z);
    }

    #[test]
    fn the_builder_takes_back_a_designs_entries(design in prop_oneof![draw::design(), draw::dialect_design()]) {
        let mut builder = Design::builder(design.code());
        for (key, value) in design.entries() {
            builder = builder.set(&key, value);
        }
        prop_assert_eq!(builder.build().unwrap().settings(), design.settings());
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
        ("code = \"array:5:3\"\n\nmsg-bit = 7\n", "test:3: \"msg-bit\" is not a setting"),
        ("code = \"array:5:3\"\nz = \"0,4\"\n", "test:2: \"0,4\" is not a finite number"),
        ("code = \"array:5:3\"\nz = 0,4\n", "test:2: a decimal comma"),
        ("code = \"array:5:3\"\nz = nan\n", "test:2:"),
        ("sumbits 5\ncode = \"array:5:3\"\n", "test:1:"),
        ("Sum bits 5\ncode = \"array:5:3\"\n", "test:1:"),
        ("iterations 5\ncode = \"array:5:3\"\n", "test:1:"),
        ("msg-bits 7\ncode = \"array:5:3\"\n", "test:1:"),
        ("code = \"array:5:3\"\nsum-bits = 17\n", "sum-bits is 17"),
        ("code = \"array:5:3\"\nfactor = 0.5\n", "belong to min-sum"),
        ("code = \"array:5:3\"\nschedule = \"flooding\"\n", "always layered"),
        ("code = \"array:5:3\"\nrescue-after = 5\n", "belongs to rescue"),
        ("code = \"array:5:3\"\ninput-shift = 11\n", "at most 10"),
        ("code = \"array:5:3\"\npuncture = \"0-4\"\nllr-bits = 1\n", "no value 0 for the punctured bits"),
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
fn a_design_equals_its_other_spellings_and_no_other() {
    let id = |keys: &str| DesignId::new(&read(format!("code = \"array:5:3\"\n{keys}")).unwrap());
    let plain = id("decoder = 'min-sum'");
    assert_eq!(plain.settings.factor, Some(Ratio(0.75)));
    let stored_without_factor =
        DesignId { settings: Settings { factor: None, ..plain.settings.clone() }, ..plain.clone() };
    assert_eq!(plain, stored_without_factor);
    assert_eq!(plain, id("decoder = 'min-sum'\nfactor = 0.752"));
    assert_ne!(plain, id("decoder = 'min-sum'\nfactor = 0.77"));
    assert_ne!(id("decoder = 'min-sum-float'\nfactor = 0.75"), id("decoder = 'min-sum-float'\nfactor = 0.752"));
    assert_ne!(id("decoder = 'min-sum+min-sum-float'"), id("decoder = 'min-sum+min-sum-float'\nfactor = 0.75"));
    assert_eq!(id("z = 0.405"), id("z = '13/32'"));
    assert_ne!(id("decoder = 'rescue'\nrescue-after = 9"), id("decoder = 'rescue'\nrescue-after = 10"));
}

#[test]
fn a_chain_needs_the_memory_of_its_largest_stage() {
    let bits = |decoder| Memory::of(&read(format!("code = 'array:47:4'\ndecoder = '{decoder}'")).unwrap()).total();
    // 2209 sums of 8 bits, 8836 edges and 188 checks of two 5-bit minima and a parity; min-sum adds a 6-bit index.
    assert_eq!(bits("min-sum"), 2209 * 8 + 8836 + 188 * 17);
    assert_eq!([bits("dmbp"), bits("min-sum+dmbp")], [2209 * 8 + 8836 * 6 + 188 * 11; 2]);
}

#[test]
fn rescue_takes_its_correction_from_the_code_unless_one_is_given() {
    let correction = |keys: &str| {
        let design = read(format!("decoder = 'rescue'\n{keys}")).unwrap();
        (design.fixed_factor().value(), design.offset, design.rescue_after)
    };
    assert_eq!(correction("code = 'array:47:4'"), (0.75, 0.0, 34));
    assert_eq!(correction("code = 'array:47:4'\nmax-iter = 10\noffset = 1"), (1.0, 1.0, 10));
    assert_eq!(correction("code = 'wifi:648:1/2'"), (1.0, 2.0, 42));
    assert_eq!(correction("code = 'wifi:648:1/2'\nfactor = 0.875"), (0.875, 0.0, 42));
    // Half an LLR is less than a step here, so a factor stands in.
    assert_eq!(correction("code = 'wifi:648:1/2'\nscale = 2"), (0.8125, 0.0, 42));
}

#[test]
fn the_llr_scale_of_the_bsc_gives_a_received_bit_its_level() {
    let design = read("code = 'array:47:4'\nchannel = 'bsc'").unwrap();
    let crossover = design.link(design.nominal_ebn0()).unwrap().crossover();
    assert_eq!(f64::from(design.quantize(((1.0 - crossover) / crossover).ln())), design.scale);
}

#[test]
fn fuzz_design_files() {
    let whole = Design::new(&random::code(3).unwrap(), &random::settings(3)).unwrap().to_toml().unwrap();
    fuzz(&[FILE.as_bytes(), whole.as_bytes()], |bytes| read(bytes).map(|design| assert!(design.z.value() <= 1.0)));
}
