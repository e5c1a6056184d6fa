//! The fixed sequencer's schedule of one pass: in which cycle each circulant is read, and in which it is written back.
//!
//! A layer's reads overlap the writes of the layer before. A read waits for the last write of its column, so timing
//! never changes a result.

use super::ops::{Read, Write};
use super::stages::{self, fixed};
use crate::code::Code;
use crate::decode::Datapath;
use crate::error::{Result, ensure};
use std::collections::BTreeMap;

const WRITE_TO_READ: i64 = stages::WRITE_TO_READ as i64;
const READ_TO_WRITE: i64 = stages::READ_TO_WRITE as i64;
const VERDICT: i64 = fixed::VERDICT as i64;

/// One cycle of a pass.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Slot {
    pub read: Option<Read>,
    pub write: Option<Write>,
    /// Whether the write belongs to the pass before that of the read.
    pub wrapped: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Schedule {
    pub(super) slots: Vec<Slot>,
    /// How many circulants can wait between their read and their write.
    pub(super) places: usize,
    pub(super) first_write: usize,
    /// The block columns in the order of their last writes.
    pub(super) settling: Vec<usize>,
    last_write: usize,
}

/// The times of one pass, before they are wrapped into slots.
struct Timing {
    reads: Vec<(i64, Read)>,
    writes: Vec<(i64, Write)>,
    /// For each column, its last write.
    written: Vec<i64>,
    period: i64,
}

impl Schedule {
    /// Refuses a code that neither sequencer can take.
    pub(super) fn check(code: &Code) -> Result<()> {
        ensure!(code.graph().bit_degrees().all(|degree| degree > 0), "the hardware needs every bit to be in a check");
        ensure!(code.layers().all(|layer| !layer.is_empty()), "the hardware needs every check to hold a bit");
        Ok(())
    }

    pub fn new(code: &Code, path: &Datapath) -> Result<Self> {
        Self::check(code)?;
        // The first layer's best order depends on the last layer's, so each round starts from the one before.
        let distances = next_use(code);
        let mut best = Timing::new(code, path, &distances, &vec![0; code.block_columns()]);
        let mut written = best.written.clone();
        for _ in 0..4 {
            let timing = Timing::new(code, path, &distances, &written);
            written.clone_from(&timing.written);
            if timing.period < best.period {
                best = timing;
            }
        }
        Ok(Self::wrap(best))
    }

    fn wrap(Timing { reads, writes, written, period }: Timing) -> Self {
        let mut ends = vec![0; reads.len()];
        for (time, write) in &writes {
            ends[write.circulant] = *time;
        }
        // `stays` has the first and last time that each place is taken. A stay that runs into the next pass must end
        // before the place is first taken again.
        let mut stays = Vec::<(i64, i64)>::new();
        let mut places = vec![0; reads.len()];
        for (time, read) in &reads {
            let end = ends[read.circulant];
            let free = (0..stays.len()).filter(|&place| stays[place].1 < *time && end - period < stays[place].0);
            let place = free.min_by_key(|&place| stays[place].0).unwrap_or(stays.len());
            if place == stays.len() {
                stays.push((*time, end))
            } else {
                stays[place].1 = end
            }
            places[read.circulant] = place;
        }
        let mut slots = vec![Slot::default(); period as usize];
        for &(time, read) in &reads {
            slots[time as usize].read = Some(Read { place: places[read.circulant], ..read });
        }
        for &(time, write) in &writes {
            let slot = &mut slots[(time % period) as usize];
            slot.write =
                Some(Write { place: places[write.circulant], settles: written[write.column] == time, ..write });
            slot.wrapped = time >= period;
        }
        let mut settling: Vec<usize> = (0..written.len()).collect();
        settling.sort_by_key(|&column| written[column]);
        let [first_write, last_write] = [0, writes.len() - 1].map(|i| writes[i].0 as usize);
        Self { slots, places: stays.len(), first_write, last_write, settling }
    }

    /// This schedule, with the reads of some columns marked as erased.
    pub(super) fn erasing(mut self, is_erased: impl Fn(usize) -> bool) -> Self {
        for read in self.slots.iter_mut().filter_map(|slot| slot.read.as_mut()) {
            read.erased = is_erased(read.column);
        }
        self
    }

    pub fn cycles_per_iteration(&self) -> usize {
        self.slots.len()
    }

    /// The cycles from one frame's start to the next's, when frames come back to back and neither stream holds them up.
    pub fn cycles_per_frame(&self, iterations: u32) -> usize {
        let ending = stages::write::STORE + fixed::TEST + fixed::RESTART;
        let decoding = (iterations as usize - 1) * self.slots.len() + self.last_write + ending;
        decoding + (self.settling.len() + 1).saturating_sub(self.first_write)
    }
}

/// For each circulant, in how many layers its column is next used.
fn next_use(code: &Code) -> Vec<usize> {
    let layers = code.layer_count();
    let mut distances = vec![0; code.circulants().len()];
    let mut used = vec![0; code.block_columns()];
    for layer in (0..2 * layers).rev() {
        let range = code.layer_range(layer % layers);
        for c in range.clone() {
            distances[c] = used[code.circulants()[c].column as usize].max(layer) - layer;
        }
        for c in range {
            used[code.circulants()[c].column as usize] = layer;
        }
    }
    distances
}

/// Times a pass, layer by layer.
struct Planner<'a> {
    code: &'a Code,
    path: &'a Datapath,
    /// As [`next_use`] gives them.
    distances: &'a [usize],
    reads: Vec<(i64, Read)>,
    writes: Vec<(i64, Write)>,
    /// For each column, its last write so far.
    written: Vec<Option<i64>>,
    /// The earliest time for a layer's last read.
    may_close: i64,
}

impl Timing {
    /// `written_before` has each column's last write in the pass before.
    fn new(code: &Code, path: &Datapath, distances: &[usize], written_before: &[i64]) -> Self {
        let written = vec![None; code.block_columns()];
        let mut planner =
            Planner { code, path, distances, reads: Vec::new(), writes: Vec::new(), written, may_close: 0 };
        for layer in 0..code.layer_count() {
            planner.read(layer, written_before);
            planner.write(layer);
        }
        planner.finish()
    }
}

impl Planner<'_> {
    fn column(&self, circulant: usize) -> usize {
        self.code.circulants()[circulant].column as usize
    }

    /// Reads go in the order in which their columns become ready.
    fn read(&mut self, layer: usize, written_before: &[i64]) {
        let (code, circulants) = (self.code, self.code.layer_range(layer));
        let next_read = self.reads.last().map_or(0, |read| read.0 + 1);
        let column = |circulant: usize| code.circulants()[circulant].column as usize;
        let written = |circulant: usize| self.written[column(circulant)];
        let ready = |circulant: usize| written(circulant).map_or(0, |time| time + WRITE_TO_READ).max(next_read);
        let mut order: Vec<usize> = circulants.clone().collect();
        order.sort_by_key(|&c| (ready(c), written(c).map_or(written_before[column(c)], |_| 0), self.distances[c]));

        let mut time = next_read - 1;
        for (i, &circulant) in order.iter().enumerate() {
            let closes = i + 1 == order.len();
            time = ready(circulant).max(time + 1).max(if closes { self.may_close } else { 0 });
            let read = Read {
                size: code.circulant_size(),
                circulant,
                layer,
                column: column(circulant),
                shift: code.circulants()[circulant].shift as usize,
                position: circulant - circulants.start,
                unwritten: written(circulant).is_none(),
                opens: i == 0,
                closes,
                ends_pass: closes && layer + 1 == code.layer_count(),
                ..Read::default()
            };
            self.reads.push((time, read));
        }
    }

    /// Writes go in the order in which they are needed. The diagonals of a block go one after another, in their own order.
    fn write(&mut self, layer: usize) {
        let (code, circulants) = (self.code, Vec::from_iter(self.code.layer_range(layer)));
        let (start, close) = (self.writes.len(), self.reads[self.reads.len() - 1].0);
        let read_at: BTreeMap<usize, i64> =
            self.reads[start..].iter().map(|(time, read)| (read.circulant, *time)).collect();
        let mut blocks: Vec<&[usize]> = circulants.chunk_by(|&a, &b| self.column(a) == self.column(b)).collect();
        blocks.sort_by_key(|block| (self.distances[block[0]], read_at[&block[0]]));

        let mut time = self.writes.last().map_or(-1, |write| write.0);
        for (i, &circulant) in blocks.into_iter().flat_map(|block| block.iter().enumerate()) {
            let has_checks = close + fixed::close_to_write(self.path) as i64;
            time = (time + 1).max(has_checks).max(read_at[&circulant] + READ_TO_WRITE);
            let (column, closes) = (self.column(circulant), self.writes.len() + 1 == self.reads.len());
            let write = Write {
                circulant,
                column,
                shift: code.circulants()[circulant].shift as usize,
                position: circulant - circulants[0],
                again: i > 0,
                closes,
                ends_pass: closes && layer + 1 == code.layer_count(),
                ..Write::default()
            };
            self.writes.push((time, write));
            self.written[column] = Some(time);
        }
        // The sequencer may pause at a frame's first write, so the next layer must not close before that.
        self.may_close = (time - fixed::close_before_write(self.path) as i64).max(self.writes[start].0);
    }

    /// Finds the shortest period at which one pass may follow another.
    fn finish(self) -> Timing {
        let Self { code, reads, writes, written, may_close, .. } = self;
        let written: Vec<i64> = written.into_iter().flatten().collect();
        let (first_write, last_write) = (writes[0].0, writes[writes.len() - 1].0);
        let first_close = reads[code.layer_range(0).len() - 1].0;
        let first_reads = reads.iter().filter(|(_, read)| read.unwritten);
        let waits = first_reads.map(|(time, read)| written[read.column] + WRITE_TO_READ - time);
        let bounds = [
            reads[reads.len() - 1].0 + 1,
            first_write + 1,
            last_write + VERDICT - first_write,
            may_close - first_close,
        ];
        Timing { period: waits.chain(bounds).max().unwrap_or(1), reads, writes, written }
    }
}
