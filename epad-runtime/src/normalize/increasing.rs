//! Whether some order of the variables makes a system increasing.
//!
//! The fragment is that of Défossez, Haase, Mansutti and Pérez. The order is built greedily from
//! the top, like a topological sort, from the lattice of the terms that each divisor provably
//! divides.

use super::system::System;
use crate::budget::{Meter, Metered};
use crate::linear::{Lattice, Module, Term, Var};
use crate::{Budget, Error, Formula, Int};
use std::collections::BTreeSet;

impl Formula {
    /// An order of the variables, lowest first, in which the system is increasing, if it has one.
    ///
    /// In such an order, whatever a divisor provably divides is either its multiple or has a higher
    /// variable. An equality counts as the atom `0 | F`; inequalities and negated atoms take no
    /// part. Fails if the formula is not a conjunction.
    ///
    /// ```
    /// # use epad_runtime::{Formula, formula::Sort};
    /// // The formula is `x | y`, for positive x and y.
    /// # let mut b = Formula::builder();
    /// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
    /// # for atom in [b.divides(x, y)] { b.require(atom); }
    /// # let formula = b.finish()?;
    /// assert_eq!(formula.increasing_order()?.unwrap(), ["x", "y"]);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn increasing_order(&self) -> Result<Option<Vec<String>>, Error> {
        self.increasing_order_with(&Budget::new())
    }

    /// The same within a budget, whose end is an error.
    pub fn increasing_order_with(&self, budget: &Budget) -> Result<Option<Vec<String>>, Error> {
        let names = |order: Vec<Var>| {
            order
                .iter()
                .map(|&var| self.table().name(var).into())
                .collect()
        };
        Ok(order(&System::of(self)?, &budget.start())?.map(names))
    }
}

/// A variable may be the highest if none of its divisors divides anything else over the variables
/// that are left. Taking it away only helps the others, so no choice has to be undone.
pub(super) fn order(system: &System, meter: &Meter) -> Metered<Option<Vec<Var>>> {
    let atoms: Vec<_> = system
        .facts
        .iter()
        .filter_map(|fact| fact.literal.as_atom())
        .collect();
    let pairs: Vec<_> = atoms
        .iter()
        .map(|[divisor, multiple]| (divisor, multiple))
        .collect();
    let divisors = pairs.iter().filter(|pair| !pair.0.is_constant());
    let divisors: BTreeSet<_> = divisors.map(|pair| pair.0.primitive()).collect();
    let mut blockers: Vec<(Term, Option<Lattice>)> = divisors
        .into_iter()
        .map(|divisor| (divisor, None))
        .collect();
    let mut is_placed = vec![false; system.variable_count()];
    let mut downward = Vec::new();
    while downward.len() < is_placed.len() {
        meter.tick(is_placed.len() + blockers.len())?;
        let mut is_blocked = is_placed.clone();
        for (divisor, mut module) in std::mem::take(&mut blockers) {
            if !divisor.vars().all(|var| is_blocked[var.index()]) {
                let lattice = match module {
                    Some(lattice) => lattice,
                    None => Module::of(&divisor, &pairs, meter)?.lattice,
                };
                if rank_below(&lattice, &is_placed, meter)? == 1 {
                    continue;
                }
                divisor
                    .vars()
                    .for_each(|var| is_blocked[var.index()] = true);
                module = Some(lattice);
            }
            blockers.push((divisor, module));
        }
        let free = (0..is_placed.len())
            .rev()
            .filter(|&index| !is_blocked[index]);
        if free.clone().next().is_none() {
            return Ok(None);
        }
        for index in free {
            is_placed[index] = true;
            downward.push(Var::new(index));
        }
    }
    downward.reverse();
    Ok(Some(downward))
}

/// The rank of the members that have no placed variable.
fn rank_below(module: &Lattice, is_placed: &[bool], meter: &Meter) -> Metered<usize> {
    meter.tick(module.basis().map(Term::cost).sum())?;
    let placed_part = |member: &Term| {
        let summands = member
            .summands()
            .iter()
            .filter(|summand| is_placed[summand.0.index()]);
        Term::new(summands.cloned(), Int::ZERO)
    };
    let above = Lattice::spanned_by(module.basis().map(placed_part), meter)?;
    Ok(module.basis().len() - above.basis().len())
}
