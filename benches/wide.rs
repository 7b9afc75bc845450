//! Circuits of exponential width and size. No peer can hold their words, so these are plain times.

mod support;

use epad::boolean::{Qbf, QbfBuilder, Signal};
use epad::circuit::Circuit;
use epad::uniform::{Member, Move, Rule, Tableau};
use epad::{Budget, Int};
use epad_runtime::__private::Random;
use std::time::Duration;
use support::{best_of, once, peak_megabytes, report};

/// The numbers of index bits, of quantified variables and of connectives.
#[derive(Clone, Copy, Debug)]
struct Shape(usize, usize, usize);

fn random_tree(random: &mut Random, builder: &mut QbfBuilder, leaves: &[Signal]) -> Signal {
    let tree = if let [leaf] = leaves {
        *leaf
    } else {
        let (left, right) = leaves.split_at(1 + random.below(leaves.len() - 1));
        let [left, right] = [left, right].map(|half| random_tree(random, builder, half));
        builder.and(left, right)
    };
    if random.one_in(2) { !tree } else { tree }
}

/// Every variable stands at a leaf.
fn random_formula(Shape(index_bits, quantified, connectives): Shape, seed: u64) -> Qbf {
    let (mut random, mut builder) = (Random::new(seed), Qbf::builder());
    let mut leaves: Vec<Signal> = (0..index_bits).map(|_| builder.index_bit()).collect();
    for _ in 0..quantified {
        leaves.push(if random.one_in(2) {
            builder.exists()
        } else {
            builder.forall()
        });
    }
    while leaves.len() <= connectives {
        leaves.push(leaves[random.below(index_bits + quantified)]);
    }
    random.shuffle(&mut leaves);
    let matrix = random_tree(&mut random, &mut builder, &leaves);
    builder.finish(matrix).unwrap()
}

fn log_width(circuit: &Circuit) -> usize {
    circuit.width().bit_len() - 1
}

/// The logarithm of the width, and the time to build and evaluate, unless that passes 10 s.
fn truth_table(formula: &Qbf) -> Option<(usize, f64)> {
    let budget = Budget::new().timeout(Duration::from_secs(10)).bits(1 << 30);
    let ((width, table), seconds) = once(|| {
        let circuit = formula.to_circuit().unwrap();
        (log_width(&circuit), circuit.eval_with([], &budget))
    });
    assert_eq!(table.ok()?, formula.eval(&[]).unwrap());
    Some((width, seconds))
}

fn truth_tables() {
    for (shape, least) in [
        (Shape(2, 1, 3), 31),
        (Shape(2, 2, 6), 65),
        (Shape(3, 3, 12), 122),
        (Shape(4, 3, 12), 165),
    ] {
        peak_megabytes();
        let runs = (0..).map(|seed| truth_table(&random_formula(shape, seed)).unwrap());
        let runs: Vec<_> = runs.filter(|&(width, _)| width >= least).take(20).collect();
        let widest = runs.iter().map(|run| run.0).max().unwrap();
        let slowest = runs.iter().map(|run| run.1).fold(0.0, f64::max);
        report(
            &format!("{shape:?}, slowest of 20, width 2^{least} to 2^{widest}"),
            format_args!("{slowest:.4} s, {} MB", peak_megabytes().unwrap_or(0)),
        );
    }
    for variables in 10.. {
        let shape = Shape(variables - variables / 2, variables / 2, 2 * variables);
        let Some((width, seconds)) = truth_table(&random_formula(shape, 0)) else {
            return report(&format!("{shape:?}"), "more than 10 s");
        };
        report(
            &format!("{shape:?}, width 2^{width}"),
            format_args!("{seconds:.2} s, {} MB", peak_megabytes().unwrap_or(0)),
        );
    }
}

fn qdimacs(variables: usize) {
    let (mut random, clauses) = (Random::new(1), 4 * variables);
    let mut text = format!("p cnf {variables} {clauses}\n");
    for variable in 1..=variables {
        text += &format!("{} {variable} 0\n", ["a", "e"][variable % 2]);
    }
    for _ in 0..clauses {
        let [a, b, c] =
            [(); 3].map(|()| random.between(1, variables as i64) * [1, -1][random.below(2)]);
        text += &format!("{a} {b} {c} 0\n");
    }
    let (circuit, building) = once(|| Qbf::from_qdimacs(&text).unwrap().to_circuit().unwrap());
    let (compiled, compiling) = once(|| circuit.compile().unwrap());
    report(
        &format!(
            "QDIMACS, {variables} variables: {} gates of width 2^{}",
            circuit.gate_count(),
            log_width(&circuit)
        ),
        format_args!(
            "built in {building:.2} s; {} constraints in {compiling:.2} s, {} MB",
            compiled.formula().constraints().len(),
            peak_megabytes().unwrap_or(0)
        ),
    );
}

fn top_bits_of_a_negation() {
    let mut builder = Circuit::builder(Int::pow2(200));
    let x = builder.input("x", 64);
    let negated = builder.neg(x);
    let top = builder.shr(negated, Int::pow2(200) - 5);
    builder.output(top);
    let circuit = builder.finish().unwrap();
    let seconds = best_of(100, || assert_eq!(circuit.eval([7]).unwrap(), 31));
    report(
        "(0 - x) >> (2**200 - 5)",
        format_args!("{:.1} µs", seconds * 1e6),
    );
}

fn tableau() {
    let rule = |read, write| Rule {
        state: 0,
        read,
        write,
        movement: Move::Right,
        next: 0,
    };
    let family = Tableau::new(&[rule(0, 1), rule(1, 0), rule(Rule::BLANK, 1)], Int::pow2).unwrap();
    let member = Member::new(&family, 8).unwrap();
    let (output, seconds) = once(|| member.eval([1; 8]).unwrap());
    assert_eq!(output, Int::pow2(256) - 256);
    report(
        &format!("tableau of 256 steps, {} gates", member.size()),
        format_args!("{seconds:.2} s, {} MB", peak_megabytes().unwrap_or(0)),
    );
}

fn main() {
    top_bits_of_a_negation();
    truth_tables();
    tableau();
    [12, 24, 48].into_iter().for_each(qdimacs);
}
