//! `epad check`

use crate::failure::{Failure, printable};
use crate::files::{File, is_standard};
use crate::watch::{LastWords, Watch};
use epad_runtime::__private::command::check_model;
use epad_runtime::ErrorKind;
use std::path::PathBuf;

/// Checks a model against an SMT-LIB script, and prints valid or the first assertion that fails
#[derive(clap::Args)]
#[command(after_help = "Example:\n  epad solve --model problem.smt2 | epad check problem.smt2 -")]
pub struct Check {
    /// The script, or - for standard input
    file: PathBuf,
    /// The define-funs that a solver printed, or - for standard input
    model: PathBuf,
}

impl Check {
    pub fn run(self, watch: &Watch) -> Result<(), Failure> {
        if is_standard(&self.file) && is_standard(&self.model) {
            return Err(crate::wrong_call(
                "check",
                "only one of FILE and MODEL can be `-`",
            ));
        }
        let (script, model) = (File::read(&self.file)?, File::read(&self.model)?);
        match check_model(
            script.name_and_text(),
            model.name_and_text(),
            &watch.budget(),
        ) {
            Ok(()) => watch.print("valid\n"),
            Err(error) if error.kind() == ErrorKind::Violated => {
                // The status is the verdict, so it stands even if nobody reads the line.
                let _ = watch.print_then(&(printable(&error.to_string()) + "\n"), LastWords::Error);
                Err(Failure::BadInput(String::new()))
            }
            Err(error) => Err(Failure::in_files(&error, &[&script, &model])),
        }
    }
}
