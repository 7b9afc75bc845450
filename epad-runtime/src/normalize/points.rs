//! The integer points of a leaf: whether there are any, and the least one.

use super::state::State;
use super::system::System;
use super::tree::Solutions;
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::linear::{Simplex, Var, interval};

/// The steps of the search for a point. A leaf that it cannot decide stays in the tree.
const SEARCH_STEPS: u64 = 50_000;

/// How many values of the parameter a negated atom may rule out before the ray is given up.
const RAY_TRIES: usize = 1000;

/// Describes a node in which no atom can be replaced, unless it proves to be empty.
pub(super) fn examine(
    system: &System,
    state: State,
    mut simplex: Simplex,
    meter: &Meter,
) -> Metered<Option<Solutions>> {
    let parameters = state.parameters();
    let mut ray = None;
    if let [parameter] = parameters[..] {
        let Some(line) = without_congruences(system, state.clone(), parameter, meter)? else {
            return Ok(None);
        };
        ray = least_solution(line, parameter, meter)?;
    }
    let search = || has_point(&state, &parameters, &mut simplex, meter);
    if ray.is_none() && meter.attempt(SEARCH_STEPS, search)? == Some(false) {
        return Ok(None);
    }
    Ok(Some(Solutions {
        atoms: state.atoms().map(|atom| atom.0).collect(),
        parameter_count: parameters.len(),
        images: state.images,
        ray,
    }))
}

/// Over one parameter, only atoms with a constant divisor have infinitely many quotients. Each
/// confines the parameter to an arithmetic progression.
fn without_congruences(
    system: &System,
    mut state: State,
    parameter: Var,
    meter: &Meter,
) -> Metered<Option<State>> {
    loop {
        let Some((_, divisor, multiple)) = state.atoms().find(|atom| atom.1.is_constant()) else {
            return Ok(Some(state));
        };
        let (gcd, inverse, _) = multiple
            .coefficient(parameter)
            .extended_gcd(divisor.constant());
        let period = divisor.constant().abs() / &gcd;
        let start = (-(multiple.constant() / gcd) * inverse).rem_euclid(&period);
        state.substitute(&[(parameter, parameter * period + start)], meter)?;
        if !state.settle(system, &mut Vec::new(), meter)? {
            return Ok(None);
        }
    }
}

/// The least solution that is positive in every variable. Without one, the nonzero solution whose
/// parameter is nearest to 0.
fn least_solution(mut line: State, parameter: Var, meter: &Meter) -> Metered<Option<Vec<Int>>> {
    let first = line.images.iter().find(|image| !image.is_constant());
    if first.is_some_and(|image| image.leading().is_negative()) {
        line.substitute(&[(parameter, -parameter)], meter)?;
    }
    let allowed: Vec<_> = line.inequalities().map(|entry| entry.1.clone()).collect();
    let positive: Vec<_> = line.images.iter().map(|image| image - 1).collect();
    let tries = RAY_TRIES + line.open.len();
    let mut point = vec![Int::ZERO; line.images.len()];
    for (bounds, from_below) in [([&allowed[..], &positive].concat(), true), (allowed, false)] {
        let rows = bounds
            .iter()
            .map(|term| (term.coefficient(parameter).clone(), term.constant()));
        let Some([low, high]) = interval(rows) else {
            continue;
        };
        let start = low
            .iter()
            .fold(Int::ZERO, |start, low| start.max(low.clone()));
        let start = match (from_below, &low, &high) {
            (true, Some(low), _) => low.clone(),
            (_, _, Some(high)) => start.min(high.clone()),
            _ => start,
        };
        for offset in (0..tries as i64).flat_map(|distance| [distance, -distance]) {
            let value = &start + offset;
            if low.as_ref().is_some_and(|low| value < *low)
                || high.as_ref().is_some_and(|high| value > *high)
            {
                continue;
            }
            meter.tick(line.open.len() + point.len())?;
            point[parameter.index()] = value;
            if line.holds_at(&point) {
                let solution: Vec<_> = line.images.iter().map(|image| image.eval(&point)).collect();
                if !solution.iter().all(Int::is_zero) {
                    return Ok(Some(solution));
                }
            }
        }
    }
    Ok(None)
}

/// The search need not end on an unbounded leaf. The atoms of a leaf may be as hard as any formula,
/// so to decide them all is left to the solver.
fn has_point(
    state: &State,
    parameters: &[Var],
    simplex: &mut Simplex,
    meter: &Meter,
) -> Metered<bool> {
    let is_solution = |simplex: &Simplex| {
        meter.tick(4 * (state.open.len() + state.images.len()))?;
        Ok(state.holds_at(&simplex.rounded_point()) || state.holds_at(&simplex.scaled_point()))
    };
    let columns: Vec<_> = parameters.iter().rev().map(|var| var.index()).collect();
    let found = simplex.branch_and_bound(&columns, &is_solution, usize::MAX, meter)?;
    Ok(!matches!(found, Some(Err(_))))
}
