//! The stimulus of `rtl_model/bench/dmbp_tb.sv`, cycle for cycle.

use super::control::{Beat, Inputs, Model, Tag};
use crate::error::Result;
use crate::hw::vectors::Control;
use crate::hw::{Schedule, VectorSet};

/// Cycles that the bench watches after the last frame.
const QUIET_CYCLES: u64 = 100;

/// The state just before one clock edge.
pub(in crate::hw) struct Cycle<'a> {
    pub model: &'a Model<'a>,
    pub(super) inputs: &'a Inputs,
}

impl Cycle<'_> {
    pub fn in_reset(&self) -> bool {
        self.inputs.reset
    }

    #[cfg(test)]
    pub fn output_taken(&self) -> bool {
        self.inputs.ready && !self.inputs.reset
    }
}

/// Packet `2f + 1` is frame `f`. Under stress, packet `2f` goes before every fourth frame, with its `tlast` misplaced.
#[derive(Clone, Copy)]
struct Position {
    packet: usize,
    beat: usize,
}

struct Packets<'a> {
    set: &'a VectorSet,
    stress: bool,
    columns: usize,
}

impl Packets<'_> {
    fn step(&self, position: &mut Position, beats: usize) {
        let Position { packet, beat } = *position;
        let adjacent = packet % 2 == 0 || (self.stress && packet % 8 == 1 && packet + 2 < 2 * self.set.frames.len());
        *position = if beat + 1 < beats {
            Position { packet, beat: beat + 1 }
        } else {
            Position { packet: packet + if adjacent { 1 } else { 2 }, beat: 0 }
        };
    }

    fn beats(&self, packet: usize) -> usize {
        match packet {
            _ if packet % 2 == 1 => self.columns,
            _ if packet % 16 == 2 && self.columns > 1 => 1 + packet / 16 % (self.columns - 1),
            _ if packet % 32 == 10 => 2 * self.columns,
            _ => self.columns + 1,
        }
    }

    fn beat(&self, Position { packet, beat }: Position) -> Option<Beat> {
        let (frame, lanes) = (self.set.frames.get(packet / 2)?, self.set.design.code.circulant_size());
        let mut tag =
            Tag { id: (packet / 2 * 109) as u8, soft: !self.stress || packet % 6 == 3, control: frame.control };
        if self.stress && beat > 0 {
            tag = Tag { id: !tag.id, soft: !tag.soft, control: Control::from_word(!frame.control.word()) };
        }
        Some(Beat {
            data: frame.input[beat % self.columns * lanes..][..lanes].to_vec(),
            last: beat + 1 == self.beats(packet),
            tag,
        })
    }
}

/// Plays a set through the model as the bench would, shows `observe` every cycle, and returns their number.
pub(in crate::hw) fn play(
    set: &VectorSet,
    schedule: &Schedule,
    stress: bool,
    mut observe: impl FnMut(&Cycle<'_>) -> Result<()>,
) -> Result<u64> {
    let columns = set.design.code.block_columns();
    let packets = Packets { set, stress, columns };
    let (mut model, mut inputs) = (Model::new(&set.design, schedule), Inputs { reset: true, ..Inputs::default() });
    let (mut sent, mut taken) = (Position { packet: 1, beat: 0 }, Position { packet: 1, beat: 0 });
    let (mut random, mut cycle, mut idle) = (0x2545_f491u32, 0, 0);
    let (mut next_reset, mut reset_in_output) = (12 + columns as u64 / 2, false);
    loop {
        random ^= random << 13;
        random ^= random >> 17;
        random ^= random << 5;
        observe(&Cycle { model: &model, inputs: &inputs })?;
        let (accepted, offered) =
            (inputs.beat.is_some() && model.input_ready(), model.output().is_some() && !inputs.reset);
        if !inputs.reset {
            idle = if offered { 0 } else { idle + 1 };
            if offered && inputs.ready {
                packets.step(&mut taken, columns);
            }
            if accepted {
                let beats = packets.beats(sent.packet);
                packets.step(&mut sent, beats);
            }
        }
        cycle += 1;
        let done = taken.packet / 2 >= set.frames.len();
        if done && idle >= QUIET_CYCLES {
            return Ok(cycle);
        }
        model.clock(&inputs);

        let pauses = |draw: u32, phase: u64| stress && draw & 7 < if cycle >> phase & 1 == 1 { 6 } else { 1 };
        inputs.reset = cycle < 3 || (stress && !done && (cycle == next_reset || (taken.beat > 0 && !reset_in_output)));
        if inputs.reset {
            if cycle == next_reset {
                next_reset = cycle + cycle / 2 + u64::from(random >> 24 & 63);
            } else {
                reset_in_output |= taken.beat > 0;
            }
            (taken.beat, idle, inputs.beat) = (0, 0, None);
            sent = taken;
        } else if inputs.beat.is_none() || accepted {
            inputs.beat = packets.beat(sent).filter(|_| !pauses(random, 8));
        }
        inputs.ready = !(pauses(random >> 8, 9) || (stress && taken.packet % 10 == 3 && !offered));
    }
}
