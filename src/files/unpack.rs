//! Reading whole files, and unpacking compressed data, within limits.

use crate::error::{Error, Result, ensure};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The longest file that is read whole, and the longest line of a stream.
pub(super) const MAX_TEXT_BYTES: u64 = 128 << 20;

/// The most that all the compressed parts of one file may unpack to.
const MAX_UNPACKED_BYTES: u64 = 256 << 20;

/// The rest of a stream that must be held in memory.
pub(crate) fn read_whole(source: impl Read, path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_TEXT_BYTES + 1).read_to_end(&mut bytes).map_err(|e| Error::in_file(path, e))?;
    if bytes.len() as u64 > MAX_TEXT_BYTES { Err(too_large(path)) } else { Ok(bytes) }
}

/// Opens a file that will be held in memory.
pub(crate) fn open_bounded(path: &Path) -> Result<File> {
    let file = File::open(path).map_err(|e| Error::in_file(path, e))?;
    if file.metadata().is_ok_and(|m| m.len() > MAX_TEXT_BYTES) { Err(too_large(path)) } else { Ok(file) }
}

fn too_large(path: &Path) -> Error {
    Error::in_file(path, format!("it is larger than the limit of {} MiB", MAX_TEXT_BYTES >> 20))
}

/// The memory that the contents of one file may still take.
pub(super) struct Allowance(u64);

impl Allowance {
    pub fn new() -> Self {
        Self(MAX_UNPACKED_BYTES)
    }

    /// Accounts for memory before it is taken.
    pub fn spend(&mut self, bytes: u64) -> Result<()> {
        ensure!(
            bytes <= self.0,
            "it unpacks past the limit of {} MiB; save only what is needed, and a large matrix as a sparse one",
            MAX_UNPACKED_BYTES >> 20
        );
        self.0 -= bytes;
        Ok(())
    }

    /// Unpacks a stream that is said to hold `size` bytes. Reading on to its end makes it test its checksum.
    pub fn unpack(&mut self, stream: impl Read, size: u64) -> Result<Vec<u8>> {
        self.spend(size)?;
        let mut bytes = Vec::with_capacity(size as usize + 1);
        stream.take(size + 1).read_to_end(&mut bytes).map_err(|e| Error::new(format!("it is damaged: {e}")))?;
        ensure!(bytes.len() as u64 == size, "it is damaged: a compressed part does not have the size that it states");
        Ok(bytes)
    }
}
