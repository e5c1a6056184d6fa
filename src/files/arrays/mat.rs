//! MATLAB's MAT-file of level 5: a header, then tagged elements, of which a variable is one that holds others.
//!
//! The `matfile` crate gives no sparse matrices, and unpacks without a limit.

use super::{Array, Element, Entry, Kind, Numbers, compressed_rows, index};
use crate::error::{Error, Result, ensure};
use crate::files::unpack::Allowance;
use std::io::Read;

const HEADER_BYTES: usize = 128;

/// Types of element, beside those of numbers.
const VARIABLE: u32 = 14;
const COMPRESSED: u32 = 15;

/// Classes of variable.
const CELL: u32 = 1;
const STRUCTURE: u32 = 2;
const OLD_OBJECT: u32 = 3;
const SPARSE: u32 = 5;
const DOUBLE: u32 = 6;
const SINGLE: u32 = 7;
const UINT64: u32 = 15;
const OBJECT: u32 = 17;

/// Flags of a variable.
const COMPLEX: u32 = 0x800;
const LOGICAL: u32 = 0x200;

/// How deep cells and structures are searched, and how many arrays are kept.
const MAX_DEPTH: usize = 8;
const MAX_ARRAYS: usize = 1 << 16;

/// Every numeric array of the file. One in a structure is named `code.H`, and one in a cell `codes{2}`.
pub(crate) fn read(bytes: &[u8]) -> Result<Vec<Array>> {
    ensure!(bytes.len() >= HEADER_BYTES && bytes[126..128].is_ascii(), "not a whole MAT-file");
    let big_endian = &bytes[126..128] == b"MI";
    let mut file = Elements { rest: &bytes[HEADER_BYTES..], big_endian };
    let mut search = Search { allowance: Allowance::new(), arrays: Vec::new() };
    while !file.rest.is_empty() {
        match file.next()? {
            (VARIABLE, body) => search.variable(file.within(body), None, 0)?,
            (COMPRESSED, packed) => {
                let mut stream = flate2::read::ZlibDecoder::new(packed);
                let mut tag = [0; 8];
                stream.read_exact(&mut tag).map_err(|_| cut_short())?;
                let mut tag = file.within(&tag);
                let kind = tag.word()?;
                let size = tag.word()?;
                ensure!(kind == VARIABLE, "the MAT-file is damaged: a compressed part is not a variable");
                let body = search.allowance.unpack(stream, size.into())?;
                search.variable(file.within(&body), None, 0)?;
            }
            _ => return Err(Error::new("the MAT-file is damaged: a part of it is not a variable")),
        }
    }
    Ok(search.arrays)
}

fn cut_short() -> Error {
    Error::new("the MAT-file is damaged or cut short")
}

/// A run of elements.
#[derive(Clone, Copy)]
struct Elements<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl<'a> Elements<'a> {
    fn within<'b>(&self, body: &'b [u8]) -> Elements<'b> {
        Elements { rest: body, big_endian: self.big_endian }
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or_else(cut_short)
    }

    fn word(&mut self) -> Result<u32> {
        let element = Element { kind: Kind::Unsigned, bytes: 4, big_endian: self.big_endian };
        Ok(element.value(self.take(4)?) as u32)
    }

    /// The type and the data of the next element. Up to four bytes of data may share the tag's eight.
    fn next(&mut self) -> Result<(u32, &'a [u8])> {
        let kind = self.word()?;
        if kind >> 16 != 0 {
            return Ok((kind & 0xffff, self.take(4)?.get(..kind as usize >> 16).ok_or_else(cut_short)?));
        }
        let size = self.word()? as usize;
        let data = self.take(size)?;
        if kind != COMPRESSED {
            self.take((size.next_multiple_of(8) - size).min(self.rest.len()))?;
        }
        Ok((kind, data))
    }

    fn numbers(&mut self) -> Result<Numbers> {
        let (stored_as, data) = self.next()?;
        let (kind, bytes) = match stored_as {
            1 => (Kind::Signed, 1),
            2 => (Kind::Unsigned, 1),
            3 => (Kind::Signed, 2),
            4 => (Kind::Unsigned, 2),
            5 => (Kind::Signed, 4),
            6 => (Kind::Unsigned, 4),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => return Err(cut_short()),
        };
        Ok(Numbers { element: Element { kind, bytes, big_endian: self.big_endian }, bytes: data.to_vec() })
    }

    fn sizes(&mut self) -> Result<Vec<usize>> {
        let sizes = self.numbers()?;
        ensure!(sizes.len() <= 64, "the MAT-file is damaged: an array has {} dimensions", sizes.len());
        sizes.iter().map(|size| Ok(index(size)? as usize)).collect()
    }
}

/// A name, which zeros may pad.
fn text(bytes: &[u8]) -> String {
    bytes.iter().take(64).take_while(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect()
}

struct Search {
    allowance: Allowance,
    arrays: Vec<Array>,
}

impl Search {
    /// Keeps the arrays in one variable. A member of a cell or a structure has no name of its own, and is `called`.
    fn variable(&mut self, mut parts: Elements<'_>, called: Option<String>, depth: usize) -> Result<()> {
        if parts.rest.is_empty() || depth > MAX_DEPTH {
            return Ok(());
        }
        ensure!(self.arrays.len() < MAX_ARRAYS, "it holds more arrays than the limit of {MAX_ARRAYS}");
        let flags = parts.next()?.1;
        let flags = parts.within(flags).word()?;
        let class = flags & 0xff;
        if !matches!(class, CELL | STRUCTURE | OLD_OBJECT | SPARSE..=UINT64 | OBJECT) {
            return Ok(());
        }
        let shape = if class == OBJECT { Vec::new() } else { parts.sizes()? };
        let own_name = text(parts.next()?.1);
        let name = called.unwrap_or(own_name);
        match class {
            // MATLAB keeps the insides of its objects in a variable with no name.
            _ if name.is_empty() => {}
            OBJECT | OLD_OBJECT => {
                let cause = "it is a MATLAB object; load it there, and save the array in it as a variable of its own";
                self.arrays.push(Array::unreadable(&name, shape, cause));
            }
            CELL => self.members(parts, depth, |i| format!("{name}{{{}}}", i + 1))?,
            STRUCTURE => self.structure(parts, &name, shape.iter().all(|&size| size == 1), depth)?,
            _ if flags & COMPLEX != 0 => self.arrays.push(Array::unreadable(&name, shape, "its values are complex")),
            SPARSE => self.sparse(parts, &name, &shape, flags & LOGICAL != 0)?,
            // Whole numbers are stored in the narrowest type that holds them, so it is the class that counts.
            _ => {
                let array = Array::dense(&name, shape, parts.numbers()?, true)?;
                self.arrays.push(Array { integer: !matches!(class, DOUBLE | SINGLE), ..array });
            }
        }
        Ok(())
    }

    fn members(&mut self, mut parts: Elements<'_>, depth: usize, name: impl Fn(usize) -> String) -> Result<()> {
        let mut number = 0;
        while !parts.rest.is_empty() {
            let body = parts.next()?.1;
            if !body.is_empty() {
                self.variable(parts.within(body), Some(name(number)), depth + 1)?;
            }
            number += 1;
        }
        Ok(())
    }

    fn structure(&mut self, mut parts: Elements<'_>, name: &str, single: bool, depth: usize) -> Result<()> {
        let width = parts.sizes()?.first().copied().unwrap_or(0);
        let names = parts.next()?.1;
        let Some(fields) = names.len().checked_div(width).filter(|&fields| fields > 0) else { return Ok(()) };
        self.members(parts, depth, |i| {
            let field = text(&names[i % fields * width..][..width]);
            if single { format!("{name}.{field}") } else { format!("{name}({}).{field}", i / fields + 1) }
        })
    }

    fn sparse(&mut self, mut parts: Elements<'_>, name: &str, shape: &[usize], logical: bool) -> Result<()> {
        let [rows, columns] = *shape else { return Err(cut_short()) };
        let of_row = parts.numbers()?;
        let starts = parts.numbers()?;
        let mut values = parts.numbers()?;
        // MATLAB tags the bytes of a logical matrix as doubles.
        if logical && starts.iter().last().is_some_and(|count| (values.len() as f64) < count) {
            values.element = Element::new(Kind::Unsigned, 1);
        }
        let entries = compressed_rows(columns, &starts, &of_row, &values, &mut self.allowance)?;
        self.arrays.push(Array::sparse(name, [rows, columns], entries.into_iter().map(Entry::transposed).collect())?);
        Ok(())
    }
}
