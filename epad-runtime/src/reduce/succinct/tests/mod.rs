//! No model of a whole sentence can be stored, so each layer is tested by itself.

mod gates;
mod sentences;
mod systems;

use super::system::System;
use crate::budget::Meter;
use crate::formula::Term;
use crate::{Budget, Int};
use std::collections::BTreeSet;

fn meter() -> Meter {
    Budget::new().start()
}

/// The values of the terms at each solution, sorted. The search knows nothing of how the
/// equations were made: it branches on the first open variable, and propagates bounds.
fn solutions(system: &System, terms: &[Term]) -> Vec<Vec<i128>> {
    let small = |number: &Int| i128::try_from(number).unwrap();
    let mut search = Search {
        equations: Vec::new(),
        readers: vec![Vec::new(); system.variables],
    };
    for (index, equation) in system.equations.iter().enumerate() {
        let summands = equation.summands().iter();
        let summands = summands.map(|(var, factor)| (var.index(), small(factor)));
        search
            .equations
            .push((summands.collect(), small(equation.constant())));
        equation
            .vars()
            .for_each(|var| search.readers[var.index()].push(index));
    }
    let everything: Vec<usize> = (0..system.equations.len()).collect();
    let (mut open, mut found) = (vec![(vec![None; system.variables], everything)], Vec::new());
    while let Some((mut values, changed)) = open.pop() {
        if !search.propagate(&mut values, changed) {
            continue;
        }
        let Some(var) = values.iter().position(Option::is_none) else {
            let point: Vec<Int> = values.iter().flatten().map(|&bit| bit.into()).collect();
            found.push(terms.iter().map(|term| small(&term.eval(&point))).collect());
            continue;
        };
        for value in [false, true] {
            values[var] = Some(value);
            open.push((values.clone(), search.readers[var].clone()));
        }
    }
    found.sort();
    found
}

struct Search {
    equations: Vec<(Vec<(usize, i128)>, i128)>,
    /// The equations of each variable.
    readers: Vec<Vec<usize>>,
}

impl Search {
    fn propagate(&self, values: &mut [Option<bool>], changed: Vec<usize>) -> bool {
        let mut changed = BTreeSet::from_iter(changed);
        while let Some(index) = changed.pop_first() {
            let (summands, constant) = &self.equations[index];
            let (mut low, mut high) = (*constant, *constant);
            for &(var, factor) in summands {
                low += factor * i128::from(values[var].unwrap_or(factor < 0));
                high += factor * i128::from(values[var].unwrap_or(factor > 0));
            }
            if low > 0 || high < 0 {
                return false;
            }
            for &(var, factor) in summands {
                let must_stay_low = low + factor.abs() > 0;
                if values[var].is_none() && (must_stay_low || high - factor.abs() < 0) {
                    values[var] = Some(must_stay_low == (factor < 0));
                    changed.extend(&self.readers[var]);
                }
            }
        }
        true
    }
}
