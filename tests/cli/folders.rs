//! What a folder of RTL says of itself, held against its RTL.

use crate::Scratch;
use std::collections::BTreeMap;

const CORES: &[(&str, &str)] = &[
    ("--code array:7:3", "dmbp_decoder"),
    ("--design testvectors/form --in-flight 2 --wrapper axi --prefix Rx", "Rx_decoder_axi"),
    ("--design testvectors/three-codes --beat 2 --prefix odd_", "odd__decoder"),
    ("--code tests/fixtures/staircase.alist --encoder --lanes 4 --wrapper axi", "dmbp_encoder_axi"),
    #[cfg(feature = "standard-codes")]
    (
        "--codes wifi,nr:2:7 --decoder rescue --check-rule phi --layer-order fast --frame-fillers --lanes 27",
        "dmbp_decoder",
    ),
    #[cfg(feature = "standard-codes")]
    ("--code nr:2:7 --fillers 30 --rate-match 60,40 --rv 0,2 --encoder", "dmbp_encoder"),
];

/// The cells of each row of the tables in a section of the datasheet, up to the first line that is none.
fn rows(scratch: &Scratch, section: &str) -> Vec<Vec<String>> {
    let text = scratch.ok("cat rtl/*_datasheet.md");
    let lines =
        text.split(&format!("## {section}")).nth(1).unwrap().lines().skip_while(|line| !line.starts_with("|---"));
    let cells = |line: &str| line.split(" | ").map(|cell| cell.trim_matches(['|', ' ', '`']).to_owned()).collect();
    lines.skip(1).take_while(|line| line.starts_with('|')).map(cells).collect()
}

#[test]
fn the_datasheet_has_the_ports_and_the_memories_of_the_rtl() {
    for (flags, top) in CORES {
        let scratch = Scratch::new();
        scratch
            .ok(&format!("dmbp rtl {flags} --out rtl && cd rtl && iverilog -g2012 -s {top} -o ../core.vvp -c files.f"));
        let compiled = scratch.read("core.vvp");
        // Icarus lists the top's ports first, as `.port_info 0 /INPUT 1 "clk_i";`.
        let scope =
            compiled.split(&format!(".scope module, \"{top}\"")).nth(1).unwrap().split(".scope").next().unwrap();
        let port = |line: &str| match line.split([' ', '"']).filter(|word| !word.is_empty()).collect::<Vec<_>>()[..] {
            [".port_info", _, way, bits, name, _] if !name.ends_with("_o") => {
                Some([name.to_owned(), way[1..].to_lowercase().replace("put", ""), bits.to_owned()])
            }
            _ => None,
        };
        let mut real: Vec<_> = scope.lines().filter_map(port).collect();
        let mut listed: Vec<_> =
            rows(&scratch, "Ports").into_iter().map(|row| [0, 1, 2].map(|at| row[at].clone())).collect();
        real.sort();
        listed.sort();
        assert_eq!(listed, real, "{flags}");

        // And each memory as `.array "words", 0 7, 41 0;`. A decoder has one more for its trace ports.
        let mut counts = BTreeMap::<[usize; 2], i32>::new();
        for line in compiled.lines().filter_map(|line| line.split(".array \"words\",").nth(1)) {
            let numbers: Vec<usize> = line.split([' ', ',', ';']).flat_map(str::parse).collect();
            *counts.entry([numbers[0] + numbers[1] + 1, numbers[2] + 1]).or_default() += 1;
        }
        for row in rows(&scratch, "Memories") {
            let [copies, words, bits] = [1, 2, 3].map(|at| row[at].parse::<usize>().unwrap());
            *counts.entry([words.max(2), bits]).or_default() -= copies as i32;
        }
        assert!(counts.values().all(|&count| count >= 0), "{flags}: {counts:?}");
        assert_eq!(counts.values().sum::<i32>(), i32::from(top.contains("decoder")), "{flags}: {counts:?}");
    }
}

#[test]
fn other_tools_take_the_constants_and_the_command_writes_the_folder_again() {
    for (flags, top) in CORES {
        let (scratch, prefix) =
            (Scratch::new(), top.rsplit_once("_decoder").or(top.rsplit_once("_encoder")).unwrap().0);
        scratch.ok(&format!("dmbp rtl {flags} --out rtl"));
        let codes = rows(&scratch, "Codes");
        let (last, upper) = (codes.last().unwrap(), prefix.to_uppercase());
        let cycles = last.iter().rfind(|cell| cell.parse::<u32>().is_ok()).unwrap();

        let program = format!(
            "#include <stdio.h>\n#include \"rtl/{prefix}_constants.h\"\n\
             int main(void) {{ printf(\"%u\", (unsigned){prefix}_code_of({upper}_CODES - 1).cycles); return 0; }}\n"
        );
        scratch.write("main.c", program);
        assert_eq!(&scratch.ok("cc -std=c99 -Wall -Wextra -pedantic -Werror main.c -o main && ./main"), cycles);
        let package = format!("{prefix}_constants");
        scratch.write(
            "show.sv",
            format!("module show; initial $write(\"%0d\", {package}::CYCLES >> 32 * {}); endmodule\n", last[0]),
        );
        assert_eq!(
            &scratch.ok(&format!("iverilog -g2012 -o show.vvp rtl/{package}.sv show.sv && vvp -n show.vvp")),
            cycles
        );
        scratch.ok("ghdl -a --warn-error rtl/*_component.vhd");

        let sheet = scratch.ok("cat rtl/*_datasheet.md");
        let command = sheet.lines().find(|line| line.starts_with("    dmbp rtl")).unwrap();
        scratch.ok(&format!("cd rtl && {} && diff -r . ../again", command.replace("DIR", "../again")));
        scratch.ok("rm -r again && dmbp rtl --design rtl --out again && diff -r rtl again");
    }
}

#[test]
fn a_files_name_stays_text() {
    let scratch = Scratch::new();
    scratch.ok("cp tests/fixtures/small.qc 'a|b*<i>@PORTS@ dmbp_x.qc' && dmbp rtl --code a*.qc --prefix rx --out rtl");
    assert_eq!(rows(&scratch, "Codes")[0][1], r"a\|b\*\<i\>@PORTS@ dmbp\_x.qc");
    assert_eq!(scratch.ok("grep -rlF '@PORTS@' rtl | sort"), "rtl/rx_datasheet.md\nrtl/rx_design.toml\n");
}

/// The bench's cycles for eight more frames of a code are eight times the datasheet's.
#[test]
#[cfg(feature = "standard-codes")]
fn the_datasheets_cycles_are_those_of_the_bench() {
    let decoder = "--decoder min-sum --max-iter 10 --no-early-stop";
    for (flags, number) in [
        (format!("--code array:7:3 {decoder}"), 0),
        (format!("--codes nr:2:4:5,nr:2:12:6 {decoder} --frame-fillers --lanes 4 --wrapper axi"), 1),
        (format!("--codes wifi:648:5/6,array:7:3 {decoder} --in-flight 2 --beat 1"), 0),
        ("--encoder --code wifi:648:1/2".to_owned(), 0),
        ("--encoder --code array:15:4 --lanes 5 --beat 3".to_owned(), 0),
        ("--encoder --code nr:1:22 --beat 5".to_owned(), 0),
        ("--encoder --code dvbs2:1/4:short --lanes 90".to_owned(), 0),
        ("--encoder --code dvbs2:8/9:short --beat 7".to_owned(), 0),
    ] {
        let scratch = Scratch::new();
        scratch.ok(&format!("dmbp rtl {flags} --out rtl"));
        let code = if flags.contains("--codes") { format!("--frame-code {number}") } else { String::new() };
        scratch.ok(&format!(
            "for n in 12 20; do dmbp vectors --design rtl {code} --no-directed --frames $n --out $n; done"
        ));
        let cycles = |run: &serde_json::Value| {
            run["message"].as_str().unwrap().split(' ').nth(3).unwrap().parse::<usize>().unwrap()
        };
        let runs = scratch.json("dmbp cosim 12 20 --rtl rtl --traffic plain --threads 1 --json");
        let listed = rows(&scratch, "Codes")[number].iter().rev().find_map(|cell| cell.parse::<usize>().ok());
        assert_eq!(Some((cycles(&runs[1]) - cycles(&runs[0])).div_ceil(8)), listed, "{flags}");
    }
}
