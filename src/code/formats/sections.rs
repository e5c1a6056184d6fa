//! Tables of numbers with titles above them, and notes between and below them.

use crate::files::{MAX_TABLES, Table, is_prose, without_comment};

/// The words of a line, each without any `0x`.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    let words = line.split(|c: char| c.is_whitespace() || ",;[]".contains(c)).filter(|word| !word.is_empty());
    words.map(|word| word.strip_prefix("0x").unwrap_or(word))
}

/// Whether a line, without its comment, is words. A row of hexadecimal numbers may be mostly `FF`, and is not.
pub(super) fn is_note(line: &str) -> bool {
    let length = words(line).next().map_or(0, str::len);
    let is_hex = words(line).nth(2).is_some()
        && words(line).all(|word| word.len() == length && word.bytes().all(|digit| digit.is_ascii_hexdigit()));
    is_prose(line) && !is_hex
}

/// A run of lines with numbers.
struct Section {
    first_line: usize,
    bytes: std::ops::Range<usize>,
    rows: usize,
    /// The words in its first row.
    width: usize,
}

/// The runs of numbers, named by their order from 1, and the line at which notes first follow one. The first keeps the
/// titles above it, whose limits its reader knows.
pub(super) fn split(text: &str) -> (Vec<Table>, Option<usize>) {
    let mut sections = Vec::<Section>::new();
    let mut notes_from = None;
    let mut end = 0;
    let mut open = false;
    let mut depth = 0;
    for (number, whole_line) in (1..).zip(text.split_inclusive('\n')) {
        let start = end;
        let line = without_comment(whole_line);
        end += whole_line.len();
        let has_numbers = line.contains(|c: char| c.is_ascii_digit());
        if depth <= 0 && is_note(line) {
            if open && notes_from.is_none() {
                notes_from = Some(number);
            }
            open = false;
            continue;
        } else if !open && has_numbers && sections.len() <= MAX_TABLES {
            let (first_line, start) = if sections.is_empty() { (1, 0) } else { (number, start) };
            sections.push(Section { first_line, bytes: start..end, rows: 0, width: words(line).count() });
            open = true;
        }
        depth += line.matches('[').count() as isize - line.matches(']').count() as isize;
        if open && let Some(section) = sections.last_mut() {
            section.bytes.end = end;
            section.rows += usize::from(has_numbers);
        }
    }
    // A lone line is part of the notes, unless it could be a row of a table beside it.
    let widths: Vec<usize> = sections.iter().filter(|section| section.rows > 1).map(|section| section.width).collect();
    let table = |(number, section): (usize, Section)| Table {
        name: number.to_string(),
        plausible: section.rows > 1 || widths.contains(&section.width),
        line: section.first_line,
        text: text[section.bytes].to_owned(),
    };
    ((1..).zip(sections).map(table).collect(), notes_from)
}
