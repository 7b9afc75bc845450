use super::{Formula, Model, Sort};
use crate::{ErrorKind, Source};

fn sample() -> Formula {
    let mut b = Formula::builder();
    let (x, y, flag) = (
        b.declare("x", Sort::Pos),
        b.declare("y", Sort::Int),
        b.declare("flag", Sort::Bool),
    );
    b.demand(|b| b.lt(x, y + 2));
    let (atom, flag) = (b.divides(x - 1, 2 * y - x), b.holds(flag));
    let cases = [b.not(atom), flag, b.ne(y, 0)];
    b.at(Source::new("a.rs", 3, 5, "some case"))
        .demand(|b| b.or(cases));
    b.finish().unwrap()
}

#[test]
fn a_formula_prints_as_it_is_written() {
    let expected = "exists x: pos;\nexists y: int;\nexists flag: bool;\nx < y + 2;\n!(x - 1 | 2*y - x) || flag || y != 0;\n";
    assert_eq!(sample().to_string(), expected);
}

#[test]
fn check_names_what_fails() {
    let check = |x, y| {
        sample()
            .check(&Model::from_iter([("x", x), ("y", y), ("flag", 0)]))
            .map_err(|e| e.to_string())
    };
    assert_eq!(check(1, 0), Ok(()));
    assert_eq!(check(0, 0).unwrap_err(), "`x` is 0, which is no `pos`");
    assert_eq!(check(9, 1).unwrap_err(), "constraint 0 fails: `x < y + 2`");
    assert_eq!(
        sample()
            .check(&Model::from_iter([("x", 1)]))
            .unwrap_err()
            .kind(),
        ErrorKind::Name
    );
}

#[test]
fn hidden_names_avoid_declared_ones() {
    let mut b = Formula::builder();
    let hidden = b.hidden("t", Sort::Int);
    let declared = b.declare("t!0", Sort::Int);
    let formula = b.finish().unwrap();
    assert_eq!(
        (formula.var("t!!0"), formula.var("t!0")),
        (Some(hidden), Some(declared))
    );
}

#[test]
fn independent_mistakes_are_reported_together() {
    let mut b = Formula::builder();
    let flag = b.declare("flag", Sort::Bool);
    b.declare("flag", Sort::Int);
    b.lt(flag, 1);
    let kinds: Vec<_> = b
        .finish()
        .unwrap_err()
        .diagnostics()
        .iter()
        .map(|d| d.kind())
        .collect();
    assert_eq!(kinds, [ErrorKind::Name, ErrorKind::Argument]);
}

#[test]
fn deep_and_shared_structure_prints_without_recursion() {
    let mut b = Formula::builder();
    let x = b.declare("x", Sort::Int);
    let atom = b.lt(x, 1);
    let deep = (0..100_000).fold(atom, |inner, _| b.or([inner, atom]));
    let shared = (0..200).fold(deep, |inner, _| b.and([inner, inner]));
    b.require(shared);
    let formula = b.finish().unwrap();
    assert!(formula.to_string().len() < 2_000_000);
    assert!(
        formula
            .check(&Model::from_iter([("x", 1)]))
            .unwrap_err()
            .to_string()
            .len()
            < 500
    );
}
