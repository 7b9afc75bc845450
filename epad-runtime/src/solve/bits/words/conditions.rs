//! Conditions: comparisons, divisibilities and conjunctions.
//!
//! A condition that the ranges decide is a constant. Any other is brought to one form, with no
//! common factor and a positive leading coefficient, so that equal conditions are one node.

use super::{Graph, Node, Range, TOP};
use crate::Int;
use crate::arrange::Arrange;
use crate::formula::{Term, Var};
use std::ops::Not;

/// A condition or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::solve::bits) struct Lit {
    pub node: Var,
    pub holds: bool,
}

impl Lit {
    pub fn constant(holds: bool) -> Lit {
        let node = Var::new(0);
        Lit { node, holds }
    }

    /// This literal if `keep` is set, and otherwise its negation.
    pub fn signed(self, keep: bool) -> Lit {
        if keep { self } else { !self }
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        let holds = !self.holds;
        Lit { holds, ..self }
    }
}

impl Graph<'_> {
    /// Adds a condition that must hold. What is built from now on may rely on it.
    pub fn require(&mut self, lit: Lit) {
        let mut pending = vec![lit];
        while let Some(lit) = pending.pop() {
            match (self.truth(lit), self.node(lit.node)) {
                (Some(true), _) => {}
                (Some(false), _) => self.requirements.push(Lit::constant(false)),
                (None, Node::All(parts)) if lit.holds => {
                    pending.extend(parts);
                    self.ranges[lit.node.index()] = Range::point(Int::ONE);
                }
                (None, _) => {
                    self.requirements.push(lit);
                    if let Some((term, range)) = self.consequence(lit) {
                        self.narrow(&term, &range);
                    }
                    self.ranges[lit.node.index()] = Range::point(lit.holds.into());
                }
            }
        }
    }

    /// Whether a requirement is false for a plain reason.
    pub fn is_refuted(&self) -> bool {
        self.requirements.contains(&Lit::constant(false))
    }

    /// `term >= 0`
    pub fn natural(&mut self, term: &Term) -> Lit {
        let mut term = term.clone();
        let mut holds = true;
        loop {
            let range = self.range(&term);
            if range.is_natural() || range.is_negative() {
                return Lit::constant(range.is_natural() == holds);
            }
            if term.leading().is_negative() {
                (term, holds) = (-term - 1, !holds);
            }
            let (factor, sum) = term.factor_sum();
            let least = (-term.constant()).div_ceil(&factor);
            match sum.as_var().map(|node| (node, self.node(node))) {
                Some((node, kind)) if kind.is_condition() && least.is_one() => {
                    return Lit { node, holds };
                }
                Some((_, &Node::Slice(word, start, TOP))) => {
                    term = self.word_value(word) - (least << start);
                }
                _ => return self.condition(Node::Natural(sum - least)).signed(holds),
            }
        }
    }

    /// `term == 0`
    pub fn zero(&mut self, term: &Term) -> Lit {
        let range = self.range(term);
        if range.as_point().is_some() || !range.has_zero() {
            return Lit::constant(range.has_zero());
        }
        if !term.linear_content().divides(term.constant()) {
            return Lit::constant(false);
        }
        if let Some(holds) = self.zero_by_congruence(term, &range) {
            return Lit::constant(holds);
        }
        if let Some((modulus, difference)) = self.congruence(term) {
            return self.nested(|graph| graph.divides(&modulus, &difference));
        }
        // At an end of the range, one inequality says the same, and its negation has no gap.
        match (range.low, range.high) {
            (Some(low), _) if low.is_zero() => self.natural(&-term),
            (_, Some(high)) if high.is_zero() => self.natural(term),
            _ => self.condition(Node::Zero(term.primitive())),
        }
    }

    pub fn divides(&mut self, divisor: &Term, multiple: &Term) -> Lit {
        match divisor.as_constant() {
            _ if multiple.is_zero() => Lit::constant(true),
            Some(divisor) if divisor.is_zero() => self.zero(multiple),
            Some(divisor) if multiple.is_constant() || divisor.divides(&multiple.content()) => {
                Lit::constant(divisor.divides(multiple.constant()))
            }
            Some(divisor) if divisor.exact_log2().is_some() => {
                let rest = self.slice(multiple, 0, divisor.bit_len() - 1);
                self.zero(&rest)
            }
            Some(modulus) => match self.range(multiple).of_residue(&Int::ZERO, &modulus.abs()) {
                None => Lit::constant(false),
                Some(multiples) => match multiples.as_point() {
                    Some(only) => self.zero(&(multiple - only)),
                    None => self.condition(Node::Divides(divisor.clone(), multiple.clone())),
                },
            },
            None => self.condition(Node::Divides(divisor.clone(), multiple.clone())),
        }
    }

    pub fn all(&mut self, mut lits: Vec<Lit>) -> Lit {
        lits.retain(|&lit| self.truth(lit) != Some(true));
        lits.arrange();
        lits.dedup();
        let is_false = lits.iter().any(|&lit| self.truth(lit).is_some())
            || lits.windows(2).any(|pair| pair[0] == !pair[1]);
        match lits[..] {
            _ if is_false => Lit::constant(false),
            [only] => only,
            _ => self.condition(Node::All(lits)),
        }
    }

    pub(super) fn truth(&self, lit: Lit) -> Option<bool> {
        let value = self.node_range(lit.node).as_point()?;
        Some(value.is_one() == lit.holds)
    }

    fn condition(&mut self, node: Node) -> Lit {
        let node = self.intern(node, Range::unsigned(1));
        Lit { node, holds: true }
    }

    /// A term and the range that a comparison keeps it in.
    pub(super) fn consequence(&self, lit: Lit) -> Option<(Term, Range)> {
        let natural = Range::at_least(Int::ZERO);
        Some(match (self.node(lit.node), lit.holds) {
            (Node::Natural(term), true) => (term.clone(), natural),
            (Node::Natural(term), false) => (-term - 1, natural),
            (Node::Zero(term), true) => (term.clone(), Range::point(Int::ZERO)),
            _ => return None,
        })
    }
}
