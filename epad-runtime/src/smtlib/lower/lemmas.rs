//! True statements about products and functions that rule out a model which gets them wrong.

use super::graph::{Graph, Quantity};
use crate::Int;
use crate::formula::Relation::{AtMost, Equal};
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

    /// The factors of a variable that is a product.
    pub fn factors(&self, var: Var) -> Option<[Term; 2]> {
        match self.quantity(var) {
            Quantity::Product(a, b) => Some([a.clone(), b.clone()]),
            _ => None,
        }
    }

    /// With u and v the values of the factors a and b: the sign of (a - u)(b - v), which is linear
    /// in a, b and their product. It is exact wherever a = u or b = v.
    pub fn tangent_planes(&mut self, product: Var, [a, b]: &[Term; 2], point: &[Int]) -> Vec<Prop> {
        let (u, v) = (a.eval(point), b.eval(point));
        let excess = product - a * &v - b * &u + &u * &v;
        let (a, b) = (a - u, b - v);
        [(1, 1), (1, -1), (-1, 1), (-1, -1)]
            .into_iter()
            .map(|(a_sign, b_sign)| {
                let signs = [
                    self.atom(&a * -a_sign, AtMost),
                    self.atom(&b * -b_sign, AtMost),
                ];
                let (premise, conclusion) = (
                    self.and(&signs),
                    self.atom(&excess * -(a_sign * b_sign), AtMost),
                );
                self.implies(premise, conclusion)
            })
            .collect()
    }

    /// Not a lemma but a guess: `fixed` has this value, which makes the product linear.
    pub fn pin(&mut self, product: Var, fixed: &Term, value: &Int, other: &Term) -> Prop {
        let parts = [
            self.atom(fixed - value, Equal),
            self.atom(product - other * value, Equal),
        ];
        self.and(&parts)
    }
}
