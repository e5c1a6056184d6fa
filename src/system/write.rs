//! Files that are replaced whole, or left as they were.

use super::{Claim, Leftover};
use crate::error::{Error, Result};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// Missing parent folders are made.
pub(crate) fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let mut staged = StagedFile::new(path)?;
    staged.writer.write_all(contents.as_ref()).map_err(|error| Error::cannot_write(path, error))?;
    staged.commit()
}

/// Refuses, before a long run, a path that could not be written after it.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    if is_special(path) { Ok(()) } else { StagedFile::new(path).map(drop) }
}

/// A rename would replace a device or a pipe such as /dev/stdout, so those are written in place.
fn is_special(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// A file that is written under another name, and takes the place of the old one only when it is committed.
pub(crate) struct StagedFile {
    path: PathBuf,
    staged: Option<Leftover>,
    pub writer: BufWriter<File>,
}

impl StagedFile {
    pub fn new(path: &Path) -> Result<Self> {
        let (staged, file) = Self::open(path).map_err(|error| Error::cannot_write(path, error))?;
        Ok(Self { path: path.to_owned(), staged, writer: BufWriter::new(file) })
    }

    fn open(path: &Path) -> io::Result<(Option<Leftover>, File)> {
        if is_special(path) {
            return Ok((None, File::create(path)?));
        }
        let old = path.metadata().ok();
        if old.as_ref().is_some_and(|old| old.is_dir() || old.permissions().readonly()) {
            return Err(io::Error::other("it is a folder or read-only"));
        }
        let Claim { leftover, file } = Claim::beside(path, "part", true)?;
        old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
        Ok((Some(leftover), file))
    }

    /// If the path is a link, its target is replaced.
    pub fn commit(mut self) -> Result<()> {
        let target = self.path.canonicalize().unwrap_or_else(|_| self.path.clone());
        let replace = |staged: Leftover, file: &File| {
            file.sync_data()?;
            staged.release(|staged| fs::rename(staged, target))
        };
        let done = self.writer.flush();
        let done =
            done.and_then(|()| self.staged.take().map_or(Ok(()), |staged| replace(staged, self.writer.get_ref())));
        done.map_err(|error| Error::cannot_write(&self.path, error))
    }
}
