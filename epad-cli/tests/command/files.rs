//! Files as people save them, and files that cannot be read.

use crate::Desk;

#[test]
fn a_script_means_the_same_however_it_is_saved() {
    let script = "; café\n(declare-const |é|\tInt)\n\n(assert (= |é| 3)) ; three\n(check-sat)";
    let marked = format!("\u{feff}{}", script.replace('\n', "\r\n"));
    for bytes in [
        script.replace('\n', "\r").into_bytes(),
        script.chars().map(|character| character as u8).collect(),
        script.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.into_bytes(),
    ] {
        let output = Desk::new().with("a", bytes).run("solve --model a").answer();
        assert_eq!(output, "sat\n(\n  (define-fun |é| () Int 3)\n)\n");
    }
}

#[test]
fn an_error_shows_the_file_the_line_and_a_caret() {
    let desk = Desk::new().with(
        "a.smt2",
        "(declare-const |数| Int)\r\n\t(assert (< |数| oops))\r\n(check-sat)",
    );
    let outcome = desk.run("solve a.smt2");
    assert_eq!((outcome.status, &outcome.out[..]), (1, ""));
    assert_eq!(
        outcome.err,
        "error: `oops` is not declared
 --> a.smt2:2:17
  |
2 |     (assert (< |数| oops))
  |                     ^^^^
"
    );
}

#[test]
fn an_error_on_a_long_line_is_brief() {
    let outcome = Desk::new().with("a", "(".repeat(3_000_000)).run("solve a");
    assert!(
        outcome.err.len() < 400 && outcome.err.contains("...(((") && outcome.err.contains("(((...")
    );
    outcome.fails(1, "nested 1000000 deep\n --> a:1:1000001");
}

#[test]
fn the_mark_stays_under_the_mistake_where_a_line_is_cut() {
    let filler = "(> 1 |数|)\t".repeat(50);
    let script = format!("(declare-const |数| Int)(assert (and {filler} oops {filler}))");
    let report = Desk::new().with("a", script).run("solve a").err;
    let [line, mark] = [3, 4].map(|number| report.lines().nth(number).unwrap().replace('数', "xx"));
    assert!(line.len() <= 120 && line.ends_with("..."), "{report}");
    assert_eq!(line.find("oops").unwrap(), mark.find("^^^^").unwrap());
}

#[test]
fn a_remark_shows_its_own_file() {
    let desk = Desk::new()
        .with("a", "(declare-const x Int)")
        .with("b", "\n((define-fun x () Bool true))");
    let outcome = desk.run("check a b");
    assert!(
        outcome
            .err
            .contains("note: it is declared here\n --> a:1:16\n")
    );
    outcome.fails(1, " --> b:2:14\n");
}

#[test]
fn what_is_no_script_is_refused() {
    let desk = Desk::new()
        .with("packed", b"\x1f\x8b\x08\0")
        .with("escape", "(\x1b[2J)")
        .with("fine", "");
    desk.run("solve absent").fails(1, "cannot read absent");
    desk.run("solve .").fails(1, "cannot read .");
    desk.run("solve packed").fails(1, "compressed");
    desk.run("solve escape").fails(1, "(\u{fffd}[2J)");
    desk.run("check fine escape").fails(1, "--> escape:1:2");
}
