//! What bytes with no header look like.

use crate::error::{Error, Result};
use crate::files::Lines;
use crate::files::arrays::{Element, Kind};
use crate::llr::options::LlrFormat;
use std::io::Cursor;

pub(super) fn element(format: LlrFormat) -> Option<Element> {
    let (kind, bytes) = match format {
        LlrFormat::F32 => (Kind::Float, 4),
        LlrFormat::F64 => (Kind::Float, 8),
        LlrFormat::I8 => (Kind::Signed, 1),
        LlrFormat::U8 => (Kind::Unsigned, 1),
        LlrFormat::I16 => (Kind::Signed, 2),
        LlrFormat::I32 => (Kind::Signed, 4),
        LlrFormat::I64 => (Kind::Signed, 8),
        _ => return None,
    };
    Some(Element::new(kind, bytes))
}

/// Whether the start of a file is text in some encoding: it has no zero, and hardly any other control character.
pub(super) fn are_text(head: &[u8]) -> bool {
    // An encoding that is not read has a refusal of its own.
    let Ok(lines) = Lines::new(Box::new(Cursor::new(head.to_vec())), "".as_ref()) else { return true };
    let Ok(text) = lines.into_text() else { return false };
    let controls = text.chars().filter(|c| c.is_ascii_control() && !c.is_ascii_whitespace()).count();
    50 * controls <= text.len()
}

/// How to read a file that is not text.
pub(super) fn advice(head: &[u8]) -> String {
    match likely_element(head) {
        Some(element) if element.big_endian => {
            format!("it looks like big-endian {}; swap the bytes, and give {}", describe(element), flag(element))
        }
        Some(element) => format!("it looks like raw {}; give {}", describe(element), flag(element)),
        None => "if it holds raw values, give their type: `format` f32, f64, i8, i16, i32 or i64".to_owned(),
    }
}

/// Refuses bytes that cannot be of the type that the user gave, and has a note for those that hardly can.
pub(super) fn check(head: &[u8], given: Element) -> Result<Option<String>> {
    let Some(likely) = likely_element(head).filter(|&likely| likely != given && head.len() >= 8 * likely.bytes) else {
        return Ok(None);
    };
    // Integers that would all fit in the given type have nothing but copies of their sign above it.
    let fits_given = |value: f64| value.abs() < 2f64.powi(8 * given.bytes as i32 - 1) + 1.0;
    let is_padded = likely.kind == given.kind && likely.bytes > given.bytes && likely.values(head).all(fits_given);
    let is_sure = (is_padded && likely.values(head).any(|value| value < -1.0))
        || (likely.kind == Kind::Float && head.len() >= 64);
    let cause = format!("it is read as {}, but {}", describe(given), advice(head));
    if is_sure { Err(Error::new(cause)) } else { Ok(Some(cause)) }
}

fn describe(element: Element) -> String {
    let kind = if element.kind == Kind::Float { "floats" } else { "integers" };
    format!("{}-bit {kind}", 8 * element.bytes)
}

fn flag(element: Element) -> String {
    let letter = if element.kind == Kind::Float { 'f' } else { 'i' };
    format!("`format` {letter}{}", 8 * element.bytes)
}

/// The type under which the bytes are numbers of an LLR's size.
fn likely_element(head: &[u8]) -> Option<Element> {
    let types = [(Kind::Float, 4), (Kind::Float, 8), (Kind::Signed, 8), (Kind::Signed, 4), (Kind::Signed, 2)];
    let little = types.map(|(kind, bytes)| Element::new(kind, bytes));
    let big = little.map(|element| Element { big_endian: true, ..element });
    let candidates = little.into_iter().chain(big).chain([Element::new(Kind::Signed, 1)]);
    let has_values = head.iter().any(|&byte| byte != 0);
    candidates.filter(|element| has_values && head.len().is_multiple_of(element.bytes)).find(|&e| is_plausible(head, e))
}

fn is_plausible(head: &[u8], element: Element) -> bool {
    let values = || element.values(head);
    // The mean magnitude of every second byte, from byte `first`.
    let level = |first: usize| {
        let bytes = head.iter().skip(first).step_by(2).map(|&byte| f64::from(byte.cast_signed()).abs());
        bytes.sum::<f64>() / (head.len() as f64 / 2.0)
    };
    match (element.kind, element.bytes) {
        (Kind::Float, _) => {
            let is_llr = |value: f64| value == 0.0 || value.is_infinite() || (1e-7..1e7).contains(&value.abs());
            // The halves of short 64-bit floats are a zero and a 32-bit float in turn.
            let half_is_zero = |first| values().skip(first).step_by(2).all(|value| value == 0.0);
            values().all(is_llr) && (element.bytes == 8 || !(half_is_zero(0) || half_is_zero(1)))
        }
        (_, 1) => (level(0) - level(1)).abs() < 0.25 * (level(0) + level(1)) && level(0).max(level(1)) < 56.0,
        (_, 2) => {
            let (low, high) = if element.big_endian { (level(1), level(0)) } else { (level(0), level(1)) };
            3.0 * high < low || values().all(|value| value.abs() <= 128.0)
        }
        _ => values().all(|value| value.abs() <= 32768.0),
    }
}
