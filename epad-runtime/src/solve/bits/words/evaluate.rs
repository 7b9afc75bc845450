//! The values of the nodes at given inputs.

use super::fields::slice_of_constant;
use super::{Graph, Lit, Node};
use crate::Int;
use crate::budget::{Meter, Metered};
use crate::formula::{Term, Var};

impl Graph<'_> {
    /// Fills in these nodes, in order. `values` is indexed by node, and holds the inputs already.
    pub fn evaluate(&self, nodes: &[Var], values: &mut [Int], meter: &Meter) -> Metered<()> {
        for &node in nodes {
            let (value, steps) = self.value_of(node, values);
            meter.fits(value.bit_len())?;
            meter.tick(steps * (1 + value.bit_len() / 64))?;
            values[node.index()] = value;
        }
        Ok(())
    }

    /// Whether the requirements hold, given the values of the live nodes.
    pub fn is_met(&self, values: &[Int]) -> bool {
        self.requirements.iter().all(|lit| holds(*lit, values))
    }

    /// The value, and the steps that it took.
    fn value_of(&self, node: Var, values: &[Int]) -> (Int, usize) {
        let mut steps = 2;
        let mut eval = |term: &Term| {
            steps += 2 * term.summands().len();
            term.eval(values)
        };
        let value = match self.node(node) {
            Node::Input(_) => values[node.index()].clone(),
            Node::Sum(term) => eval(term),
            Node::Logic(monomials) => {
                let mut parity = Int::ZERO;
                for monomial in monomials {
                    steps += 2 * monomial.len();
                    let strands = monomial.iter().map(|s| &values[s.word.index()] >> s.shift);
                    parity ^= strands.fold(-Int::ONE, |all, strand| all & strand);
                }
                parity
            }
            Node::Slice(word, start, end) => slice_of_constant(&values[word.index()], *start, *end),
            Node::Select(test, then, _) if holds(*test, values) => eval(then),
            Node::Select(_, _, otherwise) => eval(otherwise),
            Node::Product(a, b) => eval(a) * eval(b),
            Node::Gcd(a, b) => eval(a).gcd(&eval(b)),
            Node::Quotient(rounding, a, b) => rounding.divide(&eval(a), &eval(b)),
            Node::Remainder(rounding, a, b) => {
                let (a, b) = (eval(a), eval(b));
                &a - rounding.divide(&a, &b) * b
            }
            Node::Natural(term) => (!eval(term).is_negative()).into(),
            Node::Zero(term) => eval(term).is_zero().into(),
            Node::Divides(a, b) => eval(a).divides(&eval(b)).into(),
            Node::All(lits) => lits.iter().all(|lit| holds(*lit, values)).into(),
        };
        (value, steps)
    }
}

fn holds(lit: Lit, values: &[Int]) -> bool {
    values[lit.node.index()].is_zero() != lit.holds
}
