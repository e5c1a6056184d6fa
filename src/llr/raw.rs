//! LLRs as raw numbers, frame after frame, alone or behind NumPy's header.

use super::{Lengths, Reader};
use crate::error::{Error, Result};
use crate::files::arrays::Element;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

pub(super) struct Raw {
    source: BufReader<Box<dyn Read>>,
    path: PathBuf,
    element: Element,
    lengths: Lengths,
    /// The values that a header promises.
    promised: Option<usize>,
    values_read: usize,
}

impl Raw {
    /// Frames of the usual length.
    pub fn new(
        source: Box<dyn Read>,
        path: &Path,
        element: Element,
        lengths: Lengths,
        promised: Option<usize>,
    ) -> Self {
        Self {
            source: BufReader::with_capacity(1 << 17, source),
            path: path.to_owned(),
            element,
            lengths,
            promised,
            values_read: 0,
        }
    }
}

impl Reader for Raw {
    fn frame(&mut self) -> Result<Option<Vec<f64>>> {
        let wanted = self.lengths.usual * self.element.bytes;
        let mut bytes = Vec::with_capacity(wanted);
        self.source.by_ref().take(wanted as u64).read_to_end(&mut bytes).map_err(|e| Error::in_file(&self.path, e))?;
        self.values_read += bytes.len() / self.element.bytes;
        let at_end = bytes.len() < wanted;
        if self.promised.is_some_and(|promised| self.values_read > promised || (at_end && self.values_read < promised))
        {
            Err(self.blame("the array does not have as many values as its header says".to_owned()))
        } else if bytes.is_empty() {
            Ok(None)
        } else if at_end {
            Err(self.blame(self.lengths.unfinished(self.values_read)))
        } else {
            Ok(Some(self.element.to_vec(&bytes)))
        }
    }

    fn blame(&self, cause: String) -> Error {
        Error::in_file(&self.path, cause)
    }
}
