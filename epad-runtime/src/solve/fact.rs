//! Conjunctions, as the solver's layers hand them to each other.

use super::why::Why;
use crate::Int;
use crate::formula::{Node, Relation};
use crate::linear::{Literal, Term, Var, support};

#[derive(Clone, Debug)]
pub(super) struct Fact {
    pub literal: Literal,
    pub why: Why,
}

impl Fact {
    pub fn new(literal: Literal, why: Why) -> Fact {
        Fact { literal, why }
    }

    pub fn as_divisibility(&self) -> Option<Divisibility> {
        match &self.literal {
            Literal::Divides(divisor, multiple) => Some(Divisibility {
                divisor: divisor.clone(),
                multiple: multiple.clone(),
                why: self.why,
            }),
            _ => None,
        }
    }
}

/// A divisibility that holds, written or implied.
#[derive(Clone, Debug)]
pub(super) struct Divisibility {
    pub divisor: Term,
    pub multiple: Term,
    pub why: Why,
}

impl Divisibility {
    pub fn support(&self) -> Vec<Var> {
        support(self.divisor.vars().chain(self.multiple.vars()))
    }
}

/// Facts over the variables `0..variables`.
#[derive(Clone, Debug, Default)]
pub(super) struct Problem {
    pub variables: usize,
    pub facts: Vec<Fact>,
}

impl Problem {
    /// The terms that are at least 0, each with its position among the facts.
    pub fn inequalities(&self) -> impl Iterator<Item = (usize, &Term)> {
        self.facts
            .iter()
            .enumerate()
            .filter_map(|(index, fact)| match &fact.literal {
                Literal::Natural(term) => Some((index, term)),
                _ => None,
            })
    }

    pub fn divisibilities(&self) -> Vec<Divisibility> {
        self.facts
            .iter()
            .filter_map(Fact::as_divisibility)
            .collect()
    }

    /// The position of the first fact that fails at a point.
    pub fn violated(&self, point: &[Int]) -> Option<usize> {
        self.facts
            .iter()
            .position(|fact| !fact.literal.holds(point))
    }

    pub fn cost(&self) -> usize {
        self.facts.iter().map(|fact| fact.literal.cost()).sum()
    }

    /// This problem with more facts, which may bring new variables.
    pub fn with(mut self, facts: impl IntoIterator<Item = Fact>) -> Problem {
        for fact in facts {
            self.variables = fact
                .literal
                .vars()
                .map(|var| var.index() + 1)
                .fold(self.variables, usize::max);
            self.facts.push(fact);
        }
        self
    }
}

/// What a node says, if it is an atom of arithmetic.
pub(super) fn literal(node: &Node) -> Option<Literal> {
    Some(match node {
        Node::Compare(term, Relation::Equal) => Literal::Zero(term.clone()),
        Node::Compare(term, Relation::AtMost) => Literal::Natural(-term),
        Node::Compare(term, Relation::Less) => Literal::Natural(-term - 1),
        Node::Divides(divisor, multiple) => {
            Literal::Divides(Term::clone(divisor), multiple.clone())
        }
        _ => return None,
    })
}
