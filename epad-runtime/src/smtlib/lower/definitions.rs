//! What is asserted about each quantity. It is exact for all but products and applications.

use super::graph::{Graph, Quantity};
use crate::formula::Relation::{AtMost, Equal, Less};
use crate::formula::{Prop, Term, Var};

impl Graph {
    /// The constraints on a variable. `uses` counts the users of each one, where that is known.
    pub fn definition(&mut self, var: Var, uses: &[u32]) -> Vec<Prop> {
        let own = Term::from(var);
        match self.quantity(var).clone() {
            Quantity::Constant(_) | Quantity::Application(..) => Vec::new(),
            Quantity::Alias(term) => vec![self.atom(own - term, Equal)],
            Quantity::Multiple(divisor) => vec![self.divides(divisor, own)],
            Quantity::Choice(..) => {
                // The inner choices that nothing else uses need no variables of their own.
                let opens =
                    |_: &Graph, inner: Var| inner == var || uses.get(inner.index()) == Some(&1);
                let mut parts = vec![self.distribute(var, Equal, &own, &opens)];
                if let Some([least, .., greatest]) = self.values.get(&var).cloned().as_deref() {
                    parts.push(self.atom(Term::from(least) - var, AtMost));
                    parts.push(self.atom(own - greatest, AtMost));
                }
                parts
            }
            Quantity::Absolute(term) => {
                let (below, above) = (&term - var, -term - var);
                let cases = [self.atom(-&below, AtMost), self.atom(-&above, AtMost)];
                vec![
                    self.atom(below, AtMost),
                    self.atom(above, AtMost),
                    self.or(&cases),
                ]
            }
            Quantity::Remainder(dividend, divisor) => {
                let (natural, below) = (self.atom(-&own, AtMost), self.atom(var - &divisor, Less));
                if let Some(constant) = divisor.as_constant() {
                    let quotient = self.var(Quantity::Quotient(dividend.clone(), divisor.clone()));
                    return vec![
                        natural,
                        below,
                        self.atom(dividend - quotient * constant - var, Equal),
                    ];
                }
                let (by_zero, above) = (
                    self.atom(divisor.clone(), Equal),
                    self.atom(var + &divisor, Less),
                );
                vec![
                    self.or(&[by_zero, natural]),
                    self.or(&[by_zero, below, above]),
                    self.divides(divisor, dividend - var),
                ]
            }
            Quantity::Quotient(dividend, divisor) => {
                let remainder = self.remainder(dividend.clone(), divisor.clone());
                let multiple = match divisor.as_constant() {
                    Some(constant) => own.scaled(constant),
                    None => self.product(&own, &divisor),
                };
                vec![self.atom(dividend - multiple - remainder, Equal)]
            }
            Quantity::Product(a, b) => self.product_axioms(&own, &a, &b),
        }
    }

    fn product_axioms(&mut self, product: &Term, a: &Term, b: &Term) -> Vec<Prop> {
        let mut axioms = vec![self.divides(a.clone(), product.clone())];
        if a == b {
            axioms.extend([
                self.atom(a - product, AtMost),
                self.atom(-a - product, AtMost),
            ]);
        } else {
            axioms.push(self.divides(b.clone(), product.clone()));
        }
        // Signs, and that the product grows with both factors: (±a - 1)(±b - 1) >= 0.
        for (a_sign, b_sign) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
            let (a, b, product) = (a * a_sign, b * b_sign, product * (a_sign * b_sign));
            let signs = [self.atom(-&a, Less), self.atom(-&b, Less)];
            let (premise, conclusion) = (self.and(&signs), self.atom(a + b - 1 - product, AtMost));
            axioms.push(self.implies(premise, conclusion));
        }
        for (factor, other) in [(a, b), (b, a)] {
            for unit in [1, -1] {
                let premise = self.atom(factor - unit, Equal);
                let conclusion = self.atom(product - other * unit, Equal);
                axioms.push(self.implies(premise, conclusion));
            }
        }
        axioms
    }
}
