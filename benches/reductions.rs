//! The reductions. The constants of the sentence are also computed with GMP, through the Python
//! that `$EPAD_PYTHON` names; nothing else here has a peer.

mod support;

use epad::boolean::Cnf;
use epad::circuit::Circuit;
use epad::formula::Sort;
use epad::reduce::{self, Action, Automaton, Constant, Definition, SuccinctCnf};
use epad::{Budget, Error, Formula, Int};
use epad_runtime::__private::Random;
use std::process::Command;
use std::time::Duration;
use support::{best_of, once, peak_megabytes, report};

/// Prints the seconds for K and for a sum like H, with the same product tree.
const GMP: &str = "
import sys, time, gmpy2
clauses, variables = map(int, sys.argv[1:])
start, prime, level = time.perf_counter(), 2, []
for _ in range(variables):
    prime = gmpy2.next_prime(prime)
    level.append((gmpy2.mpz(4) ** clauses + prime, prime ** (2 * (clauses + variables))))
while len(level) > 1:
    pairs = zip(level[::2], level[1::2])
    level = [(s * q + t * p, p * q) for (s, p), (t, q) in pairs] + level[len(level) // 2 * 2:]
print(time.perf_counter() - start)
";

fn gmp_seconds(clauses: &Int, variables: &Int) -> Option<f64> {
    let python = support::python();
    let sizes = [clauses.to_string(), variables.to_string()];
    let output = Command::new(python)
        .args(["-c", GMP])
        .args(sizes)
        .output()
        .ok()?;
    String::from_utf8(output.stdout).ok()?.trim().parse().ok()
}

fn planted(variables: usize, clauses: usize) -> Result<(Cnf, Vec<bool>), Error> {
    let mut random = Random::new(1);
    let assignment: Vec<bool> = (0..variables).map(|_| random.one_in(2)).collect();
    let clause = |_| {
        [0, 1, 2].map(|place| {
            let position = random.below(variables);
            let is_true = place == 0 || random.one_in(2);
            (position as i32 + 1)
                * if is_true == assignment[position] {
                    1
                } else {
                    -1
                }
        })
    };
    Ok((Cnf::new(variables, (0..clauses).map(clause))?, assignment))
}

fn sentence(variables: usize, clauses: usize, definition: &Definition) -> Result<(), Error> {
    let (cnf, assignment) = planted(variables, clauses)?;
    peak_megabytes();
    let (result, seconds) = once(|| {
        let reduction = reduce::cnf_to_exact_two(&cnf)?
            .then(reduce::exact_two_to_integer)?
            .then(|problem| reduce::integer_to_formula(problem, definition))?;
        let model = reduction.encode(&assignment)?;
        assert_eq!(reduction.decode(&model)?, assignment);
        Ok::<_, Error>((reduction.target().clone(), model))
    });
    let (formula, model) = result?;
    let memory = peak_megabytes().map_or(String::new(), |peak| format!(", {peak} MB"));
    let work = format!("3CNF {variables} x {clauses}, {definition:?}: sentence, witness, decoding");
    report(&work, format!("{seconds:.2} s{memory}"));
    let (script, seconds) = once(|| formula.to_smtlib());
    let (bits, atoms, bytes) = (model["K"].bit_len(), formula.atom_count(), script.len());
    report(
        &format!("  K has {bits} bits; {atoms} atoms, {bytes} bytes of SMT-LIB"),
        format!("{seconds:.2} s"),
    );
    Ok(())
}

fn constants(variables: usize, clauses: usize) -> Result<(), Error> {
    let exact = reduce::cnf_to_exact_two(&planted(variables, clauses)?.0)?;
    let instance = exact.target();
    let ours = best_of(3, || {
        reduce::exact_two_to_integer(instance)?
            .target()
            .constant(Constant::H)
    });
    let figure = match gmp_seconds(instance.clause_count(), instance.variable_count()) {
        Some(peer) => format!("{ours:.3} s, {:.1} times GMP", ours / peer),
        None => format!("{ours:.3} s (no Python with gmpy2)"),
    };
    report(&format!("3CNF {variables} x {clauses}: H and K"), figure);
    Ok(())
}

fn succinct() -> Result<(), Error> {
    let mut b = Circuit::builder(64);
    let mut word = b.input("clause", 40);
    let factor = b.constant(0x9E37_79B9_7F4A_7C15_u64);
    for _ in 0..3 {
        word = b.mul(word, factor);
        let sign = b.shr(word, 63);
        b.output(word);
        b.output(sign);
    }
    let cnf = SuccinctCnf::new(Int::pow2(38), Int::pow2(40), &b.finish()?)?;
    let seconds = best_of(5, || reduce::succinct_cnf_to_exact_two(&cnf).unwrap());
    report(
        "succinct 3CNF of 2^40 clauses to Exact-2-in-4",
        format!("{:.3} ms", seconds * 1e3),
    );
    Ok(())
}

/// Each variable divides the next one, or is one less.
fn chain(length: usize) -> Result<Formula, Error> {
    let mut b = Formula::builder();
    let vars: Vec<_> = (0..=length)
        .map(|index| b.declare(&format!("x{index}"), Sort::Int))
        .collect();
    for pair in vars.windows(2) {
        let cases = [b.divides(pair[0], pair[1]), b.eq(pair[0] + 1, pair[1])];
        let either = b.or(cases);
        b.require(either);
    }
    b.finish()
}

fn growth(name: &str, translate: impl Fn(&Formula) -> Result<usize, Error>) -> Result<(), Error> {
    let (short, long) = (chain(1_000)?, chain(10_000)?);
    let [short, long] = [short, long].map(|formula| best_of(3, || translate(&formula).unwrap()));
    let figure = format!("{long:.3} s, {:.1} times a tenth of it", long / short);
    report(&format!("20,000 atoms to {name}"), figure);
    Ok(())
}

/// A ring of states with three chords, and random actions.
fn random_automaton(states: usize, random: &mut Random) -> Result<Automaton, Error> {
    let mut b = Automaton::builder();
    b.initial("start").target("end");
    b.edge("start", Action::Add(random.between(0, 20).into()), "0");
    b.edge(
        &random.below(states).to_string(),
        Action::Add(random.between(-20, 0).into()),
        "end",
    );
    for edge in 0..states + 3 {
        let ends = if edge < states {
            [edge, (edge + 1) % states]
        } else {
            [0, 1].map(|_| random.below(states))
        };
        let action = match random.below(8) {
            0 => Action::TestZero,
            1 => Action::AddParameter("p".into()),
            2 => Action::SubtractParameter("q".into()),
            _ => Action::Add(random.between(-9, 9).into()),
        };
        b.edge(&ends[0].to_string(), action, &ends[1].to_string());
    }
    b.finish()
}

fn reachability(states: usize) -> Result<(), Error> {
    let (mut random, mut decided, mut reachable, mut total) = (Random::new(2), 0, 0, 0.0);
    for _ in 0..40 {
        let automaton = random_automaton(states, &mut random)?;
        let (answer, seconds) =
            once(|| automaton.reachable_with(&Budget::new().timeout(Duration::from_secs(1))));
        let answer = answer?;
        decided += usize::from(!matches!(answer, reduce::Reachability::Unknown(_)));
        reachable += usize::from(answer.run().is_some());
        total += seconds;
    }
    let work = format!("40 random automata with a ring of {states} states, 1 s each");
    report(
        &work,
        format!("{decided} decided ({reachable} reachable), {total:.2} s"),
    );
    Ok(())
}

fn main() -> Result<(), Error> {
    sentence(20, 60, &Definition::Literals)?;
    sentence(40, 140, &Definition::Literals)?;
    sentence(5, 15, &Definition::Circuit)?;
    constants(20, 60)?;
    succinct()?;
    growth("an affine system", |f| {
        Ok(reduce::formula_to_affine(f)?.target().variable_count())
    })?;
    growth("a merge-absorptive system", |f| {
        Ok(reduce::formula_to_merge_absorptive(f, 64)?
            .target()
            .variable_count())
    })?;
    growth("word equations", |f| {
        Ok(reduce::formula_to_words(f)?.target().to_smtlib().len())
    })?;
    growth("an automaton, and back", |f| {
        let there_and_back = reduce::formula_to_automaton(f)?.then(reduce::automaton_to_formula)?;
        Ok(there_and_back.target().variable_count())
    })?;
    [2, 4, 8].into_iter().try_for_each(reachability)
}
