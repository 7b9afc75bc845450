//! Formulas and models as text, and back.

use super::check;
use crate::formula::Sort;
use crate::smtlib::{Encoding, Status, Writer};
use crate::{Formula, Model};

fn sample() -> Formula {
    let mut b = Formula::builder();
    let (x, y) = (b.declare("x", Sort::Nat), b.declare("divides", Sort::Int));
    let (plain, shared) = (b.divides(x + 1, 2 * y - 4), b.divides(x, y));
    let (small, negated) = (b.lt(y, x - 3), b.not(shared));
    let either = b.or([small, shared]);
    let whole = b.or([either, negated]);
    [plain, whole].into_iter().for_each(|prop| b.require(prop));
    b.finish().unwrap()
}

#[test]
fn the_bytes_of_both_encodings_are_fixed() {
    assert_eq!(
        sample().to_smtlib(),
        "(set-logic QF_NIA)
(define-fun divides_ ((d Int) (m Int)) Bool (ite (= d 0) (= m 0) (= (mod m d) 0)))
(declare-const x Int)
(declare-const divides Int)
(assert (<= 0 x))
(define-fun p!0 () Bool (divides_ x divides))
(assert (divides_ (+ x 1) (+ (* 2 divides) (- 4))))
(assert (or (or (< (+ divides 3) x) p!0) (not p!0)))
(check-sat)
"
    );
    assert_eq!(
        Writer::new(&sample())
            .encoding(Encoding::Product)
            .status(Status::Sat)
            .script(),
        "(set-logic QF_NIA)
(set-info :status sat)
(declare-const x Int)
(declare-const divides Int)
(declare-const k!0 Int)
(declare-const k!1 Int)
(declare-const r!1 Int)
(assert (<= 0 x))
(assert (= divides (+ (* k!1 x) r!1)))
(assert (or (= x 0) (and (<= 0 r!1) (or (< r!1 x) (< r!1 (- x))))))
(define-fun p!0 () Bool (= r!1 0))
(assert (= (+ (* 2 divides) (- 4)) (* k!0 (+ x 1))))
(assert (or (or (< (+ divides 3) x) p!0) (not p!0)))
(check-sat)
"
    );
}

#[test]
fn both_encodings_keep_the_meaning_of_a_negated_atom() {
    let mut b = Formula::builder();
    let (x, y) = (b.declare("x", Sort::Int), b.declare("y", Sort::Int));
    let (forward, backward) = (b.divides(x, y), b.divides(y, x + 2));
    let not_backward = b.not(backward);
    [forward, not_backward]
        .into_iter()
        .for_each(|prop| b.require(prop));
    let formula = b.finish().unwrap();
    for encoding in [Encoding::Mod, Encoding::Product] {
        let writer = Writer::new(&formula).encoding(encoding);
        for (x, y) in (-3..=3).flat_map(|x| (-4..=4).map(move |y| (x, y))) {
            let model = Model::from_iter([("x", x), ("y", y)]);
            let (script, holds) = (writer.script(), formula.check(&model).is_ok());
            assert_eq!(
                check(&script, &writer.model(&model).unwrap()).is_ok(),
                holds
            );
            let fixed = format!("{script}(assert (and (= x {x}) (= y {y})))");
            assert_eq!(
                Formula::from_smtlib(&fixed).unwrap().solve().is_sat(),
                holds
            );
        }
    }
}

#[test]
fn odd_names_stay_distinct_and_read_back() {
    let names = [
        "a b", "a|b", "a#7cb", "a\\b", "\"", "<", "a<b", "let", "assert", "and", "and#", "true",
        "mod", "_", "", "#", "é", "1", "-1", "1x", "a\nb", "a\rb", "@x", ";", ")", ":named",
        "str.len", "k!0", "#é", "a#b",
    ];
    let mut b = Formula::builder();
    for (index, name) in names.iter().enumerate() {
        let var = b.declare(name, Sort::Int);
        b.demand(|b| b.eq(var, index));
    }
    let formula = b.finish().unwrap();
    let model = Model::from_iter(names.iter().zip(0..));
    let read = Formula::from_smtlib(&formula.to_smtlib()).unwrap();
    assert!(read.variables().map(|variable| variable.0).eq(names));
    read.check(&model).unwrap();
    check(&formula.to_smtlib(), &model.to_smtlib()).unwrap();
    assert!(
        model
            .to_smtlib()
            .contains("(define-fun |a b| () Int 0)\n  (define-fun |a#7cb| () Int 1)")
    );
}
