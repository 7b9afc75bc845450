//! `epad normalize`

use crate::{Desk, Outcome};
use serde_json::{Value, json};

/// Its one ray is a = 6, b = 3, c = 1. Each atom is spelled in another way.
const SYSTEM: &str =
    "(declare-const a Int)(declare-const b Int)(declare-const c Int)(declare-const k Int)
(assert (< 0 c b a))
(assert (and (< (* 2 c) b (* 4 c)) (< a (* 3 b))))
(assert (= (mod b c) 0))
(assert (= a (* k b)))";

fn tree(options: &str) -> Value {
    let outcome = Desk::new().pipe(&format!("normalize --format json {options} -"), SYSTEM);
    assert_eq!(outcome.status, 0);
    serde_json::from_str(&outcome.out).unwrap()
}

#[test]
fn json_has_the_ray_of_each_leaf() {
    let tree = tree("");
    assert_eq!(
        (&tree["complete"], &tree["merge_absorptive"]),
        (&json!(true), &json!(true))
    );
    assert_eq!(tree["leaves"].as_array().unwrap().len(), 1);
    assert_eq!(
        tree["leaves"][0]["ray"],
        json!({"a": "6", "b": "3", "c": "1"})
    );
}

#[test]
fn a_timeout_gives_an_incomplete_tree() {
    let tree = tree("--timeout 0");
    assert_eq!(
        (&tree["complete"], &tree["merge_absorptive"]),
        (&json!(false), &Value::Null)
    );
}

#[test]
fn a_timeout_before_the_input_ends_gives_each_format_whole() {
    let desk = Desk::new();
    let calls = ["json", "svg", "dot"].map(|format| {
        let mut child = desk.start(&format!("normalize --timeout 0 --format {format} -"));
        (child.stdin.take(), child)
    });
    let [json, svg, dot] = calls.map(|(_open, child)| {
        let outcome = Outcome::from(child.wait_with_output().unwrap());
        assert_eq!(outcome.status, 0);
        outcome.out
    });
    assert!(svg.contains("incomplete") && svg.ends_with("</svg>\n"));
    assert!(dot.contains("incomplete") && dot.ends_with("}\n"));
    let (mut early, late): (Value, _) = (serde_json::from_str(&json).unwrap(), tree("--timeout 0"));
    assert!(early["stopped"].is_string());
    early["stopped"] = late["stopped"].clone();
    assert_eq!(early, late);
}

#[test]
fn a_generated_ladder_is_merge_absorptive_without_its_bound() {
    let desk = Desk::new();
    desk.run("generate ladder --size 3 --no-scramble --out .")
        .answer();
    let file = desk
        .list(".")
        .into_iter()
        .find(|name| name.ends_with(".smt2"));
    let script = desk.read(&file.unwrap());
    let output = desk.pipe("normalize -", &script).answer();
    assert!(output.contains(" x)` is not homogeneous"));
    let lines = script
        .lines()
        .filter(|line| !line.starts_with("(assert (<= "));
    let output = desk
        .pipe("normalize -", &lines.collect::<String>())
        .answer();
    assert!(output.contains("; merge-absorptive") && output.contains("r = 255*x"));
}

#[test]
fn each_format_is_printed() {
    let desk = Desk::new().with("a", SYSTEM);
    for (option, mark) in [
        ("", "c | b"),
        ("--format svg", "</svg>"),
        ("--format dot", "digraph"),
    ] {
        assert!(
            desk.run(&format!("normalize {option} a"))
                .answer()
                .contains(mark)
        );
    }
}

#[test]
fn a_disjunction_is_refused_at_its_place() {
    let desk = Desk::new().with("a", format!("{SYSTEM}\n(assert (or (< a 5) (< b 5)))"));
    desk.run("normalize a").fails(1, "--> a:6:9");
}
