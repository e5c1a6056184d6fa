//! The model's VCD, under the RTL's names. A signal is `x` in the cycles in which it means nothing.

use super::pipeline::{Reading, Writing};
use super::{Cycle, play};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::files::write_file;
use crate::hw::rtl::Sizes;
use crate::hw::{Schedule, VectorSet};
use std::path::Path;
use vcd::{IdCode, TimescaleUnit, Value, VarType};

const MARK: &str = "[*] Written by dmbp\n";
const TOP: [&str; 2] = ["dmbp_tb", "dut"];

/// A signal's value as equal fields, the first lowest. Bits above them are 0.
type Probe = Box<dyn Fn(&Cycle<'_>) -> Option<Vec<i32>>>;

struct Signal {
    scope: Vec<String>,
    name: &'static str,
    field_bits: u32,
    bits: u32,
    signed: bool,
    probe: Probe,
}

fn scalar(
    scope: &[&str],
    name: &'static str,
    bits: u32,
    probe: impl Fn(&Cycle<'_>) -> Option<i32> + 'static,
) -> Signal {
    let scope = TOP.iter().chain(scope).map(|&part| part.to_owned()).collect();
    Signal {
        scope,
        name,
        field_bits: bits,
        bits,
        signed: false,
        probe: Box::new(move |cycle| probe(cycle).map(|value| vec![value])),
    }
}

fn word(
    name: &'static str,
    field_bits: u32,
    bits: usize,
    probe: impl Fn(&Cycle<'_>) -> Option<Vec<i16>> + 'static,
) -> Signal {
    let probe: Probe = Box::new(move |cycle| probe(cycle).map(|word| word.into_iter().map(i32::from).collect()));
    Signal { scope: TOP.map(String::from).to_vec(), name, field_bits, bits: bits as u32, signed: false, probe }
}

fn ports(design: &Design, sizes: &Sizes) -> Vec<Signal> {
    let flag =
        |name, probe: fn(&Cycle<'_>) -> Option<bool>| scalar(&[], name, 1, move |cycle| probe(cycle).map(i32::from));
    let [llr, msg, sum] = [design.llr, design.msg, design.sum].map(|width| width.bits());
    vec![
        flag("rst_i", |c| Some(c.inputs.reset)),
        flag("s_axis_tvalid", |c| Some(c.inputs.beat.is_some())),
        flag("s_axis_tready", |c| Some(c.model.input_ready())),
        flag("s_axis_tlast", |c| Some(c.inputs.beat.as_ref()?.last)),
        scalar(&[], "s_axis_tid", 8, |c| Some(c.inputs.beat.as_ref()?.tag.id.into())),
        scalar(&[], "s_axis_tuser", 18, |c| {
            c.inputs.beat.as_ref().map(|b| i32::from(b.tag.soft) << 17 | b.tag.control.word().cast_signed())
        }),
        word("s_axis_tdata", llr, sizes.in_bits, |c| Some(c.inputs.beat.as_ref()?.data.clone())),
        flag("m_axis_tvalid", |c| Some(c.model.output().is_some())),
        flag("m_axis_tready", |c| Some(c.inputs.ready)),
        flag("m_axis_tlast", |c| Some(c.model.output()?.1)),
        scalar(&[], "m_axis_tid", 8, |c| Some(c.model.output()?.2.tag.id.into())),
        scalar(&[], "m_axis_tuser", 18, |c| {
            c.model.output().map(|(_, _, r)| i32::from(r.success) << 16 | i32::from(r.iterations))
        }),
        word("m_axis_tdata", sum, sizes.out_bits, |c| Some(c.model.output()?.0.to_vec())),
        flag("trace_s_valid_o", |c| Some(c.model.traced().is_some())),
        flag("trace_layer_done_o", |c| Some(c.model.traced().is_some_and(|traced| traced.1))),
        scalar(&[], "trace_s_column_o", sizes.column_bits, |c| Some(c.model.traced()?.0.cast_signed())),
        scalar(&[], "trace_q_circulant_o", sizes.circulant_bits, |c| Some(c.model.written()?.op.circulant as i32)),
        word("trace_s_o", sum, sizes.lanes * sum as usize, |c| Some(c.model.written()?.s.clone())),
        word("trace_q_o", msg, sizes.lanes * msg as usize, |c| Some(c.model.written()?.q.clone())),
        scalar(&["u_sequencer"], "slot", super::super::rtl::address_bits(sizes.slots), |c| {
            Some(c.model.job.as_ref()?.slot as i32)
        }),
        scalar(&["u_sequencer"], "iterations_o", 16, |c| Some(c.model.job.as_ref()?.report.iterations.into())),
    ]
}

/// One lane's signals, in the order in which values flow through them.
fn lane(design: &Design, k: usize) -> Vec<Signal> {
    let (msg, sum, block) = (design.msg.bits(), design.sum.bits(), format!("g_lane[{k}]"));
    let read = |unit, name, bits, stage: usize, value: fn(&Reading, usize) -> i32| Signal {
        signed: true,
        ..scalar(&["u_datapath", &block, unit], name, bits, move |c| {
            Some(value(c.model.pipeline.reads[stage].as_ref()?, k))
        })
    };
    let write = |unit, name, bits, stage: usize, value: fn(&Writing, usize) -> i32| Signal {
        signed: true,
        ..scalar(&["u_datapath", &block, unit], name, bits, move |c| {
            Some(value(c.model.pipeline.writes[stage].as_ref()?, k))
        })
    };
    let held = |name, bits, value: fn(crate::decode::Check) -> i32| {
        scalar(&["u_datapath", &block, "u_lane"], name, bits, move |c| {
            c.model.pipeline.writes[2].as_ref().map(|_| value(c.model.pipeline.held[k]))
        })
    };
    vec![
        read("u_bit", "s_o", sum, 3, |read, k| read.s[k].into()),
        write("u_bit", "s_new_o", sum, 6, |write, k| write.s[k].into()),
        read("u_lane", "minus_r_o", msg, 3, |read, k| -i32::from(read.r[k])),
        read("u_lane", "s_i", sum, 4, |read, k| read.s[k].into()),
        read("u_lane", "d", msg + 1, 4, |read, k| i32::from(read.q[k]) - i32::from(read.r[k])),
        read("u_lane", "q_new", msg, 6, |read, k| read.q_new[k].into()),
        held("min1", msg - 1, |check| check.min1.into()),
        held("min2", msg - 1, |check| check.min2.into()),
        held("parity", 1, |check| check.parity.into()),
        write("u_lane", "r_new", msg, 3, |write, k| write.r_new[k].into()),
        write("u_lane", "delta_o", msg + 1, 4, |write, k| i32::from(write.r_new[k]) - i32::from(write.r[k])),
    ]
}

/// Writes the VCD of a set's frames, and a GTKWave save file beside it. Returns the number of cycles.
pub(crate) fn write_trace(set: &VectorSet, path: &Path) -> Result<u64> {
    let schedule = Schedule::new(&set.design.code)?;
    let sizes = Sizes::new(&set.design, Some(&schedule));
    let signals: Vec<Signal> =
        ports(&set.design, &sizes).into_iter().chain((0..sizes.lanes).flat_map(|k| lane(&set.design, k))).collect();
    let mut text = Vec::new();
    let mut vcd = vcd::Writer::new(&mut text);
    let (clock, ids) = declare(&mut vcd, &signals).map_err(Error::new)?;
    let (mut shown, mut time) = (vec![None; signals.len()], 0u64);
    let cycles = play(set, &schedule, false, |cycle| {
        // A cycle's values appear at the rising edge that begins it. Before the first edge only the reset is known.
        let mut record = || {
            vcd.timestamp(time.saturating_sub(5))?;
            vcd.change_scalar(clock, time > 0)?;
            for ((signal, &id), shown) in signals.iter().zip(&ids).zip(&mut shown) {
                let value = (signal.probe)(cycle).filter(|_| time > 0 || signal.name == "rst_i");
                if shown.as_ref() != Some(&value) {
                    let bit = |fields: &[i32], bit: u32| {
                        fields
                            .get((bit / signal.field_bits) as usize)
                            .is_some_and(|f| f >> (bit % signal.field_bits) & 1 == 1)
                    };
                    match (&value, signal.bits) {
                        (None, 1) => vcd.change_scalar(id, Value::X)?,
                        (None, _) => vcd.change_vector(id, [Value::X])?,
                        (Some(fields), 1) => vcd.change_scalar(id, bit(fields, 0))?,
                        (Some(fields), bits) => {
                            vcd.change_vector(id, (0..bits).rev().map(|i| bit(fields, i).into()))?
                        }
                    }
                    *shown = Some(value);
                }
            }
            if time > 0 {
                vcd.timestamp(time)?;
                vcd.change_scalar(clock, false)?;
            }
            time += 10;
            std::io::Result::Ok(())
        };
        record().map_err(Error::new)
    })?;
    vcd.timestamp(time - 5).and_then(|()| vcd.change_scalar(clock, true)).map_err(Error::new)?;
    write_file(path, text)?;
    // GTKWave drops the mark when a user saves their own arrangement, which is then kept.
    let save = path.with_extension("gtkw");
    if path.is_file() && std::fs::read(&save).map_or(true, |text| text.starts_with(MARK.as_bytes())) {
        write_file(&save, save_file(path, &signals))?;
    }
    Ok(cycles)
}

fn declare(vcd: &mut vcd::Writer<&mut Vec<u8>>, signals: &[Signal]) -> std::io::Result<(IdCode, Vec<IdCode>)> {
    vcd.timescale(1, TimescaleUnit::NS)?;
    TOP.iter().try_for_each(|scope| vcd.add_module(scope))?;
    let clock = vcd.add_wire(1, "clk_i")?;
    let (mut open, mut ids) = (TOP.map(String::from).to_vec(), Vec::new());
    for signal in signals {
        let common = open.iter().zip(&signal.scope).take_while(|(a, b)| a == b).count();
        (common..open.len()).try_for_each(|_| vcd.upscope())?;
        signal.scope[common..].iter().try_for_each(|scope| vcd.add_module(scope))?;
        open.clone_from(&signal.scope);
        let range = (signal.bits > 1).then(|| vcd::ReferenceIndex::Range(signal.bits.cast_signed() - 1, 0));
        ids.push(vcd.add_var(VarType::Wire, signal.bits, signal.name, range)?);
    }
    open.iter().try_for_each(|_| vcd.upscope())?;
    vcd.enddefinitions()?;
    Ok((clock, ids))
}

/// Shows the ports, and each lane as signed decimals in a group of its own. All but the first are folded.
fn save_file(vcd: &Path, signals: &[Signal]) -> String {
    let name = vcd.file_name().unwrap_or_default().to_string_lossy().replace(|c: char| c.is_control() || c == '"', "_");
    let mut text = format!("{MARK}[dumpfile] \"{name}\"\n[timestart] 0\n@28\n{}.clk_i\n", TOP.join("."));
    let lane_of = |signal: &Signal| signal.scope.get(3).cloned();
    for (i, group) in signals.chunk_by(|a, b| lane_of(a) == lane_of(b)).enumerate() {
        // GTKWave's flags: 800200 opens a group and 1000200 ends it, c00200 and 1401200 if it is folded.
        let (title, marks) = (
            lane_of(&group[0]).unwrap_or("ports".to_owned()),
            if i < 2 { ["800200", "1000200"] } else { ["c00200", "1401200"] },
        );
        text += &format!("@{}\n-{title}\n", marks[0]);
        for signal in group {
            // 420 is signed decimal, 24 decimal, 22 hexadecimal and 28 binary.
            let format = match signal.bits {
                1 => "28",
                _ if signal.signed => "420",
                ..=16 => "24",
                _ => "22",
            };
            let range = if signal.bits > 1 { format!("[{}:0]", signal.bits - 1) } else { String::new() };
            text += &format!("@{format}\n{}.{}{range}\n", signal.scope.join("."), signal.name);
        }
        text += &format!("@{}\n-{title}\n", marks[1]);
    }
    text
}
