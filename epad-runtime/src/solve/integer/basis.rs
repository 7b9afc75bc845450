//! Coordinates in which the bounded rows of a polyhedron are easy to search.
//!
//! This is the idea of Lenstra's algorithm for integer programming: scale the rows so that the
//! polyhedron is round, and reduce the lattice basis. The last coordinates then have few values.
//! Column operations are unimodular, and only columns that change no row are dropped. So the rows
//! take the same values at integer points as before. Floats only choose the operations.

use super::relax;
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::linear::{Lattice, Optimum, Tag, Term, Var, reduce_basis, reduce_basis_exactly};
use crate::solve::context::{Context, Rule};

/// Reduction takes cubic time and more, which stops paying off past this many variables.
const REDUCED_VARIABLES: usize = 250;

/// Floats can be misled by entries of more bits than this. Up to so many variables, exact
/// arithmetic then has the last word.
const FLOAT_BITS: usize = 20;
const EXACT_VARIABLES: usize = 24;

/// Gives each variable as a term over `rank` new ones. Each row must be bounded on both sides. What
/// the rows are at an integer point comes from exactly one new integer point, so those are bounded.
pub(super) fn coordinates(
    variables: usize,
    rows: &[(Tag, &Term)],
    cx: &Context,
) -> Metered<(Vec<Term>, usize)> {
    let mut sums: Vec<Term> = rows
        .iter()
        .filter(|row| !row.1.is_constant())
        .map(|row| row.1.factor_sum().1)
        .collect();
    sums.arrange();
    sums.dedup();
    // A column is a step in the variables, followed by its effect on each sum.
    let mut entries: Vec<Vec<(Var, Int)>> = (0..variables)
        .map(|var| vec![(Var::new(var), Int::ONE)])
        .collect();
    for (index, sum) in sums.iter().enumerate() {
        sum.summands().iter().for_each(|(var, a)| {
            entries[var.index()].push((Var::new(variables + index), a.clone()))
        });
    }
    let mut columns: Vec<Term> = entries
        .into_iter()
        .map(|entries| Term::new(entries, Int::ZERO))
        .collect();
    let has_effect = |column: &Term| column.last_var() >= Some(Var::new(variables));
    columns.retain(has_effect);
    let widths = match cx.uses(Rule::Reduction) && columns.len() <= REDUCED_VARIABLES {
        true => Some(widths(variables, rows, &sums, cx.meter)?),
        false => None,
    };
    // At first the steps themselves count a little, so those without any effect come out.
    if let Some(widths) = &widths {
        reduce_roughly(&mut columns, variables, widths, 1e-6, cx.meter)?;
        columns.retain(has_effect);
    }
    if !are_independent(&columns, variables, cx.meter)? {
        let echelon = Lattice::spanned_by(columns, cx.meter)?;
        columns = echelon
            .basis()
            .filter(|column| has_effect(column))
            .cloned()
            .collect();
    }
    // Now only the effects count. A step with a tiny effect may have to be very long.
    if let Some(widths) = &widths {
        reduce_roughly(&mut columns, variables, widths, 0.0, cx.meter)?;
        let is_long = |column: &Term| column.bit_len() > FLOAT_BITS;
        if columns.len() <= EXACT_VARIABLES && (sums.iter().chain(&columns)).any(is_long) {
            let widest = widths.iter().map(Int::bit_len).max().unwrap_or(0);
            let weights = widths
                .iter()
                .map(|width| Int::pow2(widest - width.bit_len()));
            let weights: Vec<_> = std::iter::repeat_n(Int::ZERO, variables)
                .chain(weights)
                .collect();
            reduce_basis_exactly(&mut columns, &weights, cx.meter)?;
        }
    }
    Ok((Term::transpose(&columns, variables, 0), columns.len()))
}

/// The range of each sum, in sixteenths and above 0. Scaling by it makes the polyhedron roughly round.
fn widths(
    variables: usize,
    rows: &[(Tag, &Term)],
    sums: &[Term],
    meter: &Meter,
) -> Metered<Vec<Int>> {
    let mut simplex = relax(variables, rows.iter().copied());
    let is_feasible = simplex.is_feasible(meter)?;
    let mut widths = vec![Int::from(16); sums.len()];
    for (width, sum) in widths.iter_mut().zip(sums).filter(|_| is_feasible) {
        if let (Optimum::Finite(most, _), Optimum::Finite(least, _)) = (
            simplex.maximize(sum, meter)?,
            simplex.maximize(&-sum, meter)?,
        ) {
            let range = most.plus_multiple(&Int::ONE, &least);
            *width = range.numerator * 16 / range.denominator + 1;
        }
    }
    Ok(widths)
}

/// Reduces by floats. A step in the variables counts `faintness` times as much as the widest sum.
fn reduce_roughly(
    columns: &mut [Term],
    variables: usize,
    widths: &[Int],
    faintness: f64,
    meter: &Meter,
) -> Metered<()> {
    let weights = widths.iter().map(|width| 1.0 / width.to_f64().min(1e100));
    let faint = weights.clone().fold(1.0, f64::min) * faintness;
    let weights: Vec<f64> = std::iter::repeat_n(faint, variables)
        .chain(weights)
        .collect();
    reduce_basis(columns, &weights, meter)
}

/// Whether the effects of the columns are independent modulo a prime, which proves that they are.
fn are_independent(columns: &[Term], variables: usize, meter: &Meter) -> Metered<bool> {
    let prime = Int::from((1i64 << 31) - 1);
    let residues = |term: &Term| {
        Term::new(
            term.summands()
                .iter()
                .filter(|entry| entry.0.index() >= variables)
                .map(|(var, a)| (*var, a % &prime)),
            Int::ZERO,
        )
    };
    let mut pivots: rustc_hash::FxHashMap<Var, Term> = Default::default();
    for column in columns {
        let mut rest = residues(column);
        while let Some(pivot) = rest.last_var().and_then(|var| pivots.get(&var)) {
            meter.tick(3 * rest.cost())?;
            rest = residues(
                &rest
                    .scaled(pivot.leading())
                    .plus_multiple(&-rest.leading(), pivot),
            );
        }
        let Some(var) = rest.last_var() else {
            return Ok(false);
        };
        pivots.insert(var, rest);
    }
    Ok(true)
}
