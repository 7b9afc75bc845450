//! Checking printed models.

use super::{asserting, check};
use crate::ErrorKind;

const VALUES: &str =
    "(define-fun x () Int (- 7)) (define-fun y () Int 0) (define-fun p () Bool true)";

/// The line of the first assertion that fails. The first assertion is on line 3.
fn failing_line(terms: &[&str], more: &str) -> Option<u32> {
    let error = check(&asserting(terms), &format!("({VALUES}{more})")).err()?;
    assert_eq!(error.kind(), ErrorKind::Violated, "{error}");
    Some(error.diagnostics()[0].source().line())
}

#[test]
fn every_layout_of_a_model_is_read() {
    let script = asserting(&["(and p (= (div x 2) (- 4)))"]);
    for model in [
        VALUES.into(),
        format!("sat\n({VALUES})"),
        format!("(model {VALUES})"),
        format!("({VALUES})({VALUES})"),
    ] {
        check(&script, &model).unwrap();
    }
}

#[test]
fn the_first_false_assertion_is_named() {
    assert_eq!(failing_line(&["p", "(> x 0)", "false"], ""), Some(4));
    assert_eq!(failing_line(&["(or p (> z 0))"], ""), None);
}

#[test]
fn what_a_model_leaves_open_must_be_possible() {
    assert_eq!(
        failing_line(&["(= (mod x y) 3)", "(= (div x y) 4)"], ""),
        None
    );
    assert_eq!(
        failing_line(
            &["(= (mod x y) 3)", "p", "(= (mod (- 7) 0) 4)", "false"],
            ""
        ),
        Some(5)
    );
    assert_eq!(
        failing_line(
            &["(= (mod x y) 3)"],
            "(define-fun mod0 ((a Int) (b Int)) Int a)"
        ),
        Some(3)
    );
    assert_eq!(
        failing_line(
            &[
                "(exists ((h Int)) (= x (+ h h 1)))",
                "(exists ((h Int)) (= x (+ h h)))"
            ],
            ""
        ),
        Some(4)
    );
}

#[test]
fn a_model_that_does_not_fit_is_refused() {
    for (model, cause) in [
        ("()", "script:3:9: the model has no value for `x`"),
        (
            "(define-fun x () Bool true)",
            "model:1:13: `x` has another sort",
        ),
        (
            "(define-fun x () Int 1)(define-fun x () Int 2)",
            "two values",
        ),
        ("(define-fun x () Int x)", "`x` is not declared"),
        ("unsat", "expected a model, found `unsat`"),
        ("((x 1))", "expected `define-fun`"),
    ] {
        let error = check(&asserting(&["(> x 0)"]), model)
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "{error}");
    }
}
