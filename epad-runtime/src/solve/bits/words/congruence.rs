//! Sums modulo a power of two.
//!
//! The low bits of a sum do not depend on whether its summands wrapped. So a wrapped summand may be
//! replaced by the sum that it came from, which undoes `x + y - y` and a product with an inverse,
//! and lets sums that were added in different orders share one node.

use super::{BitRule, Graph, Node, Range, TOP};
use crate::Int;
use crate::formula::{Rounding, Term, Var};

/// At most so many summands are replaced in one sum, and only while it is this short.
const MOST_ROUNDS: usize = 64;
const MOST_SUMMANDS: usize = 80;

impl Graph<'_> {
    /// A slice of a term that does not fall apart into fields.
    pub(super) fn slice_by_congruence(&mut self, term: &Term, start: usize, end: usize) -> Term {
        if end == TOP || !self.uses(BitRule::Congruences) {
            let word = self.word(term);
            return self.slice_node(word, start, end);
        }
        let mut residue = reduced(term, end);
        for _ in 0..MOST_ROUNDS {
            let is_simpler = residue.summands().len() < term.summands().len()
                || residue.as_var().is_some()
                || self.range(&residue).common_prefix(end).is_some();
            if is_simpler {
                let simpler = self.tidy(residue);
                return self.slice(&simpler, start, end);
            }
            match self.unwrapped(&residue, end) {
                Some(next) => residue = next,
                None => break,
            }
        }
        let key = (residue, start, end);
        if let Some(known) = self.slices.get(&key) {
            return known.clone();
        }
        // The node is a slice of the sum as it was written, whose carry may be needed too.
        let word = self.word(term);
        let slice = self.slice_node(word, start, end);
        self.slices.insert(key, slice.clone());
        slice
    }

    /// Whether a term is zero, if its residue modulo a power of two beyond its range tells.
    pub(super) fn zero_by_congruence(&self, term: &Term, range: &Range) -> Option<bool> {
        let bits = range.magnitude()?.bit_len();
        let rounds = if self.uses(BitRule::Congruences) {
            MOST_ROUNDS
        } else {
            0
        };
        let mut residue = term.clone();
        for _ in 0..rounds {
            residue = self.unwrapped(&residue, bits)?;
            if residue.is_constant() {
                return Some(residue.is_zero());
            }
        }
        None
    }

    /// A term that is 0 or 1, and the same as this one modulo `2^bits`.
    pub(super) fn as_bit_modulo(&self, term: &Term, bits: usize) -> Option<Term> {
        std::iter::successors(Some(reduced(term, bits)), |term| self.unwrapped(term, bits))
            .take(MOST_ROUNDS)
            .find(|residue| {
                self.range(residue)
                    .common_prefix(1)
                    .is_some_and(|top| top.is_zero())
            })
    }

    /// For a remainder less a constant or less another remainder, the divisor and what it divides
    /// exactly if the term is zero.
    pub(super) fn congruence(&self, term: &Term) -> Option<(Term, Term)> {
        let ((node, factor), rest) = term.summands().split_first()?;
        let Node::Remainder(rounding, a, m) = self.node(*node) else {
            return None;
        };
        let is_least = *rounding == Rounding::Euclid;
        let other: Term = match rest {
            _ if !self.uses(BitRule::Congruences) => return None,
            [] => {
                let value = (-term.constant()).div_exact(factor)?;
                let is_residue = value.is_positive() && self.range(&(m - &value)).is_positive();
                (value.is_zero() || is_least && is_residue).then(|| value.into())?
            }
            [(node, minus)] if is_least && term.constant().is_zero() && *factor == -minus => {
                match self.node(*node) {
                    Node::Remainder(Rounding::Euclid, b, n) if m == n => b.clone(),
                    _ => return None,
                }
            }
            _ => return None,
        };
        Some((m.clone(), a - other))
    }

    /// A term that is the same modulo `2^bits`, with the newest wrapped summand replaced.
    fn unwrapped(&self, term: &Term, bits: usize) -> Option<Term> {
        if term.summands().len() > MOST_SUMMANDS {
            return None;
        }
        self.charge(term);
        term.summands().iter().rev().find_map(|(node, factor)| {
            let source = self.source(*node, bits.saturating_sub(factor.trailing_zeros()?))?;
            Some(reduced(
                &term.plus_multiple(factor, &(source - *node)),
                bits,
            ))
        })
    }

    /// A term in older nodes that agrees with this node in so many low bits.
    fn source(&self, node: Var, bits: usize) -> Option<Term> {
        match self.node(node) {
            Node::Slice(word, 0, end) if *end >= bits => {
                (!matches!(self.node(*word), Node::Logic(_))).then(|| self.word_value(*word))
            }
            Node::Select(_, then, otherwise) => {
                let step = (then - otherwise).as_constant()?.trailing_zeros()?;
                (step >= bits).then(|| otherwise.clone())
            }
            _ => None,
        }
    }
}

/// The term with each entry replaced by its least absolute residue modulo `2^bits`.
fn reduced(term: &Term, bits: usize) -> Term {
    let least = |entry: &Int| match entry.low_bits(bits) {
        _ if entry.bit_len() < bits => entry.clone(),
        low if low.bit_len() == bits && low.exact_log2().is_none() => low - Int::pow2(bits),
        low => low,
    };
    let summands = term.summands().iter();
    Term::new(
        summands.map(|(node, factor)| (*node, least(factor))),
        least(term.constant()),
    )
}
