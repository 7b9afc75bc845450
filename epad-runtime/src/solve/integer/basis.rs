//! Coordinates in which the bounded rows of a polyhedron are easy to search.

use super::relax;
use crate::Int;
use crate::arrange::Arrange;
use crate::budget::{Meter, Metered};
use crate::linear::{Lattice, Optimum, Tag, Term, Var, reduce_basis};
use crate::solve::context::{Context, Rule};

/// Reduction takes cubic time and more, which stops paying off past this many variables.
const REDUCED_VARIABLES: usize = 250;

/// Gives each variable as a term over `rank` new ones. Every value that the rows take together
/// comes from exactly one new point, so the new variables are bounded.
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
    let weights = match cx.uses(Rule::Reduction) && columns.len() <= REDUCED_VARIABLES {
        true => Some(weights(variables, rows, &sums, cx.meter)?),
        false => None,
    };
    let reduce = |columns: &mut Vec<Term>| -> Metered<()> {
        weights
            .iter()
            .try_for_each(|weights| reduce_basis(columns, weights, cx.meter))?;
        columns.retain(has_effect);
        Ok(())
    };
    reduce(&mut columns)?;
    if !are_independent(&columns, variables, cx.meter)? {
        columns = Lattice::spanned_by(columns, cx.meter)?
            .basis()
            .filter(|column| has_effect(column))
            .cloned()
            .collect();
        reduce(&mut columns)?;
    }
    Ok((Term::transpose(&columns, variables, 0), columns.len()))
}

/// Scales each sum by its width, which makes the polyhedron roughly round. The steps themselves
/// count very little, so those without any effect come out first.
fn weights(
    variables: usize,
    rows: &[(Tag, &Term)],
    sums: &[Term],
    meter: &Meter,
) -> Metered<Vec<f64>> {
    let mut simplex = relax(variables, rows.iter().copied());
    let is_feasible = simplex.is_feasible(meter)?;
    let mut weights = vec![1.0; sums.len()];
    for (weight, sum) in weights.iter_mut().zip(sums).filter(|_| is_feasible) {
        if let (Optimum::Finite(most, _), Optimum::Finite(least, _)) = (
            simplex.maximize(sum, meter)?,
            simplex.maximize(&-sum, meter)?,
        ) {
            *weight = 1.0 / (most.plus_multiple(&Int::ONE, &least).to_f64() + 0.01).min(1e100);
        }
    }
    let faint = weights.iter().copied().fold(1.0, f64::min) * 1e-6;
    Ok(std::iter::repeat_n(faint, variables)
        .chain(weights)
        .collect())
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
