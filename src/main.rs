//! The `dmbp` command.

fn main() -> std::process::ExitCode {
    dmbp::command_line()
}
