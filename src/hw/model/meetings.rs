//! Where frames meet in a core, and scenes that make them: the stimulus of `rtl_model/bench/dmbp_tb_meetings.svh`.
//!
//! Some meetings need two events in the very same cycle, which random traffic seldom brings about. The model finds a
//! timing for each, which is quick because it runs without values. The RTL then plays only the scenes that were found.

use super::decoder::{Inputs, Model, Sequencer};
use super::loader::{Beat, Sideband};
use crate::channel::Stream;
use crate::decode::{Core, Limits, checks_hold};
use crate::error::Result;
use crate::hw::hardware::Hardware;
use crate::hw::stages::queued;
use crate::hw::{Vector, VectorSet};
use rand::RngExt;
use std::collections::{BTreeMap, BTreeSet};

/// As in the bench.
const SCENE_FRAMES: usize = 6;

/// A rare meeting gets this many scenes, and any other gets one.
const RARE_SCENES: usize = 6;

/// A frame of a scene has at most this many iterations.
const MOST_ITERATIONS: u32 = 4;

/// The search ends after this many scenes, or this many cycles.
const MOST_SCENES: usize = 4000;
const MOST_CYCLES: usize = 12_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Meeting {
    InputMemory,
    Unloader,
    Reads,
    ReadAndCopy,
    WriteQueue,
    BusyTester,
    BothUntested,
    TestAfterNextFrame,
    TestAfterNextCode,
    TestAsPassLands,
    TestAsFailureEnds,
    StopInsideBlock,
    StopBetweenTurns,
    TwoResults,
    ResultOutOfTurn,
}

impl Meeting {
    /// Those for which the core has the parts.
    pub fn all(hardware: &Hardware) -> Vec<Self> {
        let mut all = vec![Self::InputMemory, Self::Unloader];
        if hardware.is_queued() {
            all.extend([Self::ReadAndCopy, Self::TestAfterNextFrame, Self::TestAsFailureEnds, Self::TwoResults]);
        }
        if hardware.is_queued() && hardware.has_several_diagonals() {
            all.push(Self::StopInsideBlock);
        }
        if hardware.counts_turns() {
            all.push(Self::StopBetweenTurns);
        }
        // The writes that wait are at most a layer's, and those of the cycles before its first. Only short layers fill the queue.
        let degrees = || hardware.codes.iter().flat_map(|code| code.layers().map(<[_]>::len));
        let most_waiting = degrees().max().unwrap_or(0) + queued::ISSUE + queued::CLOSE_TO_WRITE + 1;
        if hardware.is_queued() && (queued::WAITING_LAYERS - 1) * degrees().min().unwrap_or(0) < most_waiting {
            all.push(Self::WriteQueue);
        }
        if hardware.codes.len() > 1 {
            all.push(Self::TestAfterNextCode);
        }
        if hardware.in_flight == 2 {
            all.extend([Self::Reads, Self::BusyTester, Self::BothUntested, Self::ResultOutOfTurn]);
        }
        // That needs the other frame's test to last as long as a whole pass, so it must be of a longer code.
        if hardware.in_flight == 2 && hardware.codes.len() > 1 {
            all.push(Self::TestAsPassLands);
        }
        all
    }

    /// Whether it is two events in one cycle. What a fault does then may depend on the frames' verdicts.
    pub fn is_rare(self) -> bool {
        matches!(
            self,
            Self::BothUntested
                | Self::TestAsPassLands
                | Self::TestAsFailureEnds
                | Self::StopInsideBlock
                | Self::StopBetweenTurns
        )
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::InputMemory => "a frame waits for the input memory",
            Self::Unloader => "a frame waits for the one before it to leave",
            Self::Reads => "both frames have a read to make",
            Self::ReadAndCopy => "a read waits for the copy of a result",
            Self::WriteQueue => "a layer waits for room in the write queue",
            Self::BusyTester => "a frame waits while the other is tested",
            Self::BothUntested => "both frames wait for a test at once",
            Self::TestAfterNextFrame => "a frame waits for its test while the next has begun in its place",
            Self::TestAfterNextCode => "a frame waits for its test while one of another code has begun in its place",
            Self::TestAsPassLands => "a frame's test begins just as its next iteration is written",
            Self::TestAsFailureEnds => "a test that holds begins just as one that fails ends",
            Self::StopInsideBlock => "a frame stops early between the diagonals of a block",
            Self::StopBetweenTurns => "a frame stops early between the turns of a layer",
            Self::TwoResults => "both banks of a place hold results",
            Self::ResultOutOfTurn => "a frame ends before the one ahead of it",
        }
    }
}

/// A frame that scenes may use.
struct Actor {
    number: usize,
    /// Whether every check holds after each iteration. That is all of its values that the timing depends on.
    verdicts: Vec<bool>,
}

/// A line of `meetings.hex`.
struct Entry<'a> {
    actor: &'a Actor,
    gap: usize,
    stall: usize,
}

/// One short frame for each code and way to end. Without values, the fixed sequencer runs every frame to its limit.
fn cast(set: &VectorSet, hardware: &Hardware) -> Result<Vec<Actor>> {
    let mut numbers = BTreeMap::new();
    for (number, frame) in set.frames.iter().enumerate() {
        let is_early = frame.iterations < frame.control.limits(set.design.max_iter).max_iter;
        if (1..=MOST_ITERATIONS).contains(&frame.iterations) && (hardware.is_queued() || !is_early) {
            numbers.insert((frame.choice.word(), frame.iterations, frame.success, is_early), number);
        }
    }
    let actor = |number: usize| {
        let (frame, mut verdicts) = (&set.frames[number], Vec::new());
        let design = set.design_of(frame);
        let limits = Limits { max_iter: frame.iterations, early_stop: false };
        Core::of_values(&design)?.decode_observed(&frame.input, limits, |_, layer, state| {
            if layer + 1 == design.code.layer_count() {
                verdicts.push(checks_hold(&design.code, &state.s));
            }
        })?;
        Ok(Actor { number, verdicts })
    };
    numbers.into_values().map(actor).collect()
}

/// The text of `meetings.hex`, and the wanted meetings that it has no scene for. It is `None` if the set has no frame to
/// search with.
pub(super) fn find_scenes(
    set: &VectorSet,
    hardware: &Hardware,
    wanted: &[Meeting],
) -> Result<Option<(String, Vec<Meeting>)>> {
    let cast = cast(set, hardware)?;
    if cast.is_empty() {
        return Ok(None);
    }
    let pass = hardware.most(|code| code.circulants().len() + code.block_columns()) + 20;
    let mut random = Stream::new(1, "meetings").generator(0);
    let mut pick = |count: usize| random.random_range(0..count as u32) as usize;
    let mut found: BTreeMap<Meeting, usize> = wanted.iter().map(|&meeting| (meeting, 0)).collect();
    let (mut text, mut cycles) = (String::new(), 0);
    for _ in 0..MOST_SCENES {
        let lacks = |meeting: &Meeting| found[meeting] < if meeting.is_rare() { RARE_SCENES } else { 1 };
        let mut lacking: Vec<Meeting> = wanted.iter().copied().filter(lacks).collect();
        if lacking.is_empty() || cycles > MOST_CYCLES {
            break;
        }
        let scene = [(); SCENE_FRAMES].map(|()| Entry {
            actor: &cast[pick(cast.len())],
            gap: if pick(2) == 0 { pick(2 * pass) } else { 0 },
            stall: if pick(6) == 0 { pick(8 * pass) } else { 0 },
        });
        let mut met = BTreeSet::new();
        cycles += play_scene(set, hardware, &scene, |meeting| _ = met.insert(meeting));
        lacking.retain(|meeting| met.contains(meeting));
        lacking.iter().for_each(|&meeting| *found.entry(meeting).or_default() += 1);
        if !lacking.is_empty() {
            text.extend(scene.map(|Entry { actor, gap, stall }| format!("{:x} {gap:x} {stall:x}\n", actor.number)));
        }
    }
    Ok(Some((text, wanted.iter().copied().filter(|meeting| found[meeting] == 0).collect())))
}

/// Plays a scene as the bench does from the first cycle after its reset, and returns its cycles.
fn play_scene(set: &VectorSet, hardware: &Hardware, scene: &[Entry], mut meet: impl FnMut(Meeting)) -> usize {
    let mut model = Model::new(hardware);
    if let Sequencer::Queued(queued) = &mut model.sequencer {
        queued.verdicts = scene.iter().map(|entry| entry.actor.verdicts.clone()).collect();
    }
    let (mut sent, mut sent_beat, mut gap) = (0, 0, scene[0].gap);
    let (mut taken, mut stall) = (0, scene[0].stall);
    let mut inputs = Inputs { reset: false, beat: None, ready: stall == 0 };
    let mut cycles = 0;
    while taken < scene.len() {
        model.meetings(&inputs, &mut meet);
        match model.output() {
            Some(_) if !inputs.ready => stall -= 1,
            Some((_, true, _)) => {
                taken += 1;
                stall = scene.get(taken).map_or(0, |entry| entry.stall);
            }
            _ => {}
        }
        gap = gap.saturating_sub(1);
        if let Some(beat) = inputs.beat.as_ref().filter(|_| model.input_ready()) {
            sent_beat += 1;
            if beat.last {
                (sent, sent_beat) = (sent + 1, 0);
                gap = scene.get(sent).map_or(0, |entry| entry.gap);
            }
        }
        model.clock(&inputs);
        cycles += 1;

        inputs.ready = stall == 0;
        inputs.beat = scene.get(sent).filter(|_| gap == 0).map(|entry| {
            let Vector { control, choice, .. } = set.frames[entry.actor.number];
            let sideband = Sideband { id: sent as u8, soft: false, control, choice };
            Beat { data: Vec::new(), last: sent_beat + 1 == hardware.shape(choice).beats_in(), sideband }
        });
    }
    cycles
}
