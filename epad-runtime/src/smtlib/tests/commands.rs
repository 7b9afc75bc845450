//! What each command prints.

use super::{DECLARATIONS, run};
use crate::Budget;
use crate::smtlib::session::{Session, Step};

fn printed(commands: &str) -> String {
    run(&format!("{DECLARATIONS}{commands}")).replace('\n', " / ")
}

#[test]
fn levels_hold_assertions_and_names() {
    let script = "(push 3)(declare-const w Int)(assert (< w w))(check-sat)(pop 2)(check-sat)
        (declare-const w Bool)(assert (and w (not w)))(get-info :assertion-stack-levels)(push 0)(pop 1)(check-sat)
        (assert false)(reset-assertions)(declare-const x Bool)(check-sat)(exit)(check-sat";
    assert_eq!(
        printed(script),
        "unsat / sat / (:assertion-stack-levels 1) / sat / sat / "
    );
    let global = "(set-option :global-declarations true)(push)(declare-const w Int)(pop)(assert (< w w))(check-sat)";
    assert_eq!(printed(global), "unsat / ");
}

#[test]
fn values_follow_the_model() {
    let script = "(set-info :status unsat)(assert (! (= x (- 7)) :named n))(assert (= 21 (* k x)))(check-sat)
        (get-value (k (div x  2) ; a comment\n (mod x (- 2)) n (let ((|a b| x)) (> |a b| 0))))(get-assignment)";
    assert_eq!(
        printed(script),
        "sat / ((k (- 3)) ((div x 2) (- 4)) ((mod x (- 2)) 1) (n true) ((let ((|a b| x)) (> |a b| 0)) false)) / ((n true)) / "
    );
}

#[test]
fn a_core_holds_the_guard_that_its_divisions_need() {
    let script = "(assert (! (> x 0) :named guard))(assert (! (> z 0) :named idle))
        (assert (! (< (mod y x) 0) :named |a claim|))(check-sat)(get-unsat-core)";
    assert_eq!(printed(script), "unsat / (guard |a claim|) / ");
}

#[test]
fn assumptions_last_for_one_check() {
    let script =
        "(assert (=> p (< x x)))(check-sat-assuming (p (not q)))(get-unsat-assumptions)(check-sat)";
    assert_eq!(printed(script), "unsat / (p) / sat / ");
}

#[test]
fn a_missing_model_or_an_unknown_option_is_not_fatal() {
    let output = printed(
        "(set-option :no.such 3)(set-option :timeout soon)(check-sat)(assert false)(get-model)(check-sat)(get-value (x))(echo \"a\"\"b\")",
    );
    let starts: Vec<_> = output
        .split(" / ")
        .map(|line| format!("{line:.6}"))
        .collect();
    assert_eq!(
        starts,
        ["sat", "(error", "unsat", "(error", "\"a\"\"b\"", ""]
    );
    let script = "(set-option :print-success true)(set-option :regular-output-channel \"file\")(get-option :print-success)(reset)(exit)";
    assert_eq!(
        printed(script),
        "success / unsupported / true / success / success / "
    );
}

/// The replies to a script that arrives one character at a time.
fn dialogue(script: &str) -> Vec<String> {
    let (mut session, mut replies) = (Session::new("", &Budget::new(), None), Vec::new());
    for character in script.chars() {
        session.feed(&character.to_string()).unwrap();
        while let Step::Check | Step::Other = session.advance().unwrap() {
            replies.push(
                session
                    .answer()
                    .map_or("error".into(), |reply| reply.text.trim().into()),
            );
        }
    }
    replies.retain(|reply: &String| !reply.is_empty());
    replies
}

#[test]
fn a_model_can_follow_a_bare_verdict() {
    let script =
        "(declare-const |)| Int) ; (\r(assert (= 4 (* 2 |)|)))(check-sat)(get-value (|)|))";
    assert_eq!(dialogue(script), ["sat", "((|)| 2))"]);
}

#[test]
fn no_verdict_follows_a_dropped_assertion() {
    let script = "(get-value (w))(check-sat)(push)(assert w)(check-sat)(pop)(check-sat)";
    assert_eq!(dialogue(script), ["error", "sat", "error", "error", "sat"]);
}

#[test]
fn only_a_lost_assertion_or_declaration_costs_the_verdict() {
    for (mistake, verdict) in [
        (")", "sat"),
        ("what is this\n", "sat"),
        ("(pop 1)", "sat"),
        ("(push x)", "sat"),
        ("(eval w)", "sat"),
        ("(simplify 1)", "sat"),
        ("()", "sat"),
        ("(declare-const w Word)", "error"),
        ("(define-sort Int () Bool)", "error"),
        ("((assert false))", "error"),
        ("(asert false)", "error"),
        ("(reset 1)", "sat"),
    ] {
        let replies = dialogue(&format!("{mistake}(check-sat)"));
        assert_eq!(replies, ["error", verdict], "{mistake}");
    }
}

#[test]
fn a_resource_limit_acts_and_steps_are_counted() {
    let script =
        "(assert (< 3 (mod x 7) y))(set-option :rlimit 1)(check-sat)(get-info :reason-unknown)
        (set-option :rlimit 0)(check-sat)(get-info :all-statistics)";
    let output = printed(script);
    let start = "unknown / (:reason-unknown \"the step budget ended\") / sat / (:num-checks 2 :rlimit-count ";
    let steps = output.strip_prefix(start).expect(&output).split(' ').next();
    assert!(steps.unwrap().parse::<u64>().unwrap() > 1);
    let script = "(set-option :print-success true)(set-option :produce-proofs false)(set-option :produce-proofs true)";
    assert_eq!(printed(script), "success / success / unsupported / ");
}
