//! Hidden files that one process at a time can hold. The system drops the lock of a process that is killed, so the next
//! can tell a file that was left behind from one that is in use.

use super::leftovers::{Leftover, Removal};
use crate::error::{Error, ErrorKind, Result};
use sha2::{Digest, Sha256};
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;

pub(crate) struct Claim {
    /// It is dropped first, so the file goes while it is still locked.
    pub(super) leftover: Leftover,
    pub(super) file: File,
}

impl Claim {
    /// Keeps other runs from a file that this one goes on rewriting.
    pub fn on(target: &Path) -> Result<Self> {
        Self::beside(target, "lock", false).map_err(|error| match error.kind() {
            io::ErrorKind::WouldBlock => Error::of_kind(
                ErrorKind::Io,
                format!("{}: another run is using it; wait for that, or choose another place", target.display()),
            ),
            _ => Error::cannot_write(target, error),
        })
    }

    /// A new, empty file in the folder of `target`, which is made if it is missing.
    pub(super) fn beside(target: &Path, purpose: &str, waits: bool) -> io::Result<Self> {
        let target = target.canonicalize().unwrap_or_else(|_| target.to_owned());
        let folder = target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let digest = Sha256::digest(target.file_name().unwrap_or_default().as_encoded_bytes());
        let name: String = digest[..8].iter().map(|byte| format!("{byte:02x}")).collect();
        let path = folder.join(format!(".dmbp-{name}.{purpose}"));
        loop {
            match Leftover::new(Removal::Whole, || Ok((path.clone(), File::create_new(&path)?))) {
                Ok((leftover, file)) => {
                    lock(&file, true)?;
                    if is_at(&file, &path) {
                        return Ok(Self { leftover, file });
                    }
                    // Before it was locked, another process took it for one that was left behind.
                    leftover.release(|_| Ok(()))?;
                }
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => remove_if_left(&path, waits)?,
                Err(error) => return Err(error),
            }
        }
    }
}

fn remove_if_left(path: &Path, waits: bool) -> io::Result<()> {
    if path.is_symlink() {
        return fs::remove_file(path);
    }
    let file = match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
        file => file?,
    };
    lock(&file, waits)?;
    if is_at(&file, path) { fs::remove_file(path) } else { Ok(()) }
}

/// Fails only if another process has the lock, and this one does not wait. Some network file systems have no locks, and
/// must do without.
pub(super) fn lock(file: &File, waits: bool) -> io::Result<()> {
    if waits {
        while file.lock().is_err_and(|error| error.kind() == io::ErrorKind::Interrupted) {}
    } else if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(io::ErrorKind::WouldBlock.into());
    }
    Ok(())
}

/// Whether a path still leads to an open file.
#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    file.metadata().is_ok_and(|open| path.symlink_metadata().is_ok_and(|named| named.ino() == open.ino()))
}

#[cfg(not(unix))]
fn is_at(_: &File, path: &Path) -> bool {
    path.exists()
}
