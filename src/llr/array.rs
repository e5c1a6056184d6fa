//! LLRs that are held in memory whole: an array of MATLAB or NumPy, or a table with its frames in columns.

use super::Reader;
use crate::error::{Error, Result};
use crate::files::arrays::Numbers;
use std::path::PathBuf;

pub(super) struct Stored {
    pub path: PathBuf,
    pub values: Numbers,
    /// The values in a frame, which divides the number of all.
    pub length: usize,
    /// Whether the first values of all frames come first. If not, each frame's values stand together.
    pub interleaved: bool,
    pub next: usize,
}

impl Reader for Stored {
    fn frame(&mut self) -> Result<Option<Vec<f64>>> {
        let frame = self.next;
        let frames = self.values.len() / self.length;
        if frame == frames {
            return Ok(None);
        }
        self.next += 1;
        let place = |bit: usize| if self.interleaved { bit * frames + frame } else { frame * self.length + bit };
        Ok(Some((0..self.length).map(|bit| self.values.get(place(bit))).collect()))
    }

    fn blame(&self, cause: String) -> Error {
        Error::in_file(&self.path, cause)
    }
}
