//! The sweep against enumeration, and against the search without it.

use super::Sweep;
use crate::formula::Sort;
use crate::linear::{Literal, Term, Var};
use crate::random::Random;
use crate::solve::context::{Context, Rule};
use crate::solve::fact::{Fact, Problem};
use crate::solve::why::Why;
use crate::{Budget, Formula, Int};

fn random_term(random: &mut Random, variables: usize, size: i64) -> Term {
    let summands: Vec<_> = (0..variables)
        .map(|var| (Var::new(var), random.between(-size, size).into()))
        .collect();
    Term::new(summands, random.between(-2 * size, 2 * size).into())
}

#[test]
fn the_cases_cover_every_solution_in_a_box() {
    let (mut solutions, mut undecided) = (0, 0);
    for seed in 0..200 {
        let meter = Budget::new().steps(200_000).start();
        let mut cx = Context::new(&meter, false, &[]);
        let mut random = Random::new(seed);
        let (variables, radius) = [(2, 12), (2, 12), (3, 4), (4, 2)][seed as usize % 4];
        let (size, atoms, rows) = (random.between(1, 4), 2 + random.below(3), random.below(4));
        let mut term = || random_term(&mut random, variables, size);
        let mut facts: Vec<_> = (0..atoms)
            .map(|_| Literal::Divides(term(), term()))
            .collect();
        facts.extend((0..rows).map(|_| Literal::Natural(term())));
        let facts = facts
            .into_iter()
            .map(|atom| Fact::new(atom, Why::NONE))
            .collect();
        let problem = Problem { variables, facts };
        let mut sweep = Sweep::new(&problem, problem.divisibilities(), &cx).unwrap();
        let cases = std::iter::from_fn(|| sweep.next(&mut cx).transpose());
        let Ok(cases) = cases.collect::<Result<Vec<_>, _>>() else {
            undecided += 1;
            continue;
        };
        let side: i64 = 2 * radius + 1;
        for code in 0..side.pow(variables as u32) {
            let coordinate = |axis| Int::from(code / side.pow(axis as u32) % side - radius);
            let point: Vec<_> = (0..variables).map(coordinate).collect();
            if problem.violated(&point).is_none() {
                let covers = |case: &Vec<Literal>| case.iter().all(|atom| atom.holds(&point));
                assert!(
                    cases.iter().any(covers),
                    "seed {seed}: {point:?} of {problem:?}"
                );
                solutions += 1;
            }
        }
    }
    assert!(
        solutions > 1000 && undecided < 25,
        "{solutions} solutions, {undecided} undecided"
    );
}

/// About as many atoms as variables, with unrelated coefficients and lower bounds.
fn dense_system(seed: u64, variables: usize) -> Formula {
    let (mut random, mut b) = (Random::new(seed), Formula::builder());
    for index in 0..variables {
        let var = b.declare(&format!("x{index}"), Sort::Int);
        b.demand(|b| b.ge(var, random.between(0, 40)));
    }
    for _ in 0..variables + random.below(3) {
        let [divisor, multiple] = [(); 2].map(|()| random_term(&mut random, variables, 5));
        b.demand(|b| b.divides(divisor, multiple));
    }
    b.finish().unwrap()
}

/// Counts the satisfiable and the unsatisfiable systems, and those undecided with the sweep and
/// without it.
fn compare(seeds: std::ops::Range<u64>, steps: u64) -> [usize; 4] {
    let mut counts = [0; 4];
    for seed in seeds {
        let formula = dense_system(seed, 3 + seed as usize % 3);
        let [with, without] = [&[][..], &[Rule::Sweep]].map(|disabled| {
            let verdict = formula.solve_without(disabled, &Budget::new().steps(steps).start());
            verdict.map(|verdict| verdict.is_sat())
        });
        for reason in [&with, &without]
            .into_iter()
            .filter_map(|found| found.as_ref().err())
        {
            assert_eq!(*reason, crate::Reason::Steps, "seed {seed}");
        }
        assert!(
            with.is_err() || without.is_err() || with == without,
            "seed {seed}"
        );
        counts[with.map_or(2, |is_sat| usize::from(!is_sat))] += 1;
        counts[3] += usize::from(without.is_err());
    }
    counts
}

#[test]
fn dense_systems_are_decided() {
    let counts @ [sat, unsat, undecided, without] = compare(0..24, 1_000_000);
    assert!(
        sat >= 4 && unsat >= 4 && undecided <= 4 && undecided <= without,
        "{counts:?}"
    );
}

#[test]
#[ignore = "takes a minute; run it with --release"]
fn many_dense_systems_are_decided() {
    let counts = compare(0..600, 10_000_000);
    println!("sat, unsat, undecided, undecided without the sweep: {counts:?}");
    assert!(counts[2] < 30);
}
