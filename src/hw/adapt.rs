//! A vector set as a core with options sees it.

use super::encoder::Encoder;
use super::hardware::Hardware;
use super::rtl::{arithmetic, lookup_tables};
use super::vectors::{Vector, VectorSet};
use crate::design::{Choice, Design};
use crate::error::{Error, Result, ensure};

impl Hardware {
    /// The set in the terms of this core's codes, with 0 for the inputs that it does not take. A frame that the core
    /// decodes in another way than the set says is decoded again; the others keep their stored results.
    pub(super) fn as_it_takes(&self, set: &VectorSet) -> Result<VectorSet> {
        let mut frames = Vec::new();
        let is_same_list = self.family.has_codes_of(&set.family);
        ensure!(
            is_same_list || self.has_arithmetic_of(&set.design),
            "the set is for {}, but the core is {}; make the set with the core's `design`",
            set.design,
            self.family
        );
        for (number, frame) in set.frames.iter().enumerate() {
            let (choice, mut input) = match (is_same_list, frame.unknown) {
                (true, _) if self.family.has_fillers() || frame.choice.fillers == 0 => {
                    (frame.choice, frame.input.clone())
                }
                // Another core may know that choice.
                (_, true) => continue,
                _ => {
                    let design = set.design_of(frame);
                    let lacking =
                        || Error::new(format!("frame {number} is of {}, which the core lacks", design.code.name()));
                    let placing = self.family.place(&design).ok_or_else(lacking)?;
                    (placing.choice, placing.inputs(&frame.input))
                }
            };
            if !frame.unknown {
                self.erase(choice, &mut input);
            }
            let (old, new) = (set.design_of(frame), self.family.shape(choice));
            let is_alike = old.known == new.known && old.code.layer_order() == new.code.layer_order();
            let decoded =
                if is_alike && input == frame.input { frame.clone() } else { decode_again(&new, frame, input)? };
            frames.push(Vector { choice, ..decoded });
        }
        ensure!(!frames.is_empty(), "the set has no frame of this core's codes");
        Ok(VectorSet::of_family(self.family.clone(), frames))
    }

    fn has_arithmetic_of(&self, design: &Design) -> bool {
        // A stored design lacks the constants that its decoder does not use.
        let constants = |design: &Design| {
            let design = Design::new(design.code(), &design.settings()).ok()?;
            let path = super::hardware::datapath_of(&design).ok()?;
            Some((arithmetic(&design, &path), lookup_tables("", &path)))
        };
        constants(design) == constants(self.design())
    }

    /// Clears the inputs of the block columns that do not come in.
    fn erase(&self, choice: Choice, input: &mut [i16]) {
        let shape = self.shape(choice);
        input[..shape.first_in * shape.column_size()].fill(0);
        input[(shape.last_in + 1) * shape.column_size()..].fill(0);
    }
}

impl Encoder {
    /// The set with the choices that its frames have in this core.
    pub(super) fn as_it_takes(&self, set: &VectorSet) -> Result<VectorSet> {
        if self.family.has_codes_of(&set.family) {
            return Ok(set.clone());
        }
        let mut frames = Vec::new();
        for (number, frame) in set.frames.iter().enumerate().filter(|(_, frame)| !frame.unknown) {
            let design = set.design_of(frame);
            let streams =
                |design: &Design| design.bit_map().ok().map(|map| (map.information().to_vec(), map.order().to_vec()));
            let choice = self.family.place(&design).map(|placing| placing.choice);
            let choice = choice.filter(|&choice| streams(&self.family.shape(choice)) == streams(&design));
            let lacking = || {
                Error::new(format!(
                    "frame {number} is of {}{}, which the core lacks",
                    design.code.name(),
                    design.link_settings
                ))
            };
            frames.push(Vector { choice: choice.ok_or_else(lacking)?, ..frame.clone() });
        }
        ensure!(!frames.is_empty(), "the set has no frame of this core's codes");
        Ok(VectorSet::of_family(self.family.clone(), frames))
    }
}

fn decode_again(design: &Design, frame: &Vector, input: Vec<i16>) -> Result<Vector> {
    // A frame with a huge limit may no longer decode, and then must not run to that limit.
    let mut control = frame.control;
    control.limit = control.limit.min(frame.iterations.max(design.max_iter) as u16);
    let mut decoded = Vector::new(design, frame.label.clone(), control, input, frame.layers.is_some())?;
    if decoded.success && !control.full_run {
        decoded.control = frame.control;
    }
    Ok(decoded)
}
