//! Bad input, and trouble on the way out.

use crate::Scratch;

#[test]
fn bad_input_exits_with_2_and_its_cause() {
    let scratch = Scratch::new();
    scratch.write("nan.txt", "1 2 3 4\n1 NaN 3 4\n");
    scratch.write("short.txt", "1 2 3\n");
    scratch.write("design.toml", "code = \"array:2:1\"\nmsg-bits = 99\n");
    let cases = [
        ("decode --code array:2:1 nan.txt", "nan.txt:2: value 2 of frame 1 is NaN"),
        ("decode --code array:2:1 short.txt", "short.txt:1: a frame of 3 values"),
        ("decode --code array:2:1 absent.txt", "absent.txt: No such file"),
        ("decode --design design.toml nan.txt", "design.toml: msg-bits is 99"),
        ("vectors --code array:5:2 --llr-bits 0 --out set", "llr-bits is 0"),
        ("vectors --code array:5:2 --sum-bits 17 --out set", "sum-bits is 17"),
        ("vectors --code array:5:2 --z 0 --out set", "z is 0"),
        ("vectors --code array:5:2 --z -0.4 --out set", "z is -0.4"),
        ("vectors --code array:5:2 --z 1.5 --out set", "z is 1.5"),
        ("vectors --code array:5:2 --z nan --out set", "not a finite number"),
        ("vectors --code array:5:2 --z 1/0 --out set", "not a finite number"),
        ("vectors --code array:5:2 --max-iter 0 --out set", "max-iter is 0"),
        ("rtl --code array:5:2 --decoder dc --out set", "the hardware implements dmbp, min-sum and rescue"),
        ("vectors --code array:5:2 --negate --out set", "need --input"),
        ("sim --code array:5:2 --ebn0 4 --out nan.txt/a", "cannot write"),
        ("sim --code array:5:2 --ebn0 4 --out a --checkpoint ./a", "also reads this file"),
        ("vectors --code array:2:1 --input nan.txt --out set", "is NaN"),
        ("rtl --out set", "no code"),
        ("sim --code array:5:2 --ebn0 5:1:4", "reaches its end"),
        ("sim --code array:5:2 --ebn0 4 --decoder bp", "unknown decoder"),
        ("sim --code array:5:2 --ebn0 4 --schedule flooding", "always layered"),
        ("sim --code array:5:2 --ebn0 4 --decoder lp --save-failures set", "--save-failures"),
        ("floor --code array:5:2 --max-weight 2", "--channel bsc"),
        ("trace testvectors/example --frame 1 --out a.vcd", "there is no frame 1"),
        ("code info arry:5:2", "no such built-in code"),
        ("code info /dev/zero", "not text"),
        ("encode --code array:2:1 short.txt", "short.txt:1: \"2\" is not made of 0 and 1"),
    ];
    for (arguments, cause) in cases {
        scratch.says(2, &format!("dmbp {arguments}"), cause);
    }
    assert!(!scratch.path("set").exists());
}

#[test]
fn a_file_past_the_limits_is_refused_in_little_memory() {
    let scratch = Scratch::new();
    scratch.write("b.qc", "24 12 100000000\n".to_owned() + &"0 ".repeat(24));
    scratch.write("a.alist", "4000000000 2000000000\n3 6\n");
    scratch.write("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n1000 2000 99999999999\n");
    scratch.write("bare", format!("{}\n", "2 ".repeat(100)).repeat(50));
    scratch.ok("truncate -s 2G huge");
    for code in ["b.qc", "a.alist", "a.mtx", "bare --circulant 20000", "huge", "array:1000:1000"] {
        scratch.says(2, &format!("ulimit -v 1048576; dmbp code info {code}"), "limit of");
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_an_error() {
    let scratch = Scratch::new();
    let piped = scratch.run("dmbp code export array:97:5 | head -c 1; exit ${PIPESTATUS[0]}");
    assert_eq!((piped.status, piped.stderr.as_str()), (141, ""));
    scratch.says(2, "dmbp code list > /dev/full", "No space left");
    scratch.says(2, "dmbp trace testvectors/example --out /dev/full", "No space left");

    // A limit on the size of files makes writes fail part of the way through.
    scratch
        .ok("dmbp vectors --code array:5:2 --out set && dmbp code export array:5:2 --out set/code && cp -r set before");
    for arguments in ["vectors --code array:47:4 --out set", "code export array:47:4 --out set/code"] {
        scratch.says(2, &format!("trap '' XFSZ; ulimit -f 16; dmbp {arguments}"), "cannot write");
    }
    scratch.ok("diff -r set before");
}

#[test]
fn every_help_has_an_example() {
    let scratch = Scratch::new();
    let listed = |help: String| -> Vec<String> {
        let lines = help.lines().take_while(|line| *line != "Options:");
        lines
            .filter(|line| line.starts_with("  ") && !line.starts_with("   "))
            .map(|line| line.split_whitespace().next().unwrap().to_owned())
            .filter(|name| name != "help")
            .collect()
    };
    let mut commands = listed(scratch.ok("dmbp --help"));
    commands.extend(listed(scratch.ok("dmbp code --help")).iter().map(|name| format!("code {name}")));
    assert!(commands.len() >= 21);
    for command in commands {
        let help = scratch.ok(&format!("dmbp {command} --help"));
        assert!(
            help.split_once("Example").is_some_and(|(_, example)| example.contains(&format!("dmbp {command}"))),
            "{command}"
        );
    }
    let (short, long) = (scratch.ok("dmbp sim -h"), scratch.ok("dmbp help sim"));
    assert!(short.lines().count() < 40 && short.contains("--ebn0") && !short.contains("--shorten"), "{short}");
    assert!(long.contains("--shorten"));
    scratch.ok("dmbp completions bash > completions && . completions && complete -p dmbp");
}
