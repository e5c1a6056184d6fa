//! After a failure: the fewest frames that still fail, with the model's and the RTL's waveforms of that run.

use super::{Case, Cosim};
use crate::error::{Error, Result};
use crate::hw::model::{Rehearsal, save_file, stream_trace};
use crate::hw::{Circuit, VectorSet, Verdict};
use crate::system::Folder;
use crate::system::tool::scratch_folder;
use std::path::Path;

/// The folder of a case's reproduction. Cases whose names give the same one are numbered, from the second on.
pub(super) fn folder_name(cases: &[Case], index: usize) -> String {
    let name = cases[index].folder_name();
    match cases[..index].iter().filter(|case| case.folder_name().eq_ignore_ascii_case(&name)).count() {
        0 => name,
        earlier => format!("{name}.{}", earlier + 1),
    }
}

impl Cosim {
    /// Writes a set that fails, and returns a remark on it unless it is the one frame under plain traffic.
    pub(super) fn reproduce(
        &self,
        (set, circuit): (&VectorSet, &Circuit),
        frame: usize,
        stress: bool,
        path: &Path,
    ) -> Result<Option<String>> {
        // The frames after it are loaded meanwhile, and the stress traffic depends on every frame before it.
        let (count, depth) = (set.frames.len(), self.depth_for(circuit)?);
        let mut choices =
            vec![frame..frame + 1, frame.saturating_sub(1)..count.min(frame + 2), 0..count.min(frame + 4), 0..count];
        choices.dedup();
        for frames in choices {
            let few = set.select(frames.clone());
            let scratch = scratch_folder()?;
            self.prepare(&few, circuit, scratch.path(), true)?;
            let stresses: &[bool] = if stress { &[false, true] } else { &[false] };
            for &stress in stresses {
                let run = Rehearsal::new(&few, circuit, stress)?;
                let fails = |more| self.simulate(&run, depth, scratch.path(), more);
                if matches!(fails(&[])?, Verdict::Pass(_)) {
                    continue;
                }
                fails(&["+vcd"])?;
                write(&few, circuit, stress, scratch.path(), path)?;
                let traffic = if stress { "under stress" } else { "under plain traffic" };
                return Ok(match frames.len() {
                    1 => stress.then(|| "the frame fails on its own, but only under stress".to_owned()),
                    _ => Some(format!(
                        "the frame passes on its own; frames {} to {} fail {traffic}",
                        frames.start,
                        frames.end - 1
                    )),
                });
            }
        }
        Err(Error::new("the same frames passed when they were run again"))
    }
}

fn write(set: &VectorSet, circuit: &Circuit, stress: bool, scratch: &Path, path: &Path) -> Result<()> {
    set.write(path, true)?;
    let mut folder = Folder::new(path)?;
    let wave = Path::new("rtl.vcd");
    folder.add("rtl.vcd", std::fs::read(scratch.join(wave)).map_err(|e| Error::in_file(wave, e))?)?;
    if let Ok(hardware) = circuit.modelled() {
        stream_trace(set, hardware, stress, (folder.file("model.vcd")?, &path.join("model.vcd")), drop)?;
        folder.add("model.gtkw", save_file(&path.join("model.vcd"), hardware))?;
    } else {
        ["model.vcd", "model.gtkw"].into_iter().for_each(|name| folder.retire(name));
    }
    circuit.options().add_to(&mut folder)?;
    folder.commit()
}
