//! The signals of the model's waveform, under the RTL's names. A signal is `x` in the cycles in which it means nothing.

use super::decoder::Sequencer;
use super::loader::Sideband;
use super::pipeline::{Reading, Writing};
use super::traffic::Cycle;
use crate::decode::{Check, Rule};
use crate::hw::hardware::Hardware;
use crate::hw::rtl::Sizes;
use crate::hw::stages::{read, write};
use crate::hw::tuser::{CODE, FILLERS, SOFT};

pub(super) const TOP: [&str; 2] = ["dmbp_tb", "dut"];

/// A signal's value as equal fields, the first lowest. Bits above them are `x`.
type Probe = Box<dyn Fn(&Cycle<'_>) -> Option<Vec<i32>>>;

pub(super) struct Signal {
    pub scope: Vec<String>,
    pub name: &'static str,
    pub field_bits: u32,
    pub bits: u32,
    pub signed: bool,
    pub probe: Probe,
}

fn scalar(
    scope: &[&str],
    name: &'static str,
    bits: usize,
    probe: impl Fn(&Cycle<'_>) -> Option<i32> + 'static,
) -> Signal {
    Signal {
        scope: TOP.iter().chain(scope).map(|&part| part.to_owned()).collect(),
        name,
        field_bits: bits as u32,
        bits: bits as u32,
        signed: false,
        probe: Box::new(move |cycle| probe(cycle).map(|value| vec![value])),
    }
}

fn word(
    name: &'static str,
    field_bits: u32,
    bits: usize,
    probe: impl Fn(&Cycle<'_>) -> Option<Vec<i32>> + 'static,
) -> Signal {
    let scope = TOP.map(String::from).to_vec();
    Signal { scope, name, field_bits, bits: bits as u32, signed: false, probe: Box::new(probe) }
}

/// The bits of some values of `width`, and then zeros up to `bits`.
fn padded(values: impl IntoIterator<Item = i16>, width: u32, bits: usize) -> Vec<i32> {
    let mut all: Vec<i32> =
        values.into_iter().flat_map(|value| (0..width).map(move |bit| i32::from(value) >> bit & 1)).collect();
    all.resize(bits, 0);
    all
}

fn widened(values: &[i16]) -> Vec<i32> {
    values.iter().map(|&value| value.into()).collect()
}

/// The ports, the fixed sequencer's position, and then the lanes.
pub(super) fn signals(hardware: &Hardware) -> Vec<Signal> {
    let sizes = Sizes::new(hardware);
    let mut signals = ports(hardware, &sizes);
    if !hardware.is_queued() {
        let job = |c: &Cycle<'_>| match &c.model.sequencer {
            Sequencer::Fixed(fixed) => fixed.job.as_ref().map(|job| (job.slot as i32, job.report.iterations as i32)),
            Sequencer::Queued(_) => None,
        };
        signals.push(scalar(&["u_sequencer"], "slot", sizes.get("SLOT_BITS"), move |c| Some(job(c)?.0)));
        signals.push(scalar(&["u_sequencer"], "iterations_o", 16, move |c| Some(job(c)?.1)));
    }
    signals.extend((0..hardware.lanes).flat_map(|k| lane(hardware, k)));
    signals
}

fn ports(hardware: &Hardware, sizes: &Sizes) -> Vec<Signal> {
    let flag =
        |name, probe: fn(&Cycle<'_>) -> Option<bool>| scalar(&[], name, 1, move |cycle| probe(cycle).map(i32::from));
    let (llr, word_bits) = (hardware.path.llr, hardware.path.word_bits());
    let msg = hardware.path.msg.bits();
    let sum = hardware.path.sum.bits();
    let (in_bits, out_bits) = (sizes.get("IN_BITS"), sizes.get("OUT_BITS"));
    vec![
        flag("rst_i", |c| Some(c.inputs.reset)),
        flag("s_axis_tvalid", |c| Some(c.inputs.beat.is_some())),
        flag("s_axis_tready", |c| (!c.inputs.reset).then(|| c.model.input_ready())),
        flag("s_axis_tlast", |c| Some(c.inputs.beat.as_ref()?.last)),
        scalar(&[], "s_axis_tid", 8, |c| Some(c.inputs.beat.as_ref()?.sideband.id.into())),
        word("s_axis_tuser", 1, sizes.get("IN_USER_BITS"), |c| {
            let Sideband { soft, control, choice, .. } = c.inputs.beat.as_ref()?.sideband;
            let user = u64::from(control.word()) | SOFT.put(soft) | CODE.put(choice.word());
            Some((0..FILLERS.end()).map(|bit| (user >> bit & 1) as i32).collect())
        }),
        word("s_axis_tdata", 1, in_bits, move |c| {
            Some(padded(c.inputs.beat.as_ref()?.data.iter().map(|&value| llr.word(value)), word_bits, in_bits))
        }),
        flag("m_axis_tvalid", |c| Some(c.model.output().is_some())),
        flag("m_axis_tready", |c| Some(c.inputs.ready)),
        flag("m_axis_tlast", |c| Some(c.model.output()?.1)),
        scalar(&[], "m_axis_tid", 8, |c| Some(c.model.output()?.2.tag.id.into())),
        scalar(&[], "m_axis_tuser", sizes.get("OUT_USER_BITS"), |c| Some(c.model.output()?.2.status() as i32)),
        word("m_axis_tdata", 1, out_bits, move |c| {
            let (sums, _, report) = c.model.output()?;
            let values = sums.iter().map(|&s| if report.tag.soft { s } else { i16::from(s < 0) });
            let width = if report.tag.soft { sum } else { 1 };
            Some(padded(values, width, out_bits))
        }),
        flag("trace_s_valid_o", |c| Some(c.model.traced().is_some())),
        flag("trace_layer_done_o", |c| Some(c.model.traced().is_some_and(|traced| traced.1))),
        scalar(&[], "trace_s_column_o", sizes.get("COLUMN_BITS"), |c| Some(c.model.traced()?.0 as i32)),
        scalar(&[], "trace_q_circulant_o", sizes.get("CIRCULANT_BITS"), |c| Some(c.model.shown()?.op.circulant as i32)),
        word("trace_s_o", sum, hardware.lanes * sum as usize, |c| Some(widened(&c.model.shown()?.s))),
        word("trace_q_o", msg, hardware.lanes * msg as usize, |c| Some(widened(&c.model.shown()?.q))),
    ]
}

/// One lane's signals, in the order in which values flow through them.
fn lane(hardware: &Hardware, k: usize) -> Vec<Signal> {
    let (msg, sum) = (hardware.path.msg.bits() as usize, hardware.path.sum.bits() as usize);
    let block = format!("g_lane[{k}]");
    let reading = |unit, name, bits, stage: usize, value: fn(&Reading, usize) -> i32| Signal {
        signed: true,
        ..scalar(&["u_datapath", &block, unit], name, bits, move |c| {
            c.model.pipeline.decoding(stage).filter(|read| k < read.s.len()).map(|read| value(read, k))
        })
    };
    let writing = |unit, name, bits, stage: usize, value: fn(&Writing, usize) -> i32| Signal {
        signed: true,
        ..scalar(&["u_datapath", &block, unit], name, bits, move |c| {
            c.model.pipeline.writes[stage].as_ref().filter(|write| k < write.q.len()).map(|write| value(write, k))
        })
    };
    let held = |name, bits, value: fn(Check) -> i32| {
        scalar(&["u_datapath", &block, "u_lane"], name, bits, move |c| {
            Some(value(c.model.pipeline.checks_in_use()?.get(k)?.check))
        })
    };

    let mut signals = vec![
        reading("u_bit", "s_o", sum, read::ROTATE, |read, k| read.s[k].into()),
        writing("u_bit", "s_new_o", sum, write::STORE, |write, k| write.s[k].into()),
        reading("u_lane", "minus_r_o", msg, read::ROTATE, |read, k| -i32::from(read.r[k])),
        reading("u_lane", "s_i", sum, read::COMBINE, |read, k| read.s[k].into()),
    ];
    if matches!(hardware.path.rule, Rule::Dmbp { .. }) {
        signals.push(reading("u_lane", "d", msg + 1, read::COMBINE, |read, k| {
            i32::from(read.q[k]) - i32::from(read.r[k])
        }));
    } else {
        signals.push(reading("u_lane", "t_o", sum.max(msg) + 1, read::SATURATE, |read, k| {
            i32::from(read.s[k]) - i32::from(read.r[k])
        }));
    }
    signals.extend([
        reading("u_lane", "q_new", msg, read::ABSORB, |read, k| read.q_new[k].into()),
        held("min1", msg - 1, |check| check.min1.into()),
        held("min2", msg - 1, |check| check.min2.into()),
        held("parity", 1, |check| check.parity.into()),
    ]);
    if hardware.has_one_rotator() {
        signals.push(writing("u_lane", "r_new", msg, write::ADD, |write, k| write.r_new[k].into()));
    } else {
        signals.push(writing("u_lane", "r_new", msg, write::DELTA, |write, k| write.r_new[k].into()));
        signals.push(writing("u_lane", "delta_o", msg + 1, write::ROTATE_BACK, |write, k| {
            i32::from(write.r_new[k]) - i32::from(write.r[k])
        }));
    }
    signals
}
