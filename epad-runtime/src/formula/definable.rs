//! Functions that are not affine, but that a hidden variable and a few constraints define.

use super::{FormulaBuilder, Prop, Sort, Term};
use crate::Int;

impl FormulaBuilder {
    /// `then` if the condition holds, and `otherwise` if not.
    pub fn select(
        &mut self,
        condition: Prop,
        then: impl Into<Term>,
        otherwise: impl Into<Term>,
    ) -> Term {
        self.select_as("select", condition, then.into(), otherwise.into())
    }

    /// The absolute value.
    pub fn abs(&mut self, term: impl Into<Term>) -> Term {
        let term = term.into();
        self.extreme("abs", -&term, term, true)
    }

    /// The smaller of two terms.
    pub fn min(&mut self, left: impl Into<Term>, right: impl Into<Term>) -> Term {
        self.extreme("min", left.into(), right.into(), false)
    }

    /// The larger of two terms.
    pub fn max(&mut self, left: impl Into<Term>, right: impl Into<Term>) -> Term {
        self.extreme("max", left.into(), right.into(), true)
    }

    /// The greatest common divisor, which is never negative; `gcd(0, 0)` is 0.
    pub fn gcd(&mut self, left: impl Into<Term>, right: impl Into<Term>) -> Term {
        let (left, right) = (left.into(), right.into());
        if let (Some(left), Some(right)) = (left.as_constant(), right.as_constant()) {
            return left.gcd(right).into();
        }
        // By Bézout, it is the common divisor that is a multiple of one plus a multiple of the other.
        self.defining(|b| {
            let (gcd, part) = (b.hidden("gcd", Sort::Nat), b.hidden("bezout", Sort::Int));
            let atoms = [
                b.divides(gcd, &left),
                b.divides(gcd, &right),
                b.divides(left, part),
                b.divides(right, gcd - part),
            ];
            b.demand(|b| b.and(atoms));
            gcd.into()
        })
    }

    /// `dividend % divisor`, with the sign of the dividend as in Rust. `x % 0` is `x`.
    pub fn rem(&mut self, dividend: impl Into<Term>, divisor: impl Into<Term>) -> Term {
        self.remainder(
            dividend.into(),
            divisor.into(),
            |a, b| a % b,
            |b, dividend, divisor, rest| {
                let (upward, downward) = (b.within(rest, divisor), b.within(&-rest, divisor));
                let natural = b.ge(dividend, 0);
                b.either(natural, upward, downward)
            },
        )
    }

    /// The remainder in `0..|divisor|`, or the dividend if the divisor is 0.
    pub fn rem_euclid(&mut self, dividend: impl Into<Term>, divisor: impl Into<Term>) -> Term {
        self.remainder(
            dividend.into(),
            divisor.into(),
            Int::rem_euclid,
            |b, _, divisor, rest| b.within(rest, divisor),
        )
    }

    fn remainder(
        &mut self,
        dividend: Term,
        divisor: Term,
        compute: fn(&Int, &Int) -> Int,
        range: impl FnOnce(&mut Self, &Term, &Term, &Term) -> Prop,
    ) -> Term {
        match (dividend.as_constant(), divisor.as_constant()) {
            _ if divisor.is_zero() => return dividend,
            (Some(dividend), Some(divisor)) => return compute(dividend, divisor).into(),
            _ => {}
        }
        self.defining(|b| {
            let rest = Term::from(b.hidden("rem", Sort::Int));
            let by_zero = if divisor.is_constant() {
                Prop::FALSE
            } else {
                b.eq(&divisor, 0)
            };
            let in_range = range(b, &dividend, &divisor, &rest);
            let parts = [
                b.divides(divisor, dividend - &rest),
                b.or([by_zero, in_range]),
            ];
            b.demand(|b| b.and(parts));
            rest
        })
    }

    /// `0 <= term < |bound|`
    fn within(&mut self, term: &Term, bound: &Term) -> Prop {
        let below = match bound.as_constant() {
            Some(bound) => self.lt(term, bound.abs()),
            None => {
                let signs = [self.lt(term, bound), self.lt(term, -bound)];
                self.or(signs)
            }
        };
        let natural = self.ge(term, 0);
        self.and([natural, below])
    }

    fn extreme(&mut self, label: &str, left: Term, right: Term, larger: bool) -> Term {
        let excess = if larger {
            &left - &right
        } else {
            &right - &left
        };
        let left_wins = match excess.as_constant() {
            Some(excess) if excess.is_negative() => Prop::FALSE,
            Some(_) => Prop::TRUE,
            None => self.gt(excess, 0),
        };
        self.select_as(label, left_wins, left, right)
    }

    fn select_as(&mut self, label: &str, condition: Prop, then: Term, otherwise: Term) -> Term {
        match condition {
            Prop::TRUE => then,
            Prop::FALSE => otherwise,
            _ if then == otherwise => then,
            _ => self.defining(|b| {
                let chosen = b.hidden(label, Sort::Int);
                let (then, otherwise) = (b.eq(chosen, then), b.eq(chosen, otherwise));
                b.demand(|b| b.either(condition, then, otherwise));
                chosen.into()
            }),
        }
    }
}
