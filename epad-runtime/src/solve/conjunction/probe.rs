//! Looking for a solution by giving divisors or quotients small values, one at a time.
//!
//! This is diving, as in integer programming: it never backtracks, and proves nothing if it fails.
//! A divisor or a quotient with a value makes its atom linear, so each guess removes an atom.

use super::quotients::planes_of;
use super::relaxation::{Relaxation, integer_point};
use super::{Context, Fact, Literal, Point, Problem, Why};
use crate::Int;
use crate::budget::Metered;
use crate::linear::{Side, Term, Var};
use crate::solve::simplify::{Coplanar, Simplifier, Substitution};

const DIVES: usize = 12;
/// These further dives guess quotients too.
const QUOTIENT_DIVES: usize = 12;
const GUESSES: i64 = 4;
const CANDIDATES: u64 = 1 << 12;

/// The way back from a guess: the simplifier's result, and the size of the problem before it.
type Level = (Substitution, Vec<Var>, usize);

pub(super) fn small_solution(problem: &Problem, cx: &mut Context) -> Metered<Option<Vec<Int>>> {
    for spread in 0..DIVES + QUOTIENT_DIVES {
        let mut levels = Vec::new();
        let Some(mut point) = dive(problem.clone(), spread, &mut levels, cx)? else {
            continue;
        };
        for (mut substitution, vars, variables) in levels.into_iter().rev() {
            substitution.assign(&vars, point);
            point = substitution.finish(variables, cx.meter)?;
        }
        return Ok(Some(point));
    }
    Ok(None)
}

/// Tries the ratios that the known factors of a hard number give, so that it hides no easy answer.
pub(super) fn by_known_factors(problem: &Problem, cx: &mut Context) -> Metered<Option<Point>> {
    for Coplanar { plane, atoms, .. } in planes_of(&problem.divisibilities(), cx)? {
        for direction in plane.known_directions(&atoms, CANDIDATES, &cx.factorizer, cx.meter)? {
            let guess = Fact::new(Literal::Zero(plane.equation(&direction)), Why::NONE);
            if let Ok(point) = super::decide(problem.clone().with([guess]), cx)? {
                return Ok(Some(point));
            }
        }
    }
    Ok(None)
}

/// Later dives have a larger `spread`, and stray further from the least values.
fn dive(
    mut problem: Problem,
    spread: usize,
    levels: &mut Vec<Level>,
    cx: &mut Context,
) -> Metered<Option<Vec<Int>>> {
    let Ok(mut relaxation) = Relaxation::new(&problem, cx)? else {
        return Ok(None);
    };
    'guessing: while let Some(divisor) = next_divisor(&problem, spread, cx) {
        let (factor, sum) = divisor.factor_sum();
        let low = relaxation
            .limit(&sum, Side::Lower, cx)?
            .map(|limit| limit.0);
        let high = relaxation
            .limit(&sum, Side::Upper, cx)?
            .map(|limit| limit.0);
        let is_allowed = |value: &Int| {
            low.iter().all(|low| value >= low) && high.iter().all(|high| value <= high)
        };
        let smallest = (Int::ONE - divisor.constant()).div_round(&factor);
        let start = high.iter().fold(
            low.iter().fold(smallest, |a, b| a.max(b.clone())),
            |a, b| a.min(b.clone()),
        );
        let skip = cx.random.below(1 + (spread % DIVES).pow(2) / 2) as i64;
        let offsets = (skip..skip + GUESSES)
            .chain(0..skip.min(GUESSES))
            .flat_map(|offset| [offset, -offset - 1]);
        let values = offsets.map(|offset| &start + offset).filter(is_allowed);
        let mut guesses: Vec<Term> = values
            .take(GUESSES as usize)
            .map(|value| &sum - value)
            .collect();
        if spread >= DIVES && (levels.is_empty() || cx.random.one_in(2)) {
            let atoms = problem.divisibilities();
            if let Some(atom) = atoms.get(cx.random.below(atoms.len().max(1))) {
                let quotients =
                    [0, cx.random.between(-2, 2), cx.random.between(-5, 5)].map(Int::from);
                let skipped = cx.random.below(quotients.len());
                guesses.splice(
                    ..0,
                    quotients[skipped..]
                        .iter()
                        .map(|q| atom.multiple.plus_multiple(q, &atom.divisor)),
                );
            }
        }
        for guess in guesses {
            let mut simplifier = Simplifier::new(
                problem
                    .clone()
                    .with([Fact::new(Literal::Zero(guess), Why::NONE)]),
            );
            if simplifier.run(cx)?.is_err() {
                continue;
            }
            let (mut parts, substitution) = simplifier.finish(false);
            let part = parts.pop().unwrap_or_default();
            if let Ok(next) = Relaxation::new(&part.problem, cx)? {
                levels.push((substitution, part.vars, problem.variables));
                (problem, relaxation) = (part.problem, next);
                continue 'guessing;
            }
        }
        return Ok(None);
    }
    Ok(integer_point(&problem, cx)?
        .ok()
        .filter(|point| problem.violated(point).is_none()))
}

/// The divisor that is least often part of a multiple, so that guesses follow the chains upward.
fn next_divisor(problem: &Problem, spread: usize, cx: &mut Context) -> Option<Term> {
    let mut in_multiples = vec![0; problem.variables];
    let mut divisors = Vec::new();
    for fact in &problem.facts {
        if let Literal::Divides(divisor, multiple) | Literal::NotDivides(divisor, multiple) =
            &fact.literal
        {
            multiple
                .vars()
                .filter(|&var| divisor.coefficient(var).is_zero())
                .for_each(|var| in_multiples[var.index()] += 1);
            divisors.extend((!divisor.is_constant()).then_some(divisor));
        }
    }
    let rank = |divisor: &&Term| {
        let load: usize = divisor.vars().map(|var| in_multiples[var.index()]).sum();
        (
            load + cx.random.below(1 + spread / 2),
            divisor.summands().len(),
            cx.random.word(),
        )
    };
    divisors.into_iter().min_by_key(rank).cloned()
}
