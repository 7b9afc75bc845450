//! Small systems whose answers have short proofs.

use super::system;
use crate::formula::{FormulaBuilder, Sort, Term, Var};
use crate::random::Random;
use crate::solve::Rule;
use crate::{Budget, Int, Reason, Verdict};

const UNSATISFIABLE: &[&str] = &[
    // No solution at 2, at 3, and at 2 in a way that no fixed modulus shows.
    "x >= 1, x | u, x + 2 | u + 1, x + 1 | w, x + 3 | w + 1",
    "x >= 1, x | u, x + 3 | u + 1, x + 1 | v, x + 4 | v + 1, x + 2 | w, x + 5 | w + 1",
    "t >= 1, x >= 1, t | x, x | u, x + 2t | u + t, x + t | w, x + 3t | w + t",
    // The same with a constant, so that the system is not homogeneous.
    "t >= 2, x >= 1, t - 1 | x, x | u, x + 2t - 2 | u + t - 1, x + t - 1 | w, x + 3t - 3 | w + t - 1",
    // Solvable at every prime.
    "x >= 1, x + 1 | y - 2, x + 1 | x + y",
    "x >= 4, y >= 1, x | y + 1, y | x + 1",
    "x >= 1000, y >= 1, y <= 1000x, x | y, x + 1 | y",
    "x >= 1, x | y, 2y | x",
    "x >= 1, x | y, y | z, not x | z",
    // Linear, but rational points abound.
    "3x + 3y >= 1, 3x + 3y <= 2",
    "x - 5y >= 1, x - 5y <= 4, x - 5z = 0, w >= x",
    "x - 3y >= 1, 2x + 3z <= 3, y - x >= z - y, 3y + 3z + x >= 2, x >= 3y + 2, 4 | x, 4 | 2x + 2",
];

const SATISFIABLE: &[&str] = &[
    "t >= 1, x >= 1, x | u, x + 2t | u + t, x + t | w, x + 3t | w + t",
    "x >= 1000000, y >= 1, x | y, x + 1 | y, x + 2 | y + 1",
    "x >= 2, y >= 1, z >= 1, w >= 1, x | y, x + 1 | y, y | z, y + 1 | z, z | w, z + 1 | w",
    "x >= 5, not x | y, x | 2y, not y | x, y != 9",
];

/// Each with its only solution.
const UNIQUE: &[(&str, [i64; 2])] = &[
    ("x >= 3, y >= 1, x | y + 1, y | x + 1", [3, 2]),
    (
        "x >= 999, y >= 1, y <= 1000x, x | y, x + 1 | y",
        [999, 999_000],
    ),
    ("x | y, 2y | x", [0, 0]),
];

fn budget() -> Budget {
    Budget::new().steps(200_000_000)
}

#[test]
fn refutations_hold_with_and_without_each_rule() {
    for text in UNSATISFIABLE {
        assert_eq!(
            system(text).is_satisfiable_with(&budget()),
            Ok(false),
            "{text}"
        );
        for rule in Rule::ALL {
            let verdict = system(text).solve_without(&[rule], &budget().start());
            assert!(
                matches!(verdict, Ok(Verdict::Unsat(_))),
                "{text} without {rule:?}: {verdict:?}"
            );
        }
    }
}

#[test]
fn solutions_are_found_with_and_without_each_rule() {
    for text in SATISFIABLE {
        assert_eq!(
            system(text).is_satisfiable_with(&budget()),
            Ok(true),
            "{text}"
        );
        for disabled in Rule::ALL.chunks(1).chain([&Rule::ALL[..]]) {
            let verdict = system(text).solve_without(disabled, &budget().start());
            assert!(
                matches!(verdict, Ok(Verdict::Sat(_))),
                "{text} without {disabled:?}: {verdict:?}"
            );
        }
    }
}

#[test]
fn only_solutions_are_found_alone() {
    for (text, expected) in UNIQUE {
        let found: Vec<_> = system(text)
            .solutions(["x", "y"])
            .unwrap()
            .map(Result::unwrap)
            .collect();
        assert!(
            found.len() == 1 && found[0]["x"] == expected[0] && found[0]["y"] == expected[1],
            "{text}: {found:?}"
        );
    }
}

fn growing_chain(length: usize) -> crate::Formula {
    let links = (0..length).map(|i| format!("x{0} >= 1, x{i} | x{0}, x{i} + 1 | x{0}", i + 1));
    system(&format!(
        "x0 >= 2, {}",
        links.collect::<Vec<_>>().join(", ")
    ))
}

#[test]
fn a_huge_least_model_is_found() {
    let verdict = growing_chain(6).solve();
    assert_eq!(
        verdict.model().unwrap()["x6"],
        "113423713055421844361000442".parse::<Int>().unwrap()
    );
}

#[test]
fn the_verdict_needs_no_model() {
    let (chain, budget) = (growing_chain(40), Budget::new().bits(10_000));
    assert_eq!(chain.is_satisfiable_with(&budget), Ok(true));
    assert!(matches!(
        chain.solve_with(&budget),
        Verdict::Unknown(Reason::Bits { .. })
    ));
}

#[test]
fn large_coefficients_cost_no_enumeration() {
    let tight =
        system("x >= 100000000000000000000, y >= 1, y <= 100000000000000000000x, x | y, x + 1 | y");
    assert!(tight.solve_with(&Budget::new().steps(1_000_000)).is_unsat());
    // Only 1 and the number itself divide a prime, here 2^89 - 1.
    let prime = system("x >= 2, x <= 618970019642690137449562110, x | 618970019642690137449562111");
    assert!(prime.solve_with(&budget()).is_unsat());
    let rhombus = |size: i64| {
        let (first, second) = ("2830000000x - 2450000001y", "2830000001x - 2450000000y");
        system(&format!(
            "0 <= {first}, {first} < {size}, 1 <= {second}, {second} <= {size}"
        ))
    };
    // Along the rhombus the two terms differ by x + y, so it holds no x beyond its size.
    let has_point = |size: i64| {
        (-size..=size).any(|x| {
            let y = (2_830_000_000 * x).div_euclid(2_450_000_001);
            let first = 2_830_000_000 * x - 2_450_000_001 * y;
            first < size && (1..=size).contains(&(first + x + y))
        })
    };
    for size in [10_000, 1_000_000] {
        assert_eq!(
            rhombus(size).is_satisfiable_with(&Budget::new().steps(1_000_000)),
            Ok(has_point(size))
        );
    }
}

#[test]
fn a_content_that_resists_factoring_is_no_obstacle() {
    let content = (Int::pow2(127) - 1) * (Int::pow2(521) - 1);
    let formula = system(&format!("x >= 1, y >= 1, {content}x | y, x + 1 | y + 1"));
    assert!(matches!(
        formula.solve_without(&[Rule::SmallValues, Rule::DivideOut], &budget().start()),
        Ok(Verdict::Sat(_))
    ));
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_divisor_whose_bounds_cross_is_refuted() {
    let (xs, ys) = (
        joined(17, " + ", |i| format!("x{i}")),
        joined(18, " + ", |i| format!("y{i}")),
    );
    let (below, natural) = (
        joined(17, ", ", |i| format!("x{i} <= z")),
        joined(18, ", ", |i| format!("y{i} >= 0")),
    );
    assert!(
        system(&format!(
            "{xs} | 5, {xs} >= 1, {below}, {natural}, z + {ys} <= 0"
        ))
        .solve()
        .is_unsat()
    );
}

#[test]
fn large_easy_problems_take_linearly_many_steps() {
    const SIZE: usize = 3000;
    let problems = [
        joined(SIZE, " + ", |i| format!("{}x{i}", 2 + i % 2)) + " = 1",
        joined(SIZE, ", ", |i| format!("x >= {i}")),
        format!("x >= 0, {}", joined(SIZE, ", ", |i| format!("x != {i}"))),
        joined(SIZE, ", ", |i| format!("x{i} + y{i} >= 5")),
        joined(SIZE, ", ", |i| format!("x{i} >= 1, x{i} | x{}", i + 1)),
    ];
    for text in problems {
        let verdict = system(&text).solve_with(&Budget::new().steps(1000 * SIZE as u64));
        assert!(verdict.is_sat(), "{text:.40}: {verdict}");
    }
}

/// Two numerals `a` and `b` in these bases, whose digits differ somewhere. `link` says how each
/// stands to `x`.
fn two_numerals(
    bases: &[i64],
    link: impl Fn(&mut FormulaBuilder, &[Var], Var, &str),
) -> crate::Formula {
    let mut b = crate::Formula::builder();
    let x = b.declare("x", Sort::Nat);
    let [left, right] = ["a", "b"].map(|name| {
        let digit = |(place, base): (usize, &i64)| {
            let digit = b.declare(&format!("{name}{place}"), Sort::Nat);
            b.demand(|b| b.lt(digit, *base));
            digit
        };
        let digits: Vec<Var> = bases.iter().enumerate().map(digit).collect();
        link(&mut b, &digits, x, name);
        digits
    });
    let differences: Vec<_> = left.iter().zip(&right).map(|(l, r)| b.ne(l, r)).collect();
    b.demand(|b| b.or(differences));
    b.finish().unwrap()
}

fn numeral(bases: &[i64], digits: &[Var]) -> Term {
    let places = bases.iter().zip(digits).rev();
    places.fold(Term::default(), |high, (base, digit)| high * *base + digit)
}

#[test]
fn digits_are_unique_in_any_base() {
    let budget = Budget::new().steps(3_000_000);
    for bases in [
        vec![2; 64],
        vec![3; 50],
        vec![1 << 16; 16],
        [60, 60, 24, 7, 2].repeat(6),
    ] {
        let sums = two_numerals(&bases, |b, digits, x, _| {
            b.demand(|b| b.eq(numeral(&bases, digits), x))
        });
        assert_eq!(sums.is_satisfiable_with(&budget), Ok(false), "{bases:?}");
        let running_sums = two_numerals(&bases, |b, digits, x, name| {
            let mut rest = x;
            for (place, (digit, base)) in digits.iter().zip(&bases).enumerate() {
                let high = b.declare(&format!("{name}_high{place}"), Sort::Nat);
                b.demand(|b| b.eq(rest, high * *base + digit));
                rest = high;
            }
            b.demand(|b| b.eq(rest, 0));
        });
        assert_eq!(
            running_sums.is_satisfiable_with(&budget),
            Ok(false),
            "{bases:?}"
        );
    }
}

#[test]
fn bits_in_a_field_are_unique_until_they_wrap_around() {
    let modulus = Int::pow2(253) + Int::from(3).pow(159);
    for (length, is_ambiguous) in [(253, false), (254, true)] {
        let bases = vec![2; length];
        let formula = two_numerals(&bases, |b, digits, x, _| {
            b.demand(|b| b.lt(x, &modulus));
            b.demand(|b| b.divides(&modulus, numeral(&bases, digits) - x));
        });
        let verdict = formula.solve_with(&Budget::new().steps(3_000_000));
        assert!(
            verdict.is_sat() == is_ambiguous && verdict.is_unsat() != is_ambiguous,
            "{verdict}"
        );
    }
}

#[test]
fn a_hard_number_hides_no_easy_answer() {
    let (p, q) = (Int::pow2(89) - 1, Int::pow2(107) - 1);
    let (hard, square, other) = (&p * &q, &p * &p, &p * (Int::pow2(127) - 1));
    let cases = [
        (format!("x >= 2, x | {hard}"), true),
        (format!("x >= 2, x < {square}, x | {square}"), true),
        (format!("x >= 2, x < {hard}, x | {hard}, x | {other}"), true),
        (
            format!("x >= 1000, x <= 1000000000000, x | {}", &hard * 100_003),
            true,
        ),
        (
            format!("x >= 1, y >= 1, z >= 1, {hard}x | w, {hard}y | w + z, z | w + 1"),
            false,
        ),
        (
            format!("x >= 1, y >= 1, {hard}x | w, {other}y | w + 1"),
            false,
        ),
        (
            format!("x >= 9, y >= 9, {hard}x | w, {other}y | w + {p}, x + y | w + 1"),
            true,
        ),
    ];
    for (text, is_sat) in cases {
        let verdict = system(&text).solve_with(&Budget::new().steps(5_000_000));
        assert!(
            verdict.is_sat() == is_sat && verdict.is_unsat() != is_sat,
            "{text}: {verdict}"
        );
    }
}

#[test]
fn planted_points_are_found_in_thin_slabs() {
    for seed in 0..36 {
        let mut random = Random::new(seed);
        let (variables, bits) = (3 + random.below(3), [31, 63, 128][seed as usize % 3]);
        let mut b = crate::Formula::builder();
        let offsets: Vec<Term> = (0..variables)
            .map(|index| b.declare(&format!("x{index}"), Sort::Int) - random.bits(bits))
            .collect();
        // With fewer slabs than variables, some directions change none of them.
        for _ in 0..variables - random.below(3) {
            let summand = |offset: &Term| {
                let length = [0, 1, bits / 2, bits, bits][random.below(5)];
                offset * random.bits(length) * [1, -1][random.below(2)]
            };
            let row: Term = offsets.iter().map(summand).sum();
            b.demand(|b| b.ge(&row, -1));
            b.demand(|b| b.le(&row, 2));
        }
        let verdict = b
            .finish()
            .unwrap()
            .solve_with(&Budget::new().steps(2_000_000));
        assert!(verdict.is_sat(), "seed {seed}: {verdict}");
    }
}
