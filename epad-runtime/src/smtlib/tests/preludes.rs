//! Sorts, datatypes and axioms that the solver cannot reason about, and the forms that z3 adds.

use super::{DECLARATIONS, asserting, check, run, try_run};
use crate::Formula;

const PRELUDE: &str = "(declare-sort U 0)(declare-sort Bag 1)(declare-sort V)
(define-sort Map (A) (Array A A))(define-sort Number () Int)
(declare-datatypes ((Color 0) (Chain 1))
  (((red) (green)) (par (T) ((end) (link (item T) (next (Chain T)))))))
(declare-datatypes (T) ((Tree leaf (fork (left Tree) (label T)))))
(declare-datatype Point ((point (px Int) (py Number))))
(declare-const u U)(declare-const v U)(declare-const a (Map Number))(declare-const r Real)
(declare-const c Color)(declare-const l (Chain Int))(declare-const t (Tree Bool))
(declare-const b (_ BitVec 8))(declare-const s String)(declare-const g Float32)
(declare-fun size ((Bag U)) Int)(declare-fun code (U) Int)(declare-const bag (Bag U))
(define-fun same ((m U) (n U)) Bool (= m n))\n";

fn after_prelude(commands: &str) -> String {
    format!("{DECLARATIONS}{PRELUDE}{commands}")
}

/// Each can hold, and none can be shown to.
const FOREIGN: [&str; 19] = [
    "(forall ((n Int)) (! (>= (abs n) 0) :pattern ((abs n))))",
    "(not (exists ((n Int)) (< x n x)))",
    "(= p (exists ((n Int)) (< n x)))",
    "(exists ((m U) (n U)) (distinct m n))",
    "(not (same u v))",
    "(< (size bag) (code (ite p u v)))",
    "(= (select (store a 1 x) y) 3)",
    "(= a ((as const (Map Int)) 0))",
    "(< 0 (/ r 2) 1.5 (to_real x))",
    "(= r (ite p 1 r))",
    "(and ((_ is red) c) (not (is-green c)))",
    "(= l (link 1 (as end (Chain Int))))",
    "(label (left t))",
    "(= 3 (match l ((end 0) ((link h _) (+ h (px (point 1 2)))))))",
    "(match c ((red p) (other (= other green))))",
    "(bvult ((_ extract 3 0) b) ((_ extract 11 8) (concat (_ bv5 8) #b0101)))",
    "(= (str.len (str.++ s \"a\")) (bv2nat (bvadd b #x0f)))",
    "(fp.lt g ((_ to_fp 8 24) RNE 0.5))",
    "(= (^ 2 x) 8)",
];

#[test]
fn unsat_stands_and_sat_becomes_unknown() {
    for term in FOREIGN {
        let script = after_prelude(&format!(
            "(push)(assert {term})(check-sat)(assert (= (* 2 x) 1))(check-sat)(pop)(check-sat)
            (check-sat-assuming ({term}))(check-sat)"
        ));
        assert_eq!(
            run(&script),
            "unknown\nunsat\nsat\nunknown\nsat\n",
            "{term}"
        );
        let script = after_prelude(&format!("(assert {term})"));
        for error in [
            Formula::from_smtlib(&script).err(),
            check(&script, "()").err(),
        ] {
            assert!(
                error.unwrap().to_string().ends_with("lies outside EPAD"),
                "{term}"
            );
        }
    }
}

#[test]
fn what_is_not_set_aside_still_counts() {
    for term in [
        "(and (forall ((n Int)) (< (code u) n)) (< x x))",
        "(not (forall ((m (Bag U))) (=> (> (size m) 3) (> (size m) 2))))",
        "(and (same u v) (< (code u) (code v)))",
        "(and (= x y) (< (select a x) (select a y)))",
        "(and (is-link l) (distinct (item l) (match l (((link h _) h) (end 0)))))",
    ] {
        let script = after_prelude(&format!("(assert {term})(check-sat)"));
        assert_eq!(run(&script), "unsat\n", "{term}");
    }
}

#[test]
fn different_foreign_terms_are_not_confused() {
    for term in [
        "(distinct ((_ extract 3 0) b) ((_ extract 4 1) b))",
        "(distinct (_ bv1 8) (_ bv2 8) #x03)",
        "(< 0 r 1)",
        "(= (+ r r) 1)",
        "(= 1.0 1.00 (to_real 1))",
        "(not (exists ((n Real)) (= 1 (* n r))))",
        "(let ((e (exists ((n Int)) (< x n y)))) (and (or e p) (or (not e) q) (not q)))",
    ] {
        let script = after_prelude(&format!("(assert {term})(check-sat)"));
        assert_eq!(run(&script), "unknown\n", "{term}");
    }
}

#[test]
fn a_model_leaves_out_other_sorts() {
    let script = "(declare-sort U 0)(declare-const u U)(define-sort N () Int)(declare-const n N)
        (assert (= (as n Int) ((as + N) 1 2)))(check-sat)(get-model)";
    assert_eq!(run(script), "sat\n(\n  (define-fun n () Int 3)\n)\n");
    let model = "((declare-fun U!0 () U) (define-fun u () U U!0) (define-fun n () Int 3))";
    check(script, model).unwrap();
    assert_eq!(Formula::from_smtlib(script).unwrap().variable_count(), 1);
}

#[test]
fn a_recursive_definition_is_set_aside() {
    let script =
        "(push)(define-fun-rec f ((n Int)) Int (+ 1 (f n)))(check-sat)(get-assertions)(pop)
        (check-sat)(define-funs-rec ((f ((n Int)) Bool) (g ((m Int)) Bool)) ((g n) (f m)))
        (assert (and (f 1) (not (f 1))))(check-sat)";
    assert_eq!(run(script), "unknown\n()\nsat\nunsat\n");
}

#[test]
fn what_is_ill_formed_is_an_error() {
    let deep = format!(
        "(declare-const w {}Int{})",
        "(Bag ".repeat(9999),
        ")".repeat(9999)
    );
    let double = |n| format!("(define-sort S{} () (Map S{n}))", n + 1);
    let doubled = "(define-sort S0 () Int)".to_string() + &(0..99).map(double).collect::<String>();
    for (command, cause) in [
        ("(assert (forall ((m U)) (< m 0)))", "sort `U`, but `Int`"),
        ("(assert (forall ((m U)) (= m w)))", "`w` is not declared"),
        ("(assert (forall ((m W)) true))", "sort `W` is not declared"),
        ("(assert (= u 0))", "sort `Int`, but `U`"),
        ("(assert (same u c))", "sort `Color`, but `U`"),
        ("(assert (= (select a p) 0))", "sort `Bool`, but `Int`"),
        ("(assert (= (mod r 2) 0))", "sort `Real`, but `Int`"),
        ("(assert (= b #b1))", "`(_ BitVec 1)`, but `(_ BitVec 8)`"),
        ("(assert (= b ((_ extract 8 1) b)))", "indices do not fit"),
        ("(assert (= l (link p l)))", "but `(Chain Bool)`"),
        ("(assert (= l end))", "(as NAME SORT)"),
        ("(assert (as x Bool))", "sort `Int`, but `Bool`"),
        ("(assert (match c ((red p))))", "every constructor"),
        ("(assert (match c ((end p) (w q))))", "but `Color`"),
        ("(assert ((_ is px) c))", "a constructor"),
        ("(assert (bvult b))", "takes 2 arguments"),
        ("(declare-const w Bag)", "takes 1 argument"),
        ("(declare-const red Int)", "already declared"),
        ("(declare-sort U 0)", "already declared"),
        ("(declare-sort W 99999999999999999999)", "256 names"),
        ("(declare-datatype W ())", "a symbol"),
        ("(declare-datatypes ((W 1)) (((w))))", "takes 1 argument"),
        ("(define-fun-rec f ((n Int)) Int (f p))", "sort `Bool`"),
        (
            "(push)(declare-sort W 0)(pop)(declare-const w W)",
            "not declared",
        ),
        ("(check-sat)(get-value (u))", "no values for the sort `U`"),
        (&deep, "256 names"),
        (&doubled, "256 names"),
    ] {
        let error = try_run(&after_prelude(command)).unwrap_err().to_string();
        assert!(error.contains(cause), "{command:.80}: {error}");
    }
}

#[test]
fn a_prelude_with_any_token_missing_is_read_or_refused() {
    let script = after_prelude(&format!("(assert (and {}))", FOREIGN[5..].join(" ")));
    let starts = script.match_indices([' ', '(']).map(|(at, _)| at + 1);
    for start in starts.filter(|&start| start > DECLARATIONS.len()) {
        let length = script[start..].find([' ', '(', ')']).unwrap();
        let damaged = format!("{}{}", &script[..start], &script[start + length..]);
        let error = try_run(&damaged).err();
        assert!(error.is_none_or(|error| error.to_string().starts_with("line ")));
    }
}

#[test]
fn remainders_and_powers_agree_with_rust() {
    for (a, b) in (-4i64..=4).flat_map(|a| (-3i64..=5).map(move |b| (a, b))) {
        let mut facts = vec![format!("(= x {a})"), format!("(= y {b})")];
        let mut claims = Vec::new();
        if b != 0 {
            let remainder = a.rem_euclid(b) * b.signum();
            claims.push(format!("(= (rem x y) (rem x {b}) {remainder})"));
        } else {
            claims.push("(= (rem x y) (mod x 0))".into());
        }
        if let Ok(exponent) = u32::try_from(b) {
            let power = a.pow(exponent);
            claims.push(format!("(= (^ {a} {b}) (** {a} (- {} 1)) {power})", b + 1));
        }
        facts.push(format!("(not (and {}))", claims.join(" ")));
        let facts: Vec<_> = facts.iter().map(String::as_str).collect();
        assert_eq!(
            run(&(asserting(&facts) + "(check-sat)")),
            "unsat\n",
            "{a} {b}"
        );
    }
    let script = "(define-fun bit ((n Int)) Int (^ 2 n))(assert (= x (bit 70)))(assert (= y 3))
        (check-sat)(eval x)(eval (^ y 5) :completion true)";
    let expected = format!("sat\n{}\n243\n", 1u128 << 70);
    assert_eq!(run(&format!("{DECLARATIONS}{script}")), expected);
}

#[test]
fn a_script_may_use_the_names_of_z3_and_of_other_theories() {
    let script = "(declare-const rem Int)(define-fun ^ ((a Int) (b Int)) Int (+ a b))
        (define-fun select ((a Int)) Int a)(define-fun match ((a Int)) Int a)
        (assert (= rem (^ 2 (select (match 5)))))(check-sat)(eval rem)";
    assert_eq!(run(script), "sat\n7\n");
}
