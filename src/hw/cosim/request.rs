//! A regression as it is asked for.

use super::{Case, Cosim, Depth, RtlSources, Traffic};
use crate::design::{DesignFamily, DesignFile, HardwareOptions};
use crate::error::Result;
use crate::files::{count, held_count, seconds};
use crate::hw::{Recipe, Simulator};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Debug, Clone, clap::Args)]
pub(crate) struct CosimRequest {
    /// Vector sets, or design files to make vectors for
    #[arg(value_name = "DIR|FILE.toml", required_unless_present_any = ["random", "random_cores"])]
    cases: Vec<PathBuf>,

    /// The design of the core, if it has more codes than a set [default: that of the folder of --rtl, or the set's]
    #[arg(long, value_name = "FILE.toml", conflicts_with_all = ["random", "random_cores"])]
    design: Option<PathBuf>,

    /// The simulator
    #[arg(long, value_name = "NAME", default_value = "verilator")]
    simulator: Simulator,

    /// What must match [default: cycles; for sources that you name, layers if they have the trace ports and else
    /// outputs; outputs for an encoder or a wrapper]
    #[arg(long = "match", value_name = "DEPTH")]
    depth: Option<Depth>,

    /// How the streams are driven
    #[arg(long, value_name = "NAME", default_value = "both")]
    traffic: Traffic,

    /// Add this many seeded random codes and DMBP designs
    #[arg(long, value_name = "N", value_parser = |text: &str| count(text).and(held_count(text)), conflicts_with_all = ["folder", "files", "lists"])]
    random: Option<u64>,

    /// Add this many seeded random cores, with any decoder, one code or several, and any hardware options
    #[arg(long, value_name = "N", value_parser = |text: &str| count(text).and(held_count(text)), conflicts_with_all = ["folder", "files", "lists"])]
    random_cores: Option<u64>,

    /// Noisy frames for each design file or random design
    #[arg(long, value_name = "F", value_parser = held_count, default_value_t = 8)]
    frames: u64,

    /// Their seed
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,

    /// Where a failure leaves a small vector set that fails, and both waveforms
    #[arg(long, value_name = "DIR", default_value = "cosim-failures")]
    out: PathBuf,

    /// Leave nothing after a failure
    #[arg(long, conflicts_with = "out")]
    no_reproduction: bool,

    /// Cycles without output, for each iteration, after which a decoder counts as hung [default: 40 a circulant]
    #[arg(long, value_name = "CYCLES", value_parser = count)]
    timeout_cycles: Option<u64>,

    /// End a simulation after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "3600")]
    time_limit: Duration,

    #[command(flatten)]
    rtl: RtlSources,
    #[command(flatten)]
    options: HardwareOptions,
}

impl CosimRequest {
    pub fn cases(&self) -> Vec<Case> {
        let recipe = Recipe {
            frames: self.frames,
            seed: self.seed,
            ebn0: Vec::new(),
            directed: true,
            controls: true,
            layers: false,
            sweep_effort: 1,
        };
        let given = self.cases.iter().map(|path| {
            if path.is_file() { Case::Design(path.clone(), recipe.clone()) } else { Case::Set(path.clone()) }
        });
        let designs = (0..self.random.unwrap_or(0)).map(|number| Case::Random(number, recipe.clone()));
        let cores = (0..self.random_cores.unwrap_or(0)).map(|number| Case::RandomCore(number, recipe.clone()));
        given.chain(designs).chain(cores).collect()
    }

    pub fn cosim(&self, cases: &[Case]) -> Result<Cosim> {
        let rtl_options = self.rtl.folder.as_deref().map(HardwareOptions::in_folder).transpose()?.flatten();
        let of_design = || Some(DesignFile::read(self.design.as_ref()?).ok()?.hardware);
        let stored =
            rtl_options.clone().or_else(of_design).or_else(|| cases.first()?.stored_options()).unwrap_or_default();
        let rtl = self.rtl.find(&self.options.over(&stored)?.top())?;
        let of_folder = self.rtl.folder.as_deref().and_then(DesignFile::of_rtl);
        let core = self.design.as_ref().or(of_folder.as_ref()).map(|path| DesignFamily::load(path)).transpose()?;
        let core = core.map(|family| (family, self.design.is_some()));
        let failures = (!self.no_reproduction).then(|| self.out.clone());
        let Self { simulator, depth, traffic, timeout_cycles, time_limit, .. } = *self;
        let options = self.options.clone();
        Ok(Cosim { simulator, rtl, options, rtl_options, core, depth, traffic, timeout_cycles, time_limit, failures })
    }
}
