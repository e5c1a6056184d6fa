//! `dmbp explore`.

use super::compute_args::ComputeArgs;
use super::{Status, console};
use crate::design::DesignRequest;
use crate::error::Result;
use crate::report::{ExploreText, check_exploration, explore_json, write_exploration};
use crate::study::explore::{Effort, Goal, explore};
use crate::system::signals;

/// Find the cheapest decoder and widths that keep the waterfall and the floor
#[derive(clap::Args)]
#[command(
    after_help = "A design flag that is given is not searched.\n\nExamples:\n  dmbp explore --code array:47:4 --out widths\n  \
    dmbp explore --code array:47:4 --floor-below 1e-12 --floor-ebn0 7 --out widths\n  \
    dmbp explore --code array:47:4 --grid msg-bits=5:1:7 --grid scale=16,24,32 --out grid"
)]
pub(super) struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    effort: Effort,
    #[command(flatten)]
    goal: Goal,
    #[command(flatten)]
    design: DesignRequest,
    #[command(flatten)]
    compute: ComputeArgs,
}

impl Args {
    pub fn run(self, command: &str) -> Result<Status> {
        let (code, given, notes) = self.design.fixed()?;
        notes.iter().for_each(console::note);
        check_exploration(&self.effort.out)?;
        let compute = self.compute.with_journal(Some(self.effort.time_limit));
        signals::first_cancels(&compute);
        let Some(mut found) = explore(&code, &given, self.goal, &self.effort, &compute)? else {
            console::note("interrupted; the same command resumes");
            return Ok(Status::Interrupted);
        };
        found.reference.no_floor_because = found.reference.no_floor_because.map(console::with_flags);
        write_exploration(&found, command, &self.effort.out)?;
        if self.json {
            console::print(explore_json(&found)?)?
        } else {
            console::print(ExploreText { found: &found, all: !self.effort.grid.is_empty() })?
        }
        console::note(format_args!("wrote report.html, design.toml and the tables to {}", self.effort.out.display()));
        Ok(Status::Done)
    }
}
