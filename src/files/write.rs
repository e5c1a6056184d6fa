//! Atomic output files.

use crate::error::{Error, Result};
use std::io::{self, Write};
use std::path::Path;

/// Replaces `path` with `contents`, or leaves it as it was. Missing parent folders are made.
pub(crate) fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    replace(path, contents.as_ref()).map_err(|e| Error::in_file(path, format!("cannot write: {e}")))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    // A rename would replace a device or a pipe such as /dev/stdout, so those are written in place.
    if path.metadata().is_ok_and(|m| !m.is_file()) {
        return std::fs::write(path, contents);
    }
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    let mut staged = tempfile::Builder::new().prefix(".dmbp-").make_in(folder, |p| std::fs::File::create_new(p))?;
    staged.as_file_mut().write_all(contents)?;
    staged.as_file().sync_data()?;
    staged.persist(&target)?;
    Ok(())
}
