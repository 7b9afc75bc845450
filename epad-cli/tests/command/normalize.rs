//! `epad normalize`

use crate::Desk;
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
