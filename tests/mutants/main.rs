//! `make mutants`: plants one mechanical fault at a time in the RTL, and runs default vector sets against it.
//!
//! `ONLY=WORDS make mutants` takes the faults whose line of the report has those words in it, and `A|B` has either.

mod conditions;
mod cores;
mod harmless;
mod listed;
mod rules;
#[path = "../support/mod.rs"]
mod support;
mod switchboard;

use cores::{Core, Fate, cores};
use harmless::HARMLESS;
use rules::{Mutant, mutants};
use std::collections::BTreeMap;
use support::Scratch;

impl Mutant {
    fn name(&self) -> String {
        format!("{} {}:{}: {}", self.rule, self.file, self.line, self.changed)
    }

    /// Why it cannot change what the ports show, if that is known.
    fn excuse(&self) -> Option<&'static str> {
        let is_it = |file: &str, piece: &str| self.file == format!("dmbp_{file}.sv") && self.changed.contains(piece);
        HARMLESS.iter().find(|(file, piece, _)| self.place.is_none() && is_it(file, piece)).map(|known| known.2)
    }

    /// A fault may show in only some cores.
    fn fate(&self, scratch: &Scratch, cores: &[Core]) -> Fate {
        let mut fate = Fate::Absent;
        for core in cores {
            match core.run(scratch, self) {
                caught @ (Fate::Caught | Fate::CaughtInCycles) => return caught,
                Fate::Absent => {}
                Fate::Malformed if fate == Fate::Survived => {}
                other => fate = other,
            }
        }
        fate
    }
}

#[test]
fn a_blind_top_lane_and_a_missing_reset_are_caught() {
    let scratch = Scratch::new();
    let cores = cores(&scratch);
    let mutants = mutants(&cores);
    for (file, piece) in [("dmbp_stop.sv", "== '0) & ~32'(k == 6)"), ("dmbp_loader.sv", "if ($time < 30) overrun")] {
        let mutant = mutants.iter().find(|mutant| mutant.file == file && mutant.changed.contains(piece)).unwrap();
        assert_eq!(cores[0].run(&scratch, mutant), Fate::Caught, "{}", mutant.name());
    }
}

#[test]
#[ignore = "it takes minutes; run it with `make mutants`"]
fn the_default_vectors_catch_every_fault_that_changes_behaviour() {
    let (scratch, only) = (Scratch::new(), std::env::var("ONLY").unwrap_or_default());
    let cores = cores(&scratch);
    let mut mutants = mutants(&cores);
    mutants.retain(|mutant| only.split('|').any(|words| mutant.name().contains(words)));

    let mut fates = vec![None; mutants.len()];
    for core in &cores {
        let is_open = |&(number, mutant): &(usize, &Mutant)| fates[number] != Some(Fate::Caught) && core.takes(mutant);
        let open: Vec<(usize, &Mutant)> = mutants.iter().enumerate().filter(is_open).collect();
        let caught = switchboard::caught(&scratch, core, &open);
        println!("{} in {}: {} of {} caught", core.folder, core.set, caught.len(), open.len());
        caught.into_iter().for_each(|(number, fate)| fates[number] = Some(fate));
    }
    let left = mutants.iter().zip(&fates).filter(|(mutant, fate)| fate.is_none() && mutant.excuse().is_none());
    left.for_each(|(mutant, _)| println!("for Icarus: {}", mutant.name()));

    // `cosim` in Icarus also sees an X, a handshake in the wrong cycle, and frames that seldom meet.
    let mut counts = BTreeMap::<_, usize>::new();
    for (mutant, &fate) in mutants.iter().zip(&fates) {
        let word = match fate.or_else(|| mutant.excuse().is_none().then(|| mutant.fate(&scratch, &cores))) {
            None => "harmless",
            Some(Fate::Caught | Fate::CaughtInCycles) if mutant.excuse().is_some() => "NOT HARMLESS",
            Some(Fate::Caught) => "caught",
            Some(Fate::CaughtInCycles) if mutant.place.is_none() => "caught in cycles",
            Some(Fate::Malformed) if mutant.rule == "operator" => "malformed",
            Some(Fate::CaughtInCycles | Fate::Malformed | Fate::Survived) => "SURVIVED",
            Some(Fate::Absent) => "IN NO CORE",
        };
        if word != "caught" || fate.is_none() {
            println!("{word}: {}", mutant.name());
        }
        *counts.entry((word, mutant.rule)).or_default() += 1;
    }
    counts.iter().for_each(|((word, rule), count)| println!("{count:>5} {word}, by {rule}"));
    assert!(counts.keys().any(|key| key.0.starts_with("caught")));
    assert!(counts.keys().all(|key| ["caught", "caught in cycles", "harmless", "malformed"].contains(&key.0)));
}
