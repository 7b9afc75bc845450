//! `epad solve` and `epad check` on files.

use crate::Desk;

const PRODUCT: &str = "(declare-const x Int)
(declare-const |the k| Int)
(assert (< 5 x 8))
(assert (= 21 (* |the k| x)))
(check-sat)
";

#[test]
fn a_model_gives_the_cofactor_and_passes_check() {
    let desk = Desk::new().with("a.smt2", PRODUCT);
    assert_eq!(desk.run("solve a.smt2").answer(), "sat\n");
    let output = desk.run("solve --model a.smt2").answer();
    assert_eq!(
        output,
        "sat\n(\n  (define-fun x () Int 7)\n  (define-fun |the k| () Int 3)\n)\n"
    );
    assert_eq!(desk.pipe("check a.smt2 -", &output).answer(), "valid\n");
    let outcome = desk.pipe("check a.smt2 -", &output.replace('3', "4"));
    assert_eq!(outcome.status, 1);
    assert_eq!(
        outcome.out,
        "a.smt2:4:9: this assertion fails: (= 21 (* |the k| x))\n"
    );
}

#[test]
fn a_core_shows_names_or_else_text() {
    let script = "(declare-const x Int)(declare-const y Int)
(assert (! (> x 0) :named positive))
(assert (> y 0))
(assert (<  x ; why not
  0))(check-sat)";
    let output = Desk::new().pipe("solve --core -", script).answer();
    assert_eq!(output, "unsat\n(\n  positive\n  (< x 0) ; line 4\n)\n");
}

#[test]
fn unknown_is_an_answer_with_a_reason() {
    let outcome = Desk::new().with("a", PRODUCT).run("solve --timeout 0 a");
    assert_eq!((outcome.status, &outcome.out[..]), (0, "unknown\n"));
    assert_eq!(outcome.err, "note: the time ran out\n");
}

#[test]
fn no_option_writes_a_file() {
    let options =
        "(set-option :regular-output-channel \"a\")(set-option :diagnostic-output-channel \"b\")";
    let desk = Desk::new();
    assert_eq!(
        desk.pipe("solve -", &format!("{options}{PRODUCT}"))
            .answer(),
        "sat\n"
    );
    assert!(desk.list(".").is_empty());
}
