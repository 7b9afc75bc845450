//! Conversions and operators that build terms.

use super::{Term, Var};
use crate::Int;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

impl From<Var> for Term {
    fn from(var: Var) -> Term {
        Term::new([(var, Int::ONE)], Int::ZERO)
    }
}

impl From<&Var> for Term {
    fn from(var: &Var) -> Term {
        (*var).into()
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Term {
        term.clone()
    }
}

macro_rules! constants {
    ($($Constant:ty),*) => {$(
        impl From<$Constant> for Term {
            fn from(constant: $Constant) -> Term {
                Term::default().with_constant(constant.into())
            }
        }
    )*};
}

constants!(Int, &Int, i32, i64, i128, u32, u64, u128, usize);

macro_rules! operators {
    ($($Left:ty),*) => {$(
        impl<T: Into<Term>> Add<T> for $Left {
            type Output = Term;

            fn add(self, other: T) -> Term {
                Term::from(self).plus_multiple(&Int::ONE, &other.into())
            }
        }

        impl<T: Into<Term>> Sub<T> for $Left {
            type Output = Term;

            fn sub(self, other: T) -> Term {
                Term::from(self).plus_multiple(&-Int::ONE, &other.into())
            }
        }

        impl<T: Into<Int>> Mul<T> for $Left {
            type Output = Term;

            fn mul(self, factor: T) -> Term {
                Term::from(self).scaled(&factor.into())
            }
        }

        impl Mul<$Left> for i64 {
            type Output = Term;

            fn mul(self, term: $Left) -> Term {
                term * self
            }
        }

        impl Neg for $Left {
            type Output = Term;

            fn neg(self) -> Term {
                self * -1
            }
        }
    )*};
}

operators!(Var, Term, &Term);

impl<T: Into<Term>> AddAssign<T> for Term {
    fn add_assign(&mut self, other: T) {
        *self = self.plus_multiple(&Int::ONE, &other.into());
    }
}

impl<T: Into<Term>> SubAssign<T> for Term {
    fn sub_assign(&mut self, other: T) {
        *self = self.plus_multiple(&-Int::ONE, &other.into());
    }
}

/// Sorts once at the end, so that a long sum takes no quadratic time.
impl<T: Into<Term>> Sum<T> for Term {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Term {
        let (mut summands, mut constant) = (Vec::new(), Int::ZERO);
        for term in terms.map(Into::into) {
            summands.extend_from_slice(term.summands());
            constant += term.constant();
        }
        Term::new(summands, constant)
    }
}
