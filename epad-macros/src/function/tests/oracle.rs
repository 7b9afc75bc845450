//! Runs functions under rustc, and compares each way in which the macro evaluates them.

use super::items;
use crate::function::attributes::OWN;
use crate::function::items::Meaning;
use crate::function::program::Program;
use crate::function::run::{Goal, Sites, execute};
use crate::function::verify::netlist;
use epad_runtime::__private::function::{Stage, Truth, circuit};
use epad_runtime::Int;
use std::fmt::Write;
use std::process::Command;

/// A module with a function `f` of integers and `bool`s, and the arguments to run it on.
pub struct Case {
    /// Each of our attributes stands on a line of its own.
    pub module: String,
    pub parameters: Vec<&'static str>,
    pub points: Vec<Vec<Int>>,
}

/// For each point, the result flattened as in a circuit, or `None` for a panic.
pub type Table = Vec<Option<Vec<Int>>>;

const RUNNER: &str = r#"
#![allow(warnings, arithmetic_overflow, unconditional_panic, overflowing_literals)]
use std::io::{BufRead, Write};
trait Flat { fn flat(self, into: &mut Vec<u128>); }
macro_rules! words { ($($t:ty)*) => { $(impl Flat for $t {
    fn flat(self, into: &mut Vec<u128>) { into.push(self as u128 & (u128::MAX >> (128 - <$t>::BITS))) }
})* } }
words!(u8 i8 u16 i16 u32 i32 u64 i64 u128 i128 usize isize);
impl Flat for bool { fn flat(self, into: &mut Vec<u128>) { into.push(self as u128) } }
impl<T: Flat + Default> Flat for Option<T> {
    fn flat(self, into: &mut Vec<u128>) { (self.is_some(), self.unwrap_or_default()).flat(into) }
}
impl<A: Flat, B: Flat> Flat for (A, B) {
    fn flat(self, into: &mut Vec<u128>) { self.0.flat(into); self.1.flat(into) }
}
impl<T: Flat, const N: usize> Flat for [T; N] {
    fn flat(self, into: &mut Vec<u128>) { for part in self { part.flat(into) } }
}
fn main() {
    std::panic::set_hook(Box::new(|_| {}));
    let mut output = std::io::BufWriter::new(std::io::stdout().lock());
    for line in std::io::stdin().lock().lines() {
        let row: Vec<u128> = line.unwrap().split(' ').map(|word| word.parse().unwrap()).collect();
        let run = || { let mut flat = Vec::new(); CASES[row[0] as usize](&row[1..], &mut flat); flat };
        match std::panic::catch_unwind(run) {
            Ok(flat) => flat.iter().for_each(|word| write!(output, "{word} ").unwrap()),
            Err(_) => write!(output, "panic").unwrap(),
        }
        writeln!(output).unwrap();
    }
}
"#;

fn pattern(value: &Int, bits: usize) -> Int {
    value.rem_euclid(&Int::pow2(bits))
}

/// The module without our attributes and with its guards, so that rustc confirms the types too.
fn guarded(module: &str) -> String {
    let items = items(module);
    let program = Program::new(&items, usize::BITS as usize);
    for id in 0..items.definitions.len() {
        if let Err(mistake) = program.function(id) {
            panic!(
                "{} at {:?} in\n{module}",
                mistake.message,
                mistake.place.first.start()
            );
        }
    }
    let is_own = |line: &str| {
        OWN.iter()
            .any(|own| line.trim().starts_with(&format!("#[{own}")))
    };
    let plain: Vec<&str> = module.lines().filter(|line| !is_own(line)).collect();
    let guards = program.guards.into_inner().into_items("UNSET");
    format!(
        "{}\n{guards} }}",
        plain.join("\n").strip_suffix('}').unwrap()
    )
}

pub fn run_under_rustc(cases: &[Case]) -> Vec<Table> {
    let (mut source, mut list, mut rows) = (RUNNER.to_string(), String::new(), String::new());
    for (number, case) in cases.iter().enumerate() {
        let argument = |(position, ty): (usize, &&str)| match *ty {
            "bool" => format!("row[{position}] != 0"),
            ty => format!("row[{position}] as {ty}"),
        };
        let arguments: Vec<String> = case.parameters.iter().enumerate().map(argument).collect();
        writeln!(
            source,
            "mod case{number} {{ pub {} }}",
            guarded(&case.module)
        )
        .unwrap();
        write!(
            list,
            "|row, flat| case{number}::m::f({}).flat(flat),",
            arguments.join(", ")
        )
        .unwrap();
        for point in &case.points {
            let words: String = point
                .iter()
                .map(|value| format!(" {}", pattern(value, 128)))
                .collect();
            writeln!(rows, "{number}{words}").unwrap();
        }
    }
    writeln!(
        source,
        "const CASES: &[fn(&[u128], &mut Vec<u128>)] = &[{list}];"
    )
    .unwrap();
    let folder = tempfile::tempdir().unwrap();
    let [main, input, program] =
        ["main.rs", "rows", "program"].map(|name| folder.path().join(name));
    std::fs::write(&main, source).unwrap();
    std::fs::write(&input, rows).unwrap();
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    let built = (rustc
        .args(["--edition=2024", "-Ccodegen-units=1", "-o"])
        .args([&program, &main]))
    .output()
    .unwrap();
    assert!(
        built.status.success(),
        "{:.6000}",
        String::from_utf8_lossy(&built.stderr)
    );
    let run = Command::new(program)
        .stdin(std::fs::File::open(input).unwrap())
        .output()
        .unwrap();
    let printed = String::from_utf8(run.stdout).unwrap();
    let mut results = printed.lines().map(|line| {
        line.split_whitespace()
            .map(|word| word.parse().ok())
            .collect()
    });
    (cases.iter())
        .map(|case| {
            case.points
                .iter()
                .map(|_| results.next().expect("a line for each point"))
                .collect()
        })
        .collect()
}

/// The obligations and the circuit must agree with rustc at every point, and the interpreter at
/// `replays` of them.
pub fn compare(case: &Case, table: &Table, replays: usize) {
    let items = items(&case.module);
    let (program, sites) = (
        Program::new(&items, usize::BITS as usize),
        &mut Sites::default(),
    );
    let Some(&Meaning::Definition(id)) = items.values.get("f") else {
        panic!("there is no `f` in\n{}", case.module);
    };
    let mut run = |goal: Goal| {
        execute(&program, id, goal, sites)
            .unwrap_or_else(|it| panic!("{} in\n{}", it.message, case.module))
    };
    let obligations = run(Goal::Prove).builder.finish();
    // The search reaches these stages only with hard checks, so here each works alone.
    let is_safe = table.iter().all(Option::is_some);
    for stage in [Stage::Enumerate(1), Stage::Abstract] {
        let failures = obligations.decide(&|_| true, &[stage], 100_000);
        assert!(
            is_safe || !failures.is_empty(),
            "{stage:?} proves what panics in\n{}",
            case.module
        );
    }
    let gates = netlist(&program, id)
        .ok()
        .map(|text| circuit("f", &text).unwrap());
    let result_type = &program.signature(id).unwrap().result;
    for (position, (inputs, expected)) in case.points.iter().zip(table).enumerate() {
        let context = || format!("at {inputs:?} rustc gives {expected:?} in\n{}", case.module);
        assert_eq!(
            obligations.passes(inputs),
            expected.is_some(),
            "{}",
            context()
        );
        if let Some(expected) = expected {
            let gates = gates
                .as_ref()
                .unwrap_or_else(|| panic!("no circuit {}", context()));
            let words = (inputs.iter().zip(gates.inputs()))
                .map(|(value, port)| pattern(value, port.1.to_usize().unwrap()));
            assert_eq!(
                gates.eval_all(words.collect::<Vec<_>>()).unwrap(),
                *expected,
                "{}",
                context()
            );
        }
        if position % (1 + table.len() / replays) == 0 {
            let mut outcome = run(Goal::Replay {
                inputs,
                site: usize::MAX,
            });
            let replayed = outcome.result.map(|result| {
                let mut flat = Vec::new();
                result.flatten(result_type, Truth::TRUE, &mut outcome.builder, &mut flat);
                (flat
                    .iter()
                    .map(|(number, bits)| pattern(number.as_constant().unwrap(), *bits)))
                .collect()
            });
            assert_eq!(replayed, *expected, "the replay differs {}", context());
        }
    }
}

/// All choices of one value from each list.
pub fn product(lists: &[Vec<Int>]) -> Vec<Vec<Int>> {
    lists.iter().fold(vec![Vec::new()], |points, list| {
        let extended = |point: &Vec<Int>| {
            list.iter()
                .map(|value| [&point[..], std::slice::from_ref(value)].concat())
                .collect::<Vec<_>>()
        };
        points.iter().flat_map(extended).collect()
    })
}
