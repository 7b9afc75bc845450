//! `&`, `|` and `^` on exact integers in two's complement. A mask of adjacent bits is a remainder,
//! and an `|` of operands without a common bit is a sum. The solver takes the rest apart.

use super::graph::Binary;
use super::{Builder, Number, Range};
use crate::Int;
use crate::formula::BitOp;

impl Builder {
    /// `a & b`
    pub fn bit_and(&mut self, a: &Number, b: &Number) -> Number {
        self.bitwise(BitOp::And, a, b)
    }

    /// `a | b`
    pub fn bit_or(&mut self, a: &Number, b: &Number) -> Number {
        self.bitwise(BitOp::Or, a, b)
    }

    /// `a ^ b`
    pub fn bit_xor(&mut self, a: &Number, b: &Number) -> Number {
        self.bitwise(BitOp::Xor, a, b)
    }

    /// The `count` bits of `a` from position `first` up.
    pub fn field(&mut self, a: &Number, first: usize, count: usize) -> Number {
        let shifted = self.shr(a, first);
        self.low_bits(&shifted, count)
    }

    fn bitwise(&mut self, op: BitOp, a: &Number, b: &Number) -> Number {
        let (a, b) = (&self.narrow(a), &self.narrow(b));
        if let (Some(a), Some(b)) = (a.as_constant(), b.as_constant()) {
            return Number::constant(match op {
                BitOp::And => a & b,
                BitOp::Or => a | b,
                BitOp::Xor => a ^ b,
            });
        }
        let range = range_of(op, a.range(), b.range());
        if let Some(common) = self.common_bits(a, b).or_else(|| self.common_bits(b, a)) {
            // a + b = (a | b) + (a & b) = (a ^ b) + 2 * (a & b)
            let value = match op {
                BitOp::And => common,
                BitOp::Or => self.sub(&self.add(a, b), &common),
                BitOp::Xor => self.sub(&self.add(a, b), &self.scale(&common, &2.into())),
            };
            return value.within(&range);
        }
        let by_cases = (self.by_cases(a, &|builder, a| builder.bitwise(op, a, b)))
            .or_else(|| self.by_cases(b, &|builder, b| builder.bitwise(op, a, b)));
        if let Some(value) = by_cases {
            return value.within(&range);
        }
        let bits = range.bits();
        if range.is_natural() {
            return self.commutative(Binary::Bitwise(op, bits), a, b, range);
        }
        let low = self.commutative(Binary::Bitwise(op, bits), a, b, Range::of_word(bits, false));
        self.wrap(&low, &Range::of_word(bits, true)).within(&range)
    }

    /// `a & mask`, where arithmetic gives it.
    fn common_bits(&mut self, a: &Number, mask: &Number) -> Option<Number> {
        let zeros = mask.term().content().trailing_zeros();
        if a.term() == mask.term() {
            return Some(a.clone());
        }
        if zeros.is_none_or(|zeros| a.range().is_natural() && a.range().high.bit_len() <= zeros) {
            return Some(Number::constant(0));
        }
        let (mask, zeros) = (mask.as_constant()?, zeros?);
        let run = (mask >> zeros) + 1;
        let kept = match run.exact_log2() {
            Some(count) => self.field(a, zeros, count),
            None if run.is_zero() => self.shr(a, zeros),
            None => return None,
        };
        Some(self.scale(&kept, &Int::pow2(zeros)))
    }
}

fn range_of(op: BitOp, a: &Range, b: &Range) -> Range {
    match (op, a.is_natural(), b.is_natural()) {
        (BitOp::And, true, true) => Range::new(0, (&a.high).min(&b.high)),
        (BitOp::And, true, false) => Range::new(0, &a.high),
        (BitOp::And, false, true) => Range::new(0, &b.high),
        (_, true, true) => {
            let ones = Int::pow2(a.hull(b).bits()) - 1;
            let low = match op {
                BitOp::Or => (&a.low).max(&b.low).clone(),
                _ => Int::ZERO,
            };
            Range::new(low, ones.min(&a.high + &b.high))
        }
        _ => Range::of_word(a.hull(b).signed_bits(), true),
    }
}
