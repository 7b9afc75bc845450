//! An atom over linear terms, or its negation.

use super::{Term, Var};
use crate::Int;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Literal {
    Zero(Term),
    NonZero(Term),
    /// The term is at least 0.
    Natural(Term),
    Divides(Term, Term),
    NotDivides(Term, Term),
}

impl Literal {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (first, second) = match self {
            Literal::Zero(term) | Literal::NonZero(term) | Literal::Natural(term) => (term, None),
            Literal::Divides(divisor, multiple) | Literal::NotDivides(divisor, multiple) => {
                (divisor, Some(multiple))
            }
        };
        std::iter::once(first).chain(second)
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let (first, second) = match self {
            Literal::Zero(term) | Literal::NonZero(term) | Literal::Natural(term) => (term, None),
            Literal::Divides(divisor, multiple) | Literal::NotDivides(divisor, multiple) => {
                (divisor, Some(multiple))
            }
        };
        [first].into_iter().chain(second)
    }

    /// The variables, some of them twice.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.terms().flat_map(Term::vars)
    }

    /// The variables, each once and in order.
    pub fn support(&self) -> Vec<Var> {
        support(self.vars())
    }

    pub fn cost(&self) -> usize {
        self.terms().map(Term::cost).sum()
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Literal {
        match self {
            Literal::Zero(term) => Literal::Zero(change(term)),
            Literal::NonZero(term) => Literal::NonZero(change(term)),
            Literal::Natural(term) => Literal::Natural(change(term)),
            Literal::Divides(divisor, multiple) => {
                Literal::Divides(change(divisor), change(multiple))
            }
            Literal::NotDivides(divisor, multiple) => {
                Literal::NotDivides(change(divisor), change(multiple))
            }
        }
    }

    pub fn negated(self) -> Literal {
        match self {
            Literal::Zero(term) => Literal::NonZero(term),
            Literal::NonZero(term) => Literal::Zero(term),
            Literal::Natural(term) => Literal::Natural(-term - 1),
            Literal::Divides(divisor, multiple) => Literal::NotDivides(divisor, multiple),
            Literal::NotDivides(divisor, multiple) => Literal::Divides(divisor, multiple),
        }
    }

    pub fn holds(&self, point: &[Int]) -> bool {
        match self {
            Literal::Zero(term) => term.eval(point).is_zero(),
            Literal::NonZero(term) => !term.eval(point).is_zero(),
            Literal::Natural(term) => !term.eval(point).is_negative(),
            Literal::Divides(divisor, multiple) => {
                divisor.eval(point).divides(&multiple.eval(point))
            }
            Literal::NotDivides(divisor, multiple) => {
                !divisor.eval(point).divides(&multiple.eval(point))
            }
        }
    }

    /// The term of an inequality.
    pub fn as_natural(&self) -> Option<&Term> {
        match self {
            Literal::Natural(term) => Some(term),
            _ => None,
        }
    }

    /// The divisor and the multiple of an atom. An equality `F == 0` is the atom `0 | F`.
    pub fn as_atom(&self) -> Option<[Term; 2]> {
        match self {
            Literal::Divides(divisor, multiple) => Some([divisor.clone(), multiple.clone()]),
            Literal::Zero(term) => Some([Term::default(), term.clone()]),
            _ => None,
        }
    }

    pub fn is_linear(&self) -> bool {
        !matches!(self, Literal::Divides(..) | Literal::NotDivides(..))
    }
}

/// These variables, each once and in order.
pub(crate) fn support(vars: impl Iterator<Item = Var>) -> Vec<Var> {
    let mut vars: Vec<_> = vars.collect();
    vars.sort_unstable();
    vars.dedup();
    vars
}
