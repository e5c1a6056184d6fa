//! The crate's one error type.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

/// Why an operation was refused. The message names the file, line and cause where there is one.
#[derive(Debug, Clone)]
pub struct Error {
    message: String,
    closed_pipe: bool,
}

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), closed_pipe: false }
    }

    /// An error about a whole file.
    pub(crate) fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::new(format!("{}: {cause}", path.display()))
    }

    /// An error about one line of a file, counted from 1.
    pub(crate) fn at_line(path: &Path, line: usize, cause: impl Display) -> Self {
        Self::new(format!("{}:{line}: {cause}", path.display()))
    }

    /// A failed write to standard output.
    pub(crate) fn from_stdout(cause: io::Error) -> Self {
        Self { message: format!("standard output: {cause}"), closed_pipe: cause.kind() == io::ErrorKind::BrokenPipe }
    }

    /// Whether the reader of standard output went away, as `head` does.
    pub(crate) fn is_closed_pipe(&self) -> bool {
        self.closed_pipe
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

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
