//! Choosing a case of a system to look into, near a solution of its relaxation.
//!
//! A case is a list of literals. Assuming them gives equations, which substitution turns into
//! polynomials with fewer unknowns.

use super::bounds::Bounds;
use super::factor::congruence;
use super::graph::{Goal, Graph, System};
use super::ring::Values;
use crate::Int;
use crate::formula::{Node, Prop, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Residues are told apart modulo these primes.
const PRIMES: [usize; 6] = [2, 3, 5, 7, 11, 13];

impl Graph {
    /// Literals that hold at `values` and imply the goals, without those that are goals. There are
    /// none if they would bring no equation.
    pub fn implicant(&mut self, goals: &[Goal], values: &Values) -> Vec<Prop> {
        let truth = self.truth(&self.reachable(goals), values);
        let mut seen: FxHashSet<Prop> = FxHashSet::default();
        let (mut pending, mut literals) = (Vec::new(), Vec::new());
        for &(prop, _) in goals {
            let inner = self.literal(prop).0;
            match self.node(inner).children() {
                [] => drop(seen.insert(inner)),
                _ => pending.push(inner),
            }
        }
        while let Some(prop) = pending.pop() {
            let (node, holds) = (self.node(prop), truth[&prop]);
            match node {
                _ if !seen.insert(prop) => {}
                Node::Not(inner) => pending.push(*inner),
                Node::And(parts) | Node::Or(parts) if holds == matches!(node, Node::And(_)) => {
                    pending.extend(parts)
                }
                Node::And(parts) | Node::Or(parts) => {
                    let decisive = || parts.iter().filter(|part| truth[part] == holds);
                    if !decisive().any(|&part| seen.contains(&self.literal(part).0)) {
                        pending.extend(decisive().next());
                    }
                }
                _ => literals.push((prop, holds)),
            }
        }
        let is_equation =
            |&(atom, holds): &(Prop, bool)| holds && congruence(self.node(atom)).is_some();
        if !literals.iter().any(is_equation) {
            return Vec::new();
        }
        let signed = |(atom, holds)| if holds { atom } else { self.not(atom) };
        literals.into_iter().map(signed).collect()
    }

    /// Values for enough unknowns to make all `products` linear. With `small` the unknowns of least
    /// magnitude are preferred, and otherwise those that are in most products.
    pub fn pins(&mut self, products: &[Var], values: &Values, small: bool) -> Vec<Prop> {
        let mut open: Vec<Vec<Var>> = products
            .iter()
            .map(|&p| self.ring.factors(p).to_vec())
            .collect();
        let mut pins = Vec::new();
        loop {
            open.retain(|factors| factors.len() > 1);
            let mut counts: FxHashMap<Var, i64> = FxHashMap::default();
            open.iter()
                .flatten()
                .for_each(|&var| *counts.entry(var).or_default() -= 1);
            let rank = |&(var, count): &(Var, i64)| {
                let length = self.ring.value(var, values).bit_len() as i64;
                if small {
                    (length, count, var.index() as i64)
                } else {
                    (count, -(var.index() as i64), 0)
                }
            };
            let Some((var, _)) = counts.into_iter().min_by_key(rank) else {
                return pins;
            };
            open.iter_mut()
                .for_each(|factors| factors.retain(|&other| other != var));
            pins.push(self.zero(var - self.ring.value(var, values)));
        }
    }

    /// The split on the values of the unknown with the narrowest range, if it has at most `width`.
    pub fn split_by_value(unknowns: &[Var], bounds: &Bounds, width: usize) -> Option<Split> {
        let range = |&var: &Var| {
            let [low, high] = bounds.of_monomial(var).map(|end| Some(end?.0));
            Some((high? - low.as_ref()? + 1, var, low?))
        };
        let (count, var, first) = unknowns.iter().filter_map(range).min()?;
        Some(Split {
            var,
            modulus: 0,
            first,
            count: count.to_usize().filter(|&count| count <= width)?,
        })
    }

    /// The split on the residues of the oldest unknown, modulo a small prime that divides a modulus
    /// of the system. An equation alone is split modulo 2.
    pub fn split_by_residue(&self, system: &System, unknowns: &[Var]) -> Option<Split> {
        let moduli = self.moduli(system);
        let is_relevant = |&prime: &usize| moduli.iter().any(|m| Int::from(prime).divides(m));
        let is_equation = |goal: &Goal| {
            congruence(self.node(goal.0)).is_some_and(|found| self.ring.degree(found.1) > 1)
        };
        let prime = (PRIMES.into_iter().find(is_relevant))
            .or_else(|| system.goals.iter().any(is_equation).then_some(2))?;
        Some(Split {
            var: *unknowns.iter().min()?,
            modulus: prime,
            first: Int::ZERO,
            count: prime,
        })
    }
}

/// The cases that an unknown is congruent to each of `count` consecutive numbers.
pub(super) struct Split {
    var: Var,
    /// 0 for equality.
    modulus: usize,
    first: Int,
    pub count: usize,
}

impl Split {
    /// The cases are numbered from the one that holds at `values`.
    pub fn case(&self, graph: &mut Graph, values: &Values, number: usize) -> Prop {
        let offset = graph.ring.value(self.var, values) - &self.first + Int::from(number);
        let value = offset.rem_euclid(&self.count.into()) + &self.first;
        graph.divides(Int::from(self.modulus).into(), self.var - value)
    }
}
