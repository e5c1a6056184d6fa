//! `queued/dmbp_sequencer`, with its write queue and its codeword test.

use super::context::{Context, Events};
use super::loader::Tag;
use super::meetings::Meeting;
use super::orders::{Orders, Seen};
use super::pipeline::Pipeline;
use super::unloader::Report;
use super::walker::Walker;
use crate::hw::hardware::Hardware;
use crate::hw::ops::{Read, Shape, Write};
use crate::hw::stages::{queued, write};
use crate::hw::steps::Steps;
use std::collections::VecDeque;

/// `dmbp_write_queue`. Its counts are of circulants, and do not wrap here.
#[derive(Default)]
struct WriteQueue {
    writes: Vec<Write>,
    issued: usize,
    first_place: usize,
    written: usize,
    layers: usize,
    /// For each layer that has been read, the cycle from which its writes may be fetched, and the count after them.
    closed: VecDeque<(u64, usize)>,
}

/// A codeword test, from its start to its verdict.
struct Test {
    frame: usize,
    bank: usize,
    report: Report,
    /// The cycle of its last step.
    ends: u64,
    /// Whether it began in the cycle in which one that failed was judged.
    follows_failure: bool,
}

/// A result on its way to the output memory.
#[derive(Clone, Copy)]
struct Copying {
    bank: usize,
    column: usize,
}

pub(super) struct Queued<'a> {
    hardware: &'a Hardware,
    tables: &'a Steps,
    /// A read that is issued after a write has been in this stage sees that write.
    landing: usize,
    /// From a test's last step to its verdict.
    judging: u64,
    now: u64,
    contexts: [Context<'a>; 2],
    /// Whose turn it is to be loaded, to read, and to give a result.
    loader: usize,
    reader: usize,
    giver: usize,
    /// The reads that are between their issue and R0.
    issuing: [Option<Read>; queued::ISSUE - 1],
    queue: WriteQueue,
    tests: VecDeque<Test>,
    copying: Option<Copying>,
    /// The result that is being copied, and whether the unloader is yet to get it.
    report: Report,
    holding: bool,
    /// What the tests find in a run without values: by a frame's id, and then by iteration.
    pub verdicts: Vec<Vec<bool>>,
}

impl<'a> Queued<'a> {
    pub fn new(hardware: &'a Hardware, tables: &'a Steps) -> Self {
        Self {
            hardware,
            tables,
            landing: if hardware.has_one_rotator() { write::FETCH_Q } else { write::FETCH_Q + write::SKIPPED },
            judging: (queued::TEST + if tables.counts_turns { queued::TEST_LOOKUP } else { 0 }) as u64,
            now: 0,
            contexts: [0, 1].map(|frame| Context::new(tables, frame)),
            loader: 0,
            reader: 0,
            giver: 0,
            issuing: Default::default(),
            queue: WriteQueue { writes: vec![Write::default(); hardware.places()], ..WriteQueue::default() },
            tests: VecDeque::new(),
            copying: None,
            report: Report::default(),
            holding: false,
            verdicts: Vec::new(),
        }
    }

    pub fn room(&self) -> Option<usize> {
        self.contexts[self.loader].has_room().then_some(self.loader)
    }

    fn other(&self, frame: usize) -> usize {
        (frame + 1) % self.hardware.in_flight
    }

    fn is_testing(&self) -> bool {
        self.tests.back().is_some_and(|test| test.ends > self.now)
    }

    /// Shows `meet` each way in which frames meet in this cycle.
    pub fn meetings(&self, pipeline: &Pipeline, unloading: bool, meet: &mut impl FnMut(Meeting)) {
        let mut when = |happens: bool, meeting| happens.then(|| meet(meeting));
        let read = self.contexts[self.reader].offer(&self.hardware.path).map(|(read, _)| read);
        when(self.contexts.iter().all(Context::wants), Meeting::Reads);
        when(read.is_some() && self.copying.is_some(), Meeting::ReadAndCopy);
        when(read.is_some_and(|read| read.opens) && self.queue.layers == queued::WAITING_LAYERS, Meeting::WriteQueue);

        let untested = self.contexts.each_ref().map(|context| context.untested().map(|(_, report)| report.tag));
        when(untested.iter().any(Option::is_some) && self.is_testing(), Meeting::BusyTester);
        when(untested.iter().all(Option::is_some), Meeting::BothUntested);
        let landing = pipeline.writes[self.landing].as_ref().filter(|write| write.op.ends_pass);
        let beginning = untested.iter().position(Option::is_some).filter(|_| !self.is_testing());
        when(landing.is_some_and(|write| Some(write.op.frame) == beginning), Meeting::TestAsPassLands);
        let judged = self.tests.front().filter(|test| test.ends + self.judging == self.now);
        when(
            judged.is_some_and(|test| test.follows_failure && self.checks_hold(test, pipeline)),
            Meeting::TestAsFailureEnds,
        );
        for (context, tested) in self.contexts.iter().zip(untested) {
            if let (Some(tested), Some(job)) = (tested, context.job()) {
                when(tested.id != job.id, Meeting::TestAfterNextFrame);
                let code = |shape: Shape| (shape.first_step, shape.first_shift, shape.size);
                when(code(tested.shape) != code(job.shape), Meeting::TestAfterNextCode);
            }
            if let Some(walker) = context.unguarded_stop() {
                when(walker.opens(), Meeting::StopBetweenTurns);
                when(!walker.opens(), Meeting::StopInsideBlock);
            }
            when(context.has_two_results(), Meeting::TwoResults);
        }

        let [has_next, has_later] = [self.giver, 1 - self.giver].map(|frame| self.contexts[frame].result().is_some());
        when(has_next && self.copying.is_none() && unloading, Meeting::Unloader);
        when(has_later && !has_next, Meeting::ResultOutOfTurn);
    }

    pub fn clock(&mut self, seen: &Seen<'_>) -> Orders {
        let mut events = [Events::default(), Events::default()];
        let mut orders = Orders { free_loader: seen.loaded.is_some(), ..Orders::default() };
        if seen.loaded.is_some() {
            events[self.loader].given = seen.loaded;
            self.loader = self.other(self.loader);
        }
        if let Some(frame) = seen.pipeline.input_free() {
            events[frame].input_free = true;
        }
        if let Some(write) = &seen.pipeline.writes[self.landing] {
            events[write.op.frame].landing = Some(write.op);
        }

        let read = self.issue(&mut events);
        orders.write = self.fetch_write(seen.pipeline);
        self.test(seen.pipeline, &mut events);
        let copy = self.copy(seen, &mut events);
        if seen.pipeline.has_copied_first_word() {
            orders.finish = Some(self.report);
            self.holding = false;
        }

        self.issuing.rotate_right(1);
        orders.read = std::mem::replace(&mut self.issuing[0], read.or(copy));
        for (context, events) in self.contexts.iter_mut().zip(&events) {
            context.clock(events);
        }
        self.now += 1;
        orders
    }

    /// Makes the reader's next read if it can be made, and passes the turn on after a layer.
    fn issue(&mut self, events: &mut [Events; 2]) -> Option<Read> {
        let has_room = self.queue.layers < queued::WAITING_LAYERS;
        let offer = self.contexts[self.reader].offer(&self.hardware.path);
        let offer = offer.filter(|(read, _)| self.copying.is_none() && (!read.opens || has_room));
        events[self.reader].issued = offer.is_some();
        let closes = offer.is_some_and(|(read, _)| read.closes);
        if !self.contexts[self.reader].wants() || (closes && self.contexts[1 - self.reader].wants()) {
            self.reader = self.other(self.reader);
        }

        let (read, write) = offer?;
        let queue = &mut self.queue;
        if read.opens {
            queue.first_place = queue.issued;
            queue.layers += 1;
        }
        let place = (queue.first_place + read.position) % queue.writes.len();
        queue.writes[place] = Write { place, ..write };
        queue.issued += 1;
        if read.closes {
            let fetch = self.now + (queued::ISSUE + queued::CLOSE_TO_WRITE - 1) as u64;
            queue.closed.push_back((fetch, queue.issued));
        }
        Some(Read { place, ..read })
    }

    fn fetch_write(&mut self, pipeline: &Pipeline) -> Option<Write> {
        let queue = &mut self.queue;
        queue.layers -= usize::from(pipeline.writes[0].as_ref().is_some_and(|write| write.op.closes));
        let &(_, end) = queue.closed.front().filter(|closed| closed.0 <= self.now)?;
        let write = queue.writes[queue.written % queue.writes.len()];
        queue.written += 1;
        if queue.written == end {
            queue.closed.pop_front();
        }
        Some(write)
    }

    fn test(&mut self, pipeline: &Pipeline, events: &mut [Events; 2]) {
        if let Some(test) = self.tests.pop_front_if(|test| test.ends + self.judging == self.now) {
            events[test.frame].verdict = Some(self.checks_hold(&test, pipeline));
        }
        if self.is_testing() {
            return;
        }
        if let Some((frame, (bank, report))) = (0..2).find_map(|frame| Some((frame, self.contexts[frame].untested()?)))
        {
            let steps = self.hardware.circulants_of(&report.tag.shape);
            let judged = self.tests.iter().find(|test| test.ends + self.judging == self.now + 1);
            let follows_failure = judged.is_some_and(|test| !self.checks_hold(test, pipeline));
            self.tests.push_back(Test { frame, bank, report, ends: self.now + 1 + steps as u64, follows_failure });
            events[frame].test_begins = true;
        }
    }

    fn checks_hold(&self, test: &Test, pipeline: &Pipeline) -> bool {
        let Report { tag: Tag { id, shape, .. }, iterations, .. } = test.report;
        if let Some(verdicts) = self.verdicts.get(usize::from(id)) {
            return verdicts.get(iterations as usize - 1) == Some(&true);
        }
        let mut products = Vec::new();
        Walker::new(self.tables, shape).reads().all(|read| {
            let mut sums = pipeline.sums(test.frame, test.bank, read.column, read.shift);
            if let Some(sum) = sums.get_mut(self.hardware.gap_lane).filter(|_| read.gap) {
                *sum = 1;
            }
            if read.opens {
                products = vec![1; sums.len()];
            }
            products.iter_mut().zip(&sums).for_each(|(product, s)| *product *= s.signum());
            !sums.is_empty() && (!read.closes || products.iter().all(|&product| product == 1))
        })
    }

    /// Copies the oldest result to the output memory, a word each cycle.
    fn copy(&mut self, seen: &Seen<'_>, events: &mut [Events; 2]) -> Option<Read> {
        let Some(Copying { bank, column }) = self.copying else {
            if self.holding || seen.unloading {
                return None;
            }
            let (bank, report) = self.contexts[self.giver].result()?;
            self.copying = Some(Copying { bank, column: 0 });
            self.report = report;
            self.holding = true;
            return None;
        };
        let frame = self.giver;
        let shape = self.report.tag.shape;
        if column + 1 < shape.words_out() {
            self.copying = Some(Copying { bank, column: column + 1 });
        } else {
            self.copying = None;
            events[frame].copied_bank = Some(bank);
            self.giver = self.other(frame);
        }
        Some(Read { copy: true, frame, bank, column, size: shape.size, ..Read::default() })
    }
}
