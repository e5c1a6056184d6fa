//! Faults in the control, each derived from the RTL's text by a rule.

use crate::rules::{Mutant, Source};
use std::ops::Range;

/// Each takes a frame's tag, place or bank from another frame that is near at hand.
const WRONG_TAGS: [(&str, &str); 17] = [
    ("tag_0_q.", "job_q."),
    ("tag_1_q.", "job_q."),
    ("job_q.", "loaded_tag_q."),
    ("loaded_tag_q.", "job_q."),
    ("tag_o.", "tag_i."),
    ("[tested_bank_q]", "[bank_q]"),
    ("tested_bank_q ?", "bank_q ?"),
    ("[giver]", "[reader]"),
    ("giver ?", "reader ?"),
    ("giver ==", "reader =="),
    ("read_i.frame", "r1.frame"),
    ("r1.frame", "r2.frame"),
    ("r6.frame", "r5.frame"),
    ("r7.frame", "r6.frame"),
    ("w6.frame", "w5.frame"),
    ("t2.frame", "t1.frame"),
    ("t6.frame", "t5.frame"),
];

/// The length of the start of `text` that ends before a bracket that it did not open, or before one of `ends`.
fn operand(text: &str, [opens, closes]: [&str; 2], ends: &[String]) -> usize {
    let mut depth = 0;
    let is_end = |(at, c): &(usize, char)| {
        depth += i32::from(opens.contains(*c)) - i32::from(closes.contains(*c));
        depth < 0 || (depth == 0 && ends.iter().any(|end| text[*at..].starts_with(end)))
    };
    text.char_indices().find(is_end).map_or(text.len(), |(at, _)| at)
}

/// What stands before and after the operator at `at`, as far as it binds.
fn operands(code: &str, at: usize, operator: &str) -> [Range<usize>; 2] {
    let reversed = |text: &str| text.chars().rev().collect::<String>();
    let ends = [operator, " || ", " ? ", " : ", " = ", " <= ", ", ", ";"];
    let before = operand(&reversed(&code[..at]), [")]}", "([{"], &ends.map(reversed));
    let after = at + operator.len();
    [at - before..at, after..after + operand(&code[after..], ["([{", ")]}"], &ends.map(String::from))]
}

impl Source<'_> {
    /// Each signal of a condition is left out in turn. A term of parameters alone only removes unused logic.
    pub fn dropped_terms(&self) -> Vec<Mutant> {
        let mut all = Vec::new();
        for (start, code) in self.logic() {
            for (at, operator) in code.match_indices(" && ").chain(code.match_indices(" || ")) {
                let [left, right] = operands(code, at, operator);
                let is_first = !code[..left.start].ends_with(operator);
                let drops = [(left.clone(), left.start..right.start), (right.clone(), left.end..right.end)];
                for (term, span) in drops.into_iter().skip(usize::from(!is_first)) {
                    if code[term].replace("dmbp_pkg::", "").contains(|c: char| c.is_ascii_lowercase()) {
                        all.push(self.mutant("term", start + span.start..start + span.end, "", None));
                    }
                }
            }
        }
        all
    }

    /// Of two `if`s in a row, the second acts only if the first does not, as after a stray `else`.
    pub fn exclusions(&self) -> Vec<Mutant> {
        let mut all = Vec::new();
        // The condition of the last `if` at each indentation.
        let mut earlier: Vec<(usize, &str)> = Vec::new();
        for (start, code) in self.logic().filter(|line| !line.1.is_empty()) {
            let indent = code.len() - code.trim_start().len();
            earlier.retain(|&(other, _)| other <= indent);
            let Some(rest) = code.trim_start().strip_prefix("if (") else { continue };
            let condition = &rest[..operand(rest, ["(", ")"], &[])];
            let is_event =
                !["rst_i", "flush_i", "flush_o"].contains(&condition) && !condition.starts_with(char::is_uppercase);
            if let Some((_, first)) = earlier.pop_if(|last| last.0 == indent).filter(|_| is_event) {
                let at = start + code.len() - rest.len();
                let new = format!("({condition}) && !({first})");
                all.push(self.mutant("exclusion", at..at + condition.len(), &new, None));
            }
            earlier.push((indent, condition));
        }
        all
    }

    /// Each register that counts loses its top bit. One of iterations keeps only those that `MAX_ITER` needs.
    pub fn narrowed_counters(&self) -> Vec<Mutant> {
        let mut all = Vec::new();
        for (start, code) in self.logic() {
            let Some((target, value)) = code.strip_suffix(';').and_then(|code| code.split_once(" <= ")) else {
                continue;
            };
            let name = target.trim_end().rsplit(' ').next().unwrap();
            let counts = [" + ", ") + "].iter().any(|plus| value.contains(&format!("{name}{plus}")));
            if counts {
                let of_iterations = format!("$bits({name}) == 16 ? $clog2(dmbp_pkg::MAX_ITER + 1) : ");
                let bits =
                    format!("{}$bits({name}) - 1", if self.text.contains("iteration") { &of_iterations } else { "" });
                let span = start + code.len() - 1 - value.len()..start + code.len() - 1;
                all.push(self.mutant("counter", span, &format!("({value}) & ~(-1 << ({bits}))"), None));
            }
        }
        all
    }

    pub fn wrong_tags(&self) -> Vec<Mutant> {
        let mut all = Vec::new();
        for (start, code) in self.logic() {
            for (from, to) in WRONG_TAGS.into_iter().filter(|tag| tag.1 != "tag_i." || self.text.contains(" tag_i")) {
                // What stands before an assignment's sign is not read.
                let is_read = |at: usize| !code[at..].contains(" <= ") || code[at..].contains(") ");
                for (at, _) in code.match_indices(from).filter(|&(at, _)| is_read(at)) {
                    all.push(self.mutant("tag", start + at..start + at + from.len(), to, None));
                }
            }
        }
        all
    }
}
