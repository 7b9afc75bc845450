//! Looking for an order of coordinates in which the system is increasing.
//!
//! A system is *increasing* if each inequality bounds its last coordinate from below, and whatever
//! a divisor provably divides in the coordinates up to its own last is a constant times that divisor.
//!
//! The coordinates are chosen from last to first. Each is a direction that lowers no remaining
//! inequality, and changes no divisor that still has an independent multiple. The terms that are
//! constant along it remain for the next round.

use super::implied::{module, primitive_divisors, short_multiples};
use super::{Context, Problem, Why};
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::linear::{Simplex, Term, UNTAGGED, Var};
use crate::solve::fact::Divisibility;

pub(super) enum Peeled {
    Increasing(Order),
    /// No direction is left, because of these divisors and the inequalities.
    Stuck(Vec<Unresolved>),
}

pub(super) struct Order {
    /// Each old variable in the new coordinates.
    pub images: Vec<Term>,
    /// Each primitive divisor, with one multiple for each later coordinate that its multiples reach.
    pub multiples: Vec<(Term, Vec<Term>)>,
}

/// A divisor with multiples that no coordinate so far can satisfy.
pub(super) struct Unresolved {
    pub divisor: Term,
    pub multiples: Vec<Term>,
    pub why: Why,
}

pub(super) fn peel(problem: &Problem, atoms: &[Divisibility], cx: &mut Context) -> Metered<Peeled> {
    let mut rows: Vec<Term> = problem
        .inequalities()
        .map(|row| row.1.linear_part())
        .collect();
    let mut open = Vec::new();
    for divisor in primitive_divisors(atoms) {
        let (lattice, why) = module(&divisor, atoms, cx)?;
        open.push((
            Unresolved {
                divisor,
                multiples: lattice.basis().cloned().collect(),
                why,
            },
            Vec::new(),
        ));
    }
    // Dual bases: the coordinates that are left as terms, and the steps along them.
    let mut coordinates: Vec<Term> = (0..problem.variables)
        .map(|var| Var::new(var).into())
        .collect();
    let mut steps = coordinates.clone();
    let mut multiples = Vec::new();
    while !coordinates.is_empty() {
        // The lattice of multiples holds the divisor itself, so a rank above 1 means another.
        let pinned = || {
            open.iter()
                .map(|entry| &entry.0)
                .filter(|unresolved| unresolved.multiples.len() > 1)
        };
        let Some(ray) = find_ray(
            problem.variables,
            &rows,
            pinned().map(|unresolved| &unresolved.divisor),
            &coordinates,
            cx.meter,
        )?
        else {
            let shorten = |Unresolved {
                               divisor,
                               multiples,
                               why,
                           }: &Unresolved| {
                Ok(Unresolved {
                    multiples: short_multiples(divisor, multiples.clone(), problem.variables, cx)?,
                    divisor: divisor.clone(),
                    why: *why,
                })
            };
            return pinned()
                .map(shorten)
                .collect::<Metered<_>>()
                .map(Peeled::Stuck);
        };
        rows.retain(|row| row.slope(&ray).is_zero());
        let top = isolate(
            &mut coordinates,
            &ray,
            cx.meter,
            |target, source, factor| {
                steps[source] = steps[source].plus_multiple(&-factor, &steps[target])
            },
        )?;
        let top = top.expect("the ray moves a coordinate");
        let sign = coordinates.swap_remove(top).slope(&ray).signum();
        steps[top] = &steps[top] * sign;
        steps.swap(top, coordinates.len());
        let placed = open.extract_if(.., |entry| !entry.0.divisor.slope(&ray).is_zero());
        multiples.extend(placed.map(|(unresolved, above)| (unresolved.divisor, above)));
        for (unresolved, above) in &mut open {
            if let Some(top) = isolate(&mut unresolved.multiples, &ray, cx.meter, |_, _, _| {})? {
                above.push(unresolved.multiples.swap_remove(top));
            }
        }
    }
    Ok(Peeled::Increasing(Order {
        images: Term::transpose(&steps, problem.variables, 0),
        multiples,
    }))
}

/// A direction that lowers no row, keeps the pinned terms constant and moves some coordinate.
fn find_ray<'a>(
    variables: usize,
    rows: &[Term],
    pinned: impl Iterator<Item = &'a Term>,
    coordinates: &[Term],
    meter: &Meter,
) -> Metered<Option<Vec<Int>>> {
    let mut simplex = Simplex::new(variables);
    meter.tick(variables + rows.iter().map(|row| 3 * row.cost()).sum::<usize>())?;
    rows.iter().for_each(|row| simplex.require(row, UNTAGGED));
    pinned.for_each(|term| simplex.require_zero(&term.linear_part(), UNTAGGED));
    for moved in coordinates
        .iter()
        .flat_map(|coordinate| [coordinate - 1, -coordinate - 1])
    {
        meter.tick(4 * moved.cost())?;
        let ray = simplex.scoped(|simplex| -> Metered<_> {
            simplex.require(&moved, UNTAGGED);
            Ok(simplex.is_feasible(meter)?.then(|| simplex.scaled_point()))
        })?;
        if ray.is_some() {
            return Ok(ray);
        }
    }
    Ok(None)
}

/// Combines a basis so that at most one of its terms moves along the ray, and says which.
/// `mirror` hears of each step `basis[target] += factor * basis[source]`.
fn isolate(
    basis: &mut [Term],
    ray: &[Int],
    meter: &Meter,
    mut mirror: impl FnMut(usize, usize, &Int),
) -> Metered<Option<usize>> {
    meter.tick(basis.iter().map(Term::cost).sum())?;
    let mut moving: Vec<(usize, Int)> = basis
        .iter()
        .map(|term| term.slope(ray))
        .enumerate()
        .collect();
    loop {
        moving.retain(|entry| !entry.1.is_zero());
        moving.arrange_by_key(|entry| entry.1.abs());
        let [(source, least), others @ ..] = &mut moving[..] else {
            return Ok(None);
        };
        if others.is_empty() {
            return Ok(Some(*source));
        }
        for (target, slope) in others {
            let factor = -slope.div_round(least);
            *slope += &factor * &*least;
            basis[*target] = basis[*target].plus_multiple(&factor, &basis[*source]);
            meter.tick(2 * basis[*target].cost())?;
            mirror(*target, *source, &factor);
        }
    }
}
