//! `dmbp_datapath`: the memories and the two pipelines. Each memory is read and written in the stage in which the RTL
//! does it, and holds no more than the RTL's, so a schedule with a hazard gives wrong sums here too. The arithmetic is
//! the core's.

use crate::code::Code;
use crate::decode::{Check, Datapath, Phase, Rule};
use crate::hw::hardware::Hardware;
use crate::hw::ops::{Read, Write};
use crate::hw::stages::{read, write};
use std::collections::VecDeque;

/// A value in each lane that the frame uses, or none at all if only the timing matters.
pub(super) type Word = Vec<i16>;

/// A check as the lanes store it. Min-sum's and rescue's magnitudes are scaled.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct StoredCheck {
    pub check: Check,
    index: usize,
}

/// A word of sums, turned by `shift`.
#[derive(Clone, Default)]
struct Sums {
    values: Word,
    shift: usize,
}

impl Sums {
    fn turned(&self, shift: usize) -> Word {
        let mut values = self.values.clone();
        let size = self.values.len().max(1);
        values.rotate_left((shift + size - self.shift % size) % size);
        values
    }
}

/// The memories of one frame in flight.
#[derive(Clone)]
struct Frame {
    l: Vec<Word>,
    banks: [Vec<Sums>; 2],
    /// Min-sum and rescue store -1 for a negative message, and 0 for any other.
    q: Vec<Word>,
    checks: Vec<Vec<StoredCheck>>,
}

/// What a circulant's read keeps for its write. With one rotator the RTL keeps `s - r` in place of the two.
#[derive(Clone, Default)]
struct Kept {
    s: Word,
    r: Word,
    q: Word,
}

/// A read with the words that it has gathered so far.
#[derive(Default)]
pub(super) struct Reading {
    pub op: Read,
    /// The shift by which `s` was stored.
    stored_shift: usize,
    l: Word,
    pub s: Word,
    pub q: Word,
    pub r: Word,
    pub q_new: Word,
    old: Vec<StoredCheck>,
}

/// A write with the words that it has gathered so far.
#[derive(Default)]
pub(super) struct Writing {
    pub op: Write,
    pub q: Word,
    pub checks: Vec<StoredCheck>,
    pub r_new: Word,
    pub r: Word,
    pub s: Word,
}

pub(super) struct Pipeline {
    path: Datapath,
    is_queued: bool,
    one_rotator: bool,
    has_values: bool,
    known: Vec<Vec<bool>>,
    gap_lane: usize,
    pub reads: [Option<Reading>; read::COUNT],
    pub writes: [Option<Writing>; write::COUNT],
    /// The write that was stored in the cycle before.
    stored: Option<Writing>,
    frames: Vec<Frame>,
    kept: Vec<Kept>,
    running: Vec<StoredCheck>,
    /// The checks of the layer that was closed last.
    closed: Vec<StoredCheck>,
    /// Those of the layer that was stored last, which the fixed sequencer's writes use with the phi rule.
    registered: Vec<StoredCheck>,
    /// The queued sequencer's checks of the layers that wait for their writes.
    waiting: VecDeque<Vec<StoredCheck>>,
    s_new: Word,
    output: Vec<Word>,
}

impl Pipeline {
    pub fn new(hardware: &Hardware) -> Self {
        let columns = hardware.most(Code::block_columns);
        let frame = Frame {
            l: vec![Word::new(); columns],
            banks: [(); 2].map(|()| vec![Sums::default(); columns]),
            q: vec![Word::new(); hardware.most(|code| code.circulants().len())],
            checks: vec![Vec::new(); hardware.most(Code::layer_count)],
        };
        Self {
            path: hardware.path,
            is_queued: hardware.is_queued(),
            one_rotator: hardware.has_one_rotator(),
            has_values: false,
            known: hardware.known_words(),
            gap_lane: hardware.gap_lane,
            reads: Default::default(),
            writes: Default::default(),
            stored: None,
            frames: vec![frame; hardware.in_flight],
            kept: vec![Kept::default(); hardware.places()],
            running: Vec::new(),
            closed: Vec::new(),
            registered: Vec::new(),
            waiting: VecDeque::new(),
            s_new: Word::new(),
            output: vec![Word::new(); columns],
        }
    }

    pub fn load(&mut self, frame: usize, column: usize, mut inputs: Word) {
        if let Some(table) = &self.path.input_table {
            inputs.iter_mut().for_each(|word| *word = table.value((*word).into()).unwrap_or(0));
        }
        self.has_values = !inputs.is_empty();
        self.frames[frame].l[column] = inputs;
    }

    /// The frame whose inputs are read for the last time.
    pub fn input_free(&self) -> Option<usize> {
        let read = self.reads[read::FETCH_SUMS].as_ref()?.op;
        (read.first && read.ends_pass).then_some(read.frame)
    }

    pub fn has_copied_first_word(&self) -> bool {
        self.reads[read::COMBINE].as_ref().is_some_and(|read| read.op.copy && read.op.column == 0)
    }

    pub fn is_copying(&self) -> bool {
        self.reads[read::COMBINE].as_ref().is_some_and(|read| read.op.copy)
    }

    /// A word of stored sums, turned by `shift`.
    pub fn sums(&self, frame: usize, bank: usize, column: usize, shift: usize) -> Word {
        self.frames[frame].banks[bank][column].turned(shift)
    }

    /// A word as the unloader fetches it.
    pub fn finished_sums(&self, column: usize) -> Word {
        if self.is_queued { self.output[column].clone() } else { self.sums(0, 0, column, 0) }
    }

    /// The write that the trace ports show. Its sums are in their own order.
    pub fn shown(&self) -> Option<&Writing> {
        if self.one_rotator { self.stored.as_ref() } else { self.writes[write::STORE].as_ref() }
    }

    /// The read in a stage, unless it is only a copy.
    pub fn decoding(&self, stage: usize) -> Option<&Reading> {
        self.reads[stage].as_ref().filter(|read| !read.op.copy)
    }

    /// One clock edge, at which `read` and `write` enter stage 0.
    pub fn clock(&mut self, read: Option<Read>, write: Option<Write>, flush: bool) {
        self.gather_reads();
        self.gather_writes();
        self.store_reads();
        self.store_write();
        self.reads.rotate_right(1);
        self.writes.rotate_right(1);
        if self.one_rotator {
            self.writes.swap(write::DELTA, write::ADD);
        }
        self.reads[0] = read.map(|op| Reading { op, ..Reading::default() });
        self.writes[0] = write.map(|op| Writing { op, ..Writing::default() });
        if flush {
            self.reads = Default::default();
            self.writes = Default::default();
            self.stored = None;
            self.waiting.clear();
        }
    }

    fn gather_reads(&mut self) {
        let path = self.path;
        if let Some(read) = self.reads[read::FETCH_CHECK].as_mut().filter(|read| !read.op.copy) {
            let frame = &self.frames[read.op.frame];
            read.q = frame.q[read.op.circulant].clone();
            read.old = frame.checks[read.op.layer].clone();
        }
        if let Some(read) = &mut self.reads[read::FETCH_SUMS] {
            let op = read.op;
            let frame = &self.frames[read.op.frame];
            let l: Vec<i32> = match (op.first, op.erased) {
                (false, _) => Vec::new(),
                (true, true) if self.has_values => vec![0; op.size],
                (true, true) => Vec::new(),
                (true, false) => frame.l[op.column].iter().map(|&l| path.load(l.into()).into()).collect(),
            };
            read.l = l.iter().map(|&l| path.msg.saturate(l)).collect();
            if op.first && op.unwritten {
                read.s = l.iter().map(|&l| path.sum.saturate(l)).collect();
                hold(&path, &mut read.s, self.known.get(op.column), op.fillers, 0);
            } else {
                let sums = &frame.banks[op.bank][op.column];
                read.s = sums.values.clone();
                read.stored_shift = sums.shift;
            }
        }
        if let Some(read) = &mut self.reads[read::OLD_REPLY] {
            read.r = if read.op.first {
                vec![0; read.s.len()]
            } else {
                replies(&path, &read.old, &read.q, read.op.position)
            };
            clear_gap(&mut read.r, read.op.gap, self.gap_lane);
        }
        if let Some(read) = &mut self.reads[read::COMBINE] {
            let edges = read.s.iter().zip(&read.q).zip(&read.r);
            read.q_new = edges.map(|((&s, &q), &r)| path.msg.saturate(path.message(read.op.phase, s, q, r))).collect();
        }
    }

    fn gather_writes(&mut self) {
        if let Some(write) = &mut self.writes[write::FETCH_Q] {
            write.q.clone_from(&self.kept[write.op.place].q);
        }
        if let Some(write) = &mut self.writes[write::FETCH_R] {
            write.r.clone_from(&self.kept[write.op.place].r);
            if self.one_rotator {
                write.s.clone_from(&self.kept[write.op.place].s);
            }
            if self.is_queued {
                write.checks = self.waiting.front().cloned().unwrap_or_default();
                if write.op.closes {
                    self.waiting.pop_front();
                }
            }
        }
        if let Some(mut write) = self.writes[write::NEW_REPLY].take() {
            write.r_new = replies(&self.path, self.checks_for(&write), &write.q, write.op.position);
            clear_gap(&mut write.r_new, write.op.gap, self.gap_lane);
            self.writes[write::NEW_REPLY] = Some(write);
        }
        if let Some(write) = &mut self.writes[write::DELTA] {
            write.s.clone_from(&self.kept[write.op.place].s);
        }
        if let Some(write) = &mut self.writes[write::ADD] {
            let mut deltas: Vec<i32> =
                write.r_new.iter().zip(&write.r).map(|(&new, &old)| i32::from(new) - i32::from(old)).collect();
            if !self.one_rotator && !deltas.is_empty() {
                deltas.rotate_right(write.op.shift);
            }
            let old = if write.op.again { &self.s_new } else { &write.s };
            self.s_new =
                old.iter().zip(deltas).map(|(&s, delta)| self.path.sum.saturate(i32::from(s) + delta)).collect();
            let shift = if self.one_rotator { write.op.shift } else { 0 };
            hold(&self.path, &mut self.s_new, self.known.get(write.op.column), write.op.fillers, shift);
            write.s.clone_from(&self.s_new);
        }
    }

    /// The checks that the write in W2 uses.
    pub fn checks_in_use(&self) -> Option<&[StoredCheck]> {
        self.writes[write::NEW_REPLY].as_ref().map(|write| self.checks_for(write))
    }

    fn checks_for<'a>(&'a self, write: &'a Writing) -> &'a [StoredCheck] {
        match (self.is_queued, self.path.phi.is_some()) {
            (true, _) => &write.checks,
            (false, true) => &self.registered,
            (false, false) => &self.closed,
        }
    }

    fn store_reads(&mut self) {
        if let Some(read) = self.reads[read::STORE_CHECK].as_ref().filter(|read| read.op.closes) {
            self.frames[read.op.frame].checks[read.op.layer].clone_from(&self.closed);
            if self.is_queued {
                self.waiting.push_back(self.closed.clone());
            } else {
                self.registered.clone_from(&self.closed);
            }
        }
        if let Some(read) = self.reads[read::ABSORB].take_if(|read| !read.op.copy) {
            self.absorb(&read);
            self.reads[read::ABSORB] = Some(read);
        }
        if let Some(read) = self.reads[read::SATURATE].as_ref().filter(|read| self.one_rotator && !read.op.copy) {
            self.kept[read.op.place].s.clone_from(&read.s);
            self.kept[read.op.place].r.clone_from(&read.r);
        }
        if let Some(read) = self.reads[read::COMBINE].as_ref().filter(|read| read.op.copy) {
            self.output[read.op.column].clone_from(&read.s);
        }
        if let Some(read) = &mut self.reads[read::ROTATE] {
            if !self.one_rotator && !read.op.copy {
                self.kept[read.op.place].s.clone_from(&read.s);
                self.kept[read.op.place].r.clone_from(&read.r);
            }
            read.s = Sums { values: std::mem::take(&mut read.s), shift: read.stored_shift }.turned(read.op.shift);
            if read.op.first {
                read.q = Sums { values: std::mem::take(&mut read.l), shift: 0 }.turned(read.op.shift);
            }
        }
    }

    /// Stores a read's messages, and folds them into their checks.
    fn absorb(&mut self, read: &Reading) {
        let op = read.op;
        let path = self.path;
        let stored = |&q: &i16| if is_dmbp(&path) { q } else { -i16::from(q < 0) };
        self.frames[op.frame].q[op.circulant] = read.q_new.iter().map(stored).collect();
        self.kept[op.place].q.clone_from(&read.q_new);
        clear_gap(&mut self.kept[op.place].q, op.gap, self.gap_lane);
        if op.opens {
            self.running = vec![StoredCheck { check: Check::empty(path.msg), index: op.position }; read.q_new.len()];
        }
        for (lane, (running, &q)) in self.running.iter_mut().zip(&read.q_new).enumerate() {
            if op.gap && lane == self.gap_lane {
                continue;
            } else if q.abs() < running.check.min1 {
                running.index = op.position;
            }
            path.absorb(&mut running.check, q);
        }
        if op.closes {
            self.closed = self.running.iter().map(|running| running.scaled(&path, op.phase)).collect();
        }
    }

    fn store_write(&mut self) {
        self.stored = self.writes[write::STORE].take();
        if let Some(Writing { op, s, .. }) = &mut self.stored {
            let shift = if self.one_rotator { op.shift } else { 0 };
            let sums = Sums { values: std::mem::take(s), shift };
            *s = sums.turned(0);
            self.frames[op.frame].banks[op.bank][op.column] = sums;
        }
    }
}

/// A missing edge has the reply 0, and the trace ports show 0 for its message.
fn clear_gap(word: &mut [i16], has_gap: bool, lane: usize) {
    if has_gap && lane < word.len() {
        word[lane] = 0;
    }
}

/// Gives the largest sum to the known bits and the fillers of a word that is turned by `shift`.
fn hold(path: &Datapath, sums: &mut [i16], known: Option<&Vec<bool>>, fillers: usize, shift: usize) {
    let size = sums.len();
    for (lane, sum) in sums.iter_mut().enumerate() {
        let place = (lane + shift) % size;
        if place + fillers >= size || known.is_some_and(|known| known[place]) {
            *sum = path.sum.max() as i16;
        }
    }
}

fn is_dmbp(path: &Datapath) -> bool {
    matches!(path.rule, Rule::Dmbp { .. })
}

impl StoredCheck {
    fn scaled(self, path: &Datapath, phase: Phase) -> Self {
        let [min1, min2] = [false, true].map(|is_weakest| path.biased(phase, self.check, is_weakest));
        Self { check: Check { min1, min2, ..self.check }, ..self }
    }
}

/// The replies of a layer's checks to the edges in `position`, which sent `q`.
fn replies(path: &Datapath, checks: &[StoredCheck], q: &[i16], position: usize) -> Word {
    let reply = |(&StoredCheck { check, index }, &q): (&StoredCheck, &i16)| {
        if is_dmbp(path) {
            return check.reply(q);
        }
        let magnitude = if index == position { check.min2 } else { check.min1 };
        if check.parity ^ (q < 0) { -magnitude } else { magnitude }
    };
    checks.iter().zip(q).map(reply).collect()
}
