//! Lemmas that pass bounds between a power and its base.
//!
//! Tangents at a solution's own values creep toward a root. These lemmas cut at the root itself:
//! `u >= a` gives `u^k >= a^k`, and `0 <= u <= a` gives `u^k <= a^k`, for a constant `a >= 0`.

use super::graph::Graph;
use super::ring::Values;
use crate::budget::{Meter, Metered};
use crate::formula::{Prop, Term, Var};

/// A longer value has no root taken.
const VALUE_BITS: usize = 1 << 12;

impl Graph {
    /// For each power among `products` that is wrong at `values`, a lemma that fails there.
    pub fn violated_powers(
        &mut self,
        products: &[Var],
        values: &Values,
        meter: &Meter,
    ) -> Metered<Vec<Prop>> {
        let mut lemmas = Vec::new();
        for &product in products {
            let factors = self.ring.factors(product);
            let (mut base, mut power) = (Term::from(factors[0]), Term::from(product));
            let degree = factors.len();
            if factors.iter().any(|&factor| factor != factors[0]) {
                continue;
            }
            if self.ring.eval(&base, values).is_negative() {
                base = -base;
                power = if degree % 2 == 1 { -power } else { power };
            }
            let [value, claimed] = [&base, &power].map(|term| self.ring.eval(term, values));
            // The lemmas on signs see to the small values.
            if claimed <= 1 || claimed.bit_len() > VALUE_BITS {
                continue;
            }
            meter.tick(200 + claimed.bit_len())?;
            let (below, at_most) = ((&claimed - 1).root(degree), claimed.root(degree));
            let (premises, conclusion) = if value > at_most {
                let above = at_most + 1;
                (vec![base - &above], power - above.pow(degree))
            } else if value <= below {
                (vec![-&base + &below, base], -power + below.pow(degree))
            } else {
                continue;
            };
            let premises: Vec<Prop> = premises.into_iter().map(|it| self.natural(it)).collect();
            let conclusion = self.natural(conclusion);
            lemmas.push(self.implies(&premises, conclusion));
        }
        Ok(lemmas)
    }
}
