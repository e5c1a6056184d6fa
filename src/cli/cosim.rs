//! `dmbp cosim`.

use super::results::{count, seconds, whole_number};
use super::rtl_args::RtlArgs;
use super::{Status, console};
use crate::design::HardwareOptions;
use crate::error::{Error, Result, ensure};
use crate::files::write_file;
use crate::hw::{Case, Cosim, Depth, Outcome, Recipe, Simulator, Traffic};
use std::path::PathBuf;
use std::time::Duration;

/// Run RTL against vector sets, or against a list of designs as one regression
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  dmbp cosim vectors --simulator icarus\n  \
    dmbp cosim vectors --simulator verilator --rtl my_rtl --top my_decoder --match outputs --junit results.xml")]
pub(super) struct Args {
    /// Vector sets, or design files to make vectors for
    #[arg(value_name = "DIR|FILE.toml", required_unless_present_any = ["random", "random_cores"])]
    cases: Vec<PathBuf>,

    /// The simulator
    #[arg(long, value_name = "NAME", default_value = "verilator")]
    simulator: Simulator,

    /// What must match [default: cycles for our RTL; for yours, layers if it has the trace ports and else outputs]
    #[arg(long = "match", value_name = "DEPTH")]
    depth: Option<Depth>,

    /// How the streams are driven
    #[arg(long, value_name = "NAME", default_value = "both")]
    traffic: Traffic,

    /// Add this many seeded random codes and DMBP designs
    #[arg(long, value_name = "N", value_parser = count, conflicts_with_all = ["rtl", "source", "file_list"])]
    random: Option<u64>,

    /// Add this many seeded random cores, with any decoder, one code or several, and any hardware options
    #[arg(long, value_name = "N", value_parser = count, conflicts_with_all = ["rtl", "source", "file_list"])]
    random_cores: Option<u64>,

    /// Noisy frames for each design file or random design
    #[arg(long, value_name = "F", value_parser = whole_number, default_value_t = 8)]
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

    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE.xml")]
    junit: Option<PathBuf>,

    /// Cycles without output, for each iteration, after which a decoder counts as hung [default: 40 a circulant]
    #[arg(long, value_name = "CYCLES", value_parser = count)]
    timeout_cycles: Option<u64>,

    /// End a simulation after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "3600")]
    time_limit: Duration,

    /// Cases to run at once [default: all cores]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u32).range(1..=256))]
    threads: Option<u32>,

    /// Print a line of JSON for each case
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    rtl: RtlArgs,
    #[command(flatten)]
    options: HardwareOptions,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let stored = self.rtl.rtl.as_deref().map(HardwareOptions::in_folder).transpose()?;
        let options = self.options.over(&stored.unwrap_or_default());
        let rtl = self.rtl.find(Some(&format!("{}_decoder", options.prefix())))?;
        let deepest = match &rtl {
            None => Depth::Cycles,
            Some(rtl) if rtl.has_trace => Depth::Layers,
            Some(_) => Depth::Outputs,
        };
        let depth = self.depth.unwrap_or(deepest);
        ensure!(
            depth == Depth::Outputs || deepest > Depth::Outputs,
            "--match layers and cycles need the trace ports, and this RTL has none"
        );
        let recipe = Recipe {
            frames: self.frames,
            seed: self.seed,
            ebn0: Vec::new(),
            directed: true,
            controls: true,
            layers: false,
        };
        let given = self.cases.iter().map(|path| {
            if path.is_file() { Case::Design(path.clone(), recipe.clone()) } else { Case::Set(path.clone()) }
        });
        let designs = (0..self.random.unwrap_or(0)).map(|number| Case::Random(number, recipe.clone()));
        let cores = (0..self.random_cores.unwrap_or(0)).map(|number| Case::RandomCore(number, recipe.clone()));
        let cases: Vec<Case> = given.chain(designs).chain(cores).collect();
        let failures = if self.no_reproduction { None } else { Some(self.out.clone()) };
        let Self { simulator, traffic, timeout_cycles, time_limit, .. } = self;
        let cosim = Cosim { simulator, rtl, options, depth, traffic, timeout_cycles, time_limit, failures };

        // The first failure to print is kept until all cases have run.
        let print_error = std::sync::OnceLock::new();
        let results = cosim.run_all(&cases, crate::compute::threads::count(self.threads), |result| match result {
            Ok(outcome) => {
                if let Err(error) = self.show(outcome) {
                    let _ = print_error.set(error);
                }
            }
            Err(error) if cases.len() > 1 => console::note(format_args!("error: {error}")),
            Err(_) => {}
        });
        if let Some(path) = &self.junit {
            write_file(path, crate::report::junit(&cases, &results))?;
        }
        if let Some(error) = print_error.into_inner() {
            return Err(error);
        }
        let outcomes: Vec<&Outcome> =
            results.iter().map(|result| result.as_ref().map_err(Error::clone)).collect::<Result<_>>()?;
        let passed = outcomes.iter().filter(|o| o.passed).count();
        let frames = outcomes.iter().map(|o| o.frames).sum::<usize>();
        if cases.len() > 1 && !self.json {
            console::print(format_args!("{passed} of {} designs match, over {frames} frames", cases.len()))?;
        }
        Ok(Status::of(passed == cases.len()))
    }

    fn show(&self, outcome: &Outcome) -> Result<()> {
        if self.json {
            return console::print_json(outcome);
        }
        let Outcome { name, design, simulator, depth, message, .. } = outcome;
        let word = if outcome.passed { "PASS" } else { "FAIL" };
        let how = format!("{simulator:?}, matching {depth:?}").to_lowercase();
        let next = |folder: &String| format!("\n     a set that fails, with model.vcd and rtl.vcd, is in {folder}");
        console::print(format_args!(
            "{word} {name} ({how}): {message}\n     {}{}",
            design.label,
            outcome.reproduction.as_ref().map(next).unwrap_or_default()
        ))
    }
}
