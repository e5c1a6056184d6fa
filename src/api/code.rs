//! Codes from matrices, and back.

use crate::code::{Code, LoadOptions, write_alist, write_qc};
use crate::error::Result;
use crate::files::keys;
use crate::system::write_file;
use std::path::Path;

impl Code {
    /// As [`Self::load`], with keys that say how to read the code, such as `circulant`, `puncture` or `matrix`.
    ///
    /// ```
    /// let code = dmbp::Code::load_as("array:7:3", &[("puncture", "0-6")])?;
    /// assert_eq!(code.punctured().len(), 7);
    /// # Ok::<(), dmbp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::load`], or if a key or its value is not understood.
    pub fn load_as(name: &str, keys: &[(&str, &str)]) -> Result<Self> {
        Self::load_with(name, Path::new(""), &keys::parse(keys, &keys::known::<LoadOptions>())?)
    }

    /// The code of `n` bits whose parity-check matrix has, in each row, ones at the bits that are listed. Circulants
    /// are found, as in a file. The keys may be `circulant` and `puncture`.
    ///
    /// ```
    /// let hamming = dmbp::Code::from_checks(7, vec![vec![0, 1, 2, 4], vec![0, 1, 3, 5], vec![0, 2, 3, 6]], &[])?;
    /// assert_eq!(hamming.k(), 4);
    /// assert_eq!(hamming.checks().nth(1), Some(vec![0, 1, 3, 5]));
    /// # Ok::<(), dmbp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a bit is out of range or stands twice in a row, or the matrix is empty or too large.
    pub fn from_checks(n: usize, checks: Vec<Vec<u32>>, keys: &[(&str, &str)]) -> Result<Self> {
        keys::parse::<LoadOptions>(keys, &["circulant", "puncture"])?.code_of_checks(n, checks)
    }

    /// The quasi-cyclic code of a table of shifts, in which a negative number is an empty block. Check `k` of a block
    /// holds its bit `(k + shift) % size`. The keys may be `reverse-shifts` and `puncture`.
    ///
    /// ```
    /// let code = dmbp::Code::from_shifts(5, &[[0, 0, -1], [0, 1, 2]], &[])?;
    /// assert_eq!((code.n(), code.m(), code.edges()), (15, 10, 25));
    /// # Ok::<(), dmbp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the rows differ in length, a shift is not below `size`, or the matrix is empty or too large.
    pub fn from_shifts(size: usize, shifts: &[impl AsRef<[i64]>], keys: &[(&str, &str)]) -> Result<Self> {
        let rows: Vec<&[i64]> = shifts.iter().map(AsRef::as_ref).collect();
        keys::parse::<LoadOptions>(keys, &["reverse-shifts", "puncture"])?.code_of_shifts(size, &rows)
    }

    /// The rows of the parity-check matrix, each as its bits in ascending order.
    pub fn checks(&self) -> impl Iterator<Item = Vec<u32>> {
        self.graph().checks().map(|bits| {
            let mut bits = bits.to_vec();
            bits.sort_unstable();
            bits
        })
    }

    /// Writes the code as `.qc` if the path ends so, and otherwise as an alist, which cannot hold puncturing.
    ///
    /// ```
    /// # let folder = tempfile::tempdir().unwrap();
    /// let path = folder.path().join("array.qc");
    /// dmbp::Code::load("array:7:3")?.save(&path)?;
    /// assert_eq!(dmbp::Code::load(&path.to_string_lossy())?.circulant_size(), 7);
    /// # Ok::<(), dmbp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be written, or its format cannot hold the code's puncturing.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if path.extension().is_some_and(|extension| extension == "qc") {
            return write_file(path, write_qc(self)?);
        }
        crate::error::ensure!(self.punctured().is_empty(), "an alist cannot hold puncturing; save the code as .qc");
        write_file(path, write_alist(self))
    }
}
