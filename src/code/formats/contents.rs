//! Opening a file: telling its kind, and picking the one matrix that is wanted from it.

use super::options::CodeFormat;
use super::{FORMATS, Reading, Text, keyed, sections};
use crate::error::Result;
use crate::files::arrays::{Array, mat, npy, npz, octave};
use crate::files::{
    Lines, MAX_TABLES, SIGNATURE_BYTES, Signature, Table, choose, literals, peek, read_whole, without_comment,
};
use std::io::Read;

const SEVERAL: (&str, &str) = ("matrices", "`matrix`");

pub(super) const NR_TABLE: &str = "this looks like a table of TS 38.212, with a row, a column and the shifts of each \
    set on a line; those codes are built in, as nr:GRAPH:LIFTING";

/// One matrix, as the file has it.
pub(super) enum Contents {
    Pchk(Vec<u8>),
    Array(Array),
    /// The text, and its banner.
    MatrixMarket(Text, String),
    Keyed(Text),
    HexTable(Text),
    /// Rows of decimal numbers, in a format that is yet to be told.
    Numbers(Text),
}

pub(super) fn open(source: Box<dyn Read>, reading: &mut Reading<'_>) -> Result<Contents> {
    let path = reading.path;
    let (mut head, mut source) = peek(source, SIGNATURE_BYTES, path)?;
    if Signature::of(&head) == Some(Signature::Gzip) {
        (head, source) = peek(Box::new(flate2::read::MultiGzDecoder::new(source)), SIGNATURE_BYTES, path)?;
    }
    let arrays = match Signature::of(&head) {
        None => return open_text(&Lines::bounded(source, path)?.into_text()?, reading),
        Some(Signature::Foreign(advice)) => return Err(reading.blame(advice)),
        Some(Signature::Gzip) => return Err(reading.blame("it is compressed twice; unpack it with gunzip")),
        Some(Signature::Pchk) => return only(Contents::Pchk(read_whole(source, path)?), reading),
        Some(Signature::Npy) => npy::read("array", read_whole(source, path)?).map(|array| vec![array]),
        Some(Signature::Npz) => npz::read(&read_whole(source, path)?),
        Some(Signature::Mat) => mat::read(&read_whole(source, path)?),
    };
    pick_array(arrays.map_err(|e| reading.blame(e))?, reading)
}

/// The contents of a file that can hold only one matrix.
fn only(contents: Contents, reading: &Reading<'_>) -> Result<Contents> {
    match reading.options.matrix {
        Some(_) => Err(reading.blame("it holds one matrix, which has no name; leave out `matrix`")),
        None => Ok(contents),
    }
}

fn pick_array(arrays: Vec<Array>, reading: &mut Reading<'_>) -> Result<Contents> {
    let wanted = reading.options.matrix.as_deref();
    let is_matrix = |array: &Array| array.squeezed().len() == 2 && !array.shape.contains(&0);
    let array = choose(arrays, wanted, is_matrix, SEVERAL).map_err(|e| reading.blame(e))?;
    warn_of_generator(&array.name, reading);
    Ok(Contents::Array(array))
}

fn warn_of_generator(name: &str, reading: &mut Reading<'_>) {
    if reading.options.matrix.is_none() && (name == "G" || name.to_lowercase().starts_with("generator")) {
        reading.warn(format_args!("{name} is read as a parity-check matrix, though its name suggests a generator"));
    }
}

fn open_text(text: &str, reading: &mut Reading<'_>) -> Result<Contents> {
    let top = || text.lines().map(str::trim).filter(|line| !line.is_empty()).take(16);
    let whole = || Text::new(1, text);
    let is_banner = |line: &&str| line.get(..14).is_some_and(|start| start.eq_ignore_ascii_case("%%matrixmarket"));
    let has_key =
        |key: &str| top().any(|line| line.get(..key.len()).is_some_and(|start| start.eq_ignore_ascii_case(key)));
    if let Some(banner) = top().find(is_banner) {
        return only(Contents::MatrixMarket(whole(), banner.to_lowercase()), reading);
    } else if octave::is_octave(text.lines()) {
        return pick_array(octave::read(whole().lines(reading.path))?, reading);
    } else if has_key("nc:") && has_key("mc:") {
        return only(Contents::Keyed(whole()), reading);
    } else if has_key("sm_array:") {
        return only(Contents::Numbers(keyed::circulants_as_qc(text, reading)?), reading);
    } else if looks_like_nr_table(text) {
        return Err(reading.blame(format!("{NR_TABLE}. {FORMATS}.")));
    }
    let table = pick_table(text, reading)?;
    // A ROM of shifts has about as many ones as zeros.
    if has_key("memory_initialization_radix") && 3 * text.matches('1').count() > text.matches('0').count() {
        let cause = "this .coe file does not say how its words are made of shifts; write them as a base matrix";
        return Err(reading.blame(format!("{cause}. {FORMATS}.")));
    }
    let in_hex = match reading.options.code_format {
        Some(format) => format == CodeFormat::Hex,
        None => looks_like_hex_table(&String::from_utf8_lossy(&table.bytes)),
    };
    Ok(if in_hex { Contents::HexTable(table) } else { Contents::Numbers(table) })
}

fn pick_table(text: &str, reading: &mut Reading<'_>) -> Result<Text> {
    let mut tables = literals(text);
    let in_source = !tables.is_empty();
    let mut notes_from = None;
    if !in_source {
        (tables, notes_from) = sections::split(text);
    }
    if tables.len() > MAX_TABLES {
        return Err(reading.blame(format!("it holds more tables than the limit of {MAX_TABLES}")));
    } else if tables.is_empty() {
        return Ok(Text::new(1, text));
    }
    let wanted = reading.options.matrix.as_deref();
    let count = tables.len();
    let table = choose(tables, wanted, |table| table.plausible, SEVERAL).map_err(|e| reading.blame(e))?;
    match (wanted, notes_from) {
        (None, _) if count > 1 => reading.note(format_args!(
            "only the table at line {} is read, and the file's other numbers are left out",
            table.line
        )),
        (None, Some(line)) => reading.note(format_args!("the text from line {line} on is taken for notes")),
        _ => {}
    }
    warn_of_generator(&table.name, reading);
    if in_source && is_wrapped(&table) && reading.options.code_format.is_none() {
        let cause = "this is a flat array, which has no shape; declare its two sizes, or write a line for each row";
        return Err(reading.blame_line(table.line, cause));
    }
    Ok(Text::new(table.line, &table.text))
}

/// Whether a list is cut into lines of one length, with what is left in the last.
fn is_wrapped(table: &Table) -> bool {
    let widths: Vec<usize> = table.text.lines().map(|line| sections::words(line).count()).filter(|&n| n > 0).collect();
    let [first, ref others @ .., last] = widths[..] else { return false };
    table.is_flat() && table.text.contains(",\n") && others.iter().all(|&width| width == first) && last < first
}

/// The standard's tables give a row's number once, so most lines begin with an empty cell.
fn looks_like_nr_table(text: &str) -> bool {
    let lines = || text.lines().filter(|line| line.contains(|c: char| c.is_ascii_digit()));
    let continued = lines().filter(|line| matches!(line.as_bytes(), [b';' | b',', b'0'..=b'9', ..])).count();
    let numbered = lines().filter(|line| line.starts_with(|c: char| c.is_ascii_digit())).count();
    numbered > 0 && continued > numbered
}

/// Hexadecimal words of one length, some of which have letters.
fn looks_like_hex_table(text: &str) -> bool {
    let rows = text.lines().map(without_comment).skip_while(|line| line.is_empty() || sections::is_note(line));
    let words = rows.flat_map(sections::words);
    let mut first_length = None;
    let mut has_letter = false;
    for word in words {
        let length = *first_length.get_or_insert(word.len());
        if word.len() != length || !word.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            return false;
        }
        has_letter |= word.contains(char::is_alphabetic);
    }
    has_letter
}
