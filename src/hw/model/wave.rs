//! The model's VCD, and a GTKWave save file for it.

use super::probes::{Signal, TOP, signals};
use super::traffic::play;
use crate::compute::Compute;
use crate::error::{Error, Result};
use crate::hw::VectorSet;
use crate::hw::hardware::Hardware;
use crate::system::{StagedFile, write_file};
use std::fs::File;
use std::io::BufWriter;
use std::path::Path;
use vcd::{IdCode, TimescaleUnit, Value, VarType};

const MARK: &str = "[*] Written by dmbp\n";

type Writer<'a> = vcd::Writer<&'a mut BufWriter<File>>;

/// Writes the VCD of a set's frames, and a save file beside it. Returns the number of cycles.
pub(crate) fn write_trace(set: &VectorSet, hardware: &Hardware, path: &Path, compute: &Compute) -> Result<u64> {
    let (set, mut file, task) = (hardware.as_it_takes(set)?, StagedFile::new(path)?, compute.task("trace"));
    // A cycle takes about one circulant.
    let expected: usize = set.frames.iter().map(|frame| frame.iterations as usize * set.design.code.edges()).sum();
    let show =
        |cycles: u64| task.show((cycles * hardware.lanes as u64) as f64 / expected as f64, &format!("{cycles} cycles"));
    let cycles = stream_trace(&set, hardware, false, (&mut file.writer, path), show)?;
    file.commit()?;
    // GTKWave drops the mark when a user saves their own arrangement, which is then kept.
    let save = path.with_extension("gtkw");
    if path.is_file() && std::fs::read(&save).map_or(true, |text| text.starts_with(MARK.as_bytes())) {
        write_file(&save, save_file(path, hardware))?;
    }
    Ok(cycles)
}

/// Writes the VCD of a set under the bench's plain or stress traffic, and returns its number of cycles.
pub(in crate::hw) fn stream_trace(
    set: &VectorSet,
    hardware: &Hardware,
    stress: bool,
    (file, path): (&mut BufWriter<File>, &Path),
    progress: impl Fn(u64),
) -> Result<u64> {
    let blame = |error| Error::cannot_write(path, error);
    let signals = signals(hardware);
    let mut vcd = vcd::Writer::new(file);
    let (clock, ids) = declare(&mut vcd, &signals).map_err(blame)?;
    let mut shown = vec![None; signals.len()];
    let mut time = 0u64;
    let cycles = play(set, hardware, stress, |cycle| {
        // A cycle's values appear at the rising edge that begins it. Before the first edge only the reset is known.
        let mut record = || {
            vcd.timestamp(time.saturating_sub(5))?;
            vcd.change_scalar(clock, time > 0)?;
            for ((signal, &id), shown) in signals.iter().zip(&ids).zip(&mut shown) {
                let value = (signal.probe)(cycle).filter(|_| time > 0 || signal.name == "rst_i");
                if shown.as_ref() != Some(&value) {
                    change(&mut vcd, id, signal, value.as_deref())?;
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
        record().map_err(blame)?;
        progress(time / 10);
        Ok(())
    })?;
    vcd.timestamp(time - 5).and_then(|()| vcd.change_scalar(clock, true)).map_err(blame)?;
    Ok(cycles)
}

fn change(vcd: &mut Writer<'_>, id: IdCode, signal: &Signal, fields: Option<&[i32]>) -> std::io::Result<()> {
    let bit = |bit: u32| match fields.and_then(|fields| fields.get((bit / signal.field_bits) as usize)) {
        Some(field) => Value::from(field >> (bit % signal.field_bits) & 1 == 1),
        None => Value::X,
    };
    match (fields, signal.bits) {
        (_, 1) => vcd.change_scalar(id, bit(0)),
        (None, _) => vcd.change_vector(id, [Value::X]),
        (Some(_), bits) => vcd.change_vector(id, (0..bits).rev().map(bit)),
    }
}

fn declare(vcd: &mut Writer<'_>, signals: &[Signal]) -> std::io::Result<(IdCode, Vec<IdCode>)> {
    vcd.timescale(1, TimescaleUnit::NS)?;
    for scope in TOP {
        vcd.add_module(scope)?;
    }
    let clock = vcd.add_wire(1, "clk_i")?;
    let mut open = TOP.map(String::from).to_vec();
    let mut ids = Vec::new();
    for signal in signals {
        let common = open.iter().zip(&signal.scope).take_while(|(a, b)| a == b).count();
        for _ in common..open.len() {
            vcd.upscope()?;
        }
        for scope in &signal.scope[common..] {
            vcd.add_module(scope)?;
        }
        open.clone_from(&signal.scope);
        let range = (signal.bits > 1).then(|| vcd::ReferenceIndex::Range(signal.bits.cast_signed() - 1, 0));
        ids.push(vcd.add_var(VarType::Wire, signal.bits, signal.name, range)?);
    }
    for _ in &open {
        vcd.upscope()?;
    }
    vcd.enddefinitions()?;
    Ok((clock, ids))
}

/// Shows the ports, and each lane as signed decimals in a group of its own. All but the first are folded.
///
/// GTKWave finds the dump from any folder, even after both have been moved, if it knows where both were written.
pub(in crate::hw) fn save_file(vcd: &Path, hardware: &Hardware) -> String {
    let vcd = std::path::absolute(vcd).unwrap_or_else(|_| vcd.to_owned());
    let quoted = |path: &Path| path.to_string_lossy().replace(|c: char| c.is_control() || c == '"', "_");
    let dump = quoted(&vcd);
    let save = quoted(&vcd.with_extension("gtkw"));
    let mut text =
        format!("{MARK}[dumpfile] \"{dump}\"\n[savefile] \"{save}\"\n[timestart] 0\n@28\n{}.clk_i\n", TOP.join("."));
    let lane_of = |signal: &Signal| signal.scope.get(3).cloned();
    for (i, group) in signals(hardware).chunk_by(|a, b| lane_of(a) == lane_of(b)).enumerate() {
        // GTKWave's flags: 800200 opens a group and 1000200 ends it, c00200 and 1401200 if it is folded.
        let (begin, end) = if i < 2 { ("800200", "1000200") } else { ("c00200", "1401200") };
        let title = lane_of(&group[0]).unwrap_or("ports".to_owned());
        text += &format!("@{begin}\n-{title}\n");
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
        text += &format!("@{end}\n-{title}\n");
    }
    text
}
