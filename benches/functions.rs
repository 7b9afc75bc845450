//! What `#[proved]` adds to a `cargo check`, beside z3 and Bitwuzla on the same obligations as bit
//! vectors. With the argument `mutants`, it changes one operator or constant at a time instead.
//!
//! The macro is built without optimization, as it is for users. Times are processor seconds. z3
//! comes from `PATH`, and Bitwuzla from the Python that `EPAD_PYTHON` names.

mod support;

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

type Outcome<T> = Result<T, Box<dyn Error>>;

const ATTRIBUTE: &str = "#[epad::proved]";
const PEER_SECONDS: u32 = 5;

const BITWUZLA: &str = "
import bitwuzla, sys
for file in sys.argv[1:]:
    bitwuzla.Parser(bitwuzla.TermManager(), bitwuzla.Options()).parse(file)
";

/// Each operator, between spaces, with the one that replaces it.
const SWAPS: [(&str, &str); 17] = [
    ("+", "-"),
    ("-", "+"),
    ("*", "+"),
    ("/", "%"),
    ("%", "/"),
    ("<<", ">>"),
    (">>", "<<"),
    ("&", "|"),
    ("|", "^"),
    ("^", "|"),
    ("|=", "^="),
    ("<", "<="),
    ("<=", "<"),
    (">=", ">"),
    ("==", "!="),
    ("!=", "=="),
    ("||", "&&"),
];

struct Bench {
    scratch: tempfile::TempDir,
    library: PathBuf,
}

fn main() -> Outcome<()> {
    let bench = Bench::new()?;
    let suite = include_str!("functions/suite.rs").split(ATTRIBUTE).skip(1);
    let functions: Vec<String> = suite.map(|text| format!("{ATTRIBUTE}{text}")).collect();
    match env::args().any(|argument| argument == "mutants") {
        true => bench.mutate(&functions),
        false => bench.compare(&functions).and_then(|()| bench.scale()),
    }
}

/// What a command prints, and its processor time, which is limited.
fn run(words: &[&str], seconds: u32, folder: Option<&Path>) -> Outcome<(String, f64)> {
    let script = format!("ulimit -t {seconds}; \"$@\" 2>&1; times >&2");
    let output = Command::new("bash")
        .args(["-c", &script, "bash"])
        .args(words)
        .env("EPAD_OBLIGATIONS", folder.unwrap_or(Path::new("")))
        .env("LC_ALL", "C")
        .output()?;
    let mut total = 0.0;
    let times = String::from_utf8(output.stderr)?;
    for time in times.lines().last().unwrap_or("").split_whitespace() {
        let (minutes, seconds) = time
            .trim_end_matches('s')
            .split_once('m')
            .ok_or("no time")?;
        total += 60.0 * minutes.parse::<f64>()? + seconds.parse::<f64>()?;
    }
    Ok((String::from_utf8_lossy(&output.stdout).into(), total))
}

fn name(function: &str) -> &str {
    let rest = function.split_once("\nfn ").map_or("", |parts| parts.1);
    rest.split('(').next().unwrap_or(rest)
}

impl Bench {
    fn new() -> Outcome<Bench> {
        let build = ["build", "--quiet", "--package", "epad-macros"];
        if !Command::new(env!("CARGO")).args(build).status()?.success() {
            return Err("the macro does not build".into());
        }
        let file = format!(
            "{}epad_macros{}",
            env::consts::DLL_PREFIX,
            env::consts::DLL_SUFFIX
        );
        Ok(Bench {
            scratch: tempfile::tempdir()?,
            library: env::current_exe()?.with_file_name("../../debug").join(file),
        })
    }

    /// rustc's errors, and its time.
    fn check(&self, source: &str, obligations: Option<&Path>) -> Outcome<(String, f64)> {
        let file = self.scratch.path().join("case.rs");
        fs::write(&file, source)?;
        let (library, file) = (
            format!("epad={}", self.library.display()),
            file.display().to_string(),
        );
        let options =
            "rustc --edition=2024 --crate-type=lib --emit=metadata -Awarnings --error-format=short";
        let mut words: Vec<&str> = options.split(' ').collect();
        let output = format!("{file}.rmeta");
        words.extend(["--extern", &library, "-o", &output, &file]);
        let (errors, time) = run(&words, 120, obligations)?;
        match errors.is_empty() && fs::remove_file(output).is_err() {
            true => Ok(("the time ran out".into(), time)),
            false => Ok((errors, time)),
        }
    }

    /// The files of a function's obligations that have this ending.
    fn obligations(&self, source: &str, ending: &str) -> Outcome<Vec<String>> {
        let folder = tempfile::tempdir_in(&self.scratch)?.keep();
        self.check(source, Some(&folder))?;
        let files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path().display().to_string()));
        let files: Vec<String> = files.collect::<Outcome<_>>()?;
        Ok(files
            .into_iter()
            .filter(|file| file.ends_with(ending))
            .collect())
    }

    /// The time in which a peer finds all files unsatisfiable, if it does.
    fn ask(&self, peer: &str, files: &[String]) -> Outcome<Option<f64>> {
        let python = support::python();
        let joined = self.scratch.path().join("all.smt2").display().to_string();
        let scripts = files.iter().map(fs::read_to_string);
        fs::write(
            &joined,
            scripts.collect::<Result<Vec<_>, _>>()?.join("(reset)\n"),
        )?;
        let words = match peer {
            "z3" => vec!["z3", &joined],
            _ => [&python, "-c", BITWUZLA]
                .into_iter()
                .chain(files.iter().map(String::as_str))
                .collect(),
        };
        let (printed, time) = run(&words, PEER_SECONDS, None)?;
        if let Some(line) = printed
            .lines()
            .find(|line| !["unsat", "unknown"].contains(line))
        {
            println!("{peer} says: {line}");
        }
        let proofs = printed.lines().filter(|line| *line == "unsat").count();
        Ok((proofs == files.len()).then_some(time))
    }

    fn compare(&self, functions: &[String]) -> Outcome<()> {
        let plain = self.check("", None)?.1;
        let mut totals = [(0, 0.0); 3];
        support::report("function (obligations)", "    epad       z3 Bitwuzla");
        for function in functions {
            let (errors, time) = self.check(function, None)?;
            let files = self.obligations(function, ".bv.smt2")?;
            let own = errors.is_empty().then_some(time - plain);
            let times = [own, self.ask("z3", &files)?, self.ask("Bitwuzla", &files)?];
            let cells =
                times.map(|time| time.map_or(format!("{:>8}", "-"), |time| format!("{time:8.2}")));
            support::report(
                &format!("{} ({})", name(function), files.len()),
                cells.join(" "),
            );
            for (total, time) in totals.iter_mut().zip(times) {
                *total = time.map_or(*total, |time| (total.0 + 1, total.1 + time));
            }
        }
        for (solver, (count, time)) in ["epad", "z3", "Bitwuzla"].iter().zip(totals) {
            support::report(
                solver,
                format!("{count} of {} proved, in {time:.1} s", functions.len()),
            );
        }
        Ok(())
    }

    /// Modules of small functions, each of which needs the solver and calls the one before it.
    fn scale(&self) -> Outcome<()> {
        for count in [50u64, 100, 200, 400] {
            let function = |n: u64| {
                let (divisor, call) = (
                    n + 3,
                    if n == 0 {
                        "x".into()
                    } else {
                        format!("f{}(x)", n - 1)
                    },
                );
                format!(
                    "#[ensures(result <= x && {divisor} | result)] pub fn f{n}(x: u16) -> u16 {{ let x = {call};
                     ((x as u64 * {}) >> 32) as u16 * {divisor} }}\n",
                    (1 << 32) / divisor + 1
                )
            };
            let module: String = (0..count).map(function).collect();
            let (errors, time) =
                self.check(&format!("{ATTRIBUTE} pub mod m {{ {module} }}"), None)?;
            support::report(
                &format!("a module of {count} functions"),
                format!("{time:.2} s {errors:.200}"),
            );
        }
        Ok(())
    }

    fn mutate(&self, functions: &[String]) -> Outcome<()> {
        let mut counts = BTreeMap::new();
        for function in functions {
            for (change, mutant) in mutants(function) {
                let errors = self.check(&mutant, None)?.0;
                let outcome = match errors.as_str() {
                    "" if self.is_confirmed(&mutant)? => "still right, as a peer confirms",
                    "" => "proved, and no peer answers",
                    _ if errors.contains("counterexample") => "refuted",
                    _ if errors.contains("neither") || errors.contains("ran out") => "undecided",
                    _ => "refused for its types",
                };
                if outcome != "refuted" {
                    support::report(&format!("{}: {change}", name(function)), outcome);
                }
                *counts.entry(outcome).or_insert(0) += 1;
            }
        }
        counts
            .iter()
            .for_each(|(outcome, count)| support::report(outcome, count));
        Ok(())
    }

    fn is_confirmed(&self, source: &str) -> Outcome<bool> {
        Ok(self
            .ask("Bitwuzla", &self.obligations(source, ".bv.smt2")?)?
            .is_some()
            || self
                .ask("z3", &self.obligations(source, ".int.smt2")?)?
                .is_some())
    }
}

/// The function with one operator of its body swapped, or one literal raised by 1.
fn mutants(function: &str) -> Vec<(String, String)> {
    let start = function.find("{\n").unwrap_or(0);
    let body = start..function.find("\n}").unwrap_or(start);
    let is_word = |mark: char| mark.is_alphanumeric() || mark == '_';
    let mut found = Vec::new();
    for at in body {
        let (before, rest) = function.split_at(at);
        let word = rest.split(|mark| !is_word(mark)).next().unwrap_or("");
        let digits = word.replace('_', "");
        let number = match digits.strip_prefix("0x") {
            Some(hex) => u128::from_str_radix(hex, 16).ok(),
            None => digits.parse().ok(),
        };
        let change = match number {
            Some(number) if !before.ends_with(is_word) => Some((word, (number + 1).to_string())),
            _ => (SWAPS.iter())
                .find(|swap| before.ends_with(' ') && rest.starts_with(&format!("{} ", swap.0)))
                .map(|swap| (swap.0, swap.1.to_string())),
        };
        found.extend(change.map(|(old, new)| {
            let line = before.lines().count();
            (
                format!("{old} to {new} in line {line}"),
                format!("{before}{new}{}", &rest[old.len()..]),
            )
        }));
    }
    found
}
