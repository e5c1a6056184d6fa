//! Arrays of numbers as NumPy, SciPy, MATLAB and Octave save them. Both matrices and LLRs come in these.

mod element;
pub(crate) mod mat;
pub(crate) mod npy;
pub(crate) mod npz;
pub(crate) mod octave;

#[cfg(test)]
mod tests;

pub(crate) use element::{Element, Kind, Numbers};

use super::Named;
use super::unpack::Allowance;
use crate::error::{Result, ensure};

#[derive(Debug)]
pub(crate) struct Array {
    pub name: String,
    pub shape: Vec<usize>,
    /// Whether its type is one of whole numbers.
    pub integer: bool,
    pub contents: Contents,
}

#[derive(Debug)]
pub(crate) enum Contents {
    /// Every value. If `by_columns`, the first index runs fastest.
    Dense { values: Numbers, by_columns: bool },
    /// The stored entries of a matrix, in any order.
    Sparse(Vec<Entry>),
    /// Why it cannot be read. That matters only if it is the array that is asked for.
    Unreadable(String),
}

/// One value of a sparse matrix. Rows and columns count from 0.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

impl Array {
    pub fn dense(name: &str, shape: Vec<usize>, values: Numbers, by_columns: bool) -> Result<Self> {
        let count = shape.iter().try_fold(1usize, |product, &size| product.checked_mul(size));
        ensure!(
            count.and_then(|count| count.checked_mul(values.element.bytes)) == Some(values.bytes.len()),
            "the array does not have as many values as its header says"
        );
        let integer = values.element.kind != Kind::Float;
        Ok(Self { name: name.to_owned(), shape, integer, contents: Contents::Dense { values, by_columns } })
    }

    fn sparse(name: &str, [rows, columns]: [usize; 2], entries: Vec<Entry>) -> Result<Self> {
        ensure!(
            entries.iter().all(|entry| (entry.row as usize) < rows && (entry.column as usize) < columns),
            "an entry lies outside the {rows} by {columns} matrix"
        );
        Ok(Self {
            name: name.to_owned(),
            shape: vec![rows, columns],
            integer: false,
            contents: Contents::Sparse(entries),
        })
    }

    pub fn unreadable(name: &str, shape: Vec<usize>, cause: &str) -> Self {
        Self { name: name.to_owned(), shape, integer: false, contents: Contents::Unreadable(cause.to_owned()) }
    }

    /// The shape without its dimensions of size 1.
    pub fn squeezed(&self) -> Vec<usize> {
        self.shape.iter().copied().filter(|&size| size != 1).collect()
    }
}

impl Named for Array {
    fn name(&self) -> &str {
        &self.name
    }

    fn describe(&self) -> String {
        let sizes: Vec<String> = self.shape.iter().map(usize::to_string).collect();
        if sizes.is_empty() { "a single value".to_owned() } else { sizes.join(" by ") }
    }
}

impl Entry {
    pub fn transposed(self) -> Self {
        Self { row: self.column, column: self.row, ..self }
    }
}

/// A stored index.
fn index(value: f64) -> Result<u32> {
    ensure!(value.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&value), "{value} is not an index");
    Ok(value as u32)
}

/// Room for `count` entries.
fn room_for_entries(count: usize, allowance: &mut Allowance) -> Result<Vec<Entry>> {
    allowance.spend((count as u64).saturating_mul(size_of::<Entry>() as u64))?;
    Ok(Vec::with_capacity(count))
}

/// The entries of a matrix in compressed rows: those of row `r` stand from `starts[r]` up to `starts[r + 1]`.
fn compressed_rows(
    rows: usize,
    starts: &Numbers,
    columns: &Numbers,
    values: &Numbers,
    allowance: &mut Allowance,
) -> Result<Vec<Entry>> {
    const DAMAGED: &str = "it is damaged: the index arrays of a sparse matrix contradict each other";
    ensure!(starts.len().checked_sub(1) == Some(rows) && starts.get(0) == 0.0, "{DAMAGED}");
    let count = index(starts.get(rows))? as usize;
    ensure!(count <= columns.len() && count <= values.len(), "{DAMAGED}");
    let mut entries = room_for_entries(count, allowance)?;
    for (row, end) in (0..).zip(starts.iter().skip(1)) {
        let end = index(end)? as usize;
        ensure!((entries.len()..=count).contains(&end), "{DAMAGED}");
        for at in entries.len()..end {
            entries.push(Entry { row, column: index(columns.get(at))?, value: values.get(at) });
        }
    }
    Ok(entries)
}
