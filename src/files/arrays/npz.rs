//! NumPy's `.npz`, a zip archive of `.npy` files, and the sparse matrix that SciPy's `save_npz` spreads over one.

use super::{Array, Contents, Entry, Numbers, compressed_rows, index, npy, room_for_entries};
use crate::error::{Error, Result, ensure};
use crate::files::unpack::Allowance;
use std::io::Cursor;

pub(crate) fn read(bytes: &[u8]) -> Result<Vec<Array>> {
    let damaged = |e: zip::result::ZipError| Error::new(format!("not a whole .npz archive: {e}"));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut allowance = Allowance::new();
    let mut arrays = Vec::new();
    let mut sparse_format = None;
    for number in 0..archive.len() {
        let member = archive.by_index(number).map_err(damaged)?;
        let file_name = String::from_utf8_lossy(member.name_raw()).into_owned();
        let size = member.size();
        let Some(name) = file_name.strip_suffix(".npy") else { continue };
        let contents = allowance.unpack(member, size)?;
        if name == "format" {
            sparse_format = Some(npy::read_word(&contents)?);
        } else {
            arrays.push(npy::read(name, contents)?);
        }
    }
    match sparse_format.filter(|_| arrays.iter().any(|array| array.name == "shape")) {
        Some(format) => Ok(vec![sparse(&format, &arrays, &mut allowance)?]),
        None => Ok(arrays),
    }
}

fn sparse(format: &str, arrays: &[Array], allowance: &mut Allowance) -> Result<Array> {
    let part = |name: &str| -> Result<&Numbers> {
        match arrays.iter().find(|array| array.name == name).map(|array| &array.contents) {
            Some(Contents::Dense { values, .. }) => Ok(values),
            Some(Contents::Unreadable(cause)) => Err(Error::new(cause)),
            _ => Err(Error::new(format!("the sparse matrix lacks its {name}.npy"))),
        }
    };
    let (shape, values) = (part("shape")?, part("data")?);
    ensure!(shape.len() == 2, "a sparse array of {} dimensions is not a matrix", shape.len());
    let (rows, columns) = (index(shape.get(0))? as usize, index(shape.get(1))? as usize);
    let entries = match format {
        "csr" => compressed_rows(rows, part("indptr")?, part("indices")?, values, allowance)?,
        "csc" => {
            let entries = compressed_rows(columns, part("indptr")?, part("indices")?, values, allowance)?;
            entries.into_iter().map(Entry::transposed).collect()
        }
        "coo" => {
            let (of_row, of_column) = (part("row")?, part("col")?);
            ensure!(of_row.len() == values.len() && of_column.len() == values.len(), "its arrays differ in length");
            let mut entries = room_for_entries(values.len(), allowance)?;
            for ((row, column), value) in of_row.iter().zip(of_column.iter()).zip(values.iter()) {
                entries.push(Entry { row: index(row)?, column: index(column)?, value });
            }
            entries
        }
        _ => return Err(Error::new(format!("a sparse matrix in SciPy's format {format:?}; save its .tocsr()"))),
    };
    Array::sparse("matrix", [rows, columns], entries)
}
