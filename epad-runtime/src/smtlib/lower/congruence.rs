//! Ackermann's reduction: the applications of a function agree where their arguments do.

use super::graph::{Graph, Quantity};
use crate::Int;
use crate::formula::Relation::Equal;
use crate::formula::{Prop, Term, Var};
use rustc_hash::FxHashMap;

impl Graph {
    /// The applications of one function agree if their arguments do.
    pub fn congruence(&mut self, first: Var, second: Var) -> Prop {
        let operands = |var| self.quantity(var).operands().into_iter();
        let differences: Vec<Term> = operands(first)
            .zip(operands(second))
            .map(|(a, b)| a - b)
            .collect();
        let same: Vec<Prop> = differences
            .into_iter()
            .map(|difference| self.atom(difference, Equal))
            .collect();
        let (premise, conclusion) = (self.and(&same), self.atom(first - second, Equal));
        self.implies(premise, conclusion)
    }

    /// The congruences that `point` violates.
    pub fn violated_congruences(&mut self, vars: &[Var], point: &[Int]) -> Vec<Prop> {
        let (mut previous, mut clashes) = (FxHashMap::default(), FxHashMap::default());
        let mut neighbours = Vec::new();
        for &var in vars {
            if let Quantity::Application(callee, arguments) = self.quantity(var) {
                let place = (
                    *callee,
                    arguments
                        .iter()
                        .map(|term| term.eval(point))
                        .collect::<Vec<_>>(),
                );
                if let Some(other) = previous.insert(place.clone(), var) {
                    *clashes.entry(place.clone()).or_insert(false) |=
                        point[other.index()] != point[var.index()];
                    neighbours.push((place, other, var));
                }
            }
        }
        neighbours.retain(|(place, ..)| clashes[place]);
        neighbours
            .into_iter()
            .map(|(_, a, b)| self.congruence(a, b))
            .collect()
    }
}
