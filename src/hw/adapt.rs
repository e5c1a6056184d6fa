//! A vector set as a core with options sees it.

use super::hardware::Hardware;
use super::vectors::{Vector, VectorSet};
use crate::error::Result;

impl Hardware {
    /// The set with 0 for the inputs that this core does not take. The frames that had other values there are decoded
    /// again; the others keep their stored results.
    pub(super) fn as_it_takes(&self, set: &VectorSet) -> Result<VectorSet> {
        let mut set = set.clone();
        for frame in set.frames.iter_mut().filter(|frame| !frame.unknown) {
            let shape = self.shape(frame.choice);
            let size = shape.column_size();
            let taken = shape.first_in * size..(shape.last_in + 1) * size;
            let input: Vec<i16> =
                frame.input.iter().enumerate().map(|(bit, &l)| if taken.contains(&bit) { l } else { 0 }).collect();
            if input != frame.input {
                let design = set.family.shape(frame.choice);
                // A frame with a huge limit may no longer decode, and then must not run to that limit.
                let mut control = frame.control;
                control.limit = control.limit.min(frame.iterations.max(design.max_iter) as u16);
                let mut decoded = Vector::new(&design, frame.label.clone(), control, input, frame.layers.is_some())?;
                if decoded.success && !control.full_run {
                    decoded.control = frame.control;
                }
                *frame = Vector { choice: frame.choice, ..decoded };
            }
        }
        Ok(set)
    }
}
