//! Vector sets whose frames choose their codes.

use crate::Scratch;

fn numbers(scratch: &Scratch, name: &str) -> Vec<u128> {
    scratch.read(name).lines().map(|line| u128::from_str_radix(line, 16).unwrap()).collect()
}

#[cfg(feature = "standard-codes")]
#[test]
fn each_frame_decodes_as_its_code_does_alone() {
    let scratch = Scratch::new();
    let settings =
        "--decoder rescue --llr-bits 4 --msg-bits 5 --sum-bits 8 --z 3/8 --factor 3/4 --rescue-after 2 --max-iter 6";
    scratch.ok(&format!("dmbp vectors --codes nr:2:3,array:5:3,nr:1:2 {settings} --frames 9 --no-directed --out set"));
    let [llr, sums] = ["llr", "sums"].map(|name| numbers(&scratch, &format!("set/{name}.hex")));
    let (mut line, mut names) = (0, std::collections::BTreeSet::new());
    for (frame, choice) in numbers(&scratch, "set/choice.hex").into_iter().enumerate() {
        let name = match (["nr:2:3", "array:5:3", "nr:1:2"][choice as usize & 255], choice >> 8) {
            (name, 0) => name.to_owned(),
            (name, layers) => format!("{name}:{layers}"),
        };
        let shape = numbers(&scratch, "set/shape.hex")[frame];
        let (lanes, columns) = (shape as u32, (shape >> 32) as u32 as usize);
        let values = llr[line..line + columns].iter().flat_map(|word| (0..lanes).map(move |lane| word >> (4 * lane)));
        scratch.write("frame.txt", values.map(|field| format!("{} ", (field << 4) as i8 >> 4)).collect::<String>());
        scratch.ok(&format!("dmbp vectors --code {name} {settings} --quantized --input frame.txt --out alone"));
        assert_eq!(numbers(&scratch, "alone/sums.hex"), sums[line..line + columns], "{name}");
        assert_eq!(numbers(&scratch, "alone/status.hex")[0], numbers(&scratch, "set/status.hex")[frame]);
        line += columns;
        names.insert(name);
    }
    assert!(line == llr.len() && names.len() > 4, "{names:?}");
    assert!(scratch.read("set/choices.svh").contains(&format!("TOTAL_COLUMNS = {line};")));
}

#[cfg(feature = "standard-codes")]
#[test]
fn wifi_stands_for_twelve_codes_in_flags_and_files() {
    let scratch = Scratch::new();
    scratch.write("wifi.toml", "codes = \"wifi\"\nmax-iter = 3\n");
    let made = &scratch.json("dmbp vectors --design wifi.toml --no-directed --out a --json")[0];
    assert!(made["frames"] == 12 && made["codes"][11] == "wifi:1944:5/6", "{made}");
    let mut choices = numbers(&scratch, "a/choice.hex");
    assert!(!choices.is_sorted());
    choices.sort_unstable();
    assert_eq!(choices, (0..12).collect::<Vec<_>>());
    scratch.ok("dmbp vectors --codes wifi --max-iter 3 --no-directed --out b && diff -r a b");
    scratch.ok("dmbp vectors --design a --no-directed --out c && diff -r a c && dmbp check c");
    scratch.says(0, "dmbp vectors --design wifi.toml --code wifi:648:1/2 --no-directed --out c", "8 frames");
    scratch.ok("test ! -e c/choice.hex && dmbp check c");
}

#[test]
fn an_unknown_choice_is_flagged_and_check_sees_the_flag() {
    let scratch = Scratch::new();
    scratch.ok("cp -r testvectors/three-codes set");
    let (choices, statuses) = (numbers(&scratch, "set/choice.hex"), numbers(&scratch, "set/status.hex"));
    let flagged = choices.iter().zip(&statuses).filter(|(_, status)| **status == 1 << 18).map(|(choice, _)| *choice);
    assert_eq!(flagged.collect::<Vec<_>>(), [3, 255, 0x100, 0x102, 0x500, 0xff00, 255, 255, 255, 255]);
    scratch.replace("set/status.hex", "40000", "00000");
    scratch.says(1, "dmbp check set", "unknown code: the set has 0, the core gives 1");
}

#[test]
fn a_damaged_set_or_list_is_refused() {
    let scratch = Scratch::new();
    for file in ["choice.hex", "shape.hex", "choices.svh", "code.hex"] {
        for damage in ["rm", "sed -i '$d'"] {
            scratch.ok(&format!("rm -rf set && cp -r testvectors/three-codes set && {damage} set/{file}"));
            scratch.says(2, "dmbp check set", file);
        }
    }
    scratch.write("both.toml", "code = \"array:3:2\"\ncodes = [\"array:3:2\"]\n");
    scratch.write("number.toml", "max-iter = 3\ncodes = 12\n");
    for (flags, words) in [
        ("--codes array:3:2,,array:5:2", "an empty name"),
        ("--codes array:3:2,none", "none: no such file"),
        ("--codes nr,nr,nr", "306 codes"),
        ("--codes array:3:2 --code array:3:2", "cannot be used with"),
        ("--codes array:3:2,array:3:1 --input tests/fixtures/example.txt", "give --frame-code"),
        ("--codes array:3:2 --decoder sum-product", "not sum-product"),
        ("--design both.toml", "both code and codes"),
        ("--design number.toml", "number.toml:2: codes must be"),
    ] {
        scratch.says(2, &format!("dmbp vectors {flags} --out refused"), words);
    }
}
