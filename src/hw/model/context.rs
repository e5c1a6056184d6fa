//! `queued/dmbp_context`: one of the frames in flight, and its two banks of sums.

use super::loader::Tag;
use super::unloader::Report;
use super::walker::Walker;
use crate::decode::Datapath;
use crate::hw::ops::{Read, Write};
use crate::hw::steps::Steps;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Holds {
    #[default]
    Nothing,
    /// A pass that is being written.
    Open,
    Written,
    Testing,
    Result,
}

#[derive(Debug, Clone, Copy, Default)]
struct Bank {
    holds: Holds,
    report: Report,
}

/// A frame that is being decoded, and where its next read is.
#[derive(Debug, Clone, Copy)]
struct Job<'a> {
    tag: Tag,
    iteration: u32,
    walker: Walker<'a>,
}

/// What happens to a context at one clock edge.
#[derive(Default)]
pub(super) struct Events {
    pub given: Option<Tag>,
    pub input_free: bool,
    /// The read that it offers is made.
    pub issued: bool,
    pub landing: Option<Write>,
    pub test_begins: bool,
    pub verdict: Option<bool>,
    pub copied_bank: Option<usize>,
}

pub(super) struct Context<'a> {
    tables: &'a Steps,
    frame: usize,
    loaded: bool,
    /// The loaded frame, until it starts.
    fresh: Option<Tag>,
    starting: Option<Tag>,
    job: Option<Job<'a>>,
    stopping: bool,
    /// The bank of the current pass, or between passes of the next.
    bank: usize,
    banks: [Bank; 2],
    tested: usize,
    pending: Vec<bool>,
}

impl<'a> Context<'a> {
    pub fn new(tables: &'a Steps, frame: usize) -> Self {
        Self {
            tables,
            frame,
            loaded: false,
            fresh: None,
            starting: None,
            job: None,
            stopping: false,
            bank: 0,
            banks: Default::default(),
            tested: 0,
            pending: vec![false; tables.columns],
        }
    }

    pub fn has_room(&self) -> bool {
        !self.loaded
    }

    fn is_free(&self, bank: usize) -> bool {
        self.banks[bank].holds == Holds::Nothing
    }

    /// The older of the banks that are in the state `holds`, and its report.
    fn oldest(&self, holds: Holds) -> Option<(usize, Report)> {
        let bank = [self.bank, 1 - self.bank].into_iter().find(|&bank| self.banks[bank].holds == holds)?;
        Some((bank, self.banks[bank].report))
    }

    pub fn untested(&self) -> Option<(usize, Report)> {
        self.oldest(Holds::Written).filter(|_| !self.stopping && self.oldest(Holds::Testing).is_none())
    }

    pub fn result(&self) -> Option<(usize, Report)> {
        self.oldest(Holds::Result)
    }

    pub fn has_two_results(&self) -> bool {
        self.banks.iter().all(|bank| bank.holds == Holds::Result)
    }

    /// Where a pass that is not needed stands, if it has begun a layer and no write of it is pending yet.
    pub fn unguarded_stop(&self) -> Option<Walker<'a>> {
        let walker = self.job.filter(|_| self.stopping)?.walker;
        (!walker.begins_layer() && !self.pending.contains(&true)).then_some(walker)
    }

    /// The tag of the frame that is being decoded.
    pub fn job(&self) -> Option<Tag> {
        self.job.map(|job| job.tag)
    }

    /// Whether there is a read to make.
    pub fn wants(&self) -> bool {
        let may_begin = |walker: Walker| !self.stopping && (!walker.begins_pass() || self.is_free(self.bank));
        self.job.is_some_and(|job| !job.walker.begins_layer() || may_begin(job.walker))
    }

    /// The read that can be made now, and its write. They have no place yet.
    pub fn offer(&self, path: &Datapath) -> Option<(Read, Write)> {
        let job = self.job.filter(|job| self.wants() && !self.pending[job.walker.block()])?;
        let ((read, write), frame) = (job.walker.operations(), self.frame);
        let (bank, first) = (self.bank ^ usize::from(read.unwritten), job.iteration == 1);
        let read = Read { frame, bank, first, phase: path.phase(job.iteration), ..read };
        Some((read, Write { frame, bank: self.bank, ..write }))
    }

    pub fn clock(&mut self, events: &Events) {
        // All of these go by the state before the edge.
        let is_idle = self.starting.is_none() && self.job.is_none() && !self.stopping && self.is_free(self.bank);
        let is_clear = || !self.tables.has_several_folds || !self.pending.contains(&true);
        let next =
            self.fresh.filter(|tag| is_idle && is_clear() && (!tag.is_rejected() || self.is_free(1 - self.bank)));
        let has_stopped =
            self.stopping && self.job.is_none_or(|job| job.walker.begins_layer()) && !self.pending.contains(&true);
        let test = self.untested().filter(|_| events.test_begins);

        if events.issued {
            self.advance();
        }
        if let Some(tag) = self.starting.take() {
            self.job = Some(Job { tag, iteration: 1, walker: Walker::new(self.tables, tag.shape) });
        }
        if let Some(tag) = next {
            self.fresh = None;
            if tag.is_rejected() {
                self.banks[self.bank] = Bank { holds: Holds::Result, report: Report { tag, ..Report::default() } };
                self.loaded = false;
            } else {
                self.starting = Some(tag);
            }
        }
        if events.given.is_some() {
            self.fresh = events.given;
            self.loaded = true;
        }
        self.loaded &= !events.input_free;

        if let Some(write) = events.landing {
            self.pending[write.block] &= !write.settles;
            if write.ends_pass {
                self.banks[write.bank].holds = Holds::Written;
            }
        }
        if let Some((bank, _)) = test {
            self.banks[bank].holds = Holds::Testing;
            self.tested = bank;
        }
        if let Some(success) = events.verdict {
            self.judge(success);
        }
        if let Some(bank) = events.copied_bank {
            self.banks[bank].holds = Holds::Nothing;
        }
        if has_stopped {
            self.stopping = false;
            self.job = None;
            self.bank = 1 - self.tested;
            if matches!(self.banks[self.bank].holds, Holds::Open | Holds::Written) {
                self.banks[self.bank].holds = Holds::Nothing;
            }
        }
    }

    /// Goes past the read that has been made.
    fn advance(&mut self) {
        let Some(mut job) = self.job else { return };
        if job.walker.begins_pass() {
            let report = Report { tag: job.tag, success: false, iterations: job.iteration };
            self.banks[self.bank] = Bank { holds: Holds::Open, report };
        }
        let (_, write) = job.walker.operations();
        self.pending[write.block] |= write.settles;
        if job.walker.advance() {
            job.iteration += 1;
            self.bank = 1 - self.bank;
        }
        self.job = if job.iteration <= job.tag.limit { Some(job) } else { None };
    }

    fn judge(&mut self, success: bool) {
        let Bank { holds, report } = &mut self.banks[self.tested];
        let stops_early = success && !report.tag.full_run;
        let at_limit = report.iterations == report.tag.limit;
        *holds = if stops_early || at_limit { Holds::Result } else { Holds::Nothing };
        report.success = success;
        self.stopping = stops_early && !at_limit;
    }
}
