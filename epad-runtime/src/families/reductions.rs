//! Families that come out of the reductions.

use super::Problem;
use super::stock::stock;
use crate::int::small_primes;
use crate::random::Random;
use crate::reduce::{self, Action, Automaton, Definition, ExactTwo, Reduction};
use crate::{Error, Formula, Int, Model};

stock! {
    /// Satisfiable: the sentence, with literal constants, of Exact-2-in-4 clauses that fit a hidden
    /// assignment. There are about `size / 2` variables, and each occurs an even number of times.
    exact_two_planted(..=400) "sat: one integer that encodes Exact-2-in-4 clauses over size/2 variables";
    /// Unsatisfiable: the same with one literal negated. Every assignment then makes an odd number
    /// of all literals true, where two in each clause would be an even number.
    exact_two_contradictory(..=400) "unsat: exact-two-planted with one literal negated";
    /// Satisfiable: reachability in an automaton of `size` loops. Each must count a number down to
    /// 0 in steps of `p + c`, and the numbers are multiples of those steps at a hidden `p`.
    automaton_reachable(..=10000) "sat: a one-counter automaton whose size loops share a parameter";
    /// Unsatisfiable: the same with one number raised by 1. Another number is prime, which leaves
    /// only the hidden `p`.
    automaton_blocked(..=10000) "unsat: automaton-reachable with one constant raised by 1";
}

fn planted_clauses(size: usize, random: &mut Random) -> (Vec<[i32; 4]>, Vec<bool>) {
    let (variables, clauses) = (size.div_ceil(2), (size + 1) / 3);
    let assignment: Vec<bool> = (0..variables).map(|_| random.one_in(2)).collect();
    let mut positions: Vec<usize> = (0..4 * clauses).map(|slot| slot / 2 % variables).collect();
    random.shuffle(&mut positions);
    let clause = |positions: &[usize]| {
        std::array::from_fn(|place| {
            let variable = positions[place] as i32 + 1;
            if assignment[positions[place]] == (place < 2) {
                variable
            } else {
                -variable
            }
        })
    };
    (positions.chunks(4).map(clause).collect(), assignment)
}

fn contradictory_clauses(size: usize, random: &mut Random) -> (Vec<[i32; 4]>, usize) {
    let (mut clauses, assignment) = planted_clauses(size, random);
    clauses[0][0] *= -1;
    (clauses, assignment.len())
}

fn sentence(
    variables: usize,
    clauses: Vec<[i32; 4]>,
) -> Result<Reduction<ExactTwo, Formula>, Error> {
    reduce::exact_two_to_integer(&ExactTwo::new(variables, clauses)?)?
        .then(|problem| reduce::integer_to_formula(problem, &Definition::Literals))
}

fn exact_two_planted(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let (clauses, assignment) = planted_clauses(size, random);
    let reduction = sentence(assignment.len(), clauses)?;
    Ok(Problem::with_model(
        reduction.target().clone(),
        reduction.encode(&assignment)?,
    ))
}

fn exact_two_contradictory(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let (clauses, variables) = contradictory_clauses(size, random);
    Ok(Problem::unsat(
        sentence(variables, clauses)?.target().clone(),
    ))
}

/// The hidden `p`, and for each loop its number and its `c`. The first number is the prime `p + c`.
fn planted_loops(size: usize, random: &mut Random) -> (i64, Vec<[i64; 2]>) {
    let primes: Vec<u32> = small_primes().skip(10).take(100).collect();
    let prime = i64::from(primes[random.below(primes.len())]);
    let p = random.between(0, prime - 2);
    let others = (1..size).map(|_| {
        let offset = random.between(2, 1000);
        [(p + offset) * random.between(1, 1 << 20), offset]
    });
    (p, [[prime, prime - p]].into_iter().chain(others).collect())
}

/// Its variables are `p`, and then what each loop adds to the counter.
fn reachability(loops: &[[i64; 2]]) -> Result<Formula, Error> {
    let mut builder = Automaton::builder();
    builder.initial("0").target(&loops.len().to_string());
    for (index, &[number, offset]) in loops.iter().enumerate() {
        let (top, bottom) = (format!("top{index}"), format!("bottom{index}"));
        builder.edge(&index.to_string(), Action::Add(number.into()), &top);
        builder.edge(&top, Action::SubtractParameter("p".into()), &bottom);
        builder.edge(&bottom, Action::Add((-offset).into()), &top);
        builder.edge(&top, Action::TestZero, &(index + 1).to_string());
    }
    Ok(reduce::automaton_to_formula(&builder.finish()?)?
        .target()
        .clone())
}

fn automaton_reachable(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let (p, mut loops) = planted_loops(size, random);
    random.shuffle(&mut loops);
    let formula = reachability(&loops)?;
    let values = [p]
        .into_iter()
        .chain(loops.iter().map(|[number, _]| -number));
    let model = Model::new(formula.table(), values.map(Int::from).collect());
    Ok(Problem::with_model(formula, model))
}

fn automaton_blocked(size: usize, random: &mut Random) -> Result<Problem, Error> {
    let (_, mut loops) = planted_loops(size, random);
    loops[1][0] += 1;
    random.shuffle(&mut loops);
    reachability(&loops).map(Problem::unsat)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_assignment_satisfies_the_contradictory_clauses() {
        for size in 2..=18 {
            let (clauses, variables) = contradictory_clauses(size, &mut Random::new(size as u64));
            let instance = ExactTwo::new(variables, clauses).unwrap();
            for bits in 0..1 << variables {
                let assignment: Vec<bool> =
                    (0..variables).map(|place| bits >> place & 1 == 1).collect();
                assert!(instance.check(&assignment).is_err(), "size {size}");
            }
        }
    }
}
