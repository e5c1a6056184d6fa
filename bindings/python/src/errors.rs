//! The library's errors as Python's own.

use dmbp::{Error, ErrorKind};
use pyo3::PyErr;
use pyo3::exceptions::{PyFileNotFoundError, PyOSError, PyRuntimeError, PyValueError};

pub(crate) fn exception(error: Error) -> PyErr {
    let message = with_keywords(&error.to_string());
    match error.kind() {
        ErrorKind::Invalid | ErrorKind::Malformed => PyValueError::new_err(message),
        ErrorKind::NotFound => PyFileNotFoundError::new_err(message),
        ErrorKind::Io | ErrorKind::BrokenPipe => PyOSError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// The library's messages have the names of settings in backticks. Here those become keywords.
pub(crate) fn with_keywords(message: &str) -> String {
    let is_name = |piece: &str| piece.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-');
    let keyword = |(index, piece): (usize, &str)| {
        if index % 2 == 1 && is_name(piece) { piece.replace('-', "_") } else { piece.to_owned() }
    };
    message.split('`').enumerate().map(keyword).collect::<Vec<_>>().join("`")
}
