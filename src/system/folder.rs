//! Output folders that are written whole, and never at the cost of a user's own files.

use super::claim::lock;
use super::leftovers::{Leftover, Removal};
use crate::error::{Error, ErrorKind, Result};
use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

/// Lists the digest of each file that was written here, in the form of `sha256sum`. Once a staging folder has its own,
/// the commit counts as made: whoever finds that folder finishes it.
const LEDGER: &str = ".dmbp-files";
/// In a staging folder: the files that its commit removes, and the ledger while it is written.
const RETIRED: &str = ".dmbp-retired";
const DRAFT: &str = ".dmbp-draft";

/// Files are staged, and moved in together once all are written. They replace only files that an earlier run wrote and
/// that nobody has edited since. Of two runs that write one folder, the later to end wins.
pub(crate) struct Folder {
    path: PathBuf,
    files: Vec<(String, BufWriter<File>)>,
    retired: Vec<String>,
    staging: Leftover,
    /// The staging folder's lock, which tells other runs that it is in use.
    _in_use: Option<File>,
    /// The folder itself, if it was made for this.
    _made: Option<Leftover>,
}

impl Folder {
    pub fn new(path: &Path) -> Result<Self> {
        let make = || fs::create_dir_all(path).map(|()| (path.to_owned(), ()));
        let begin = || {
            let made = (!path.exists()).then(|| Leftover::new(Removal::IfEmpty, make)).transpose()?;
            let _turn = Self::steady(path);
            let staging = Leftover::folder_in(path, ".dmbp-")?;
            let (_in_use, _made) = (locked(staging.path()), made.map(|made| made.0));
            io::Result::Ok(Self {
                path: path.to_owned(),
                files: Vec::new(),
                retired: Vec::new(),
                staging,
                _in_use,
                _made,
            })
        };
        begin().map_err(|e| refusal(path, format!("cannot write into this folder: {e}")))
    }

    /// Finishes or removes what a killed run has left in a folder. No commit changes it until the result is dropped.
    pub fn steady(path: &Path) -> Option<File> {
        let turn = locked(path);
        let entries = path.read_dir().into_iter().flatten().flatten();
        for entry in entries.filter(|entry| entry.file_name().as_encoded_bytes().starts_with(b".dmbp-")) {
            let staging = entry.path();
            let is_left = entry.file_type().is_ok_and(|kind| kind.is_dir())
                && File::open(&staging).is_ok_and(|folder| folder.try_lock().is_ok());
            // A folder that may only be read stays as it is.
            if is_left && staging.join(LEDGER).exists() {
                let _ = move_in(&staging, path);
            } else if is_left {
                let _ = fs::remove_dir_all(staging);
            }
        }
        turn
    }

    /// Refuses, before a long run, a folder in which a user's file has one of these names.
    pub fn check<'a>(path: &Path, names: impl IntoIterator<Item = &'a str>) -> Result<()> {
        let _folder = Self::new(path)?;
        let _turn = Self::steady(path);
        let ledger = fs::read_to_string(path.join(LEDGER)).unwrap_or_default();
        names.into_iter().try_for_each(|name| check_replaceable(path, name, &ledger, None))
    }

    /// Has the commit remove a file of an earlier run that would now mislead, unless it was edited or is written again.
    pub fn retire(&mut self, name: &str) {
        self.retired.push(name.to_owned());
    }

    /// Appends to the file called `name`, and begins it if it is new.
    pub fn add(&mut self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        self.file(name)?.write_all(contents.as_ref()).map_err(|e| Error::cannot_write(&self.path.join(name), e))
    }

    /// The same file, for contents that come as a stream.
    pub fn file(&mut self, name: &str) -> Result<&mut BufWriter<File>> {
        let index = self.files.iter().position(|(known, _)| known == name).unwrap_or(self.files.len());
        if index == self.files.len() {
            let file = File::create(self.staging.path().join(name));
            let file = file.map_err(|e| Error::cannot_write(&self.path.join(name), e))?;
            self.files.push((name.to_owned(), BufWriter::new(file)));
        }
        Ok(&mut self.files[index].1)
    }

    pub fn commit(mut self) -> Result<()> {
        let (path, mut digests) = (&self.path, Vec::new());
        for (name, file) in &mut self.files {
            let sum = file.flush().and_then(|()| digest(&self.staging.path().join(&*name)));
            digests.push((sum.map_err(|e| Error::cannot_write(&path.join(&*name), e))?, name.as_str()));
        }
        let _turn = Self::steady(path);
        let old = fs::read_to_string(path.join(LEDGER)).unwrap_or_default();
        digests.iter().try_for_each(|(sum, name)| check_replaceable(path, name, &old, Some(sum)))?;

        // Files of earlier runs stay, and stay replaceable.
        let is_written = |name: &str| digests.iter().any(|new| new.1 == name);
        let kept = old.lines().filter_map(|line| line.split_once("  ")).filter(|(_, name)| !is_written(name));
        let all = digests.iter().map(|(sum, name)| (sum.as_str(), *name)).chain(kept);
        let ledger: String = all.map(|(sum, name)| format!("{sum}  {name}\n")).collect();
        let retired = self.retired.iter().filter(|name| !is_written(name) && is_unedited(path, name, &old));
        let retired: String = retired.map(|name| format!("{name}\n")).collect();
        let done = self.staging.release(|staging| {
            fs::write(staging.join(RETIRED), retired)?;
            fs::write(staging.join(DRAFT), ledger)?;
            fs::rename(staging.join(DRAFT), staging.join(LEDGER))?;
            move_in(staging, path)
        });
        done.map_err(|e| Error::cannot_write(path, e))
    }
}

/// A folder, once no other process has it locked.
fn locked(path: &Path) -> Option<File> {
    File::open(path).ok().filter(|folder| lock(folder, true).is_ok())
}

/// Carries out a commit, or what is left of one. The ledger goes last.
fn move_in(staging: &Path, path: &Path) -> io::Result<()> {
    let retired = fs::read_to_string(staging.join(RETIRED)).unwrap_or_default();
    for name in retired.lines().filter(|name| !name.contains(['/', '\\']) && path.join(name).exists()) {
        fs::remove_file(path.join(name))?;
    }
    let names = staging.read_dir()?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
    for name in names.iter().filter(|&name| name != LEDGER && name != RETIRED) {
        fs::rename(staging.join(name), path.join(name))?;
    }
    fs::rename(staging.join(LEDGER), path.join(LEDGER))?;
    fs::remove_dir_all(staging)
}

fn is_unedited(path: &Path, name: &str, ledger: &str) -> bool {
    digest(&path.join(name)).is_ok_and(|sum| ledger.lines().any(|line| line.split_once("  ") == Some((&sum, name))))
}

/// `new` is the digest of what is to replace the file, if that is known.
fn check_replaceable(path: &Path, name: &str, ledger: &str, new: Option<&str>) -> Result<()> {
    let target = path.join(name);
    let is_same = || new.is_some_and(|new| digest(&target).is_ok_and(|old| old == new));
    if target.symlink_metadata().is_err() || is_unedited(path, name, ledger) || is_same() {
        return Ok(());
    }
    Err(refusal(&target, "exists, and is not as dmbp wrote it; move it away or choose another folder"))
}

fn refusal(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::of_kind(ErrorKind::Io, format_args!("{}: {cause}", path.display()))
}

fn digest(path: &Path) -> io::Result<String> {
    let mut file = File::open(path)?;
    let mut digest = Sha256::new();
    let mut buffer = vec![0; 1 << 16];
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect()),
            count => digest.update(&buffer[..count]),
        }
    }
}
