//! How time and memory grow when a circuit has ten times the gates.

mod support;

use epad::__private::Random;
use epad::circuit::Circuit;
use epad::{Error, Formula, Verdict};
use std::process::Command;
use support::{once, peak_megabytes, report};

const STAGES: [&str; 4] = [
    "build",
    "compile",
    "read from SMT-LIB",
    "solve with the inputs fixed",
];
const SIZES: [usize; 2] = [10_000, 100_000];
const RUNS: usize = 5;
const INPUT: u64 = 0x0123_4567_89AB_CDEF;

/// Each stage is measured in a process of its own, where no freed memory waits to be used again.
fn main() -> Result<(), Error> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, stage, gates] = &arguments[..]
        && flag == "--measure"
    {
        return measure(stage, gates.parse().expect("a number of gates"));
    }
    for stage in STAGES {
        let [small, large] = SIZES.map(|gates| {
            let runs = (0..RUNS).map(|_| in_child(stage, gates));
            runs.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a run")
        });
        let memory = match (small.1, large.1) {
            (0.0, _) => String::new(),
            (from, to) => format!("; {from} to {to} MB, {:.1} times", to / from),
        };
        report(
            &format!("{stage}, {} to {} gates", SIZES[0], SIZES[1]),
            format!(
                "{:.3} to {:.3} s, {:.1} times{memory}",
                small.0,
                large.0,
                large.0 / small.0
            ),
        );
    }
    Ok(())
}

fn in_child(stage: &str, gates: usize) -> (f64, f64) {
    let mut command = Command::new(std::env::current_exe().expect("the benchmark's path"));
    let child = command
        .args(["--measure", stage, &gates.to_string()])
        .output()
        .expect("the benchmark starts");
    assert!(
        child.status.success(),
        "{}",
        String::from_utf8_lossy(&child.stderr)
    );
    let text = String::from_utf8_lossy(&child.stdout);
    let mut figures = text
        .split_whitespace()
        .map(|figure| figure.parse().expect("a figure"));
    (
        figures.next().expect("the time"),
        figures.next().expect("the memory"),
    )
}

/// Prints the stage's time, and the most memory that the process held during it.
fn measure(stage: &str, gates: usize) -> Result<(), Error> {
    let print = |work: &dyn Fn() -> Result<(), Error>| {
        peak_megabytes();
        let (result, seconds) = once(work);
        println!("{seconds} {}", peak_megabytes().unwrap_or(0));
        result
    };
    if stage == STAGES[0] {
        return print(&|| build(gates).map(drop));
    }
    let circuit = build(gates)?;
    if stage == STAGES[1] {
        return print(&|| circuit.compile().map(drop));
    }
    let formula = circuit.compile()?.formula().clone();
    if stage == STAGES[2] {
        let script = formula.to_smtlib();
        drop(formula);
        return print(&|| Formula::from_smtlib(&script).map(drop));
    }
    let mut builder = formula.to_builder();
    let fixed = builder.eq(formula.var("x").expect("the input"), INPUT);
    builder.require(fixed);
    drop(formula);
    let (formula, expected) = (builder.finish()?, circuit.eval([INPUT])?);
    print(&|| match formula.solve() {
        Verdict::Sat(model) if model["out"] == expected => Ok(()),
        other => panic!("the solver answered {other:?}"),
    })
}

/// A chain of random primitives, whose second operands are any earlier wires.
fn build(gates: usize) -> Result<Circuit, Error> {
    let (mut builder, mut random) = (Circuit::builder(64), Random::new(1));
    let mut wires = vec![builder.input("x", 64)];
    for gate in 0..gates {
        let (last, earlier) = (wires[gate], wires[random.below(gate + 1)]);
        wires.push(match random.below(4) {
            0 => builder.add(last, earlier),
            1 => builder.mul(last, earlier),
            2 => builder.shl(last, 1 + random.below(8)),
            _ => builder.shr(last, 1 + random.below(8)),
        });
    }
    builder.output(wires[gates]);
    builder.finish()
}
