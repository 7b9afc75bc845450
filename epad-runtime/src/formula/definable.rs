//! Functions that are not affine, but that a hidden variable and a few constraints define.

use super::{Definition, FormulaBuilder, Operation, Prop, Rounding, Sort, Term, Var};
use std::sync::Arc;

impl FormulaBuilder {
    /// `then` if the condition holds, and `otherwise` if not.
    pub fn select(
        &mut self,
        condition: Prop,
        then: impl Into<Term>,
        otherwise: impl Into<Term>,
    ) -> Term {
        self.apply(Operation::Select(condition, then.into(), otherwise.into()))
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
        self.apply(Operation::Gcd(left.into(), right.into()))
    }

    /// `dividend % divisor`, with the sign of the dividend as in Rust. `x % 0` is `x`.
    pub fn rem(&mut self, dividend: impl Into<Term>, divisor: impl Into<Term>) -> Term {
        self.remainder(Rounding::Zero, dividend, divisor)
    }

    /// The remainder in `0..|divisor|`, or the dividend if the divisor is 0.
    pub fn rem_euclid(&mut self, dividend: impl Into<Term>, divisor: impl Into<Term>) -> Term {
        self.remainder(Rounding::Euclid, dividend, divisor)
    }

    pub(crate) fn remainder(
        &mut self,
        rounding: Rounding,
        dividend: impl Into<Term>,
        divisor: impl Into<Term>,
    ) -> Term {
        self.apply(Operation::Remainder(
            rounding,
            dividend.into(),
            divisor.into(),
        ))
    }

    /// The value of an operation: an affine term where constants allow it, or else a new variable.
    pub(crate) fn apply(&mut self, operation: Operation) -> Term {
        let label = match operation {
            Operation::Select(..) => "select",
            Operation::Gcd(..) => "gcd",
            Operation::Remainder(..) => "rem",
            Operation::Quotient(..) => "div",
            Operation::Product(..) => "product",
            Operation::Bitwise(..) => "bits",
        };
        self.apply_as(label, operation)
    }

    fn apply_as(&mut self, label: &str, operation: Operation) -> Term {
        fold(&operation).unwrap_or_else(|| {
            let sort = match operation {
                Operation::Gcd(..) => Sort::Nat,
                _ => Sort::Int,
            };
            let var = self.defining(|b| b.hidden(label, sort));
            self.define(var, operation);
            var.into()
        })
    }

    /// Makes `var` the value of an operation. It must have no definition yet, and its sort must
    /// hold every value.
    pub(crate) fn define(&mut self, var: Var, operation: Operation) {
        let definition = Arc::new(Definition { var, operation });
        self.defining(|b| {
            let prop = b.defining_constraint(&definition);
            b.require_defining(prop, Some(definition));
        });
    }

    /// `value == operation`, for an operation that was outside EPAD before its operands changed.
    pub(super) fn equate(&mut self, value: Term, operation: Operation) -> Prop {
        let result = match (fold(&operation), value.as_var()) {
            (Some(result), _) => result,
            (None, Some(var)) => {
                return self.defining_constraint(&Arc::new(Definition { var, operation }));
            }
            (None, None) => self.apply(operation),
        };
        self.eq(value, result)
    }

    fn defining_constraint(&mut self, definition: &Arc<Definition>) -> Prop {
        let own = Term::from(definition.var);
        match &definition.operation {
            Operation::Select(condition, then, otherwise) => {
                let (then, otherwise) = (self.eq(&own, then), self.eq(&own, otherwise));
                self.either(*condition, then, otherwise)
            }
            // By Bézout, it is the common divisor that is a multiple of one plus a multiple of the other.
            Operation::Gcd(left, right) => {
                let part = self.hidden("bezout", Sort::Int);
                let atoms = [
                    self.divides(&own, left),
                    self.divides(&own, right),
                    self.divides(left, part),
                    self.divides(right, own - part),
                ];
                self.and(atoms)
            }
            Operation::Remainder(rounding, dividend, divisor) => {
                let by_zero = match divisor.as_constant() {
                    Some(constant) => Prop::constant(constant.is_zero()),
                    None => self.eq(divisor, 0),
                };
                let in_range = self.is_remainder(*rounding, dividend, divisor, &own);
                let parts = [
                    self.divides(divisor, dividend - own),
                    self.or([by_zero, in_range]),
                ];
                self.and(parts)
            }
            Operation::Quotient(rounding, dividend, divisor)
                if divisor.is_constant() && !divisor.is_zero() =>
            {
                let rest = dividend - own * divisor.constant();
                self.is_remainder(*rounding, dividend, divisor, &rest)
            }
            _ => self.applies(definition.clone()),
        }
    }

    /// `rest` has the size and the sign of a remainder, given that the divisor is not 0.
    fn is_remainder(
        &mut self,
        rounding: Rounding,
        dividend: &Term,
        divisor: &Term,
        rest: &Term,
    ) -> Prop {
        // The remainder has the sign of this term.
        let guide = match rounding {
            Rounding::Zero => dividend.clone(),
            Rounding::Down => divisor.clone(),
            Rounding::Up => -divisor,
            Rounding::Euclid => 1.into(),
        };
        if let (Some(guide), false) = (guide.as_constant(), rounding == Rounding::Zero) {
            return self.within(&(rest * guide.signum()), divisor);
        }
        let (upward, downward) = (self.within(rest, divisor), self.within(&-rest, divisor));
        let natural = self.ge(guide, 0);
        self.either(natural, upward, downward)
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
        self.apply_as(label, Operation::Select(left_wins, left, right))
    }
}

/// The value of an operation, where it is affine for a plain reason.
fn fold(operation: &Operation) -> Option<Term> {
    Some(match operation {
        Operation::Select(Prop::TRUE, term, _) | Operation::Select(Prop::FALSE, _, term) => {
            term.clone()
        }
        Operation::Select(_, then, otherwise) => return (then == otherwise).then(|| then.clone()),
        _ if operation.operands().all(Term::is_constant) => operation.eval(&[], &[]).into(),
        Operation::Remainder(_, dividend, divisor) if divisor.is_zero() => dividend.clone(),
        Operation::Quotient(_, dividend, divisor) => match divisor.as_constant()? {
            divisor if divisor.is_zero() || divisor.is_unit() => dividend * divisor,
            _ => return None,
        },
        Operation::Product(a, b) if a.is_constant() => b * a.constant(),
        Operation::Product(a, b) if b.is_constant() => a * b.constant(),
        _ => return None,
    })
}
