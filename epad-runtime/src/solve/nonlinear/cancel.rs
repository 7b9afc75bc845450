//! Lowering the degree of an atom: by a factor common to all its monomials, or by an equation.

use super::graph::{Goal, Graph};
use super::ring::{Factors, size, without};
use crate::Int;
use crate::budget::Metered;
use crate::formula::{Node, Prop, Relation, Term};
use crate::solve::context::Context;
use crate::solve::why::Why;

/// The most rules, and the most times that one is applied to one atom.
const RULES: usize = 16;
const APPLICATIONS: usize = 8;

/// An equation that could not be solved for an unknown, read as a rule for one of its products.
pub(super) struct Rewriting {
    atom: Prop,
    why: Why,
    polynomial: Term,
    product: Factors,
    coefficient: Int,
}

impl Graph {
    /// The sign of `x * rest`, in terms of the signs of `x` and `rest`.
    pub fn by_common_factor(&mut self, atom: Prop) -> Option<Prop> {
        let Node::Compare(polynomial, relation) = self.node(atom) else {
            return None;
        };
        let is_equation = *relation == Relation::Equal;
        let is_strict = !is_equation && polynomial.constant().is_one();
        if !(is_strict || polynomial.constant().is_zero()) || self.ring.degree(polynomial) < 2 {
            return None;
        }
        let is_common = |x: &&_| {
            polynomial
                .vars()
                .all(|var| self.ring.factors(var).contains(x))
        };
        let x = *self
            .ring
            .factors(polynomial.last_var()?)
            .iter()
            .find(is_common)?;
        let polynomial = polynomial.linear_part();
        let rest = self.ring.cofactor(&polynomial, &[x], &Int::ONE);
        let mut cases = Vec::new();
        if is_equation {
            cases.push(self.zero(rest));
        } else {
            for sign in [1, -1] {
                let opposite = &rest * -sign - i64::from(is_strict);
                let signs = [self.natural(x * sign - 1), self.natural(opposite)];
                cases.push(self.and(&signs));
            }
        }
        if !is_strict {
            cases.push(self.zero(x.into()));
        }
        Some(self.or(&cases))
    }

    pub fn rewritings(&self, goals: &[Goal]) -> Vec<Rewriting> {
        let mut rules = Vec::new();
        for &(atom, why) in goals {
            let Node::Compare(polynomial, Relation::Equal) = self.node(atom) else {
                continue;
            };
            for (monomial, coefficient) in polynomial.summands() {
                let product = self.ring.factors(*monomial);
                let divides = |other| without(self.ring.factors(other), product).is_some();
                if product.len() > 1
                    && rules.len() < RULES
                    && polynomial.vars().filter(|&other| divides(other)).count() == 1
                {
                    rules.push(Rewriting {
                        atom,
                        why,
                        polynomial: polynomial.clone(),
                        product: product.clone(),
                        coefficient: coefficient.clone(),
                    });
                }
            }
        }
        rules
    }

    /// The comparison with fewer summands, if one of the rules gives that. An equation that is a rule
    /// is rewritten by earlier ones only, so no two can cancel each other.
    pub fn by_rewriting(
        &mut self,
        atom: Prop,
        rules: &[Rewriting],
        cx: &mut Context,
    ) -> Metered<Option<Goal>> {
        let Node::Compare(polynomial, relation) = self.node(atom) else {
            return Ok(None);
        };
        if rules.is_empty() || self.ring.degree(polynomial) < 2 {
            return Ok(None);
        }
        let (polynomial, relation) = (polynomial.clone(), *relation);
        for rule in rules.iter().take_while(|rule| rule.atom != atom) {
            let mut rest = polynomial.clone();
            for _ in 0..APPLICATIONS {
                cx.meter.tick(2 * rest.cost())?;
                let step = self.ring.cofactor(&rest, &rule.product, &rule.coefficient);
                if step.is_zero() || size(&step) * size(&rule.polynomial) > 8 * size(&polynomial) {
                    break;
                }
                rest -= self.ring.mul(&step, &rule.polynomial);
            }
            let weight = |term: &Term| (self.ring.degree(term), term.summands().len());
            let (old, new) = (weight(&polynomial), weight(&rest));
            if new.0 <= old.0 && new.1 < old.1 {
                let node = Node::Compare(rest, relation);
                let new = self.copy(&node, &mut |_, term| term.clone(), &|child| child);
                return Ok(Some((new, rule.why)));
            }
        }
        Ok(None)
    }
}
