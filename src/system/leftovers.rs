//! What a signal must not leave behind: temporary files and folders, and other programs.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Removal {
    Whole,
    /// For a folder that was made to hold results.
    IfEmpty,
}

pub(super) struct Leftovers {
    paths: Vec<(PathBuf, Removal)>,
    /// Each leads a process group, if signals are caught.
    pub children: Vec<u32>,
}

/// A signal ends the process only with this in hand. So whatever is done while it is held is done whole, and after a
/// signal no other thread gets it again.
pub(super) fn hold() -> MutexGuard<'static, Leftovers> {
    static LEFTOVERS: Mutex<Leftovers> = Mutex::new(Leftovers { paths: Vec::new(), children: Vec::new() });
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Leftovers {
    /// The newest first, since it may lie inside an older one.
    pub fn remove_all(&mut self) {
        self.paths.drain(..).rev().for_each(|(path, removal)| remove(&path, removal));
    }

    /// Takes a path off the list, and tells what was to become of it.
    pub fn forget(&mut self, path: &Path) -> Option<Removal> {
        let index = self.paths.iter().rposition(|known| known.0 == path)?;
        Some(self.paths.remove(index).1)
    }
}

fn remove(path: &Path, removal: Removal) {
    // A program that is being killed may still add a file.
    for _ in 0..5 {
        let removed = match removal {
            Removal::IfEmpty => return drop(fs::remove_dir(path)),
            Removal::Whole if path.is_dir() => fs::remove_dir_all(path),
            Removal::Whole => fs::remove_file(path),
        };
        if removed.is_ok() || path.symlink_metadata().is_err() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
}

/// A file or folder that is removed when this is dropped, or when a signal ends the process.
pub(crate) struct Leftover(PathBuf);

impl Leftover {
    /// `make` makes it, and returns its path beside anything else.
    pub(super) fn new<T>(removal: Removal, make: impl FnOnce() -> io::Result<(PathBuf, T)>) -> io::Result<(Self, T)> {
        let mut leftovers = hold();
        let (path, made) = make()?;
        leftovers.paths.push((path.clone(), removal));
        Ok((Self(path), made))
    }

    /// A new folder inside `parent`.
    pub(super) fn folder_in(parent: &Path, prefix: &str) -> io::Result<Self> {
        let make = || Ok((tempfile::Builder::new().prefix(prefix).tempdir_in(parent)?.keep(), ()));
        Ok(Self::new(Removal::Whole, make)?.0)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Leaves the path alone from now on, once `last` has succeeded. No signal comes between the two.
    pub(super) fn release(mut self, last: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
        let mut leftovers = hold();
        let result = last(&self.0);
        if result.is_ok() {
            leftovers.forget(&std::mem::take(&mut self.0));
        }
        drop(leftovers);
        result
    }
}

impl Drop for Leftover {
    fn drop(&mut self) {
        let mut leftovers = hold();
        if let Some(removal) = leftovers.forget(&self.0) {
            remove(&self.0, removal);
        }
    }
}
