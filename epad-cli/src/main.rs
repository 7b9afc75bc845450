//! The `epad` command: arguments, files and progress around the library.

mod check;
mod failure;
mod files;
mod generate;
mod memory;
mod normalize;
mod reduce;
mod solve;
mod watch;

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
    let call = Call::parse();
    let watch = Watch::start(call.timeout);
    let result = match call.command {
        Command::Solve(command) => command.run(&watch),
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
