//! The modules that a Verilog text declares.

use std::ops::Range;

/// A module, and the file that it was compiled from.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub(crate) struct Module {
    pub name: String,
    pub file: String,
}

impl std::fmt::Display for Module {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "module {} is in {}", self.name, self.file)
    }
}

/// The words outside comments and strings, each with its place.
pub(super) fn words(text: &str) -> Vec<(usize, &str)> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
    let (mut words, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let after = |start: usize, end: &str| rest[start..].find(end).map_or(rest.len(), |at| start + at + end.len());
        let length = match first {
            '/' if rest.starts_with("//") => after(2, "\n"),
            '/' if rest.starts_with("/*") => after(2, "*/"),
            '"' => string_length(rest),
            _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        if is_word(first) {
            words.push((text.len() - rest.len(), &rest[..length]));
        }
        rest = &rest[length..];
    }
    words
}

/// The length of the string at the start of `text`. It ends with its line at the latest.
fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if !is_escaped && matches!(c, '"' | '\n') {
            return at + 1;
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    text.len()
}

/// Each module's name, and its text from `module` to the end of `endmodule` and its label. Macros are not expanded.
pub(super) fn declarations(text: &str) -> Vec<(String, Range<usize>)> {
    let mut found = Vec::<(String, Range<usize>)>::new();
    let mut words = words(text).into_iter().filter(|word| !["automatic", "static"].contains(&word.1)).peekable();
    while let Some((at, word)) = words.next() {
        let end = at + word.len();
        match (word, words.peek(), found.last_mut()) {
            ("module" | "macromodule", Some(&(_, name)), _) => found.push((name.to_owned(), at..text.len())),
            ("endmodule", Some(&(next, label)), Some(last)) if text[end..next].trim() == ":" => {
                last.1.end = next + label.len()
            }
            ("endmodule", _, Some(last)) => last.1.end = end,
            _ => {}
        }
    }
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn comments_and_strings_declare_nothing() {
        let text = "// module a\n/* module é */ module automatic b; $display(\"\\\" module c\"); endmodule : b\nmodule d; endmodule\n";
        let found = super::declarations(text);
        let [(b, first), (d, second)] = &found[..] else { panic!("{found:?}") };
        assert_eq!([b, d, &text[second.clone()]], ["b", "d", "module d; endmodule"]);
        assert!(text[first.clone()].starts_with("module automatic b") && text[first.clone()].ends_with(": b"));
    }
}
