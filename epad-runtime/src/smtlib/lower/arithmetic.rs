//! The functions that are not affine, and comparisons that see through them.

use super::graph::{Graph, Quantity, unsigned};
use crate::Int;
use crate::formula::{Prop, Relation, Term, Var};

impl Graph {
    pub fn absolute(&mut self, term: Term) -> Term {
        let term = unsigned(&self.up_to_sign(term));
        if term.is_constant() {
            return term;
        }
        let is_zero = self.compare(term.clone(), Relation::Equal);
        let var = self.var(Quantity::Absolute(term));
        self.zero_tests.insert(var, is_zero);
        var.into()
    }

    /// `c * t` for the term `c * abs(t)`, and any other term as it is.
    pub fn up_to_sign(&self, term: Term) -> Term {
        match term.summands() {
            [(var, factor)] if term.constant().is_zero() => match self.quantity(*var) {
                Quantity::Absolute(inner) => inner.scaled(factor),
                _ => term,
            },
            _ => term,
        }
    }

    /// `(mod dividend divisor)`, if the divisor is not 0.
    pub fn remainder(&mut self, dividend: Term, divisor: Term) -> Term {
        match (dividend.as_constant(), divisor.as_constant()) {
            _ if divisor.is_zero() => return dividend,
            (Some(dividend), Some(divisor)) => return dividend.rem_euclid(divisor).into(),
            (_, Some(divisor)) if divisor.is_unit() => return Term::default(),
            _ => {}
        }
        let is_zero = self.divides(divisor.clone(), dividend.clone());
        let var = self.var(Quantity::Remainder(dividend, unsigned(&divisor)));
        self.zero_tests.insert(var, is_zero);
        var.into()
    }

    /// `(div dividend divisor)`, if the divisor is not 0.
    pub fn quotient(&mut self, dividend: Term, divisor: Term) -> Term {
        let sign = Int::from(divisor.leading().signum());
        match (dividend.as_constant(), divisor.as_constant()) {
            _ if divisor.is_zero() => Term::default(),
            (Some(dividend), Some(divisor)) => dividend.div_euclid(divisor).into(),
            _ => match dividend.leading().div_exact(divisor.leading()) {
                Some(ratio) if divisor.scaled(&ratio) == dividend => ratio.into(),
                _ if divisor.is_constant() && divisor.constant().is_unit() => {
                    dividend.scaled(&sign)
                }
                _ => Term::from(self.var(Quantity::Quotient(dividend, unsigned(&divisor))))
                    .scaled(&sign),
            },
        }
    }

    /// The product of two terms that are not constant.
    pub fn product(&mut self, left: &Term, right: &Term) -> Term {
        // A divisor keeps the sign that it was written with, unless it is one variable.
        let split = |term: &Term| {
            let scale = match term.summands() {
                [(_, factor)] if term.constant().is_zero() => factor.clone(),
                _ => term.content(),
            };
            (term.divided(&scale), scale)
        };
        let ((left, left_scale), (right, right_scale)) = (split(left), split(right));
        let with_signs = |(a_sign, b_sign): (i64, i64)| {
            let (a, b) = (&left * a_sign, &right * b_sign);
            let quantity = if a <= b {
                Quantity::Product(a, b)
            } else {
                Quantity::Product(b, a)
            };
            (quantity, a_sign * b_sign)
        };
        let mut flipped = [(1, -1), (-1, 1), (-1, -1)].into_iter().map(with_signs);
        let (quantity, sign) = (flipped.find(|(quantity, _)| self.has(quantity)))
            .unwrap_or_else(|| with_signs((1, 1)));
        Term::from(self.var(quantity)).scaled(&(left_scale * right_scale * sign))
    }

    /// `term` in `relation` to 0. A choice that is compared with a constant becomes Boolean
    /// structure, and a remainder that is compared with 0 becomes a divisibility.
    pub fn compare(&mut self, term: Term, relation: Relation) -> Prop {
        match term.summands() {
            [(var, factor)] if self.is_transparent(*var) => {
                let bound = -term.constant() - Int::from(relation == Relation::Less);
                match relation {
                    Relation::Equal => match bound.div_exact(factor) {
                        Some(value) => {
                            let test = self.compare_var(*var, relation, value.clone());
                            self.tested_values.insert((*var, test), value);
                            test
                        }
                        None => Prop::FALSE,
                    },
                    _ if factor.is_positive() => {
                        self.compare_var(*var, Relation::AtMost, bound.div_floor(factor))
                    }
                    _ => {
                        let below =
                            self.compare_var(*var, Relation::AtMost, bound.div_ceil(factor) - 1);
                        self.not(below)
                    }
                }
            }
            [(left, a), (right, b)]
                if relation == Relation::Equal && term.constant().is_zero() && *a == -b =>
            {
                self.equal_choices(*left, *right)
                    .unwrap_or_else(|| self.atom(term, relation))
            }
            _ => self.atom(term, relation),
        }
    }

    pub fn is_transparent(&self, var: Var) -> bool {
        matches!(self.quantity(var), Quantity::Choice(..)) || self.zero_tests.contains_key(&var)
    }
}
