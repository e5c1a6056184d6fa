//! `dmbp cosim`.

use super::{Status, console};
use crate::error::{Error, Result};
use crate::hw::{CosimRequest, Outcome};
use crate::system::write_file;
use std::path::PathBuf;

/// Run RTL against vector sets, or against a list of designs as one regression
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  dmbp cosim vectors --simulator icarus\n  \
    dmbp cosim vectors --simulator verilator --rtl my_rtl --top my_decoder --match outputs --junit results.xml")]
pub(super) struct Args {
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE.xml")]
    junit: Option<PathBuf>,

    /// Cases to run at once [default: all cores]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u32).range(1..=256))]
    threads: Option<u32>,

    /// Print a line of JSON for each case
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    request: CosimRequest,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let cases = self.request.cases();
        let cosim = self.request.cosim(&cases)?;
        // The first failure to print is kept until all cases have run.
        let print_error = std::sync::OnceLock::new();
        let threads = crate::compute::threads::count(self.threads);
        let results = cosim.run_all(&cases, threads, &console::note, |result| match result {
            Ok(outcome) => {
                if let Err(error) = self.show(outcome, cosim.rtl.as_ref().is_some_and(|rtl| rtl.has_library)) {
                    let _ = print_error.set(error);
                }
            }
            Err(error) if cases.len() > 1 => console::note(format_args!("error: {error}")),
            Err(_) => {}
        });
        if let Some(path) = &self.junit {
            write_file(path, console::with_flags(crate::report::junit(&cases, &results)))?;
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

    fn show(&self, outcome: &Outcome, with_modules: bool) -> Result<()> {
        if self.json {
            return console::print_json(outcome);
        }
        let Outcome { name, design, simulator, depth, message, .. } = outcome;
        let word = if outcome.passed { "PASS" } else { "FAIL" };
        let how = format!("{simulator:?}, matching {depth:?}").to_lowercase();
        let has_model = !outcome.hardware.encoder && !outcome.hardware.is_wrapped();
        let waves = if has_model { "model.vcd and rtl.vcd" } else { "rtl.vcd" };
        let next = |folder: &String| format!("\n     a set that fails, with {waves}, is in {folder}");
        let met = outcome.situations.as_ref().map(|met| format!("\n{met}").replace('\n', "\n     "));
        let modules: String =
            outcome.modules.iter().filter(|_| with_modules).map(|module| format!("\n     {module}")).collect();
        console::print(format_args!(
            "{word} {name} ({how}): {message}\n     {}{}{}{modules}",
            design.label,
            met.unwrap_or_default(),
            outcome.reproduction.as_ref().map(next).unwrap_or_default()
        ))
    }
}
