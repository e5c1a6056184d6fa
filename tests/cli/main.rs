//! The command, as its users run it. These tests need Icarus, Verilator and Yosys.

#[path = "../support/mod.rs"]
mod support;

mod bench;
mod codes;
mod compare;
mod cosim;
mod coverage;
mod crossings;
mod decode;
mod diff;
mod directed;
mod docs;
mod encoder;
mod errors;
mod families;
mod folders;
mod formats;
mod forms;
mod input_layouts;
mod input_table;
mod layer_order;
mod own_decoder;
mod phi;
mod published;
mod receivers;
mod reference_material;
mod setup;
mod sim;
mod sources;
mod stops;
mod tools;
mod tune;
mod vectors;

use serde_json::Value;
use support::{Scratch, root};

impl Scratch {
    #[track_caller]
    fn ok(&self, line: &str) -> String {
        self.expect(0, line)
    }

    #[track_caller]
    fn json(&self, line: &str) -> Vec<Value> {
        self.ok(line).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Runs a line that must end with `status` and say `words`.
    #[track_caller]
    fn says(&self, status: i32, line: &str, words: &str) {
        let output = self.run(line);
        let said = output.stdout + &output.stderr;
        assert!(
            output.status == status && said.contains(words),
            "{line}\nended with {}, and said: {said}",
            output.status
        );
    }

    #[track_caller]
    fn replace(&self, name: &str, from: &str, to: &str) {
        assert!(self.read(name).contains(from), "{name} lacks {from}");
        self.write(name, self.read(name).replacen(from, to, 1));
    }

    /// Flips the lowest bit of a line of a hex file.
    fn flip(&self, name: &str, line: usize) {
        let mut lines: Vec<String> = self.read(name).lines().map(String::from).collect();
        let digit = lines[line].pop().unwrap().to_digit(16).unwrap();
        lines[line].push(char::from_digit(digit ^ 1, 16).unwrap());
        self.write(name, lines.join("\n") + "\n");
    }
}
