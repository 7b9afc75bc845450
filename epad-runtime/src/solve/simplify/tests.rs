//! The rules for digits, parallel columns and disjunctions of equations, against enumeration.

use crate::formula::{FormulaBuilder, Prop, Sort, Term, Var};
use crate::random::Random;
use crate::solve::Rule;
use crate::{Budget, Formula, Int, Verdict};

/// Coefficients, then a constant.
type Row = Vec<i64>;

/// A relation between a row and 0.
struct Comparison(usize, Row);

/// Variables in small ranges, then some that choose between two rows, and clauses over all.
struct Case {
    ranges: Vec<[i64; 2]>,
    choices: Vec<(Comparison, [Row; 2])>,
    clauses: Vec<Vec<Comparison>>,
}

fn value(row: &Row, point: &[i64]) -> i64 {
    let (constant, factors) = row.split_last().unwrap();
    constant + factors.iter().zip(point).map(|(a, x)| a * x).sum::<i64>()
}

fn term(row: &Row, terms: &[Term]) -> Term {
    let (constant, factors) = row.split_last().unwrap();
    factors.iter().zip(terms).map(|(a, x)| *a * x).sum::<Term>() + *constant
}

impl Comparison {
    fn holds(&self, point: &[i64]) -> bool {
        let value = value(&self.1, point);
        [value == 0, value == 0, value != 0, value >= 0, value >= 0][self.0]
    }

    fn build(&self, b: &mut FormulaBuilder, terms: &[Term]) -> Prop {
        let term = term(&self.1, terms);
        match self.0 {
            0 | 1 => b.eq(term, 0),
            2 => b.ne(term, 0),
            _ => b.ge(term, 0),
        }
    }
}

impl Case {
    fn random(random: &mut Random) -> Case {
        let base = random.between(2, 4);
        let ranges: Vec<_> = (0..3 + random.below(3))
            .map(|_| {
                let low = random.between(-2, 1) * random.between(0, 1);
                [
                    low,
                    low + base - 1 + random.between(-1, 1) * random.between(0, 1),
                ]
            })
            .collect();
        let weights: Vec<i64> = (0..8).map(|_| base.pow(random.below(4) as u32)).collect();
        let row = |random: &mut Random, length: usize| -> Row {
            let scales = [0; 2].map(|_| random.between(-1, 1));
            let factor = |index: usize| match random.below(8) {
                0 => random.between(-9, 9),
                _ => weights[index] * scales[index % 2],
            };
            let mut row: Row = (0..length).map(factor).collect();
            row.push(random.between(-12, 12));
            row
        };
        let mut choices = Vec::new();
        for length in ranges.len()..ranges.len() + random.below(3) {
            let then = row(random, length);
            let step = |a: &i64| a + base * random.between(-2, 2) * i64::from(random.one_in(3));
            let otherwise = then.iter().map(step).collect();
            choices.push((
                Comparison(random.below(5), row(random, length)),
                [then, otherwise],
            ));
        }
        let length = ranges.len() + choices.len();
        let clauses = (0..1 + random.below(3))
            .map(|_| {
                (0..1 + random.below(3) / 2)
                    .map(|_| Comparison(random.below(5), row(random, length)))
                    .collect()
            })
            .collect();
        Case {
            ranges,
            choices,
            clauses,
        }
    }

    fn has_solution(&self, point: &mut Vec<i64>) -> bool {
        if let Some(&[low, high]) = self.ranges.get(point.len()) {
            return (low..=high).any(|value| {
                point.push(value);
                let found = self.has_solution(point);
                point.pop();
                found
            });
        }
        let mut point = point.clone();
        for (condition, rows) in &self.choices {
            point.push(value(&rows[usize::from(!condition.holds(&point))], &point));
        }
        (self.clauses.iter()).all(|clause| clause.iter().any(|atom| atom.holds(&point)))
    }

    fn formula(&self) -> Formula {
        let (mut b, mut terms) = (Formula::builder(), Vec::<Term>::new());
        for (index, &[low, high]) in self.ranges.iter().enumerate() {
            let var = b.declare(&format!("x{index}"), Sort::Int);
            b.demand(|b| b.ge(var, low));
            b.demand(|b| b.le(var, high));
            terms.push(var.into());
        }
        for (condition, [then, otherwise]) in &self.choices {
            let condition = condition.build(&mut b, &terms);
            terms.push(b.select(condition, term(then, &terms), term(otherwise, &terms)));
        }
        for clause in &self.clauses {
            let atoms: Vec<_> = clause
                .iter()
                .map(|atom| atom.build(&mut b, &terms))
                .collect();
            b.demand(|b| b.or(atoms));
        }
        b.finish().unwrap()
    }
}

fn compare(seeds: std::ops::Range<u64>) {
    let (budget, mut counts) = (Budget::new().steps(20_000_000), [0; 2]);
    let rules = [Rule::Digits, Rule::Merge, Rule::Hull];
    for seed in seeds.clone() {
        let case = Case::random(&mut Random::new(seed));
        let (formula, expected) = (case.formula(), case.has_solution(&mut Vec::new()));
        counts[usize::from(expected)] += 1;
        for disabled in [&[], &rules[seed as usize % 3..][..1]] {
            match formula.solve_without(disabled, &budget.start()) {
                Ok(Verdict::Sat(_)) if expected => {}
                Ok(Verdict::Unsat(core)) if !expected => {
                    let again = core.to_formula().solve_without(&rules, &budget.start());
                    assert!(
                        matches!(again, Ok(Verdict::Unsat(_))),
                        "seed {seed}: the core of\n{formula}"
                    );
                }
                verdict => panic!("seed {seed} without {disabled:?}: {verdict:?}\n{formula}"),
            }
        }
    }
    assert!(
        counts
            .iter()
            .all(|&count| 4 * count > seeds.end - seeds.start),
        "{counts:?}"
    );
}

#[test]
fn random_numerals_and_choices_agree_with_brute_force() {
    compare(0..1000);
}

#[test]
#[ignore = "takes a minute; run it with --release"]
fn many_random_numerals_and_choices_agree_with_brute_force() {
    compare(0..100_000);
}

/// `term % modulus` by a chain of `select`s, for a term below `count` moduli.
fn reduced(b: &mut FormulaBuilder, term: Term, modulus: &Int, count: i64) -> Term {
    (0..count - 1)
        .rev()
        .fold(&term - modulus * (count - 1), |rest, wraps| {
            let fits = b.lt(&term, modulus * (wraps + 1));
            b.select(fits, &term - modulus * wraps, rest)
        })
}

#[test]
fn wrapping_sums_commute_without_cases() {
    for (modulus, factor) in [
        (Int::from(16), 3),
        (Int::from(1_000_003), 1),
        (Int::pow2(64), 1),
        (Int::pow2(64), 5),
    ] {
        let mut b = Formula::builder();
        let vars: Vec<Var> = (0..24)
            .map(|index| b.declare(&format!("x{index}"), Sort::Nat))
            .collect();
        vars.iter()
            .for_each(|var| b.demand(|b| b.lt(var, &modulus)));
        let mut add_up = |vars: Vec<&Var>| {
            vars.into_iter().fold(Term::default(), |sum, var| {
                let sum = reduced(&mut b, sum + factor * *var, &modulus, factor + 1);
                // The range of nested choices is not found, so it is stated.
                if factor > 1 {
                    b.demand(|b| b.ge(&sum, 0));
                    b.demand(|b| b.lt(&sum, &modulus));
                }
                sum
            })
        };
        let (forward, backward) = (
            add_up(vars.iter().collect()),
            add_up(vars.iter().rev().collect()),
        );
        b.demand(|b| b.ne(forward, backward));
        let budget = Budget::new().steps(20_000_000);
        assert_eq!(
            b.finish().unwrap().is_satisfiable_with(&budget),
            Ok(false),
            "{modulus}"
        );
    }
}
