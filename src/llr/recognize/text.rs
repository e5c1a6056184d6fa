//! What a text file looks like: decimal numbers, hard bits, or the words of a memory.

use super::memory::{self, Radix};
use super::{Doubt, Expected, Recognized, arrays, refuse_variable};
use crate::error::{Error, Result, ensure};
use crate::files::arrays::{Array, Numbers, octave};
use crate::files::{Lines, Rows, Table, is_prose, literals, without_comment};
use crate::llr::Meaning;
use crate::llr::options::{FramesIn, LlrFormat};
use crate::llr::replay::Replay;
use crate::llr::text::{Form, Text, read_columns};
use std::path::Path;

/// Enough words to tell a format by, and enough lines to find a header in.
const SAMPLE_WORDS: usize = 1 << 16;
const HEADER_LINES: usize = 64;

/// The start of a text, as far as its format is in doubt.
#[derive(Default)]
struct Sample {
    /// The first lines, comments and all.
    top: Vec<String>,
    /// The words of the lines that are not titles or labels, and the first such line.
    words: Vec<String>,
    first_line: usize,
    has_address: bool,
}

fn is_hex(word: &str) -> bool {
    word.bytes().all(|digit| digit.is_ascii_hexdigit())
}

fn is_binary(word: &str) -> bool {
    word.bytes().all(|digit| matches!(digit, b'0' | b'1'))
}

fn is_bit(word: &str) -> bool {
    word.parse::<f64>().is_ok_and(|value| (value == 0.0 || value == 1.0) && (word.len() == 1 || word.contains('.')))
}

impl Sample {
    /// Stops at the first line that only decimal numbers can have, so that a pipe is not read ahead.
    fn new(mut lines: Lines) -> Result<Self> {
        let mut sample = Self::default();
        while let Some(line) = lines.next_line()? {
            if sample.top.len() < HEADER_LINES && !line.trim().is_empty() {
                sample.top.push(line.chars().take(200).collect::<String>().to_ascii_lowercase());
            }
            // A .coe file has comments of its own.
            let text = if line.trim_start().starts_with(';') { "" } else { without_comment(&line) };
            // The values follow any label.
            let text = if is_prose(text) { text } else { text.rsplit([':', '=']).next().unwrap_or(text) };
            let words = text.split(|c: char| c.is_whitespace() || ",;[]\"".contains(c)).filter(|word| !word.is_empty());
            let words: Vec<String> =
                words.take(SAMPLE_WORDS).map(|word| word.replace("0x", "").replace('_', "")).collect();
            sample.has_address |= words.iter().any(|word| word.strip_prefix('@').is_some_and(is_hex));
            if words.is_empty() || (is_prose(text) && !words.iter().all(|word| is_hex(word))) {
                continue;
            } else if sample.words.is_empty() {
                sample.first_line = lines.number;
            }
            let start = sample.words.len();
            sample.words.extend(words.into_iter().filter(|word| !word.starts_with('@')));
            let length = sample.words.first().map_or(0, String::len);
            let in_doubt =
                |word: &String| is_bit(word) || is_binary(word) || (is_hex(word) && word.len() == length && length > 1);
            if !sample.words[start..].iter().all(in_doubt) || sample.words.len() >= SAMPLE_WORDS {
                break;
            }
        }
        Ok(sample)
    }

    /// The radix that a `.coe` file states.
    fn coe_radix(&self) -> Option<&str> {
        let mut keys = self.top.iter().filter(|line| !line.trim_start().starts_with(';'));
        let (_, rest) = keys.find_map(|line| line.split_once("memory_initialization_radix"))?;
        rest.trim_start_matches([' ', '\t', '=']).split(|c: char| !c.is_ascii_digit()).next()
    }

    /// The length of the words, if they all have the same and all pass `test`.
    fn length_of_all(&self, test: fn(&str) -> bool) -> Option<usize> {
        let length = self.words.first()?.len();
        self.words.iter().all(|word| word.len() == length && test(word)).then_some(length)
    }

    /// No decimal number is written with a zero in front.
    fn has_leading_zero(&self) -> bool {
        self.words.iter().any(|word| word.len() > 1 && word.starts_with('0'))
    }

    fn are_binary_words(&self, bits: u32) -> bool {
        let differ = self.words.iter().any(|word| *word != self.words[0]);
        let length = self.length_of_all(is_binary).filter(|&length| length > 1);
        length.is_some_and(|length| self.has_leading_zero() || (differ && length >= bits.min(4) as usize))
    }

    fn are_hex_words(&self) -> bool {
        let has_letter = self.words.iter().any(|word| word.contains(char::is_alphabetic));
        self.length_of_all(is_hex).is_some() && (has_letter || self.has_leading_zero())
    }

    fn may_be_words(&self) -> bool {
        self.has_address || self.are_hex_words() || self.length_of_all(is_binary).is_some_and(|length| length > 1)
    }

    fn are_hard_bits(&self) -> bool {
        let values =
            self.words.iter().map(|word| if is_bit(word) { word.parse().unwrap_or(f64::NAN) } else { f64::NAN });
        super::are_hard_bits(values)
    }
}

/// `format` is what the user or the file's extension says.
pub(super) fn recognize(
    source: Replay,
    path: &Path,
    format: Option<LlrFormat>,
    expected: &Expected,
) -> Result<Recognized> {
    let sample = Sample::new(Lines::bounded(source.look(), path)?)?;
    if octave::is_octave(sample.top.iter().map(String::as_str)) {
        return arrays::of_several(octave::read(Lines::bounded(source.finish(), path)?)?, path, expected, true);
    }
    let marks =
        if expected.options.variable.is_some() { &["=", "{"][..] } else { &["= {", "={", "'{", "{\"", ":=", "(/"] };
    if sample.top.iter().any(|line| marks.iter().any(|mark| without_comment(line).contains(mark))) {
        return arrays::of_several(in_source(Lines::bounded(source.finish(), path)?)?, path, expected, false);
    }
    if sample.top.iter().any(|line| line.trim_start().starts_with("data_radix")) {
        return Err(Error::in_file(
            path,
            "this is an Intel .mif file; keep only its words, and give `format` hex or binary",
        ));
    }
    let is_frame = |length: usize| expected.lengths.contains(length) || length >= SAMPLE_WORDS;
    let are_transmissions = expected.lengths.are_uneven && sample.words.iter().all(|word| is_binary(word));
    let first_length =
        sample.length_of_all(is_binary).or(sample.words.first().filter(|_| are_transmissions).map(String::len));
    let has_frames_of_bits = first_length.is_some_and(|length| length > 1 && is_frame(length));
    let in_words = expected.layout().values_per_word.is_some();
    let radix = match (sample.coe_radix(), format) {
        (Some("2"), _) => Radix::Binary,
        (Some("16"), _) => Radix::Hex,
        (Some("10") | None, Some(LlrFormat::Unsigned)) => Radix::Unsigned,
        (Some("10"), _) => Radix::Decimal,
        (Some(_), _) => return Err(Error::in_file(path, "the radix of a .coe file must be 2, 10 or 16")),
        (None, Some(LlrFormat::Hex)) => Radix::Hex,
        (None, Some(LlrFormat::Binary)) => Radix::Binary,
        (None, Some(LlrFormat::Bits)) => return of_rows(source, path, expected, Meaning::Bits),
        (None, None | Some(LlrFormat::Text)) if in_words && (format.is_some() || !sample.may_be_words()) => {
            Radix::Decimal
        }
        (None, Some(_)) => return of_rows(source, path, expected, expected.meaning(Meaning::Real)),
        (None, None) if !in_words && has_frames_of_bits => {
            return of_rows(source, path, expected, Meaning::Bits);
        }
        (None, None) if sample.are_binary_words(expected.bits) => Radix::Binary,
        (None, None) if sample.has_address => Radix::Hex,
        (None, None) if sample.are_hex_words() && expected.options.input_layout.is_some() => Radix::Hex,
        (None, None) if sample.are_hex_words() => {
            let cause = "these look like hexadecimal words; give `format` hex and their `llr-bits`, or if they are \
                         decimal, `format` text";
            return Err(Error::at_line(path, sample.first_line, cause));
        }
        (None, None) => {
            let usual = if sample.are_hard_bits() { Meaning::Bits } else { Meaning::Real };
            return of_rows(source, path, expected, expected.meaning(usual));
        }
    };
    refuse_variable(path, expected)?;
    let mut file = memory::recognize(source, path, (radix, sample.coe_radix().is_some()), expected)?;
    if format.is_none() && sample.coe_radix().is_none() && radix != Radix::Decimal {
        let name = if radix == Radix::Binary { "binary" } else { "hexadecimal" };
        let coding = if expected.options.input_layout.is_some() { "" } else { " in two's complement" };
        file.notes.insert(0, format!("it is read as {name} words{coding}"));
    }
    Ok(file)
}

/// The tables of a program. One that is a flat list may have its lines of any length.
fn in_source(lines: Lines) -> Result<Vec<Array>> {
    let (path, form) = (lines.path.clone(), Form { headings: false, digits: false, wraps: false });
    let values = |table: &Table| {
        let text = Box::new(std::io::Cursor::new(table.text.clone()));
        let (mut rows, mut all) = (Rows::new(Lines::of_utf8(text, &path, table.line)), Vec::new());
        while let Some(row) = rows.next_row()? {
            all.push(form.values(&rows, &row)?);
        }
        let (count, width) = (all.iter().map(Vec::len).sum(), all.first().map_or(0, Vec::len));
        ensure!(table.is_flat() || all.iter().all(|row| row.len() == width), "its rows differ in length");
        let shape = if table.is_flat() { vec![count] } else { vec![all.len(), width] };
        Array::dense(&table.name, shape, Numbers::of_floats(all.concat()), false)
    };
    let array = |table: &Table| {
        values(table).unwrap_or_else(|error| Array::unreadable(&table.name, Vec::new(), &error.to_string()))
    };
    Ok(literals(&lines.into_text()?).iter().map(array).collect())
}

/// Chooses between a frame on each line, a value on each line, and a frame in each column.
fn of_rows(source: Replay, path: &Path, expected: &Expected, meaning: Meaning) -> Result<Recognized> {
    let lengths = expected.lengths;
    let mut form = Form { headings: false, digits: meaning == Meaning::Bits, wraps: false };
    let mut rows = form.rows(Lines::bounded(source.look(), path)?, expected)?;
    form.headings = rows.peek(0)?.is_some_and(|row| row.counts_up()) && rows.peek(1)?.is_some();
    let width = match rows.peek(usize::from(form.headings))?.cloned() {
        Some(first) => form.values(&rows, &first)?.len(),
        None => 1,
    };
    let columns = match expected.options.frames_in {
        Some(FramesIn::Rows) => None,
        None if width == 1 || lengths.contains(width) => None,
        given => Columns::new(&source, path, form, expected, given.is_some())?,
    };
    let mut notes = Vec::from_iter(rows.dropped.map(str::to_owned));
    let Some(Columns { form, numbered }) = columns else {
        form.wraps = rows.is_in_brackets() && width > 1 && !lengths.contains(width) && !lengths.are_uneven;
        let rows = form.rows(Lines::new(source.finish(), path)?, expected)?;
        let doubt = if width == 1 { Doubt::Length } else { Doubt::Direction("rows") };
        return Ok(Recognized { notes, ..Recognized::new(Text::new(rows, form, lengths, width == 1), meaning, doubt) });
    };
    let rows = form.rows(Lines::bounded(source.finish(), path)?, expected)?;
    let reader = read_columns(rows, form, lengths, usize::from(numbered))?;
    let which = if numbered { " after the first, which numbers the bits," } else { "" };
    notes.push(format!("each column{which} is read as a frame"));
    Ok(Recognized { notes, ..Recognized::new(reader, meaning, Doubt::None) })
}

/// A table with a row for each bit.
struct Columns {
    form: Form,
    /// Whether its first column only numbers the rows.
    numbered: bool,
}

impl Columns {
    /// `None` if the table has no such shape, unless the user is `sure` of it.
    fn new(source: &Replay, path: &Path, mut form: Form, expected: &Expected, sure: bool) -> Result<Option<Self>> {
        let lengths = expected.lengths;
        let mut rows = form.rows(Lines::bounded(source.look(), path)?, expected)?;
        // For each row, its first number. A few headings are too short to be sure of by themselves.
        let mut firsts = Vec::new();
        let mut counts_up = false;
        let mut decimal_commas = true;
        let mut width = 0;
        while firsts.len() <= lengths.usual.max(lengths.other) + 1
            && let Some(row) = rows.next_row()?
        {
            if firsts.is_empty() {
                counts_up = (0..).zip(row.cells()).all(|(number, cell)| cell.parse() == Ok(number));
            }
            decimal_commas &= row.may_be_decimal() || row.len == 1;
            // A frame that was printed in brackets may wrap over lines of several lengths.
            if !sure && !firsts.is_empty() && row.len != width && rows.is_in_brackets() {
                return Ok(None);
            }
            width = row.len;
            firsts.push(row.cells().next().and_then(|cell| cell.parse::<usize>().ok()));
        }
        if counts_up && !form.headings && !lengths.contains(firsts.len()) {
            form.headings = true;
            firsts.remove(0);
        }
        let counts_from = |first: usize| (first..).zip(&firsts).all(|(number, cell)| *cell == Some(number));
        let numbered = width > 1 && (counts_from(0) || counts_from(1));
        let fits = lengths.contains(firsts.len()) && (numbered || form.digits || !decimal_commas);
        Ok((fits || sure).then_some(Self { form, numbered }))
    }
}
