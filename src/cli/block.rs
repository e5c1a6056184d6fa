//! `dmbp block`.

use super::{Status, console};
use crate::design::DesignId;
use crate::design::DesignRequest;
use crate::error::{Result, ensure};
use crate::hw::{Block, RtlSources, Simulator, Verdict};
use serde_json::json;
use std::path::PathBuf;

/// Write or run the vectors and the bench of a single block
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dmbp block message --code array:47:4 --simulator icarus")]
pub(super) struct Args {
    /// The block
    block: Block,

    /// Write the vectors, the bench and our block here
    #[arg(long, value_name = "DIR", required_unless_present = "simulator")]
    out: Option<PathBuf>,

    /// Run the bench
    #[arg(long, value_name = "NAME")]
    simulator: Option<Simulator>,

    /// Cycles from your block's inputs to its outputs [default: those of ours]
    #[arg(long, value_name = "CYCLES", value_parser = clap::value_parser!(u32).range(0..=1000))]
    latency: Option<u32>,

    /// The seed of the random cases
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    rtl: RtlSources,
    #[command(flatten)]
    design: DesignRequest,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let design = console::noted(self.design.resolve()?);
        let module = self.block.module(&design);
        let rtl = self.rtl.find(module)?;
        ensure!(rtl.is_none() || self.simulator.is_some(), "give --simulator to run your block");
        let set = self.block.vectors(&design, self.seed, self.latency)?;
        if !self.json {
            console::print(format_args!("{design}\n{module}: {}", set.coverage))?;
        }
        if let Some(path) = &self.out {
            set.write(path)?;
        }
        let verdict = self.simulator.map(|simulator| set.run(simulator, rtl.as_ref())).transpose()?;
        let passed = verdict.as_ref().map(|verdict| matches!(verdict, Verdict::Pass(_)));
        let message = verdict.map(|(Verdict::Pass(message) | Verdict::Fail(message))| message);
        if self.json {
            let design = DesignId::new(&design);
            console::print_json(&json!({
                "name": module,
                "design": design,
                "coverage": set.coverage,
                "passed": passed,
                "message": message,
            }))?;
        } else if let Some(message) = message {
            let word = if passed == Some(true) { "PASS" } else { "FAIL" };
            console::print(format_args!("{word} {message}"))?;
        }
        Ok(Status::of(passed != Some(false)))
    }
}
