//! The product of two variables, as two divisibilities that share their quotient.
//!
//! If `w = q v`, then `1 + L v` divides `q + L w`. If it also divides `u + L w`, it divides `u -
//! q`, which for a large power of two `L` is too short not to be 0. The construction is that of
//! Barros, Cadilhac and Pérez.

use super::{Recipe, Rule};
use crate::Int;
use crate::formula::{FormulaBuilder, Sort, Term};

impl FormulaBuilder {
    /// Requires `w = u v`, `|u| < 2^u_bits` and `|w| < 2^w_bits`.
    pub(crate) fn bounded_product(
        &mut self,
        recipe: &mut Recipe,
        [u_bits, w_bits]: [&Int; 2],
        [u, v, w]: [&Term; 3],
    ) {
        if !self.is_allowed_exponent(u_bits) || !self.is_allowed_exponent(w_bits) {
            return;
        }
        for (term, bits) in [(u, u_bits), (w, w_bits)] {
            let bound = Term::from(self.hidden("bound", Sort::Pos));
            self.scale_positive(recipe, bits, &1.into(), &bound);
            self.demand(|b| b.lt(-&bound, term));
            self.demand(|b| b.lt(term, bound));
        }
        self.share_quotient(recipe, &(u_bits.max(w_bits) + 2), [u, v, w]);
    }

    /// Requires `v | w` and `1 + L v | u + L w` with `L = 2^exponent`. That means `w = u v`
    /// wherever `|u| + |w| + 3 < L`, which the caller must see to.
    pub(crate) fn share_quotient(
        &mut self,
        recipe: &mut Recipe,
        exponent: &Int,
        [u, v, w]: [&Term; 3],
    ) {
        recipe.set(w, Rule::Product(u.clone(), v.clone()));
        let [lifted_v, lifted_w] = [v, w].map(|term| self.scaled(recipe, exponent, term));
        self.demand(|b| b.divides(v, w));
        self.demand(|b| b.divides(lifted_v + 1, lifted_w + u));
    }
}
