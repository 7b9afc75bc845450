//! Integer points of a polyhedron.
//!
//! The rows that are bounded from both sides decide the question: along a ray of the recession
//! cone they stay put while all others grow. Branching on them in a basis of their lattice is
//! finite, and in a reduced basis it meets the thin directions first.

mod basis;
mod cone;

pub(super) use cone::Cone;

use super::context::{Context, Rule};
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::linear::{Simplex, Tag, Term, UNTAGGED};

/// A few plain branchings settle most problems, and find small solutions.
const FIRST_NODES: usize = 10;

/// An integer point, or rows that have none in common.
type Search = Result<Vec<Int>, Vec<Tag>>;

/// Finds an integer point at which all `rows` are at least 0. Each row comes with its tag.
pub(super) fn solve(variables: usize, rows: &[(Tag, &Term)], cx: &Context) -> Metered<Search> {
    // One simplex serves the three tests, since a good basis is costly and suits them all.
    let mut simplex = Simplex::new(variables);
    let unbounded = simplex.mark();
    rows.iter()
        .for_each(|(tag, row)| simplex.require(row, *tag));
    let plain = simplex.mark();
    if let Some(found) = search(&mut simplex, variables, FIRST_NODES, cx.meter)? {
        return Ok(found);
    }
    simplex.undo(plain);
    if let Some(point) = cube_test(&mut simplex, rows.iter().map(|row| row.1), cx)? {
        return Ok(Ok(point));
    }
    simplex.undo(unbounded);
    let cone = Cone::new(&mut simplex, rows.iter().map(|row| row.1), None, cx.meter)?;
    let bounded: Vec<_> = rows
        .iter()
        .zip(&cone.bounded)
        .filter(|(_, bounded)| **bounded)
        .map(|(row, _)| *row)
        .collect();
    let (images, rank) = basis::coordinates(variables, &bounded, cx)?;
    let moved: Vec<Term> = bounded
        .iter()
        .map(|(_, row)| row.substitute(|var| Some(&images[var.index()])))
        .collect();
    let mut simplex = relax(rank, bounded.iter().map(|row| row.0).zip(&moved));
    let found = match cube_test(&mut simplex, moved.iter(), cx)? {
        Some(point) => Ok(point),
        None => search(&mut simplex, rank, usize::MAX, cx.meter)?.expect("a bounded search ends"),
    };
    Ok(found.map(|point| {
        let point: Vec<Int> = images.iter().map(|image| image.eval(&point)).collect();
        let shortfall = |row: &Term| {
            let slope = row.slope(&cone.ray);
            slope
                .is_positive()
                .then(|| (-row.eval(&point)).div_ceil(&slope))
        };
        let distance = rows
            .iter()
            .filter_map(|row| shortfall(row.1))
            .fold(Int::ZERO, Int::max);
        point
            .iter()
            .zip(&cone.ray)
            .map(|(start, step)| start + step * &distance)
            .collect()
    }))
}

/// Branch and bound on all variables. Gives `None` after `nodes` splits.
fn search(
    simplex: &mut Simplex,
    variables: usize,
    nodes: usize,
    meter: &Meter,
) -> Metered<Option<Search>> {
    let columns: Vec<_> = (0..variables).collect();
    let is_integral = |simplex: &Simplex| {
        Ok((0..variables)
            .rev()
            .all(|column| simplex.is_integral(column)))
    };
    let found = simplex.branch_and_bound(&columns, &is_integral, nodes, meter)?;
    Ok(found.map(|found| found.map(|()| simplex.rounded_point())))
}

fn relax<'a>(variables: usize, rows: impl Iterator<Item = (Tag, &'a Term)>) -> Simplex {
    let mut simplex = Simplex::new(variables);
    rows.for_each(|(tag, row)| simplex.require(row, tag));
    simplex
}

/// Rounding moves a row by at most half the sum of its coefficients, so a rational point with
/// that much room rounds to a solution.
fn cube_test<'a>(
    simplex: &mut Simplex,
    rows: impl Iterator<Item = &'a Term>,
    cx: &Context,
) -> Metered<Option<Vec<Int>>> {
    if !cx.uses(Rule::Cube) {
        return Ok(None);
    }
    simplex.scoped(|simplex| {
        for row in rows {
            let length: Int = row.summands().iter().map(|summand| summand.1.abs()).sum();
            simplex.require(&(row - length / 2), UNTAGGED);
        }
        Ok(simplex
            .is_feasible(cx.meter)?
            .then(|| simplex.rounded_point()))
    })
}
