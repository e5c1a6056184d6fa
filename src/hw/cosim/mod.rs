//! RTL against vector sets.

mod case;
mod progress;
mod reproduce;
mod request;
mod user_rtl;

pub(crate) use case::Case;
pub(crate) use request::CosimRequest;
pub(crate) use user_rtl::{RtlSources, UserRtl};

use super::model::{Rehearsal, Situations};
use super::modules::Module;
use super::simulator::{Build, put};
use super::{Circuit, Simulator, VectorSet, Verdict, rtl};
use crate::design::{DesignFamily, DesignId, HardwareOptions};
use crate::error::{Result, ensure};
use crate::system::tool::scratch_folder;
use serde::Serialize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// The longest silence while a simulator runs.
const PROGRESS_INTERVAL: Duration = Duration::from_secs(30);

/// Takes a line on how far a long run has got.
type Tell<'a> = &'a (dyn Fn(String) + Sync);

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
    /// The codes of the core, if they may be more than those of a set, and whether the user named them.
    pub core: Option<(DesignFamily, bool)>,
    /// Without it, as much as the ports show.
    pub depth: Option<Depth>,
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
        tell: Tell<'_>,
        report: impl Fn(&Result<Outcome>) + Sync,
    ) -> Vec<Result<Outcome>> {
        crate::compute::threads::map(cases.len(), threads, |index| {
            let result = self.run(&cases[index], &reproduce::folder_name(cases, index), tell);
            report(&result);
            result
        })
    }

    fn run(&self, case: &Case, folder_name: &str, tell: Tell<'_>) -> Result<Outcome> {
        let started = Instant::now();
        let (given, circuit) = case.load(self)?;
        let set =
            circuit.as_it_takes(&given).map_err(|error| error.reworded(|text| format!("{}: {text}", case.name())))?;
        let depth = self.depth_for(&circuit)?;
        let scratch = scratch_folder()?;
        let modules = self.prepare(&set, &circuit, scratch.path(), false)?;
        let mut notes = Vec::new();
        let mut failure = None;
        let stresses: &[bool] = match self.traffic {
            Traffic::Plain => &[false],
            Traffic::Stress => &[true],
            Traffic::Both => &[false, true],
        };
        let runs = stresses.iter().map(|&stress| Rehearsal::new(&set, &circuit, stress)).collect::<Result<Vec<_>>>()?;
        for run @ &Rehearsal { stress, .. } in &runs {
            let show = |frames: u64| {
                let (traffic, all) = (if stress { "under stress" } else { "plain" }, set.frames.len());
                tell(format!(
                    "{}: {} s: {traffic}, {frames} of {all} frames",
                    case.name(),
                    started.elapsed().as_secs()
                ));
            };
            let simulate = || self.simulate(run, depth, scratch.path(), &["+progress"]);
            match progress::watching(scratch.path(), PROGRESS_INTERVAL, show, simulate)? {
                Verdict::Pass(summary) if stress => notes.push(format!("under stress, {summary}")),
                Verdict::Pass(summary) => notes.push(summary),
                Verdict::Fail(difference) => {
                    failure = Some((stress, difference));
                    break;
                }
            }
        }
        notes.extend(changed_frames(&given, &set));
        let (message, reproduction) = match &failure {
            Some((stress, difference)) => self.explain((&set, &circuit), difference, *stress, folder_name),
            None => (notes.join("; "), None),
        };
        Ok(Outcome {
            name: case.name(),
            situations: failure.is_none().then(|| Situations::new(&set, &circuit, &runs)),
            design: DesignId { label: set.family.to_string(), ..DesignId::new(&set.design) },
            codes: set.family.members().len(),
            hardware: circuit.options().clone(),
            simulator: self.simulator,
            depth,
            frames: set.frames.len(),
            passed: failure.is_none(),
            message,
            reproduction,
            seconds: started.elapsed().as_secs_f64(),
            modules: if self.rtl.is_some() { modules } else { Vec::new() },
        })
    }

    /// The message for a difference that the bench has found, and the folder that reproduces it.
    fn explain(
        &self,
        (set, circuit): (&VectorSet, &Circuit),
        difference: &str,
        stress: bool,
        folder_name: &str,
    ) -> (String, Option<String>) {
        let mut message = set.with_block_named(difference) + if stress { " (under stress)" } else { "" };
        if self.rtl.as_ref().is_some_and(|rtl| is_for_another(rtl, circuit)) {
            message += "; note that the RTL's dmbp_pkg.sv was generated for another design";
        }
        let Some(folder) = self.failures.as_ref().map(|folder| folder.join(folder_name)) else {
            return (message, None);
        };
        let frame = difference.strip_prefix("frame ").and_then(|rest| rest.split([',', ':']).next()?.parse().ok());
        let frame = frame.unwrap_or(0).min(set.frames.len() - 1);
        match self.reproduce((set, circuit), frame, stress, &folder) {
            Ok(remark) => {
                message.extend(remark.map(|remark| format!("; {remark}")));
                (message, Some(folder.display().to_string()))
            }
            Err(error) => (format!("{message}; no reproduction was written: {error}"), None),
        }
    }

    fn depth_for(&self, circuit: &Circuit) -> Result<Depth> {
        let deepest = match &self.rtl {
            _ if circuit.modelled().is_err() => Depth::Outputs,
            None => Depth::Cycles,
            Some(rtl) if rtl.has_trace => Depth::Layers,
            Some(_) => Depth::Outputs,
        };
        let depth = self.depth.unwrap_or(deepest);
        if depth > Depth::Outputs {
            circuit
                .modelled()
                .map_err(|error| error.reworded(|text| format!("`match` can only be outputs: {text}")))?;
            ensure!(deepest > Depth::Outputs, "`match` layers and cycles need the trace ports, and this RTL has none");
        }
        Ok(depth)
    }

    /// Puts the set and the RTL into `folder`, and compiles them with the bench.
    fn prepare(&self, set: &VectorSet, circuit: &Circuit, folder: &Path, waves: bool) -> Result<Vec<Module>> {
        let layers = self.depth_for(circuit)? >= Depth::Layers;
        set.write(folder, layers)?;
        put(folder, rtl::BENCH_CORE, rtl::bench_core(circuit))?;
        let mut build = Build { bench: "dmbp_tb", waves, ..Build::default() };
        if let Some(rtl) = &self.rtl {
            rtl.add_to(&mut build);
            build.defines.push(format!("DMBP_TOP={}", rtl.instance()));
        } else {
            for (name, text) in rtl::sources(circuit) {
                put(folder, &name, text)?;
                build.sources.push(folder.join(name));
            }
            build.defines.push(format!("DMBP_TOP={}", circuit.options().top()));
        }
        if layers {
            build.defines.push("DMBP_LAYERS".to_owned());
        }
        self.simulator.build(folder, &build)
    }

    fn simulate(&self, run: &Rehearsal, depth: Depth, folder: &Path, more: &[&str]) -> Result<Verdict> {
        let mut plusargs: Vec<String> = more.iter().map(|&arg| arg.to_owned()).collect();
        if run.stress {
            put(folder, "meetings.hex", &run.scenes)?;
            plusargs.extend(["+stress", "+meetings"].map(String::from));
        }
        if let Some(cycles) = self.timeout_cycles {
            plusargs.push(format!("+timeout={}", cycles.min(i32::MAX as u64)));
        }
        if depth == Depth::Cycles {
            put(folder, "cycles.hex", &run.strobes)?;
            plusargs.push(format!("+cycles={}", run.cycles));
        }
        self.simulator.simulate(folder, &plusargs, Some(self.time_limit))
    }
}

/// A note if a core with other codes, or other fillers, has changed the results of a set's frames.
fn changed_frames(given: &VectorSet, taken: &VectorSet) -> Option<String> {
    let is_alike = taken.family.has_codes_of(&given.family) && taken.family.has_fillers() == given.family.has_fillers();
    let changed = taken.frames.iter().zip(&given.frames).filter(|(new, old)| new.sums != old.sums).count();
    (!is_alike && changed > 0).then(|| {
        format!("this core decodes {changed} frames in another way than the set's own, so the model decoded them again")
    })
}

/// Whether the sources hold a generated package for other codes or other arithmetic.
fn is_for_another(rtl: &UserRtl, circuit: &Circuit) -> bool {
    let Some(text) = rtl.package(circuit.options()) else { return false };
    // An older package lacks some parameters.
    let differs = |(name, value): (&str, usize)| {
        text.contains(&format!(" {name} = ")) && !text.contains(&format!(" {name} = {value};"))
    };
    let arithmetic = match circuit {
        Circuit::Decoder(hardware) => rtl::arithmetic(hardware.design(), &hardware.path),
        Circuit::Encoder(_) => Vec::new(),
    };
    !text.contains(&rtl::fingerprint(circuit.family())) || arithmetic.into_iter().any(differs)
}
