//! `epad reduce`

use crate::Desk;

fn script(bound: u32) -> String {
    format!("(declare-const x Int)(assert (< 3 x {bound}))(assert (= (mod 21 x) 0))")
}

/// Reduces the file `a` with a witness, which must be a model of the result.
fn has_witness(input: &str, options: &str) -> bool {
    let desk = Desk::new().with("a", input);
    let outcome = desk.run(&format!("reduce a {options} --witness model"));
    assert!(
        outcome.status == 0 && outcome.out.ends_with("(check-sat)\n"),
        "{}",
        outcome.err
    );
    if outcome.err.contains("no solution") {
        assert_eq!(desk.list("."), ["a"]);
        return false;
    }
    desk.write("b", outcome.out);
    assert_eq!(desk.run("check b model").answer(), "valid\n");
    assert_eq!(desk.list("."), ["a", "b", "model"]);
    true
}

#[test]
fn a_witness_is_written_exactly_if_there_is_a_solution() {
    assert!(has_witness("c two\np cnf 2 2\n1 2 0\n-1 0\n", "--to epad"));
    assert!(!has_witness("p cnf 1 2\n1 0\n-1 0\n", "--to epad"));
    assert!(has_witness("p cnf 1 1\ne 1 0\n1 0\n", "--to epad"));
    assert!(!has_witness("p cnf 1 1\na 1 0\n1 0\n", "--to epad"));
    for options in ["--to affine", "--to merge-absorptive --bits 4"] {
        assert!(has_witness(&script(8), options));
        assert!(!has_witness(&script(7), options));
    }
}

#[test]
fn the_way_through_an_automaton_keeps_the_answer() {
    let desk = Desk::new();
    for (bound, verdict) in [(8, "sat\n"), (7, "unsat\n")] {
        let automaton = desk
            .pipe("reduce - --to automaton", &script(bound))
            .answer();
        let formula = desk.pipe("reduce - --to epad", &automaton).answer();
        assert_eq!(desk.pipe("solve -", &formula).answer(), verdict);
    }
    assert!(
        desk.pipe("reduce - --to words", &script(8))
            .answer()
            .contains("QF_SLIA")
    );
}

#[test]
fn mistakes_name_their_cause() {
    let desk = Desk::new()
        .with("a.cnf", "p cnf 1 1\n1 0")
        .with("b.cnf", "p cnf 1 1\n1 x 0")
        .with("c", "{\n  7}");
    desk.run("reduce b.cnf --to epad").fails(1, "--> b.cnf:2:3");
    desk.run("reduce c --to epad").fails(1, "--> c:2:3");
    desk.run("reduce a.cnf --to words").fails(2, "not SMT-LIB");
    desk.run("reduce a.cnf --to epad --witness a.cnf")
        .fails(2, "a file of its own");
    desk.run("reduce a.cnf --to epad --witness absent/model")
        .fails(1, "cannot write absent/model");
}
