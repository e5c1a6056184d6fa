//! The command line: a file for each subcommand, which turns flags into a request and prints the result.

mod block;
mod check;
mod clash;
mod code;
mod compare;
mod completions;
mod compute_args;
mod console;
mod cosim;
mod decode;
mod decode_output;
mod diff;
mod encode;
mod explore;
mod floor;
mod help;
mod merge;
mod plot;
mod progress;
mod results;
mod retry;
mod rtl;
mod sim;
mod slurm;
mod synth;
mod trace;
mod tune;
mod vectors;

#[cfg(test)]
pub(crate) use console::with_flags;

use crate::compute::Compute;
use crate::error::{ErrorKind, Result};
use crate::system::signals;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

/// From a parity-check matrix to a verified LDPC decoder
#[derive(Parser)]
#[command(name = "dmbp", bin_name = "dmbp", version, max_term_width = 110)]
#[command(
    after_help = "Example:\n  dmbp vectors --code array:47:4 --out vectors\n  dmbp cosim vectors --simulator icarus\n\n\
    Exit status: 0 done; 1 a check found a difference; 2 bad input or usage, or a tool is missing."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Code(code::Args),
    Encode(encode::Args),
    Decode(decode::Args),
    Vectors(vectors::Args),
    Check(check::Args),
    Compare(compare::Args),
    Trace(trace::Args),
    Rtl(rtl::Args),
    Cosim(cosim::Args),
    Block(block::Args),
    Diff(diff::Args),
    Synth(synth::Args),
    Sim(sim::Args),
    Merge(merge::Args),
    Retry(retry::Args),
    Slurm(slurm::Args),
    Floor(floor::Args),
    Tune(tune::Args),
    Explore(explore::Args),
    Plot(plot::Args),
    Completions(completions::Args),
}

/// How a command that ran to its end came out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Status {
    Done,
    /// A check or a cosimulation found a difference.
    Differs,
    /// Ctrl-C or a termination signal ended it early.
    Interrupted,
}

impl Status {
    /// How a command came out that has saved what it could.
    fn after(compute: &Compute) -> Self {
        if compute.is_cancelled() { Self::Interrupted } else { Self::Done }
    }

    fn of(matched: bool) -> Self {
        if matched { Self::Done } else { Self::Differs }
    }
}

impl Command {
    /// `words` are those of the whole command line, and the first is the program's own path.
    fn run(self, words: &[OsString]) -> Result<Status> {
        match self {
            Self::Code(args) => args.run(),
            Self::Encode(args) => args.run(),
            Self::Decode(args) => args.run(),
            Self::Vectors(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Compare(args) => args.run(),
            Self::Trace(args) => args.run(),
            Self::Rtl(args) => args.run(),
            Self::Cosim(args) => args.run(),
            Self::Block(args) => args.run(),
            Self::Diff(args) => args.run(),
            Self::Synth(args) => args.run(),
            Self::Sim(args) => args.run(),
            Self::Merge(args) => args.run(),
            Self::Retry(args) => args.run(),
            Self::Slurm(args) => args.run(Path::new(&words[0])),
            Self::Floor(args) => args.run(),
            Self::Tune(args) => args.run(&as_typed(&words[1..])),
            Self::Explore(args) => args.run(&as_typed(&words[1..])),
            Self::Plot(args) => args.run(),
            Self::Completions(args) => args.run(),
        }
    }
}

/// The command as a shell would take it, for reports.
fn as_typed(arguments: &[OsString]) -> String {
    let words = arguments.iter().map(|word| crate::files::shell_quote(word.to_string_lossy()));
    ["dmbp".to_owned()].into_iter().chain(words).collect::<Vec<_>>().join(" ")
}

/// The whole `dmbp` command. It is public only for `main.rs`.
pub fn main() -> ExitCode {
    let program = std::env::current_exe().map_or_else(|_| "dmbp".into(), OsString::from);
    ExitCode::from(run(program, std::env::args_os().skip(1).collect()))
}

/// The same with its exit status, for the Python package's launcher, whose path is `program`.
pub fn run(program: OsString, arguments: Vec<OsString>) -> u8 {
    let words = [vec![program], arguments].concat();
    let matches = help::arranged(Cli::command()).get_matches_from(&words);
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    signals::catch();
    let outcome = clash::check(&matches).and_then(|()| cli.command.run(&words));
    signals::give_way();
    match outcome {
        Ok(Status::Done) => 0,
        Ok(Status::Differs) => 1,
        Ok(Status::Interrupted) => 130,
        // The shell's status for a broken pipe: no message, and no claim that an unfinished check passed.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => 141,
        Err(error) => {
            console::note(format_args!("error: {error}"));
            2
        }
    }
}
