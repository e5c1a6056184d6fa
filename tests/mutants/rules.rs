//! The faults, each derived from the RTL's text by a rule.

use crate::cores::{Core, Size};
use std::collections::BTreeMap;
use std::ops::Range;

/// A source file with one fault.
pub struct Mutant {
    pub rule: &'static str,
    pub file: String,
    /// The file as it was. Cores with another sequencer have another text under the same name.
    pub original: String,
    pub text: String,
    /// What was replaced in the original.
    pub span: Range<usize>,
    pub line: usize,
    /// The line that was changed, as it now reads, with single spaces.
    pub changed: String,
    /// The lane, column, layer, check or edge that has the fault.
    pub place: Option<(Size, usize)>,
}

/// Each replaces an operator or a constant, wherever it stands.
const OPERATORS: [(&str, &str); 22] = [
    (" + ", " - "),
    (" - ", " + "),
    (" && ", " || "),
    (" || ", " && "),
    (" == ", " != "),
    (" != ", " == "),
    (" < ", " <= "),
    (" < ", " > "),
    (" > ", " >= "),
    (" >= ", " > "),
    (" ^ ", " | "),
    (" << ", " >> "),
    (" >> ", " << "),
    ("'0", "'1"),
    ("'1", "'0"),
    ("1'b0", "1'b1"),
    ("1'b1", "1'b0"),
    (" !", " "),
    ("(!", "("),
    ("&rounded_down", "|rounded_down"),
    ("folded[1]", "folded[0]"),
    (" || lowest", ""),
];

/// Lines with these words hold sizes, loop bounds, assertions or signals that feed nothing, and no logic.
const NOT_LOGIC: [&str; 13] = [
    "localparam",
    "parameter",
    "for (",
    "function",
    "begin : g_",
    "unused",
    "q_new =",
    "input ",
    "output ",
    "#(",
    "clocked",
    "assert",
    "planted",
];

/// Where the codeword test can overlook a lane, a column, a layer or a check, and where one edge's limit can wrap or be a
/// step short: a piece of text, and what is put behind it for number `@`.
const PLACES: [(Size, &str, &str); 20] = [
    (Size::Lanes, "!(|(syndrome", " & ~{dmbp_pkg::LAYERS{LANES'(1 << @)}}"),
    (Size::Layers, "!(|(syndrome", " & ~(((1 << LANES) - 1) << @ * LANES)"),
    (Size::Columns, ".clk_i, .s_i(s_i", " | {dmbp_pkg::LANES{dmbp_pkg::SUM_BITS'(written_i.column == @)}}"),
    (Size::Lanes, "t6.closes && (parities", " & ~(1 << @)"),
    (Size::Layers, "t0.closes    = step.closes_reads", " && layer != @"),
    (Size::Columns, "(zeros(s_i) & in_use) != '0", " && written_i.column != @"),
    (Size::Checks, "!(|(syndrome", " & ~(1 << @)"),
    (Size::Checks, "t6.closes && (parities", " & ~((t6.layer == @ / LANES) << @ % LANES)"),
    (Size::Edges, "total > HIGHEST", " && edge_i != @"),
    (Size::Edges, "total < -HIGHEST", " && edge_i != @"),
    (Size::Edges, "s_new_d = ", "edge_i == @ && total >= HIGHEST ? LIMIT - 1 : "),
    (Size::Edges, "s_new_d = ", "edge_i == @ && total <= -HIGHEST ? 1 - LIMIT : "),
    (Size::Edges, "magnitude = saturates", " && (negative || edge_i != @)"),
    (Size::Edges, "magnitude = saturates", " && (!negative || edge_i != @)"),
    (Size::Edges, "saturates ? '1", " - (!negative && edge_i == @)"),
    (Size::Edges, "saturates ? '1", " - (negative && edge_i == @)"),
    (Size::Edges, "{negative, full", " && (negative || edge_i != @)"),
    (Size::Edges, "{negative, full", " && (!negative || edge_i != @)"),
    (Size::Edges, "full ? {(MSG_BITS - 1) {1'b1}}", " - (!negative && edge_i == @)"),
    (Size::Edges, "full ? {(MSG_BITS - 1) {1'b1}}", " - (negative && edge_i == @)"),
];

/// What makes room for those faults: brackets, a port that tells each saturation its edge, and a test's layer.
const ROOM: [(&str, &str); 11] = [
    ("|syndrome", "|(syndrome)"),
    ("parities != '0", "(parities) != '0"),
    (".clk_i, .s_i,\n", ".clk_i, .s_i(s_i),\n"),
    ("t0.opens     = opens;", "t0.opens     = opens; t0.layer = layer;"),
    ("dmbp_bit u_bit (", "dmbp_bit u_bit (/* planted */ .edge_i(32'(w5.circulant) * LANES + k),"),
    ("dmbp_lane u_lane (", "dmbp_lane u_lane (/* planted */ .edge_i(32'(r5.circulant) * LANES + k),"),
    (") u_message (", ") u_message (.edge_i,"),
    ("module dmbp_bit (", "module dmbp_bit (input wire [31:0] edge_i,"),
    ("module dmbp_lane (", "module dmbp_lane (input wire [31:0] edge_i,"),
    (
        "4 floor\n) (\n    input  wire                        clk_i,",
        "4 floor\n) (\n    input wire clk_i, input wire [31:0] edge_i,",
    ),
    ("holds s - r; do not set\n) (", "holds s - r; do not set\n) (input wire [31:0] edge_i,"),
];

/// The same source, with that room.
pub fn spelt_out(text: &str) -> String {
    ROOM.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to))
}

/// A source file, and the largest sizes of the cores that have it.
pub struct Source<'a> {
    file: &'a str,
    pub text: &'a str,
    sizes: BTreeMap<Size, usize>,
}

impl Source<'_> {
    pub fn mutant(&self, rule: &'static str, span: Range<usize>, new: &str, place: Option<(Size, usize)>) -> Mutant {
        let text = format!("{}{new}{}", &self.text[..span.start], &self.text[span.end..]);
        let line = self.text[..span.start].matches('\n').count();
        let code = text.lines().nth(line).unwrap().split("//").next().unwrap();
        let changed = code.split_whitespace().collect::<Vec<_>>().join(" ");
        Mutant {
            rule,
            file: self.file.to_owned(),
            original: self.text.to_owned(),
            text,
            span,
            line: line + 1,
            changed,
            place,
        }
    }

    /// A mutant for each place of a kind, whose number stands for the `@` in `new`.
    fn for_each(&self, size: Size, span: Range<usize>, new: &str) -> Vec<Mutant> {
        let one =
            |at: usize| self.mutant(size.rule(), span.clone(), &new.replace('@', &at.to_string()), Some((size, at)));
        (0..self.sizes[&size]).map(one).collect()
    }

    /// Each line without its comment, and where it begins.
    fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.text.split_inclusive('\n').scan(0, |next, line| {
            let start = std::mem::replace(next, *next + line.len());
            Some((start, line.split("//").next().unwrap().trim_end()))
        })
    }

    /// The same, for those that hold logic.
    pub fn logic(&self) -> impl Iterator<Item = (usize, &str)> {
        self.lines().filter(|line| !NOT_LOGIC.iter().any(|word| line.1.contains(word)))
    }

    fn operators(&self) -> Vec<Mutant> {
        let resets: Vec<Range<usize>> = self.reset_statements();
        let mut all = Vec::new();
        for (start, code) in self.logic() {
            for (from, to) in OPERATORS {
                for (at, _) in code.match_indices(from) {
                    let is_width = code[..at].trim_end().ends_with("_BITS");
                    let splits_an_operator = code[at + from.len()..].starts_with('=');
                    if !is_width && !splits_an_operator && !resets.iter().any(|reset| reset.contains(&(start + at))) {
                        all.push(self.mutant("operator", start + at..start + at + from.len(), to, None));
                    }
                }
            }
        }
        all
    }

    /// The assignments that a reset or a flush makes.
    fn reset_statements(&self) -> Vec<Range<usize>> {
        let (mut found, mut in_block) = (Vec::new(), false);
        for (start, code) in self.lines() {
            let conditions = ["if (rst_i) ", "if (flush_i) ", "if (flush_o) "];
            let after = conditions.iter().find_map(|condition| code.trim_start().strip_prefix(condition));
            match after.unwrap_or(code.trim_start()) {
                "begin" if after.is_some() => in_block = true,
                rest if rest.starts_with("end") => in_block = false,
                rest if rest.contains("<=") && (in_block || after.is_some()) => {
                    found.push(start + code.len() - rest.len()..start + code.len());
                }
                _ => {}
            }
        }
        found
    }

    /// Each register in turn is reset at power-up alone. With no reset at all it would be X, which is too easy to see.
    fn resets(&self) -> Vec<Mutant> {
        let late = |span: Range<usize>| {
            self.mutant("reset", span.clone(), &format!("if ($time < 30) {}", &self.text[span]), None)
        };
        self.reset_statements().into_iter().map(late).collect()
    }

    /// Wherever a word is gathered from its lanes, each lane in turn has its lowest bit stuck at 0.
    fn lanes(&self) -> Vec<Mutant> {
        let mut all = Vec::new();
        for (start, code) in self.lines().filter(|line| line.1.ends_with(';')) {
            let Some(at) = code.rfind("] = ") else { continue };
            if code[..at].ends_with("[k") || code[..at].contains("[k*") {
                let value = at + "] = ".len()..code.len() - 1;
                let new = format!("({}) & ~32'(k == @)", &code[value.clone()]);
                all.extend(self.for_each(Size::Lanes, start + value.start..start + value.end, &new));
            }
        }
        all
    }

    fn places(&self) -> Vec<Mutant> {
        let mut all = Vec::new();
        for (size, from, to) in PLACES {
            if let Some(at) = self.text.find(from) {
                all.extend(self.for_each(size, at + from.len()..at + from.len(), to));
            }
        }
        all
    }
}

pub fn mutants(cores: &[Core]) -> Vec<Mutant> {
    let mut sources: Vec<Source> = Vec::new();
    for core in cores {
        for (file, text) in &core.sources {
            if !sources.iter().any(|source| source.text == text) {
                sources.push(Source { file, text, sizes: BTreeMap::new() });
            }
            let sizes = &mut sources.iter_mut().find(|source| source.text == text).unwrap().sizes;
            for (&size, &count) in &core.sizes {
                sizes.insert(size, count.max(sizes.get(&size).copied().unwrap_or(0)));
            }
        }
    }
    for (_, from, _) in PLACES {
        assert!(sources.iter().any(|source| source.text.contains(from)), "the RTL no longer has `{from}`");
    }
    let rules = [
        Source::places,
        Source::resets,
        Source::lanes,
        Source::operators,
        Source::dropped_terms,
        Source::exclusions,
        Source::narrowed_counters,
        Source::wrong_tags,
    ];
    rules.iter().flat_map(|rule| sources.iter().flat_map(rule)).collect()
}
