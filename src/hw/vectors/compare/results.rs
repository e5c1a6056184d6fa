//! A bench's final results, frame by frame, and what the model expects of them.

use super::dumps::{Dump, Values};
use crate::decode::{Core, Decoder, Limits};
use crate::design::DesignFamily;
use crate::error::Result;
use crate::hw::vectors::layout::{Layout, Part};
use crate::hw::vectors::solve::Solver;
use crate::hw::vectors::{Control, Stimulus, Vector, VectorSet};

/// The files of results in one layout.
pub(super) struct Results<'a> {
    set: &'a VectorSet,
    pub layout: Layout,
    /// With each file, the word at which each frame begins, and that after the last frame.
    files: Vec<(Part, &'a Dump, Vec<usize>)>,
}

/// The values of one frame, from each file.
pub(super) type Reading = Vec<(Part, Values)>;

impl<'a> Results<'a> {
    pub fn new(set: &'a VectorSet, layout: Layout, dumps: impl IntoIterator<Item = &'a (Part, Dump)>) -> Self {
        let starts = |part: Part| {
            let (packing, mut starts) = (layout.packing(part, &set.design), vec![0]);
            for frame in &set.frames {
                let count = layout.count(part, &set.design_of(frame));
                starts.push(starts[starts.len() - 1] + Dump::words_for(&packing, count));
            }
            starts
        };
        Self { set, layout, files: dumps.into_iter().map(|(part, dump)| (*part, dump, starts(*part))).collect() }
    }

    /// Whether every file has just the words that the frames need.
    pub fn fit(&self) -> bool {
        self.files.iter().all(|(_, dump, starts)| starts.last() == Some(&dump.len()))
    }

    pub fn read(&self, frame: usize) -> Result<Reading> {
        let design = &self.set.design_of(&self.set.frames[frame]);
        let read = |(part, dump, starts): &(Part, &Dump, Vec<usize>)| {
            let (packing, count) = (self.layout.packing(*part, design), self.layout.count(*part, design));
            Ok((*part, dump.read(&packing, starts[frame], count)?))
        };
        self.files.iter().map(read).collect()
    }

    /// For each frame, the iterations that the bench gives, if that is a number which a frame can have.
    pub fn iterations(&self) -> Result<Vec<Option<u16>>> {
        let Some((part, dump, _)) = self.files.iter().find(|file| file.0 == Part::Iterations) else {
            return Ok(vec![None; self.set.frames.len()]);
        };
        let count = self.set.frames.len();
        let values = dump.read(&self.layout.packing(*part, &self.set.design), 0, count)?;
        Ok((0..count).map(|frame| u16::try_from(values.get(frame)?.0?).ok()).collect())
    }

    /// For each file that is `judged`, the places at which a frame's values are not the expected ones.
    pub fn wrong_places<'r>(
        &'r self,
        reading: &'r Reading,
        expected: &'r Vector,
        judged: fn(Part) -> bool,
    ) -> impl Iterator<Item = (Part, Vec<usize>)> + 'r {
        reading.iter().filter(move |(part, _)| judged(*part)).map(move |(part, values)| {
            let wanted = self.layout.values(*part, &self.set.design_of(expected), expected);
            let is_wrong = |place: &usize| values.get(*place).is_none_or(|value| value.0 != Some(wanted[*place]));
            (*part, (0..wanted.len()).filter(is_wrong).collect())
        })
    }

    pub fn matches(&self, reading: &Reading, expected: &Vector, judged: fn(Part) -> bool) -> bool {
        self.wrong_places(reading, expected, judged).all(|(_, places)| places.is_empty())
    }

    /// The difference at one place, in words.
    pub fn describe(&self, reading: &Reading, expected: &Vector, part: Part, place: usize) -> Option<String> {
        let design = &self.set.design_of(expected);
        let (file, values) = self.files.iter().zip(reading).find(|(file, _)| file.0 == part)?;
        let difference = file.1.difference(&values.1, place, self.layout.values(part, design, expected)[place])?;
        let bit = self.layout.positions(part, design)[place];
        Some(match part {
            Part::Iterations | Part::Success => format!("{}: {difference}", part.name()),
            Part::Sums => format!("the sum of bit {bit}: {difference}"),
            Part::Inputs | Part::Bits => format!("bit {bit}: {difference}"),
        })
    }

    /// A difference for each file that is too long.
    pub fn excess(&self) -> impl Iterator<Item = String> {
        self.files.iter().filter_map(|(_, dump, starts)| dump.excess(*starts.last()?))
    }
}

/// Whether a part is there whatever the stopping rule.
pub(super) fn is_data(part: Part) -> bool {
    matches!(part, Part::Bits | Part::Sums)
}

/// Frames as the designs of `family` decode them. One that comes with a count makes just so many iterations.
pub(super) fn decode_again<'a>(
    family: &DesignFamily,
    frames: impl Iterator<Item = (&'a Vector, Option<u16>)> + Clone,
) -> Result<Vec<Vector>> {
    let mut decoded = Vec::new();
    let mut solver = Solver::new(family, false, |vector| {
        decoded.push(vector);
        Ok(())
    });
    for (frame, count) in frames.clone() {
        let control =
            count.map_or(frame.control.under(family.first()), |count| Control { limit: count.max(1), full_run: true });
        solver.add(frame.choice, Stimulus { control, ..frame.stimulus() })?;
    }
    solver.flush()?;
    // A control word cannot ask for no iteration.
    for (vector, (_, count)) in decoded.iter_mut().zip(frames) {
        if count == Some(0) && !vector.unknown {
            let mut core = Core::of_values(&family.shape(vector.choice))?;
            core.decode_within(&vector.input, Limits { max_iter: 0, early_stop: false })?;
            (vector.bits, vector.sums, vector.iterations) = (core.bits().to_vec(), core.sums().to_vec(), 0);
        }
    }
    Ok(decoded)
}
