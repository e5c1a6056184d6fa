//! What every reader is given: the text of one matrix, and what the user said of its file.

use super::options::FileOptions;
use crate::error::{Cause, Error, Result};
use crate::files::{Lines, Rows};
use std::io::Cursor;
use std::path::Path;
use std::rc::Rc;

pub(super) const FORMATS: &str = "The formats that are read: alist, .qc (columns, rows and circulant size, then the \
    shifts), a bare base matrix with `circulant`, a matrix of 0 and 1, lists of indices or of coordinates, a DVB \
    address table, any of those between brackets in source code, Matrix Market, .mat, .npy, .npz and .pchk";

/// One file as it is read: what the user said of it, and what the user should be told.
pub(super) struct Reading<'a> {
    pub path: &'a Path,
    pub options: &'a FileOptions,
    pub circulant: Option<usize>,
    pub more_checks: bool,
    pub notes: Vec<String>,
}

impl Reading<'_> {
    /// Says how the file was understood, where it does not say so itself.
    pub fn note(&mut self, text: impl std::fmt::Display) {
        self.notes.push(format!("note: {}: {text}", self.path.display()));
    }

    /// Says that the file may mean something else.
    pub fn warn(&mut self, text: impl std::fmt::Display) {
        self.notes.push(format!("warning: {}: {text}", self.path.display()));
    }

    pub fn blame(&self, cause: impl Cause) -> Error {
        Error::in_file(self.path, cause)
    }

    pub fn blame_line(&self, line: usize, cause: impl std::fmt::Display) -> Error {
        Error::at_line(self.path, line, cause)
    }
}

/// The text of one matrix, and where it stands in its file.
#[derive(Debug, Clone)]
pub(super) struct Text {
    pub first_line: usize,
    pub bytes: Rc<[u8]>,
}

impl Text {
    pub fn new(first_line: usize, text: &str) -> Self {
        Self { first_line, bytes: text.as_bytes().into() }
    }

    pub fn lines(&self, path: &Path) -> Lines {
        Lines::of_utf8(Box::new(Cursor::new(self.bytes.clone())), path, self.first_line)
    }

    pub fn rows(&self, path: &Path) -> Result<Rows> {
        Rows::new(self.lines(path)).in_columns(None, usize::MAX)
    }
}
