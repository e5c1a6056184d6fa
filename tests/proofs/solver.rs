//! Yosys turns a proof into a graph of gates, and ABC, which comes with it, decides that.

use crate::support::Scratch;
use crate::table::{Method, Proof};

pub enum Answer {
    Holds,
    FailsAt(u32),
}

/// Writes `proof.aig`, which has an output for each of the proof's assertions.
fn write_graph(scratch: &Scratch, proof: &Proof) {
    let Proof { top, parameters, free, assertions, lemmas, given, .. } = proof;
    let sources = scratch.read("files.f").replace('\n', " ");
    let parameters: String = parameters.iter().map(|(name, value)| format!(" -chparam {name} {value}")).collect();
    let cut: String = free.iter().map(|part| format!("select -assert-any {part}; cutpoint {part}; ")).collect();
    let cells = |name: &&str| format!("c:{name} t:$assert %i");
    let chosen: Vec<String> = assertions.iter().chain(*lemmas).map(cells).collect();
    let exist: String = chosen.iter().map(|cells| format!("select -assert-any {cells}; ")).collect();
    let assume: String = given.iter().map(|name| format!("chformal -assert2assume {}; ", cells(name))).collect();
    // Later versions have another cell for an assertion.
    let lower =
        if scratch.expect(0, "yosys -h chformal").contains("-lower") { "async2sync; chformal -lower" } else { "" };
    let script = format!(
        "read_verilog -sv -formal -defer {sources} *_proof.sv
         hierarchy -check -top {top}{parameters}
         proc; {cut}
         setattr -mod -unset keep_hierarchy; flatten; delete -output o:*
         {lower}
         # The sources assume nothing, and each signal that is named from outside its module exists.
         select -assert-none t:$assume a:hierconn
         {exist}{assume}
         chformal -assert -remove t:$assert {} %d
         # An x, and a register at power-up, may be anything.
         opt_clean; memory_collect; memory_map; setundef -undriven -anyseq
         opt_expr -keepdc; opt_merge -keepdc; wreduce -keepdc; opt_clean; techmap; setundef -anyseq
         dffunmap; aigmap; write_aiger -zinit proof.aig",
        chosen.join(" %d ")
    );
    scratch.write("proof.ys", script);
    scratch.expect(0, "yosys -q -s proof.ys");
}

fn abc(scratch: &Scratch, commands: &str) -> String {
    scratch.expect(0, &format!("timeout 1800 yosys-abc -c 'read proof.aig; fold; strash; orpos; dc2; {commands}'"))
}

/// Panics unless the solver gives a clear answer.
pub fn solve(scratch: &Scratch, proof: &Proof) -> Answer {
    write_graph(scratch, proof);
    let (log, success) = match proof.method {
        Method::Pdr => (abc(scratch, "scleanup; pdr -nct"), "Property proved".to_owned()),
        Method::Search(cycles) | Method::Induction(cycles) => {
            (abc(scratch, &format!("bmc3 -g -F {cycles}")), format!("No output asserted in {cycles} frames"))
        }
    };
    if let Some((_, rest)) = log.split_once("was asserted in frame ") {
        return Answer::FailsAt(rest.split('.').next().unwrap().parse().unwrap());
    }
    assert!(log.contains(&success), "{}: {log}", proof.name);
    if let Method::Induction(cycles) = proof.method {
        let log = abc(scratch, &format!("ind -F {cycles}"));
        assert!(log.contains("Networks are equivalent"), "{}: the induction fails: {log}", proof.name);
    }
    Answer::Holds
}
