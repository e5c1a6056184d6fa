//! Atomic output files.

use crate::error::{Error, Result};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Replaces `path` with `contents`, or leaves it as it was. Missing parent folders are made.
pub(crate) fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    replace(path, contents.as_ref()).map_err(|e| Error::cannot_write(path, e))
}

/// Refuses, before a long run, a path that could not be written after it.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    let special = path.metadata().is_ok_and(|m| !m.is_file() && !m.is_dir());
    if !special {
        stage(path).map_err(|e| Error::cannot_write(path, e))?;
    }
    Ok(())
}

/// Follows the links in `path` to its target. Returns an empty file beside the target, with the same permissions,
/// and the target's path.
fn stage(path: &Path) -> io::Result<(tempfile::NamedTempFile, PathBuf)> {
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| old.is_dir() || old.permissions().readonly()) {
        return Err(io::Error::other("it is a folder or read-only"));
    }
    let folder = target.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    let staged = tempfile::Builder::new().prefix(".dmbp-").make_in(folder, |p| std::fs::File::create_new(p))?;
    if let Some(old) = old {
        staged.as_file().set_permissions(old.permissions())?;
    }
    Ok((staged, target))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    // A rename would replace a device or a pipe such as /dev/stdout, so those are written in place.
    if path.metadata().is_ok_and(|m| !m.is_file()) {
        return std::fs::write(path, contents);
    }
    let (mut staged, target) = stage(path)?;
    staged.as_file_mut().write_all(contents)?;
    staged.as_file().sync_data()?;
    staged.persist(&target)?;
    Ok(())
}
