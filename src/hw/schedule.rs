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

impl Timing {
    /// Reads go in the order in which their columns become ready, and writes in the order in which they are needed.
    fn new(code: &Code, path: &Datapath, distances: &[usize], written_before: &[i64]) -> Self {
        let column = |circulant: usize| code.circulants()[circulant].column as usize;
        let shift = |circulant: usize| code.circulants()[circulant].shift as usize;
        let mut reads = Vec::<(i64, Read)>::new();
        let mut writes = Vec::<(i64, Write)>::new();
        let mut written: Vec<Option<i64>> = vec![None; code.block_columns()];
        // The earliest time for a layer's last read, and when the first layer's was.
        let mut may_close = 0;
        let mut first_close = None;
        for layer in 0..code.layer_count() {
            let mut order: Vec<usize> = code.layer_range(layer).collect();
            let position = |circulant: usize| circulant - code.layer_range(layer).start;
            let next_read = reads.last().map_or(0, |read| read.0 + 1);
            let ready = |c: usize| written[column(c)].map_or(0, |time| time + WRITE_TO_READ).max(next_read);
            order.sort_by_key(|&c| {
                (ready(c), written[column(c)].map_or(written_before[column(c)], |_| 0), distances[c])
            });
            let mut time = next_read - 1;
            let mut read_at = BTreeMap::new();
            for (i, &circulant) in order.iter().enumerate() {
                let closes = i + 1 == order.len();
                let earliest = if closes { may_close } else { 0 };
                time = ready(circulant).max(time + 1).max(earliest);
                let unwritten = written[column(circulant)].is_none();
                let ends_pass = closes && layer + 1 == code.layer_count();
                let read = Read {
                    size: code.circulant_size(),
                    circulant,
                    layer,
                    column: column(circulant),
                    shift: shift(circulant),
                    position: position(circulant),
                    unwritten,
                    opens: i == 0,
                    closes,
                    ends_pass,
                    ..Read::default()
                };
                reads.push((time, read));
                read_at.insert(circulant, time);
            }
            let close = time;
            first_close.get_or_insert(close);

            // The diagonals of a block are written one after another, in their own order.
            let circulants: Vec<usize> = code.layer_range(layer).collect();
            let mut blocks: Vec<&[usize]> = circulants.chunk_by(|&a, &b| column(a) == column(b)).collect();
            blocks.sort_by_key(|block| (distances[block[0]], read_at[&block[0]]));
            let start = writes.len();
            for (i, &circulant) in blocks.into_iter().flat_map(|block| block.iter().enumerate()) {
                time = writes
                    .last()
                    .map_or(0, |write| write.0 + 1)
                    .max(close + fixed::close_to_write(path) as i64)
                    .max(read_at[&circulant] + READ_TO_WRITE);
                let closes = writes.len() - start + 1 == order.len();
                let ends_pass = closes && layer + 1 == code.layer_count();
                let write = Write {
                    circulant,
                    column: column(circulant),
                    shift: shift(circulant),
                    position: position(circulant),
                    again: i > 0,
                    closes,
                    ends_pass,
                    ..Write::default()
                };
                writes.push((time, write));
                written[column(circulant)] = Some(time);
            }
            // The sequencer may pause at a frame's first write, so the next layer must not close before that.
            may_close = (time - fixed::close_before_write(path) as i64).max(writes[start].0);
        }

        let written: Vec<i64> = written.into_iter().flatten().collect();
        let first_write = writes[0].0;
        let last_write = writes[writes.len() - 1].0;
        let waits = reads
            .iter()
            .filter(|(_, read)| read.unwritten)
            .map(|(time, read)| written[column(read.circulant)] + WRITE_TO_READ - time);
        let bounds = [
            reads[reads.len() - 1].0 + 1,
            first_write + 1,
            last_write + VERDICT - first_write,
            may_close - first_close.unwrap_or(0),
        ];
        Self { period: waits.chain(bounds).max().unwrap_or(1), reads, writes, written }
    }
}
