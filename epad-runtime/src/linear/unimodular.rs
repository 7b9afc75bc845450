//! The integer solutions of one equation.
//!
//! This is the extended Euclidean algorithm on the coefficients (Knuth, volume 2, section 4.5.2).
//! Each step is a unimodular change of variables, so solutions correspond one to one.

use super::{Term, Var};
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};

/// Up to this length, Euclid's steps on all coefficients at once give shorter solutions than
/// Bézout's identity on pairs, and are cheap enough.
const EUCLID_BITS: usize = 192;

/// Solves `equation == 0`, whose coefficients have gcd 1, over the integers. Each of its `n`
/// variables gets a term over the `n - 1` new variables from `first_new` on, and every solution
/// arises exactly once.
pub(crate) fn parametrize(
    equation: &Term,
    first_new: usize,
    meter: &Meter,
) -> Metered<Vec<(Var, Term)>> {
    // Each column is a direction in the old variables, by their position, with the equation's slope.
    let slopes = equation.summands().iter().enumerate();
    let mut open: Vec<(Int, Term)> = slopes
        .map(|(position, (_, a))| (a.clone(), Var::new(position).into()))
        .collect();
    let mut flat: Vec<Term> = Vec::new();
    while open.len() > 1 {
        open.arrange_by_key(|column| column.0.abs());
        let (slope, pivot) = open[0].clone();
        meter.tick(open.len() * pivot.cost())?;
        if slope.bit_len() > EUCLID_BITS && !slope.divides(&open[1].0) {
            meter.tick_bits(8 * slope.bit_len())?;
            let (other_slope, other) = open.swap_remove(1);
            let (gcd, x, y) = slope.extended_gcd(&other_slope);
            flat.push(
                pivot
                    .scaled(&(other_slope / &gcd))
                    .plus_multiple(&-(slope / &gcd), &other),
            );
            open[0] = (gcd, pivot.scaled(&x).plus_multiple(&y, &other));
            continue;
        }
        for (other_slope, other) in &mut open[1..] {
            let quotient = -other_slope.div_round(&slope);
            *other_slope += &quotient * &slope;
            *other = other.plus_multiple(&quotient, &pivot);
        }
        flat.extend(
            open.extract_if(.., |column| column.0.is_zero())
                .map(|column| column.1),
        );
    }
    let mut base = open[0].1.scaled(&-(equation.constant() * &open[0].0));
    for direction in &flat {
        meter.tick(base.cost() + direction.cost())?;
        base = base.plus_multiple(
            &-dot(&base, direction).div_round(&dot(direction, direction)),
            direction,
        );
    }
    let images = Term::transpose(&flat, equation.summands().len(), first_new)
        .into_iter()
        .enumerate();
    let images = images
        .map(|(position, image)| image.with_constant(base.coefficient(Var::new(position)).clone()));
    Ok(equation.vars().zip(images).collect())
}

fn dot(left: &Term, right: &Term) -> Int {
    right
        .summands()
        .iter()
        .map(|(var, a)| a * left.coefficient(*var))
        .sum()
}
