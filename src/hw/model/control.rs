//! `dmbp_decoder`: the loader, the sequencer, the codeword test and the unloader around the datapath.

use super::pipeline::{Pipeline, Word, Writing};
use crate::design::Design;
use crate::hw::Schedule;
use crate::hw::vectors::Control;

/// What a frame carries beside its values.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tag {
    pub id: u8,
    pub soft: bool,
    pub control: Control,
}

/// A beat of the input stream.
#[derive(Debug, Clone)]
pub(super) struct Beat {
    pub data: Word,
    pub last: bool,
    pub tag: Tag,
}

/// The input ports in one cycle.
#[derive(Debug, Clone, Default)]
pub(super) struct Inputs {
    pub reset: bool,
    pub beat: Option<Beat>,
    pub ready: bool,
}

/// `m_axis_tuser` and the tag of a frame that is leaving.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::hw) struct Report {
    pub(super) tag: Tag,
    pub misframed: bool,
    pub success: bool,
    pub iterations: u16,
}

#[derive(Default)]
struct Loader {
    column: usize,
    overrun: bool,
    full: bool,
    misframed: bool,
    tag: Tag,
}

pub(super) struct Job {
    pub report: Report,
    pub slot: usize,
    first: bool,
}

#[derive(Default)]
struct Unloader {
    /// The frame that is leaving.
    report: Option<Report>,
    addressed: Option<usize>,
    /// Sums, and whether they are the last column's.
    fetched: Option<(Word, bool)>,
    output: Option<(Word, bool)>,
}

pub(in crate::hw) struct Model<'a> {
    schedule: &'a Schedule,
    max_iter: u32,
    pub(super) pipeline: Pipeline,
    loader: Loader,
    pub(super) job: Option<Job>,
    unloader: Unloader,
    /// Each bit's sum at its last write of a pass.
    settled: Word,
    /// A codeword test on its way to the sequencer.
    tests: [Option<bool>; 3],
}

impl<'a> Model<'a> {
    pub(super) fn new(design: &Design, schedule: &'a Schedule) -> Self {
        Self {
            schedule,
            max_iter: design.max_iter,
            pipeline: Pipeline::new(design, schedule),
            loader: Loader::default(),
            job: None,
            unloader: Unloader::default(),
            settled: vec![0; design.code.n()],
            tests: [None; 3],
        }
    }

    pub fn input_ready(&self) -> bool {
        !self.loader.full
    }

    /// The beat on the output stream: a column's sums, whether it is the last, and its frame's report.
    pub fn output(&self) -> Option<(&[i16], bool, Report)> {
        let (sums, last) = self.unloader.output.as_ref()?;
        Some((sums, *last, self.unloader.report?))
    }

    /// The write that the trace ports show.
    pub(super) fn written(&self) -> Option<&Writing> {
        self.pipeline.writes[6].as_ref()
    }

    /// The column that the trace ports show, and whether it ends its layer.
    pub fn traced(&self) -> Option<(u32, bool)> {
        self.written().map(|write| (self.pipeline.circulant(write.op.circulant).column, write.op.closes))
    }

    /// The frame that ends in this cycle.
    fn finishing(&self) -> Option<Report> {
        let report = self.job.as_ref()?.report;
        if report.misframed {
            return self.unloader.report.is_none().then_some(report);
        }
        let (success, limits) = (self.tests[2]?, report.tag.control.limits(self.max_iter));
        (u32::from(report.iterations) == limits.max_iter || (success && limits.early_stop))
            .then_some(Report { success, ..report })
    }

    /// One clock edge.
    pub(super) fn clock(&mut self, inputs: &Inputs) {
        let (finishing, unloading) = (self.finishing(), self.unloader.report.is_some());
        let flush = finishing.is_some() || inputs.reset;
        let read_out = self.pipeline.reads[1].as_ref().is_some_and(|read| read.first && read.op.ends_pass);
        let test = self.test();
        self.tests = if flush { [None; 3] } else { [test, self.tests[0], self.tests[1]] };
        self.clock_unloader(inputs.ready, finishing);

        let (mut issued, mut first) = ((None, None), false);
        match &mut self.job {
            _ if flush => self.job = None,
            Some(job) if job.report.misframed || (unloading && job.slot == self.schedule.first_write) => {}
            Some(job) => {
                let (read, write) = self.schedule.slots[job.slot];
                (issued, first) = ((read, write.filter(|write| !(job.first && write.wrapped))), job.first);
                job.slot = (job.slot + 1) % self.schedule.slots.len();
                job.first &= job.slot != 0;
                job.report.iterations += u16::from(test.is_some());
            }
            None => {
                let report = Report { tag: self.loader.tag, misframed: self.loader.misframed, ..Report::default() };
                self.job = self.loader.full.then_some(Job { report, slot: 0, first: true });
            }
        }
        self.pipeline.clock(issued, first, flush);

        self.clock_loader(inputs.beat.as_ref());
        self.loader.full &= !read_out && !finishing.is_some_and(|report| report.misframed);
        if inputs.reset {
            (self.loader, self.unloader) = Default::default();
        }
    }

    /// Notes a settling write, and at the end of a pass tells whether every check holds.
    fn test(&mut self) -> Option<bool> {
        let write = self.pipeline.writes[6].as_ref().filter(|write| write.op.settles)?;
        let start = self.pipeline.circulant(write.op.circulant).column as usize * write.s.len();
        self.settled[start..][..write.s.len()].copy_from_slice(&write.s);
        write.op.ends_pass.then(|| crate::decode::checks_hold(&self.pipeline.code, &self.settled))
    }

    fn clock_loader(&mut self, beat: Option<&Beat>) {
        let loader = &mut self.loader;
        let Some(beat) = beat.filter(|_| !loader.full) else { return };
        let last_column = loader.column + 1 == self.pipeline.l.len();
        self.pipeline.l[loader.column].clone_from(&beat.data);
        *loader = Loader {
            tag: if loader.column == 0 && !loader.overrun { beat.tag } else { loader.tag },
            column: if beat.last || last_column { 0 } else { loader.column + 1 },
            overrun: !beat.last && (loader.overrun || last_column),
            misframed: loader.overrun || !last_column,
            full: beat.last,
        };
    }

    fn clock_unloader(&mut self, ready: bool, start: Option<Report>) {
        let (unloader, sums) = (&mut self.unloader, &self.pipeline.s);
        if ready || unloader.output.is_none() {
            if unloader.output.as_ref().is_some_and(|output| output.1) {
                unloader.report = None;
            }
            unloader.output = unloader.fetched.take();
            unloader.fetched = unloader.addressed.map(|column| (sums[column].clone(), column + 1 == sums.len()));
            unloader.addressed = unloader.addressed.map(|column| column + 1).filter(|&column| column < sums.len());
        }
        if start.is_some() {
            (unloader.report, unloader.addressed) = (start, Some(0));
        }
    }
}
