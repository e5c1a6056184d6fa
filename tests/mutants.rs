//! `make mutants`: plants one mechanical fault at a time in the RTL, and runs default vector sets against it.

mod support;

use std::sync::Mutex;
use support::{Scratch, root};

/// Each was written by `dmbp vectors` with its default frames. A fault may show only in some designs.
const SETS: [&str; 6] = ["half-away", "half-even", "narrow-sum", "toward-zero", "half-up", "floor"];

const FILES: [&str; 12] = [
    "message",
    "saturate",
    "check",
    "reply",
    "rotator",
    "lane",
    "bit",
    "stop",
    "datapath",
    "loader",
    "sequencer",
    "unloader",
];

const FAULTS: [(&str, &str); 20] = [
    (" + ", " - "),
    (" - ", " + "),
    (" && ", " || "),
    (" || ", " && "),
    (" == ", " != "),
    (" != ", " == "),
    (" < ", " <= "),
    (" < ", " > "),
    (" ^ ", " | "),
    (" << ", " >> "),
    (" >> ", " << "),
    ("'0", "'1"),
    ("'1", "'0"),
    ("1'b0", "1'b1"),
    ("1'b1", "1'b0"),
    (" !", " "),
    ("(!", "("),
    ("&down", "|down"),
    ("folded[1]", "folded[0]"),
    (" || lowest", ""),
];

/// Mutants that cannot change what the ports show: a piece of the mutated line, and why.
const EQUIVALENT: [(&str, &str); 4] = [
    ("magnitude <= min1_q", "of two equal magnitudes, either may count as the smaller"),
    ("magnitude <= min2_q", "the same"),
    ("down != '1", "a negative zero gives the same replies and traces as zero; the block's own bench sees it"),
    (
        "r7.valid} <= '1",
        "stray reads store only what the next frame stores again, and end before AXI lets a frame begin",
    ),
];

struct Mutant {
    file: String,
    line: String,
    text: String,
}

fn mutants() -> Vec<Mutant> {
    let mut all = Vec::new();
    for file in FILES.map(|name| format!("dmbp_{name}.sv")) {
        let source = std::fs::read_to_string(root().join("rtl_model").join(&file)).unwrap();
        let mut offset = 0;
        for line in source.split_inclusive('\n') {
            let code = line.split("//").next().unwrap();
            // Sizes and loop bounds are not logic, and the signals named here feed nothing.
            let skipped = ["localparam", "parameter", "for (", "function", "begin : g_", "unused", "q_new ="]
                .iter()
                .any(|word| code.contains(word));
            for (from, to) in FAULTS.into_iter().filter(|_| !skipped) {
                for (at, _) in code.match_indices(from).filter(|(at, _)| !code[..*at].trim_end().ends_with("_BITS")) {
                    let (before, after) = (&source[..offset + at], &source[offset + at + from.len()..]);
                    let line = format!("{}{to}{}", &code[..at], &code[at + from.len()..]).trim().to_owned();
                    all.push(Mutant { file: file.clone(), line, text: format!("{before}{to}{after}") });
                }
            }
            offset += line.len();
        }
    }
    all
}

/// Whether a set catches the mutant, or `None` if it does not compile.
fn caught(scratch: &Scratch, mutant: &Mutant) -> Option<bool> {
    for set in SETS {
        let path = format!("{set}/{}", mutant.file);
        let original = scratch.read(&path);
        scratch.write(&path, &mutant.text);
        let line =
            format!("dmbp cosim testvectors/{set} --rtl {set} --match cycles --simulator icarus --no-reproduction");
        let status = scratch.run(&line).status;
        scratch.write(&path, original);
        if status != 0 {
            return (status == 1).then_some(true);
        }
    }
    Some(false)
}

#[test]
#[ignore = "it takes minutes; run it with `make mutants`"]
fn the_default_vectors_catch_every_fault_that_changes_behaviour() {
    let (queue, results) = (Mutex::new(mutants()), Mutex::new(Vec::new()));
    let work = || {
        let scratch = Scratch::new();
        for set in SETS {
            scratch.expect(0, &format!("dmbp rtl --design testvectors/{set} --out {set}"));
        }
        let file = "dmbp_bit.sv".to_owned();
        let unchanged = Mutant { text: scratch.read(&format!("floor/{file}")), file, line: String::new() };
        assert_eq!(caught(&scratch, &unchanged), Some(false));
        for mutant in std::iter::from_fn(|| queue.lock().unwrap().pop()) {
            let result = caught(&scratch, &mutant);
            results.lock().unwrap().push((mutant, result));
        }
    };
    std::thread::scope(|scope| {
        (0..std::thread::available_parallelism().unwrap().get()).for_each(|_| drop(scope.spawn(work)))
    });

    let results = results.into_inner().unwrap();
    let count = |wanted| results.iter().filter(|result| result.1 == wanted).count();
    let mut unexplained = 0;
    for (Mutant { file, line, .. }, _) in results.iter().filter(|result| result.1 == Some(false)) {
        let reason = EQUIVALENT.iter().find(|(piece, _)| line.contains(piece)).map(|known| known.1);
        println!("{file}: {line}\n    {}", reason.unwrap_or("SURVIVED"));
        unexplained += usize::from(reason.is_none());
    }
    let (caught, survived) = (count(Some(true)), count(Some(false)));
    println!(
        "{caught} faults caught, {} equivalent, {unexplained} survived, {} did not compile",
        survived - unexplained,
        count(None)
    );
    assert!(caught >= 50 && unexplained == 0);
}
