//! The stimulus of `rtl_model/bench/dmbp_tb.sv`, cycle for cycle.

use super::decoder::{Inputs, Model};
use super::loader::{Beat, Sideband};
use crate::code::Code;
use crate::design::Choice;
use crate::error::{Result, ensure};
use crate::hw::VectorSet;
use crate::hw::hardware::Hardware;
use crate::hw::ops::Shape;
use crate::hw::vectors::Control;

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

struct Bench<'a> {
    set: &'a VectorSet,
    hardware: &'a Hardware,
    stress: bool,
    random: u32,
    cycle: u64,
    sent: Position,
    taken: Position,
    /// The states in which the decoder has been reset, a bit each.
    states_reset: u8,
    next_reset: u64,
    soon_reset: u64,
    /// The cycles since the last output beat.
    idle: u64,
}

impl<'a> Bench<'a> {
    fn new(set: &'a VectorSet, hardware: &'a Hardware, stress: bool) -> Self {
        let start = Position { packet: 1, beat: 0 };
        Self {
            set,
            hardware,
            stress,
            random: 0x2545_f491,
            cycle: 0,
            sent: start,
            taken: start,
            states_reset: 0,
            next_reset: 12 + set.family.most(Code::block_columns) as u64 / 2,
            soon_reset: 0,
            idle: 0,
        }
    }

    fn is_past_end(&self, position: Position) -> bool {
        position.packet / 2 >= self.set.frames.len()
    }

    fn shape(&self, packet: usize) -> Shape {
        self.hardware.shape(self.set.frames[packet / 2 % self.set.frames.len()].choice)
    }

    fn beats_in(&self, packet: usize) -> usize {
        self.shape(packet).beats_in()
    }

    fn beats_out(&self, packet: usize) -> usize {
        let shape = self.shape(packet);
        shape.parts * shape.columns_out
    }

    /// The beats that are sent, with a misplaced `tlast` if it is that kind of packet.
    fn beats_of(&self, packet: usize) -> usize {
        let beats = self.beats_in(packet);
        match packet {
            _ if packet % 2 == 1 => beats,
            _ if packet % 16 == 2 && beats > 1 => 1 + packet / 16 % (beats - 1),
            _ if packet % 32 == 10 => 2 * beats,
            _ => beats + 1,
        }
    }

    /// The position after one beat of a packet that has `beats`.
    fn after(&self, Position { packet, beat }: Position, beats: usize) -> Position {
        if beat + 1 < beats {
            return Position { packet, beat: beat + 1 };
        }
        let adjacent = packet % 2 == 0 || (self.stress && packet % 8 == 1 && packet + 2 < 2 * self.set.frames.len());
        let step = if adjacent { 1 } else { 2 };
        Position { packet: packet + step, beat: 0 }
    }

    fn take_beat(&mut self) {
        let packet = self.taken.packet;
        self.taken = self.after(self.taken, self.beats_out(packet));
        if self.taken.beat == 0 && packet == 15 {
            self.states_reset = 0;
        }
        if self.taken.beat == 0 && packet % 6 == 5 && packet < 64 {
            let circulants = self.hardware.most(|code| code.circulants().len()) as u64;
            self.soon_reset = self.cycle + 2 + u64::from(self.random >> 12 & 0xffff) % (2 * circulants + 40);
        }
    }

    /// The beat that is offered next.
    fn beat(&self) -> Option<Beat> {
        let Position { packet, beat } = self.sent;
        let frame = self.set.frames.get(packet / 2)?;
        let shape = self.shape(packet);
        let id = (packet / 2 * 109) as u8;
        let soft = !self.stress || packet % 6 == 3;
        let mut sideband = Sideband { id, soft, control: frame.control, choice: frame.choice };
        if self.stress && beat > 0 {
            let control = Control::from_word(!frame.control.word());
            let choice = Choice::from_word(!frame.choice.word());
            sideband = Sideband { id: !id, soft: !soft, control, choice };
        }
        let size = shape.column_size();
        let within = beat % self.beats_in(packet);
        let column = (shape.first_in + within / shape.parts) * size;
        let bits = (column..column + size).skip(within % shape.parts * self.hardware.beat).take(self.hardware.beat);
        let table = self.hardware.path.input_table.as_ref();
        let mut data: Vec<i16> =
            bits.map(|bit| table.map_or(frame.input[bit], |table| table.word(frame.input[bit], bit))).collect();
        data.resize(self.hardware.beat, -i16::from(self.stress));
        Some(Beat { data, last: beat + 1 == self.beats_of(packet), sideband })
    }

    /// Whether the stress traffic resets the decoder in the next cycle.
    fn choose_reset(&mut self, in_reset: bool, input_held: bool, output_held: bool) -> bool {
        let sent = self.sent;
        let taken = self.taken;
        let states = [
            taken.beat > 0,
            !self.is_past_end(sent) && sent.beat >= self.beats_in(sent.packet),
            sent.packet > 1 && sent.beat > 0,
            input_held,
            taken.packet > 3 && output_held,
            taken.packet > 5 && taken.beat + 1 == self.beats_out(taken.packet),
        ];
        let states = (0..).zip(states).fold(0, |word, (bit, state)| word | u8::from(state && !in_reset) << bit);
        let resets = states & !self.states_reset != 0 || self.cycle == self.next_reset || self.cycle == self.soon_reset;
        self.states_reset |= states;
        if self.cycle == self.next_reset {
            self.next_reset = self.cycle + self.cycle / 2 + u64::from(self.random >> 24 & 63);
        }
        resets
    }

    /// Whether a side pauses, by three random bits and the bit of the cycle that makes it slow.
    fn pauses(&self, first_bit: u32, slow_bit: u32) -> bool {
        let chances = if self.cycle >> slow_bit & 1 == 1 { 6 } else { 1 };
        self.stress && self.random >> first_bit & 7 < chances
    }

    /// Counts the beats that pass at a clock edge.
    fn sample(&mut self, inputs: &Inputs, Ports { accepts, offers }: Ports) {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 17;
        self.random ^= self.random << 5;
        if !inputs.reset {
            self.idle = if offers { 0 } else { self.idle + 1 };
        }
        if offers && inputs.ready {
            self.take_beat();
        }
        if accepts && inputs.beat.is_some() {
            self.sent = self.after(self.sent, self.beats_of(self.sent.packet));
        }
        self.cycle += 1;
    }

    /// Sets the inputs of the next cycle.
    fn drive(&mut self, inputs: &mut Inputs, Ports { accepts, offers }: Ports) {
        let (was_reset, input_held) = (inputs.reset, inputs.beat.is_some() && !accepts);
        inputs.reset = if self.stress {
            !self.is_past_end(self.taken) && self.choose_reset(was_reset, input_held, offers && !inputs.ready)
        } else {
            self.cycle < 3
        };
        if inputs.reset {
            self.taken.beat = 0;
            self.sent = self.taken;
            self.idle = 0;
            inputs.beat = None;
        } else if !input_held {
            // AXI4-Stream asks for an idle cycle after a reset.
            inputs.beat = if was_reset || self.pauses(0, 8) { None } else { self.beat() };
        }
        inputs.ready = !(self.pauses(8, 9) || (self.stress && self.taken.packet % 10 == 3 && !offers));
    }
}

/// `s_axis_tready` and `m_axis_tvalid`, which count for nothing in a reset.
#[derive(Clone, Copy)]
struct Ports {
    accepts: bool,
    offers: bool,
}

/// Plays a set through the model as the bench would, shows `observe` every cycle, and returns their number.
pub(in crate::hw) fn play(
    set: &VectorSet,
    hardware: &Hardware,
    stress: bool,
    mut observe: impl FnMut(&Cycle<'_>) -> Result<()>,
) -> Result<u64> {
    let mut bench = Bench::new(set, hardware, stress);
    let mut model = Model::new(hardware);
    let mut inputs = Inputs { reset: true, ..Inputs::default() };
    // No frame takes this long, with the most iterations and the longest waits.
    let patience = (1 << 22) * hardware.most(|code| code.circulants().len()) as u64;
    loop {
        observe(&Cycle { model: &model, inputs: &inputs })?;
        let ports =
            Ports { accepts: model.input_ready() && !inputs.reset, offers: model.output().is_some() && !inputs.reset };
        bench.sample(&inputs, ports);
        ensure!(bench.idle < patience, "the cycle model hangs in frame {}", bench.taken.packet / 2);
        if bench.is_past_end(bench.taken) && bench.idle >= QUIET_CYCLES {
            return Ok(bench.cycle);
        }
        model.clock(&inputs);
        bench.drive(&mut inputs, ports);
    }
}
