//! Many mutants in one build of Verilator, of which a plusarg switches one on.
//!
//! A build takes as long as a thousand runs. So each expression that has mutants becomes a choice between them.

use crate::cores::{Core, Fate};
use crate::rules::Mutant;
use crate::support::Scratch;
use std::collections::BTreeMap;
use std::ops::Range;

const PACKAGE: &str = "package mutant_pkg;
  function automatic int chosen();
    if (!$value$plusargs(\"mutant=%d\", chosen)) chosen = -1;
  endfunction
  int number = chosen();
endpackage
";

/// The text with spaces in place of its comments and of the heads of its loops.
fn blanked(text: &str) -> String {
    let mut blank = String::new();
    for line in text.split_inclusive('\n') {
        let code = line.split("//").next().unwrap().trim_end();
        let head = if code.trim_start().starts_with("for (") { loop_head(code).unwrap_or(code.len()) } else { 0 };
        blank += &format!("{:head$}{:<rest$}\n", "", &code[head..], rest = line.len() - head - 1);
    }
    blank
}

/// The condition, port connection or right-hand side that holds a place in a blanked text.
fn expression(text: &str, place: usize) -> Option<Range<usize>> {
    let start = text[..place].rfind(';').map_or(0, |at| at + 1);
    let (mut open, mut value) = (Vec::new(), None);
    for (at, c) in text[start..place].char_indices().map(|(at, c)| (start + at, c)) {
        match c {
            '(' | '{' => open.push(at),
            ')' | '}' => drop(open.pop()),
            ',' if open.is_empty() => value = None,
            '=' if open.is_empty() && value.is_none() && text[at..].starts_with("= ") => value = Some(at + 1),
            _ => {}
        }
    }
    if let Some(value) = value {
        let mut depth = 0;
        let length = text[value..].find(|c| {
            depth += i32::from(c == '(' || c == '{') - i32::from(c == ')' || c == '}');
            c == ';' || (c == ',' && depth == 0)
        })?;
        return Some(value..value + length);
    }
    // A name in capitals is a parameter, which must stay constant.
    let word_before = |at: usize| text[..at].trim_end().rsplit([' ', '(']).next().unwrap();
    let is_port = |word: &str| word.starts_with('.') && word == word.to_lowercase();
    let from = open.into_iter().find(|&at| word_before(at) == "if" || is_port(word_before(at)))? + 1;
    let mut depth = 1;
    let length = text[from..].find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    })?;
    Some(from..from + length)
}

/// Whether a place is in a function that may run while the design is elaborated, when no mutant is chosen yet.
fn may_be_constant(text: &str, place: usize) -> bool {
    let names = text.lines().filter(|line| line.contains("function automatic"));
    let mut names = names.filter_map(|line| line.split("(input").next()?.rsplit(' ').next());
    let is_constant =
        |name: &str| text.lines().any(|line| line.contains("localparam") && line.contains(&format!("{name}(")));
    text[..place].rfind("function automatic") > text[..place].rfind("endfunction") && names.any(is_constant)
}

/// A source with all of its mutants that can be switched, and their numbers.
fn with_switches(source: &str, mutants: &[(usize, &Mutant)]) -> (String, Vec<usize>) {
    let (blank, mut numbers) = (blanked(source), Vec::new());
    let mut choices: BTreeMap<(usize, usize), String> = BTreeMap::new();
    for &(number, mutant) in mutants.iter().filter(|mutant| mutant.1.original == source) {
        // A change to `(!` leaves the bracket alone.
        let place = mutant.span.start + usize::from(source[mutant.span.clone()].starts_with('('));
        if may_be_constant(&blank, mutant.span.start) {
            continue;
        } else if mutant.rule == "reset" {
            let at = mutant.span.start;
            choices.insert((at, at), format!("if (mutant_pkg::number != {number} || $time < 30) "));
        } else if let Some(span) = expression(&blank, place).filter(|span| span.end >= mutant.span.end) {
            let changed = &mutant.text[span.start..span.end + mutant.text.len() - source.len()];
            *choices.entry((span.start, span.end)).or_default() +=
                &format!(" mutant_pkg::number == {number} ? ({changed}) :");
        } else {
            continue;
        }
        numbers.push(number);
    }
    let mut text = source.to_owned();
    for ((start, end), choice) in choices.into_iter().rev() {
        let new = if start == end { choice } else { format!("{choice} ({})", &source[start..end]) };
        text.replace_range(start..end, &new);
    }
    (text, numbers)
}

/// The numbers of the mutants that a core's set catches, and how. One that only changes the total of cycles is caught
/// at `--match cycles`.
pub fn caught(scratch: &Scratch, core: &Core, mutants: &[(usize, &Mutant)]) -> Vec<(usize, Fate)> {
    if mutants.is_empty() {
        return Vec::new();
    }
    // Verilator cannot build in a folder whose name has a space.
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().display();
    scratch.expect(0, &format!("cp {}/* '{path}' && cp {}/* '{path}'", core.set, core.folder));
    std::fs::write(folder.path().join("mutant_pkg.sv"), PACKAGE).unwrap();
    let mut numbers = Vec::new();
    for (name, source) in &core.sources {
        let (text, more) = with_switches(source, mutants);
        std::fs::write(folder.path().join(name), text).unwrap();
        numbers.extend(more);
    }
    if numbers.is_empty() {
        return Vec::new();
    }
    // Verilator's own library is compiled once, and kept in the scratch folder.
    scratch.expect(0, &format!(
        "kept=$PWD; cd '{path}' && verilator --cc --exe --prefix Vbench --top-module dmbp_tb --no-timing --no-MMD --assert \
           -Wno-fatal -Wno-lint -Wno-style --x-assign unique --x-initial unique --timescale 1ns/1ns \
           mutant_pkg.sv -f files.f dmbp_tb.sv main.cpp && {{ cp \"$kept\"/verilated*.o obj_dir; true; }} && \
         MAKEFLAGS= make -C obj_dir -f Vbench.mk OPT_FAST=-O1 OPT_GLOBAL=-O1 VM_PARALLEL_BUILDS=0 && \
         cp obj_dir/verilated*.o \"$kept\""
    ));
    let passes = |flags: &str| {
        let run = format!("timeout 60 obj_dir/Vbench +verilator+rand+reset+2 +verilator+seed+1 {flags}");
        scratch.run(&format!("cd '{path}' && ulimit -c 0 && {{ {run} && {run} +stress; }} | grep 'dmbp_tb: '")).stdout
    };
    let unchanged = passes("");
    assert_eq!(unchanged.matches("dmbp_tb: PASS").count(), 2, "{}: {unchanged}", core.set);
    let fate = |number: usize| match passes(&format!("+mutant={number}")) {
        said if said == unchanged => None,
        said if said.matches("dmbp_tb: PASS").count() == 2 => Some((number, Fate::CaughtInCycles)),
        _ => Some((number, Fate::Caught)),
    };
    numbers.into_iter().filter_map(fate).collect()
}

/// The length of a line up to the end of its `for (...)`.
fn loop_head(code: &str) -> Option<usize> {
    let (step, _) = code.match_indices(';').nth(1)?;
    Some(step + code[step..].find(") ")? + 1)
}
