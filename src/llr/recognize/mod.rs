//! Telling an LLR file's format from its start. All guessing is here, and none is in the readers.

mod arrays;
mod bytes;
mod memory;
mod terms;
mod text;

pub(super) use terms::{Doubt, Expected, Recognized};

use super::Meaning;
use super::layout::Coding;
use super::options::LlrFormat;
use super::raw::Raw;
use super::replay::Replay;
use crate::error::{Error, Result};
use crate::files::arrays::{Kind, mat, npz};
use crate::files::{Signature, read_whole};
use std::io::Read;
use std::path::Path;
use terms::{are_hard_bits, refuse_variable};

pub(super) fn recognize(source: Box<dyn Read>, path: &Path, expected: &Expected) -> Result<Recognized> {
    let mut file = choose_reader(Replay::new(source), path, expected)?;
    let layout = expected.layout();
    if !file.in_words && (layout.high_first || (layout.field_bits.is_some() && layout.coding == Coding::TwosComplement))
    {
        let cause = "high-first and field-bits in `input-layout` are for words; give `format` hex or binary";
        return Err(Error::in_file(path, cause));
    }
    if !file.in_words && expected.options.per_word.is_some() {
        return Err(Error::in_file(path, "`per-word` is for words; give `format` hex or binary, or leave it out"));
    }
    if file.meaning == Meaning::Bits && expected.options.format != Some(LlrFormat::Bits) {
        file.notes
            .push("its zeros and ones are read as hard bits; if they are LLRs, give `real` or `quantized`".into());
    }
    Ok(file)
}

fn choose_reader(source: Replay, path: &Path, expected: &Expected) -> Result<Recognized> {
    let refuse = |cause: Error| Error::in_file(path, cause);
    let given = expected.options.format;
    let extension = path.extension().and_then(|extension| extension.to_str());
    let format = given.or(extension.and_then(LlrFormat::of_extension));
    let element = format.and_then(bytes::element);
    let head = read_head(source.look(), element.is_some()).map_err(|e| Error::in_file(path, e))?;

    if matches!(Signature::of(&head), Some(Signature::Npy | Signature::Npz | Signature::Mat)) {
        refuse_words(path, expected)?;
        if matches!(given, Some(LlrFormat::Hex | LlrFormat::Binary | LlrFormat::Unsigned)) {
            return Err(Error::in_file(path, "that `format` is for words in text; save this array as signed values"));
        }
    }
    match (Signature::of(&head), given) {
        (Some(Signature::Npy), _) => return arrays::of_npy(source, path, expected),
        (Some(Signature::Npz), _) => {
            let stored = npz::read(&read_whole(source.finish(), path)?).map_err(refuse)?;
            return arrays::of_several(stored, path, expected, false);
        }
        (Some(Signature::Mat), _) => {
            let stored = mat::read(&read_whole(source.finish(), path)?).map_err(refuse)?;
            return arrays::of_several(stored, path, expected, true);
        }
        // Raw values may begin with a short signature by chance.
        (Some(_), _) if element.is_some() && !head.starts_with(b"MATLAB") => {}
        (Some(Signature::Foreign(advice)), _) => return Err(Error::in_file(path, advice)),
        (Some(Signature::Gzip), _) => return Err(Error::in_file(path, "this is compressed; unpack it with gunzip")),
        (Some(Signature::Pchk), _) => {
            return Err(Error::in_file(path, "this is a parity-check file; give it as `code`"));
        }
        (None, Some(LlrFormat::Npy)) => return Err(Error::in_file(path, "not a whole .npy header")),
        (None, Some(LlrFormat::Mat)) => return Err(Error::in_file(path, "not a MAT-file of version 5 to 7")),
        (None, _) => {}
    }
    let Some(element) = element else {
        if !bytes::are_text(&head) {
            return Err(Error::in_file(path, format!("this is not text; {}", bytes::advice(&head))));
        }
        return text::recognize(source, path, format, expected);
    };
    refuse_variable(path, expected)?;
    let is_recoded = expected.layout().coding != Coding::TwosComplement;
    if element.kind == Kind::Unsigned && !is_recoded {
        let cause = "unsigned bytes have no sign; give `input-layout` offset-binary or sign-magnitude, with \
                     positive-is-1 if large bytes mean bit 1";
        return Err(Error::in_file(path, cause));
    }
    refuse_words(path, expected)?;
    let notes = Vec::from_iter(if is_recoded { None } else { bytes::check(&head, element).map_err(refuse)? });
    let meaning = expected.meaning_of_numbers(element.kind != Kind::Float, element.values(&head));
    let reader = Raw::new(source.finish(), path, element, expected.lengths, None);
    let field_bits = (element.kind != Kind::Float).then_some(8 * element.bytes as u32);
    Ok(Recognized { notes, field_bits, ..Recognized::new(reader, meaning, Doubt::Length) })
}

fn refuse_words(path: &Path, expected: &Expected) -> Result<()> {
    let cause = "values-per-word in `input-layout` is for words in text, but this file is binary";
    expected.layout().values_per_word.map_or(Ok(()), |_| Err(Error::in_file(path, cause)))
}

/// The first bytes. A program that pipes in a frame and waits for the answer must not be waited for in turn, so a
/// whole line is enough, and so is anything of a file that is said to be raw.
fn read_head(mut source: Box<dyn Read>, is_raw: bool) -> std::io::Result<Vec<u8>> {
    let mut head = vec![0; 4096];
    let mut length = 0;
    loop {
        let count = source.read(&mut head[length..])?;
        length += count;
        let is_enough = length >= 6 && (is_raw || head[length - 1] == b'\n') && !head.starts_with(b"MATLAB");
        if count == 0 || is_enough || length == head.len() {
            head.truncate(length);
            return Ok(head);
        }
    }
}
