//! The modular inverse as a term, which witnesses over a prime field need.

use crate::Int;
use crate::formula::{FormulaBuilder, Sort, Term};

impl FormulaBuilder {
    /// The `t` in `0..modulus` with `modulus | term * t - 1`, or 0 if there is none, as for every
    /// modulus below 2. Unless `term` is constant, the formula leaves EPAD.
    ///
    /// ```
    /// # use epad_runtime::{Formula, formula::Sort};
    /// let mut builder = Formula::builder();
    /// let x = builder.declare("x", Sort::Nat);
    /// let inverse = builder.mod_inverse(x, 7);
    /// for constraint in [builder.lt(x, 7), builder.eq(inverse, 5)] {
    ///     builder.require(constraint);
    /// }
    /// assert_eq!(builder.finish()?.solve().model().unwrap()["x"], 3);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn mod_inverse(&mut self, term: impl Into<Term>, modulus: impl Into<Int>) -> Term {
        let (term, modulus) = (term.into(), modulus.into());
        if modulus < 2 {
            return Term::default();
        }
        if let Some(value) = term.as_constant() {
            let inverse = value.inverse_mod(&modulus);
            return inverse.unwrap_or_default().into();
        }
        self.defining(|b| {
            let inverse = b.hidden("inverse", Sort::Nat);
            let (product, factor) = (b.mul(&term, inverse), b.hidden("factor", Sort::Pos));
            let shares_factor = [
                b.gt(factor, 1),
                b.divides(factor, &modulus),
                b.divides(factor, &term),
                b.eq(inverse, 0),
            ];
            let cases = [b.divides(&modulus, product - 1), b.and(shares_factor)];
            b.demand(|b| b.lt(inverse, &modulus));
            b.demand(|b| b.or(cases));
            inverse.into()
        })
    }
}
