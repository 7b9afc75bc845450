//! `epad normalize`

use crate::failure::Failure;
use crate::files::File;
use crate::watch::{LastWords, Watch};
use epad_runtime::Formula;
use std::path::PathBuf;

/// What is known if the work ends before there is a tree.
const NO_TREE: &str =
    "{\"version\": 1, \"merge_absorptive\": null, \"complete\": false, \"leaves\": []}\n";

/// Replaces the atoms of a conjunction by their quotients, and prints the tree of cases
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  epad normalize --format svg --timeout 10 ladder.smt2 > tree.svg"
)]
pub struct Normalize {
    /// How the tree is printed
    #[arg(long, default_value = "text")]
    format: Format,
    /// An SMT-LIB script, or - for standard input
    file: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Svg,
    Dot,
}

impl Normalize {
    pub fn run(self, watch: &Watch) -> Result<(), Failure> {
        match self.format {
            Format::Text => watch.set_last_words(LastWords::Answer("incomplete\n")),
            Format::Json => watch.set_last_words(LastWords::Answer(NO_TREE)),
            Format::Svg | Format::Dot => {}
        }
        let file = File::read(&self.file)?;
        // Reading is not cut short, so that even a tiny timeout gives the root of the tree.
        let formula = file.blame(Formula::from_smtlib(&file.text))?;
        let tree = file.blame(formula.normalize_with(&watch.budget()))?;
        watch.print(&match self.format {
            Format::Text => format!("{tree}\n"),
            Format::Json => tree.to_json(),
            Format::Svg => tree.to_svg(),
            Format::Dot => tree.to_dot(),
        })?;
        tree.stopped()
            .into_iter()
            .for_each(|reason| watch.note(format!("the tree is incomplete, because {reason}")));
        Ok(())
    }
}
