use super::automata::automaton;
use crate::random::Random;
use crate::reduce::{Action, Automaton};

const FILE: &str = r#"{
  "format": "epad-automaton",
  "version": 1,
  "parameters": ["p"],
  "states": ["a", "z", "b"],
  "initial": "a",
  "target": "z",
  "edges": [
    {"from": "a", "to": "b", "add": "-100000000000000000000"},
    {"from": "b", "to": "b", "add_parameter": "p"},
    {"from": "b", "to": "b", "subtract_parameter": "p"},
    {"from": "b", "to": "z", "test": "zero"}
  ]
}
"#;

fn sample() -> Automaton {
    automaton("a -100000000000000000000 b, b +p b, b -p b, b ? z")
}

#[test]
fn the_format_is_fixed_and_reads_back_however_it_was_saved() {
    assert_eq!(sample().to_json(), FILE);
    let reordered = FILE
        .replace("\"initial\": \"a\",", "")
        .replace("  ]\n", "], \"initial\": \"\\u0061\"");
    for text in [
        format!("\u{feff}{}", FILE.replace('\n', "\r\n")),
        FILE.replace('\n', "\r\r").replace(' ', "\t"),
        FILE.replace("\"-100000000000000000000\"", "-100000000000000000000")
            .trim()
            .into(),
        reordered,
    ] {
        assert_eq!(Automaton::from_json(&text).unwrap(), sample());
    }
}

#[test]
fn a_bad_file_gets_its_place_and_its_cause() {
    for (old, new, expected) in [
        (
            "\"version\": 1",
            "\"version\": 2",
            "line 3, column 14: the file has version 2, and only version 1 is known",
        ),
        (
            "\"version\": 1,",
            "",
            "line 1, column 1: the key `version` is missing",
        ),
        (
            "epad-automaton",
            "tree",
            "line 2, column 13: expected \"epad-automaton\", found \"tree\"",
        ),
        (
            "\"z\", \"b\"]",
            "\"z\"]",
            "line 9, column 25: `b` is not among the states",
        ),
        (
            "[\"p\"]",
            "[]",
            "line 10, column 47: `p` is not among the parameters",
        ),
        (
            "[\"p\"]",
            "[\"p\", \"p\"]",
            "line 4, column 23: `p` is defined twice",
        ),
        (
            "[\"p\"]",
            "[[[[",
            "line 4, column 18: expected a string, found `[`",
        ),
        (
            "\"target\"",
            "\"initial\"",
            "line 7, column 3: the key `initial` stands twice",
        ),
        (
            "\"-100000000000000000000\"",
            "1.5",
            "line 9, column 37: `1.5` is not an integer",
        ),
        (
            "\"zero\"",
            "\"zero\", \"add\": 1",
            "line 12, column 46: an edge has only one action",
        ),
        (
            ", \"test\": \"zero\"",
            "",
            "line 12, column 5: an edge needs the keys",
        ),
        (
            "\"test\"",
            "\"tset\"",
            "line 12, column 30: unknown key `tset`",
        ),
        (
            "\"zero\"}",
            "\"zero\"},",
            "line 13, column 3: expected `{`, found `]`",
        ),
        (
            "\"zero\"}",
            "\"zero}",
            "line 12, column 38: this string never ends",
        ),
        (
            "  ]\n}\n",
            "",
            "line 13, column 1: expected `,` or `]`, but the file ends",
        ),
        (
            "  ]\n}\n",
            "]}}",
            "line 13, column 3: expected the end of the file, found `}`",
        ),
    ] {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = FILE.replace(old, new).replace('\n', line_end);
            let message = Automaton::from_json(&text).unwrap_err().to_string();
            assert!(message.starts_with(expected), "{message}");
        }
    }
}

#[test]
fn a_damaged_file_is_refused_or_reads_back() {
    let (mut random, mut accepted) = (Random::new(1), 0);
    let marks: Vec<char> = "\"\\{}[],:-01eu é\r\0\u{feff}".chars().collect();
    for _ in 0..3000 {
        let mut text: Vec<char> = FILE.chars().collect();
        for _ in 0..1 + random.below(2) {
            let at = random.below(text.len());
            text.splice(
                at..at + random.below(2),
                random.one_in(2).then(|| marks[random.below(marks.len())]),
            );
        }
        match Automaton::from_json(&String::from_iter(text)) {
            Ok(automaton) => {
                assert_eq!(
                    Automaton::from_json(&automaton.to_json()).unwrap(),
                    automaton
                );
                accepted += 1;
            }
            Err(error) => assert!(error.diagnostics()[0].source().line() > 0, "{error}"),
        }
    }
    assert!((100..2500).contains(&accepted));
}

#[test]
fn odd_names_stay_text() {
    let (odd, mut builder) = ("\"]; <é|\\N&lt;\n", Automaton::builder());
    builder
        .initial(odd)
        .target("")
        .edge(odd, Action::SubtractParameter(odd.into()), "");
    let automaton = builder.finish().unwrap();
    assert_eq!(
        Automaton::from_json(&automaton.to_json()).unwrap(),
        automaton
    );
    let expected = r#"digraph automaton {
  rankdir=LR;
  start [shape=point];
  s0 [label="\"]; <é|\\N&amp;lt;\\n", peripheries=1];
  s1 [label="", peripheries=2];
  start -> s0;
  s0 -> s1 [label="-\"]; <é|\\N&amp;lt;\\n"];
}
"#;
    assert_eq!(automaton.to_dot(), expected);
    let unfinished = Automaton::builder().finish().unwrap_err();
    assert_eq!(unfinished.to_string(), "the automaton has no initial state");
}
