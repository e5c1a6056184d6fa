//! Inputs that come as the words of a table.

use crate::Scratch;

const MIN_SUM: &str = "--code array:3:2 --decoder min-sum --msg-bits 5 --sum-bits 6 --max-iter 2";

#[test]
fn words_decode_as_their_values_do() {
    let scratch = Scratch::new();
    scratch.write("words.txt", "0 1 2 3 0 1 0 0 2\n");
    scratch.write("values.txt", "7 2 -2 -7 7 2 7 7 -2\n");
    let table = format!("{MIN_SUM} --input-table 7,2,-2,-7 --quantized");
    let expected = scratch.ok(&format!("dmbp decode {MIN_SUM} --llr-bits 4 --quantized --sums values.txt"));
    assert_eq!(scratch.ok(&format!("dmbp decode {table} --sums words.txt")), expected);

    // The three words of a block column, the first lowest: 10 01 00, 01 00 11 and 10 00 00.
    scratch.ok(&format!("dmbp vectors {table} --input words.txt --radix decimal --out set"));
    assert_eq!(scratch.read("set/llr.hex"), "24\n13\n20\n");
    assert_eq!(scratch.read("set/inputs.txt"), scratch.read("words.txt").replace(' ', "\n"));
    assert_eq!(scratch.ok("dmbp decode --design set --sums set/llr.hex"), expected);
    scratch.ok("dmbp cosim set --simulator icarus --traffic plain --match cycles");
    scratch.says(
        2,
        &format!("dmbp decode {table} values.txt"),
        "values.txt:1: value 1 of frame 0: 7 is none of the 4 words",
    );
}

#[test]
fn a_flash_read_is_the_same_through_a_table_as_with_levels() {
    let scratch = Scratch::new();
    let counts = |flags: &str| {
        let line =
            format!("dmbp sim --code array:11:3 --decoder min-sum --msg-bits 6 --sum-bits 8 --channel flash {flags}");
        let point = scratch.json(&format!("{line} --ebn0 3 --max-frames 500 --json")).remove(0);
        assert!(point["frame_errors"].as_u64() > Some(5), "{point}");
        [point["bit_errors"].clone(), point["iterations"].clone(), point["design"]["reads"].clone()]
    };
    assert_eq!(counts("--input-table 9,3,-3,-9"), counts("--levels 3,9"));
    assert_eq!(counts("--input-table -9,-5,-2,2,5,9"), counts("--levels 2,5,9 --reads 5"));
    assert_eq!(counts("--reads 15")[2], 15);
}

/// Such a table has the plain quantizer's levels, so it must give that quantizer's frames.
#[test]
fn a_table_of_all_values_changes_no_count() {
    let scratch = Scratch::new();
    for link in ["", "--channel bsc", "--channel rayleigh"] {
        let counts = |input: &str| {
            let design = "--code array:11:3 --decoder min-sum --msg-bits 5 --sum-bits 7 --scale 2 --llr-scale 0.5";
            let point = scratch.json(&format!("dmbp sim {design} {link} {input} --ebn0 4 --max-frames 300 --json"));
            [point[0]["bit_errors"].clone(), point[0]["iterations"].clone()]
        };
        assert_eq!(counts("--input-table 0,1,2,3,-3,-2,-1"), counts("--llr-bits 3"), "{link}");
    }
}

#[test]
fn a_table_that_cannot_serve_is_refused() {
    let scratch = Scratch::new();
    for (line, cause) in [
        ("sim --code array:5:3 --input-table 1,2", "one below 0"),
        ("sim --code array:5:3 --input-table 3,1,-1,-3 --llr-bits 3", "need --llr-bits 2"),
        ("sim --code nr:2:2 --input-table 3,1,-1,-3", "no value 0 for the punctured bits"),
        ("sim --code array:5:3 --input-table 3,1,-2,-3 --channel flash", "each value with both signs"),
        ("sim --code array:5:3 --channel flash --reads 4", "an odd number up to 15"),
        ("floor --code array:5:3 --input-table 0,1,-2,-1", "treats bits 0 and 1 differently"),
    ] {
        scratch.says(2, &format!("dmbp {line} --ebn0 5"), cause);
    }
}
