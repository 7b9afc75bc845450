//! `epad reduce`

use crate::{Desk, Outcome};
use std::fs::{self, File};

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
fn no_output_replaces_an_input() {
    let cnf = "p cnf 1 1\n1 0\n";
    let desk = Desk::new().with("a.cnf", cnf).with("out", "");
    let path = |name| desk.0.path().join(name);
    fs::create_dir(path("folder")).unwrap();
    fs::hard_link(path("a.cnf"), path("hard")).unwrap();
    let mut names = vec!["./a.cnf", "folder/../a.cnf", "hard"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("a.cnf", path("soft")).unwrap();
        std::os::unix::fs::symlink(".", path("here")).unwrap();
        names.extend(["soft", "here/a.cnf"]);
    }
    for name in names {
        for [input, witness] in [["a.cnf", name], [name, "a.cnf"]] {
            let outcome = desk.run(&format!("reduce {input} --to epad --witness {witness}"));
            outcome.fails(2, "a file of its own");
        }
    }
    let mut call = desk.command("reduce - --to epad --witness a.cnf");
    let output = call.stdin(File::open(path("a.cnf")).unwrap()).output();
    Outcome::from(output.unwrap()).fails(2, "a file of its own");
    for (call, output, cause) in [
        ("reduce a.cnf --to epad --witness out", "out", "of its own"),
        ("reduce a.cnf --to epad", "hard", "redirected to the input"),
        ("solve a.cnf", "a.cnf", "redirected to the input"),
        ("normalize a.cnf", "a.cnf", "redirected to the input"),
        ("check out a.cnf", "a.cnf", "redirected to the input"),
    ] {
        let file = File::options().append(true).open(path(output)).unwrap();
        Outcome::from(desk.command(call).stdout(file).output().unwrap()).fails(2, cause);
    }
    assert_eq!(desk.read("a.cnf"), cnf);
}

#[cfg(unix)]
#[test]
fn a_witness_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let desk = Desk::new().with("a", "p cnf 1 1\n1 0\n").with("secret", "");
    let path = |name| desk.0.path().join(name);
    fs::set_permissions(path("secret"), fs::Permissions::from_mode(0o600)).unwrap();
    symlink("new", path("link")).unwrap();
    for name in ["secret", "link"] {
        desk.run(&format!("reduce a --to epad --witness {name}"))
            .answer();
    }
    assert_eq!(
        path("secret").metadata().unwrap().permissions().mode() & 0o777,
        0o600
    );
    assert!(path("link").is_symlink() && desk.read("new").contains("define-fun X"));
}

#[test]
fn bits_without_an_effect_get_a_note() {
    for form in ["affine", "words", "automaton", "merge-absorptive"] {
        let outcome = Desk::new().pipe(&format!("reduce - --to {form} --bits 4"), &script(8));
        let is_noted = outcome.err.contains("--bits is ignored");
        assert_eq!((outcome.status, is_noted), (0, form != "merge-absorptive"));
    }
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
