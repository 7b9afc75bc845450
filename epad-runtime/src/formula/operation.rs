//! The functions that are not affine, and their plain evaluation.

use super::{Formula, Prop, Term, Var, check};
use crate::Int;
use crate::budget::{Meter, Metered};

/// Which way an inexact quotient goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Rounding {
    /// As Rust's `/`.
    Zero,
    Down,
    Up,
    /// So that the remainder is not negative, as SMT-LIB's `div`.
    Euclid,
}

impl Rounding {
    /// The rounded quotient, which is 0 if the divisor is.
    pub fn divide(self, dividend: &Int, divisor: &Int) -> Int {
        match self {
            _ if divisor.is_zero() => Int::ZERO,
            Rounding::Zero => dividend / divisor,
            Rounding::Down => dividend.div_floor(divisor),
            Rounding::Up => dividend.div_ceil(divisor),
            Rounding::Euclid => dividend.div_euclid(divisor),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BitOp {
    And,
    Or,
    Xor,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Select(Prop, Term, Term),
    Gcd(Term, Term),
    /// The dividend less the quotient times the divisor.
    Remainder(Rounding, Term, Term),
    Quotient(Rounding, Term, Term),
    Product(Term, Term),
    /// On so many low bits of both operands in two's complement. The value is not negative.
    Bitwise(BitOp, u32, Term, Term),
}

impl Operation {
    pub fn operands(&self) -> impl Iterator<Item = &Term> {
        match self {
            Operation::Select(_, a, b)
            | Operation::Gcd(a, b)
            | Operation::Remainder(_, a, b)
            | Operation::Quotient(_, a, b)
            | Operation::Product(a, b)
            | Operation::Bitwise(_, _, a, b) => [a, b].into_iter(),
        }
    }

    /// The proposition that a choice depends on.
    pub fn condition(&self) -> Option<Prop> {
        match self {
            Operation::Select(condition, ..) => Some(*condition),
            _ => None,
        }
    }

    /// The same function of other operands.
    pub fn map(
        &self,
        mut term: impl FnMut(&Term) -> Term,
        prop: impl FnOnce(Prop) -> Prop,
    ) -> Operation {
        match self {
            Operation::Select(test, a, b) => Operation::Select(prop(*test), term(a), term(b)),
            Operation::Gcd(a, b) => Operation::Gcd(term(a), term(b)),
            Operation::Remainder(way, a, b) => Operation::Remainder(*way, term(a), term(b)),
            Operation::Quotient(way, a, b) => Operation::Quotient(*way, term(a), term(b)),
            Operation::Product(a, b) => Operation::Product(term(a), term(b)),
            Operation::Bitwise(op, width, a, b) => {
                Operation::Bitwise(*op, *width, term(a), term(b))
            }
        }
    }

    /// The value at a point. `truth` is indexed by node, and reaches to the condition.
    pub fn eval(&self, point: &[Int], truth: &[bool]) -> Int {
        match self {
            Operation::Select(condition, then, _) if truth[condition.index()] => then.eval(point),
            Operation::Select(_, _, otherwise) => otherwise.eval(point),
            Operation::Gcd(a, b) => a.eval(point).gcd(&b.eval(point)),
            Operation::Remainder(rounding, a, b) => {
                let (a, b) = (a.eval(point), b.eval(point));
                &a - rounding.divide(&a, &b) * b
            }
            Operation::Quotient(rounding, a, b) => rounding.divide(&a.eval(point), &b.eval(point)),
            Operation::Product(a, b) => a.eval(point) * b.eval(point),
            Operation::Bitwise(op, width, a, b) => {
                let [a, b] = [a, b].map(|term| term.eval(point).low_bits(*width as usize));
                match op {
                    BitOp::And => a & b,
                    BitOp::Or => a | b,
                    BitOp::Xor => a ^ b,
                }
            }
        }
    }
}

/// A variable and the function whose value it is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Definition {
    pub var: Var,
    pub operation: Operation,
}

impl Formula {
    /// The definitions, each after those that it depends on.
    pub(crate) fn definitions(&self) -> impl DoubleEndedIterator<Item = &Definition> {
        (self.assertions().iter()).filter_map(|assertion| assertion.definition.as_deref())
    }

    /// Gives each variable that has a [`Definition`] its value.
    pub(crate) fn evaluate_definitions(&self, point: &mut [Int], meter: &Meter) -> Metered<()> {
        let mut truth = Vec::new();
        for Definition { var, operation } in self.definitions() {
            // A condition, and each node before it, was built from earlier variables only.
            let end = operation.condition().map_or(0, |prop| prop.index() + 1);
            for node in self.nodes().get(truth.len()..end).unwrap_or_default() {
                meter.tick(2)?;
                truth.push(check::holds(node, point, &truth));
            }
            let length = |term: &Term| {
                let lengths = term.vars().map(|var| point[var.index()].bit_len());
                term.bit_len() + lengths.max().unwrap_or(0)
            };
            let bits: usize = operation.operands().map(length).sum();
            meter.fits(bits)?;
            meter.tick(operation.operands().map(Term::cost).sum())?;
            meter.tick_bits(bits)?;
            point[var.index()] = operation.eval(point, &truth);
        }
        Ok(())
    }
}
