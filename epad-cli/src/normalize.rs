//! `epad normalize`

use crate::failure::Failure;
use crate::files::File;
use crate::watch::{LastWords, Watch};
use epad_runtime::Formula;
use std::path::PathBuf;

/// What is printed if the work is ended before there is a tree: a root that was not explored.
const NO_TEXT: &str = "incomplete\n";
const NO_JSON: &str = r#"{
  "version": 1,
  "merge_absorptive": null,
  "complete": false,
  "stopped": "the work was ended before there was a tree",
  "increasing": null,
  "merges": null,
  "obstacle": null,
  "leaves": [],
  "nodes": [
    {"id":0,"parent":null,"kind":"unexplored","quotient":null,"equations":[]}
  ]
}
"#;
const NO_SVG: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" width="540" height="48" viewBox="0 0 540 48" font-family="DejaVu Sans Mono, Menlo, monospace" font-size="13">
<rect width="540" height="48" fill="white"/>
<text x="20" y="28" fill="#b45309">incomplete, because the work was ended before there was a tree</text>
</svg>
"##;
const NO_DOT: &str = r#"digraph normalization {
  label="incomplete, because the work was ended before there was a tree";
  labelloc=t;
  n0 [shape=box, style=rounded, fontname=monospace, label="not explored"];
}
"#;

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
        watch.set_last_words(LastWords::Answer(match self.format {
            Format::Text => NO_TEXT,
            Format::Json => NO_JSON,
            Format::Svg => NO_SVG,
            Format::Dot => NO_DOT,
        }));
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
