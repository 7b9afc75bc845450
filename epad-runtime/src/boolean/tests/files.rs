use crate::ErrorKind;
use crate::boolean::{Cnf, Qbf};
use crate::random::Random;

#[test]
fn dimacs_reads_the_same_however_it_was_saved() {
    let expected = Cnf::new(4, [&[1, -2, 3][..], &[], &[4, 4]]).unwrap();
    let plain = "c café\np cnf 4 3\n1 -2 3 0\n0\n4 4 0\n";
    for text in [
        plain,
        &format!("\u{feff}{plain}"),
        &plain.replace('\n', "\r\n"),
        &plain.replace('\n', "\r"),
        &plain.replace('\n', " \n\n").replace(' ', "\t"),
        plain.trim_end(),
        &format!("{plain}%\n0\n\n"),
        "comment\np  cnf 4  3 \n 1\n-2\nc inside\n3 0 0 4 c aside\n4\n0",
        &expected.to_dimacs(),
    ] {
        assert_eq!(Cnf::from_dimacs(text).as_ref(), Ok(&expected), "{text:?}");
    }
}

#[test]
fn bad_dimacs_gets_its_place_and_cause() {
    for (text, line, column, cause) in [
        ("", 1, 1, "is missing"),
        ("c only\n1 2 0", 2, 1, "expected the header"),
        ("p cnf 2\n1 0", 1, 1, "the header is short"),
        ("p wcnf 2 1 9", 1, 3, "expected `cnf`"),
        ("p cnf -2 1", 1, 7, "the number of variables"),
        ("p cnf 2 1 2\n1 0", 1, 11, "the end of the header"),
        ("p cnf 99999999999 1", 1, 7, "the limit is"),
        ("p cnf 1 99999999999999999999999", 1, 9, "too many"),
        ("p cnf 16000000 4000000000\n1 0", 1, 16, "the file has 1"),
        ("p cnf 2 1\r\n1 x 0", 2, 3, "found `x`"),
        ("p cnf 2 1\r\r1 -3 0", 3, 3, "beyond the header's 2"),
        ("p cnf 2 1\n-2147483648 0", 2, 1, "beyond"),
        ("p cnf 2 1\n99999999999 0", 2, 1, "beyond"),
        ("p cnf 2 1\n1 -0", 2, 3, "count from 1"),
        ("p cnf 2 2\n1 0 1\n2", 2, 5, "no closing 0"),
        ("p cnf 2 1\n1 0\n2 0", 3, 1, "another one"),
        ("p cnf 2 1\n1 0\n0", 3, 1, "stray end mark"),
        ("p cnf 2 2\n1 0\n%\n2 0", 4, 1, "after its closing"),
        ("p cnf 2 1\np cnf 2 1", 2, 1, "second header"),
        ("p cnf 2 1\ne 1 0\n1 0", 2, 1, "QDIMACS"),
        ("p\0 \0c\0n\0f\0", 1, 1, "found `p\\0`"),
    ] {
        let error = Cnf::from_dimacs(text).unwrap_err();
        let source = error.diagnostics()[0].source();
        assert_eq!((source.line(), source.column()), (line, column), "{error}");
        assert!(error.to_string().contains(cause), "{text:?}: {error}");
    }
    let long = Cnf::from_dimacs(&"(".repeat(100_000)).unwrap_err();
    assert!(long.to_string().len() < 200);
}

#[test]
fn the_checker_names_the_clause_that_fails() {
    let cnf = Cnf::new(2, [[1, 2], [-1, -2]]).unwrap();
    assert_eq!(cnf.check(&[true, false]), Ok(()));
    let error = cnf.check(&[true, true]).unwrap_err();
    assert_eq!(error.to_string(), "clause 2 does not hold");
    assert_eq!(cnf.check(&[true]).unwrap_err().kind(), ErrorKind::Argument);
    for stray in [0, 3, -3, i32::MIN] {
        assert_eq!(
            Cnf::new(2, [[stray]]).unwrap_err().kind(),
            ErrorKind::Argument
        );
    }
}

const EQUAL: &str = "c y follows x\np cnf 9 3\na 1 0\ne 2 8 0\n1 -2 0\n-1 2 0\n7 -3 0\n";

#[test]
fn qdimacs_keeps_the_order_of_quantifiers_and_makes_free_variables_inputs() {
    let saved = format!(
        "\u{feff}{}%\r0",
        EQUAL.replace('\n', "\r").replace(' ', "\t")
    );
    for text in [EQUAL, &saved, &EQUAL.replace("2 8 0", "2\n8\n0")] {
        let qbf = Qbf::from_qdimacs(text).unwrap();
        assert_eq!(qbf.inputs().collect::<Vec<_>>(), ["x3", "x7"]);
        assert_eq!(qbf.quantifier_count(), 2);
        assert_eq!(qbf.eval(&[false, false]).unwrap(), 1);
        assert_eq!(qbf.eval(&[true, false]).unwrap(), 0);
    }
    let exchanged = EQUAL.replace("a 1 0\ne 2 8 0", "e 2 0\na 1 0");
    assert_eq!(
        Qbf::from_qdimacs(&exchanged)
            .unwrap()
            .eval(&[false; 2])
            .unwrap(),
        0
    );
    for (text, value) in [("p cnf 0 0", 1), ("p cnf 1 1\ne 0\na 1 0\n0", 0)] {
        let circuit = Qbf::from_qdimacs(text).unwrap().to_circuit().unwrap();
        assert_eq!(circuit.eval([]).unwrap(), value);
    }
}

#[test]
fn bad_quantifiers_get_their_place_and_cause() {
    for (body, message) in [
        (
            "e 1\na 2 0\n1 0",
            "line 2, column 1: these quantifiers have no closing 0",
        ),
        (
            "e 1 2\n-1 0",
            "line 2, column 1: these quantifiers have no closing 0",
        ),
        (
            "e 1\n2 0",
            "line 1, column 9: the header announces 1 clause, and the file has 0",
        ),
        (
            "e 1 0\na 2 1 0\n1 0",
            "line 3, column 5: variable 1 is already quantified on line 2",
        ),
        (
            "e -1 0\n1 0",
            "line 2, column 3: a quantifier takes a variable, not a negated one",
        ),
        (
            "1 0\ne 1 0",
            "line 3, column 1: quantifiers must come before the first clause",
        ),
        (
            "a 3 0\n1 0",
            "line 2, column 3: the literal 3 lies beyond the header's 2 variables",
        ),
    ] {
        let error = Qbf::from_qdimacs(&format!("p cnf 2 1\n{body}")).unwrap_err();
        assert_eq!(error.to_string(), message);
    }
}

#[test]
fn damaged_files_are_read_or_refused_with_a_place() {
    let pieces = [
        "0",
        "-",
        "9",
        " ",
        "\n",
        "\r",
        "c",
        "e",
        "a",
        "p",
        "%",
        "é",
        "\u{feff}",
        "4294967296",
        "",
    ];
    let (mut random, mut accepted) = (Random::new(1), 0);
    for _ in 0..400 {
        let mut text: Vec<&str> = EQUAL.split("").collect();
        for _ in 0..=random.below(3) {
            let place = random.below(text.len());
            text[place] = pieces[random.below(pieces.len())];
        }
        match Qbf::from_qdimacs(&text.concat()) {
            Ok(qbf) => {
                let inputs = vec![true; qbf.inputs().len()];
                let by_circuit = qbf.to_circuit().unwrap().eval(&inputs);
                assert_eq!(by_circuit, qbf.eval(&inputs));
                accepted += 1;
            }
            Err(error) => assert!(error.diagnostics()[0].source().line() > 0, "{error}"),
        }
    }
    assert!(accepted > 10);
}
