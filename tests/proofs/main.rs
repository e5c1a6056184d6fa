//! `make prove`: runs each proof of the table on its cores, and then again with a fault, on which it must fail.
//!
//! `make prove ONLY=WORDS` takes the proofs that have those words in their names.

mod solver;
#[path = "../support/mod.rs"]
mod support;
mod table;

use solver::{Answer, solve};
use support::{Scratch, root};
use table::{Method, PROOFS, Proof};

/// The cycles from power-up in which a fault is looked for, where the proof is an induction.
const FAULT_CYCLES: u32 = 120;

fn include_in_modules(scratch: &Scratch, file: &str) {
    for name in scratch.read("files.f").lines() {
        let inside = format!("INSIDE_{}", name.trim_end_matches(".sv"));
        let end = format!("\n`define {inside}\n`include \"{file}\"\n`undef {inside}\nendmodule");
        scratch.write(name, scratch.read(name).replace("\nendmodule", &end));
    }
}

/// Proves one claim of one core, and returns what went wrong.
fn run(proof: &Proof, core: &str) -> Result<(), String> {
    let (scratch, started) = (Scratch::new(), std::time::Instant::now());
    scratch.expect(0, &format!("dmbp rtl {core} --out . && cp '{}'/* .", root().join("rtl_model/formal").display()));
    if core.contains("--encoder") {
        // An encoder has the decoder's ports, and none of its records.
        let file = format!("{}.sv", proof.top);
        let text = scratch.read(&file).replace("dmbp_decoder", "dmbp_encoder");
        scratch.expect(0, "rm *_proof.sv");
        scratch.write(&file, text);
    }
    proof.inside.iter().for_each(|file| include_in_modules(&scratch, file));
    if let Answer::FailsAt(cycle) = solve(&scratch, proof) {
        return Err(format!("it fails in cycle {cycle}"));
    }

    let [file, right, wrong] = proof.fault;
    assert!(scratch.read(file).contains(right), "{file} no longer has `{right}`");
    scratch.write(file, scratch.read(file).replacen(right, wrong, 1));
    // The claim itself must fail, on a run from power-up. That also shows that its premises can be met.
    let method = if let Method::Induction(_) = proof.method { Method::Search(FAULT_CYCLES) } else { proof.method };
    let Answer::FailsAt(cycle) = solve(&scratch, &Proof { method, lemmas: &[], given: &[], ..*proof }) else {
        return Err(format!("it also holds with `{wrong}` in {file}"));
    };
    let reach = match proof.method {
        Method::Pdr | Method::Induction(_) => "unbounded".to_owned(),
        Method::Search(cycles) => format!("for {cycles} cycles"),
    };
    println!("  proved {reach}; the fault fails in cycle {cycle}; {} s; {core}", started.elapsed().as_secs());
    Ok(())
}

fn run_all(words: &str, most_cores: usize) {
    let (mut runs, mut failures) = (0, 0);
    for proof in PROOFS.iter().filter(|proof| proof.name.contains(words)) {
        println!("{}", proof.name);
        for core in proof.cores.iter().take(most_cores) {
            runs += 1;
            if let Err(cause) = run(proof, core) {
                println!("  FAILED: {cause}; {core}");
                failures += 1;
            }
        }
    }
    println!("{} of {runs} proofs hold, and fail on their faults", runs - failures);
    assert!(runs > 0 && failures == 0);
}

#[test]
fn a_quick_proof_holds_and_fails_on_its_fault() {
    run_all("fixed: no frame is lost", 1);
}

#[test]
fn what_a_proof_is_given_has_been_proved() {
    for (number, proof) in PROOFS.iter().enumerate().filter(|(_, proof)| !proof.given.is_empty()) {
        let model = |proof: &Proof| (proof.top, proof.cores, proof.free, proof.inside);
        let proves_it = |other: &Proof| {
            model(other) == model(proof) && other.lemmas == proof.given && !matches!(other.method, Method::Search(_))
        };
        assert!(PROOFS[..number].iter().any(proves_it), "{}", proof.name);
    }
}

#[test]
#[ignore = "it takes minutes; run it with `make prove`"]
fn every_proof_holds_and_fails_on_its_fault() {
    run_all(&std::env::var("ONLY").unwrap_or_default(), usize::MAX);
}
