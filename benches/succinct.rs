//! The sentence of polynomial size, beside the one with literals. Nothing else here has a peer.

mod support;

use epad::reduce::{self, Constant, Definition, Evaluation, ExactTwo};
use epad::uniform::{Move, Rule, Tableau};
use epad::{Budget, Error, Formula, Int};
use support::{once, peak_megabytes, report};

/// This many clauses over as many variables.
fn instance(count: Int) -> Result<ExactTwo, Error> {
    let bits = (&count - 1).bit_len();
    let width = (bits + 2).max(32);
    let clause = epad::alc! {
        <#width>(i: word<#bits>) { (i, 1, i + 1, 0, i + 2, 1, 3 * i, 0) }
    }?;
    ExactTwo::succinct(&count, &count, &clause)
}

/// Reports the size and the cost of a sentence, and gives its atoms.
fn measure(work: &str, build: impl FnOnce() -> Result<Formula, Error>) -> Result<usize, Error> {
    peak_megabytes();
    let (formula, seconds) = once(build);
    let memory = peak_megabytes().map_or(String::new(), |peak| format!(", {peak} MB"));
    let formula = formula?;
    let (atoms, bytes) = (formula.atom_count(), formula.to_smtlib().len());
    let figure = format!("{atoms} atoms, {bytes} bytes, {seconds:.3} s{memory}");
    report(work, figure);
    Ok(atoms)
}

fn succinct(count: Int) -> Result<Formula, Error> {
    let reduction = reduce::exact_two_to_formula(&instance(count)?)?;
    Ok(reduction.target().clone())
}

/// The least count from which the sentence has fewer bytes of SMT-LIB than the one with literals.
fn crossover() -> Result<(), Error> {
    let mut last_longer = 0;
    for count in 2..=160 {
        let literals = reduce::exact_two_to_integer(&instance(count.into())?)?
            .then(|problem| reduce::integer_to_formula(problem, &Definition::Literals))?;
        if succinct(count.into())?.to_smtlib().len() >= literals.target().to_smtlib().len() {
            last_longer = count;
        }
    }
    let figure = format!("from {} clauses on (tried up to 160)", last_longer + 1);
    report("shorter than the sentence with literals", figure);
    Ok(())
}

/// A machine that adds 1, on eight inputs.
fn tableau(steps: Int) -> Result<Formula, Error> {
    let rule = |read, write, next| Rule {
        state: 0,
        read,
        write,
        movement: Move::Right,
        next,
    };
    let rules = [rule(1, 0, 0), rule(0, 1, 1), rule(Rule::BLANK, 1, 1)];
    let evaluation = Evaluation::new(Tableau::new(&rules, move |_| steps.clone())?, 8)?;
    let reduction = reduce::evaluation_to_formula(&evaluation, &Definition::Succinct)?;
    Ok(reduction.target().clone())
}

fn main() -> Result<(), Error> {
    let mut atoms = Vec::new();
    for bits in [5, 10, 15, 20, 40] {
        let work = format!("2^{bits} clauses and variables");
        atoms.push(measure(&work, || succinct(Int::pow2(bits)))? as f64);
    }
    report(
        "atoms at 2^20 over 2^10",
        format!("{:.1}", atoms[3] / atoms[1]),
    );
    crossover()?;
    for bits in [5, 10, 20] {
        let work = format!("a tableau of 2^{bits} steps");
        measure(&work, || tableau(Int::pow2(bits)))?;
    }
    let reduction = reduce::exact_two_to_integer(&instance(128.into())?)?;
    for position in [1 << 12, 1 << 13, 1 << 14] {
        let (problem, budget) = (reduction.target(), Budget::new());
        let (bit, seconds) = once(|| problem.bit_in_small_space(Constant::K, position, &budget));
        assert_eq!(bit?, problem.bit(Constant::K, position)?);
        let work = format!("bit {position} of K for 128 clauses, in small space");
        report(&work, format!("{seconds:.3} s"));
    }
    Ok(())
}
