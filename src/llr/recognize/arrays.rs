//! Which array of a file holds the LLRs, and which way its frames run.

use super::{Doubt, Expected, Recognized, refuse_variable};
use crate::error::{Error, Result};
use crate::files::arrays::{Array, Contents, Kind, npy};
use crate::files::{choose, read_whole};
use crate::llr::Lengths;
use crate::llr::array::Stored;
use crate::llr::options::FramesIn;
use crate::llr::raw::Raw;
use crate::llr::replay::Replay;
use std::io::Read;
use std::path::Path;

/// How an array is cut into frames.
struct Cut {
    length: usize,
    /// The way that frames run, if the array has two dimensions.
    way: Option<FramesIn>,
}

impl Cut {
    /// If both ways fit, MATLAB's users mean columns and NumPy's rows.
    fn new(shape: &[usize], expected: &Expected, from_matlab: bool) -> Result<Self> {
        let lengths = expected.lengths;
        let sizes: Vec<usize> = shape.iter().copied().filter(|&size| size != 1).collect();
        let [rows, columns] = match sizes[..] {
            [] | [_] => {
                let total = sizes.first().copied().unwrap_or(1);
                let length = if lengths.contains(total) { total } else { lengths.usual };
                return Ok(Self { length, way: None });
            }
            [rows, columns] => [rows, columns],
            _ => return Err(Error::new(format!("an array of shape {shape:?}; reshape it to frames by bits"))),
        };
        let in_columns = lengths.contains(rows) && (from_matlab || !lengths.contains(columns));
        let likely = if in_columns { FramesIn::Columns } else { FramesIn::Rows };
        let way = expected.options.frames_in.unwrap_or(likely);
        let length = if way == FramesIn::Rows { columns } else { rows };
        if !lengths.contains(length) {
            return Err(Error::new(format!("an array of {rows} by {columns} has {}", lengths.wrong(length))));
        }
        Ok(Self { length, way: Some(way) })
    }

    fn is_interleaved(&self, stored_by_columns: bool) -> bool {
        self.way.is_some_and(|way| (way == FramesIn::Columns) != stored_by_columns)
    }

    fn doubt(&self) -> Doubt {
        match self.way {
            None => Doubt::Length,
            Some(FramesIn::Rows) => Doubt::Direction("rows"),
            Some(FramesIn::Columns) => Doubt::Direction("columns"),
        }
    }
}

/// An array whose frames follow each other is streamed, and any other is held in memory.
pub(super) fn of_npy(source: Replay, path: &Path, expected: &Expected) -> Result<Recognized> {
    refuse_variable(path, expected)?;
    let refuse = |cause: Error| Error::in_file(path, cause);
    let mut start = source.look();
    let header = npy::Header::read(&mut start).map_err(refuse)?;
    let element = header.element().map_err(refuse)?;
    let cut = Cut::new(&header.shape, expected, false).map_err(refuse)?;
    if cut.is_interleaved(header.fortran_order) {
        let array = npy::read("array", read_whole(source.finish(), path)?).map_err(refuse)?;
        return of_one(array, path, expected, false).map_err(refuse);
    }
    let mut first = Vec::new();
    start.take(1 << 16).read_to_end(&mut first).map_err(|e| Error::in_file(path, e))?;
    let meaning = expected.meaning_of_numbers(element.kind != Kind::Float, element.values(&first));
    check_signed(element.kind == Kind::Unsigned, meaning).map_err(refuse)?;
    let mut values = source.finish();
    npy::Header::read(&mut values)?;
    let total = header.shape.iter().fold(1usize, |product, &size| product.saturating_mul(size));
    let lengths = Lengths { usual: cut.length, ..expected.lengths };
    Ok(Recognized::new(Raw::new(values, path, element, lengths, Some(total)), meaning, cut.doubt()))
}

pub(super) fn of_several(
    arrays: Vec<Array>,
    path: &Path,
    expected: &Expected,
    from_matlab: bool,
) -> Result<Recognized> {
    let fits = |array: &Array| {
        let total = array.shape.iter().fold(1usize, |product, &size| product.saturating_mul(size));
        let cut = Cut::new(&array.shape, expected, from_matlab);
        let is_dense = matches!(array.contents, Contents::Dense { .. });
        is_dense && total > 0 && cut.is_ok_and(|cut| total.is_multiple_of(cut.length))
    };
    let wanted = expected.options.variable.as_deref();
    let several = arrays.len() > 1;
    let array = choose(arrays, wanted, fits, ("arrays", "`variable`")).map_err(|e| Error::in_file(path, e))?;
    let name = array.name.escape_debug().to_string();
    let mut file =
        of_one(array, path, expected, from_matlab).map_err(|e| Error::in_file(path, format!("{name}: {e}")))?;
    if several && wanted.is_none() {
        file.notes.push(format!("of its arrays, {name} fits the code and is read"));
    }
    Ok(file)
}

fn of_one(array: Array, path: &Path, expected: &Expected, from_matlab: bool) -> Result<Recognized> {
    let (values, by_columns) = match array.contents {
        Contents::Dense { values, by_columns } => (values, by_columns),
        Contents::Sparse(_) => return Err(Error::new("a sparse matrix; save LLRs as a full one")),
        Contents::Unreadable(cause) => return Err(Error::new(cause)),
    };
    let cut = Cut::new(&array.shape, expected, from_matlab)?;
    if !values.len().is_multiple_of(cut.length) {
        return Err(Error::new(expected.lengths.unfinished(values.len())));
    }
    let meaning = expected.meaning_of_numbers(array.integer, values.iter());
    check_signed(array.integer && values.element.kind == Kind::Unsigned && !from_matlab, meaning)?;
    let reader = Stored {
        path: path.to_owned(),
        values,
        length: cut.length,
        interleaved: cut.is_interleaved(by_columns),
        next: 0,
    };
    Ok(Recognized::new(reader, meaning, cut.doubt()))
}

fn check_signed(is_unsigned: bool, meaning: crate::llr::Meaning) -> Result<()> {
    if is_unsigned && meaning != crate::llr::Meaning::Bits {
        return Err(Error::new(
            "an unsigned array; save LLRs as floats or signed integers, or for hard bits give `format` bits",
        ));
    }
    Ok(())
}
