//! A table as a Verilog module.

use super::Template;

/// The words of a page of a table in logic.
const PAGE: usize = 64;

/// The bits of a block RAM, which is 9, 18 or 36 bits wide.
const BLOCK_BITS: usize = 18 * 1024;

/// A table of fewer words stays in logic, which is faster.
const LEAST_BLOCK_WORDS: usize = 1024;

/// A part of a table's word: its name, its width and its value.
pub(in crate::hw) type Field = (&'static str, usize, usize);

pub(in crate::hw) fn flag(name: &'static str, value: bool) -> Field {
    (name, 1, value.into())
}

/// Its words have the same fields, the first highest.
pub(super) struct Rom<'a> {
    pub module: &'a str,
    pub purpose: &'a str,
    pub codes: &'a str,
    pub address_bits: usize,
    pub words: &'a [Vec<Field>],
}

/// The items of a `case` on the line of a page. `assign` stands between a line's number and its word.
fn lines(words: &[Vec<Field>], indent: &str, assign: &str) -> String {
    let line = |(line, fields): (usize, &Vec<Field>)| {
        let values: Vec<String> = fields.iter().map(|(_, bits, value)| format!("{bits}'d{value}")).collect();
        format!("{indent}{line}: {assign} {{{}}};\n", values.join(", "))
    };
    words.iter().enumerate().map(line).collect()
}

impl Rom<'_> {
    fn word_bits(&self) -> usize {
        self.words[0].iter().map(|field| field.1).sum()
    }

    fn fill(&self, template: Template, line_bits: usize, pages: &str, choices: &str) -> String {
        let mut names: Vec<&str> = self.words[0].iter().map(|field| field.0).collect();
        names.dedup();
        template.fill(&[
            ("PURPOSE", &self.purpose),
            ("CODES", &self.codes),
            ("MODULE", &self.module),
            ("ADDRESS_BITS", &self.address_bits),
            ("WORD_BITS", &self.word_bits()),
            ("PAGE_BITS", &self.address_bits.saturating_sub(line_bits).max(1)),
            ("LINE_BITS", &line_bits),
            ("FIELDS", &names.join(", ")),
            ("PAGES", &pages),
            ("CHOICES", &choices),
        ])
    }

    fn in_logic(&self, template: Template, assign: &str) -> String {
        let page = |(page, words): (usize, &[Vec<Field>])| {
            Template::ROM_PAGE.fill(&[("PAGE", &page), ("LINES", &lines(words, "          ", assign))])
        };
        let pages: String = self.words.chunks(PAGE).enumerate().map(page).collect();
        self.fill(template, PAGE.ilog2() as usize, &pages, "")
    }

    /// A module that gives its word in the same cycle.
    pub fn at_once(&self) -> String {
        self.in_logic(Template::ROM, "word_o =")
    }

    /// A module that gives its word a cycle later. It asks for block RAM if it has at least these words and bits.
    pub fn clocked(&self, least_words: usize, least_bits: usize) -> String {
        let (count, word_bits) = (self.words.len(), self.word_bits());
        if count < least_words.max(LEAST_BLOCK_WORDS) || count * word_bits < least_bits {
            return self.in_logic(Template::CLOCKED_ROM, "word_d =");
        }
        let width = [9, 18].into_iter().find(|&width| word_bits <= width).unwrap_or(36);
        let line_bits = self.address_bits.min((BLOCK_BITS / width).ilog2() as usize);
        let (mut pages, mut choices) = (Vec::new(), String::new());
        for (page, words) in self.words.chunks(1 << line_bits).enumerate() {
            let lines = lines(words, "        ", &format!("word_{page} <="));
            pages.push(Template::BLOCK_ROM_PAGE.fill(&[("WORD_BITS", &word_bits), ("PAGE", &page), ("LINES", &lines)]));
            choices += &format!("      {page}: word_o = word_{page};\n");
        }
        self.fill(Template::BLOCK_ROM, line_bits, &pages.join("\n"), &choices)
    }
}
