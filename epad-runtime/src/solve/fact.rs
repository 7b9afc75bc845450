//! Conjunctions, as the solver's layers hand them to each other.

use super::why::Why;
use crate::Int;
use crate::linear::{Term, Var};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    Zero(Term),
    NonZero(Term),
    /// The term is at least 0.
    Natural(Term),
    Divides(Term, Term),
    NotDivides(Term, Term),
}

impl Atom {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (first, second) = match self {
            Atom::Zero(term) | Atom::NonZero(term) | Atom::Natural(term) => (term, None),
            Atom::Divides(divisor, multiple) | Atom::NotDivides(divisor, multiple) => {
                (divisor, Some(multiple))
            }
        };
        std::iter::once(first).chain(second)
    }

    /// The variables, some of them twice.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.terms().flat_map(Term::vars)
    }

    /// The variables, each once and in order.
    pub fn support(&self) -> Vec<Var> {
        distinct(self.vars())
    }

    pub fn cost(&self) -> usize {
        self.terms().map(Term::cost).sum()
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Atom {
        match self {
            Atom::Zero(term) => Atom::Zero(change(term)),
            Atom::NonZero(term) => Atom::NonZero(change(term)),
            Atom::Natural(term) => Atom::Natural(change(term)),
            Atom::Divides(divisor, multiple) => Atom::Divides(change(divisor), change(multiple)),
            Atom::NotDivides(divisor, multiple) => {
                Atom::NotDivides(change(divisor), change(multiple))
            }
        }
    }

    pub fn negated(self) -> Atom {
        match self {
            Atom::Zero(term) => Atom::NonZero(term),
            Atom::NonZero(term) => Atom::Zero(term),
            Atom::Natural(term) => Atom::Natural(-term - 1),
            Atom::Divides(divisor, multiple) => Atom::NotDivides(divisor, multiple),
            Atom::NotDivides(divisor, multiple) => Atom::Divides(divisor, multiple),
        }
    }

    pub fn holds(&self, point: &[Int]) -> bool {
        match self {
            Atom::Zero(term) => term.eval(point).is_zero(),
            Atom::NonZero(term) => !term.eval(point).is_zero(),
            Atom::Natural(term) => !term.eval(point).is_negative(),
            Atom::Divides(divisor, multiple) => divisor.eval(point).divides(&multiple.eval(point)),
            Atom::NotDivides(divisor, multiple) => {
                !divisor.eval(point).divides(&multiple.eval(point))
            }
        }
    }

    pub fn is_linear(&self) -> bool {
        !matches!(self, Atom::Divides(..) | Atom::NotDivides(..))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Fact {
    pub atom: Atom,
    pub why: Why,
}

impl Fact {
    pub fn new(atom: Atom, why: Why) -> Fact {
        Fact { atom, why }
    }

    pub fn as_divisibility(&self) -> Option<Divisibility> {
        match &self.atom {
            Atom::Divides(divisor, multiple) => Some(Divisibility {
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
        distinct(self.divisor.vars().chain(self.multiple.vars()))
    }
}

fn distinct(vars: impl Iterator<Item = Var>) -> Vec<Var> {
    let mut vars: Vec<_> = vars.collect();
    vars.sort_unstable();
    vars.dedup();
    vars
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
            .filter_map(|(index, fact)| match &fact.atom {
                Atom::Natural(term) => Some((index, term)),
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
        self.facts.iter().position(|fact| !fact.atom.holds(point))
    }

    pub fn cost(&self) -> usize {
        self.facts.iter().map(|fact| fact.atom.cost()).sum()
    }

    /// This problem with more facts, which may bring new variables.
    pub fn with(mut self, facts: impl IntoIterator<Item = Fact>) -> Problem {
        for fact in facts {
            self.variables = fact
                .atom
                .vars()
                .map(|var| var.index() + 1)
                .fold(self.variables, usize::max);
            self.facts.push(fact);
        }
        self
    }
}
