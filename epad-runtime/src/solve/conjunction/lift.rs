//! From solutions at single primes to an integer solution of an increasing system.
//!
//! A local solution solves the atoms modulo a power of one prime; `peel` defines increasing systems.
//! The coordinates are chosen in order by the Chinese remainder theorem. Each is congruent to all
//! local solutions, so the atoms hold at those primes. With those primes divided out, each earlier
//! divisor gives one more congruence. No large number is factored.

use super::local::Primes;
use super::peel::Order;
use super::{Context, Fact, Literal, Point, Problem};
use crate::budget::Metered;
use crate::int::small_primes;
use crate::linear::Term;
use crate::{Int, Reason};

/// A solution, or `None` if some prime has none. By the theorem of Défossez, Haase, Mansutti and
/// Pérez, an increasing system with a solution at every prime has arbitrarily large integer ones.
/// So if no model is wanted, none is built.
pub(super) fn solve(problem: &Problem, order: &Order, cx: &mut Context) -> Metered<Option<Point>> {
    let moved = |term: &Term| term.substitute(|var| Some(&order.images[var.index()]));
    let facts = problem
        .facts
        .iter()
        .map(|fact| Fact::new(fact.literal.map(moved), fact.why));
    let problem = Problem {
        variables: problem.variables,
        facts: facts.collect(),
    };
    let atoms = problem.divisibilities();
    let Some(mut primes) = Primes::needed(&atoms, problem.variables, cx)? else {
        return Ok(None);
    };
    if !cx.wants_model {
        return Ok(Some(None));
    }
    let multiples: Vec<_> = order
        .multiples
        .iter()
        .map(|(divisor, above)| (moved(divisor), above.iter().map(moved).collect()))
        .collect();
    let mut bound = atoms.len() as u32;
    for attempt in 0usize.. {
        cx.meter.tick(problem.cost())?;
        // Retries are all but sure to succeed. Also trying every point in turn ensures an end.
        let built = build(&problem, &multiples, &primes, attempt, cx)?;
        let candidates = built
            .into_iter()
            .chain([nth_point(attempt, problem.variables)]);
        if let Some(point) = candidates
            .into_iter()
            .find(|point| problem.violated(point).is_none())
        {
            return Ok(Some(Some(
                order
                    .images
                    .iter()
                    .map(|image| image.eval(&point))
                    .collect(),
            )));
        }
        // A clash comes from a prime that two divisors share by chance, most likely a small one.
        bound = bound.saturating_add(2 + bound / 4);
        if !primes.extend(
            small_primes()
                .take_while(|&prime| prime <= bound)
                .map(Int::from),
            &atoms,
            problem.variables,
            cx.meter,
        )? {
            break;
        }
    }
    Err(Reason::Internal(
        "a large prime has no local solution".into(),
    ))
}

/// The numbers `residue + k * modulus`.
struct Progression {
    residue: Int,
    modulus: Int,
}

impl Progression {
    /// Keeps the `x` for which `modulus` divides `factor * x + offset`, if there are any.
    fn restrict(self, factor: &Int, offset: &Int, modulus: &Int) -> Option<Progression> {
        let (slope, start) = (
            (factor * &self.modulus).rem_euclid(modulus),
            factor * &self.residue + offset,
        );
        let (gcd, inverse, _) = slope.extended_gcd(modulus);
        let period = modulus / &gcd;
        let step = (-start.rem_euclid(modulus).div_exact(&gcd)? * inverse).rem_euclid(&period);
        Some(Progression {
            residue: self.residue + step * &self.modulus,
            modulus: self.modulus * period,
        })
    }
}

fn build(
    problem: &Problem,
    multiples: &[(Term, Vec<Term>)],
    primes: &Primes,
    attempt: usize,
    cx: &mut Context,
) -> Metered<Option<Vec<Int>>> {
    let mut point = vec![Int::ZERO; problem.variables];
    for level in 0..problem.variables {
        let is_here = |term: &Term| term.last_var().is_some_and(|var| var.index() == level);
        let mut congruences: Vec<_> = primes
            .0
            .values()
            .map(|local| (Int::ONE, -&local.point[level], local.modulus.clone()))
            .collect();
        for (divisor, above) in multiples {
            let Some(multiple) = above.iter().find(|multiple| is_here(multiple)) else {
                continue;
            };
            let mut rest = divisor.eval(&point).abs();
            if rest.is_zero() {
                return Ok(None);
            }
            primes
                .0
                .keys()
                .try_for_each(|prime| rest.divide_out(prime, cx.meter).map(drop))?;
            congruences.push((multiple.leading().clone(), multiple.eval(&point), rest));
        }
        let mut values = Progression {
            residue: Int::ZERO,
            modulus: Int::ONE,
        };
        for (factor, offset, modulus) in congruences {
            let bits = values.modulus.bit_len() + modulus.bit_len();
            cx.meter.fits(bits)?;
            cx.meter.tick_bits(4 * bits)?;
            let Some(fewer) = values.restrict(&factor, &offset, &modulus) else {
                return Ok(None);
            };
            values = fewer;
        }
        // Each inequality of this level bounds the coordinate from below.
        let rows = problem.inequalities().filter(|row| is_here(row.1));
        let least = rows
            .map(|(_, row)| (-row.eval(&point)).div_ceil(row.leading()))
            .max()
            .unwrap_or_default();
        let skipped = cx.random.bits(attempt.min(64)) * &values.modulus;
        point[level] = &least + (values.residue - &least).rem_euclid(&values.modulus) + skipped;
        while problem.facts.iter().any(|fact| matches!(&fact.literal, Literal::NonZero(term) if is_here(term) && term.eval(&point).is_zero())) {
            point[level] += &values.modulus;
        }
    }
    Ok(Some(point))
}

/// Every integer point occurs for some index, whose bits are dealt out to the coordinates.
fn nth_point(index: usize, variables: usize) -> Vec<Int> {
    let coordinate = |first: usize| {
        let bits = (first..usize::BITS as usize).step_by(variables).enumerate();
        let code: usize = bits
            .map(|(place, position)| (index >> position & 1) << place)
            .sum();
        if code.is_multiple_of(2) {
            Int::from(code / 2)
        } else {
            -Int::from(code / 2) - 1
        }
    };
    (0..variables).map(coordinate).collect()
}
