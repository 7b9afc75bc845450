//! `epad generate`

use crate::failure::Failure;
use crate::watch::Watch;
use epad_runtime::families::{Family, Suite};
use epad_runtime::smtlib;
use std::ops::RangeInclusive;
use std::path::PathBuf;

/// Writes SMT-LIB problems whose answers are known, with their models and a manifest
#[derive(clap::Args)]
#[command(
    override_usage = "epad generate [OPTIONS] <FAMILY> --size <A..B> --out <DIR>\n       epad generate --list",
    after_help = "\
Examples:
  epad generate --list
  epad generate ladder --size 2..8 --seed 7 --out cases"
)]
pub struct Generate {
    /// Names the families, one a line
    #[arg(long, conflicts_with_all = ["family", "size", "out"])]
    list: bool,
    /// One of the names that --list prints
    #[arg(required_unless_present = "list")]
    family: Option<String>,
    /// The sizes from A to B, both included; or one size
    #[arg(long, value_name = "A..B", value_parser = sizes, required_unless_present = "list")]
    size: Option<RangeInclusive<usize>>,
    /// The folder to write to
    #[arg(long, value_name = "DIR", required_unless_present = "list")]
    out: Option<PathBuf>,
    /// The same seed gives the same bytes
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Writes only part I of N, counted from 1
    #[arg(long, value_name = "I/N", value_parser = shard, default_value = "1/1")]
    shard: (usize, usize),
    /// How divisibility is spelled
    #[arg(long, default_value = "mod")]
    encoding: Encoding,
    /// Keeps the names of the variables and the order of the assertions
    #[arg(long)]
    no_scramble: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Encoding {
    Mod,
    Product,
}

fn sizes(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) = (text.split_once("..=").or(text.split_once(".."))).unwrap_or((text, text));
    match (first.parse(), last.parse()) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("expected a first and a last size, such as 2..8"),
    }
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    match text
        .split_once('/')
        .map(|(part, parts)| (part.parse(), parts.parse()))
    {
        Some((Ok(part), Ok(parts))) if (1..=parts).contains(&part) => Ok((part, parts)),
        _ => Err("expected I/N with I from 1 to N, such as 2/4"),
    }
}

impl Generate {
    pub fn run(self, watch: &Watch) -> Result<(), Failure> {
        let (Some(name), Some(sizes), Some(folder)) = (self.family, self.size, self.out) else {
            return watch.print(&list());
        };
        let family = Family::named(&name, sizes)
            .map_err(|error| crate::wrong_call("generate", &error.to_string()))?;
        let mut suite = Suite::new(family.name())
            .seed(self.seed)
            .shard(self.shard.0, self.shard.1)
            .scramble(!self.no_scramble)
            .encoding(match self.encoding {
                Encoding::Mod => smtlib::Encoding::Mod,
                Encoding::Product => smtlib::Encoding::Product,
            });
        suite.add(family);
        suite.write_to_with(folder, &watch.budget())?;
        Ok(())
    }
}

fn list() -> String {
    let families = Family::all();
    let width = families
        .iter()
        .map(|family| family.name().len())
        .max()
        .unwrap_or(0);
    let line = |family: &Family| {
        let sizes = format!(
            "{}..{}",
            family.size_range().start(),
            family.size_range().end()
        );
        format!(
            "{:width$}  {sizes:10}  {}\n",
            family.name(),
            family.description()
        )
    };
    families.iter().map(line).collect()
}
