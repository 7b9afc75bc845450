//! The `epad` command beside z3, cvc5 and Yices, one process a file.
//!
//! `EPAD_CASES` lists folders of `.smt2` files, separated as in `PATH`. The default is a suite of
//! the built-in families, random dense systems and a long dialogue, of which an argument picks one.
//! `EPAD_SECONDS` is the time for a file. z3 and `yices-smt2` come from `PATH`, and cvc5 from the
//! Python that `EPAD_PYTHON` names.

mod scripts;
mod support;

use epad::families::{Family, Suite};
use std::error::Error;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

const CVC5: &str = "
import cvc5, sys
solver = cvc5.Solver(); parser = cvc5.InputParser(solver)
parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, sys.argv[1])
while not (command := parser.nextCommand()).isNull():
    print(command.invoke(solver, parser.getSymbolManager()), end='', flush=True)
";

const DENSE_SYSTEMS: u64 = 200;

/// A name, and the words that come before the file.
type Solver = (&'static str, Vec<String>);

/// Verdicts, where `true` is `sat`, and the seconds that they took.
type Answers = (Vec<bool>, f64);

fn main() -> Result<(), Box<dyn Error>> {
    let seconds = env::var("EPAD_SECONDS").map_or(Ok(5.0), |text| text.parse())?;
    let (limit, solvers) = (Duration::from_secs_f64(seconds), solvers()?);
    if let Some(list) = env::var_os("EPAD_CASES") {
        return env::split_paths(&list).try_for_each(|folder| compare(&folder, &solvers, limit));
    }
    let filter = env::args().skip(1).find(|word| !word.starts_with('-'));
    let is_wanted = |name: &str| filter.as_ref().is_none_or(|filter| name.contains(filter));
    let scratch = tempfile::tempdir()?;
    if is_wanted("families") {
        compare(&built_in_cases(scratch.path())?, &solvers, limit)?;
    }
    if is_wanted("dense") {
        let folder = scratch.path().join("dense");
        fs::create_dir(&folder)?;
        for seed in 0..DENSE_SYSTEMS {
            fs::write(
                folder.join(format!("{seed}.smt2")),
                scripts::dense_system(seed),
            )?;
        }
        compare(&folder, &solvers, limit)?;
    }
    if is_wanted("dialogue") {
        for rounds in [800, 8000] {
            time_dialogue(rounds, scratch.path(), &solvers)?;
        }
    }
    Ok(())
}

fn time_dialogue(rounds: usize, scratch: &Path, solvers: &[Solver]) -> std::io::Result<()> {
    let file = scratch.join("dialogue.smt2");
    fs::write(&file, scripts::dialogue(rounds))?;
    let expected: Vec<bool> = (1..=rounds).map(|round| round % 2 == 0).collect();
    for (name, words) in solvers {
        let words: Vec<String> = match *name {
            "epad" => words[..2].to_vec(),
            "Yices" => [words.clone(), vec!["--incremental".into()]].concat(),
            _ => words.clone(),
        };
        let figure = match run(&words, &file, Duration::from_secs(60))? {
            (verdicts, seconds) if verdicts == expected => format!("{seconds:.3} s"),
            (verdicts, _) if expected.starts_with(&verdicts) => "not finished in 60 s".into(),
            _ => "wrong".into(),
        };
        support::report(&format!("a dialogue of {rounds} rounds: {name}"), figure);
    }
    Ok(())
}

fn built_in_cases(scratch: &Path) -> Result<PathBuf, epad::Error> {
    let mut suite = Suite::new("families").scramble(true);
    for family in Family::all() {
        suite.add(Family::named(family.name(), [3, 8])?);
    }
    let folder = scratch.join("families");
    suite.write_to(&folder).map(|_| folder)
}

fn solvers() -> Result<Vec<Solver>, Box<dyn Error>> {
    if !Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--release", "--package", "epad-cli"])
        .status()?
        .success()
    {
        return Err("the command does not build".into());
    }
    let epad = env::current_exe()?
        .with_file_name("../epad")
        .display()
        .to_string();
    let python = support::python();
    let all: [(&str, &[&str], &[&str]); 4] = [
        ("epad", &[&epad, "solve", "--model"], &["--version"]),
        ("z3", &["z3"], &["--version"]),
        ("cvc5", &[&python, "-c", CVC5], &["-c", "import cvc5"]),
        ("Yices", &["yices-smt2"], &["--version"]),
    ];
    let mut present = Vec::new();
    for (name, words, probe) in all {
        match Command::new(words[0]).args(probe).output() {
            Ok(output) if output.status.success() => {
                present.push((name, words.iter().map(|word| word.to_string()).collect()))
            }
            _ => println!("{name} is not installed"),
        }
    }
    Ok(present)
}

fn compare(folder: &Path, solvers: &[Solver], limit: Duration) -> Result<(), Box<dyn Error>> {
    let mut files: Vec<PathBuf> = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<_>>()?;
    files.retain(|file| {
        file.extension()
            .is_some_and(|extension| extension == "smt2")
    });
    files.sort();
    let title = folder.file_name().unwrap_or_default().display();
    let mut ours: Vec<(Option<bool>, f64)> = Vec::new();
    for (name, words) in solvers {
        let results: Vec<_> = files
            .iter()
            .map(|file| run(words, file, limit).map(|(all, time)| (all.first().copied(), time)))
            .collect::<Result<_, _>>()?;
        if ours.is_empty() {
            ours.clone_from(&results);
        }
        let decided = results.iter().filter(|result| result.0.is_some()).count();
        let both = || {
            ours.iter()
                .zip(&results)
                .filter(|(our, their)| our.0.is_some() && their.0.is_some())
        };
        let (our_time, their_time) = both().fold((0.0, 0.0), |sums, (our, their)| {
            (sums.0 + our.1, sums.1 + their.1)
        });
        let figure = format!(
            "{decided} of {} decided; on those that epad decides too, {their_time:.2} s against its {our_time:.2} s",
            files.len()
        );
        support::report(&format!("{title}: {name}"), figure);
        for ((file, our), their) in files
            .iter()
            .zip(&ours)
            .zip(&results)
            .filter(|((_, our), their)| their.0.is_some() && our.0 != their.0)
        {
            let remark = if our.0.is_some() {
                "the answers differ"
            } else {
                "not decided by epad"
            };
            println!(
                "  {}: {remark} ({:.2} s)",
                file.file_name().unwrap_or_default().display(),
                their.1
            );
        }
    }
    Ok(())
}

fn run(words: &[String], file: &Path, limit: Duration) -> std::io::Result<Answers> {
    // A script may tell a peer to write a log where it runs.
    let folder = tempfile::tempdir()?;
    let (mut output, start) = (tempfile::tempfile()?, Instant::now());
    let mut child = Command::new(&words[0])
        .args(&words[1..])
        .arg(std::path::absolute(file)?)
        .current_dir(&folder)
        .stdout(output.try_clone()?)
        .stderr(Stdio::null())
        .spawn()?;
    while child.try_wait()?.is_none() {
        if start.elapsed() > limit {
            child.kill()?;
            child.wait()?;
            return Ok((Vec::new(), limit.as_secs_f64()));
        }
        std::thread::sleep(Duration::from_micros(500));
    }
    let (seconds, mut text) = (start.elapsed().as_secs_f64(), String::new());
    output.rewind()?;
    output.read_to_string(&mut text)?;
    let verdicts = text.lines().filter(|line| matches!(*line, "sat" | "unsat"));
    Ok((verdicts.map(|line| line == "sat").collect(), seconds))
}
