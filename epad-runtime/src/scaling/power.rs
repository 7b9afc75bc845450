//! Scaling by a power of two whose exponent is written in binary.
//!
//! A ladder of `t` stages, plus its own start, multiplies by `2^(2^t)`. One such step for each set
//! bit of the exponent multiplies by the whole power, as in binary exponentiation. A term that may
//! be negative is the difference of two positive ones.

use super::{Recipe, Rule};
use crate::formula::{FormulaBuilder, Sort, Term};
use crate::{Error, ErrorKind, Int};

/// A power of two up to this exponent is written as a coefficient.
pub(crate) const SHORT_BITS: usize = 512;

/// The stages of all ladders in a positive scaling by `2^exponent`.
pub(crate) fn stages(exponent: &Int) -> Int {
    exponent.set_bits().sum()
}

impl FormulaBuilder {
    /// `2^exponent * term`. Past an exponent of 512 it is a hidden variable that Fermat ladders
    /// define, so the formula grows with the length of the exponent alone.
    ///
    /// ```
    /// # use epad_runtime::{Formula, Int, formula::Sort};
    /// let mut b = Formula::builder();
    /// let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Int));
    /// let scaled = b.times_pow2(x, Int::pow2(20)); // a coefficient would have a million bits
    /// let atom = b.eq(y, scaled);
    /// b.require(atom);
    /// assert!(b.finish()?.atom_count() < 1000);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn times_pow2(&mut self, term: impl Into<Term>, exponent: impl Into<Int>) -> Term {
        let (term, exponent) = (term.into(), exponent.into());
        match exponent.to_usize() {
            Some(short) if short <= SHORT_BITS => term * Int::pow2(short),
            _ => self.defining(|b| b.scaled(&mut Recipe::default(), &exponent, &term)),
        }
    }

    /// Requires `u > 0` and `v = 2^exponent u`, and stays homogeneous. Each set bit of the
    /// exponent takes one ladder.
    pub(crate) fn scale_positive(
        &mut self,
        recipe: &mut Recipe,
        exponent: &Int,
        u: &Term,
        v: &Term,
    ) {
        if !self.is_allowed_exponent(exponent) {
            return;
        }
        if exponent.is_zero() {
            return self.fermat_ladder(recipe, exponent, u, v);
        }
        recipe.needs_bits(&(exponent + 1));
        let mut current = u.clone();
        for bit in exponent.set_bits() {
            let top = Term::from(self.hidden("r", Sort::Pos));
            self.fermat_ladder(recipe, &bit.into(), &current, &top);
            let is_last = bit + 1 == exponent.bit_len();
            let next = if is_last {
                v.clone()
            } else {
                self.hidden("z", Sort::Pos).into()
            };
            let sum = top + current;
            self.demand(|b| b.eq(&next, &sum));
            recipe.set(&next, Rule::Value(sum));
            current = next;
        }
    }

    /// Requires `b = 2^exponent a` of any integers, as differences of positive ones.
    pub(crate) fn scale(&mut self, recipe: &mut Recipe, exponent: &Int, a: &Term, b: &Term) {
        if !self.is_allowed_exponent(exponent) {
            return;
        }
        let [a_plus, a_minus, b_plus, b_minus] = ["a_plus", "a_minus", "b_plus", "b_minus"]
            .map(|label| Term::from(self.hidden(label, Sort::Pos)));
        recipe.set(&a_plus, Rule::Max(a + 1, 1.into()));
        recipe.set(&a_minus, Rule::Value(&a_plus - a));
        self.demand(|builder| builder.eq(a, &a_plus - &a_minus));
        self.scale_positive(recipe, exponent, &a_plus, &b_plus);
        self.scale_positive(recipe, exponent, &a_minus, &b_minus);
        let difference = b_plus - b_minus;
        self.demand(|builder| builder.eq(b, &difference));
        recipe.set(b, Rule::Value(difference));
    }

    /// A new hidden variable that [`scale`](Self::scale) makes `2^exponent * term`.
    pub(crate) fn scaled(&mut self, recipe: &mut Recipe, exponent: &Int, term: &Term) -> Term {
        let scaled = self.hidden("scaled", Sort::Int).into();
        self.scale(recipe, exponent, term, &scaled);
        scaled
    }

    pub(super) fn is_allowed_exponent(&mut self, exponent: &Int) -> bool {
        if exponent.is_negative() {
            let message = format!("the exponent {} is negative", exponent.brief());
            self.fail(Error::new(ErrorKind::Argument, message));
            return false;
        }
        self.allowed_stages(&stages(exponent)).is_some()
    }
}
