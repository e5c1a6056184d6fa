//! Rows of numbers, as MATLAB, NumPy, spreadsheets and people write them.

use super::Lines;
use crate::error::{Error, Result};
use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;

/// The most numbers in one row.
const MAX_CELLS: usize = 1 << 23;

/// The most rows in one line.
const MAX_ROWS: usize = 1 << 21;

/// One row, with a single space between its cells.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub line: usize,
    pub len: usize,
    /// Whether a label stands between it and the row before.
    pub after_label: bool,
    pub is_first: bool,
    text: String,
}

impl Row {
    /// Whether it is two runs of digits, which may be the halves of one number with a decimal comma.
    pub fn may_be_decimal(&self) -> bool {
        let is_digits = |cell: &str| cell.trim_start_matches(['-', '+']).bytes().all(|byte| byte.is_ascii_digit());
        self.len == 2 && self.cells().all(is_digits) && !self.text.contains(" -")
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.text.split(' ')
    }

    /// Whether it is numbered like a table's columns: from 0 as pandas does, or if it is long, from 1.
    pub fn counts_up(&self) -> bool {
        let from = |first: usize| (first..).zip(self.cells()).all(|(i, cell)| cell.parse() == Ok(i));
        (self.len > 3 && from(0)) || (self.len > 8 && from(1))
    }
}

/// Skips blank lines, comments (`#`, `%`, `//`) and titles above the first row. Cells are separated by blanks, commas
/// or semicolons; between brackets, a semicolon or a closing bracket ends a row.
pub(crate) struct Rows {
    pub lines: Lines,
    ready: VecDeque<Row>,
    started: bool,
    depth: usize,
    /// The start of a row that goes on in the next line.
    carried: String,
    /// If rows may have labels between them, a number of words that no label has.
    label_limit: Option<usize>,
    after_label: bool,
    /// Whether lines between brackets are one row, as NumPy prints a long one.
    pub wraps: bool,
    /// The last line above the first row, and its cells if they are headings.
    pub(super) title: String,
    pub headings: Vec<String>,
    /// The cells that are kept of each row, if not all, and a note if the user did not choose them.
    kept: Option<Range<usize>>,
    pub dropped: Option<&'static str>,
}

/// A piece of a user's file, short enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    format!("{:?}", text.chars().take(32).collect::<String>())
}

fn looks_numeric(word: &str) -> bool {
    let bare = word.trim_start_matches(['-', '+']);
    ["nan", "inf", "infinity"].iter().any(|name| bare.eq_ignore_ascii_case(name))
        || (word.chars().all(|c| c.is_ascii_digit() || "+-.eE/|&:(){}".contains(c))
            && word.contains(|c: char| c.is_ascii_digit()))
        || word == "-"
}

/// Whether `word` reads as a hexadecimal number and hardly as a name.
pub(crate) fn looks_hexadecimal(word: &str) -> bool {
    word.chars().all(|c| c.is_ascii_hexdigit()) && word.contains(|c: char| c.is_ascii_digit())
}

/// A line up to its comment.
pub(crate) fn without_comment(line: &str) -> &str {
    let end = [line.find(['#', '%']), line.find("//")].into_iter().flatten().min();
    line[..end.unwrap_or(line.len())].trim_end()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || ",;\"[]".contains(c)).filter(|word| !word.is_empty())
}

/// Whether a line among rows of numbers is a label or a note, and not a damaged row.
pub(crate) fn is_prose(text: &str) -> bool {
    words(text).next().is_some_and(|first| !stands_for_number(first)) && is_title(text)
}

/// A number, or what a spreadsheet or another script puts in the place of one.
fn stands_for_number(word: &str) -> bool {
    looks_numeric(word)
        || word.starts_with(|c: char| !c.is_ascii() && (c.is_numeric() || c == '\u{2212}' || c == '\u{2013}'))
        || ["n/a", "na"].iter().any(|mark| word.eq_ignore_ascii_case(mark))
}

/// Mostly words. A first row with one bad number in it, or in hexadecimal, is not taken for a title and lost.
fn is_title(text: &str) -> bool {
    if looks_hexadecimal(text) {
        return false;
    }
    let words = || words(text).take(1000);
    let numbers = words().filter(|word| looks_numeric(word) && *word != "-").count();
    let all = words().filter(|word| *word != "-").count();
    2 * numbers < all || (2 * numbers == all && words().next().is_some_and(|first| !stands_for_number(first)))
}

impl Rows {
    pub fn new(lines: Lines) -> Self {
        Self {
            lines,
            ready: VecDeque::new(),
            started: false,
            depth: 0,
            carried: String::new(),
            label_limit: None,
            after_label: false,
            wraps: false,
            title: String::new(),
            headings: Vec::new(),
            kept: None,
            dropped: None,
        }
    }

    /// Whether a bracket is open after the rows that have been looked at.
    pub fn is_in_brackets(&self) -> bool {
        self.depth > 0
    }

    pub(super) fn keep(&mut self, columns: Range<usize>) -> Result<()> {
        self.kept = Some(columns);
        std::mem::take(&mut self.ready).into_iter().try_for_each(|row| self.push(row))
    }

    fn push(&mut self, mut row: Row) -> Result<()> {
        if let Some(kept) = self.kept.clone() {
            if row.len != self.headings.len() {
                return Err(self.blame(row.line, format!("{} cells under {} headings", row.len, self.headings.len())));
            }
            (row.len, row.text) = (kept.len(), Vec::from_iter(row.cells())[kept].join(" "));
        }
        self.started = true;
        self.ready.push_back(row);
        Ok(())
    }

    /// Also skips labels, of fewer than `limit` words, between the rows and before a colon at the start of a row.
    pub fn with_labels(lines: Lines, limit: usize) -> Self {
        Self { label_limit: Some(limit), ..Self::new(lines) }
    }

    pub fn blame(&self, line: usize, cause: impl std::fmt::Display) -> Error {
        Error::at_line(&self.lines.path, line, cause)
    }

    pub fn next_row(&mut self) -> Result<Option<Row>> {
        self.peek(0)?;
        Ok(self.ready.pop_front())
    }

    /// The row that is `ahead` rows after the next.
    pub fn peek(&mut self, ahead: usize) -> Result<Option<&Row>> {
        while self.ready.len() <= ahead {
            match self.lines.next_line()? {
                Some(line) => self.read(line)?,
                None if self.depth > 0 || !self.carried.is_empty() => {
                    return Err(self.lines.blame("the file ends inside a matrix"));
                }
                None => break,
            }
        }
        Ok(self.ready.get(ahead))
    }

    fn read(&mut self, mut line: String) -> Result<()> {
        if !line.is_ascii() {
            line = line.replace(['\u{2212}', '\u{2013}'], "-").replace(['\u{feff}', '\u{200b}'], "");
        }
        // A spreadsheet's error value begins like a comment, and would hide the rest of its row.
        if let Some(error) = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"]
            .iter()
            .find(|&error| line.contains(error))
        {
            return Err(self.lines.blame(format!("the spreadsheet error {error} stands where a number should")));
        }
        let line = as_printed(without_comment(&line));
        let mut text = &*line;
        let between_rows = self.label_limit.is_some() && self.depth == 0 && self.carried.is_empty();
        if !self.started || between_rows {
            // Skip the name in `H = [` or `array([`.
            if let Some((name, _)) = text.split_once('[')
                && (name.trim_end().ends_with(['=', '(']) || name.trim().is_empty())
            {
                text = &text[name.len()..];
            }
            let is_label = |limit| is_prose(text) && words(text).count() < limit;
            let skipped = if self.started {
                self.label_limit.is_some_and(is_label)
            } else {
                // Pandas gives its first column no heading.
                let is_unnamed = [",", ";", "\"\""].iter().any(|start| text.starts_with(start));
                (is_unnamed && words(text).take(2).eq(["0", "1"])) || is_title(text.trim_end_matches("..."))
            };
            // A row of dashes underlines the headings.
            if !self.started && !self.title.is_empty() && text.contains(',') && words(text).all(|word| word == "-") {
                return Ok(());
            }
            if skipped {
                (self.after_label, self.title) = (true, text.to_owned());
                return Ok(());
            }
        }
        if between_rows
            && text.starts_with(char::is_alphabetic)
            && let Some((_, values)) = text.split_once([':', '='])
        {
            text = values;
            self.after_label = true;
        }
        if text.is_empty() {
            return Ok(());
        }
        let continued = text.ends_with("...");
        let mut rest = text.strip_suffix("...").unwrap_or(text);
        // NumPy wraps the rows of a matrix, so between double brackets only a bracket ends one.
        while let Some(at) = rest.find(|c| c == '[' || c == ']' || (c == ';' && self.depth > 0)) {
            let mark = rest.as_bytes()[at];
            self.carried.push_str(&rest[..at]);
            self.finish_row()?;
            match mark {
                b'[' => self.depth += 1,
                b']' if self.depth == 0 => return Err(self.lines.blame("a closing bracket without an opening one")),
                b']' => self.depth -= 1,
                _ => {}
            }
            rest = &rest[at + 1..];
            if mark == b']' {
                rest = rest.trim_start_matches([',', ';', ')', ' ']);
            }
        }
        self.carried.push_str(rest);
        if continued || self.depth > usize::from(!self.wraps) {
            self.carried.push(' ');
            Ok(())
        } else {
            self.finish_row()
        }
    }

    fn finish_row(&mut self) -> Result<()> {
        let text = std::mem::take(&mut self.carried);
        let text = text.trim_end_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
        // `1 2 3; 4 5 6` is two rows even without brackets.
        if !text.contains(',')
            && text.contains(';')
            && text.split(';').all(|part| part.split_whitespace().nth(1).is_some())
        {
            for part in text.split(';') {
                self.add_row(part)?;
            }
            return Ok(());
        }
        self.add_row(text)
    }

    fn add_row(&mut self, text: &str) -> Result<()> {
        if text.trim().is_empty() {
            return Ok(());
        }
        if self.ready.len() >= MAX_ROWS {
            return Err(self.lines.blame(format!("the line holds more than the limit of {MAX_ROWS} rows")));
        }
        let mut text = join_groups(text);
        // Where semicolons separate single numbers, a comma can only be decimal.
        if text.contains(';') && text.contains(',') && text.split(';').all(is_one_number) {
            text = text.replace(',', ".").into();
        }
        let separator = if text.contains(';') { ';' } else { ',' };
        let mut row = Row {
            line: self.lines.number,
            len: 0,
            is_first: !self.started,
            after_label: std::mem::take(&mut self.after_label),
            text: String::with_capacity(text.len()),
        };
        let between_digits = |word: &&str| {
            word.as_bytes().windows(3).any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit())
        };
        if text.contains(',') {
            let spaced = text.split(',').any(|field| field.split_whitespace().nth(1).is_some());
            let quoted = text.split('"').skip(1).step_by(2).find(between_digits);
            let loose = text
                .split(|c: char| c == ';' || c.is_whitespace())
                .find(between_digits)
                .filter(|_| separator == ';' || spaced);
            if let Some(word) = quoted.or(loose) {
                let cause = format!(
                    "{} may have a decimal comma; write decimal points, and one kind of separator",
                    excerpt(word)
                );
                return Err(self.lines.blame(cause));
            }
        }
        for field in text.split(separator) {
            let field = field.trim().trim_matches('"');
            if field.trim().is_empty() {
                return Err(self.lines.blame(format!("cell {} is empty", row.len + 1)));
            }
            for cell in field.split_whitespace() {
                if row.len == MAX_CELLS {
                    return Err(self.lines.blame(format!("the row is longer than the limit of {MAX_CELLS} numbers")));
                }
                if row.len > 0 {
                    row.text.push(' ');
                }
                row.text.push_str(cell.trim_matches('"'));
                row.len += 1;
            }
        }
        self.push(row)
    }
}

/// A row as NumPy 2, YAML or a fragment of C has it, between plain square brackets.
fn as_printed(line: &str) -> Cow<'_, str> {
    let line = line.trim_start_matches(' ');
    let braced = line.trim_end_matches(',').strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    match braced.filter(|cells| cells.matches(',').count() > 1 && !cells.contains('{')) {
        Some(cells) => format!("[{cells}]").into(),
        None if line.contains("np.") => {
            let mut pieces = line.split("np.");
            let mut plain = pieces.next().unwrap_or_default().to_owned();
            for piece in pieces {
                let number =
                    piece.split_once('(').filter(|(kind, _)| kind.starts_with("float") || kind.starts_with("int"));
                plain += &number.map_or(piece.to_owned(), |(_, rest)| rest.replacen(')', "", 1));
            }
            plain.into()
        }
        None => line.strip_prefix("- ").filter(|rest| rest.starts_with('[')).unwrap_or(line).into(),
    }
}

/// Whether a field is one number if a comma is decimal. A point beside it could be either, so there must be none.
fn is_one_number(field: &str) -> bool {
    let field = field.trim().trim_matches('"');
    let digits_follow = field.split_once(',').is_none_or(|(_, rest)| rest.starts_with(|c: char| c.is_ascii_digit()));
    field.len() < 64 && digits_follow && !field.contains('.') && field.replacen(',', ".", 1).parse::<f64>().is_ok()
}

/// Writes a group such as `(0, 176)` or `{0 176}` as the one cell `(0+176)`.
fn join_groups(text: &str) -> Cow<'_, str> {
    if !text.contains(['(', '{']) {
        return text.into();
    }
    let mut joined = String::new();
    for piece in text.split_inclusive([')', '}']) {
        let (before, group) = piece.split_at(piece.find(['(', '{']).map_or(piece.len(), |at| at + 1));
        let members: Vec<&str> = group.split([',', ' ', ')', '}']).filter(|member| !member.is_empty()).collect();
        joined += before;
        joined += &members.join("+");
        if group.ends_with([')', '}']) {
            joined.push(')');
        }
    }
    joined.into()
}
