//! The failing frames of a study, as a vector set.

use super::sizes::known_file;
use super::{Control, SetWriter, Vector};
use crate::channel::Frame;
use crate::design::{Design, DesignFamily};
use crate::error::Result;
use crate::system::Folder;
use std::path::{Path, PathBuf};

pub(crate) struct FailureSet {
    design: Design,
    path: PathBuf,
}

impl FailureSet {
    /// Refuses, before a long run, a design whose failures could not be saved after it.
    pub fn new(design: &Design, path: &Path) -> Result<Self> {
        let explain = |text: &str| format!("`save-failures` writes a vector set, and {text}");
        design.fixed_stage().map_err(|error| error.reworded(explain))?;
        let mut names = vec!["manifest.json", "sizes.svh", "code.hex", "control.hex", "status.hex"];
        names.extend(["llr.hex", "bits.hex", "sums.hex"].into_iter().chain(known_file(design).map(|_| "known.hex")));
        Folder::check(path, names).map(|()| Self { design: design.clone(), path: path.to_owned() })
    }

    /// Writes labelled frames, and returns a line that says so.
    pub fn write(self, frames: Vec<(String, Frame)>) -> Result<String> {
        if frames.is_empty() {
            return Ok(format!("no frame failed, so {} was not written", self.path.display()));
        }
        let mut writer = SetWriter::new(&DesignFamily::single(self.design.clone()), &self.path, false)?;
        for (label, frame) in frames {
            writer.add(&Vector::new(
                &self.design,
                label,
                Control::default().under(&self.design),
                frame.input,
                false,
            )?)?;
        }
        Ok(format!("wrote {} failing frames to {}", writer.finish()?, self.path.display()))
    }
}
