//! What the helps show first: the commands by job, and in a short help only the flags that most users need.

use clap::Command;

/// A command, and the flags of its short help. With none, that has them all.
type Entry = (&'static str, &'static [&'static str]);

const JOBS: [(&str, &[Entry]); 6] = [
    (
        "Choose a design",
        &[
            ("code", &[]),
            ("tune", &["code", "codes", "channel", "modulation", "max-iter", "msg-bits", "check-rule", "out"]),
            ("explore", &["code", "channel", "max-iter", "max-loss", "reference", "floor-below", "floor-ebn0", "out"]),
        ],
    ),
    (
        "Measure it",
        &[
            ("sim", &["code", "design", "decoder", "channel", "max-iter", "ebn0", "min-errors", "checkpoint", "out"]),
            ("floor", &["code", "design", "decoder", "channel", "ebn0", "crossover", "effort", "details", "out"]),
            ("plot", &[]),
            ("merge", &[]),
            ("retry", &["code", "design", "decoder", "max-iter", "out"]),
            ("slurm", &["code", "design", "ebn0", "min-errors", "shards", "sbatch", "dry-run", "out"]),
        ],
    ),
    (
        "Run the model",
        &[
            ("encode", &["code", "design", "sent-only", "json"]),
            ("decode", &["code", "design", "decoder", "format", "quantized", "negate", "information", "json"]),
            ("vectors", &["code", "design", "decoder", "max-iter", "frames", "ebn0", "layers", "encoder", "out"]),
            ("check", &[]),
            ("trace", &["frame", "out"]),
        ],
    ),
    (
        "Build a core",
        &[
            ("rtl", &["code", "codes", "design", "decoder", "lanes", "in-flight", "wrapper", "encoder", "out"]),
            ("synth", &["code", "design", "lanes", "in-flight", "family", "iterations", "no-clock"]),
        ],
    ),
    (
        "Test RTL",
        &[
            ("cosim", &["rtl", "file-list", "top", "simulator", "match", "traffic", "junit", "out"]),
            ("compare", &["bits", "sums", "iterations", "layer-sums", "junit", "find-dialect", "out"]),
            ("block", &["code", "design", "rtl", "top", "simulator", "latency", "out"]),
            ("diff", &[]),
        ],
    ),
    ("Other", &[("completions", &[])]),
];

/// The command with its subcommands listed by job, and their short helps cut down.
pub(super) fn arranged(mut command: Command) -> Command {
    let mut template = String::from("{about}\n\n{usage-heading} {usage}\n");
    for (job, entries) in JOBS {
        template += &format!("\n{job}:\n");
        for &(name, flags) in entries {
            let about = command.find_subcommand(name).and_then(Command::get_about);
            template += &format!("  {name:12} {}\n", about.map(ToString::to_string).unwrap_or_default());
            if !flags.is_empty() {
                command = command.mut_subcommand(name, |subcommand| with_short_help(subcommand, flags));
            }
        }
    }
    template += "\n`dmbp COMMAND -h` shows the usual flags, and `dmbp help COMMAND` all of them.\n";
    command.help_template(template + "\nOptions:\n{options}{after-help}")
}

fn with_short_help(command: Command, flags: &[&str]) -> Command {
    command.mut_args(|argument| {
        let is_rare = argument.get_long().is_some_and(|flag| !flags.contains(&flag));
        argument.hide_short_help(is_rare)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::CommandFactory;

    #[test]
    fn every_command_has_a_job_and_the_flags_of_its_short_help() {
        let command = crate::cli::Cli::command();
        let entries: Vec<&Entry> = JOBS.iter().flat_map(|job| job.1).collect();
        assert_eq!(entries.len(), command.get_subcommands().count());
        for (name, flags) in entries {
            let subcommand = command.find_subcommand(name).unwrap();
            assert!(subcommand.get_about().unwrap().to_string().len() <= 85, "the line of {name} would wrap");
            for flag in *flags {
                assert!(subcommand.get_arguments().any(|argument| argument.get_long() == Some(flag)), "{name} {flag}");
            }
        }
    }
}
