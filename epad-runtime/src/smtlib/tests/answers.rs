//! Verdicts on the kinds of problem that are easy to get wrong.

use super::{asserting, check, run};

/// The verdict must be the same with and without a model, and the model must pass.
#[track_caller]
fn expect_of(verdict: &str, script: &str) {
    assert_eq!(
        run(&format!("{script}(check-sat)")).trim(),
        verdict,
        "{script}"
    );
    let output = run(&format!("{script}(check-sat)(get-model)"));
    assert_eq!(output.lines().next(), Some(verdict), "{script}");
    if verdict == "sat" {
        check(script, &output).unwrap();
    }
}

#[track_caller]
fn expect(verdict: &str, terms: &[&str]) {
    expect_of(verdict, &asserting(terms));
}

#[test]
fn adding_multiples_of_the_divisor_keeps_a_multiple() {
    let aligned = [
        "(> y 0)",
        "(> x (- 99999999999999999999999))",
        "(= 0 (mod x y))",
    ];
    expect(
        "unsat",
        &[&aligned[..], &["(< 0 (mod (- x (* 5 y)) y))"]].concat(),
    );
}

#[test]
fn a_common_divisor_divides_every_combination() {
    expect(
        "unsat",
        &[
            "(< k 0)",
            "(= 0 (mod x k) (mod y k) (mod z k))",
            "(not (= 0 (mod (- (* 3 x) y (* 4 z)) k)))",
        ],
    );
}

#[test]
fn congruent_numbers_have_equal_remainders() {
    expect(
        "unsat",
        &[
            "(not (= z 0))",
            "(= 0 (mod (- x y) z))",
            "(distinct (mod x z) (mod y z))",
        ],
    );
    expect(
        "unsat",
        &[
            "(> z 0)",
            "(distinct (mod (+ (mod x z) y) z) (mod (+ x y) z))",
        ],
    );
}

#[test]
fn the_sign_of_a_divisor_does_not_matter() {
    expect(
        "unsat",
        &["(distinct (mod y (+ x 7)) (mod y (abs (+ x 7))))"],
    );
    expect(
        "unsat",
        &[
            "(= z (ite (< x 0) (- x) x))",
            "(distinct x 0)",
            "(xor (= 0 (mod y x)) (= 0 (mod y z)))",
        ],
    );
}

#[test]
fn quotients_by_unrelated_constants_can_meet() {
    expect(
        "sat",
        &[
            "(= (div x 307) (mod y 461))",
            "(< (div y 199) (div x 613) (mod x 853))",
            "(< y (- 1000))",
        ],
    );
}

#[test]
fn a_written_multiple_leaves_no_remainder() {
    expect("unsat", &["(distinct x 0)", "(= 5 (mod (* x (- 11)) x))"]);
    expect(
        "unsat",
        &[
            "(or (= y (* 9 x)) (= y (- x)))",
            "(distinct y 0)",
            "(>= (mod y x) 1)",
        ],
    );
}

#[test]
fn a_number_next_to_a_multiple_is_none() {
    expect(
        "sat",
        &["(not ((_ divisible 22) x))", "(= 0 (mod (- x 5) 22))"],
    );
}

#[test]
fn a_remainder_by_the_number_itself_is_zero() {
    expect("sat", &["(< x (- 4))", "(= y (mod x x))", "(> y x)"]);
    expect("unsat", &["(< x (- 4))", "(> (mod x x) 0)"]);
}

#[test]
fn a_small_number_is_its_own_remainder() {
    expect("unsat", &["(< (- 1) x y)", "(< (mod x y) x)"]);
}

#[test]
fn division_by_zero_is_an_unspecified_function() {
    expect("sat", &["(= (mod x x) 7)"]);
    expect(
        "sat",
        &[
            "(< (mod 3 0) 0)",
            "(distinct (mod 3 0) (div 3 0) (mod 4 0) 3)",
        ],
    );
    expect("sat", &["(= x 0)", "(= y 5)", "(= (mod y x) 0)"]);
    expect("unsat", &["(= x y)", "(distinct (mod x 0) (mod y 0))"]);
    expect(
        "unsat",
        &["(= z k 0)", "(= x y)", "(< (div x z) (div y k))"],
    );
    // Neither guard may rely on the division that the other one guards.
    expect(
        "sat",
        &[
            "(and (> (+ x (div 0 y)) 0) (> (+ y (div 0 x)) 0))",
            "(<= 0 x y 0)",
        ],
    );
    expect("sat", &["(= 9 (mod y (ite (< (mod x z) 0) 0 1)))"]);
    let many: Vec<_> = (0..30).map(|n| format!("(mod (+ x {n}) 0)")).collect();
    let apart = format!("(distinct (mod y 0) {})", many[17]);
    expect(
        "unsat",
        &[
            &format!("(<= {})", many.join(" ")),
            "(= y (+ x 17))",
            &apart,
        ],
    );
}

#[test]
fn a_negated_product_is_not_a_negated_divisibility() {
    expect("sat", &["(= x 2)", "(= y 4)", "(distinct y (* k x))"]);
    expect("unsat", &["(= x y 0)", "(distinct y (* k x))"]);
    expect("sat", &["(> x 5)", "(> y x)", "(or (= y (* k x)) (< x 0))"]);
    expect(
        "unsat",
        &["(= x 4)", "(= y 6)", "(= 1 (+ (* k x) (* z y)))"],
    );
}

#[test]
fn outside_epad_only_what_is_proved_is_answered() {
    expect("sat", &["(= (* x y) 91)", "(< 1 x y)"]);
    expect("sat", &["(= (div x y) 7)", "(> (mod x y) 3)", "(< y 0)"]);
    expect("sat", &["(= (* x x x) (- 27))"]);
    expect("unsat", &["(< (* x x) 0)"]);
    expect("unsat", &["(< (* (- x y) z) (* (- z) (- y x)))"]);
    expect("unsat", &["(= (* x x) 50)"]);
    expect(
        "unsat",
        &["(> y 0)", "(distinct x (+ (* y (div x y)) (mod x y)))"],
    );
    let script = asserting(&["(> y 0)", "(= (* x x) (* 2 y y))"]);
    let output = run(&format!(
        "(set-option :rlimit 500000){script}(check-sat)(get-info :reason-unknown)"
    ));
    assert!(
        output.starts_with("unknown\n(:reason-unknown \"(* "),
        "{output}"
    );
}

#[test]
fn functions_with_arguments_are_congruent() {
    let script = |terms| {
        format!(
            "(declare-fun f (Int Bool) Int)(declare-fun g (Int) Bool){}",
            asserting(terms)
        )
    };
    expect_of(
        "unsat",
        &script(&["(<= x y x)", "p", "(< (f x p) (f y true))"]),
    );
    expect_of(
        "unsat",
        &script(&["(= x (f y q))", "(g x)", "(not (g (f y q)))"]),
    );
    expect_of(
        "sat",
        &script(&["(< (f x p) (f x q) (f (f y p) p))", "(g x)", "(not (g y))"]),
    );
}

#[test]
fn each_call_binds_its_own_variables() {
    let define = "(define-fun odd ((a Int)) Bool (exists ((h Int)) (= a (+ h h 1))))";
    expect_of(
        "sat",
        &format!("{define}{}", asserting(&["(odd x)", "(odd y)", "(< x y)"])),
    );
    expect_of(
        "unsat",
        &format!("{define}{}", asserting(&["(odd x)", "(odd (+ x 1))"])),
    );
    expect("sat", &["(not (forall ((x Int)) (< x y)))", "(< x y)"]);
}
