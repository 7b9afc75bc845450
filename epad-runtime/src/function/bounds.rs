//! Proving an inequality by walking back through choices, without the solver. It is the search on
//! demand of ABCD (Bodík, Gupta and Sarkar).
//!
//! A choice obeys a bound if both of its sides do, and a remainder is less than its divisor. So a
//! value that a loop keeps reducing modulo `m` is found to be below `m` in linear time.

use super::graph::{Binary, Node};
use super::{Builder, Truth};
use crate::formula::{Term, Var};
use rustc_hash::FxHashSet;

/// The most terms that one search looks at.
const TERMS: usize = 1024;

impl Builder {
    /// Whether this is an inequality between unknowns that the search shows on the present path.
    pub(super) fn is_bounded(&self, truth: Truth) -> bool {
        let Node::AtMost(sum, bound) = self.graph.node(truth.node()) else {
            return false;
        };
        let Node::Sum(sum) = self.graph.node(*sum) else {
            return false;
        };
        // Each of these must be at most 0.
        let mut pending = vec![match truth.is_negated() {
            true => Term::from(bound + 1) - sum,
            false => sum - bound,
        }];
        let mut seen = FxHashSet::default();
        while let Some(term) = pending.pop() {
            if !self.span_of(&term).high.is_positive() || !seen.insert(term.clone()) {
                continue;
            }
            let Some((atom, factor)) = term.summands().last().filter(|_| seen.len() < TERMS) else {
                return false;
            };
            let rest = term.plus_multiple(&-factor, &Term::from(*atom));
            let with = |node: usize| match self.graph.node(node) {
                Node::Sum(side) => rest.plus_multiple(factor, side),
                _ => rest.plus_multiple(factor, &Var::new(node).into()),
            };
            match *self.graph.node(atom.index()) {
                Node::Select(_, a, b) => pending.extend([with(a), with(b)]),
                Node::Binary(Binary::Remainder(_), _, divisor)
                    if factor.is_positive() && self.value_of(divisor).range().low.is_positive() =>
                {
                    pending.push(with(divisor) - factor);
                }
                _ => return false,
            }
        }
        true
    }
}
