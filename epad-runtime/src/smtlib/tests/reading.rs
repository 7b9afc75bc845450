//! What scripts become as formulas, and what is refused.

use super::{DECLARATIONS, asserting};
use crate::{ErrorKind, Formula, Model, Reason, limits};

/// The constraints of a script, without the declarations.
fn constraints(script: &str) -> String {
    let text = Formula::from_smtlib(script).unwrap().to_string();
    let lines = text.lines().filter(|line| !line.starts_with("exists"));
    lines.collect::<Vec<_>>().join(" ")
}

#[test]
fn each_spelling_of_divisibility_is_one_atom() {
    let define = "(define-fun by ((a Int) (b Int)) Bool (ite (= a 0) (= b 0) (= (mod b a) 0)))
        (define-fun times ((a Int) (b Int)) Int (* b a))
        (define-fun some ((a Int) (b Int)) Bool (exists ((n Int)) (= (* a n) b)))";
    for (term, expected) in [
        ("(ite (= x 0) (= y 0) (= (mod y x) 0))", "x | y;"),
        ("(ite (distinct 0 x) (= 0 (mod y x)) (= 0 y))", "x | y;"),
        ("(ite (= x 0) (distinct y 0) (> (mod y x) 0))", "!(x | y);"),
        (
            "(or (and (= y 0) (= x 0)) (and (= (mod y x) 0) (not (= x 0))))",
            "x | y;",
        ),
        (
            "(let ((r (mod y x))) (ite (= x 0) (= y 0) (= r 0)))",
            "x | y;",
        ),
        ("(= 0 (ite (= x 0) y (mod y x)))", "x | y;"),
        ("(by (- x 1) (+ y z))", "x - 1 | y + z;"),
        ("(not (by x y))", "!(x | y);"),
        ("(by (abs x) y)", "x | y;"),
        ("(= y (* k x) (* x k))", "x | y;"),
        ("(= (* (- x z) k) (+ y 1))", "x - z | y + 1;"),
        ("(= y (times (+ x 1) k))", "x + 1 | y;"),
        ("(= y (+ z (* 2 k x)))", "2*x | y - z;"),
        ("(some x y)", "x | y;"),
        ("(not (some x y))", "!(x | y);"),
        ("((_ divisible 3) y)", "3 | y;"),
        ("(= (mod y 3) 0)", "3 | y;"),
    ] {
        let script = format!("{DECLARATIONS}{define}(assert {term})");
        assert_eq!(constraints(&script), expected, "{term}");
    }
}

#[test]
fn a_guard_leaves_no_zero_case() {
    for terms in [
        &["(distinct x 0)", "(= (mod y x) 0)"][..],
        &["(= (mod y x) 0)", "(<= x (- 3))"],
        &["(or (< x 0) (> x 0))", "(not (= (mod y x) 0))"],
        &["(and (> x 0) (>= z 0) (= (mod y (+ x (* 2 z))) 0))"],
        &["(< z x)", "(= (mod y (- x z)) 0)"],
        &["(< z k x)", "(= (mod y (- x z)) 0)"],
        &["(=> (not (= x 0)) (= (mod y x) 0))"],
        &["(or p (and (= (mod y x) 0) (> x 1)))"],
        &["(= (mod y (+ 1 (* 2 x))) 0)"],
    ] {
        let formula = Formula::from_smtlib(&asserting(terms)).unwrap();
        assert_eq!(
            (formula.variable_count(), formula.divisibility_count()),
            (6, 1),
            "{terms:?}"
        );
    }
}

#[test]
fn equal_things_are_shared() {
    let count = |terms: &[&str]| {
        let formula = Formula::from_smtlib(&asserting(terms)).unwrap();
        (formula.variable_count() - 6, formula.atom_count())
    };
    assert_eq!(
        count(&["(or p (< x y))", "(or q (>= (* 2 y) (+ x x 2)))"]),
        (0, 1)
    );
    assert_eq!(
        count(&[
            "(< (mod x 5) (div x 5))",
            "(< y (div (+ x 0) (- 5)) (mod x (- 5)))"
        ])
        .0,
        2
    );
    assert_eq!(
        count(&[
            "(= (ite p 1 (ite q 2 3)) (ite q 3 (ite p 4 1)))",
            "(< (ite p 1 5) 3)"
        ]),
        (0, 0)
    );
}

#[test]
fn what_lies_outside_is_named() {
    for (term, named) in [
        ("(= (* x y) (+ x y))", "(* x y)"),
        ("(< z (div x y))", "(div x y)"),
    ] {
        let error = Formula::from_smtlib(&asserting(&["p", term])).unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("line 4, column 9: {named} lies outside EPAD")
        );
    }
}

#[test]
fn the_last_check_decides_which_assertions_count() {
    let script = |rest: &str| constraints(&format!("{DECLARATIONS}(assert p){rest}"));
    assert_eq!(
        script("(push)(assert q)(check-sat)(pop)(exit)(assert false)"),
        "p; q;"
    );
    assert_eq!(
        script("(push)(assert q)(check-sat)(pop)(assert (< x 0))"),
        "p; x < 0;"
    );
    assert_eq!(script("(check-sat-assuming ((not q)))(reset)"), "p; !q;");
}

#[test]
fn mistakes_name_their_place_and_cause() {
    for (text, column, cause) in [
        ("(assert (< x w))", 14, "`w` is not declared"),
        ("(assert (< x p))", 14, "has sort `Bool`, but `Int`"),
        ("(assert x)", 9, "has sort `Int`, but `Bool`"),
        ("(assert (not p q))", 10, "takes 1 argument, but has 2"),
        ("(assert (= (ite p x q) 1))", 21, "has sort `Bool`"),
        ("(assert p q)", 11, "expected `)`"),
        ("(assert)", 8, "expected a term"),
        ("(assert ())", 10, "expected a function"),
        ("(assert (< x 1.5))", 9, "the sort `Real` lies outside"),
        ("(assert (< x 1.5e3))", 14, "found `1.5e3`"),
        ("(assert (< x 1)", 1, "`(` is never closed"),
        ("(assert |p)", 9, "`|` is never closed"),
        ("(assert p))", 11, "closes nothing"),
        ("assert", 1, "expected `(`"),
        ("(assert (= x \0))", 14, "U+0000"),
        ("(declare-const x Int)", 16, "already declared"),
        (
            "(declare-const r Word)",
            18,
            "the sort `Word` is not declared",
        ),
        ("(assert (let ((a 1) (a 2)) p))", 22, "bound twice"),
        (
            "(assert (and (let ((a p)) a) a))",
            30,
            "`a` is not declared",
        ),
        ("(define-fun f ((a Int)) Int (f a))", 30, "neither declared"),
        ("(assert (forall ((a Int)) (< a x)))", 9, "outside EPAD"),
        (
            "(assert (= p (exists ((a Int)) (< a x))))",
            9,
            "outside EPAD",
        ),
        ("(assert ((_ divisible 0) x))", 23, "a positive number"),
        ("(pop 1)", 6, "at most 0 levels"),
        ("(push 99999999999999999999)", 7, "may be pushed"),
        ("(minimize x)", 2, "not supported"),
        ("()", 2, "the name of a command"),
    ] {
        for line_end in ["\n", "\r\n", "\r"] {
            let script = format!("\u{feff}; é\n{DECLARATIONS}{text}").replace('\n', line_end);
            let error = Formula::from_smtlib(&script).unwrap_err().to_string();
            let place = format!("line 4, column {column}: ");
            assert!(
                error.starts_with(&place) && error.contains(cause),
                "{text}: {error}"
            );
        }
    }
}

#[test]
fn a_script_with_any_character_missing_is_read_or_refused_at_a_place() {
    let script = "(declare-fun |é| () Int)(define-fun f ((a Int)) Bool (exists ((b Int)) (< a b)))(push 1)
        (set-info :a \"b\"\"\");c\n(assert (! (let ((c (- 3))) (f (mod c |é|))) :named n))(check-sat-assuming (n))";
    Formula::from_smtlib(script).unwrap();
    for (at, character) in script.char_indices() {
        let (before, after) = (&script[..at], &script[at + character.len_utf8()..]);
        for damaged in [before.to_string(), format!("{before}{after}")] {
            let error = Formula::from_smtlib(&damaged).err();
            assert!(
                error.is_none_or(|error| error.to_string().starts_with("line ")),
                "{damaged}"
            );
        }
    }
}

fn nested(depth: usize, open: impl Fn(usize) -> String, innermost: &str) -> String {
    (0..depth).map(open).collect::<String>() + innermost + &")".repeat(depth)
}

#[test]
fn depth_never_reaches_the_stack() {
    let sum = nested(100_000, |_| "(+ 1 ".into(), "x");
    assert_eq!(
        constraints(&asserting(&[&format!("(= y {sum})")])),
        "y == x + 100000;"
    );
    let lets = nested(20_000, |_| "(let ((x (- y x))) ".into(), "(< x 0)");
    assert_eq!(constraints(&asserting(&[&lets])), "x < 0;");
    let connectives = nested(
        20_000,
        |level| ["(and p ", "(or q "][level % 2].into(),
        "(< x 0)",
    );
    let formula = Formula::from_smtlib(&asserting(&[&connectives])).unwrap();
    assert!(formula.to_smtlib().ends_with("))\n(check-sat)\n"));
    let error = Formula::from_smtlib(&"(".repeat(limits::NESTING + 1)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
}

#[test]
fn doubling_stays_shared_or_is_refused() {
    let doubled =
        |step: &str, last: &str| asserting(&[&nested(200, |_| format!("(let ({step}) "), last)]);
    let formula = Formula::from_smtlib(&doubled("(x (+ x x))", "(= x y)")).unwrap();
    let mut model = Model::from_iter(["x", "y", "z", "k", "p", "q"].map(|name| (name, 1)));
    model.set("y", crate::Int::pow2(200)).unwrap();
    formula.check(&model).unwrap();
    let formula = Formula::from_smtlib(&doubled("(p (xor p (and p q)))", "p")).unwrap();
    assert!(formula.to_smtlib().len() < 50_000);

    let squares = format!(
        "(let ((x 2)) {})",
        nested(200, |_| "(let ((x (* x x))) ".into(), "(= x y)")
    );
    let error =
        Formula::from_smtlib_with(&asserting(&[&squares]), &crate::Budget::new().bits(1 << 16));
    assert!(matches!(
        error.unwrap_err().reason(),
        Some(Reason::Bits { .. })
    ));

    let twice = |n| format!("(define-fun f{} ((a Int)) Int (f{n} (f{n} a)))", n + 1);
    let definitions = "(define-fun f0 ((a Int)) Int (+ a 1))".to_string()
        + &(0..200).map(twice).collect::<String>();
    assert_eq!(
        constraints(&format!("{DECLARATIONS}{definitions}(assert (= y (f9 x)))")),
        "y == x + 512;"
    );
}
