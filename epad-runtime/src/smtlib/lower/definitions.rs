//! What is asserted about each quantity. It is exact for all but applications.

use super::graph::{Graph, Quantity};
use crate::formula::Relation::{AtMost, Equal, Less};
use crate::formula::{Operation, Prop, Term, Var};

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
            Quantity::Product(a, b) => vec![self.applies(var, Operation::Product(a, b))],
        }
    }
}
