//! `fixed/dmbp_sequencer`, with its codeword test.

use super::orders::{Orders, Seen};
use super::pipeline::{Pipeline, Word};
use super::unloader::Report;
use crate::hw::Schedule;
use crate::hw::hardware::Hardware;
use crate::hw::ops::Read;
use crate::hw::stages::{fixed, write};

pub(super) struct Job {
    pub report: Report,
    pub slot: usize,
    /// The pass of the slot's read, from 1.
    pass: u32,
}

pub(super) struct Fixed<'a> {
    hardware: &'a Hardware,
    schedule: &'a Schedule,
    pub job: Option<Job>,
    /// Each column's sums at its last write of a pass.
    settled: Vec<Word>,
    /// A codeword test on its way to the sequencer.
    tests: [Option<bool>; fixed::TEST],
}

impl<'a> Fixed<'a> {
    pub fn new(hardware: &'a Hardware, schedule: &'a Schedule) -> Self {
        let settled = vec![Word::new(); schedule.settling.len()];
        Self { hardware, schedule, job: None, settled, tests: [None; fixed::TEST] }
    }

    /// Whether the first write waits for the sums of the frame before to leave.
    pub fn is_waiting(&self, unloading: bool) -> bool {
        unloading && self.job.as_ref().is_some_and(|job| job.slot == self.schedule.first_write)
    }

    /// The frame that ends in this cycle.
    fn finishing(&self, unloading: bool) -> Option<Report> {
        let report = self.job.as_ref()?.report;
        if report.tag.misframed {
            return (!unloading).then_some(report);
        }
        let success = self.tests[fixed::TEST - 1]?;
        let ends = report.iterations == report.tag.limit || (success && !report.tag.full_run);
        ends.then_some(Report { success, ..report })
    }

    pub fn clock(&mut self, seen: &Seen<'_>) -> Orders {
        let finish = self.finishing(seen.unloading);
        let free_loader = seen.pipeline.input_free().is_some() || finish.is_some_and(|report| report.tag.misframed);
        let mut orders = Orders { flush: finish.is_some(), free_loader, finish, ..Orders::default() };
        self.tests.rotate_right(1);
        self.tests[0] = self.test(seen.pipeline);

        let is_waiting = self.is_waiting(seen.unloading);
        match &mut self.job {
            _ if orders.flush => {
                self.job = None;
                self.tests = [None; fixed::TEST];
            }
            Some(job) if job.report.tag.misframed || is_waiting => {}
            Some(job) => {
                let slot = self.schedule.slots[job.slot];
                let first = job.pass == 1;
                let phase = self.hardware.path.phase(job.pass);
                orders.read = slot.read.map(|read| Read { first, phase, ..read });
                orders.write = slot.write.filter(|_| !(first && slot.wrapped));
                job.slot = (job.slot + 1) % self.schedule.slots.len();
                job.pass += u32::from(job.slot == 0);
                job.report.iterations += u32::from(self.tests[0].is_some());
            }
            None => {
                self.job = seen.loaded.map(|tag| Job { report: Report { tag, ..Report::default() }, slot: 0, pass: 1 })
            }
        }
        orders
    }

    /// Notes a settling write, and at the end of a pass tells whether every check holds.
    fn test(&mut self, pipeline: &Pipeline) -> Option<bool> {
        let write = pipeline.writes[write::STORE].as_ref().filter(|write| write.op.settles)?;
        self.settled[write.op.column].clone_from(&write.s);
        let code = &self.hardware.codes[0];
        let holds = || !write.s.is_empty() && crate::decode::checks_hold(code, &code.by_bit(&self.settled.concat()));
        write.op.ends_pass.then(holds)
    }
}
