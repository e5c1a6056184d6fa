//! RTL against vector sets.

mod case;
mod reproduce;
mod request;
mod user_rtl;

pub(crate) use case::Case;
pub(crate) use request::CosimRequest;
pub(crate) use user_rtl::{RtlSources, UserRtl};

use super::model::{Rehearsal, Situations};
use super::modules::Module;
use super::simulator::{Build, put};
use super::tool::scratch_folder;
use super::{Hardware, Simulator, VectorSet, Verdict, rtl};
use crate::design::{DesignId, HardwareOptions};
use crate::error::Result;
use crate::files::read_text;
use serde::Serialize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// What must match.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Depth {
    /// The output stream, at any latency.
    Outputs,
    /// Also the state after each layer, through the trace ports.
    Layers,
    /// Also the handshakes and trace strobes of every cycle.
    Cycles,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Traffic {
    /// Frames back to back, with soft output.
    Plain,
    /// Idle cycles, back-pressure, hard output, misplaced tlast and resets.
    Stress,
    /// One after the other.
    Both,
}

#[derive(Debug, Clone)]
pub(crate) struct Cosim {
    pub simulator: Simulator,
    /// The RTL to test. Without it, ours is generated for each case.
    pub rtl: Option<UserRtl>,
    /// These override the options of each case.
    pub options: HardwareOptions,
    /// The options with which the RTL was written, if we wrote it.
    pub rtl_options: Option<HardwareOptions>,
    pub depth: Depth,
    pub traffic: Traffic,
    /// Cycles without output, for each iteration, after which a decoder counts as hung.
    pub timeout_cycles: Option<u64>,
    pub time_limit: Duration,
    /// Where reproductions go, each in a folder of its case's name.
    pub failures: Option<PathBuf>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Outcome {
    pub name: String,
    /// Of code 0, if there are several.
    pub design: DesignId,
    pub codes: usize,
    pub hardware: HardwareOptions,
    pub simulator: Simulator,
    #[serde(rename = "match")]
    pub depth: Depth,
    pub frames: usize,
    pub passed: bool,
    /// The first difference, or how many cycles each run took.
    pub message: String,
    /// What the control met, if the case passed.
    pub situations: Option<Situations>,
    /// The folder with the failing frames and both waveforms.
    pub reproduction: Option<String>,
    pub seconds: f64,
    /// Those of the user's RTL.
    pub modules: Vec<Module>,
}

impl Cosim {
    /// Runs cases on several threads, and shows `report` each as it ends. The results are in the order of the cases.
    pub fn run_all(
        &self,
        cases: &[Case],
        threads: usize,
        report: impl Fn(&Result<Outcome>) + Sync,
    ) -> Vec<Result<Outcome>> {
        crate::compute::threads::map(cases.len(), threads, |index| {
            let result = self.run(&cases[index], &reproduce::folder_name(cases, index));
            report(&result);
            result
        })
    }

    fn run(&self, case: &Case, folder_name: &str) -> Result<Outcome> {
        let started = Instant::now();
        let (set, hardware) = case.load(&self.options, self.rtl_options.as_ref())?;
        let scratch = scratch_folder()?;
        let modules = self.prepare(&set, &hardware, scratch.path(), false)?;
        let mut notes = Vec::new();
        let mut failure = None;
        let stresses: &[bool] = match self.traffic {
            Traffic::Plain => &[false],
            Traffic::Stress => &[true],
            Traffic::Both => &[false, true],
        };
        let runs =
            stresses.iter().map(|&stress| Rehearsal::new(&set, &hardware, stress)).collect::<Result<Vec<_>>>()?;
        for run @ &Rehearsal { stress, .. } in &runs {
            match self.simulate(run, scratch.path(), &[])? {
                Verdict::Pass(summary) if stress => notes.push(format!("under stress, {summary}")),
                Verdict::Pass(summary) => notes.push(summary),
                Verdict::Fail(difference) => {
                    failure = Some((stress, difference));
                    break;
                }
            }
        }
        let mut message = notes.join("; ");
        let mut reproduction = None;
        if let Some((stress, difference)) = &failure {
            message = if *stress { format!("{difference} (under stress)") } else { difference.clone() };
            if self.rtl.as_ref().is_some_and(|rtl| is_for_another(rtl, &hardware)) {
                message += "; note that the RTL's dmbp_pkg.sv was generated for another design";
            }
            let frame =
                difference.strip_prefix("frame ").and_then(|rest| rest.split([',', ':']).next()?.parse::<usize>().ok());
            if let Some(folder) = self.failures.as_ref().map(|folder| folder.join(folder_name)) {
                let frame = frame.unwrap_or(0).min(set.frames.len() - 1);
                match self.reproduce((&set, &hardware), frame, *stress, &folder) {
                    Ok(remark) => {
                        if let Some(remark) = remark {
                            message += &format!("; {remark}");
                        }
                        reproduction = Some(folder.display().to_string());
                    }
                    Err(error) => message += &format!("; no reproduction was written: {error}"),
                }
            }
        }
        Ok(Outcome {
            name: case.name(),
            situations: failure.is_none().then(|| Situations::new(&set, &hardware, &runs)),
            design: DesignId { label: set.family.to_string(), ..DesignId::new(&set.design) },
            codes: hardware.codes.len(),
            hardware: hardware.options,
            simulator: self.simulator,
            depth: self.depth,
            frames: set.frames.len(),
            passed: failure.is_none(),
            message,
            reproduction,
            seconds: started.elapsed().as_secs_f64(),
            modules: if self.rtl.is_some() { modules } else { Vec::new() },
        })
    }

    /// Puts the set and the RTL into `folder`, and compiles them with the bench.
    fn prepare(&self, set: &VectorSet, hardware: &Hardware, folder: &Path, waves: bool) -> Result<Vec<Module>> {
        let layers = self.depth >= Depth::Layers;
        set.write(folder, layers)?;
        put(folder, rtl::BENCH_CORE, rtl::bench_core(hardware))?;
        let mut build = Build { bench: "dmbp_tb", waves, ..Build::default() };
        if let Some(rtl) = &self.rtl {
            rtl.add_to(&mut build);
            build.defines.push(format!("DMBP_TOP={}", rtl.instance()));
        } else {
            for (name, text) in rtl::sources(hardware) {
                put(folder, &name, text)?;
                build.sources.push(folder.join(name));
            }
            build.defines.push(format!("DMBP_TOP={}", rtl::prefixed(hardware, rtl::TOP)));
        }
        if layers {
            build.defines.push("DMBP_LAYERS".to_owned());
        }
        self.simulator.build(folder, &build)
    }

    fn simulate(&self, run: &Rehearsal, folder: &Path, more: &[&str]) -> Result<Verdict> {
        let mut plusargs: Vec<String> = more.iter().map(|&arg| arg.to_owned()).collect();
        if run.stress {
            put(folder, "meetings.hex", &run.scenes)?;
            plusargs.extend(["+stress", "+meetings"].map(String::from));
        }
        if let Some(cycles) = self.timeout_cycles {
            plusargs.push(format!("+timeout={}", cycles.min(i32::MAX as u64)));
        }
        if self.depth == Depth::Cycles {
            put(folder, "cycles.hex", &run.strobes)?;
            plusargs.push(format!("+cycles={}", run.cycles));
        }
        self.simulator.simulate(folder, &plusargs, Some(self.time_limit))
    }
}

/// Whether the sources hold a generated package for other codes or other arithmetic.
fn is_for_another(rtl: &UserRtl, hardware: &Hardware) -> bool {
    let package = rtl::prefixed(hardware, "dmbp_pkg.sv");
    let Some(text) = rtl.sources.iter().find(|path| path.ends_with(&package)).and_then(|path| read_text(path).ok())
    else {
        return false;
    };
    // An older package lacks some parameters.
    let differs = |(name, value): (&str, usize)| {
        text.contains(&format!(" {name} = ")) && !text.contains(&format!(" {name} = {value};"))
    };
    !text.contains(&rtl::fingerprint(hardware))
        || rtl::arithmetic(hardware.design(), &hardware.path).into_iter().any(differs)
}
