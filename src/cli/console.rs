//! Standard output for results and standard error for notes. Unlike `println!`, neither panics on a closed pipe.

use crate::design::Design;
use crate::error::{Error, Result};
use clap::CommandFactory;
use serde::Serialize;
use std::fmt::Display;
use std::io::Write;

/// Prints one line of the result.
pub(super) fn print(line: impl Display) -> Result<()> {
    writeln!(std::io::stdout().lock(), "{line}").map_err(Error::from_stdout)
}

/// Prints whole lines of the result.
pub(super) fn write(lines: &[u8]) -> Result<()> {
    std::io::stdout().lock().write_all(lines).map_err(Error::from_stdout)
}

/// Prints a value as one line of JSON.
pub(super) fn print_json(value: &impl Serialize) -> Result<()> {
    print(serde_json::to_string(value).map_err(Error::new)?)
}

/// Prints a result as JSON or for a person.
pub(super) fn report(result: &(impl Serialize + Display), json: bool) -> Result<()> {
    if json { print_json(result) } else { print(result) }
}

/// Prints one line to standard error. There is nowhere to report a failure to do so.
pub(super) fn note(line: impl Display) {
    let _ = writeln!(std::io::stderr().lock(), "{}", with_flags(line));
}

/// Prints a design's notes, and passes it on.
pub(super) fn noted(design: Design) -> Design {
    design.notes().iter().for_each(note);
    design
}

/// The library's messages have the names of settings in backticks. Here those become flags.
pub(crate) fn with_flags(message: impl Display) -> String {
    fn replace(text: String, command: &clap::Command) -> String {
        let flags = command.get_arguments().filter_map(clap::Arg::get_long);
        let text = flags.fold(text, |text, flag| text.replace(&format!("`{flag}`"), &format!("--{flag}")));
        command.get_subcommands().fold(text, replace)
    }
    let text = message.to_string();
    if text.contains('`') { replace(text, &super::Cli::command()) } else { text }
}
