//! Cores, budgets, implications and enumeration.

use super::system;
use crate::formula::{FormulaBuilder, Sort, Term, Var};
use crate::solve::Validity;
use crate::{Budget, Cancel, ErrorKind, Formula, Int, Reason, Verdict};
use std::time::Duration;

#[test]
fn a_core_leaves_out_what_does_not_matter() {
    let verdict = system("a >= 3, x >= 1, a | b + 1, x | y, b <= z + y, 2y | x").solve();
    assert_eq!(verdict.core().unwrap().to_string(), "x >= 1\nx | y\n2y | x");
}

#[test]
fn each_limit_ends_even_factoring() {
    let hard = system(&format!(
        "x >= 2, x <= {0}, x | {1}",
        Int::pow2(300),
        (Int::pow2(521) - 1) * (Int::pow2(607) - 1)
    ));
    let cancel = Cancel::new();
    cancel.cancel();
    let budgets = [
        Budget::new().steps(300_000),
        Budget::new().timeout(Duration::from_millis(20)),
        Budget::new().cancel_on(&cancel),
    ];
    for (budget, expected) in
        budgets
            .iter()
            .zip([Reason::Steps, Reason::Deadline, Reason::Cancelled])
    {
        assert!(matches!(hard.solve_with(budget), Verdict::Unknown(reason) if reason == expected));
    }
}

#[test]
fn answers_are_the_same_on_every_run() {
    let formula = system("x >= 70, y >= 90, x + y | 3z + 1, 2x - 1 | z + y, not x | z");
    assert_eq!(
        formula.solve().model().unwrap(),
        formula.solve().model().unwrap()
    );
}

#[test]
fn implications_are_proved_or_refuted() {
    let premise = system("x | y, y | z");
    assert!(premise.implies(&system("x | 3z - y")).unwrap().is_valid());
    let Validity::Counterexample(model) = premise.implies(&system("z | x")).unwrap() else {
        panic!()
    };
    assert!(premise.check(&model).is_ok() && !model["z"].divides(&model["x"]));
    assert_eq!(
        premise.implies(&system("w | x")).unwrap_err().kind(),
        ErrorKind::Name
    );
}

#[test]
fn a_conclusion_may_define_terms_but_not_hide_variables() {
    let conclusion = |hide: bool| {
        let mut b = Formula::builder();
        let (x, y) = (b.declare("x", Sort::Int), b.declare("y", Sort::Int));
        let (gcd, size) = (
            b.gcd(x, y),
            if hide {
                b.hidden("size", Sort::Nat).into()
            } else {
                b.abs(x)
            },
        );
        b.demand(|b| b.eq(gcd, size));
        b.finish().unwrap()
    };
    assert!(
        system("x | y")
            .implies(&conclusion(false))
            .unwrap()
            .is_valid()
    );
    assert_eq!(
        system("x | y")
            .implies(&conclusion(true))
            .unwrap_err()
            .kind(),
        ErrorKind::Unsupported
    );
}

#[test]
fn infinitely_many_solutions_come_fairly_and_once() {
    let solutions = system("3 | x + y, x | y").solutions(["x"]).unwrap();
    let mut values: Vec<i64> = solutions
        .take(40)
        .map(|model| model.unwrap()["x"].to_i64().unwrap())
        .collect();
    values.sort_unstable();
    assert!(
        values.windows(2).all(|pair| pair[0] < pair[1])
            && (-3..=3).all(|value| values.contains(&value)),
        "{values:?}"
    );
}

#[test]
fn definable_terms_agree_with_rust() {
    type Define = fn(&mut FormulaBuilder, Var, Var) -> Term;
    type Compute = fn(i64, i64) -> i64;
    let terms: [(Define, Compute); 6] = [
        (|b, x, y| b.rem(x, y), |x, y| x.checked_rem(y).unwrap_or(x)),
        (
            |b, x, y| b.rem_euclid(x, y),
            |x, y| x.checked_rem_euclid(y).unwrap_or(x),
        ),
        (
            |b, x, y| b.gcd(x, y),
            |x, y| {
                (1..=x.abs().max(y.abs()))
                    .rfind(|d| x % d == 0 && y % d == 0)
                    .unwrap_or(0)
            },
        ),
        (|b, x, y| b.min(x, y), i64::min),
        (|b, x, y| b.max(x, y), i64::max),
        (|b, x, y| b.abs(x - y), |x, y| (x - y).abs()),
    ];
    for (define, compute) in terms {
        let mut b = Formula::builder();
        let [x, y, z] = ["x", "y", "z"].map(|name| b.declare(name, Sort::Int));
        let term = define(&mut b, x, y);
        let parts = [
            b.eq(z, term),
            b.le(-4, x),
            b.le(x, 4),
            b.le(-3, y),
            b.le(y, 3),
        ];
        b.demand(|b| b.and(parts));
        let mut count = 0;
        for model in b
            .finish()
            .unwrap()
            .solutions(["x", "y", "z"])
            .unwrap()
            .map(Result::unwrap)
        {
            let [x, y, z] = ["x", "y", "z"].map(|name| model[name].to_i64().unwrap());
            assert_eq!(z, compute(x, y));
            count += 1;
        }
        assert_eq!(count, 9 * 7);
    }
}
