//! A design's chain of stages over many frames.

use super::scalar::Scalar;
use super::{Clips, Engine, Finished, Job, Slice};
use crate::channel::Source;
use crate::compute::{Compute, Isa};
use crate::decode::{Limits, frame_seeds, vector};
use crate::design::{Design, Stage};
use crate::error::Result;
use std::collections::BTreeMap;

/// Each stage takes the frames that the one before gave up on.
pub(crate) struct Pipeline {
    stages: Vec<(Stage, Box<dyn Engine>)>,
    edges: u64,
    pub limits: Limits,
    /// Whether runs count saturations, which slows the vector kernels.
    pub count_clips: bool,
    /// What can stop a run halfway.
    pub compute: Option<Compute>,
}

impl Pipeline {
    pub fn new(design: &Design, isa: Isa) -> Result<Self> {
        let level = isa.level()?;
        let engine = |&stage: &Stage| {
            let vector = level.and_then(|level| vector::engine(design, stage, level));
            (stage, vector.unwrap_or_else(|| Box::new(Scalar::new(design, stage))))
        };
        Ok(Self {
            stages: design.stages.0.iter().map(engine).collect(),
            edges: design.code.edges() as u64,
            limits: design.limits(),
            count_clips: false,
            compute: None,
        })
    }

    pub fn stage_count(&self) -> usize {
        self.stages.len()
    }

    /// Reports every frame of `slices` once, in no fixed order. `seed` is that of the tie-breaking coins.
    pub fn run(
        &mut self,
        source: &dyn Source,
        seed: u64,
        slices: &[Slice],
        mut report: impl FnMut(&Finished<'_>),
    ) -> Result<Clips> {
        let job = Job {
            source,
            limits: self.limits,
            seeds: frame_seeds(seed),
            count_clips: self.count_clips,
            lists_wrong_bits: true,
            compute: self.compute.as_ref(),
        };
        let (last, mut clips) = (self.stages.len() - 1, Clips::default());
        // The frames that are still open, with the iterations spent on them.
        let mut open = BTreeMap::new();
        for (stage, (kind, engine)) in self.stages.iter_mut().enumerate() {
            let spent: BTreeMap<u64, u32> = std::mem::take(&mut open);
            let passed_on = Slice::holding(spent.keys().copied());
            let mut passes = 0;
            clips += engine.run(&job, if stage == 0 { slices } else { &passed_on }, &mut |decoded| {
                passes += u64::from(decoded.iterations);
                let iterations = decoded.iterations + spent.get(&decoded.frame).unwrap_or(&0);
                if decoded.success || stage == last {
                    report(&Finished { iterations, stage, ..*decoded });
                } else {
                    open.insert(decoded.frame, iterations);
                }
            })?;
            clips.updates += if kind.is_fixed_point() && job.count_clips { passes * self.edges } else { 0 };
        }
        Ok(clips)
    }
}
