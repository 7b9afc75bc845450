//! The gates that a builder offers.

use super::{CircuitBuilder, Gate, Op, Wire};
use crate::{Error, ErrorKind, Int};

/// Defines methods that add a gate on two wires.
macro_rules! binary {
    ($($(#[$doc:meta])* $method:ident($a:ident, $b:ident) = $op:ident($left:ident, $right:ident);)*) => {$(
        $(#[$doc])*
        pub fn $method(&mut self, $a: Wire, $b: Wire) -> Wire {
            self.gate(Gate::Binary(Op::$op, $left, $right))
        }
    )*};
}

/// Values are unsigned, and results are reduced modulo `2^width`.
impl CircuitBuilder {
    /// A literal, which must fit the width.
    pub fn constant(&mut self, value: impl Into<Int>) -> Wire {
        self.natural("literal", value.into(), Gate::Constant)
    }

    /// `a << offset`, where the offset must be less than the width.
    pub fn shl(&mut self, a: Wire, offset: impl Into<Int>) -> Wire {
        self.natural("offset", offset.into(), |offset| Gate::Shl(a, offset))
    }

    /// `a >> offset`, where the offset must be less than the width.
    pub fn shr(&mut self, a: Wire, offset: impl Into<Int>) -> Wire {
        self.natural("offset", offset.into(), |offset| Gate::Shr(a, offset))
    }

    /// `a` rotated left by an offset that is taken modulo the width.
    pub fn rotate_left(&mut self, a: Wire, offset: impl Into<Int>) -> Wire {
        self.natural("offset", offset.into(), |offset| {
            Gate::RotateLeft(a, offset)
        })
    }

    /// `a` rotated right by an offset that is taken modulo the width.
    pub fn rotate_right(&mut self, a: Wire, offset: impl Into<Int>) -> Wire {
        self.natural("offset", offset.into(), |offset| {
            Gate::RotateLeft(a, -offset)
        })
    }

    /// `!a`, which flips every bit of the width.
    pub fn not(&mut self, a: Wire) -> Wire {
        self.gate(Gate::Not(a))
    }

    /// `-a`, the two's complement.
    pub fn neg(&mut self, a: Wire) -> Wire {
        let zero = self.constant(0);
        self.sub(zero, a)
    }

    binary! {
        /// `a + b`
        add(a, b) = Add(a, b);
        /// `a * b`
        mul(a, b) = Mul(a, b);
        /// `a - b`
        sub(a, b) = Sub(a, b);
        /// `a / b`, rounded down. `a / 0` has every bit of the width set.
        div(a, b) = Div(a, b);
        /// `a % b`. `a % 0` is `a`.
        rem(a, b) = Rem(a, b);
        /// `a & b`
        and(a, b) = And(a, b);
        /// `a | b`
        or(a, b) = Or(a, b);
        /// `a ^ b`
        xor(a, b) = Xor(a, b);
        /// 1 if `a == b`, and else 0.
        eq(a, b) = Eq(a, b);
        /// 1 if `a != b`, and else 0.
        ne(a, b) = Ne(a, b);
        /// 1 if `a < b`, and else 0.
        lt(a, b) = Lt(a, b);
        /// 1 if `a <= b`, and else 0.
        le(a, b) = Le(a, b);
        /// 1 if `a > b`, and else 0.
        gt(a, b) = Lt(b, a);
        /// 1 if `a >= b`, and else 0.
        ge(a, b) = Le(b, a);
        /// `a << b`, which is 0 if `b` is the width or more.
        shl_by(a, b) = Shl(a, b);
        /// `a >> b`, which is 0 if `b` is the width or more.
        shr_by(a, b) = Shr(a, b);
        /// `a` rotated left by `b` modulo the width.
        rotate_left_by(a, b) = RotateLeft(a, b);
        /// `a` rotated right by `b` modulo the width.
        rotate_right_by(a, b) = RotateRight(a, b);
    }

    fn natural(&mut self, noun: &str, number: Int, gate: impl FnOnce(Int) -> Gate) -> Wire {
        if number.is_negative() {
            let message = format!("the {noun} {} is negative", number.brief());
            return self.fail(Error::new(ErrorKind::Argument, message));
        }
        self.gate(gate(number))
    }
}
