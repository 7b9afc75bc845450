//! The `epad` command: arguments, files and progress around the library.

mod check;
mod diagnostics;
mod failure;
mod files;
mod generate;
mod memory;
mod normalize;
mod reduce;
mod solve;
mod watch;
mod z3;

use clap::{CommandFactory, Parser, Subcommand};
use failure::Failure;
use std::process::ExitCode;
use watch::{Timeout, Watch};

/// Solves and transforms problems of linear integer arithmetic with divisibility.
#[derive(Parser)]
#[command(
    name = "epad",
    version,
    after_help = "\
Example:
  epad solve --model problem.smt2

A FILE of `-` is standard input.
With a file or z3's flags and no command, as in `epad -in -smt2`, the command is `solve`.
The exit status is 0 for any answer, 1 for bad input, and 2 for a wrong call."
)]
struct Call {
    #[command(subcommand)]
    command: Command,
    /// Ends the command after this many seconds
    #[arg(long, global = true, value_name = "SECONDS", display_order = 100)]
    timeout: Option<Timeout>,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Solve),
    Check(check::Check),
    Normalize(normalize::Normalize),
    Generate(generate::Generate),
    Reduce(reduce::Reduce),
    /// Prints the completion script for a shell
    #[command(
        after_help = "Example:\n  epad completions bash > ~/.local/share/bash-completion/completions/epad"
    )]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let mut arguments = std::env::args_os().collect();
    let is_subcommand = |word: &str| word == "help" || Command::has_subcommand(word);
    let flags = match z3::Flags::extract(&mut arguments, is_subcommand) {
        Ok(flags) => flags,
        Err(failure) => return Watch::default().finish(Err(failure)),
    };
    if flags.wants_version {
        let watch = Watch::default();
        return watch.finish(watch.print(&Call::command().render_version()));
    }
    let call = Call::parse_from(arguments);
    let timeouts = flags
        .seconds
        .map(Timeout::from)
        .into_iter()
        .chain(call.timeout);
    let watch = Watch::start(timeouts.min(), flags.megabytes);
    let result = match call.command {
        Command::Solve(command) => command.run(&flags, &watch),
        Command::Check(command) => command.run(&watch),
        Command::Normalize(command) => command.run(&watch),
        Command::Generate(command) => command.run(&watch),
        Command::Reduce(command) => command.run(&watch),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Call::command(), "epad", &mut script);
            watch.print(&String::from_utf8_lossy(&script))
        }
    };
    watch.finish(result)
}

/// A mistake in the arguments of a subcommand that their declaration cannot express.
fn wrong_call(subcommand: &str, message: &str) -> Failure {
    let mut call = Call::command();
    call.build();
    let mut command = call.find_subcommand(subcommand).unwrap_or(&call).clone();
    let error = command.error(clap::error::ErrorKind::ArgumentConflict, message);
    Failure::WrongCall(error.render().to_string())
}
