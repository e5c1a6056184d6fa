//! Output folders that are written whole, and never at the cost of a user's own files.

use crate::error::{Error, ErrorKind, Result};
use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

/// Lists the digest of each file that was written here, in the form of `sha256sum`.
const LEDGER: &str = ".dmbp-files";

/// Files are staged, and moved in together once all are written. They replace only files that an earlier run wrote and
/// that nobody has edited since.
pub(crate) struct Folder {
    path: PathBuf,
    staging: tempfile::TempDir,
    files: Vec<(String, BufWriter<File>)>,
    retired: Vec<String>,
    _made: Made,
}

/// Removes a folder that was made for nothing. It is dropped after the staging folder inside it.
struct Made(Option<PathBuf>);

impl Drop for Made {
    fn drop(&mut self) {
        if let Some(path) = &self.0 {
            // This fails, as it should, if the folder holds anything.
            let _ = fs::remove_dir(path);
        }
    }
}

impl Folder {
    pub fn new(path: &Path) -> Result<Self> {
        let made = Made((!path.exists()).then(|| path.to_owned()));
        let staging =
            fs::create_dir_all(path).and_then(|()| tempfile::Builder::new().prefix(".dmbp-").tempdir_in(path));
        let staging = staging.map_err(|e| refusal(path, format!("cannot write into this folder: {e}")))?;
        Ok(Self { path: path.to_owned(), staging, files: Vec::new(), retired: Vec::new(), _made: made })
    }

    /// Has the commit remove a file of an earlier run that would now mislead, unless it was edited or is written again.
    pub fn retire(&mut self, name: &str) {
        self.retired.push(name.to_owned());
    }

    /// Appends to the file called `name`, and begins it if it is new.
    pub fn add(&mut self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        self.append(name, contents.as_ref()).map_err(|e| self.cannot_write(name, &e))
    }

    fn append(&mut self, name: &str, contents: &[u8]) -> io::Result<()> {
        let known = self.files.iter().position(|(known, _)| known == name);
        if known.is_none() {
            self.files.push((name.to_owned(), BufWriter::new(File::create(self.staging.path().join(name))?)));
        }
        let index = known.unwrap_or(self.files.len() - 1);
        self.files[index].1.write_all(contents)
    }

    fn cannot_write(&self, name: &str, cause: &io::Error) -> Error {
        refusal(&self.path.join(name), format!("cannot write: {cause}"))
    }

    pub fn commit(mut self) -> Result<()> {
        let old_ledger = fs::read_to_string(self.path.join(LEDGER)).unwrap_or_default();
        let old: Vec<(&str, &str)> = old_ledger.lines().filter_map(|line| line.split_once("  ")).collect();
        let mut ledger = String::new();
        let mut names = Vec::new();
        for (name, mut file) in std::mem::take(&mut self.files) {
            let new = file
                .flush()
                .and_then(|()| digest(&self.staging.path().join(&name)))
                .map_err(|e| self.cannot_write(&name, &e))?;
            let target = self.path.join(&name);
            if target.symlink_metadata().is_ok()
                && !digest(&target).is_ok_and(|d| d == new || old.contains(&(&d, &name)))
            {
                return Err(refusal(
                    &target,
                    "exists, and is not as dmbp wrote it; move it away or choose another folder",
                ));
            }
            ledger += &format!("{new}  {name}\n");
            names.push(name);
        }
        // Files of earlier runs stay, and stay replaceable.
        for (sum, name) in old.iter().filter(|(_, name)| !names.iter().any(|new| new == name)) {
            ledger += &format!("{sum}  {name}\n");
        }
        fs::write(self.staging.path().join(LEDGER), ledger).map_err(|e| self.cannot_write(LEDGER, &e))?;
        for name in names.iter().map(String::as_str).chain([LEDGER]) {
            fs::rename(self.staging.path().join(name), self.path.join(name))
                .map_err(|e| self.cannot_write(name, &e))?;
        }
        for name in self.retired.iter().filter(|name| !names.contains(name)) {
            let path = self.path.join(name);
            let is_unedited = digest(&path).is_ok_and(|d| old.contains(&(&d, name.as_str())));
            if is_unedited {
                fs::remove_file(path).map_err(|e| self.cannot_write(name, &e))?;
            }
        }
        Ok(())
    }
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
