//! Tables of numbers inside source code, for codes and LLRs alike: C, MATLAB, Python, JSON, YAML, VHDL, Verilog and
//! Fortran. Each is rewritten with square brackets, which is how [`Rows`](super::Rows) takes it.

use super::Named;
use std::collections::HashMap;
use std::ops::Range;

/// The most tables in one text.
pub(crate) const MAX_TABLES: usize = 1 << 14;

/// A table in a text that may hold others.
pub(crate) struct Table {
    pub name: String,
    pub line: usize,
    pub text: String,
    /// Whether it is taken for a matrix without being asked for by name.
    pub plausible: bool,
}

impl Named for Table {
    fn name(&self) -> &str {
        &self.name
    }

    fn describe(&self) -> String {
        format!("line {}", self.line)
    }
}

impl Table {
    /// Whether it is one list, whose lines may or may not be rows.
    pub fn is_flat(&self) -> bool {
        self.text.rfind('[') == Some(0) && !self.text.contains(';')
    }
}

/// Every literal of numbers that is given a name, rewritten with square brackets.
pub(crate) fn literals(text: &str) -> Vec<Table> {
    if !text.contains(['[', '{', '(', '/']) {
        return Vec::new();
    }
    let code = in_one_spelling(&without_comments(text));
    // A literal in the title of a bare table, or in the notes below it, is not the matrix.
    if has_bare_rows(&code) {
        return Vec::new();
    }
    let mut tables = Vec::new();
    let mut at = 0;
    let mut line = 1;
    let mut counted = 0;
    while let Some(found) = code[at..].find(['[', '{', '('])
        && tables.len() <= MAX_TABLES
    {
        let start = at + found;
        at = start + 1;
        let Some(target) = target_of(&code, start) else { continue };
        let end = match end_of_numbers(&code, start) {
            Ok(end) => end,
            Err(stop) => {
                at = at.max(stop);
                continue;
            }
        };
        line += code[counted..start].matches('\n').count();
        at = end;
        counted = start;
        let before = code[..start].trim_end().trim_end_matches('(');
        tables.extend(Literal { target, before, body: &code[start..end], after: &code[end..], line }.tables());
    }
    // The branches of a switch give several matrices the same name.
    let mut uses = HashMap::<String, usize>::new();
    for table in &tables {
        *uses.entry(table.name.clone()).or_default() += 1;
    }
    for table in tables.iter_mut().filter(|table| uses[&table.name] > 1) {
        table.name += &format!("@{}", table.line);
    }
    tables
}

/// The text with its comments taken out and its lines kept. A spreadsheet's error value is left to be refused.
fn without_comments(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find(['#', '%', '/', '"', '!', '-']) {
        code += &rest[..at];
        rest = &rest[at..];
        let blocks = [("/*", "*/"), ("%{\n", "%}"), ("\"\"\"", "\"\"\"")];
        if let Some((opening, closing)) = blocks.into_iter().find(|(opening, _)| rest.starts_with(opening)) {
            let end = rest[opening.len()..].find(closing).map_or(rest.len(), |at| opening.len() + at + closing.len());
            code.push(' ');
            code.extend(rest[..end].matches('\n'));
            rest = &rest[end..];
        } else if ["#", "%", "//", "!", "-- "].iter().any(|mark| rest.starts_with(mark))
            && !["#N/A", "#define", "!="].iter().any(|word| rest.starts_with(word))
        {
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        } else {
            code += &rest[..1];
            rest = &rest[1..];
        }
    }
    code + rest
}

/// Makes assignments of C's macros and Fortran's `data`, and drops continuation marks and Verilog's decimal widths.
fn in_one_spelling(code: &str) -> String {
    let (mut plain, mut is_in_data) = (String::with_capacity(code.len()), false);
    for line in code.lines() {
        let line =
            line.trim().trim_end_matches(['\\', '&']).trim_start_matches('&').replace("(/", "[").replace("/)", "]");
        let is_data = line.get(..5).is_some_and(|word| word.eq_ignore_ascii_case("data ")) && line.contains('/');
        let mut line = match line.strip_prefix("#define").map(str::trim_start) {
            Some(definition) => definition.replacen(char::is_whitespace, " = ", 1),
            None if is_data && !line.contains('=') => line.replacen('/', " = [", 1),
            None => line,
        };
        is_in_data |= is_data && line.contains(" = [");
        if is_in_data && line.contains('/') {
            (line, is_in_data) = (line.replacen('/', "]", 1), false);
        }
        let line = line.replace("'sd", "'d");
        let (sized, last) = line.rsplit_once("'d").unwrap_or(("", &line));
        plain.extend(sized.split("'d").map(|piece| piece.trim_end_matches(|c: char| c.is_ascii_digit())));
        plain.extend([last, "\n"]);
    }
    plain
}

fn is_name(c: char) -> bool {
    c.is_alphanumeric() || "_.".contains(c)
}

/// What the bracket at `start` is assigned to, such as `static int H[3][5]`, looking past calls such as `np.array(`.
/// At the top of a file, as a program prints it, a literal has no target.
fn target_of(code: &str, start: usize) -> Option<&str> {
    // Outside VHDL, a round bracket opens a matrix only where it opens a row too.
    let mut inside = code[start + 1..].chars().take(200).filter(|c| !c.is_whitespace());
    let opening = code.as_bytes()[start];
    let first = inside.next()?;
    let whole = &code[..start];
    let near = &whole[whole.ceil_char_boundary(start.saturating_sub(300))..];
    if opening == b'(' && ((first != '(' && !near.trim_end().ends_with(":=")) || near.ends_with(is_name)) {
        return None;
    }
    let mut before = near.trim_end_matches('\'');
    let mut called = false;
    loop {
        before = before.trim_end().trim_end_matches("...").trim_end();
        match before.strip_suffix('(') {
            Some(call) => {
                before = call.trim_end_matches(is_name);
                called = true;
            }
            None => break,
        }
    }
    if before.is_empty() && near.len() == whole.len() {
        return (called || (opening == b'{' && first == '{')).then_some("");
    }
    let assigned = before.strip_suffix('=').filter(|target| !target.ends_with(['=', '!', '~']));
    let is_key = |key: &&str| key.trim_end().ends_with(['"', '\'']) || (opening == b'[' && first == '[');
    let target = assigned.or_else(|| before.strip_suffix(':').filter(is_key))?;
    target.trim_end().rsplit(['\n', ';']).next()
}

/// The end of the bracket at `start`, if what it holds is mostly numbers. If not, where the search may go on.
fn end_of_numbers(code: &str, start: usize) -> Result<usize, usize> {
    let mut depth = 0;
    let mut numbers = 0;
    let mut names = 0;
    let mut in_word = false;
    for (at, c) in code[start..].char_indices().map(|(offset, c)| (start + offset, c)) {
        match c {
            '[' | '{' | '(' => depth += 1,
            ']' | '}' | ')' => depth -= 1,
            '=' | ':' => return Err(at),
            _ if !in_word && c.is_ascii_digit() => numbers += 1,
            _ if !in_word && c.is_alphabetic() => names += 1,
            _ => {}
        }
        in_word = c.is_alphanumeric();
        if depth == 0 {
            return if numbers > 1 && numbers > 2 * names { Ok(at + 1) } else { Err(at) };
        }
    }
    Err(code.len())
}

/// Whether a line outside all brackets holds nothing but numbers, which no program has.
fn has_bare_rows(code: &str) -> bool {
    let mut depth = 0;
    let mut continued = false;
    for line in code.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let is_row = line.chars().all(|c| c.is_ascii_digit() || " \t,;.+-eE[]".contains(c))
            && line.split([' ', '\t', ',', ';']).filter(|word| word.contains(char::is_numeric)).count() > 1;
        if depth == 0 && is_row && !continued {
            return true;
        }
        depth = (depth + line.matches(['[', '{', '(']).count()).saturating_sub(line.matches([']', '}', ')']).count());
        continued = line.ends_with(['=', ':']) || line.ends_with("...");
    }
    false
}

struct Literal<'a> {
    target: &'a str,
    before: &'a str,
    /// From its opening bracket to its closing one.
    body: &'a str,
    after: &'a str,
    line: usize,
}

impl Literal<'_> {
    /// One table, or one for each matrix of a literal with three dimensions.
    fn tables(&self) -> Vec<Table> {
        let (name, sizes) = self.declaration();
        let square = self.with_square_brackets(&sizes);
        let parts = inner_matrices(&square);
        // What is done to a literal is kept beside it, so that it is refused and not lost.
        let operation = self.operation();
        if parts.len() < 2 {
            return vec![table(name.to_owned(), self.line, &(square + operation))];
        }
        let mut line = self.line;
        let mut counted = 0;
        let mut tables = Vec::new();
        for (number, part) in parts.into_iter().enumerate().take(MAX_TABLES + 1) {
            line += square[counted..part.start].matches('\n').count();
            counted = part.start;
            tables.push(table(format!("{name}[{number}]"), line, &format!("{}{operation}", &square[part])));
        }
        tables
    }

    /// The name that is assigned to, and the sizes that it is declared with, as far as they are numbers.
    fn declaration(&self) -> (&str, Vec<usize>) {
        // Python and VHDL put a type after the name.
        let mut target = self.target.trim_end_matches([':', '<', ' ']);
        if !target.ends_with(']') {
            target = target.split(':').next().unwrap_or(target).trim_end();
        }
        let mut sizes = Vec::new();
        while let Some((rest, size)) = target.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')) {
            sizes.splice(..0, size.split('*').map(|size| size.trim().parse().unwrap_or(0)));
            target = rest.trim_end();
        }
        let name = target.rsplit([' ', '\t', '*']).next().unwrap_or_default();
        let name = if name.is_empty() { "matrix" } else { name.trim_matches(['"', '\'', '{', ',']) };
        (name, sizes)
    }

    /// The body with its round and curly brackets made square. If it begins with a square one, the others group the
    /// diagonals of a block, and stay as they are.
    fn with_square_brackets(&self, sizes: &[usize]) -> String {
        if self.body.starts_with('[') {
            return self.body.to_owned();
        }
        let square = self.body.replace("'{", "[").replace(['{', '('], "[").replace(['}', ')'], "]");
        match *sizes {
            // C fills the rows from a flat list, wherever its lines break.
            [_, columns] if columns > 0 && square.rfind('[') == Some(0) => {
                let mut rows = String::from("[[");
                for (number, cell) in square.trim_matches(['[', ']']).split(',').enumerate() {
                    if number > 0 {
                        let starts_row = number % columns == 0;
                        rows += if starts_row { "],[" } else { "," };
                    }
                    rows += cell;
                }
                rows + "]]"
            }
            _ => square,
        }
    }

    /// A transposition, a reshaping or arithmetic that is done to the literal.
    fn operation(&self) -> &str {
        let line = self.after.split(['\n', ';']).next().unwrap_or_default();
        let after_call = line.rsplit_once(')').map_or(line, |(_, rest)| rest);
        let changes = |text: &&str| text.starts_with(['\'', '-', '+', '*', '/']) || text.starts_with(".'");
        let method = [".T", ".transpose", ".reshape"].into_iter().find(|method| line.contains(method));
        let call = ["transpose", "reshape"].into_iter().find(|call| self.before.ends_with(call));
        [line.trim(), after_call.trim()].into_iter().find(changes).or(method).or(call).unwrap_or_default()
    }
}

/// Where the matrices of a literal with three levels of brackets stand.
fn inner_matrices(square: &str) -> Vec<Range<usize>> {
    let mut parts = Vec::new();
    let mut depth = 0;
    let mut deepest = 0;
    let mut start = 0;
    for (at, byte) in square.bytes().enumerate().filter(|(_, byte)| matches!(byte, b'[' | b']')) {
        depth += if byte == b'[' { 1 } else { -1 };
        deepest = deepest.max(depth);
        match (byte, depth) {
            (b'[', 2) => start = at,
            (b']', 1) if parts.len() <= MAX_TABLES => parts.push(start..at + 1),
            _ => {}
        }
    }
    if deepest > 2 { parts } else { Vec::new() }
}

fn table(name: String, line: usize, square: &str) -> Table {
    let joined = square.replace("...\n", " ");
    let ends_row: &[char] = if joined.matches('[').nth(1).is_some() { &[']'] } else { &[';', '\n'] };
    let has_two_numbers =
        |row: &&str| row.split([',', ' ', '\t']).filter(|word| word.contains(char::is_numeric)).nth(1).is_some();
    let plausible = joined.split(ends_row).filter(has_two_numbers).nth(1).is_some();
    Table { name, line, text: without_float_suffixes(square), plausible }
}

/// C writes `1.5f` for 1.5.
fn without_float_suffixes(text: &str) -> String {
    let is_float = |digits: &&str| digits.rsplit(|c| !is_name(c)).next().is_some_and(|word| word.contains('.'));
    text.split_inclusive('f').map(|piece| piece.strip_suffix('f').filter(is_float).unwrap_or(piece)).collect()
}
