//! The VCD of a decoder in a dialect. It has no cycle model, so each clock is one layer.

use super::VectorSet;
use crate::decode::{EdgeUpdate, Step, steps};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::system::StagedFile;
use std::io;
use std::path::Path;
use vcd::{IdCode, ReferenceIndex, TimescaleUnit, Value, VarType};

type Writer<'a> = vcd::Writer<&'a mut io::BufWriter<std::fs::File>>;

/// What is shown of each edge.
const EDGE: [&str; 6] = ["bit", "s", "r", "q_new", "r_new", "s_new"];

/// The signals in the order of [`values`], each with its width.
struct Signals {
    clock: IdCode,
    others: Vec<(IdCode, u32)>,
}

fn declare(vcd: &mut Writer<'_>, design: &Design) -> io::Result<Signals> {
    let (code, mut others) = (&design.code, Vec::new());
    let mut add = |vcd: &mut Writer<'_>, name: &str, bits: u32| {
        let range = Some(ReferenceIndex::Range(bits.cast_signed() - 1, 0));
        vcd.add_var(VarType::Wire, bits, name, range).map(|id| others.push((id, bits)))
    };
    let [q, r, s] =
        [design.q_width(), design.dialect.r_width(design.msg, design.sum), design.sum].map(|width| width.bits());
    vcd.timescale(1, TimescaleUnit::NS)?;
    vcd.add_module("model")?;
    let clock = vcd.add_wire(1, "clk_i")?;
    add(vcd, "iteration", 16)?;
    add(vcd, "layer", 32)?;
    for lane in 0..code.circulant_size() {
        vcd.add_module(&format!("lane[{lane}]"))?;
        for position in 0..code.graph().max_check_degree() {
            vcd.add_module(&format!("edge[{position}]"))?;
            EDGE.into_iter().zip([32, s, r, q, r, s]).try_for_each(|(name, bits)| add(vcd, name, bits))?;
            vcd.upscope()?;
        }
        vcd.upscope()?;
    }
    vcd.add_module("sums")?;
    (0..code.n()).try_for_each(|bit| add(vcd, &format!("s_{bit}"), s))?;
    vcd.upscope()?;
    vcd.upscope()?;
    vcd.enddefinitions()?;
    Ok(Signals { clock, others })
}

/// An edge that the layer does not have has no values.
fn values(design: &Design, step: &Step<'_>) -> Vec<Option<i32>> {
    let mut values = vec![Some(step.after.iteration as i32), Some(step.after.layer as i32)];
    for lane in 0..design.code.circulant_size() {
        let start = values.len();
        let end = start + EDGE.len() * design.code.graph().max_check_degree();
        for EdgeUpdate { bit, place, s, r, q_new, r_new, s_new, .. } in step.check(lane) {
            values.resize(start + EDGE.len() * (place / design.code.circulant_size()), None);
            values.push(Some(bit as i32));
            values.extend([s, r, q_new, r_new, s_new].map(|value| Some(i32::from(value))));
        }
        values.resize(end, None);
    }
    values.extend(step.after.s.iter().map(|&s| Some(i32::from(s))));
    values
}

/// Writes the first frame of a set, and returns its number of layers.
pub(crate) fn write_layer_trace(set: &VectorSet, path: &Path) -> Result<u64> {
    let (frame, mut file) = (&set.frames[0], StagedFile::new(path)?);
    let (design, mut vcd) = (&set.design_of(frame), vcd::Writer::new(&mut file.writer));
    let Signals { clock, others } = declare(&mut vcd, design).map_err(|e| Error::cannot_write(path, e))?;
    let (mut shown, mut count, mut written) = (vec![None; others.len()], 0, Ok(()));
    // A step's values stand from a falling edge, so that the rising edge samples them.
    let mut record = |step: &Step<'_>| -> io::Result<()> {
        vcd.timestamp(10 * count)?;
        vcd.change_scalar(clock, false)?;
        for ((value, &(id, bits)), shown) in values(design, step).into_iter().zip(&others).zip(&mut shown) {
            if shown.replace(value) != Some(value) {
                let digit = |bit: u32| value.map_or(Value::X, |value| Value::from(value >> bit & 1 == 1));
                vcd.change_vector(id, (0..bits).rev().map(digit))?;
            }
        }
        vcd.timestamp(10 * count + 5)?;
        count += 1;
        vcd.change_scalar(clock, true)
    };
    if !frame.unknown {
        steps(design, &frame.input, frame.control.limits(design.max_iter), |step| {
            if written.is_ok() {
                written = record(step);
            }
        })?;
    }
    written.map_err(|e| Error::cannot_write(path, e))?;
    file.commit().map(|()| count)
}
