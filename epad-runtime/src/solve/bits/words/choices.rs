//! Choices between two values, known elsewhere as if-then-else terms.
//!
//! Each case is simplified, and its range is found, under the condition that selects it. What is
//! learnt there holds in that case only, so it never enters the ranges that the graph keeps.

use super::{BitRule, Graph, Lit, Node, Range};
use crate::Int;
use crate::formula::{Term, Var};

/// The range of a sum of choices is found by splitting on at most so many conditions.
const MOST_SPLITS: usize = 4;

/// A term as `if test { then } else { otherwise }`.
pub(super) struct Cases {
    pub test: Lit,
    pub then: Term,
    pub otherwise: Term,
}

impl Graph<'_> {
    pub fn select(&mut self, test: Lit, then: &Term, otherwise: &Term) -> Term {
        match self.truth(test) {
            Some(true) => return then.clone(),
            Some(false) => return otherwise.clone(),
            None if !test.holds => return self.select(!test, otherwise, then),
            None => {}
        }
        let [(then, first), (otherwise, second)] =
            [(then, test), (otherwise, !test)].map(|(arm, lit)| {
                let simpler = self.given(arm, lit);
                let range = self.range_if(arm, lit).meet(&self.range_if(&simpler, lit));
                (simpler, range)
            });
        let range = first.hull(&second);
        if let Some(step) = (&then - &otherwise).as_constant() {
            // A multiple of the condition keeps the fields of a word, but may lose its range.
            let sum = self.tidy(&otherwise + test.node * step);
            let wider = self.range(&sum);
            if step.is_zero() || (wider.meet(&range) == wider && self.uses(BitRule::Choices)) {
                return sum;
            }
        }
        let twos = then.content().gcd(&otherwise.content()).trailing_zeros();
        let unit = Int::pow2(twos.unwrap_or(0));
        let choice = Node::Select(test, then.divided(&unit), otherwise.divided(&unit));
        self.value(choice, range.map(|end| end.div_floor(&unit))) * unit
    }

    /// The term as a choice, if it has two values, or if it is a choice with a constant case.
    pub(super) fn cases(&mut self, term: &Term) -> Option<Cases> {
        if term.is_constant() || !self.uses(BitRule::Choices) {
            return None;
        }
        let (factor, sum) = &term.factor_sum();
        let (test, then, otherwise) = match self.range(sum).ends() {
            Some((low, high)) if (high - low).is_one() => {
                (self.natural(&(sum - high)), high.into(), low.into())
            }
            _ => match self.node(sum.as_var()?) {
                Node::Select(test, a, b) if a.is_constant() || b.is_constant() => {
                    (*test, a.clone(), b.clone())
                }
                _ => return None,
            },
        };
        Some(Cases {
            test,
            then: then * factor + term.constant(),
            otherwise: otherwise * factor + term.constant(),
        })
    }

    /// The term where a condition holds, with the choices on that condition made, and without the
    /// wrapping that it rules out.
    pub(super) fn given(&mut self, term: &Term, lit: Lit) -> Term {
        let mut result = term.clone();
        for (node, factor) in term.summands() {
            let chosen = match self.node(*node) {
                _ if !self.uses(BitRule::Choices) => break,
                _ if *node == lit.node => Int::from(lit.holds).into(),
                Node::Select(test, then, _) if *test == lit => then.clone(),
                Node::Select(test, _, otherwise) if *test == !lit => otherwise.clone(),
                &Node::Slice(word, start, end)
                    if self.test_of(word).is_some_and(|test| test.node == lit.node) =>
                {
                    self.nested(|graph| {
                        let case = graph.given(&word.into(), lit);
                        graph.slice(&case, start, end)
                    })
                }
                &Node::Slice(word, 0, end) => {
                    let whole = self.word_value(word);
                    match self.range_if(&whole, lit).common_prefix(end) {
                        Some(wraps) => whole - (wraps << end),
                        None => continue,
                    }
                }
                _ => continue,
            };
            result = result.plus_multiple(factor, &(chosen - *node));
        }
        if result == *term {
            result
        } else {
            self.tidy(result)
        }
    }

    /// Makes one choice of the summands that depend on the condition of the newest choice.
    pub fn join_choices(&mut self, term: Term) -> Term {
        let test_of = |node: Var| self.test_of(node);
        let Some(test) = term.vars().rev().find_map(test_of) else {
            return term;
        };
        let depends = |s: &&(Var, Int)| s.0 == test.node || test_of(s.0) == Some(test);
        let part = Term::new(term.summands().iter().filter(depends).cloned(), Int::ZERO);
        if part.summands().len() < 2 || !self.uses(BitRule::Choices) {
            return term;
        }
        // The constant belongs to the choice if nothing else is left.
        let is_whole = part.summands().len() == term.summands().len();
        let part = if is_whole { term.clone() } else { part };
        let choice = self.select(test, &part, &part);
        self.tidy(term - part + choice)
    }

    /// Narrows the range of a sum with a condition in it, by looking at both cases.
    pub(super) fn narrow_by_cases(&mut self, term: &Term) {
        let mut summands = term.summands().iter().rev();
        if let Some((node, factor)) = summands.find(|s| self.node(s.0).is_condition()) {
            let (test, rest) = (
                Lit {
                    node: *node,
                    holds: true,
                },
                term - *node * factor,
            );
            let range = (self.range_if(&(&rest + factor), test)).hull(&self.range_if(&rest, !test));
            self.narrow(term, &range);
        }
    }

    /// The range of a sum of choices, which may be narrower than that of its summands.
    pub fn range_by_cases(&mut self, term: &Term) -> Range {
        self.range_in_cases(term, &mut Vec::new())
    }

    /// The same term, which the caller knows to lie in this range. If it has choices and two values,
    /// it becomes one condition, so that a network of such terms stays as small as it was written.
    pub fn within(&mut self, term: &Term, range: &Range) -> Term {
        self.narrow(term, range);
        let has_choice = term.vars().any(|node| self.test_of(node).is_some());
        match range.ends().filter(|_| has_choice && range.is_pair()) {
            Some((low, high)) => {
                let is_high = self.natural(&(term - high));
                self.select(is_high, &high.into(), &low.into())
            }
            None => term.clone(),
        }
    }

    fn range_in_cases(&mut self, term: &Term, assumed: &mut Vec<Lit>) -> Range {
        let mut term = term.clone();
        for &lit in assumed.iter() {
            term = self.given(&term, lit);
            // A bit is known where the condition that tests it is.
            for (node, factor) in term.clone().summands() {
                if let Some(value) = self.range_if(&node.into(), lit).as_point() {
                    term += (-*node + value) * factor;
                }
            }
        }
        let test = term.vars().rev().find_map(|node| self.test_of(node));
        let Some(test) = test.filter(|_| assumed.len() < MOST_SPLITS) else {
            return self.range(&term);
        };
        let [then, otherwise] = [test, !test].map(|lit| {
            assumed.push(lit);
            let range = self.range_in_cases(&term, assumed);
            assumed.pop();
            range
        });
        self.range(&term).meet(&then.hull(&otherwise))
    }

    fn test_of(&self, node: Var) -> Option<Lit> {
        match self.node(node) {
            Node::Select(test, ..) => Some(*test),
            _ => None,
        }
    }

    /// The range of a term where a condition holds. The term is read as a multiple of what the
    /// condition compares, and a rest.
    fn range_if(&self, term: &Term, lit: Lit) -> Range {
        let mut range = self.range(term);
        let parts = match self.node(lit.node) {
            _ if !self.uses(BitRule::Ranges) => &[],
            Node::All(parts) if lit.holds => &parts[..],
            _ => std::slice::from_ref(&lit),
        };
        for (compared, bounds) in parts.iter().filter_map(|&part| self.consequence(part)) {
            let factor = (compared.last_var())
                .and_then(|last| term.coefficient(last).div_exact(compared.leading()));
            if let Some(factor) = factor.filter(|factor| !factor.is_zero()) {
                let mut narrower = self.range(&term.plus_multiple(&-&factor, &compared));
                narrower.add_multiple(&factor, &self.range(&compared).meet(&bounds));
                range = range.meet(&narrower);
            }
        }
        range
    }
}
