//! Monotonicity: of two products, the one whose factors are no larger in magnitude is no larger.
//!
//! The lemmas on signs reach this only by way of the mixed product, which a system seldom has.

use super::graph::Graph;
use super::ring::Values;
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::formula::{Prop, Term};

/// The most products that are compared, and the most lemmas of one round.
const PRODUCTS: usize = 24;
const LEMMAS: usize = 6;

/// Two factors and their product, with the signs that make the factors' values not negative.
struct Signed {
    terms: [Term; 3],
    values: [Int; 3],
}

impl Graph {
    /// Lemmas on the written `products` that fail at `values`.
    pub fn violated_monotonicity(
        &mut self,
        products: &[[Term; 2]],
        values: &Values,
        meter: &Meter,
    ) -> Metered<Vec<Prop>> {
        let mut all = Vec::new();
        for sides in products.iter().take(PRODUCTS) {
            let [a, b] =
                sides
                    .each_ref()
                    .map(|side| match self.ring.eval(side, values).is_negative() {
                        true => -side,
                        false => side.clone(),
                    });
            meter.tick(4 * a.cost() * b.summands().len() + 4 * PRODUCTS)?;
            let product = self.ring.mul(&a, &b);
            if product.vars().all(|var| values.contains_key(&var)) {
                for terms in [[a.clone(), b.clone(), product.clone()], [b, a, product]] {
                    let values = terms.each_ref().map(|term| self.ring.eval(term, values));
                    all.push(Signed { terms, values });
                }
            }
        }
        let mut lemmas = Vec::new();
        for (small, large) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
            let ([a, b, ab], [c, d, cd]) = (&small.values, &large.values);
            // If `a < c`, then `cd - ab >= (c - a) d >= d`.
            let gap = i64::from(a < c);
            if a <= c && b <= d && *cd < ab + d * gap && lemmas.len() < LEMMAS {
                let ([a, b, ab], [c, d, cd]) = (&small.terms, &large.terms);
                let premises = [a.clone(), b.clone(), c - a - gap, d - b].map(|x| self.natural(x));
                let conclusion = self.natural(cd - ab - d * gap);
                lemmas.push(self.implies(&premises, conclusion));
            }
        }
        Ok(lemmas)
    }
}
