//! The crate's one error type.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

/// Why an operation was refused. The message names the file, line and cause where there is one, and has the
/// names of settings in backticks.
///
/// ```
/// let error = dmbp::Code::load("no-such-file.alist").unwrap_err();
/// assert_eq!(error.kind(), dmbp::ErrorKind::NotFound);
/// assert!(error.to_string().starts_with("no-such-file.alist: "));
/// ```
#[derive(Debug, Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What a program may want to know of an [`Error`]. The message has the details.
///
/// ```
/// let error = dmbp::Code::load("array:47:99").unwrap_err();
/// assert_eq!(error.kind(), dmbp::ErrorKind::Invalid);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A setting or an argument is out of range, or clashes with another.
    Invalid,
    /// A file does not hold what it should.
    Malformed,
    /// A file does not exist.
    NotFound,
    /// A file cannot be read or written for another reason.
    Io,
    /// The reader of a pipe went away.
    BrokenPipe,
    /// An outside program, such as a simulator, is missing or has failed.
    Tool,
    /// The work was [cancelled](crate::Compute::cancel).
    Cancelled,
}

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// What kind of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// An error of the kind [`ErrorKind::Invalid`].
    pub(crate) fn new(message: impl Display) -> Self {
        Self::of_kind(ErrorKind::Invalid, message)
    }

    pub(crate) fn of_kind(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    /// An error about a whole file.
    pub(crate) fn in_file(path: &Path, cause: impl Cause) -> Self {
        Self::of_kind(cause.kind_in_file(), format_args!("{}: {cause}", path.display()))
    }

    /// An error about one line of a file, counted from 1.
    pub(crate) fn at_line(path: &Path, line: usize, cause: impl Display) -> Self {
        Self::of_kind(ErrorKind::Malformed, format_args!("{}:{line}: {cause}", path.display()))
    }

    /// A failed write to a file.
    pub(crate) fn cannot_write(path: &Path, cause: io::Error) -> Self {
        Self::of_kind(ErrorKind::Io, format_args!("{}: cannot write: {cause}", path.display()))
    }

    /// A failed write to standard output.
    pub(crate) fn from_stdout(cause: io::Error) -> Self {
        let kind = if cause.kind() == io::ErrorKind::BrokenPipe { ErrorKind::BrokenPipe } else { ErrorKind::Io };
        Self::of_kind(kind, format_args!("standard output: {cause}"))
    }

    /// An error of the same kind in other words.
    pub(crate) fn reworded(self, reword: impl FnOnce(&str) -> String) -> Self {
        Self { kind: self.kind, message: reword(&self.message) }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// What can be wrong with a file.
pub(crate) trait Cause: Display {
    fn kind_in_file(&self) -> ErrorKind {
        ErrorKind::Malformed
    }
}

impl Cause for &str {}
impl Cause for String {}

impl Cause for Error {
    fn kind_in_file(&self) -> ErrorKind {
        if self.kind == ErrorKind::Invalid { ErrorKind::Malformed } else { self.kind }
    }
}

impl Cause for io::Error {
    fn kind_in_file(&self) -> ErrorKind {
        match self.kind() {
            io::ErrorKind::NotFound => ErrorKind::NotFound,
            // A stream that unpacks or decodes as it reads reports its faults so.
            io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput | io::ErrorKind::UnexpectedEof => {
                ErrorKind::Malformed
            }
            _ => ErrorKind::Io,
        }
    }
}

/// Returns a formatted [`Error`] unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {{
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::new(format!($($message)+)));
        }
    }};
}
pub(crate) use ensure;
