//! SMT-LIB scripts for the solver's benchmark.

use epad::__private::Random;
use std::fmt::Write;

/// Four or five variables with lower bounds, and as many divisibility atoms or up to two more.
/// The coefficients are unrelated, so every quotient has many values.
pub fn dense_system(seed: u64) -> String {
    let mut random = Random::new(seed);
    let variables = 4 + random.below(2);
    let mut script = String::from("(set-logic QF_NIA)\n");
    for x in 0..variables {
        let least = random.between(0, 40);
        let _ = writeln!(
            script,
            "(declare-const x{x} Int) (assert (>= x{x} {least}))"
        );
    }
    for atom in 0..variables + random.below(3) {
        let [divisor, multiple] = [(); 2].map(|()| term(&mut random, variables));
        let _ = writeln!(
            script,
            "(declare-const q{atom} Int) (assert (= {multiple} (* q{atom} {divisor})))"
        );
    }
    script + "(check-sat)\n"
}

fn term(random: &mut Random, variables: usize) -> String {
    let mut coefficient = || match random.between(-5, 5) {
        negative @ ..0 => format!("(- {})", -negative),
        natural => natural.to_string(),
    };
    let summands: String = (0..variables)
        .map(|x| format!("(* {} x{x}) ", coefficient()))
        .collect();
    format!("(+ {summands}{})", coefficient())
}

/// Each round adds a variable to a chain of inequalities, and then asks about its two ends between
/// a `push` and a `pop`. Every other answer is `unsat`.
pub fn dialogue(rounds: usize) -> String {
    let mut script = String::from("(set-logic QF_LIA)\n(declare-const x0 Int)\n");
    for round in 1..=rounds {
        let (last, gap) = (round - 1, round - round % 2);
        let _ = writeln!(
            script,
            "(declare-const x{round} Int) (assert (< x{last} x{round}))
             (push 1) (assert (<= (- x{round} x0) {gap})) (check-sat) (pop 1)"
        );
    }
    script
}
