//! Products and quotients in a formula, as a user of the library meets them.

use epad_runtime::formula::{FormulaBuilder, Sort, Term};
use epad_runtime::solve::Validity;
use epad_runtime::{Budget, ErrorKind, Formula, Int, Reason, Source, Verdict, reduce};

type Build = fn(&mut FormulaBuilder, Term, Term) -> Term;

/// `z == f(x, y)`, with the operands given as variables or as constants.
fn graph_of(build: Build, fixed: [Option<i64>; 2]) -> Formula {
    let mut b = Formula::builder();
    let [x, y, z] = ["x", "y", "z"].map(|name| b.declare(name, Sort::Int));
    let [x, y] =
        [(x, fixed[0]), (y, fixed[1])].map(|(var, value)| value.map_or(var.into(), Term::from));
    b.at(Source::new("a.rs", 4, 2, ""));
    let value = build(&mut b, x, y);
    let same = b.eq(z, value);
    b.require(same);
    b.finish().unwrap()
}

fn values_of_z(formula: &Formula, x: i64, y: i64) -> Vec<Int> {
    let mut b = formula.to_builder();
    for (name, value) in [("x", x), ("y", y)] {
        let fixed = b.eq(formula.var(name).unwrap(), value);
        b.require(fixed);
    }
    let solutions = b.finish().unwrap().solutions(["z"]).unwrap();
    solutions.map(|model| model.unwrap()["z"].clone()).collect()
}

#[test]
fn each_operation_has_the_one_value_that_rust_gives() {
    type Expected = fn(i64, i64) -> i64;
    let operations: [(Build, Expected); 7] = [
        (|b, x, y| b.mul(x, y), |x, y| x * y),
        (|b, x, y| b.pow(x, 3) + b.pow(y, 0), |x, _| x.pow(3) + 1),
        (|b, x, y| b.div(x, y), |x, y| x.checked_div(y).unwrap_or(0)),
        (
            |b, x, y| b.div_euclid(x, y),
            |x, y| x.checked_div_euclid(y).unwrap_or(0),
        ),
        (
            |b, x, y| b.div_ceil(x, y),
            |x, y| {
                if y == 0 {
                    0
                } else {
                    (x as f64 / y as f64).ceil() as i64
                }
            },
        ),
        (|b, x, _| b.shr(x, 2), |x, _| x >> 2),
        (
            |b, x, y| {
                let quotient = b.div(&x, &y);
                b.mul(quotient, &y) + b.rem(x, y)
            },
            |x, _| x,
        ),
    ];
    for (index, (build, expected)) in operations.into_iter().enumerate() {
        for (x, y) in [-7, 0, 6]
            .into_iter()
            .flat_map(|x| [-3, -1, 0, 2].map(|y| (x, y)))
        {
            for fixed in [
                [None, None],
                [None, Some(y)],
                [Some(x), None],
                [Some(x), Some(y)],
            ] {
                let found = values_of_z(&graph_of(build, fixed), x, y);
                assert_eq!(
                    found,
                    [expected(x, y)],
                    "operation {index} at {x}, {y} with {fixed:?}"
                );
            }
        }
    }
}

#[test]
fn what_needs_epad_refuses_by_naming_the_term() {
    let formula = graph_of(
        |b, x, y| {
            let half = b.shr(x, 1);
            b.div(half + 1, y)
        },
        [None; 2],
    );
    for error in [
        formula.normalize().map(drop),
        reduce::formula_to_affine(&formula).map(drop),
        reduce::formula_to_words(&formula).map(drop),
        reduce::formula_to_automaton(&formula).map(drop),
        reduce::formula_to_merge_absorptive(&formula, 8).map(drop),
    ] {
        let error = error.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert_eq!(
            error.to_string(),
            "a.rs:4:2: `((x >> 1) + 1) / y` lies outside EPAD"
        );
    }
    let by_a_constant = graph_of(|b, x, y| b.div_euclid(x, y), [None, Some(3)]);
    assert!(by_a_constant.normalize().is_ok());
}

#[test]
fn a_product_is_printed_checked_and_exported() {
    let formula = graph_of(|b, x, y| b.mul(x + 1, y), [None; 2]);
    let text = "exists x, y, z, product!3: int;\nproduct!3 == (x + 1) * y;\nz == product!3;\n";
    assert_eq!(formula.to_string(), text);
    let script = formula.to_smtlib();
    assert!(script.starts_with("(set-logic QF_NIA)"), "{script}");
    assert!(
        script.contains("(assert (= product!3 (* (+ x 1) y)))"),
        "{script}"
    );
    let at = |z| {
        [("x", 2), ("y", 5), ("z", z), ("product!3", z)]
            .into_iter()
            .collect()
    };
    assert!(formula.check(&at(15)).is_ok());
    assert_eq!(
        formula.check(&at(16)).unwrap_err().kind(),
        ErrorKind::Violated
    );
}

#[test]
fn a_conclusion_may_have_products() {
    let square = graph_of(|b, x, _| b.pow(x, 2), [None; 2]);
    let negated = graph_of(|b, x, _| b.mul(-&x, -x), [None; 2]);
    assert!(square.implies(&negated).unwrap().is_valid());
    let cube = graph_of(|b, x, _| b.pow(x, 3), [None; 2]);
    let Validity::Counterexample(model) = square.implies(&cube).unwrap() else {
        panic!("a square need not be the cube");
    };
    assert!(model["x"] != 0 && model["x"] != 1, "{model}");
}

#[test]
fn immense_powers_end_cleanly() {
    let mut b = Formula::builder();
    b.pow(3, u32::MAX);
    assert_eq!(b.finish().unwrap_err().kind(), ErrorKind::TooLarge);
    let mut b = Formula::builder();
    let x = b.declare("x", Sort::Pos);
    let power = b.pow(x + 1, u32::MAX);
    let is_odd = b.divides(2, power - 1);
    b.require(is_odd);
    let verdict = b
        .finish()
        .unwrap()
        .solve_with(&Budget::new().steps(2_000_000));
    assert!(
        matches!(verdict, Verdict::Unknown(Reason::Steps)),
        "{verdict}"
    );
}
