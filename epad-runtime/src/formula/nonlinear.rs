//! Products, powers and quotients, which leave EPAD unless an operand is constant.

use super::{BitOp, Definition, Formula, FormulaBuilder, Node, Operation, Rounding, Term};
use crate::{Error, ErrorKind, Int, Reason, limits};

impl FormulaBuilder {
    /// `left * right`. Unless a factor is constant, the formula leaves EPAD: the solver may then
    /// answer "unknown", and whatever needs EPAD refuses the formula.
    ///
    /// ```
    /// # use epad_runtime::{Formula, formula::Sort};
    /// let mut builder = Formula::builder();
    /// let (x, y) = (builder.declare("x", Sort::Pos), builder.declare("y", Sort::Pos));
    /// let product = builder.mul(x, y);
    /// let smaller = builder.lt(product, x);
    /// builder.require(smaller);
    /// assert!(builder.finish()?.solve().is_unsat());
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn mul(&mut self, left: impl Into<Term>, right: impl Into<Term>) -> Term {
        self.apply(Operation::Product(left.into(), right.into()))
    }

    /// `base` to the power `exponent`, where `0**0` is 1. See [`mul`](Self::mul).
    pub fn pow(&mut self, base: impl Into<Term>, exponent: u32) -> Term {
        let base = base.into();
        let length = base.as_constant().map_or(0, Int::bit_len) as u64;
        if length > 1 && !self.admits_constant(length.saturating_mul(exponent.into())) {
            return Term::default();
        }
        let mut power = Term::from(1);
        for position in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = self.mul(&power, &power);
            if exponent >> position & 1 == 1 {
                power = self.mul(power, &base);
            }
        }
        power
    }

    /// `dividend / divisor`, rounded toward zero as in Rust. `x / 0` is 0, so that
    /// `x == x / y * y + x % y` always holds. Unless the divisor is constant, the formula leaves EPAD.
    pub fn div(&mut self, dividend: impl Into<Term>, divisor: impl Into<Term>) -> Term {
        self.quotient(Rounding::Zero, dividend, divisor)
    }

    /// Like [`div`](Self::div), but the quotient that belongs to [`rem_euclid`](Self::rem_euclid).
    pub fn div_euclid(&mut self, dividend: impl Into<Term>, divisor: impl Into<Term>) -> Term {
        self.quotient(Rounding::Euclid, dividend, divisor)
    }

    /// Like [`div`](Self::div), but rounded up.
    pub fn div_ceil(&mut self, dividend: impl Into<Term>, divisor: impl Into<Term>) -> Term {
        self.quotient(Rounding::Up, dividend, divisor)
    }

    /// `term >> bits`: the quotient by `2**bits`, rounded down.
    pub fn shr(&mut self, term: impl Into<Term>, bits: u32) -> Term {
        if !self.admits_constant(bits.into()) {
            return Term::default();
        }
        self.quotient(Rounding::Down, term, Int::pow2(bits as usize))
    }

    pub(crate) fn quotient(
        &mut self,
        rounding: Rounding,
        dividend: impl Into<Term>,
        divisor: impl Into<Term>,
    ) -> Term {
        self.apply(Operation::Quotient(
            rounding,
            dividend.into(),
            divisor.into(),
        ))
    }

    pub(crate) fn bitwise(
        &mut self,
        op: BitOp,
        width: u32,
        left: impl Into<Term>,
        right: impl Into<Term>,
    ) -> Term {
        self.apply(Operation::Bitwise(op, width, left.into(), right.into()))
    }

    fn admits_constant(&mut self, bits: u64) -> bool {
        if bits > limits::NUMBER_BITS {
            let most = limits::NUMBER_BITS;
            let message = format!("a constant would have {bits} bits, and may have {most}");
            self.fail(Error::new(ErrorKind::TooLarge, message));
        }
        bits <= limits::NUMBER_BITS
    }
}

impl Formula {
    /// The first term that lies outside EPAD, with the position of its constraint.
    fn first_outside(&self) -> Option<(usize, &Definition)> {
        let is_outside = |node: &Node| matches!(node, Node::Apply(_));
        if !self.nodes().iter().any(is_outside) {
            return None;
        }
        let mut first: Vec<Option<&Definition>> = Vec::with_capacity(self.nodes().len());
        for node in self.nodes() {
            first.push(match node {
                Node::Apply(definition) => Some(definition),
                _ => (node.children().iter()).find_map(|child| first[child.index()]),
            });
        }
        (self.assertions().iter().enumerate())
            .find_map(|(index, assertion)| Some((index, first[assertion.prop.index()]?)))
    }

    pub(crate) fn is_epad(&self) -> bool {
        self.first_outside().is_none()
    }

    /// The first term that lies outside EPAD, as text in backquotes.
    pub(crate) fn outside(&self) -> Option<String> {
        let (_, definition) = self.first_outside()?;
        Some(self.describe_operation(&definition.operation))
    }

    /// Fails with the name and the place of the first term that lies outside EPAD.
    pub(crate) fn require_epad(&self) -> Result<(), Error> {
        self.first_outside().map_or(Ok(()), |(index, definition)| {
            let reason = Reason::Outside(self.describe_operation(&definition.operation));
            let error = Error::new(ErrorKind::Unsupported, reason.to_string());
            Err(error.at(&self.assertions()[index].source))
        })
    }
}
