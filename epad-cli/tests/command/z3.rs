//! Calls with the flags of z3.

use crate::Desk;

const SCRIPT: &str = "(declare-const x Int)(assert (< 3 (mod x 7) 5))(check-sat)";

#[test]
fn the_subcommand_may_be_left_out() {
    let desk = Desk::new()
        .with("a.smt2", SCRIPT)
        .with("n=3", SCRIPT)
        .with("plain", SCRIPT);
    for call in [
        "a.smt2",
        "plain",
        "n=3",
        "solve n=3",
        "-smt2 -nw -v:0 -T:60 -t:60000 -memory:9000 smt.random_seed=42 a.smt2",
        "solve a.smt2 -T:0 -t:0 rlimit=0 model=true",
        "--timeout 60 -smt2 -file:a.smt2",
        "-smt2 -- a.smt2",
    ] {
        assert_eq!(desk.run(call).answer(), "sat\n", "{call}");
    }
    for call in [
        "-in",
        "-smt2 -in",
        "solve -in",
        "auto_config=false -in",
        "-",
    ] {
        assert_eq!(desk.pipe(call, SCRIPT).answer(), "sat\n", "{call}");
    }
    assert!(desk.run("-model a.smt2").answer().contains("define-fun x"));
}

#[test]
fn limits_act_and_outlast_a_reset() {
    let desk = Desk::new().with("a.smt2", format!("{SCRIPT}(reset){SCRIPT}"));
    let output = desk.run("-nw rlimit=1 a.smt2").answer();
    assert_eq!(output, "unknown\nunknown\n");
    let output = desk.pipe("-in -t:250", "(reset)(get-option :timeout)(check-sat)");
    assert_eq!(output.answer(), "250\nsat\n");
}

#[test]
fn the_version_is_our_own() {
    let desk = Desk::new();
    let version = desk.run("-version").answer();
    assert!(version.starts_with("epad ") && version == desk.run("--version").answer());
}

#[test]
fn a_wrong_flag_is_named() {
    let desk = Desk::new().with("a.smt2", SCRIPT);
    desk.run("-T:soon a.smt2")
        .fails(2, "`-T:soon` needs a whole number");
    desk.run("-dimacs a.smt2").fails(2, "unexpected argument");
    desk.run("-smt2").fails(2, "<FILE>");
    desk.run("slove a.smt2").fails(2, "'solve'");
    desk.run("normalize -in").fails(2, "unexpected argument");
    desk.run("absent.smt2").fails(1, "cannot read absent.smt2");
}

/// Why3 writes a file with a prelude, and looks for the verdict and the steps in the output.
#[test]
fn a_goal_is_proved_behind_a_prelude() {
    let prelude = "(set-logic AUFNIRA)\n(declare-sort value 0)(declare-sort type 0)
(declare-fun has (type value) Bool)(declare-fun some (type) value)(declare-sort row 1)
(declare-datatypes () ((unit (Unit))))(declare-fun width ((row Int)) Int)
(assert (forall ((a type)) (! (has a (some a)) :pattern ((some a)) )))
(assert (forall ((x Real) (y Real)) (=> (< 0.0 y) (= (* (/ x y) y) x))))";
    for (claim, verdict) in [("<", "unsat"), (">", "unknown")] {
        let goal = format!(
            "(assert (not (forall ((r (row Int)) (i Int))
              (=> (< 0 (width r)) ({claim} (mod i (width r)) (width r))))))(check-sat)"
        );
        let desk = Desk::new().with("goal.smt2", format!("{prelude}{goal}"));
        let outcome =
            desk.run("-smt2 -T:60 sat.random_seed=42 nlsat.randomize=false -st goal.smt2");
        let start = format!("{verdict}\n(:num-checks 1 :rlimit-count ");
        assert!(
            outcome.status == 0 && outcome.out.starts_with(&start),
            "{outcome:?}"
        );
        assert_eq!(
            outcome.err,
            "note: goal.smt2:5:9: a universal quantifier lies outside EPAD, so this assertion and 2 more are set aside\n"
        );
    }
}
