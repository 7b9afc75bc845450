use crate::ErrorKind;
use crate::boolean::Cnf;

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
